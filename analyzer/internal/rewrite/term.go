package rewrite

import (
	"math/big"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// kind is a set of values with one order, which is embedded in the rationals. Terms of two kinds are not compared.
type kind uint8

const (
	// opaque values are only known to be NULL or not.
	opaque kind = iota
	exact
	double
	text
	instant // in seconds
)

// domain is what holds of a term wherever it is not NULL.
type domain struct {
	kind      kind
	collation sql.CollationID
	step      *big.Rat
	bounds    logic.Range
}

func (d *domain) comparesWith(other *domain) bool {
	return d.kind != opaque && d.kind == other.kind && d.collation == other.collation
}

// term is one value of one row.
type term struct {
	domain
	serial int
	// define, if set, gives a formula that holds wherever the term exists. It is called at the first need.
	define     func() *formula
	definition *formula
	// used says that the value may reach the result.
	used bool
}

func (r *rewriter) newTerm(d domain) *term {
	r.terms++
	return &term{domain: d, serial: r.terms}
}

var (
	zero = new(big.Rat)
	one  = big.NewRat(1, 1)
	two  = big.NewRat(2, 1)
	day  = big.NewRat(24*60*60, 1)

	counts = domain{kind: exact, step: one, bounds: closed(zero, nil)}
	truths = domain{kind: exact, step: one, bounds: closed(zero, one)}

	integerBounds = map[sql.Type]logic.Range{
		types.Int8: signed(8), types.Int16: signed(16), types.Int24: signed(24), types.Int32: signed(32), types.Int64: signed(64),
		types.Uint8: unsigned(8), types.Uint16: unsigned(16), types.Uint24: unsigned(24), types.Uint32: unsigned(32), types.Uint64: unsigned(64),
		types.Boolean: signed(8),
	}
)

func closed(low, high *big.Rat) logic.Range {
	return logic.Range{Low: logic.End{Value: low}, High: logic.End{Value: high}}
}

func power(base, exponent int64) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil))
}

func plus(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func signed(bits int64) logic.Range {
	return closed(minus(zero, power(2, bits-1)), minus(power(2, bits-1), one))
}

func unsigned(bits int64) logic.Range { return closed(zero, minus(power(2, bits), one)) }

// domainOf returns the values that a column of a type can store. FLOAT is opaque, since what it is compared with may
// be rounded to it, and TIMESTAMP because of time zones.
func domainOf(t sql.Type) domain {
	switch {
	case types.IsInteger(t):
		return domain{kind: exact, step: one, bounds: integerBounds[t]}
	case t.Type() == sqltypes.Float64:
		return domain{kind: double}
	case t.Type() == sqltypes.Date:
		return domain{kind: instant, step: day}
	case t.Type() == sqltypes.Datetime:
		return domain{kind: instant}
	}
	if decimal, ok := t.(sql.DecimalType); ok {
		step := new(big.Rat).Inv(power(10, int64(decimal.Scale())))
		most := minus(power(10, int64(decimal.Precision())-int64(decimal.Scale())), step)
		return domain{kind: exact, step: step, bounds: closed(minus(zero, most), most)}
	}
	if words, ok := t.(sql.StringType); ok && types.IsTextOnly(t) {
		return domain{kind: text, collation: words.Collation()}
	}
	return domain{}
}

// isTighter reports whether an end, on the side that has this sign, excludes something that the other allows.
func isTighter(end, other logic.End, side int) bool {
	if end.Value == nil || other.Value == nil {
		return end.Value != nil
	}
	order := other.Value.Cmp(end.Value) * side
	return order > 0 || order == 0 && end.Open && !other.Open
}

// limit is an end of a range as a comparison.
type limit struct {
	op    logic.Op
	value *big.Rat
}

// limitsBeyond returns those ends of a range that are tighter than the known ones.
func limitsBeyond(r, known logic.Range) (limits []limit) {
	add := func(end logic.End, op logic.Op) {
		if !end.Open {
			op |= logic.Equal
		}
		limits = append(limits, limit{op, end.Value})
	}
	if isTighter(r.Low, known.Low, -1) {
		add(r.Low, logic.Greater)
	}
	if isTighter(r.High, known.High, 1) {
		add(r.High, logic.Less)
	}
	return limits
}
