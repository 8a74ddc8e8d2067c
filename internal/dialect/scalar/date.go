package scalar

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// intervalOf returns the interval that e adds or subtracts, or nil.
func intervalOf(e sql.Expression) *expression.Interval {
	if sum, ok := e.(*expression.Arithmetic); ok {
		for _, side := range sum.Children() {
			if interval, ok := side.(*expression.Interval); ok {
				return interval
			}
		}
	}
	return nil
}

// shiftedDate makes a date plus an interval of NULL be NULL, where the library panics. The sum is its child, since
// the library allows an interval only right under one.
type shiftedDate struct{ sql.Expression }

func (s *shiftedDate) Children() []sql.Expression { return []sql.Expression{s.Expression} }

func (s *shiftedDate) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if guarded, ok := children[0].(*shiftedDate); ok {
		return guarded, nil
	}
	return &shiftedDate{children[0]}, nil
}

func (s *shiftedDate) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if interval := intervalOf(s.Expression); interval != nil {
		if length, err := interval.Child.Eval(ctx, row); length == nil || err != nil {
			return nil, err
		}
	}
	return s.Expression.Eval(ctx, row)
}

// readsText reports whether e takes its arguments for texts.
func readsText(ctx *sql.Context, e sql.Expression) bool {
	switch e := e.(type) {
	case *expression.Convert:
		return types.IsTextOnly(e.Type(ctx))
	case sql.FunctionExpression:
		return slices.Contains(textFunctions, strings.ToLower(e.FunctionName()))
	}
	return false
}

var textFunctions = []string{"concat", "concat_ws", "left", "right", "substring", "replace", "lpad", "rpad", "length", "character_length"}

// overSpelledDates mends a function of texts that is given a DATE, to which the library adds a time of day, or a TIME,
// which it cannot convert. It returns nil for anything else.
func overSpelledDates(ctx *sql.Context, e sql.Expression) *mended {
	if !readsText(ctx, e) {
		return nil
	}
	args, changed := slices.Clone(e.Children()), false
	for i, arg := range args {
		if t := arg.Type(ctx); types.IsDateType(t) {
			args[i], changed = spelled(ctx, arg, types.LongText), true
		} else if types.IsTimespan(t) {
			args[i], changed = spelledTime(arg), true
		}
	}
	if !changed {
		return nil
	}
	overTexts, err := e.WithChildren(ctx, args...)
	if err != nil {
		return nil
	}
	overTexts = Mend(ctx, overTexts)
	return &mended{typ: overTexts.Type(ctx), eval: overTexts.Eval}
}

// spelledTime leaves out a fraction of 0, since the library's type does not know how many digits were declared.
func spelledTime(e sql.Expression) sql.Expression {
	return &mended{Expression: e, typ: types.LongText, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := e.Eval(ctx, row)
		if span, ok := value.(types.Timespan); ok {
			return span.String(), err
		}
		return value, err
	}}
}
