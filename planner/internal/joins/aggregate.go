package joins

import (
	"errors"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// errOrder says that only running the rule can tell its value, as for a group of 'a' and 'A'.
var errOrder = errors.New("a value of a group depends on the order of its rows")

type kind uint8

const (
	count kind = iota
	sum
	average
	least
	greatest
	// common is the value that all rows of a group have.
	common
	// single is the value of a scalar subquery.
	single
)

type aggregate struct {
	kind     kind
	distinct bool
	bound    sql.Aggregation // nil unless the rule names it
	argument sql.Expression
	field    *expression.GetField
	domain   scalar.Domain
	scale    int32 // of a sum or an average
	key      int   // the key that is the same as a common value, or -1
}

// tally is what an aggregate knows of some rows, or of a change in them.
type tally struct {
	count int64
	sum   apd.Decimal
	// values groups the rows further, by value, where count and sum are not enough.
	values bag
	// extreme is the present least or greatest among the values.
	extreme item
}

func (t *tally) add(value any, weight int64, sums bool) error {
	if t.count += weight; !sums {
		return nil
	}
	number, ok := sqlvalue.Decimal(value)
	if !ok {
		return errors.New("a sum has a value that is no number")
	}
	var term apd.Decimal
	if _, err := sqlvalue.Exact.Mul(&term, number, term.SetInt64(weight)); err != nil {
		return err
	}
	_, err := sqlvalue.Exact.Add(&t.sum, &t.sum, &term)
	return err
}

func (a *aggregate) sums() bool { return a.kind == sum || a.kind == average }

// take notes weight more rows with a value.
func (a *aggregate) take(ctx *sql.Context, change *tally, value any, weight int64) (err error) {
	var scratch [32]byte
	var key []byte
	switch {
	case a.key >= 0 || value == nil && a.kind < common:
		return nil
	case a.distinct:
		key, err = a.domain.AppendKey(ctx, scratch[:0], value)
	case a.kind >= least:
		key, err = sqlvalue.AppendKey(ctx, scratch[:0], value, sql.Collation_binary)
		change.count += weight
	default:
		return change.add(value, weight, a.sums())
	}
	change.values.add(item{string(key), value, weight})
	return err
}

// revise returns the tally after a change, but for its values, which stay in two parts.
func (a *aggregate) revise(ctx *sql.Context, old, change *tally) (next tally, err error) {
	if next.count = old.count + change.count; a.sums() {
		if _, err := sqlvalue.Exact.Add(&next.sum, &old.sum, &change.sum); err != nil {
			return next, err
		}
	}
	if a.kind >= least {
		next.extreme, err = a.extremeAfter(ctx, old, change)
		return next, err
	}
	for _, it := range change.values.items {
		if before := old.values.count(it.key); err == nil && (before > 0) != (before+it.count > 0) {
			err = next.add(it.value, max(-1, min(1, it.count)), a.sums())
		}
	}
	return next, err
}

// extremeAfter looks at the values that stay only where the extreme one has left.
func (a *aggregate) extremeAfter(ctx *sql.Context, old, change *tally) (best item, err error) {
	stays := func(it item) bool { return old.values.count(it.key)+change.values.count(it.key) > 0 }
	others := old.values.items
	if stays(old.extreme) {
		best, others = old.extreme, nil
	}
	for _, items := range [][]item{others, change.values.items} {
		for _, it := range items {
			if it.key == best.key || !stays(it) {
				continue
			}
			if best.key == "" {
				best = it
				continue
			}
			order := 0
			if a.kind < common {
				if order, err = a.domain.Compare(ctx, it.value, best.value); err != nil {
					return best, err
				}
			}
			if order == 0 {
				return best, errOrder
			}
			if (order > 0) == (a.kind == greatest) {
				best = it
			}
		}
	}
	return best, nil
}

// result returns the aggregate's value, given a tally in which each row is counted so many times.
func (a *aggregate) result(t *tally, copies int64) (any, error) {
	if a.distinct {
		copies = 1
	}
	switch {
	case a.kind == count:
		return t.count / copies, nil
	case a.kind == single && t.count > copies:
		return nil, sql.ErrExpectedSingleRow.New()
	case !a.sums():
		return t.extreme.value, nil
	case t.count == 0:
		return nil, nil
	case a.kind == average:
		copies = t.count
	}
	return quotient(&t.sum, copies, a.scale), nil
}

// quotient rounds half away from zero.
func quotient(d *apd.Decimal, by int64, scale int32) *apd.Decimal {
	q := &apd.Decimal{Exponent: -scale}
	var divisor, power, rest apd.BigInt
	q.Coeff.Set(&d.Coeff)
	divisor.SetInt64(by)
	if shift := int64(d.Exponent + scale); shift > 0 {
		q.Coeff.Mul(&q.Coeff, power.Exp(apd.NewBigInt(10), apd.NewBigInt(shift), nil))
	} else if shift < 0 {
		divisor.Mul(&divisor, power.Exp(apd.NewBigInt(10), apd.NewBigInt(-shift), nil))
	}
	if q.Coeff.QuoRem(&q.Coeff, &divisor, &rest); rest.Lsh(&rest, 1).Cmp(&divisor) >= 0 {
		q.Coeff.Add(&q.Coeff, apd.NewBigInt(1))
	}
	q.Negative = d.Negative && q.Coeff.Sign() != 0
	return q
}
