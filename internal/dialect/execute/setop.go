package execute

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func (c *compiler) setOperation(n *plan.SetOp, outer *scope) (relation, error) {
	m := c.mark()
	leftNode, rightNode := n.Left(), n.Right()
	if isBinderCast(leftNode) || isBinderCast(rightNode) {
		leftNode, rightNode = leftNode.Children()[0], rightNode.Children()[0]
	}
	left, err := c.relation(leftNode, outer)
	if err != nil {
		return left, err
	}
	right, err := c.relation(rightNode, outer)
	if err != nil {
		return right, err
	}
	if len(left.columns) != len(right.columns) {
		return left, ErrUnsupported
	}
	in := &input{slots: make(slots, len(left.columns)), needs: c.needsSince(m), estimate: left.estimate() + right.estimate()}
	r := relation{inputs: []*input{in}, columns: slices.Clone(left.columns)}
	lefts, rights := valuesOf(left.columns), valuesOf(right.columns)
	for i := range r.columns {
		var t sql.Type
		lefts[i], rights[i], t = unify(c.ctx, lefts[i], rights[i])
		r.columns[i], in.slots[i] = c.inSlot(r.columns[i], t, lefts[i].IsNullable(c.ctx) || rights[i].IsNullable(c.ctx))
	}
	in.run = combine(n, assigning(left.operator(), lefts, in.slots), assigning(right.operator(), rights, in.slots),
		newKeyer(c.ctx, valuesOf(r.columns)))
	if r, err = c.sorted(r, m, n.SortConditions, outer); err != nil {
		return r, err
	}
	return c.sliced(r, m, n.Offset, n.Limit)
}

// isBinderCast recognises the projection with which the binder gives both sides one type, at the cost of
// collations and digits. Unlike a user's aliases, its own have no id.
func isBinderCast(n sql.Node) bool {
	project, ok := n.(*plan.Project)
	return ok && slices.ContainsFunc(project.Projections, func(e sql.Expression) bool {
		alias, ok := e.(*expression.Alias)
		return ok && alias.Id() == 0 && !alias.Unreferencable() && !isConstant(alias.Child)
	})
}

func isConstant(e sql.Expression) bool {
	_, literal := e.(*expression.Literal)
	return literal
}

func unify(ctx *sql.Context, left, right sql.Expression) (_, _ sql.Expression, t sql.Type) {
	if t, ok := scalar.Unify(ctx, left, right); ok {
		return scalar.Widen(ctx, left, t), scalar.Widen(ctx, right, t), t
	}
	l, r := left.Type(ctx), right.Type(ctx)
	if types.IsTime(l) && types.IsTime(r) {
		return left, right, types.GeneralizeTypes(l, r)
	}
	cast := func(e sql.Expression) sql.Expression {
		if types.IsEnum(e.Type(ctx)) {
			e = expression.NewEnumToString(e)
		}
		return expression.NewConvert(e, expression.GetConvertToType(l, r))
	}
	return cast(left), cast(right), cast(left).Type(ctx)
}

// combine takes two operators that write the same slots.
func combine(n *plan.SetOp, left, right operator, row *keyer) operator {
	if n.SetOpType == plan.UnionType {
		both := func(ctx *sql.Context, frame sql.Row, emit func() error) error {
			if err := left(ctx, frame, emit); err != nil {
				return err
			}
			return right(ctx, frame, emit)
		}
		if n.Distinct {
			return distinct(both, row)
		}
		return both
	}
	if n.Distinct {
		left = distinct(left, row)
	}
	return func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		unmatched := map[string]int{}
		err := right(ctx, frame, func() error {
			key, _, err := row.key(ctx, frame)
			unmatched[string(key)]++
			return err
		})
		if err != nil {
			return err
		}
		return left(ctx, frame, func() error {
			key, _, err := row.key(ctx, frame)
			matched := unmatched[string(key)] > 0
			if matched {
				unmatched[string(key)]--
			}
			if err != nil || matched != (n.SetOpType == plan.IntersectType) {
				return err
			}
			return emit()
		})
	}
}
