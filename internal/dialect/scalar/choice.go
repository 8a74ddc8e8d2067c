package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Unify returns the type that holds the values of all the expressions without loss, as for the branches of a CASE or
// a UNION. It reports false unless they are all numbers, all readable as text or all of one type.
func Unify(ctx *sql.Context, exprs ...sql.Expression) (sql.Type, bool) {
	var typed []sql.Expression
	for _, e := range exprs {
		if e.Type(ctx) != types.Null {
			typed = append(typed, e)
		}
	}
	if len(typed) == 0 {
		return types.Null, true
	}
	all := func(test func(sql.Type) bool) bool {
		for _, e := range typed {
			if !test(TypeOf(ctx, e)) {
				return false
			}
		}
		return true
	}
	first := TypeOf(ctx, typed[0])
	switch {
	case all(first.Equals):
		return first, !types.IsTuple(first)
	case all(func(t sql.Type) bool { return types.IsInteger(t) && t != types.Uint64 }):
		return types.Int64, true
	case all(types.IsUnsigned):
		return types.Uint64, true
	case all(isExact):
		var scale int32
		for _, e := range typed {
			scale = max(scale, scaleOf(ctx, e))
		}
		return decimalType(scale), true
	case all(func(t sql.Type) bool { return isExact(t) || types.IsFloat(t) }):
		return types.Float64, true
	case all(func(t sql.Type) bool { return types.IsTextOnly(t) || hasLabels(t) }),
		all(func(t sql.Type) bool { return types.IsTextOnly(t) || types.IsTime(t) }) && !all(types.IsTime):
		collation, _ := commonCollation(ctx, typed...)
		return types.CreateLongText(collation), true
	}
	return nil, false
}

// Widen returns e with its values in the type t, which Unify gave for it.
func Widen(ctx *sql.Context, e sql.Expression, t sql.Type) sql.Expression {
	own := e.Type(ctx)
	if types.IsTextOnly(t) && (hasLabels(own) || types.IsTime(own)) {
		return spelled(ctx, e, t)
	}
	if own.Equals(t) || own == types.Null || !types.IsNumber(t) {
		return e
	}
	return &mended{Expression: e, typ: t, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := e.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		if fixed, ok := t.(sql.DecimalType); ok {
			d, err := asDecimal(ctx, value)
			if err != nil {
				return nil, err
			}
			return padded(d, int32(fixed.Scale())), nil
		}
		if n, ok := asInt(value); ok && t == types.Int64 {
			return n, nil
		}
		value, _, err = t.Convert(ctx, value)
		return value, err
	}}
}

// unified returns the expressions in their common type, or nil if they have none.
func unified(ctx *sql.Context, exprs []sql.Expression) ([]sql.Expression, sql.Type) {
	t, ok := Unify(ctx, exprs...)
	if !ok {
		return nil, nil
	}
	widened := make([]sql.Expression, len(exprs))
	for i, e := range exprs {
		widened[i] = Widen(ctx, e, t)
	}
	return widened, t
}

func caseWhen(ctx *sql.Context, e *expression.Case) *mended {
	var conditions, values []sql.Expression
	for _, branch := range e.Branches {
		condition := branch.Cond
		if e.Expr != nil {
			condition = Equal(ctx, e.Expr, condition)
		}
		conditions, values = append(conditions, condition), append(values, branch.Value)
	}
	otherwise := e.Else
	if otherwise == nil {
		otherwise = expression.NewLiteral(nil, types.Null)
	}
	return firstThatHolds(ctx, conditions, append(values, otherwise))
}

func ifThen(ctx *sql.Context, args []sql.Expression) *mended {
	return firstThatHolds(ctx, args[:1], args[1:])
}

func nullIf(ctx *sql.Context, args []sql.Expression) *mended {
	values := []sql.Expression{expression.NewLiteral(nil, types.Null), args[0]}
	return firstThatHolds(ctx, []sql.Expression{Equal(ctx, args[0], args[1])}, values)
}

// firstThatHolds takes one more value than conditions: the last is for when none holds.
func firstThatHolds(ctx *sql.Context, conditions, values []sql.Expression) *mended {
	values, t := unified(ctx, values)
	if values == nil {
		return nil
	}
	return &mended{typ: t, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		for i, condition := range conditions {
			holds, err := Holds(ctx, condition, row)
			if err != nil {
				return nil, err
			}
			if holds {
				return values[i].Eval(ctx, row)
			}
		}
		return values[len(conditions)].Eval(ctx, row)
	}}
}

func firstNotNull(ctx *sql.Context, args []sql.Expression) *mended {
	args, t := unified(ctx, args)
	if args == nil {
		return nil
	}
	return &mended{typ: t, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		for _, arg := range args {
			if value, err := arg.Eval(ctx, row); value != nil || err != nil {
				return value, err
			}
		}
		return nil, nil
	}}
}
