package rewrite

import (
	"math/big"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
)

// mostTexts is how many texts of one collation a statement's reasoning takes in.
const mostTexts = 256

// constant is a literal. With the kind opaque it is NULL.
type constant struct {
	kind   kind
	number *big.Rat
	text   string
}

// constantOf returns nil for a literal that it does not understand.
func constantOf(ctx *sql.Context, literal *expression.Literal) *constant {
	t := literal.Type(ctx)
	switch v := literal.Value().(type) {
	case nil:
		return &constant{}
	case bool:
		if v {
			return &constant{kind: exact, number: one}
		}
		return &constant{kind: exact, number: zero}
	case string:
		if _, coercibility := sql.GetCoercibility(ctx, literal); types.IsTextOnly(t) && coercibility >= 4 {
			return &constant{kind: text, text: v}
		}
	case float64:
		if number := new(big.Rat).SetFloat64(v); number != nil && t == types.Float64 {
			return &constant{kind: double, number: number}
		}
	case time.Time:
		if domainOf(t).kind == instant && v.Nanosecond() == 0 && v.Location() == time.UTC {
			return &constant{kind: instant, number: big.NewRat(v.Unix(), 1)}
		}
	case *apd.Decimal:
		if number, ok := new(big.Rat).SetString(v.String()); ok && v.Exponent >= -types.DecimalTypeMaxScale {
			return &constant{kind: exact, number: number}
		}
	case uint64:
		if types.IsInteger(t) {
			return &constant{kind: exact, number: new(big.Rat).SetUint64(v)}
		}
	default:
		if converted, _, err := types.Int64.Convert(ctx, v); types.IsInteger(t) && err == nil {
			n, _ := converted.(int64)
			return &constant{kind: exact, number: big.NewRat(n, 1)}
		}
	}
	return nil
}

// numberOf returns the place of a constant among the values of a domain, or nil if they compare in some other way.
func (r *rewriter) numberOf(c *constant, d *domain) *big.Rat {
	switch {
	case d.kind == text && c.kind == text:
		return r.rank(c.text, d.collation)
	case d.kind == double && c.kind == exact:
		nearest, _ := c.number.Float64()
		return new(big.Rat).SetFloat64(nearest)
	case d.kind == instant && c.kind == text:
		layout := time.DateOnly
		if d.step == nil && len(c.text) == len(time.DateTime) {
			layout = time.DateTime
		}
		if at, err := time.Parse(layout, c.text); err == nil && at.Year() >= 1000 {
			return big.NewRat(at.Unix(), 1)
		}
	case d.kind == instant && c.kind == instant:
		if d.step == nil || new(big.Rat).Quo(c.number, d.step).IsInt() {
			return c.number
		}
	case d.kind == c.kind:
		return c.number
	}
	return nil
}

// rank gives texts numbers in the order of a collation. Taking them for dense loses proofs, but makes none false.
func (r *rewriter) rank(words string, collation sql.CollationID) *big.Rat {
	order := scalar.DomainOf(r.ctx, expression.NewGetField(0, types.CreateLongText(collation), "", true))
	known := r.texts[collation]
	at, found := slices.BinarySearchFunc(known, words, func(c constant, words string) int {
		result, _ := order.Compare(r.ctx, c.text, words) // two strings cannot fail
		return result
	})
	number := zero
	switch {
	case found:
		return known[at].number
	case len(known) >= mostTexts:
		return nil
	case at > 0 && at < len(known):
		number = times(plus(known[at-1].number, known[at].number), big.NewRat(1, 2))
	case at > 0:
		number = plus(known[at-1].number, one)
	case len(known) > 0:
		number = minus(known[0].number, one)
	}
	r.texts[collation] = slices.Insert(known, at, constant{kind: text, number: number, text: words})
	return number
}

// literalOf is the way back from numberOf. It returns nil where no literal means just that number.
func (r *rewriter) literalOf(number *big.Rat, d *domain) sql.Expression {
	switch d.kind {
	case exact:
		if number.IsInt() && number.Num().IsInt64() {
			return expression.NewLiteral(number.Num().Int64(), types.Int64)
		}
		if places, finite := number.FloatPrec(); finite && places <= 20 && number.Num().BitLen() < 120 {
			decimal, _, _ := apd.NewFromString(number.FloatString(places))
			return expression.NewLiteral(decimal, types.MustCreateDecimalType(types.DecimalTypeMaxPrecision, uint8(places)))
		}
	case double:
		if nearest, same := number.Float64(); same {
			return expression.NewLiteral(nearest, types.Float64)
		}
	case text:
		for _, c := range r.texts[d.collation] {
			if c.number.Cmp(number) == 0 {
				return expression.NewLiteral(c.text, types.LongText)
			}
		}
	case instant:
		for _, layout := range []string{time.DateOnly, time.DateTime} {
			words := time.Unix(number.Num().Int64(), 0).UTC().Format(layout)
			if back := r.numberOf(&constant{kind: text, text: words}, d); back != nil && back.Cmp(number) == 0 {
				return expression.NewLiteral(words, types.LongText)
			}
		}
	}
	return nil
}
