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

// search mends INSTR and LOCATE, which ignore the collation. from is nil, or where to start.
func search(ctx *sql.Context, text, part, from sql.Expression) *mended {
	if !types.IsTextOnly(text.Type(ctx)) || !types.IsTextOnly(part.Type(ctx)) {
		return nil
	}
	domain, _ := CommonDomain(ctx, text, part)
	return &mended{typ: types.Int64, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		var both [2]string
		for i, arg := range [...]sql.Expression{text, part} {
			value, err := arg.Eval(ctx, row)
			if value == nil || err != nil {
				return nil, err
			}
			if both[i], err = asText(ctx, value); err != nil {
				return nil, err
			}
		}
		if from == nil {
			return int64(domain.position(both[0], both[1])), nil
		}
		value, err := from.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		start, err := asFloat(ctx, value)
		whole, skipped := []rune(both[0]), math.Round(start)-1
		if err != nil || skipped < 0 || skipped > float64(len(whole)) {
			return int64(0), err
		}
		at := domain.position(string(whole[int(skipped):]), both[1])
		return int64(one(at > 0) * (at + int(skipped))), nil
	}}
}

// field mends FIELD, which ignores case under any collation and compares numbers as texts.
func field(ctx *sql.Context, args []sql.Expression) *mended {
	var conditions, positions []sql.Expression
	for i, arg := range args[1:] {
		conditions = append(conditions, Equal(ctx, args[0], arg))
		positions = append(positions, expression.NewLiteral(int64(i+1), types.Int64))
	}
	return firstThatHolds(ctx, conditions, append(positions, expression.NewLiteral(int64(0), types.Int64)))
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

// hasLabels reports whether the type's values are numbers that stand for texts.
func hasLabels(t sql.Type) bool { return types.IsEnum(t) || types.IsSet(t) }

// spelled returns e's values as a client would see them, in the text type t.
func spelled(ctx *sql.Context, e sql.Expression, t sql.Type) sql.Expression {
	own := e.Type(ctx)
	return &mended{Expression: e, typ: t, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		value, err := e.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		text, err := own.SQL(ctx, nil, value)
		return text.ToString(), err
	}}
}
