package joins

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// column is a name that the bound plan uses, and its value over the fields of inputs.
type column struct {
	id          sql.ColumnId
	table, name string
	// text is set instead for a GROUP BY expression, which the plan repeats above the grouping.
	text  string
	value sql.Expression
}

func columnFor(e, value sql.Expression) column {
	switch e := e.(type) {
	case *expression.GetField:
		return column{id: e.Id(), table: e.Table(), name: e.Name(), value: value}
	case *expression.Alias:
		return column{id: e.Id(), name: e.Name(), value: value}
	case sql.IdExpression:
		return column{id: e.Id(), name: e.String(), value: value}
	}
	return column{name: e.String(), value: value}
}

// scope holds the columns that an expression can see.
type scope struct {
	columns []column
	outer   *scope
	// isSeal says that what lies outside is out of reach, since the rows inside are kept once for all outer rows.
	isSeal bool
}

func (b block) scope(outer *scope) *scope {
	return &scope{columns: slices.Concat(b.columns, b.hidden), outer: outer}
}

func sealed(outer *scope) *scope { return &scope{outer: outer, isSeal: true} }

// resolve looks a field up as the executor does: by id, and failing that by name.
func (l *lowering) resolve(field *expression.GetField, innermost *scope) sql.Expression {
	for _, matches := range []func(column) bool{
		func(c column) bool { return c.id != 0 && c.id == field.Id() },
		func(c column) bool {
			return strings.EqualFold(c.name, field.Name()) && (field.Table() == "" || strings.EqualFold(c.table, field.Table()))
		},
	} {
		for s, beyondSeal := innermost, false; s != nil; s = s.outer {
			beyondSeal = beyondSeal || s.isSeal
			i := slices.IndexFunc(s.columns, matches)
			if i < 0 {
				continue
			}
			if beyondSeal {
				unsupported("a subquery with GROUP BY or DISTINCT reads the outer column %s", field.Name())
			}
			if s != innermost {
				// Outer rows that differ in this value must be kept apart.
				l.need(s.columns[i].value)
			}
			return l.refer(s.columns[i])
		}
	}
	unsupported("its column %s cannot be traced to a table", field.Name())
	return nil
}

// mostNodes keeps views over views from doubling an expression at each level.
const mostNodes = 2000

func (l *lowering) refer(c column) sql.Expression {
	if _, isField := c.value.(*expression.GetField); isField {
		return c.value
	}
	nodes := 0
	if contains(c.value, func(sql.Expression) bool { nodes++; return nodes > mostNodes }) {
		unsupported("the expression for its column %s is too large", c.name)
	}
	return &computed{c.value}
}

// computed is the value of a computed column. The executor drops the aliases that it is given, but keeps the one
// that this turns into, under which arithmetic sees the value rounded as if it were stored.
type computed struct{ sql.Expression }

func (c *computed) Children() []sql.Expression { return []sql.Expression{c.Expression} }

func (c *computed) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return expression.NewAlias(ctx, "computed", children[0]), nil
}

// need notes the fields that an expression reads.
func (l *lowering) need(e sql.Expression) {
	contains(e, func(e sql.Expression) bool {
		if field, ok := e.(*expression.GetField); ok {
			l.needed[field.Id()] = true
		}
		return false
	})
}

func contains(e sql.Expression, test func(sql.Expression) bool) bool {
	return test(e) || slices.ContainsFunc(e.Children(), func(child sql.Expression) bool { return contains(child, test) })
}
