package execute

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

const (
	// mostAlternatives is the widest OR that a join is taken apart at.
	mostAlternatives = 4
	// alternativesGain is how many times cheaper the alternatives must look together than the whole join.
	alternativesGain = 4
)

// alternatives takes a join apart at an OR whose parts each have a key, if that is far cheaper than a given cost.
// No row is in two of the relations.
func (r relation) alternatives(ctx *sql.Context, frame sql.Row, cost float64) []relation {
	if len(r.inputs) < 2 || cost <= cheapEnough || slices.ContainsFunc(r.conditions, isVolatile) {
		return nil
	}
	for i, condition := range r.conditions {
		parts := disjuncts(ctx, condition)
		if len(parts) < 2 || len(parts) > mostAlternatives {
			continue
		}
		var all []relation
		rest, total := relation{inputs: r.inputs, conditions: slices.Concat(r.conditions[:i], r.conditions[i+1:])}, 0.0
		for _, part := range parts {
			alternative := rest.where(part)
			p, _ := newPlanner(ctx, frame, alternative)
			_, own := p.best()
			all, total, rest = append(all, alternative), total+own, rest.where(expression.NewNot(expression.NewIsTrue(part)))
		}
		if alternativesGain*total < cost {
			return all
		}
	}
	return nil
}

// disjuncts splits a condition at each OR, and an IN at each of some columns.
func disjuncts(ctx *sql.Context, e sql.Expression) (parts []sql.Expression) {
	switch e := scalar.Original(e).(type) {
	case *expression.Or:
		return append(disjuncts(ctx, e.LeftChild), disjuncts(ctx, e.RightChild)...)
	case *expression.InTuple:
		if list, ok := e.Right().(expression.Tuple); ok && !slices.ContainsFunc(list, isConstant) {
			for _, item := range list {
				parts = append(parts, scalar.Equal(ctx, e.Left(), item))
			}
			return parts
		}
	}
	return []sql.Expression{e}
}
