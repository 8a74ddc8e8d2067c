package inequality

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

var (
	zero = new(big.Rat)
	one  = big.NewRat(1, 1)
	ten  = big.NewRat(10, 1)
)

// A direction is the way in which an end moves when its range narrows.
type direction int

const (
	up   direction = 1  // a low end
	down direction = -1 // a high end
)

// compare is Cmp, but allocates nothing for integers.
func compare(a, b *big.Rat) int {
	if a.IsInt() && b.IsInt() {
		return a.Num().Cmp(b.Num())
	}
	return a.Cmp(b)
}

// move returns the value moved by a distance.
func move(value, distance *big.Rat, d direction) *big.Rat {
	moved := new(big.Rat)
	switch whole := value.IsInt() && distance.IsInt(); {
	case whole && d == up:
		moved.Num().Add(value.Num(), distance.Num())
	case whole:
		moved.Num().Sub(value.Num(), distance.Num())
	case d == up:
		moved.Add(value, distance)
	default:
		moved.Sub(value, distance)
	}
	return moved
}

// firstMultiple returns the multiple of the step that is nearest to a finite end, within its range.
func firstMultiple(end logic.End, step *big.Rat, d direction) *big.Rat {
	if !isOne(step) || !end.Value.IsInt() {
		if steps := new(big.Rat).Quo(end.Value, step); !steps.IsInt() {
			whole := new(big.Int).Div(steps.Num(), steps.Denom())
			if d == up {
				whole.Add(whole, one.Num())
			}
			return steps.Mul(steps.SetInt(whole), step)
		}
	}
	if end.Open {
		return move(end.Value, step, d)
	}
	return end.Value
}

func isOne(r *big.Rat) bool { return r.IsInt() && r.Num().IsInt64() && r.Num().Int64() == 1 }

// commonStep returns the step of the values that two domains share.
func commonStep(a, b *big.Rat) *big.Rat {
	switch {
	case a == nil:
		return b
	case b == nil || compare(a, b) == 0:
		return a
	}
	// With a/b = p/q in lowest terms, the least common multiple is a·q.
	ratio := new(big.Rat).Quo(a, b)
	return ratio.Mul(a, new(big.Rat).SetInt(ratio.Denom()))
}

// narrow moves an end to a limit, if that leaves less.
func narrow(end *logic.End, limit logic.End, d direction) {
	if limit.Value == nil {
		return
	}
	if end.Value != nil {
		if order := compare(limit.Value, end.Value) * int(d); order < 0 || order == 0 && !limit.Open {
			return
		}
	}
	*end = limit
}

// possibleOrders returns the orders that the ends allow between a value up to high and one from low: Less, and
// perhaps more.
func possibleOrders(high, low logic.End) logic.Op {
	if high.Value == nil || low.Value == nil {
		return anyOrder
	}
	switch order := compare(high.Value, low.Value); {
	case order > 0:
		return anyOrder
	case order == 0 && !high.Open && !low.Open:
		return logic.LessOrEqual
	default:
		return logic.Less
	}
}

func isEmpty(r logic.Range) bool { return possibleOrders(r.High, r.Low) == logic.Less }

func isPoint(r logic.Range) bool { return possibleOrders(r.High, r.Low) == logic.LessOrEqual }

// A place is a value of a node, as a map key.
type place struct {
	node  int
	small int64
	large string
}

func placeOf(node int, value *big.Rat) place {
	if value.IsInt() && value.Num().IsInt64() {
		return place{node: node, small: value.Num().Int64()}
	}
	return place{node: node, large: value.RatString()}
}
