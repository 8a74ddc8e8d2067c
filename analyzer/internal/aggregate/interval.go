package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

var zero, one, minusOne, two = big.NewRat(0, 1), big.NewRat(1, 1), big.NewRat(-1, 1), big.NewRat(2, 1)

func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }
func neg(a *big.Rat) *big.Rat    { return new(big.Rat).Neg(a) }

func floor(a *big.Rat) *big.Rat {
	if a.IsInt() {
		return a
	}
	return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom()))
}

func closed(v *big.Rat) logic.End  { return logic.End{Value: v} }
func point(v *big.Rat) logic.Range { return logic.Range{Low: closed(v), High: closed(v)} }

func isPoint(r logic.Range) bool {
	return r.Low.Value != nil && r.High.Value != nil && r.Low.Value.Cmp(r.High.Value) == 0
}

func isEmpty(r logic.Range) bool {
	if r.Low.Value == nil || r.High.Value == nil {
		return false
	}
	order := r.Low.Value.Cmp(r.High.Value)
	return order > 0 || order == 0 && (r.Low.Open || r.High.Open)
}

func contains(r logic.Range, v *big.Rat) bool { return !isEmpty(intersect(r, point(v))) }

// The sides of a range, as the direction in which an end moves to admit fewer numbers.
const (
	lowSide  = 1
	highSide = -1
)

// ordered returns two ends of one side, the stricter first.
func ordered(a, b logic.End, side int) (stricter, looser logic.End) {
	switch {
	case b.Value == nil:
		return a, logic.End{}
	case a.Value == nil:
		return b, logic.End{}
	}
	if order := a.Value.Cmp(b.Value) * side; order > 0 || order == 0 && a.Open {
		return a, b
	}
	return b, a
}

func intersect(a, b logic.Range) logic.Range {
	a.Low, _ = ordered(a.Low, b.Low, lowSide)
	a.High, _ = ordered(a.High, b.High, highSide)
	return a
}

func hull(a, b logic.Range) logic.Range {
	_, a.Low = ordered(a.Low, b.Low, lowSide)
	_, a.High = ordered(a.High, b.High, highSide)
	return a
}

func negatedEnd(e logic.End) logic.End {
	if e.Value != nil {
		e.Value = neg(e.Value)
	}
	return e
}

func negated(r logic.Range) logic.Range {
	return logic.Range{Low: negatedEnd(r.High), High: negatedEnd(r.Low)}
}

// scaled multiplies a range by a positive factor.
func scaled(r logic.Range, factor *big.Rat) logic.Range {
	if r.Low.Value != nil {
		r.Low.Value = mul(r.Low.Value, factor)
	}
	if r.High.Value != nil {
		r.High.Value = mul(r.High.Value, factor)
	}
	return r
}

// integers returns the closed range from the first integer of r to its last.
func integers(r logic.Range) logic.Range {
	if v := r.Low.Value; v != nil && (r.Low.Open || !v.IsInt()) {
		r.Low = closed(add(floor(v), one))
	}
	if v := r.High.Value; v != nil && !v.IsInt() {
		r.High = closed(floor(v))
	} else if v != nil && r.High.Open {
		r.High = closed(sub(v, one))
	}
	return r
}

// solutions returns the least range with every x for which factor*x op value holds.
func solutions(factor *big.Rat, op logic.Op, value *big.Rat) (r logic.Range) {
	switch factor.Sign() {
	case 0:
		if !op.Holds(-value.Sign()) {
			r = logic.Range{Low: closed(one), High: closed(zero)}
		}
		return r
	case -1:
		op = op.Flipped()
	}
	end := logic.End{Value: quo(value, factor), Open: op&logic.Equal == 0}
	if op&logic.Less == 0 {
		r.Low = end
	}
	if op&logic.Greater == 0 {
		r.High = end
	}
	return r
}

// pick returns a member of a range that is not empty, if possible an integer and near zero.
func pick(r logic.Range) *big.Rat {
	whole := integers(r)
	switch {
	case contains(r, zero):
		return zero
	case isEmpty(whole):
		return quo(add(r.Low.Value, r.High.Value), two)
	case whole.Low.Value != nil && whole.Low.Value.Sign() > 0:
		return whole.Low.Value
	}
	return whole.High.Value
}
