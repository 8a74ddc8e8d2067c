package scalar

import (
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// operation is one exact operator. small is the quick way, and reports false where it cannot give the answer.
type operation struct {
	small   func(a, b int64) (int64, bool)
	large   func(a, b *decimal) (*decimal, error)
	scale   func(left, right int32) int32
	divides bool
}

func exactly(apply func(d, a, b *decimal) (apd.Condition, error)) func(a, b *decimal) (*decimal, error) {
	return func(a, b *decimal) (*decimal, error) {
		result := new(decimal)
		_, err := apply(result, a, b)
		result.Negative = result.Negative && !result.IsZero()
		return result, err
	}
}

var (
	addDecimals      = exactly(apd.BaseContext.Add)
	subtractDecimals = exactly(apd.BaseContext.Sub)
	multiplyDecimals = exactly(apd.BaseContext.Mul)
)

func addInts(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) }

func multiplyInts(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

func widerScale(left, right int32) int32 { return max(left, right) }

var operations = map[string]operation{
	"+": {small: addInts, large: addDecimals, scale: widerScale},
	"-": {
		small: func(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) },
		large: subtractDecimals,
		scale: widerScale,
	},
	"*": {small: multiplyInts, large: multiplyDecimals, scale: func(left, right int32) int32 { return left + right }},
	"/": {
		// MySQL carries a quotient in whole words of nine digits until the arithmetic around it is done.
		large: func(a, b *decimal) (*decimal, error) {
			digits := max(0, -a.Exponent) + max(0, -b.Exponent) + quotientDigits
			return quotient(a, b, min(digits/9+1, 9)*9, towardZero), nil
		},
		scale:   func(left, _ int32) int32 { return left + quotientDigits },
		divides: true,
	},
	"div": {
		small: func(a, b int64) (int64, bool) {
			if b == 0 || a == math.MinInt64 {
				return 0, false
			}
			return a / b, true
		},
		large:   func(a, b *decimal) (*decimal, error) { return quotient(a, b, 0, towardZero), nil },
		divides: true,
	},
	"%": {
		small: func(a, b int64) (int64, bool) {
			if b == 0 {
				return 0, false
			}
			return a % b, true
		},
		large: func(a, b *decimal) (*decimal, error) {
			whole, err := multiplyDecimals(quotient(a, b, 0, towardZero), b)
			if err != nil {
				return nil, err
			}
			return subtractDecimals(a, whole)
		},
		scale:   widerScale,
		divides: true,
	},
}

// arithmetic mends an operator whose operands are both exact. Only BIGINT UNSIGNED makes a result unsigned: the
// library also types literals such as 200 as unsigned, and 200 - 250 is -50.
func arithmetic(ctx *sql.Context, e sql.Expression, symbol string, left, right sql.Expression) *mended {
	op, known := operations[symbol]
	l, r := left.Type(ctx), right.Type(ctx)
	if !known || !isExact(l) || !isExact(r) {
		return nil
	}
	leftValue, leftQuotient := operand(left)
	rightValue, rightQuotient := operand(right)
	unsigned := l == types.Uint64 || r == types.Uint64 && symbol != "%"
	whole := symbol == "div" || symbol != "/" && types.IsInteger(l) && types.IsInteger(r)

	eval := func(ctx *sql.Context, row sql.Row) (any, error) {
		a, err := leftValue(ctx, row)
		if a == nil || err != nil {
			return nil, err
		}
		b, err := rightValue(ctx, row)
		if b == nil || err != nil {
			return nil, err
		}
		if whole && !unsigned {
			x, xFits := asInt(a)
			y, yFits := asInt(b)
			if xFits && yFits {
				if result, ok := op.small(x, y); ok {
					return result, nil
				}
			}
		}
		result, err := op.apply(ctx, a, b)
		switch {
		case result == nil || err != nil:
			return nil, err
		case whole:
			return narrowed(result, unsigned, e)
		case result.NumDigits()+int64(result.Exponent) > types.DecimalTypeMaxPrecision:
			return nil, outOfRange("DECIMAL", e)
		}
		return result, nil
	}
	switch {
	case whole && unsigned:
		return &mended{typ: types.Uint64, eval: eval}
	case whole:
		return &mended{typ: types.Int64, eval: eval}
	}
	scale := op.scale(scaleOf(ctx, left), scaleOf(ctx, right))
	if symbol == "/" || leftQuotient || rightQuotient || scale > maxScale {
		return &mended{typ: decimalType(scale), eval: roundedTo(min(scale, maxScale), eval), unrounded: eval}
	}
	return &mended{typ: decimalType(scale), eval: eval}
}

// apply returns nil for a division by zero.
func (op operation) apply(ctx *sql.Context, a, b any) (*decimal, error) {
	x, err := asDecimal(ctx, a)
	if err != nil {
		return nil, err
	}
	y, err := asDecimal(ctx, b)
	if err != nil {
		return nil, err
	}
	if op.divides && y.IsZero() {
		if ctx != nil && ctx.Session != nil {
			ctx.Warn(expression.ERDivisionByZero, "Division by 0")
		}
		return nil, nil
	}
	return op.large(x, y)
}

func operand(e sql.Expression) (eval evaluator, unrounded bool) {
	if m, ok := e.(*mended); ok && m.unrounded != nil {
		return m.unrounded, true
	}
	return e.Eval, false
}

func roundedTo(scale int32, eval evaluator) evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := eval(ctx, row)
		if d, ok := value.(*decimal); ok {
			return rounded(d, scale), nil
		}
		return value, err
	}
}

func narrowed(d *decimal, unsigned bool, e sql.Expression) (any, error) {
	d = rounded(d, 0)
	if unsigned {
		if d.Negative || !d.Coeff.IsUint64() {
			return nil, outOfRange("BIGINT UNSIGNED", e)
		}
		return d.Coeff.Uint64(), nil
	}
	n, err := d.Int64()
	if err != nil {
		return nil, outOfRange("BIGINT", e)
	}
	return n, nil
}

// negation mends the minus sign on integers, which the library applies in the operand's own width.
func negation(ctx *sql.Context, e *expression.UnaryMinus) *mended {
	if literal, ok := e.Child.(*expression.Literal); ok && (literal.Type(ctx) == types.Uint64 || literal.Value() == int64(math.MinInt64)) {
		return arithmetic(ctx, e, "-", expression.NewLiteral(apd.New(0, 0), decimalType(0)), e.Child)
	}
	if e.Child.Type(ctx) == types.Uint64 {
		return &mended{typ: types.Int64, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
			value, err := e.Child.Eval(ctx, row)
			if value == nil || err != nil {
				return nil, err
			}
			negative, err := operations["-"].apply(ctx, 0, value)
			if err != nil {
				return nil, err
			}
			return narrowed(negative, false, e)
		}}
	}
	return arithmetic(ctx, e, "-", expression.NewLiteral(int64(0), types.Int64), e.Child)
}

// absolute mends ABS of signed integers, which wraps at the lowest value of each width.
func absolute(ctx *sql.Context, e sql.Expression) *mended {
	child := e.Children()[0]
	if !types.IsSigned(child.Type(ctx)) {
		return nil
	}
	return &mended{typ: types.Int64, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := child.Eval(ctx, row)
		n, ok := asInt(value)
		switch {
		case value == nil || err != nil:
			return nil, err
		case !ok:
			return e.Eval(ctx, row)
		case n == math.MinInt64:
			return nil, outOfRange("BIGINT", e)
		}
		return max(n, -n), nil
	}}
}
