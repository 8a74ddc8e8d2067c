package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// comparisonTest returns the test that e applies to the order of its two sides, or nil if e is no plain comparison.
func comparisonTest(e sql.Expression) func(order int) bool {
	switch e.(type) {
	case *expression.Equals:
		return func(order int) bool { return order == 0 }
	case *expression.LessThan:
		return func(order int) bool { return order < 0 }
	case *expression.LessThanOrEqual:
		return func(order int) bool { return order <= 0 }
	case *expression.GreaterThan:
		return func(order int) bool { return order > 0 }
	case *expression.GreaterThanOrEqual:
		return func(order int) bool { return order >= 0 }
	}
	return nil
}

// compareSides returns nil if the sides have no common domain.
func compareSides(ctx *sql.Context, left, right sql.Expression, holds func(order int) bool) evaluator {
	domain, ok := CommonDomain(ctx, left, right)
	if l, r := left.Type(ctx), right.Type(ctx); !ok {
		switch {
		case hasLabels(l) && types.IsTextOnly(r) && !isConstant(right):
			return compareSides(ctx, spelled(ctx, left, r), right, holds)
		case hasLabels(r) && types.IsTextOnly(l) && !isConstant(left):
			return compareSides(ctx, left, spelled(ctx, right, l), holds)
		}
		return compareRows(ctx, left, right, holds)
	}
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		a, err := left.Eval(ctx, row)
		if a == nil || err != nil {
			return nil, err
		}
		b, err := right.Eval(ctx, row)
		if b == nil || err != nil {
			return nil, err
		}
		order, err := domain.Compare(ctx, a, b)
		return holds(order), err
	}
}

// compareRows spells (a, b) op (c, d) in single values: the first pair that differs decides.
func compareRows(ctx *sql.Context, left, right sql.Expression, holds func(order int) bool) evaluator {
	lefts, _ := left.(expression.Tuple)
	rights, _ := right.(expression.Tuple)
	if len(lefts) < 2 || len(lefts) != len(rights) {
		return nil
	}
	equal := Equal(ctx, lefts[0], rights[0])
	rest := compareSides(ctx, tail(lefts), tail(rights), holds)
	if rest == nil {
		return nil
	}
	whole := expression.NewAnd(equal, &mended{Expression: equal, typ: equal.Type(ctx), eval: rest})
	switch {
	case holds(-1):
		return expression.NewOr(Mend(ctx, expression.NewLessThan(lefts[0], rights[0])), whole).Eval
	case holds(1):
		return expression.NewOr(Mend(ctx, expression.NewGreaterThan(lefts[0], rights[0])), whole).Eval
	}
	return whole.Eval
}

func tail(row expression.Tuple) sql.Expression {
	if len(row) == 2 {
		return row[1]
	}
	return row[1:]
}

// Equal returns the mended form of left = right.
func Equal(ctx *sql.Context, left, right sql.Expression) sql.Expression {
	return Mend(ctx, expression.NewEquals(left, right))
}

func nullSafeEquals(ctx *sql.Context, left, right sql.Expression) evaluator {
	domain, ok := CommonDomain(ctx, left, right)
	if !ok {
		return nil
	}
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		a, err := left.Eval(ctx, row)
		if err != nil {
			return nil, err
		}
		b, err := right.Eval(ctx, row)
		if a == nil || b == nil || err != nil {
			return a == nil && b == nil, err
		}
		order, err := domain.Compare(ctx, a, b)
		return order == 0, err
	}
}

func between(ctx *sql.Context, e *expression.Between) evaluator {
	return expression.NewAnd(
		Mend(ctx, expression.NewGreaterThanOrEqual(e.Val, e.Lower)),
		Mend(ctx, expression.NewLessThanOrEqual(e.Val, e.Upper)),
	).Eval
}

func inList(ctx *sql.Context, in *expression.InTuple) evaluator {
	list, ok := in.Right().(expression.Tuple)
	if !ok {
		return nil
	}
	if eval := inConstants(ctx, in.Left(), list); eval != nil {
		return eval
	}
	equalities := make([]sql.Expression, len(list))
	for i, item := range list {
		equalities[i] = Equal(ctx, in.Left(), item)
	}
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		var otherwise any = false
		for _, equality := range equalities {
			switch equal, err := equality.Eval(ctx, row); {
			case err != nil || equal == true:
				return equal, err
			case equal == nil:
				otherwise = nil
			}
		}
		return otherwise, nil
	}
}

// inConstants hashes a list of literals that all compare with left in one domain, and is nil for any other list.
func inConstants(ctx *sql.Context, left sql.Expression, list []sql.Expression) evaluator {
	domain, ok := CommonDomain(ctx, append([]sql.Expression{left}, list...)...)
	if !ok {
		return nil
	}
	keys := make(map[string]bool, len(list))
	var otherwise any = false
	for _, item := range list {
		if own, _ := CommonDomain(ctx, left, item); !isConstant(item) || own.kind != domain.kind {
			return nil
		}
		value, _ := item.Eval(ctx, nil) // a literal cannot fail
		key, err := domain.AppendKey(ctx, nil, value)
		if err != nil {
			return nil
		}
		if keys[string(key)] = true; value == nil {
			otherwise = nil
		}
	}
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := left.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		key, err := domain.AppendKey(ctx, make([]byte, 0, 32), value)
		if keys[string(key)] {
			return true, err
		}
		return otherwise, err
	}
}
