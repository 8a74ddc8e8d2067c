// Package codec encodes SQL values as bytes: compactly for rows, and for keys so that bytes sort as values do.
package codec

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// No column's key is a prefix of another's, and none begins with After. So a key with After appended is above
// all that continue it with more columns, and below all greater keys.
const (
	Null  = 0x00
	After = 0xFF

	present = 0x01 // begins floats and text
	zero    = 0x80 // integers begin with zero+length, negative ones with zero-1-length
)

type keyClass uint8

const (
	integerKey keyClass = iota
	floatKey
	decimalKey
	timeKey
	textKey
)

// KeyColumn encodes the values of one type. Two values get equal keys exactly when the type calls them equal.
type KeyColumn struct {
	typ   sql.Type
	class keyClass
	text  *collator
}

// NewKeyColumn fails for a type without an order.
func NewKeyColumn(typ sql.Type) (KeyColumn, error) {
	column := KeyColumn{typ: typ}
	switch base := typ.Type(); {
	case sqltypes.IsIntegral(base), base == sqltypes.Bit, base == sqltypes.Enum, base == sqltypes.Set, base == sqltypes.Time:
		column.class = integerKey
	case sqltypes.IsFloat(base):
		column.class = floatKey
	case base == sqltypes.Decimal:
		column.class = decimalKey
	case base == sqltypes.Date, base == sqltypes.Datetime, base == sqltypes.Timestamp:
		column.class = timeKey
	default:
		text, isText := typ.(sql.StringType)
		if !isText {
			return column, fmt.Errorf("a column of type %s cannot be part of a key", typ)
		}
		var err error
		column.class = textKey
		column.text, err = collatorFor(text.Collation())
		return column, err
	}
	return column, nil
}

// Append appends the key of value.
func (c KeyColumn) Append(ctx context.Context, key []byte, value any) ([]byte, error) {
	if longer, ok := c.appendNative(key, value); ok {
		return longer, nil
	}
	target := c.typ
	if c.class == textKey {
		target = types.LongBlob // a bound may be longer than the column
	}
	converted, _, err := target.Convert(ctx, value)
	if err != nil && !sql.ErrTruncatedIncorrect.Is(err) {
		return nil, err
	}
	if longer, ok := c.appendNative(key, converted); ok {
		return longer, nil
	}
	return nil, fmt.Errorf("a value of type %T cannot be a key of type %s", value, c.typ)
}

// AppendPrefix appends the key of the first length characters of value, or of all of it if length is 0.
func (c KeyColumn) AppendPrefix(ctx context.Context, key []byte, value any, length int) ([]byte, error) {
	start := len(key)
	key, err := c.Append(ctx, key, value)
	if err != nil || length == 0 || c.class != textKey || value == nil {
		return key, err
	}
	return append(key[:start+1+weightsLength(key[start+1:], length)], 0), nil
}

func (c KeyColumn) appendNative(key []byte, value any) ([]byte, bool) {
	if value == nil {
		return append(key, Null), true
	}
	switch c.class {
	case integerKey:
		return appendInteger(key, value)
	case floatKey:
		switch v := value.(type) {
		case float32:
			return appendFloat(key, float64(v)), true
		case float64:
			return appendFloat(key, v), true
		}
	case decimalKey:
		if v, ok := value.(*apd.Decimal); ok {
			return appendDecimal(key, v), true
		}
	case timeKey:
		if v, ok := value.(time.Time); ok {
			return appendInt(key, v.UnixMicro()), true
		}
	case textKey:
		switch v := value.(type) {
		case string:
			return c.text.append(key, v), true
		case []byte:
			return c.text.append(key, string(v)), true
		}
	}
	return key, false
}

// AppendBound appends the point just below value or just above it. Unlike in Append, value is not rounded to the type.
func (c KeyColumn) AppendBound(ctx context.Context, key []byte, value any, above bool) ([]byte, error) {
	if c.class == integerKey && c.typ.Type() != sqltypes.Time {
		switch v := value.(type) {
		case float32:
			return appendIntegerBound(key, types.DecimalFromFloat64(float64(v)), above), nil
		case float64:
			return appendIntegerBound(key, types.DecimalFromFloat64(v), above), nil
		case *apd.Decimal:
			return appendIntegerBound(key, v, above), nil
		}
	}
	key, err := c.Append(ctx, key, value)
	if above {
		key = append(key, After)
	}
	return key, err
}

func appendIntegerBound(key []byte, value *apd.Decimal, above bool) []byte {
	var whole, fraction apd.Decimal
	value.Modf(&whole, &fraction)
	if !fraction.IsZero() {
		above = !value.Negative // whole is value rounded towards zero
	}
	var number apd.BigInt
	number.SetString(whole.Text('f'), 10)
	switch {
	case number.IsInt64():
		key = appendInt(key, number.Int64())
	case number.IsUint64():
		key = AppendUint(key, number.Uint64())
	case value.Negative:
		return append(key, Null, After)
	default:
		return append(key, After)
	}
	if above {
		key = append(key, After)
	}
	return key
}

// Length returns how many bytes at the start of key belong to this column.
func (c KeyColumn) Length(key []byte) int {
	switch {
	case key[0] == Null:
		return 1
	case c.class == floatKey:
		return 9
	case c.class == decimalKey:
		return decimalLength(key)
	case c.class == textKey:
		return 2 + weightsLength(key[1:], math.MaxInt)
	case key[0] >= zero:
		return 1 + int(key[0]-zero)
	default:
		return 1 + int(zero-1-key[0])
	}
}

func appendInteger(key []byte, value any) ([]byte, bool) {
	switch v := value.(type) {
	case int:
		return appendInt(key, int64(v)), true
	case int8:
		return appendInt(key, int64(v)), true
	case int16:
		return appendInt(key, int64(v)), true
	case int32:
		return appendInt(key, int64(v)), true
	case int64:
		return appendInt(key, v), true
	case types.Timespan:
		return appendInt(key, int64(v)), true
	case uint:
		return AppendUint(key, uint64(v)), true
	case uint8:
		return AppendUint(key, uint64(v)), true
	case uint16:
		return AppendUint(key, uint64(v)), true
	case uint32:
		return AppendUint(key, uint64(v)), true
	case uint64:
		return AppendUint(key, v), true
	}
	return key, false
}

// AppendUint appends the key of an integer.
func AppendUint(key []byte, value uint64) []byte {
	length := (bits.Len64(value) + 7) / 8
	return appendLowBytes(append(key, byte(zero+length)), value, length)
}

// Uint returns the number whose key is all of key.
func Uint(key []byte) (value uint64) {
	for _, b := range key[1:] {
		value = value<<8 | uint64(b)
	}
	return value
}

func appendInt(key []byte, value int64) []byte {
	if value >= 0 {
		return AppendUint(key, uint64(value))
	}
	length := (bits.Len64(uint64(^value)) + 7) / 8
	return appendLowBytes(append(key, byte(zero-1-length)), uint64(value), length)
}

func appendLowBytes(key []byte, value uint64, count int) []byte {
	for i := count - 1; i >= 0; i-- {
		key = append(key, byte(value>>(8*i)))
	}
	return key
}

func appendFloat(key []byte, value float64) []byte {
	word := math.Float64bits(value) | 1<<63 // also makes -0 and 0 one key
	if value < 0 {
		word = ^word
	}
	return binary.BigEndian.AppendUint64(append(key, present), word)
}
