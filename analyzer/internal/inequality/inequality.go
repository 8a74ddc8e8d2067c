// Package inequality decides conjunctions of X op Y and X op C, after Guo, Sun and Weiss.
//
// Their algorithms 1 to 3 are one procedure here, since a variable's domain decides only how its bounds are rounded.
// The answer is Unknown only where X ≠ Y meets variables that have steps, which is NP-hard, and a budget runs out.
package inequality

import (
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Atom compares the variable Left with Constant or, if that is nil, with the variable Right.
type Atom struct {
	Left, Right int
	Op          logic.Op
	Constant    *big.Rat
}

// System is a conjunction.
type System struct {
	// Steps has an entry for each variable: nil for any rational, or else the positive number of which its values
	// are multiples.
	Steps []*big.Rat
	Atoms []Atom
}

// Satisfiable gives a value for each variable with the answer Yes.
func Satisfiable(s System) (logic.Answer, []*big.Rat) {
	return newSearch(s, true).solve(s)
}

// Implies reports whether every solution of s meets all the atoms.
func Implies(s System, atoms ...Atom) logic.Answer {
	g, ok := newGraph(s)
	if !ok {
		return logic.Yes
	}
	known := closure{graph: g}
	answer := logic.Yes
	for _, atom := range atoms {
		if known.orders(atom)&^atom.Op == 0 {
			continue
		}
		// What paths and ranges miss is found by refutation (theorem 2.2). That covers the deduced unequalities:
		// where both sides of some W ≠ Z lie between X and Y, assuming X = Y merges W with Z.
		atom.Op = atom.Op.Negated()
		denial := System{Steps: s.Steps, Atoms: append(slices.Clip(s.Atoms), atom)}
		switch refuted, _ := newSearch(denial, false).solve(denial); refuted {
		case logic.Yes:
			return logic.No
		case logic.Unknown:
			answer = logic.Unknown
		}
	}
	return answer
}

// Ranges returns, for each variable, a range that holds its value in every solution. It takes linear time, and
// reports false only where there is no solution. Without any X ≠ Y no range could be narrower.
// The ends of a variable with a step are closed, and multiples of it.
func Ranges(s System) ([]logic.Range, bool) {
	ranges := make([]logic.Range, len(s.Steps))
	g, ok := newGraph(s)
	if !ok {
		return ranges, false
	}
	for variable, n := range g.nodeOf {
		ranges[variable] = g.nodes[n].Range
	}
	return ranges, true
}
