package binding

import (
	"math"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// OfRow computes a measure in units of the scale-th decimal place. The values are its operands and then those of
// its parts, where a part of the kind EachRow has one: its total, or NULL without rows.
func (m *Measure) OfRow(ctx *sql.Context, scale int, values sql.Row) (int64, error) {
	return (&costing{ctx: ctx, scale: scale}).given(m, &values)
}

func (c *costing) given(m *Measure, values *sql.Row) (units int64, err error) {
	take := func(n int) (taken sql.Row) {
		taken, *values = (*values)[:n], (*values)[n:]
		return taken
	}
	switch m.Kind {
	case EachRow:
		total, hasRows := sqlvalue.Decimal(take(1)[0])
		if !hasRows {
			return 0, nil
		}
		if units, fits := sqlvalue.Scaled(total, 0, apd.RoundDown); fits {
			return min(units, model.Limit), nil
		}
		return model.Limit, nil
	case Total, Least:
		if len(m.Parts) == 0 {
			return int64(math.Pow10(c.scale)), nil
		}
		for i, part := range m.Parts {
			next, err := c.given(part, values)
			if err != nil {
				return 0, err
			}
			if m.Kind == Total {
				units = min(model.Limit, units+next)
			} else if i == 0 || next < units {
				units = next
			}
		}
		return units, nil
	}
	return c.ofOperands(m, take(len(m.Operands)))
}
