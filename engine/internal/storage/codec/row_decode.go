package codec

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql/types"
)

var errDamaged = errors.New("a stored row is damaged")

// DecodeRow puts the i-th value of data in row[places[i]], and skips it if that place is negative.
// The values share no memory with data.
func DecodeRow(data []byte, places []int, row []any) error {
	for _, place := range places {
		var f field
		var err error
		if data, err = f.read(data); err != nil {
			return err
		}
		if place >= 0 {
			if row[place], err = f.value(); err != nil {
				return err
			}
		}
	}
	return nil
}

// field is one value, delimited but not yet made.
type field struct {
	tag    byte
	number uint64
	body   []byte
}

func (f *field) read(data []byte) (rest []byte, err error) {
	if len(data) == 0 {
		return nil, errDamaged
	}
	f.tag, data = data[0], data[1:]
	if f.tag <= tagTrue {
		return data, nil
	}
	if f.tag == tagFloat64 {
		if len(data) < 8 {
			return nil, errDamaged
		}
		f.number = binary.BigEndian.Uint64(data)
		return data[8:], nil
	}
	var size int
	if f.number, size = binary.Uvarint(data); size <= 0 {
		return nil, errDamaged
	}
	data = data[size:]
	if f.tag < tagString {
		return data, nil
	}
	if f.number > uint64(len(data)) {
		return nil, errDamaged
	}
	f.body = data[:f.number]
	return data[f.number:], nil
}

func (f *field) value() (any, error) {
	signed := int64(f.number>>1) ^ -int64(f.number&1)
	switch f.tag {
	case tagNull:
		return nil, nil
	case tagFalse, tagTrue:
		return f.tag == tagTrue, nil
	case tagInt8:
		return int8(signed), nil
	case tagInt16:
		return int16(signed), nil
	case tagInt32:
		return int32(signed), nil
	case tagInt64:
		return signed, nil
	case tagUint8:
		return uint8(f.number), nil
	case tagUint16:
		return uint16(f.number), nil
	case tagUint32:
		return uint32(f.number), nil
	case tagUint64:
		return f.number, nil
	case tagFloat32:
		return math.Float32frombits(uint32(f.number)), nil
	case tagTimespan:
		return types.Timespan(signed), nil
	case tagFloat64:
		return math.Float64frombits(f.number), nil
	case tagString:
		return string(f.body), nil
	case tagBytes:
		return append([]byte{}, f.body...), nil
	case tagDecimal, tagTime:
		return f.scaledValue()
	case tagGeometry:
		geometry, _, err := types.GeometryType{}.Convert(context.Background(), f.body)
		return geometry, err
	case tagJSON, tagArray, tagObject:
		return f.nestedValue()
	}
	return nil, errDamaged
}

func (f *field) scaledValue() (any, error) {
	first, size := binary.Varint(f.body)
	if size <= 0 || size == len(f.body) {
		return nil, errDamaged
	}
	rest := f.body[size:]
	if f.tag == tagTime {
		nanoseconds, _ := binary.Uvarint(rest)
		return time.Unix(first, int64(nanoseconds)).UTC(), nil
	}
	decimal := &apd.Decimal{Exponent: int32(first), Negative: rest[0] == 1}
	decimal.Coeff.SetBytes(rest[1:])
	return decimal, nil
}

func (f *field) nestedValue() (any, error) {
	values := []any{}
	for data := f.body; len(data) > 0; {
		var inner field
		var err error
		if data, err = inner.read(data); err != nil {
			return nil, err
		}
		value, err := inner.value()
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	switch {
	case f.tag == tagArray:
		return values, nil
	case f.tag == tagJSON && len(values) == 1:
		return types.JSONDocument{Val: values[0]}, nil
	case f.tag == tagObject && len(values)%2 == 0:
		object := make(map[string]any, len(values)/2)
		for i := 0; i < len(values); i += 2 {
			name, isName := values[i].(string)
			if !isName {
				return nil, errDamaged
			}
			object[name] = values[i+1]
		}
		return object, nil
	}
	return nil, errDamaged
}
