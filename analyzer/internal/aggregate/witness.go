package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Run is a value and the positive number of times that it occurs.
type Run struct{ Value, Times *big.Rat }

// Multiset is runs in ascending order of value.
type Multiset []Run

// with appends a value that is no less than the others.
func (m Multiset) with(value, times *big.Rat) Multiset {
	if last := len(m) - 1; last >= 0 && m[last].Value.Cmp(value) == 0 {
		m[last].Times = add(m[last].Times, times)
	} else if times.Sign() > 0 {
		m = append(m, Run{value, times})
	}
	return m
}

func (m Multiset) aggregates() [functions]*big.Rat {
	sum, count := zero, zero
	for _, run := range m {
		sum, count = add(sum, mul(run.Value, run.Times)), add(count, run.Times)
	}
	return [...]*big.Rat{Min: m[0].Value, Max: m[len(m)-1].Value, Sum: sum, Average: quo(sum, count), Count: count}
}

// witness returns a multiset within r with as few elements as possible, or nil if there is none.
func witness(r Ranges) Multiset {
	u, ok := r.inSteps()
	if !ok {
		return nil
	}
	var m Multiset
	if only := u.singletons(); !isEmpty(only) {
		m = m.with(pick(only), one)
	} else if counts := u.pluralCounts(); !isEmpty(counts) {
		m = u.plural(counts.Low.Value)
	}
	if r.Step != nil {
		for i := range m {
			m[i].Value = mul(m[i].Value, r.Step)
		}
	}
	return m
}

// plural builds a multiset with a possible count above 1. It fixes the sum, the minimum and the maximum in turn, each
// within what the axioms leave, and spreads the rest of the sum evenly.
func (r Ranges) plural(count *big.Rat) Multiset {
	r.Count = point(count)
	sum := pick(r.narrowed().Sum)
	r.Sum, r.Average = point(sum), point(quo(sum, count))
	least := pick(r.narrowed().Min)
	others, between := sub(count, one), sub(count, two)
	most := pick(intersect(r.Max, logic.Range{
		Low:  closed(quo(sub(sum, least), others)),
		High: closed(sub(sum, mul(others, least))),
	}))
	m := Multiset{}.with(least, one)
	if rest := sub(sum, add(least, most)); between.Sign() > 0 {
		even := quo(rest, between)
		if r.Step != nil {
			even = floor(even)
		}
		larger := sub(rest, mul(even, between))
		m = m.with(even, sub(between, larger)).with(add(even, one), larger)
	}
	return m.with(most, one)
}
