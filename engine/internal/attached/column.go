package attached

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// kind says how a column's values are fetched, and which comparisons the server makes as we do.
type kind int

const (
	unsupported kind = iota
	exactNumber
	float
	date
	datetime
	timestamp
	text
	enum
	bit
	blob
	other
)

var kinds = map[string]kind{
	"tinyint": exactNumber, "smallint": exactNumber, "mediumint": exactNumber, "int": exactNumber, "bigint": exactNumber,
	"decimal": exactNumber, "float": float, "date": date, "datetime": datetime, "timestamp": timestamp,
	"char": text, "varchar": text, "tinytext": text, "text": text, "mediumtext": text, "longtext": text,
	"binary": blob, "varbinary": blob, "tinyblob": blob, "blob": blob, "mediumblob": blob, "longblob": blob,
	"enum": enum, "bit": bit, "double": other, "time": other, "year": other, "set": other, "json": other,
	"uuid": other, "inet4": other, "inet6": other,
}

type column struct {
	name, path          string
	declared, collation string // as the server has them
	nullable            bool
	kind                kind
	typ                 sql.Type
}

func newColumn(name, declared, collation string) *column {
	c := &column{name: name, declared: declared, collation: strings.ToLower(collation)}
	base := strings.ToLower(declared[:strings.IndexAny(declared+" ", "( ")])
	if end := strings.LastIndex(declared, " /*"); end >= 0 && strings.HasSuffix(declared, "*/") {
		declared = declared[:end]
	}
	switch c.kind = kinds[base]; {
	case base == "uuid" || base == "inet4" || base == "inet6":
		declared = "varchar(45)"
	case base == "year" || base == "time":
		declared = base
	case base == "float" || base == "double":
		declared = base // the library takes no UNSIGNED here, and would not round to the digits
	case c.kind == exactNumber:
		declared = strings.TrimSuffix(declared, " zerofill")
		if base == "decimal" {
			declared = strings.TrimSuffix(declared, " unsigned")
		}
	case (c.kind == text || c.kind == enum || base == "set") && !strings.Contains(declared[strings.LastIndex(declared, ")")+1:], "COLLATE"):
		declared += " COLLATE " + localCollation(c.collation).Name()
	}
	var err error
	if c.typ, err = planbuilder.ParseColumnTypeString(context.Background(), declared); err != nil || c.kind == unsupported {
		c.kind, c.typ = unsupported, types.LongText
	}
	return c
}

// localCollation returns the collation of that name or, if the library lacks it, one that heeds case and accents alike.
func localCollation(name string) sql.CollationID {
	if known, err := sql.ParseCollation("", name, false); err == nil && known != sql.Collation_Unspecified &&
		known.Sorter() != nil && slices.Contains([]string{"utf8mb4", "utf8mb3", "ascii"}, known.CharacterSet().Name()) {
		return known
	}
	switch {
	case strings.HasSuffix(name, "_as_ci"):
		return sql.Collation_utf8mb4_0900_as_ci
	case name == "latin1_swedish_ci":
		return sql.Collation_latin1_swedish_ci
	case strings.HasSuffix(name, "_ci"):
		return sql.Collation_utf8mb4_0900_ai_ci
	case strings.HasSuffix(name, "_cs"):
		return sql.Collation_utf8mb4_0900_as_cs
	}
	return sql.Collation_utf8mb4_0900_bin
}

// value is the expression whose text has all of the column's value. A FLOAT's own has only six digits.
func (c *column) value() string {
	if c.kind == float {
		return quoteName(c.name) + " + 0e0"
	}
	return quoteName(c.name)
}

// hashed is value as text. A ChooseDB server makes text of a TIME only by a format.
func (c *column) hashed() string {
	if types.IsTimespan(c.typ) {
		return "TIME_FORMAT(" + c.value() + ", '%H %i %s %f')"
	}
	return "CONCAT(" + c.value() + ")"
}

// selected is the expression whose text decode takes.
func (c *column) selected() string {
	if c.kind == unsupported {
		return "CASE WHEN " + quoteName(c.name) + " IS NOT NULL THEN 1 END"
	}
	return c.value()
}

func (c *column) decode(ctx *sql.Context, raw []byte) (value any, err error) {
	switch c.kind {
	case unsupported:
		return unreadable{c}, nil
	case text:
		return string(raw), nil
	case blob:
		return append([]byte{}, raw...), nil
	case bit:
		var bits uint64
		for _, b := range raw {
			bits = bits<<8 | uint64(b)
		}
		return bits, nil
	case enum:
		if place := slices.Index(c.typ.(sql.EnumType).Values(), string(raw)); place >= 0 || len(raw) == 0 {
			return uint16(place + 1), nil
		}
		err = types.ErrConvertingToEnum.New(string(raw))
	case date, datetime, timestamp:
		if bytes.HasPrefix(raw, []byte("0000-00-00")) {
			return c.typ.Zero(), nil
		}
		value, err = parseInstant(string(raw))
	default:
		var inRange sql.ConvertInRange
		if value, inRange, err = c.typ.Convert(ctx, c.parsed(string(raw))); err == nil && inRange != sql.InRange {
			err = sql.ErrValueOutOfRange.New(string(raw), c.typ)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the value %.60q of %s as %s: %s", raw, c.path, c.declared, err.Error())
	}
	return value, nil
}

// parsed spares a number the library's lenient reading of text.
func (c *column) parsed(s string) any {
	switch base := c.typ.Type(); {
	case sqltypes.IsIntegral(base):
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return n
		}
		if n, err := strconv.ParseUint(s, 10, 64); err == nil {
			return n
		}
	case sqltypes.IsFloat(base):
		if f, err := strconv.ParseFloat(s, 64); err == nil {
			return f
		}
	}
	return s
}

func parseInstant(s string) (time.Time, error) {
	if len(s) == len(time.DateOnly) {
		return time.Parse(time.DateOnly, s)
	}
	return time.Parse(time.DateTime, s)
}

// unreadable stands for a value of an unsupported type, and fails whoever looks into it.
type unreadable struct{ column *column }

var _ sql.StringWrapper = unreadable{}

func (u unreadable) failure() error {
	return fmt.Errorf("cannot read %s: its type %s is not supported; leave it out, or convert it in a view on the server",
		u.column.path, u.column.declared)
}

func (u unreadable) Unwrap(context.Context) (string, error)          { return "", u.failure() }
func (u unreadable) UnwrapAny(context.Context) (any, error)          { return nil, u.failure() }
func (u unreadable) Compare(context.Context, any) (int, bool, error) { return 0, false, u.failure() }
func (u unreadable) IsExactLength() bool                             { return false }
func (u unreadable) MaxByteLength() int64                            { return 0 }
func (u unreadable) Hash() any                                       { return u.column.path }

func quoteName(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// escapes rest on the connection's settings: utf8mb4, and no NO_BACKSLASH_ESCAPES.
var escapes = strings.NewReplacer(`'`, `''`, `\`, `\\`, "\x00", `\0`)

func quoteText(s string) string {
	if !utf8.ValidString(s) {
		return "X'" + hex.EncodeToString([]byte(s)) + "'"
	}
	return "'" + escapes.Replace(s) + "'"
}

// literal spells a value of a local type for the server.
func literal(ctx *sql.Context, typ sql.Type, value any) (string, error) {
	value, err := sql.UnwrapAny(ctx, value)
	if err != nil {
		return "", err
	}
	switch v := value.(type) {
	case nil:
		return "NULL", nil
	case string:
		return quoteText(v), nil
	case []byte:
		return quoteText(string(v)), nil
	case bool:
		return strconv.FormatBool(v), nil
	case float32:
		return strconv.FormatFloat(float64(v), 'e', -1, 64), nil
	case float64:
		return strconv.FormatFloat(v, 'e', -1, 64), nil
	case *apd.Decimal:
		return v.Text('f'), nil
	case time.Time:
		if !types.IsTime(typ) {
			typ = types.DatetimeMaxPrecision
		}
	case int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64:
		if !types.IsEnum(typ) && !types.IsSet(typ) {
			return fmt.Sprint(v), nil
		}
	}
	spelled, err := typ.SQL(ctx, nil, value)
	return quoteText(spelled.ToString()), err
}
