package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// unnested returns a query with the same different rows, in which an EXISTS or an IN over choices has become a join.
// It returns nil if there is none that pays.
func unnested(ctx *sql.Context, query *plan.Project) *plan.Project {
	filter, ok := query.Child.(*plan.Filter)
	if !ok || !isFrom(filter.Child) {
		return nil
	}
	conditions := Conjuncts(filter.Expression)
	for i, condition := range conditions {
		from, more := joinOf(condition)
		if from == nil {
			continue
		}
		both := plan.NewCrossJoin(ctx, filter.Child, from)
		if !meetsByValueAlone(ctx, both, more) {
			all := slices.Concat(conditions[:i], conditions[i+1:], more)
			return plan.NewProject(ctx, query.Projections, plan.NewFilter(ctx, expression.JoinAnd(all...), both))
		}
	}
	return nil
}

func isFrom(node sql.Node) bool {
	switch node.(type) {
	case *plan.JoinNode, *plan.ResolvedTable, *plan.TableAlias, *plan.SubqueryAlias:
		return !isDual(node)
	}
	return false
}

// joinOf returns the FROM clause of a condition's subquery, and the conditions under which one of its rows makes
// that condition true. The clause reads a choose view, and nothing around it. Otherwise it is nil.
func joinOf(condition sql.Expression) (from sql.Node, conditions []sql.Expression) {
	var subquery *plan.Subquery
	var sought []sql.Expression
	switch e := condition.(type) {
	case *plan.ExistsSubquery:
		subquery = e.Query
	case *plan.InSubquery:
		subquery, _ = e.RightChild.(*plan.Subquery)
		if sought = []sql.Expression{e.LeftChild}; isTuple(e.LeftChild) {
			sought = e.LeftChild.Children()
		}
	}
	if subquery == nil || sought == nil && subquery.Correlated().Empty() {
		return nil, nil
	}
	project, ok := subquery.Query.(*plan.Project)
	if !ok || sought != nil && len(sought) != len(project.Projections) {
		return nil, nil
	}
	from = project.Child
	if filter, ok := from.(*plan.Filter); ok {
		from, conditions = filter.Child, Conjuncts(filter.Expression)
	}
	for i, e := range sought {
		conditions = append(conditions, expression.NewEquals(e, Unaliased(project.Projections[i])))
	}
	closed := true
	Inspect(from, func(sql.Node) {}, func(e sql.Expression) {
		field, ok := e.(*expression.GetField)
		closed = closed && (!ok || !subquery.Correlated().Contains(field.Id()))
	})
	if !closed || !isFrom(from) || len(ViewsIn(from)) == 0 || len(conditions) == 0 {
		return nil, nil
	}
	return from, conditions
}

func isTuple(e sql.Expression) bool {
	_, ok := e.(expression.Tuple)
	return ok
}

// meetsByValueAlone reports whether the two sides of a join are equated in chosen values and in no data. Any row could
// then meet any other, and it is cheaper to ask whether some row has a value.
func meetsByValueAlone(ctx *sql.Context, join *plan.JoinNode, conditions []sql.Expression) bool {
	chosen, left, right := lineage{}, lineage{}, lineage{}
	chosen.trace(join)
	for i, side := range []lineage{left, right} {
		for _, column := range columnsOf(ctx, join.Children()[i]) {
			side[column.(*expression.GetField).Id()] = true
		}
	}
	byValue := false
	for _, condition := range conditions {
		if equality, ok := condition.(*expression.Equals); ok && left.changes(condition) && right.changes(condition) {
			if !chosen.changes(equality) {
				return false
			}
			byValue = byValue || chosen.changes(equality.Left()) && chosen.changes(equality.Right())
		}
	}
	return byValue
}
