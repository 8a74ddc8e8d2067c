package aggregate

import (
	"maps"
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// relaxation is what a conjunction says about each multiset alone, and the linear conditions that remain.
type relaxation struct {
	ranges []Ranges
	links  []condition
	// used has the variables of all conditions, linked those of the links.
	used, linked map[int]bool
}

// relax reports false where the ranges alone cannot hold. It leaves out the conditions with <>.
func (g *group) relax(conditions []condition) (relaxation, bool) {
	r := relaxation{used: map[int]bool{}, linked: map[int]bool{}}
	for _, d := range g.domains {
		r.ranges = append(r.ranges, d.ranges())
	}
	for _, c := range conditions {
		if len(c.form) == 0 && !c.holds(nil) {
			return r, false
		}
		if c.op == logic.NotEqual {
			continue
		}
		if len(c.form) > 1 {
			r.links = append(r.links, c)
		}
		for v, factor := range c.form {
			r.used[v] = true
			if len(c.form) > 1 {
				r.linked[v] = true
				continue
			}
			set, f := aggregateOf(v)
			target := r.ranges[set].of(f)
			*target = intersect(*target, solutions(factor, c.op, c.value))
		}
	}
	for set := range r.ranges {
		var ok bool
		if r.ranges[set], ok = Tighten(r.ranges[set]); !ok {
			return r, false
		}
	}
	return r, true
}

// tableau states the links, the ranges and what is linear in the axioms.
func (g *group) tableau(r relaxation, b *budget) *tableau {
	t := &tableau{budget: b}
	for _, ranges := range r.ranges {
		for f := range functions {
			t.addVariable(*ranges.of(f))
		}
	}
	for _, c := range r.links {
		t.require(maps.Clone(c.form), g.bounds(c))
	}
	for set, ranges := range r.ranges {
		a := axioms{t, set}
		a.require(factors{Min: one, Max: minusOne}, logic.LessOrEqual, zero)
		if r.used[variable(set, Sum)] || r.used[variable(set, Average)] || r.used[variable(set, Count)] {
			a.requireProducts(ranges)
		}
	}
	return t
}

// axioms writes the rows of one multiset.
type axioms struct {
	tableau *tableau
	set     int
}

type factors [functions]*big.Rat

func (a axioms) require(left factors, op logic.Op, value *big.Rat) {
	form := row{}
	for f, factor := range left {
		if factor != nil {
			form.add(variable(a.set, Function(f)), factor)
		}
	}
	a.tableau.require(form, solutions(one, op, value))
}

// requireProducts states the three axioms with a product: exactly for a fixed count, else by what follows from them.
func (a axioms) requireProducts(r Ranges) {
	if most := r.Count.High.Value; most != nil {
		a.require(factors{Min: sub(most, one), Max: one, Average: neg(most)}, logic.LessOrEqual, zero)
		a.require(factors{Min: one, Max: sub(most, one), Average: neg(most)}, logic.GreaterOrEqual, zero)
		if isPoint(r.Count) {
			a.require(factors{Average: most, Sum: minusOne}, logic.Equal, zero)
			return
		}
	} else {
		a.require(factors{Min: one, Average: minusOne}, logic.LessOrEqual, zero)
		a.require(factors{Max: one, Average: minusOne}, logic.GreaterOrEqual, zero)
	}
	// At a corner (k, x) of the ranges, (count-k)*(aggregate-x) has a known sign: McCormick's envelope of the product.
	for i, k := range [...]*big.Rat{r.Count.Low.Value, r.Count.High.Value} {
		for _, f := range [...]Function{Min, Max, Average} {
			for j, x := range [...]*big.Rat{r.of(f).Low.Value, r.of(f).High.Value} {
				switch {
				case k == nil || x == nil:
				case f == Min && i == j:
					a.require(factors{Min: sub(k, one), Count: x, Max: one, Sum: minusOne}, logic.LessOrEqual, mul(k, x))
				case f == Max && i != j:
					a.require(factors{Max: sub(k, one), Count: x, Min: one, Sum: minusOne}, logic.GreaterOrEqual, mul(k, x))
				case f == Average && i == j:
					a.require(factors{Average: k, Count: x, Sum: minusOne}, logic.LessOrEqual, mul(k, x))
				case f == Average:
					a.require(factors{Average: k, Count: x, Sum: minusOne}, logic.GreaterOrEqual, mul(k, x))
				}
			}
		}
	}
}
