package aggregate

import (
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// budget is the work left for one question, in about one operation on small fractions a unit.
type budget int

const (
	baseBudget  = 1_000_000
	tightenCost = 400
	// maxDive is the number of conditions past which a branch that may never end waits for the others.
	maxDive = 64
)

func (b *budget) spend(work int) bool {
	*b -= budget(work)
	return *b > 0
}

// outcome is an answer for one branch or, with cases, a split of it that loses no solution.
type outcome struct {
	answer    logic.Answer
	multisets []Multiset
	cases     [][]condition
	// endless says that splits of this kind can follow each other for ever.
	endless bool
}

// search decides a group by branch and bound. It looks at the root even if the budget is spent, so that ranges are
// always decided.
func (g *group) search(b *budget) (logic.Answer, []Multiset) {
	answer := logic.No
	stack, waiting := [][]condition{nil}, [][]condition(nil)
	for len(stack)+len(waiting) > 0 {
		if len(stack) == 0 {
			stack, waiting = append(stack, waiting[0]), waiting[1:]
		}
		branch := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		conditions := slices.Concat(g.conditions, branch)
		if !b.spend(g.cost(conditions)) && branch != nil {
			return logic.Unknown, nil
		}
		o := g.visit(conditions, b)
		if o.answer == logic.Yes {
			return logic.Yes, o.multisets
		}
		if o.answer == logic.Unknown && len(o.cases) == 0 {
			answer = logic.Unknown
		}
		for i, extra := range slices.Backward(o.cases) {
			b.spend(len(branch))
			if next := slices.Concat(branch, extra); o.endless && (i > 0 || len(next) > maxDive) {
				waiting = append(waiting, next)
			} else {
				stack = append(stack, next)
			}
		}
	}
	return answer, nil
}

// cost estimates the work of a visit outside the simplex. That of nearestCount grows with the square of the digits.
func (g *group) cost(conditions []condition) int {
	bits := 0
	for _, c := range conditions {
		bits = max(bits, c.value.Denom().BitLen())
	}
	return tightenCost*len(g.sets)*(1+bits*bits/256) + 4*len(conditions)
}

// visit solves the relaxation of a branch, and tries to build multisets with the linked aggregates that it gives.
func (g *group) visit(conditions []condition, b *budget) outcome {
	r, ok := g.relax(conditions)
	if !ok {
		return outcome{answer: logic.No}
	}
	var relaxed []*big.Rat
	if len(r.links) > 0 {
		t := g.tableau(r, b)
		if answer := t.solve(); answer != logic.Yes {
			return outcome{answer: answer}
		}
		relaxed = t.solution()
	}
	multisets := make([]Multiset, len(g.sets))
	var values []*big.Rat
	for set, pinned := range r.ranges {
		for f := range functions {
			if v := variable(set, f); r.linked[v] {
				*pinned.of(f) = point(relaxed[v])
			}
		}
		if multisets[set] = witness(pinned); multisets[set] == nil {
			return g.splitRelaxed(r, set, relaxed)
		}
		aggregates := multisets[set].aggregates()
		values = append(values, aggregates[:]...)
	}
	for _, c := range conditions {
		if c.op == logic.NotEqual && !c.holds(values) {
			return outcome{cases: [][]condition{{{c.form, logic.Greater, c.value}}, {{c.form, logic.Less, c.value}}}}
		}
	}
	for set, m := range multisets {
		b.spend(4 * len(g.domains[set].Elements))
		if slices.ContainsFunc(m, func(run Run) bool { return !g.domains[set].allows(run.Value) }) {
			return g.splitElements(r, set, values)
		}
	}
	return outcome{answer: logic.Yes, multisets: multisets}
}

// splitRelaxed cuts off a solution of the relaxation to which no multiset belongs.
func (g *group) splitRelaxed(r relaxation, set int, values []*big.Rat) outcome {
	fixed := isPoint(r.ranges[set].Count)
	for _, f := range [...]Function{Count, Min, Max, Sum} {
		v := variable(set, f)
		if step := g.step(v); step != nil && (fixed || f == Count || r.linked[v]) && !quo(values[v], step).IsInt() {
			below := mul(floor(quo(values[v], step)), step)
			return outcome{endless: true, cases: [][]condition{
				{compared(v, logic.LessOrEqual, below)}, {compared(v, logic.Greater, below)},
			}}
		}
	}
	least, most, average := variable(set, Min), variable(set, Max), variable(set, Average)
	atLeast, atMost := values[average].Cmp(values[least]) == 0, values[average].Cmp(values[most]) == 0
	if r.used[average] && atLeast != atMost {
		// The average meets an extreme only where all elements are equal, whatever the count.
		order := func(a int, op logic.Op, b int) condition { return condition{row{a: one, b: minusOne}, op, zero} }
		return outcome{cases: [][]condition{
			{order(least, logic.Equal, most)}, {order(least, logic.Less, average), order(average, logic.Less, most)},
		}}
	}
	return splitCount(r, set, values)
}

// splitElements cuts off a multiset with an element between the ranges of its domain.
func (g *group) splitElements(r relaxation, set int, values []*big.Rat) outcome {
	for _, v := range [...]int{variable(set, Min), variable(set, Max)} {
		if g.domains[set].allows(values[v]) {
			continue
		}
		return outcome{cases: [][]condition{
			g.domains[set].beyond(v, values[v], logic.Greater), g.domains[set].beyond(v, values[v], logic.Less),
		}}
	}
	return splitCount(r, set, values)
}

// beyond returns the condition that a variable is past the gap around a value, on the Greater or the Less side.
func (d Domain) beyond(v int, value *big.Rat, op logic.Op) []condition {
	var nearest logic.End
	for _, r := range d.Elements {
		end, side := r.Low, lowSide
		if op == logic.Less {
			end, side = r.High, highSide
		}
		if end.Value == nil || isEmpty(r) || end.Value.Cmp(value)*side < 0 {
			continue
		}
		if nearest.Value == nil {
			nearest = end
		}
		_, nearest = ordered(nearest, end, side)
	}
	if nearest.Value == nil {
		return []condition{{op: logic.Less, value: zero}}
	}
	if !nearest.Open {
		op |= logic.Equal
	}
	return []condition{compared(v, op, nearest.Value)}
}

// splitCount tries one count, for which the axioms are linear, before the others. With a fixed count it gives up.
func splitCount(r relaxation, set int, values []*big.Rat) outcome {
	if isPoint(r.ranges[set].Count) {
		return outcome{}
	}
	v := variable(set, Count)
	return outcome{endless: true, cases: [][]condition{
		{compared(v, logic.Equal, values[v])}, {compared(v, logic.Greater, values[v])}, {compared(v, logic.Less, values[v])},
	}}
}
