package binding

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/dialect/syntax"
)

// offenders restates a gap between an aggregate and a limit as the query of the rows that are at fault: those beyond
// the limit on a MAX or a MIN, or those of a count that must be 0. It returns nil for any other gap. The gap's columns
// are those of the one row of top.
func offenders(ctx *sql.Context, gap *Measure, top sql.Node) sql.Node {
	for side, operand := range gap.Operands {
		a, limit := aggregateIn(operand, top), gap.Operands[1-side]
		if a == nil || readsColumns(limit) || len(ViewsIn(a.rows)) == 0 {
			continue
		}
		if gap.Kind != Apart && a.name == [...]string{"max", "min"}[side] && !a.orZero {
			sides := slices.Clone(gap.Operands)
			if sides[side] = a.arg; gap.Kind == Above {
				return a.rowsWhere(ctx, expression.NewGreaterThan(sides[0], sides[1]))
			}
			return a.rowsWhere(ctx, expression.NewGreaterThanOrEqual(sides[0], sides[1]))
		}
		n, isWhole := wholeLiteral(limit)
		forbidsAny := gap.Kind == Apart && n == 0 || side == 0 && (gap.Kind == Above && n == 0 || gap.Kind == NotBelow && n == 1)
		if condition, counts := a.counted(); counts && isWhole && forbidsAny {
			return a.rowsWhere(ctx, condition)
		}
	}
	return nil
}

// exceptions restates MIN(condition), which holds where the condition does in all rows, as the query of the rows in
// which it fails. It returns nil for anything else.
func exceptions(ctx *sql.Context, e sql.Expression, top sql.Node) sql.Node {
	if equals, ok := e.(*expression.Equals); ok && isLiteral(equals.Right(), 1) {
		e = equals.Left()
	}
	if a := aggregateIn(e, top); a != nil && a.name == "min" && !a.orZero && isCondition(a.arg) {
		return a.rowsWhere(ctx, expression.NewNot(a.arg))
	}
	return nil
}

// aggregate is a function of all rows of a query.
type aggregate struct {
	name   string
	arg    sql.Expression
	rows   sql.Node
	orZero bool // it stands in COALESCE(..., 0)
}

// aggregateIn returns the aggregate that e is, given the node whose columns e reads, or nil.
func aggregateIn(e sql.Expression, from sql.Node) *aggregate {
	switch e := Unaliased(e).(type) {
	case *plan.Subquery:
		if project, ok := e.Query.(*plan.Project); ok && len(project.Projections) == 1 && e.Correlated().Empty() {
			return aggregateIn(project.Projections[0], project.Child)
		}
	case *function.Coalesce, *function.IfNull:
		args := e.Children()
		if a := aggregateIn(args[0], from); a != nil && len(args) == 2 && isLiteral(args[1], 0) {
			a.orZero = true
			return a
		}
	case *expression.GetField:
		return aggregateNamed(e.Id(), from)
	}
	return nil
}

func aggregateNamed(id sql.ColumnId, from sql.Node) *aggregate {
	projector, ok := from.(sql.Projector)
	if !ok || !isWhole(from) {
		return nil
	}
	for _, e := range projector.ProjectedExprs() {
		if named, ok := e.(sql.IdExpression); !ok || named.Id() != id {
			continue
		}
		if project, ok := from.(*plan.Project); ok {
			return aggregateIn(e, project.Child)
		}
		f, isFunction := e.(sql.FunctionExpression)
		if _, gathers := e.(sql.Aggregation); gathers && isFunction && len(e.Children()) == 1 {
			if _, distinct := e.Children()[0].(*expression.DistinctExpression); !distinct {
				return &aggregate{name: strings.ToLower(f.FunctionName()), arg: e.Children()[0], rows: from.Children()[0]}
			}
		}
	}
	return nil
}

// isWhole reports whether a node aggregates all its rows into one.
func isWhole(node sql.Node) bool {
	if project, ok := node.(*plan.Project); ok {
		return isWhole(project.Child)
	}
	group, ok := node.(*plan.GroupBy)
	return ok && len(group.GroupByExprs) == 0
}

func isLiteral(e sql.Expression, value int64) bool {
	n, ok := wholeLiteral(e)
	return ok && n == value
}

func readsColumns(e sql.Expression) bool {
	if subquery, ok := e.(*plan.Subquery); ok {
		return !subquery.Correlated().Empty()
	}
	return isField(e) || slices.ContainsFunc(e.Children(), readsColumns)
}

// counted returns the condition of the rows that the aggregate counts, which is nil for all, if it is a count.
func (a *aggregate) counted() (condition sql.Expression, counts bool) {
	if isCondition(a.arg) {
		return a.arg, a.name == "sum" || a.name == "max"
	}
	var then, otherwise sql.Expression
	switch e := a.arg.(type) {
	case *expression.Literal:
		return nil, a.name == "count" && e.Value() != nil
	case *function.If:
		condition, then, otherwise = e.Children()[0], e.Children()[1], e.Children()[2]
	case *expression.Case:
		if e.Expr == nil && len(e.Branches) == 1 {
			condition, then, otherwise = e.Branches[0].Cond, e.Branches[0].Value, e.Else
		}
	}
	if otherwise == nil {
		return condition, isLiteral(then, 1) && (a.name == "sum" || a.name == "count")
	}
	return condition, isLiteral(then, 1) && isLiteral(otherwise, 0) && a.name == "sum"
}

// rowsWhere selects those of the aggregate's rows that meet a condition, which may be nil.
func (a *aggregate) rowsWhere(ctx *sql.Context, condition sql.Expression) sql.Node {
	rows, columns := a.rows, columnsOf(ctx, a.rows)
	if condition != nil {
		if filter, ok := rows.(*plan.Filter); ok {
			rows, condition = filter.Child, expression.NewAnd(filter.Expression, condition)
		}
		rows = plan.NewFilter(ctx, condition, rows)
	}
	if len(columns) == 0 {
		columns = []sql.Expression{a.arg}
	}
	return plan.NewProject(ctx, columns, rows)
}

// quantified returns the one part that can make `x op ALL (...)` FALSE, if e is what the parser spelt that out as: a
// comparison of x with the least or the greatest value, or with both.
func quantified(e *expression.Or) sql.Expression {
	both, ok := e.RightChild.(*expression.And)
	if !ok {
		return nil
	}
	if certain, ok := both.RightChild.(*expression.Or); ok {
		if literal, ok := certain.RightChild.(*expression.Literal); ok && literal.Value() == nil && len(both.LeftChild.Children()) > 1 {
			if quantifiedIn(both.LeftChild.Children()[1]) != nil {
				return both.LeftChild
			}
		}
	}
	return nil
}

// quantifiedIn returns the rows of an ALL whose extreme value e is, or nil.
func quantifiedIn(e sql.Expression) *plan.SubqueryAlias {
	subquery, ok := e.(*plan.Subquery)
	if !ok {
		return nil
	}
	node := subquery.Query
	for isWhole(node) {
		node = node.Children()[0]
	}
	if rows, ok := node.(*plan.SubqueryAlias); ok && rows.Name() == syntax.Quantified {
		return rows
	}
	return nil
}

// unequal restates the comparison of `x = ALL (...)` as the query of the values that differ from x, or returns nil.
func unequal(ctx *sql.Context, e sql.Expression) sql.Node {
	between, ok := e.(*expression.Between)
	if !ok || readsColumns(between.Val) {
		return nil
	}
	a := aggregateIn(between.Lower, nil)
	if a == nil {
		return nil
	}
	return a.rowsWhere(ctx, expression.NewNot(expression.NewEquals(between.Val, a.arg)))
}
