// Package inequality decides conjunctions of X op Y and X op C, after Guo, Sun and Weiss.
package inequality

import (
	"math/big"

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
func Satisfiable(s System) (logic.Answer, []*big.Rat) { return logic.Unknown, nil }

// Implies reports whether every solution of s meets all the atoms.
func Implies(s System, atoms ...Atom) logic.Answer { return logic.Unknown }

// Ranges returns, for each variable, a range that holds its value in every solution. It takes linear time, and
// reports false only where there is no solution.
func Ranges(s System) ([]logic.Range, bool) { return make([]logic.Range, len(s.Steps)), true }
