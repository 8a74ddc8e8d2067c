package joins

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/binding"
)

// cost returns the rows of a measure of the kind EachRow, and what each costs.
func (l *lowering) cost(m *binding.Measure, scale int) (block, sql.Expression) {
	b := l.lower(m.Source, block{}, nil)
	s, cost := b.scope(nil), &rowCost{measure: m.Parts[0], scale: scale}
	var gather func(part *binding.Measure)
	gather = func(part *binding.Measure) {
		if part.Kind == binding.EachRow {
			rows, each := l.cost(part, scale)
			total := l.newAggregate(sum, each)
			b, cost.operands = b.times(l.probe(block{}, rows, total)), append(cost.operands, total.field)
			return
		}
		for _, e := range part.Operands {
			cost.operands = append(cost.operands, l.expression(e, &b, s))
		}
		for _, inner := range part.Parts {
			gather(inner)
		}
	}
	gather(cost.measure)
	return b, cost
}

// rowCost is Measure.OfRow as an expression.
type rowCost struct {
	measure  *binding.Measure
	scale    int
	operands []sql.Expression
}

func (c *rowCost) Resolved() bool               { return true }
func (c *rowCost) String() string               { return "cost" }
func (c *rowCost) Type(*sql.Context) sql.Type   { return types.Int64 }
func (c *rowCost) IsNullable(*sql.Context) bool { return false }
func (c *rowCost) Children() []sql.Expression   { return c.operands }

func (c *rowCost) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &rowCost{c.measure, c.scale, children}, nil
}

func (c *rowCost) Eval(ctx *sql.Context, row sql.Row) (_ any, err error) {
	values := make(sql.Row, len(c.operands))
	for i, e := range c.operands {
		if values[i], err = e.Eval(ctx, row); err != nil {
			return nil, err
		}
	}
	return c.measure.OfRow(ctx, c.scale, values)
}
