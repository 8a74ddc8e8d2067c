package rewrite

import (
	"maps"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

const (
	// mostCases is how many cases of disjunctions one refutation may try.
	mostCases = 96
	// statementWork is how many steps all of a statement's reasoning may take: some tens of milliseconds.
	statementWork = 150_000
)

// branch is one case in a refutation.
type branch struct {
	*rewriter
	null     map[*term]bool // without an entry where that is open
	compared map[*term]bool
	literals []*formula // comparisons and gatherings
	checked  int        // how many of them are known to agree
	open     []*formula // disjunctions
}

// assume returns nil if the formulas contradict each other about NULLs.
func (r *rewriter) assume(goal *formula, facts []fact) *branch {
	b := &branch{rewriter: r, null: map[*term]bool{}, compared: map[*term]bool{}}
	goal.mentions(func(t *term) bool { b.compared[t] = true; return false })
	if !b.add(goal) || slices.ContainsFunc(facts, func(f fact) bool { return !b.add(f.formula) }) || !b.propagate() {
		return nil
	}
	return b
}

// refutes reports whether it is proved that the goal cannot hold together with the facts.
func (r *rewriter) refutes(goal *formula, facts []fact) bool {
	if goal == never || r.work <= 0 {
		return goal == never
	}
	cases := mostCases
	b := r.assume(goal, facts)
	return b == nil || b.fails(&cases)
}

// span returns a range that holds a term wherever the goal and the facts do, if they show that it is not NULL.
// It splits no cases.
func (r *rewriter) span(t *term, goal *formula, facts []fact) (_ logic.Range, present bool) {
	if r.work <= 0 {
		return logic.Range{}, false
	}
	b := r.assume(goal, facts)
	if b == nil || b.isOpen(t) || b.null[t] {
		return logic.Range{}, false
	}
	theory := b.theory()
	variable := theory.variable(t)
	ranges, ok := theory.ranges()
	if !ok {
		return logic.Range{}, false
	}
	return ranges[variable], true
}

func (b *branch) isOpen(t *term) bool {
	_, known := b.null[t]
	return !known
}

func (b *branch) add(f *formula) bool {
	b.work--
	switch f.form {
	case conjunction:
		return !slices.ContainsFunc(f.parts, func(part *formula) bool { return !b.add(part) })
	case disjunction:
		b.open = append(b.open, f)
		return f != never
	case nullity, presence:
		return b.settle(f.left, f.form == nullity)
	}
	b.literals = append(b.literals, f)
	return !f.mentions(func(t *term) bool {
		b.compared[t] = true
		return !b.settle(t, false)
	})
}

func (b *branch) settle(t *term, null bool) bool {
	if !b.isOpen(t) {
		return b.null[t] == null
	}
	if b.null[t] = null; t.define == nil {
		return true
	}
	if t.definition == nil {
		t.definition = t.define()
	}
	return b.add(t.definition)
}

// decides says whether what is known of NULLs makes a formula true or false.
func (b *branch) decides(f *formula) logic.Answer {
	b.work--
	switch f.form {
	case conjunction, disjunction:
		answer, decisive := logic.Yes, logic.No
		if f.form == disjunction {
			answer, decisive = decisive, answer
		}
		for _, part := range f.parts {
			switch b.decides(part) {
			case decisive:
				return decisive
			case logic.Unknown:
				answer = logic.Unknown
			}
		}
		return answer
	case nullity, presence:
		if b.isOpen(f.left) {
			return logic.Unknown
		}
		if b.null[f.left] == (f.form == nullity) {
			return logic.Yes
		}
		return logic.No
	}
	if b.null[f.left] || b.null[f.right] {
		return logic.No
	}
	return logic.Unknown
}

// propagate adds the last case of each disjunction that has only one left.
func (b *branch) propagate() bool {
	for changed := true; changed && b.work > 0; {
		open := b.open
		changed, b.open = false, nil
		for _, f := range open {
			if b.decides(f) == logic.Yes {
				continue
			}
			left := slices.DeleteFunc(slices.Clone(f.parts), func(part *formula) bool { return b.decides(part) == logic.No })
			if changed = changed || len(left) == 1; !b.add(some(left...)) {
				return false
			}
		}
	}
	return true
}

func (b *branch) fails(cases *int) bool {
	if b.checked < len(b.literals) {
		if b.checked = len(b.literals); b.theory().isContradictory() {
			return true
		}
	}
	next := slices.IndexFunc(b.open, func(f *formula) bool { return f.mentions(func(t *term) bool { return b.compared[t] }) })
	if next < 0 {
		return false
	}
	for _, part := range b.open[next].parts {
		if *cases--; *cases < 0 || b.work <= 0 {
			return false
		}
		inner := &branch{
			rewriter: b.rewriter, null: maps.Clone(b.null), compared: maps.Clone(b.compared), checked: b.checked,
			literals: slices.Clip(b.literals), open: slices.Concat(b.open[:next], b.open[next+1:]),
		}
		if inner.add(part) && inner.propagate() && !inner.fails(cases) {
			return false
		}
	}
	return true
}
