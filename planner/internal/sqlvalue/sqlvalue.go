// Package sqlvalue reads the SQL engine's values: as exact numbers, and as keys that are equal where SQL says so.
package sqlvalue

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Exact has room for any sum or product of SQL's numbers.
var Exact = apd.BaseContext.WithPrecision(800)

// IsExact reports whether t is an integer or a decimal type.
func IsExact(t sql.Type) bool {
	return (types.IsInteger(t) || types.IsDecimal(t)) && !types.IsBit(t) && !types.IsYear(t)
}

// IsNumber reports whether t is an integer, decimal or floating-point type.
func IsNumber(t sql.Type) bool { return IsExact(t) || types.IsFloat(t) }

// Scale returns the decimal places that t declares.
func Scale(t sql.Type) int {
	if d, ok := t.(sql.DecimalType); ok {
		return int(d.Scale())
	}
	return 0
}

// Integer returns v if it is a Go integer or bool that fits.
func Integer(v any) (int64, bool) {
	switch n := v.(type) {
	case int32:
		return int64(n), true
	case int64:
		return n, true
	case int8:
		return int64(n), true
	case int16:
		return int64(n), true
	case int:
		return int64(n), true
	case uint8:
		return int64(n), true
	case uint16:
		return int64(n), true
	case uint32:
		return int64(n), true
	case uint64:
		return int64(n), n <= math.MaxInt64
	case bool:
		if n {
			return 1, true
		}
		return 0, true
	}
	return 0, false
}

// Decimal returns a number as a decimal; a float as the shortest decimal that names it.
func Decimal(v any) (*apd.Decimal, bool) {
	if n, ok := Integer(v); ok {
		return apd.New(n, 0), true
	}
	var text string
	switch n := v.(type) {
	case *apd.Decimal:
		return n, true
	case uint64:
		text = strconv.FormatUint(n, 10)
	case float32:
		text = strconv.FormatFloat(float64(n), 'f', -1, 64)
	case float64:
		text = strconv.FormatFloat(n, 'f', -1, 64)
	}
	d, _, err := apd.NewFromString(text)
	return d, err == nil && d.Form == apd.Finite
}

// Places returns the decimal places that d needs.
func Places(d *apd.Decimal) int {
	var reduced apd.Decimal
	reduced.Reduce(d)
	return max(0, -int(reduced.Exponent))
}

// Scaled returns d * 10^scale, rounded as asked, and whether it fits an int64.
func Scaled(d *apd.Decimal, scale int, rounding apd.Rounder) (int64, bool) {
	var shifted, whole, fraction apd.Decimal
	shifted.Set(d)
	shifted.Exponent += int32(scale)
	shifted.Modf(&whole, &fraction)
	n, err := whole.Int64()
	if err != nil || n == math.MaxInt64 || n == math.MinInt64 {
		return 0, false
	}
	if fraction.IsZero() {
		return n, true
	}
	negative := fraction.Negative
	fraction.Negative = false
	if rounding.ShouldAddOne(&whole.Coeff, negative, fraction.Cmp(apd.New(5, -1))) {
		if negative {
			return n - 1, true
		}
		return n + 1, true
	}
	return n, true
}

// Collation returns the collation of a text type, and the binary one for any other.
func Collation(t sql.Type) sql.CollationID {
	if text, ok := t.(sql.StringType); ok && types.IsTextOnly(t) {
		return text.Collation()
	}
	return sql.Collation_binary
}

// AppendKey appends bytes that are the same for two values exactly when they are not distinct, text being
// compared under the collation. No key is the start of another.
func AppendKey(ctx *sql.Context, key []byte, v any, collation sql.CollationID) ([]byte, error) {
	if n, ok := Integer(v); ok {
		return binary.AppendVarint(append(key, 'i'), n), nil
	}
	v, err := sql.UnwrapAny(ctx, v)
	if err != nil {
		return nil, err
	}
	if d, ok := Decimal(v); ok {
		var reduced apd.Decimal
		reduced.Reduce(d)
		if n, fits := Scaled(d, 0, apd.RoundDown); fits && reduced.Exponent >= 0 {
			return binary.AppendVarint(append(key, 'i'), n), nil
		}
		return appendText(key, 'd', reduced.String()), nil
	}
	switch v := v.(type) {
	case nil:
		return append(key, 'n'), nil
	case string:
		if collation == sql.Collation_binary || collation == sql.Collation_utf8mb4_0900_bin {
			return appendText(key, 's', v), nil
		}
		var weights bytes.Buffer
		err := collation.WriteWeightString(&weights, v)
		return appendText(key, 's', weights.String()), err
	case []byte:
		return appendText(key, 's', string(v)), nil
	case time.Time:
		return binary.AppendVarint(append(key, 't'), v.UnixMicro()), nil
	case sql.JSONWrapper:
		text, err := types.JsonToMySqlString(ctx, v)
		return appendText(key, 'j', text), err
	}
	return appendText(key, 'x', fmt.Sprintf("%T %v", v, v)), nil
}

func appendText(key []byte, tag byte, text string) []byte {
	return append(binary.AppendUvarint(append(key, tag), uint64(len(text))), text...)
}

// AppendRowKey appends the key of each value of a row, under its column's collation.
func AppendRowKey(ctx *sql.Context, key []byte, row sql.Row, schema sql.Schema) ([]byte, error) {
	var err error
	for i, v := range row {
		if key, err = AppendKey(ctx, key, v, Collation(schema[i].Type)); err != nil {
			return nil, err
		}
	}
	return key, nil
}
