package aggregate

import (
	"maps"
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Domain says what the elements of a multiset may be.
type Domain struct {
	// Step is as in Ranges.
	Step *big.Rat
	// Elements has ranges of which every element is in at least one. Without any there is no limit.
	Elements []logic.Range
}

func (d Domain) allows(v *big.Rat) bool {
	return len(d.Elements) == 0 || slices.ContainsFunc(d.Elements, func(r logic.Range) bool { return contains(r, v) })
}

// ranges passes from the elements to the aggregates: the minimum and the maximum are elements.
func (d Domain) ranges() Ranges {
	var all logic.Range
	for i, r := range d.Elements {
		if i == 0 {
			all = r
		}
		all = hull(all, r)
	}
	return Ranges{Min: all, Max: all, Step: d.Step}
}

// Term is a multiple of an aggregate of the multiset with index Set.
type Term struct {
	Factor   *big.Rat
	Function Function
	Set      int
}

// Constraint compares the sum of its terms with a value.
type Constraint struct {
	Terms []Term
	Op    logic.Op
	Value *big.Rat
}

// condition is a constraint over variables, which number the aggregates of all multisets.
type condition struct {
	form  row
	op    logic.Op
	value *big.Rat
}

func variable(set int, f Function) int  { return set*int(functions) + int(f) }
func aggregateOf(v int) (int, Function) { return v / int(functions), Function(v % int(functions)) }

func compared(v int, op logic.Op, value *big.Rat) condition { return condition{row{v: one}, op, value} }

func (c condition) holds(values []*big.Rat) bool {
	total := zero
	for v, factor := range c.form {
		total = add(total, mul(factor, values[v]))
	}
	return c.op.Holds(total.Cmp(c.value))
}

// group is multisets that constraints link, and those constraints. Its variables number the multisets from zero.
type group struct {
	sets       []int
	domains    []Domain
	conditions []condition
}

// groups splits a problem into independent parts. The first has no multiset, and the constraints without a variable.
// The second result is the part with the last constraint.
func groups(domains []Domain, constraints []Constraint) (all []*group, last *group) {
	leaders := make([]int, len(domains))
	for set := range leaders {
		leaders[set] = set
	}
	leader := func(set int) int {
		for leaders[set] != set {
			leaders[set] = leaders[leaders[set]]
			set = leaders[set]
		}
		return set
	}
	for _, c := range constraints {
		for _, term := range c.Terms {
			leaders[leader(term.Set)] = leader(c.Terms[0].Set)
		}
	}
	all = []*group{{}}
	byLeader, places := make([]*group, len(domains)), make([]int, len(domains))
	for set, domain := range domains {
		g := byLeader[leader(set)]
		if g == nil {
			g = &group{}
			byLeader[leader(set)], all = g, append(all, g)
		}
		places[set] = len(g.sets)
		g.sets, g.domains = append(g.sets, set), append(g.domains, domain)
	}
	for _, c := range constraints {
		form := row{}
		last = all[0]
		for _, term := range c.Terms {
			form.add(variable(places[term.Set], term.Function), term.Factor)
			last = byLeader[leader(term.Set)]
		}
		last.conditions = append(last.conditions, condition{form, c.Op, c.Value})
	}
	return all, last
}

// step returns the number of which a variable is a multiple, or nil.
func (g *group) step(v int) *big.Rat {
	switch set, f := aggregateOf(v); f {
	case Count:
		return one
	case Average:
		return nil
	default:
		return g.domains[set].Step
	}
}

// bounds returns the range that a condition leaves to its form, with the ends on values that the form can take.
func (g *group) bounds(c condition) logic.Range {
	r := solutions(one, c.op, c.value)
	common := zero
	for _, v := range slices.Sorted(maps.Keys(c.form)) {
		if g.step(v) == nil {
			return r
		}
		next := mul(c.form[v], g.step(v))
		if common.Sign() != 0 {
			next = quo(common, new(big.Rat).SetInt(quo(next, common).Denom()))
		}
		common = new(big.Rat).Abs(next)
	}
	return scaled(integers(scaled(r, quo(one, common))), common)
}
