package scalar

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// MySQL's coercibilities: the lower one decides a comparison's collation.
const (
	literalCoercibility = 4
	numberCoercibility  = 5
)

// commonCollation returns the collation that wins among those expressions that are text.
func commonCollation(ctx *sql.Context, exprs ...sql.Expression) (sql.CollationID, byte) {
	collation, coercibility := sql.Collation_Default, byte(numberCoercibility)
	for _, e := range exprs {
		text, ok := e.Type(ctx).(sql.StringType)
		if !ok {
			continue
		}
		own, strength := sql.GetCoercibility(ctx, e)
		if strength > literalCoercibility || own == sql.Collation_binary || own == sql.Collation_Unspecified {
			own, strength = text.Collation(), literalCoercibility
		}
		collation, coercibility = sql.ResolveCoercibility(collation, coercibility, own, strength)
	}
	return collation, coercibility
}

func comparesBytes(collation sql.CollationID) bool {
	return collation == sql.Collation_binary || collation == sql.Collation_utf8mb4_0900_bin || collation.Sorter() == nil
}

// TypeOf returns the type of a column that holds e's values. Unlike e.Type, it has the collation of e.
func TypeOf(ctx *sql.Context, e sql.Expression) sql.Type {
	t := e.Type(ctx)
	if text, ok := t.(sql.StringType); ok && types.IsTextOnly(t) {
		if collation, _ := commonCollation(ctx, e); collation != text.Collation() {
			return types.CreateLongText(collation)
		}
	}
	return t
}

func asText(ctx *sql.Context, value any) (string, error) {
	switch v := value.(type) {
	case string:
		return v, nil
	case []byte:
		return string(v), nil
	}
	return types.ConvertToString(ctx, value, types.LongText, nil)
}

// withinText bounds the position and length of SUBSTRING and INSERT, which the library adds up without regard to
// overflow.
func withinText(ctx *sql.Context, e sql.Expression) *mended {
	args := slices.Clone(e.Children())
	for i := 1; i < min(3, len(args)); i++ {
		count := args[i]
		args[i] = &mended{Expression: count, typ: types.Int64, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
			value, err := count.Eval(ctx, row)
			if value == nil || err != nil {
				return nil, err
			}
			f, err := asFloat(ctx, value)
			return int64(math.Round(max(-math.MaxInt32, min(f, math.MaxInt32)))), err
		}}
	}
	bounded, err := e.WithChildren(ctx, args...)
	if err != nil {
		return nil
	}
	return &mended{typ: TypeOf(ctx, e), eval: bounded.Eval}
}

// instr searches under the collation of its arguments; the library compares code points.
func instr(ctx *sql.Context, e sql.Expression) *mended {
	args := e.Children()
	if !types.IsTextOnly(args[0].Type(ctx)) || !types.IsTextOnly(args[1].Type(ctx)) {
		return nil
	}
	domain, _ := CommonDomain(ctx, args...)
	return &mended{typ: types.Int64, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		var both [2]string
		for i, arg := range args {
			value, err := arg.Eval(ctx, row)
			if value == nil || err != nil {
				return nil, err
			}
			if both[i], err = asText(ctx, value); err != nil {
				return nil, err
			}
		}
		return int64(domain.position(both[0], both[1])), nil
	}}
}

// position counts characters from 1, and is 0 if text does not hold part.
func (d Domain) position(text, part string) int {
	if d.weight == nil {
		before, _, found := strings.Cut(text, part)
		return one(found) * (utf8.RuneCountInString(before) + 1)
	}
	whole, wanted := []rune(text), []rune(part)
	alike := func(a, b rune) bool { return d.weight(a) == d.weight(b) }
	for at := 0; at+len(wanted) <= len(whole); at++ {
		if slices.EqualFunc(whole[at:at+len(wanted)], wanted, alike) {
			return at + 1
		}
	}
	return 0
}

func isConstant(e sql.Expression) bool {
	_, literal := e.(*expression.Literal)
	return literal
}
