package dump

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func quoteName(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

func nameList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quoteName(name)
	}
	return "(" + strings.Join(quoted, ", ") + ")"
}

var escape = strings.NewReplacer(`\`, `\\`, "'", "''", "\n", `\n`, "\r", `\r`, "\t", `\t`, "\x00", `\0`, "\x1a", `\Z`).Replace

func quoteText(text string) string { return "'" + escape(text) + "'" }

func quoteBytes[B string | []byte](bytes B) string { return fmt.Sprintf("X'%X'", bytes) }

// textLiteral keeps control characters and broken UTF-8 out of the script.
func textLiteral(text string) string {
	switch escaped := escape(text); {
	case !utf8.ValidString(text):
		return quoteBytes(text)
	case strings.ContainsFunc(escaped, unicode.IsControl):
		return "_utf8mb4 " + quoteBytes(text)
	default:
		return "'" + escaped + "'"
	}
}

// floatLiteral has an exponent, without which SQL would read a decimal.
func floatLiteral(f float64, bits int) (string, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return "", fmt.Errorf("SQL has no way to write the number %v", f)
	}
	if f == 0 && math.Signbit(f) {
		return "'-0'", nil
	}
	text := strconv.FormatFloat(f, 'g', -1, bits)
	// A FLOAT is read as a DOUBLE first, and so is rounded twice.
	if back, _ := strconv.ParseFloat(text, 64); bits == 32 && (float64(float32(back)) != f || math.Abs(back) > math.MaxFloat32) {
		text = strconv.FormatFloat(f, 'g', -1, 64)
	}
	return text + when(!strings.Contains(text, "e"), "e0"), nil
}

// literal returns SQL that gives a column of type t this very value.
func literal(ctx *sql.Context, value any, t sql.Type) (string, error) {
	value, err := sql.UnwrapAny(ctx, value)
	if value == nil || err != nil {
		return "NULL", err
	}
	if types.IsEnum(t) || types.IsSet(t) {
		return memberLiteral(ctx, value, t)
	}
	switch v := value.(type) {
	case bool, int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64:
		return fmt.Sprint(v), nil
	case float32:
		return floatLiteral(float64(v), 32)
	case float64:
		return floatLiteral(v, 64)
	case *apd.Decimal:
		if v.Negative && v.IsZero() { // a bare -0.0 would lose its sign
			return quoteText(v.Text('f')), nil
		}
		return v.Text('f'), nil
	case string:
		if types.IsBinaryType(t) && !types.IsJSON(t) {
			return quoteBytes(v), nil
		}
		return textLiteral(v), nil
	case []byte:
		if types.IsTextOnly(t) {
			return textLiteral(string(v)), nil
		}
		return quoteBytes(v), nil
	case sql.JSONWrapper:
		return jsonLiteral(ctx, v)
	case time.Time:
		if v.Equal(types.ZeroTime) {
			return "'0000-00-00'", nil
		}
		return "'" + strings.TrimSuffix(v.UTC().Format("2006-01-02 15:04:05.999999"), " 00:00:00") + "'", nil
	}
	encoded, err := t.SQL(ctx, nil, value)
	if err != nil {
		return "", err
	}
	if types.IsTimespan(t) {
		return textLiteral(encoded.ToString()), nil
	}
	return quoteBytes(encoded.Raw()), nil
}

// memberLiteral gives the label of an ENUM or SET value, or its number where the label would be read as another.
func memberLiteral(ctx *sql.Context, value any, t sql.Type) (string, error) {
	text, _, err := types.ConvertToCollatedString(ctx, value, t)
	if err != nil {
		return "", err
	}
	if _, isText := value.(string); !isText {
		if back, _, err := t.Convert(ctx, text); err != nil || back != value {
			return fmt.Sprint(value), nil
		}
	}
	return textLiteral(text), nil
}
