package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// mostWays is the widest OR that a join is taken apart at.
const mostWays = 4

// eachWay returns a query for each way in which the rows of a join can meet on chosen values, if there are several.
// Those that meet in one way can be counted by value, where an OR needs every pair.
func eachWay(ctx *sql.Context, query *plan.Project) (queries []*plan.Project) {
	from := query.Child
	if filter, ok := from.(*plan.Filter); ok {
		from = filter.Child
	}
	if _, joins := from.(*plan.JoinNode); !joins {
		return nil
	}
	j, chosen := flatten(query), lineage{}
	chosen.trace(query)
	for i, condition := range j.conditions {
		ways := waysOf(ctx, condition)
		if len(j.chosen) != 2 || len(ways) < 2 || len(ways) > mostWays || slices.ContainsFunc(ways, func(e sql.Expression) bool {
			return !slices.ContainsFunc(Conjuncts(e), func(part sql.Expression) bool { return meets(ctx, part, chosen, j.chosen) })
		}) {
			continue
		}
		for _, way := range ways {
			conditions := slices.Concat(j.conditions[:i], j.conditions[i+1:], Conjuncts(way))
			queries = append(queries, plan.NewProject(ctx, query.Projections, joined(ctx, slices.Concat(j.chosen, j.data), conditions)))
		}
		break
	}
	return queries
}

// waysOf splits a condition at each OR, and ABS(x) = ABS(y) into x = y and x = -y.
func waysOf(ctx *sql.Context, e sql.Expression) []sql.Expression {
	switch e := e.(type) {
	case *expression.Or:
		return append(waysOf(ctx, e.LeftChild), waysOf(ctx, e.RightChild)...)
	case *expression.Equals:
		if x, y := signedIn(ctx, e.Left()), signedIn(ctx, e.Right()); x != nil && y != nil {
			return []sql.Expression{expression.NewEquals(x, y), expression.NewEquals(x, expression.NewUnaryMinus(y))}
		}
	}
	return []sql.Expression{e}
}

// signedIn returns the signed whole number that e is the ABS of, or nil.
func signedIn(ctx *sql.Context, e sql.Expression) sql.Expression {
	if abs, ok := e.(*function.AbsVal); ok {
		if t := mendedType(ctx, abs.Child); sqlvalue.IsExact(t) && types.IsSigned(t) {
			return abs.Child
		}
	}
	return nil
}

// meets reports whether e is an equality that reads chosen values of each of some inputs.
func meets(ctx *sql.Context, e sql.Expression, chosen lineage, inputs []sql.Node) bool {
	_, equates := e.(*expression.Equals)
	return equates && !slices.ContainsFunc(inputs, func(input sql.Node) bool {
		own := lineage{}
		for _, column := range columnsOf(ctx, input) {
			id := column.(*expression.GetField).Id()
			own[id] = chosen[id]
		}
		return !own.changes(e)
	})
}
