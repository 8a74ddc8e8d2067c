package execute

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

const noLimit = math.MaxInt64

// arrange compiles DISTINCT, ORDER BY, OFFSET and LIMIT.
func (c *compiler) arrange(n sql.Node, outer *scope) (relation, error) {
	m := c.mark()
	r, err := c.relation(n.Children()[0], outer)
	if err != nil {
		return r, err
	}
	switch n := n.(type) {
	case *plan.Sort:
		return c.sorted(r, m, n.SortConditions, outer)
	case *plan.Offset:
		return c.sliced(r, m, n.Offset, nil)
	case *plan.Limit:
		if n.CalcFoundRows {
			return r, ErrUnsupported
		}
		return c.sliced(r, m, nil, n.Limit)
	}
	return c.seal(r, m, distinct(r.operator(), newKeyer(c.ctx, valuesOf(r.columns)))), nil
}

func distinct(source operator, by *keyer) operator {
	return func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		seen := map[string]bool{}
		return source(ctx, frame, func() error {
			key, _, err := by.key(ctx, frame)
			if err != nil || seen[string(key)] {
				return err
			}
			seen[string(key)] = true
			return emit()
		})
	}
}

// rowCount reads the literal of a LIMIT or OFFSET, which may be absent.
func (c *compiler) rowCount(e sql.Expression, absent int64) (int64, error) {
	if e == nil {
		return absent, nil
	}
	literal, ok := e.(*expression.Literal)
	if !ok {
		return 0, ErrUnsupported
	}
	value, _, err := types.Int64.Convert(c.ctx, literal.Value())
	count, ok := value.(int64)
	if err != nil || !ok || count < 0 {
		return 0, ErrUnsupported
	}
	return count, nil
}

func (c *compiler) sliced(r relation, m mark, offset, limit sql.Expression) (relation, error) {
	if offset == nil && limit == nil {
		return r, nil
	}
	skipped, err := c.rowCount(offset, 0)
	if err != nil {
		return r, err
	}
	wanted, err := c.rowCount(limit, noLimit)
	if err != nil {
		return r, err
	}
	source, enough := r.operator(), newStop()
	r = c.seal(r, m, func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		if wanted == 0 {
			return nil
		}
		count := -skipped
		return except(source(ctx, frame, func() error {
			if count++; count <= 0 {
				return nil
			}
			if err := emit(); err != nil || count < wanted {
				return err
			}
			return enough
		}), enough)
	})
	r.inputs[0].estimate = min(r.inputs[0].estimate, float64(wanted))
	return r, nil
}

// sorted sorts stably, with NULL as the lowest value.
func (c *compiler) sorted(r relation, m mark, by sql.SortConditions, outer *scope) (relation, error) {
	if len(by) == 0 {
		return r, nil
	}
	values, err := c.expressions(by.ToExpressions(), r.scope(outer))
	if err != nil {
		return r, err
	}
	source, own, domains := r.operator(), r.slots(), newKeyer(c.ctx, values).domains
	return c.seal(r, m, func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		var rows []sql.Row // the relation's slots, then the values to sort by
		err := source(ctx, frame, func() error {
			key, err := evaluate(ctx, values, frame)
			rows = append(rows, append(own.save(frame), key...))
			return err
		})
		if err != nil {
			return err
		}
		slices.SortStableFunc(rows, func(a, b sql.Row) (order int) {
			for i := 0; i < len(by) && order == 0 && err == nil; i++ {
				switch x, y := a[len(own)+i], b[len(own)+i]; {
				case x != nil && y != nil:
					order, err = domains[i].Compare(ctx, x, y)
				case x != nil:
					order = 1
				case y != nil:
					order = -1
				}
				if by[i].Order == sql.Descending {
					order = -order
				}
			}
			return order
		})
		if err != nil {
			return err
		}
		return replay(ctx, frame, own, rows, emit)
	}), nil
}
