package scalar

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

// longestText is MySQL's default max_allowed_packet. Go cannot recover from an allocation that fails.
const longestText = 64 << 20

const errTextTooLong = 1301

func checkSize(name string, bytes float64) error {
	if bytes <= longestText {
		return nil
	}
	return mysql.NewSQLError(errTextTooLong, mysql.SSUnknownSQLState, "the result of %s would be longer than %d bytes", name, longestText)
}

// sizedFunction mends, already in the binder, the functions whose argument gives the size of their result.
// That also reaches column defaults, generated columns and CHECK constraints.
func sizedFunction(name string) sql.Function {
	switch name {
	case "space":
		return sql.Function1{Name: name, Fn: func(ctx *sql.Context, count sql.Expression) sql.Expression {
			return Mend(ctx, function.NewSpace(ctx, count))
		}}
	case "repeat":
		return sql.Function2{Name: name, Fn: func(ctx *sql.Context, text, count sql.Expression) sql.Expression {
			return Mend(ctx, function.NewRepeat(ctx, text, count))
		}}
	}
	newPad := function.NewLeftPad
	if name == "rpad" {
		newPad = function.NewRightPad
	}
	return sql.FunctionN{Name: name, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		e, err := newPad(ctx, args...)
		if err != nil {
			return nil, err
		}
		return Mend(ctx, e), nil
	}}
}

// withinSize mends a function that can return a text much longer than its arguments.
func withinSize(ctx *sql.Context, e sql.Expression) *mended {
	name, args := "a function", e.Children()
	if f, ok := e.(interface{ FunctionName() string }); ok {
		name = strings.ToLower(f.FunctionName())
	}
	m := &mended{typ: e.Type(ctx), keepsCollation: true}
	switch e.(type) {
	case *function.Space:
		m.eval = repetition(name, expression.NewLiteral(" ", types.LongText), args[0])
	case *function.Repeat:
		m.eval = repetition(name, args[0], args[1])
	case *function.Pad:
		m.eval = padding(name, args, types.IsBinaryType(args[0].Type(ctx)))
	case *function.Replace:
		m.eval = replacing(name, args)
	default: // these grow by a small factor, so they are checked afterwards
		m.eval = func(ctx *sql.Context, row sql.Row) (any, error) {
			value, err := e.Eval(ctx, row)
			if text, ok := value.(string); ok && err == nil {
				err = checkSize(name, float64(len(text)))
			}
			return value, err
		}
	}
	return m
}

// textsOf returns nil if an argument is NULL.
func textsOf(ctx *sql.Context, row sql.Row, args ...sql.Expression) ([]string, error) {
	texts := make([]string, len(args))
	for i, arg := range args {
		value, err := arg.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		if texts[i], _, err = types.ConvertToCollatedString(ctx, value, arg.Type(ctx)); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func countOf(ctx *sql.Context, row sql.Row, arg sql.Expression) (count float64, known bool, err error) {
	value, err := arg.Eval(ctx, row)
	if value == nil || err != nil {
		return 0, false, err
	}
	if text, ok := value.(string); ok { // a text is cut at its first non-digit, not rounded
		if value, _, err = types.Int64.Convert(ctx, text); sql.ErrTruncatedIncorrect.Is(err) {
			ctx.Warn(mysql.ERTruncatedWrongValue, "%s", err.Error())
		} else if err != nil {
			return 0, false, err
		}
	}
	count, err = asFloat(ctx, value)
	return min(math.Round(count), math.MaxInt32), err == nil, err
}

func repetition(name string, text, times sql.Expression) evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		texts, err := textsOf(ctx, row, text)
		if texts == nil {
			return nil, err
		}
		count, known, err := countOf(ctx, row, times)
		if !known {
			return nil, err
		}
		if err := checkSize(name, count*float64(len(texts[0]))); err != nil {
			return nil, err
		}
		return strings.Repeat(texts[0], int(max(0, count))), nil
	}
}

// padding counts characters, where the library counts bytes.
func padding(name string, args []sql.Expression, binary bool) evaluator {
	length, prefix := utf8.RuneCountInString, firstRunes
	if binary {
		length, prefix = func(s string) int { return len(s) }, func(s string, n int) string { return s[:n] }
	}
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		texts, err := textsOf(ctx, row, args[0], args[2])
		if texts == nil {
			return nil, err
		}
		count, known, err := countOf(ctx, row, args[1])
		if !known || count < 0 {
			return nil, err
		}
		text, pad := texts[0], texts[1]
		missing := int(count) - length(text)
		if missing <= 0 {
			return prefix(text, int(count)), nil
		}
		if pad == "" {
			return "", nil
		}
		whole, rest := missing/length(pad), prefix(pad, missing%length(pad))
		if err := checkSize(name, float64(whole)*float64(len(pad))+float64(len(text)+len(rest))); err != nil {
			return nil, err
		}
		if name == "lpad" {
			return strings.Repeat(pad, whole) + rest + text, nil
		}
		return text + strings.Repeat(pad, whole) + rest, nil
	}
}

func firstRunes(s string, n int) string {
	for at := range s {
		if n--; n < 0 {
			return s[:at]
		}
	}
	return s
}

func replacing(name string, args []sql.Expression) evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		texts, err := textsOf(ctx, row, args...)
		if texts == nil {
			return nil, err
		}
		text, from, to := texts[0], texts[1], texts[2]
		if from == "" {
			return text, nil
		}
		if len(to) > len(from) {
			if err := checkSize(name, float64(len(text))+float64(strings.Count(text, from))*float64(len(to)-len(from))); err != nil {
				return nil, err
			}
		}
		return strings.ReplaceAll(text, from, to), nil
	}
}
