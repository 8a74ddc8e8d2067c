package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/binding"
)

// expression returns a bound expression over the fields of b. A subquery becomes a relation that b then reads.
func (l *lowering) expression(e sql.Expression, b *block, s *scope) sql.Expression {
	switch e := e.(type) {
	case *expression.GetField:
		return l.resolve(e, s)
	case *expression.Alias:
		if i := slices.IndexFunc(s.columns, func(c column) bool { return c.id != 0 && c.id == e.Id() }); i >= 0 {
			return l.refer(s.columns[i])
		}
		return l.expression(e.Child, b, s)
	case *plan.Subquery:
		if isFixed(e) {
			return e
		}
		return l.nested(e, b, s, l.scalar)
	case *plan.ExistsSubquery:
		if isFixed(e.Query) {
			return e
		}
		return l.nested(e.Query, b, s, func(_ sql.Node, base, rows block) (block, sql.Expression) { return l.anyFor(base, rows) })
	case *plan.InSubquery:
		return l.in(e, b, s, true)
	case sql.WindowAdaptableExpression:
		unsupported("it has the aggregate %s outside its grouping", e)
	}
	children := slices.Clone(e.Children())
	if len(children) == 0 {
		return e
	}
	if i := slices.IndexFunc(s.columns, func(c column) bool { return c.text != "" && c.text == e.String() }); i >= 0 {
		return s.columns[i].value
	}
	for i, child := range children {
		children[i] = l.expression(child, b, s)
	}
	e, err := e.WithChildren(l.ctx, children...)
	check(err)
	return e
}

func isSubquery(e sql.Expression) bool {
	switch e.(type) {
	case *plan.Subquery, *plan.ExistsSubquery:
		return true
	}
	return false
}

// isFixed reports whether a subquery has one result for all rows and all states.
func isFixed(q *plan.Subquery) bool {
	return q.Correlated().Empty() && len(binding.ViewsIn(q.Query)) == 0
}

// summary boils the rows of a query down to one value for each row of base.
type summary func(query sql.Node, base, rows block) (block, sql.Expression)

// nested keeps a subquery's value for each row of b, or just once if it is not correlated.
func (l *lowering) nested(q *plan.Subquery, b *block, s *scope, summarise summary) sql.Expression {
	base, others := *b, block{}
	if q.Correlated().Empty() {
		base, others, s = others, base, sealed(s)
	}
	result, value := summarise(q.Query, base, l.lower(q.Query, base, s))
	result = others.times(result)
	b.inputs, b.conditions = result.inputs, result.conditions
	return value
}

func (l *lowering) scalar(query sql.Node, base, rows block) (block, sql.Expression) {
	if len(rows.columns) != 1 {
		unsupported("it compares rows of several columns with a subquery")
	}
	if hasOneRow(query) {
		return rows, l.refer(rows.columns[0])
	}
	a := l.newAggregate(single, rows.columns[0].value)
	return l.probe(base, rows, a), a.field
}

func hasOneRow(query sql.Node) bool {
	switch n := query.(type) {
	case *plan.Project:
		return hasOneRow(n.Child)
	case *plan.GroupBy:
		return len(n.GroupByExprs) == 0
	}
	return false
}

// in is true if a row equals the sought value, else NULL if a row might, else false. A condition need not tell
// the last two apart.
func (l *lowering) in(e *plan.InSubquery, b *block, s *scope, threeValued bool) sql.Expression {
	sought := l.expression(e.LeftChild, b, s)
	q, ok := e.RightChild.(*plan.Subquery)
	if ok && isFixed(q) {
		fixed, err := e.WithChildren(l.ctx, sought, q)
		check(err)
		return fixed
	}
	if _, isRow := sought.(expression.Tuple); !ok || isRow {
		unsupported("it compares rows of several columns with a subquery")
	}
	someRow := func(test func(equal sql.Expression) sql.Expression) (found sql.Expression) {
		rows := l.lower(q.Query, *b, s)
		*b, found = l.anyFor(*b, l.where(rows, test(expression.NewEquals(sought, l.refer(rows.columns[0])))))
		return found
	}
	found := someRow(func(equal sql.Expression) sql.Expression { return equal })
	if !threeValued {
		return found
	}
	unknown := someRow(func(equal sql.Expression) sql.Expression { return expression.NewIsNull(equal) })
	return expression.NewOr(found, expression.NewAnd(unknown, expression.NewLiteral(nil, types.Null)))
}

func (l *lowering) anyFor(base, rows block) (block, sql.Expression) {
	b, n := l.countFor(base, rows)
	return b, expression.NewGreaterThan(n, zero())
}

func (l *lowering) countFor(base, rows block) (block, sql.Expression) {
	a := l.newAggregate(count, zero())
	return l.probe(base, rows, a), a.field
}
