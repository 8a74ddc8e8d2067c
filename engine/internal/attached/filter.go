package attached

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// filter is a condition for the server that is true at least where a local one is. The zero value is always true.
type filter struct {
	text string
	// exact says that it is also false, and NULL, just where the local one is.
	exact bool
}

func (f filter) and(g filter) filter {
	if f.text == "" || g.text == "" {
		return filter{f.text + g.text, f.exact && g.exact}
	}
	return filter{"(" + f.text + " AND " + g.text + ")", f.exact && g.exact}
}

func (f filter) or(g filter) filter {
	if f.text == "" || g.text == "" {
		return filter{}
	}
	return filter{"(" + f.text + " OR " + g.text + ")", f.exact && g.exact}
}

func (f filter) not() filter {
	if f.text == "" || !f.exact {
		return filter{}
	}
	return filter{"(NOT (" + f.text + "))", true}
}

// translator makes filters for one table.
type translator struct {
	ctx *sql.Context
	// columnOf returns nil for anything but a column of that table.
	columnOf func(sql.Expression) *column
}

func (t translator) filter(e sql.Expression) filter {
	switch e := e.(type) {
	case *expression.And:
		return t.filter(e.LeftChild).and(t.filter(e.RightChild))
	case *expression.Or:
		return t.filter(e.LeftChild).or(t.filter(e.RightChild))
	case *expression.Not:
		return t.filter(e.Child).not()
	case *expression.IsNull:
		return t.isNull(e.Child)
	case *expression.Equals:
		return t.comparison(e.Left(), "=", e.Right(), "=")
	case *expression.LessThan:
		return t.comparison(e.Left(), "<", e.Right(), ">")
	case *expression.LessThanOrEqual:
		return t.comparison(e.Left(), "<=", e.Right(), ">=")
	case *expression.GreaterThan:
		return t.comparison(e.Left(), ">", e.Right(), "<")
	case *expression.GreaterThanOrEqual:
		return t.comparison(e.Left(), ">=", e.Right(), "<=")
	case *expression.Between:
		return t.compare(e.Val, ">=", e.Lower).and(t.compare(e.Val, "<=", e.Upper))
	case *expression.InTuple:
		if list, ok := e.Right().(expression.Tuple); ok {
			return t.compare(e.Left(), "IN", list...)
		}
	case *expression.GetField:
		if c := t.columnOf(e); c != nil && c.kind == exactNumber && types.IsInteger(c.typ) {
			return filter{quoteName(c.name) + " <> 0", true}
		}
	}
	return filter{}
}

// isNull is not exact where the server also finds a zero date, or the last row inserted.
func (t translator) isNull(e sql.Expression) filter {
	c := t.columnOf(e)
	if c == nil {
		return filter{}
	}
	return filter{quoteName(c.name) + " IS NULL", c.nullable && !types.IsTime(c.typ)}
}

func (t translator) comparison(left sql.Expression, op string, right sql.Expression, mirrored string) filter {
	if t.columnOf(left) == nil {
		return t.compare(right, mirrored, left)
	}
	return t.compare(left, op, right)
}

// compare takes one value, or several for IN.
func (t translator) compare(e sql.Expression, op string, values ...sql.Expression) filter {
	const mostValues = 10_000
	c := t.columnOf(e)
	if c == nil || len(values) == 0 || len(values) > mostValues {
		return filter{}
	}
	spelled := make([]string, len(values))
	for i, value := range values {
		if spelled[i] = t.constant(c, value); spelled[i] == "" {
			return filter{}
		}
	}
	name, right := quoteName(c.name), strings.Join(spelled, ", ")
	if op == "IN" {
		right = "(" + right + ")"
	}
	test := name + " " + op + " " + right
	switch {
	case c.kind != text && c.kind != enum:
		return filter{test, true}
	case op != "=" && op != "IN":
		return filter{} // the server pads with spaces, and may order otherwise
	case c.kind == enum || sharesEquality(c.collation):
		return filter{text: test}
	case foldsASCIICase(c.collation):
		return filter{text: fmt.Sprintf("(%s OR LENGTH(CONVERT(%s USING utf8mb4)) <> CHAR_LENGTH(%[2]s))", test, name)}
	}
	return filter{}
}

// sharesEquality is true where any text that equals an ASCII one here does so on the server too.
func sharesEquality(collation string) bool {
	return strings.HasSuffix(collation, "_bin") || collation == "utf8mb4_general_ci"
}

// foldsASCIICase is true where that is known at least of ASCII texts.
func foldsASCIICase(collation string) bool {
	_, rules, _ := strings.Cut(collation, "_")
	return slices.Contains([]string{"general_ci", "swedish_ci", "unicode_ci", "unicode_520_ci", "0900_ai_ci", "uca1400_ai_ci"}, rules) &&
		(rules != "swedish_ci" || collation == "latin1_swedish_ci")
}

// constant spells a literal if both sides compare it with the column in one way, and is otherwise empty.
func (t translator) constant(c *column, e sql.Expression) string {
	if minus, ok := e.(*expression.UnaryMinus); ok && c.kind == exactNumber {
		if digits := t.constant(c, minus.Child); digits != "" && digits[0] != '-' {
			return "-" + digits
		}
	}
	given, ok := e.(*expression.Literal)
	if !ok {
		return ""
	}
	typ := given.Type(t.ctx)
	if c.kind == exactNumber {
		return exactConstant(typ, given.Value())
	}
	s, ok := given.Value().(string)
	if !ok || !types.IsTextOnly(typ) {
		return ""
	}
	plain := !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })
	switch c.kind {
	case text:
		ok = plain || utf8.ValidString(s) && strings.HasPrefix(c.collation, "utf8mb4_") && strings.HasSuffix(c.collation, "_bin")
	case enum: // a label that starts with a digit could be taken for a position
		ok = plain && s >= "A" && slices.Contains(c.typ.(sql.EnumType).Values(), s)
	case date, datetime, timestamp:
		instant, err := parseInstant(s)
		first, last := 1000, 9999
		if c.kind == timestamp {
			first, last = 1971, 2037
		}
		ok = err == nil && instant.Year() >= first && instant.Year() <= last &&
			(s == instant.Format(time.DateOnly) || c.kind != date && s == instant.Format(time.DateTime))
	default:
		ok = false
	}
	if !ok {
		return ""
	}
	return quoteText(s)
}

func exactConstant(typ sql.Type, value any) string {
	const mostDigits = 30
	switch v := value.(type) {
	case bool:
		if v {
			return "1"
		}
		return "0"
	case int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64:
		if types.IsInteger(typ) {
			return fmt.Sprint(v)
		}
	case *apd.Decimal:
		if digits := v.Text('f'); types.IsDecimal(typ) && len(digits) <= mostDigits {
			return digits
		}
	}
	return ""
}
