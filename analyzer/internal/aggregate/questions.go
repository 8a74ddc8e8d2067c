package aggregate

import (
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

func newBudget(domains []Domain, constraints int) *budget {
	b := budget(baseBudget + 2*tightenCost*(len(domains)+constraints))
	return &b
}

// Satisfiable says whether there are multisets, one for each domain, that meet all constraints, and returns them.
func Satisfiable(domains []Domain, constraints []Constraint) (logic.Answer, []Multiset) {
	return satisfy(domains, constraints, newBudget(domains, len(constraints)))
}

func satisfy(domains []Domain, constraints []Constraint, b *budget) (logic.Answer, []Multiset) {
	all, _ := groups(domains, constraints)
	multisets := make([]Multiset, len(domains))
	open := false
	for _, g := range all {
		answer, found := g.search(b)
		if answer == logic.No {
			return logic.No, nil
		}
		open = open || answer == logic.Unknown
		for i, m := range found {
			multisets[g.sets[i]] = m
		}
	}
	if open {
		return logic.Unknown, nil
	}
	return logic.Yes, multisets
}

// Implies says whether all multisets that meet the premises meet every conclusion.
func Implies(domains []Domain, premises, conclusions []Constraint) logic.Answer {
	possible, _ := Satisfiable(domains, premises)
	if possible == logic.No {
		return logic.Yes
	}
	b := newBudget(domains, len(premises)+len(conclusions))
	size := len(domains)
	for _, c := range premises {
		size += 1 + len(c.Terms)
	}
	answer := logic.Yes
	for _, c := range conclusions {
		if !b.spend(size) {
			return logic.Unknown
		}
		c.Op = c.Op.Negated()
		all, g := groups(domains, append(slices.Clip(premises), c))
		counterexample, _ := g.search(b)
		// A counterexample within one group counts only if the other groups can be met too.
		if counterexample == logic.Yes && (possible == logic.Yes || len(g.sets) > 0 && len(all) == 2) {
			return logic.No
		}
		if counterexample != logic.No {
			answer = logic.Unknown
		}
	}
	return answer
}

// ElementRange returns a range with every element that one multiset can have under the constraints. The answer is
// that of Satisfiable.
func ElementRange(domains []Domain, constraints []Constraint, set int) (logic.Range, logic.Answer) {
	answer, _ := Satisfiable(domains, constraints)
	if answer == logic.No {
		return logic.Range{}, answer
	}
	all, _ := groups(domains, constraints)
	g := all[slices.IndexFunc(all, func(g *group) bool { return slices.Contains(g.sets, set) })]
	place := slices.Index(g.sets, set)
	r, _ := g.relax(g.conditions)
	elements := logic.Range{Low: r.ranges[place].Min.Low, High: r.ranges[place].Max.High}
	if t := g.tableau(r, newBudget(domains, len(constraints))); t.solve() == logic.Yes {
		low := t.extreme(variable(place, Min), -1)
		elements = intersect(elements, logic.Range{Low: low, High: t.extreme(variable(place, Max), 1)})
	}
	if step := domains[set].Step; step != nil {
		elements = scaled(integers(scaled(elements, quo(one, step))), step)
	}
	return elements, answer
}
