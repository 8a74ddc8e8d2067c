package inequality

import (
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// A search may read this many atoms and variables, and the whole system this many times more.
const (
	baseBudget   = 20_000
	budgetPasses = 4
)

// A search splits X ≠ Y into X < Y and X > Y where choosing values in one pass fails.
// Each level reads the whole system and uses up one of its atoms, so the budget keeps the recursion shallow.
type search struct {
	budget       int
	wantsWitness bool
}

func newSearch(s System, wantsWitness bool) *search {
	return &search{budget: baseBudget + budgetPasses*s.size(), wantsWitness: wantsWitness}
}

func (s System) size() int { return len(s.Steps) + len(s.Atoms) }

func (r *search) solve(s System) (logic.Answer, []*big.Rat) {
	if r.budget -= s.size(); r.budget < 0 {
		return logic.Unknown, nil
	}
	g, ok := newGraph(s)
	if !ok {
		return logic.No, nil
	}
	if !r.wantsWitness && g.isDecided() {
		return logic.Yes, nil
	}
	witness, obstacle := g.assign()
	if obstacle == none {
		return logic.Yes, witness
	}
	s.Atoms = slices.Clone(s.Atoms)
	answer := logic.No
	for _, op := range [...]logic.Op{logic.Less, logic.Greater} {
		s.Atoms[obstacle].Op = op
		switch branch, witness := r.solve(s); branch {
		case logic.Yes:
			return logic.Yes, witness
		case logic.Unknown:
			answer = logic.Unknown
		}
	}
	return answer, nil
}
