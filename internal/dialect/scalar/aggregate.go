package scalar

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
)

// Buffers returns the maker of each group's buffer for an aggregate.
func Buffers(ctx *sql.Context, aggregate sql.Aggregation) func(*sql.Context) (sql.AggregationBuffer, error) {
	in := &intake{args: append([]sql.Expression(nil), aggregate.Children()...)}
	var start func() accumulator
	switch aggregate := aggregate.(type) {
	case *total:
		shape := aggregate.shape(ctx)
		start = func() accumulator { return &sum{shape: shape} }
	case *aggregation.Count:
		start = func() accumulator { return new(counter) }
	case *aggregation.CountDistinct:
		start, in.distinct = func() accumulator { return new(counter) }, true
	case *aggregation.Min, *aggregation.Max:
		_, greatest := aggregate.(*aggregation.Max)
		domain := DomainOf(ctx, in.args[0])
		domain.byLabel = hasLabels(in.args[0].Type(ctx))
		start = func() accumulator { return &extremum{domain: &domain, greatest: greatest} }
	default:
		return aggregate.NewBuffer
	}
	for i, arg := range in.args {
		if distinct, ok := arg.(*expression.DistinctExpression); ok {
			in.args[i], in.distinct = distinct.Child, true
		}
		in.domains = append(in.domains, DomainOf(ctx, in.args[i]))
	}
	return func(*sql.Context) (sql.AggregationBuffer, error) {
		return &buffer{intake: in, accumulator: start()}, nil
	}
}

// accumulator folds values that are not NULL.
type accumulator interface {
	add(ctx *sql.Context, value any) error
	result() (any, error)
}

// intake is what the buffers of one aggregate share.
type intake struct {
	args     []sql.Expression
	domains  []Domain
	distinct bool
	key      []byte // scratch
}

type buffer struct {
	*intake
	accumulator
	seen map[string]struct{}
}

func (b *buffer) Dispose(*sql.Context)           {}
func (b *buffer) Eval(*sql.Context) (any, error) { return b.result() }

func (b *buffer) Update(ctx *sql.Context, row sql.Row) (err error) {
	var value any
	b.key = b.key[:0]
	for i, arg := range b.args {
		if value, err = arg.Eval(ctx, row); value == nil || err != nil {
			return err
		}
		if b.distinct {
			if b.key, err = b.domains[i].AppendKey(ctx, b.key, value); err != nil {
				return err
			}
		}
	}
	if b.distinct {
		if _, again := b.seen[string(b.key)]; again {
			return nil
		}
		if b.seen == nil {
			b.seen = map[string]struct{}{}
		}
		b.seen[string(b.key)] = struct{}{}
	}
	return b.add(ctx, value)
}

type counter int64

func (c *counter) add(*sql.Context, any) error { *c++; return nil }
func (c *counter) result() (any, error)        { return int64(*c), nil }

type extremum struct {
	domain   *Domain
	greatest bool
	value    any
}

func (x *extremum) result() (any, error) { return x.value, nil }

func (x *extremum) add(ctx *sql.Context, value any) error {
	if x.value != nil {
		order, err := x.domain.Compare(ctx, value, x.value)
		if err != nil || order == 0 || (order > 0) != x.greatest {
			return err
		}
	}
	x.value = value
	return nil
}

type sumShape struct {
	average, exact bool
	scale          int32 // of the result
}

// sum holds an exact total as whole + rest: integers go to whole for as long as it does not overflow.
type sum struct {
	shape *sumShape
	count int64
	whole int64
	rest  *decimal
	float float64
}

func (s *sum) add(ctx *sql.Context, value any) error {
	s.count++
	if !s.shape.exact {
		f, err := asFloat(ctx, value)
		s.float += f
		return err
	}
	if n, ok := asInt(value); ok {
		if whole, ok := addInts(s.whole, n); ok {
			s.whole = whole
			return nil
		}
	}
	d, err := asDecimal(ctx, value)
	if err == nil && s.rest != nil {
		d, err = addDecimals(s.rest, d)
	}
	s.rest = d
	return err
}

func (s *sum) exactTotal() (*decimal, error) {
	if s.rest == nil {
		return apd.New(s.whole, 0), nil
	}
	return addDecimals(apd.New(s.whole, 0), s.rest)
}

// without returns the sum of the values that were added since s was earlier.
func (s *sum) without(earlier sum) (sum, error) {
	difference := sum{shape: s.shape, count: s.count - earlier.count, float: s.float - earlier.float}
	now, err := s.exactTotal()
	if err != nil {
		return difference, err
	}
	then, err := earlier.exactTotal()
	if err != nil {
		return difference, err
	}
	difference.rest, err = subtractDecimals(now, then)
	return difference, err
}

func (s *sum) result() (any, error) {
	switch {
	case s.count == 0:
		return nil, nil
	case !s.shape.exact && s.shape.average:
		return s.float / float64(s.count), nil
	case !s.shape.exact:
		return s.float, nil
	}
	d, err := s.exactTotal()
	if err != nil {
		return nil, err
	}
	if s.shape.average {
		return quotient(d, apd.New(s.count, 0), s.shape.scale, halfAwayFromZero), nil
	}
	return padded(d, s.shape.scale), nil
}
