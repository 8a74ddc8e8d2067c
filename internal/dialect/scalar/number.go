package scalar

import (
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

// decimal values are shared between rows and never changed once made.
type decimal = apd.Decimal

const (
	maxScale = types.DecimalTypeMaxScale
	// quotientDigits is MySQL's div_precision_increment.
	quotientDigits = 4
)

func isExact(t sql.Type) bool { return types.IsInteger(t) || types.IsDecimal(t) }

// isInexact reports whether arithmetic reads values of the type as floating-point numbers.
func isInexact(t sql.Type) bool { return types.IsFloat(t) || types.IsTextOnly(t) }

func decimalType(scale int32) sql.Type {
	return types.MustCreateDecimalType(types.DecimalTypeMaxPrecision, uint8(min(scale, maxScale)))
}

// scaleOf is the number of digits after the point of an exact expression.
func scaleOf(ctx *sql.Context, e sql.Expression) int32 {
	if literal, ok := e.(*expression.Literal); ok {
		if d, ok := literal.Value().(*decimal); ok {
			return max(0, -d.Exponent)
		}
	}
	if t, ok := e.Type(ctx).(sql.DecimalType); ok {
		return int32(t.Scale())
	}
	return 0
}

// asInt returns a value of any integer kind, if it fits.
func asInt(value any) (int64, bool) {
	switch v := value.(type) {
	case int32:
		return int64(v), true
	case int64:
		return v, true
	case int8:
		return int64(v), true
	case int16:
		return int64(v), true
	case int:
		return int64(v), true
	case uint8:
		return int64(v), true
	case uint16:
		return int64(v), true
	case uint32:
		return int64(v), true
	case uint64:
		return int64(v), v <= math.MaxInt64
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	return 0, false
}

func asDecimal(ctx *sql.Context, value any) (*decimal, error) {
	if d, ok := value.(*decimal); ok {
		return d, nil
	}
	if n, ok := asInt(value); ok {
		return apd.New(n, 0), nil
	}
	if n, ok := value.(uint64); ok {
		return types.DecimalFromUint64(n), nil
	}
	f, err := asFloat(ctx, value)
	if err != nil {
		return nil, err
	}
	return new(decimal).SetFloat64(f)
}

// asFloat reads text by its numeric prefix, as MySQL does.
func asFloat(ctx *sql.Context, value any) (float64, error) {
	if n, ok := asInt(value); ok {
		return float64(n), nil
	}
	switch v := value.(type) {
	case float64:
		return v, nil
	case float32:
		return float64(v), nil
	case *decimal:
		return strconv.ParseFloat(v.Text('e'), 64)
	}
	converted, _, err := types.ConvertOrTruncate(ctx, value, types.Float64)
	f, _ := converted.(float64)
	return f, err
}

func powerOfTen(exponent int32) *apd.BigInt {
	if exponent <= 18 {
		return apd.NewBigInt(int64(math.Pow10(int(exponent))))
	}
	return new(apd.BigInt).Exp(apd.NewBigInt(10), apd.NewBigInt(int64(exponent)), nil)
}

type rounding bool

const (
	towardZero       rounding = false
	halfAwayFromZero rounding = true
)

// quotient is a / b with the given number of digits after the point. b is not zero.
func quotient(a, b *decimal, scale int32, mode rounding) *decimal {
	var top, bottom, rest apd.BigInt
	top.Set(&a.Coeff)
	bottom.Set(&b.Coeff)
	if shift := a.Exponent - b.Exponent + scale; shift >= 0 {
		top.Mul(&top, powerOfTen(shift))
	} else {
		bottom.Mul(&bottom, powerOfTen(-shift))
	}
	result := &decimal{Exponent: -scale}
	result.Coeff.QuoRem(&top, &bottom, &rest)
	if mode == halfAwayFromZero && rest.Add(&rest, &rest).Cmp(&bottom) >= 0 {
		result.Coeff.Add(&result.Coeff, apd.NewBigInt(1))
	}
	result.Negative = a.Negative != b.Negative && !result.IsZero()
	return result
}

func rounded(d *decimal, scale int32) *decimal {
	if d.Exponent == -scale {
		return d
	}
	return quotient(d, apd.New(1, 0), scale, halfAwayFromZero)
}

// padded gives d at least the scale, and loses no digit.
func padded(d *decimal, scale int32) *decimal { return rounded(d, max(scale, -d.Exponent)) }

func outOfRange(typeName string, e sql.Expression) error {
	return mysql.NewSQLError(mysql.ERDataOutOfRange, "22003", "%s value is out of range in '%s'", typeName, e)
}
