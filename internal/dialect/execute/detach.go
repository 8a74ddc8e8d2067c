package execute

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// detached is a subquery that we run inside a statement that the library runs. Its children are the outer columns
// that it reads, so the library finds them in its rows as for any function.
type detached struct {
	sql.Expression // compiled; its first slots are the children
	fields         []sql.Expression
	frame          sql.Row
}

// Detach returns an expression that answers a bound scalar subquery, EXISTS or IN, or else ErrUnsupported.
// It keeps what it has read, so it serves one run of one statement.
func Detach(ctx *sql.Context, e sql.Expression, library Library) (sql.Expression, error) {
	c, outer, d := &compiler{ctx: ctx, library: library}, &scope{}, &detached{}
	for _, field := range outerFields(ctx, e) {
		if slices.ContainsFunc(outer.columns, func(col column) bool { return col.id == field.Id() }) {
			continue
		}
		col, _ := c.inSlot(columnFor(field), field.Type(ctx), true)
		outer.columns, d.fields = append(outer.columns, col), append(d.fields, field)
	}
	var err error
	if d.Expression, err = c.expression(e, outer); err != nil {
		return nil, err
	}
	d.frame = make(sql.Row, c.width)
	return d, nil
}

// outerFields returns the references in e to columns that none of its subqueries provides.
func outerFields(ctx *sql.Context, e sql.Expression) (fields []*expression.GetField) {
	switch e := e.(type) {
	case *expression.GetField:
		return append(fields, e)
	case *plan.Subquery:
		transform.InspectWithOpaque(ctx, e.Query, func(ctx *sql.Context, n sql.Node) bool {
			if holder, ok := n.(sql.Expressioner); ok {
				for _, inner := range holder.Expressions() {
					fields = append(fields, outerFields(ctx, inner)...)
				}
			}
			return true
		})
		return slices.DeleteFunc(fields, func(field *expression.GetField) bool { return !e.Correlated().Contains(field.Id()) })
	}
	for _, child := range e.Children() {
		fields = append(fields, outerFields(ctx, child)...)
	}
	return fields
}

func (d *detached) Children() []sql.Expression { return d.fields }

func (d *detached) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, d.Expression)
}

func (d *detached) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	changed := *d
	changed.fields = children
	return &changed, nil
}

func (d *detached) Eval(ctx *sql.Context, row sql.Row) (value any, err error) {
	for slot, field := range d.fields {
		if d.frame[slot], err = field.Eval(ctx, row); err != nil {
			return nil, err
		}
	}
	return d.Expression.Eval(ctx, d.frame)
}
