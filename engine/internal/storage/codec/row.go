package codec

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A row is its values, each a tag and what the tag calls for. The tags are part of the stored format.
const (
	// Nothing follows.
	tagNull  = 0
	tagFalse = 1
	tagTrue  = 2

	// One varint follows, in zigzag form if signed.
	tagInt8     = 3
	tagInt16    = 4
	tagInt32    = 5
	tagInt64    = 6
	tagUint8    = 7
	tagUint16   = 8
	tagUint32   = 9
	tagUint64   = 10
	tagFloat32  = 11
	tagTimespan = 12

	// Eight bytes follow.
	tagFloat64 = 13

	// A length and that many bytes follow.
	tagString   = 14
	tagBytes    = 15
	tagDecimal  = 16 // exponent, sign byte, big-endian coefficient
	tagTime     = 17 // seconds since 1970, nanoseconds
	tagGeometry = 18 // SRID and well-known binary
	tagJSON     = 19 // one value
	tagArray    = 20 // values
	tagObject   = 21 // names and values in turn, by name
)

// AppendRow appends the encoding of row. Encoding what DecodeRow returns gives the same bytes again.
func AppendRow(ctx context.Context, out []byte, row []any) (_ []byte, err error) {
	for _, value := range row {
		if out, err = appendValue(ctx, out, value); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func appendValue(ctx context.Context, out []byte, value any) ([]byte, error) {
	switch v := value.(type) {
	case nil:
		return append(out, tagNull), nil
	case bool:
		if v {
			return append(out, tagTrue), nil
		}
		return append(out, tagFalse), nil
	case int8:
		return binary.AppendVarint(append(out, tagInt8), int64(v)), nil
	case int16:
		return binary.AppendVarint(append(out, tagInt16), int64(v)), nil
	case int32:
		return binary.AppendVarint(append(out, tagInt32), int64(v)), nil
	case int64:
		return binary.AppendVarint(append(out, tagInt64), v), nil
	case int:
		return binary.AppendVarint(append(out, tagInt64), int64(v)), nil
	case uint8:
		return binary.AppendUvarint(append(out, tagUint8), uint64(v)), nil
	case uint16:
		return binary.AppendUvarint(append(out, tagUint16), uint64(v)), nil
	case uint32:
		return binary.AppendUvarint(append(out, tagUint32), uint64(v)), nil
	case uint64:
		return binary.AppendUvarint(append(out, tagUint64), v), nil
	case uint:
		return binary.AppendUvarint(append(out, tagUint64), uint64(v)), nil
	case float32:
		return binary.AppendUvarint(append(out, tagFloat32), uint64(math.Float32bits(v))), nil
	case types.Timespan:
		return binary.AppendVarint(append(out, tagTimespan), int64(v)), nil
	case float64:
		return binary.BigEndian.AppendUint64(append(out, tagFloat64), math.Float64bits(v)), nil
	case string:
		return appendSized(out, tagString, v), nil
	case []byte:
		return appendSized(out, tagBytes, v), nil
	case *apd.Decimal:
		body := append(binary.AppendVarint(make([]byte, 0, 32), int64(v.Exponent)), 0)
		if v.Negative {
			body[len(body)-1] = 1
		}
		return appendSized(out, tagDecimal, append(body, v.Coeff.Bytes()...)), nil
	case time.Time:
		body := binary.AppendVarint(make([]byte, 0, 16), v.Unix())
		return appendSized(out, tagTime, binary.AppendUvarint(body, uint64(v.Nanosecond()))), nil
	}
	return appendComposite(ctx, out, value)
}

func appendComposite(ctx context.Context, out []byte, value any) ([]byte, error) {
	switch v := value.(type) {
	case types.GeometryValue:
		return appendSized(out, tagGeometry, v.Serialize()), nil
	case sql.JSONWrapper:
		document, err := v.ToInterface(ctx)
		if err != nil {
			return nil, err
		}
		return appendNested(ctx, out, tagJSON, []any{document})
	case []any:
		return appendNested(ctx, out, tagArray, v)
	case map[string]any:
		members := make([]any, 0, 2*len(v))
		for _, name := range slices.Sorted(maps.Keys(v)) {
			members = append(members, name, v[name])
		}
		return appendNested(ctx, out, tagObject, members)
	case sql.AnyWrapper:
		inner, err := v.UnwrapAny(ctx)
		if err != nil {
			return nil, err
		}
		return appendValue(ctx, out, inner)
	}
	return appendForeignJSON(ctx, out, value)
}

// appendForeignJSON takes the Go values, such as []string, that some functions leave inside JSON documents.
func appendForeignJSON(ctx context.Context, out []byte, value any) ([]byte, error) {
	text, err := types.MarshallJsonValue(value)
	if err != nil {
		return nil, fmt.Errorf("a value of type %T cannot be stored: %w", value, err)
	}
	plain, err := types.NewLazyJSONDocument(text).ToInterface(ctx)
	if err != nil {
		return nil, err
	}
	return appendValue(ctx, out, plain)
}

func appendNested(ctx context.Context, out []byte, tag byte, values []any) ([]byte, error) {
	body, err := AppendRow(ctx, nil, values)
	return appendSized(out, tag, body), err
}

func appendSized[Body string | []byte](out []byte, tag byte, body Body) []byte {
	return append(binary.AppendUvarint(append(out, tag), uint64(len(body))), body...)
}
