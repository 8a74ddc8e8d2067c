package scalar

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// onDecimal mends a function of one number that is NULL for NULL.
func onDecimal(arg sql.Expression, t sql.Type, apply func(d *decimal) (any, error)) *mended {
	return &mended{typ: t, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := arg.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		d, err := asDecimal(ctx, value)
		if err != nil {
			return nil, err
		}
		return apply(d)
	}}
}

// sign mends SIGN, for which the library first rounds to an integer.
func sign(ctx *sql.Context, arg sql.Expression) *mended {
	if t := arg.Type(ctx); !isExact(t) && !types.IsFloat(t) {
		return nil
	}
	return onDecimal(arg, types.Int8, func(d *decimal) (any, error) { return int8(d.Sign()), nil })
}

// toWhole mends CEIL (direction 1) and FLOOR (-1) of a decimal. The library's overwrite their argument, in
// whatever row holds it.
func toWhole(ctx *sql.Context, e sql.Expression, direction int) *mended {
	const bigintDigits = 18
	arg := e.Children()[0]
	declared, ok := arg.Type(ctx).(sql.DecimalType)
	if !ok {
		return nil
	}
	t := decimalType(0)
	if declared.Precision()-declared.Scale() <= bigintDigits {
		t = types.Int64
	}
	return onDecimal(arg, t, func(d *decimal) (_ any, err error) {
		whole := quotient(d, apd.New(1, 0), 0, towardZero)
		if d.Cmp(whole) == direction {
			if whole, err = addDecimals(whole, apd.New(int64(direction), 0)); err != nil {
				return nil, err
			}
		}
		if t == types.Int64 {
			return narrowed(whole, false, e)
		}
		return whole, nil
	})
}

// toDigits mends ROUND and TRUNCATE of a decimal to a constant number of digits, so that the type has that scale.
func toDigits(ctx *sql.Context, args []sql.Expression, mode rounding) *mended {
	if !types.IsDecimal(args[0].Type(ctx)) {
		return nil
	}
	var digits int64
	if len(args) > 1 && args[1] != nil {
		if !isConstant(args[1]) {
			return nil
		}
		value, _ := args[1].Eval(ctx, nil) // a literal cannot fail
		var whole bool
		if digits, whole = asInt(value); !whole {
			return nil
		}
	}
	scale := int32(max(-types.DecimalTypeMaxPrecision-1, min(digits, int64(scaleOf(ctx, args[0])))))
	return onDecimal(args[0], decimalType(max(scale, 0)), func(d *decimal) (any, error) {
		return padded(quotient(d, apd.New(1, 0), scale, mode), 0), nil
	})
}
