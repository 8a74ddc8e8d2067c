package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// nearestCount walks from a positive count in a direction of 1 or -1, to the first at which an average within a range
// that is not empty gives a whole sum. A downward walk ends at zero at the latest. The time is polynomial in the
// digits, however long the walk.
func nearestCount(r logic.Range, from *big.Rat, direction int64) *big.Rat {
	if !isEmpty(integers(scaled(r, from))) {
		return from
	}
	start := from.Num()
	unit := big.NewInt(1)
	found := func(n *big.Int) bool {
		first := start
		if direction < 0 {
			if n.Cmp(start) > 0 {
				return true
			}
			first = new(big.Int).Sub(start, n)
			first.Add(first, unit)
		}
		return integersBelow(r.High.Value, r.High.Open, first, n).Cmp(integersBelow(r.Low.Value, !r.Low.Open, first, n)) > 0
	}
	tooFew, enough := new(big.Int), big.NewInt(1)
	for !found(enough) {
		tooFew, enough = enough, new(big.Int).Lsh(enough, 1)
	}
	for {
		middle := new(big.Int).Add(tooFew, enough)
		if middle.Rsh(middle, 1).Cmp(tooFew) == 0 {
			break
		}
		if found(middle) {
			enough = middle
		} else {
			tooFew = middle
		}
	}
	k := new(big.Int).Mul(tooFew, big.NewInt(direction))
	return new(big.Rat).SetInt(k.Add(k, start))
}

// integersBelow adds up the greatest integer at or, if strict, below k*x, for n values of k from first on.
func integersBelow(x *big.Rat, strict bool, first, n *big.Int) *big.Int {
	offset := new(big.Int).Mul(first, x.Num())
	if strict {
		offset.Sub(offset, big.NewInt(1))
	}
	return floorSum(n, x.Num(), offset, x.Denom())
}

// floorSum adds up floor((a*i + b) / m) for 0 <= i < n. It counts the lattice points under a line, and exchanges the
// axes as Euclid's algorithm does.
func floorSum(n, a, b, m *big.Int) *big.Int {
	total := new(big.Int)
	for n.Sign() > 0 {
		wholeA, restA := new(big.Int).DivMod(a, m, new(big.Int))
		wholeB, restB := new(big.Int).DivMod(b, m, new(big.Int))
		pairs := new(big.Int).Mul(n, n)
		pairs.Sub(pairs, n).Rsh(pairs, 1)
		total.Add(total, pairs.Mul(pairs, wholeA)).Add(total, wholeB.Mul(wholeB, n))
		top := new(big.Int).Mul(restA, n)
		n, b = top.DivMod(top.Add(top, restB), m, new(big.Int))
		a, m = m, restA
	}
	return total
}
