package search

import (
	"math"
	"slices"
)

const (
	// favour is how many times more work the strategy gets that came nearest to a solution.
	favour = 3
	// mostPatience keeps a budget that doubles from overflowing.
	mostPatience = 1 << 50
)

// turns is what a worker's searches for a solution share.
type turns struct {
	// isCut says that more, if set, reported false at the last look, which ends a turn early.
	more  func() bool
	isCut bool
	// favourite is the strategy that the next search starts with.
	favourite int
}

// attempt is one strategy's search for a solution, which goes on over several turns.
type attempt struct {
	run    func(work int64)
	state  []int64 // where its last turn ended
	lowest int64   // the fewest violations in that turn
}

// firstBudget is the work that a strategy gets at its first turn.
func (w *worker) firstBudget() int64 {
	if w.Model.Costly {
		return 20_000
	}
	return 2_000_000 + 500*int64(len(w.Model.Variables))
}

// until returns a test of whether the search has made less than some progress.
func (w *worker) until(progress float64) func() bool {
	return func() bool { return w.progress() < progress }
}

// satisfy looks for a solution while more says so. No one strategy suits all problems, so they take turns, and the
// threads start with different ones. In the first round each goes on from the one before, and later from itself.
func (w *worker) satisfy(more func() bool) {
	if len(w.Broken()) == 0 {
		return
	}
	attempts := []attempt{
		{run: func(work int64) { w.weighting(work, false) }},
		{run: func(work int64) { w.tabuSearch(feasibility, work) }},
		{run: func(work int64) { w.annealPenalty(w.penaltyHood(), work/2) }},
	}
	if w.isPartition() {
		// It is far from a solution until just before it finds one, so every second thread favours it unseen.
		b, share := &breeding{worker: w}, int64(2)
		if w.id%2 == 1 {
			share = 5 * favour
		}
		attempts = append(attempts, attempt{run: func(work int64) { b.run(share * work) }})
	} else if !w.Model.Costly {
		// A limit on a sum of amounts is mostly met by exchanges.
		swapping, at := attempt{run: func(work int64) { w.weighting(work, true) }}, len(attempts)
		if w.weighsAmounts() {
			at = 0
		}
		attempts = slices.Insert(attempts, at, swapping)
	}
	if s := w.scheduler(); s != nil {
		hood := newNeighbourhood(w, s.arms())
		attempts = slices.Insert(attempts, 0, attempt{run: func(work int64) { w.annealPenalty(hood, work) }})
	}
	w.more = more
	defer func() { w.more, w.isCut = nil, false }()
	budget, lowest := w.firstBudget()/4, int64(math.MaxInt64/4)
	for first, turn := w.favourite, 0; len(w.Broken()) > 0 && w.goesOn() && more(); turn++ {
		a, work := &attempts[(turn+first)%len(attempts)], budget
		if a.state != nil && a.lowest <= 4*lowest {
			w.goTo(a.state)
		}
		if a.state != nil && !slices.ContainsFunc(attempts, func(other attempt) bool { return other.lowest < a.lowest }) {
			work *= favour
		}
		w.lowest = math.MaxInt64
		a.run(work)
		a.state, a.lowest = w.Options(a.state[:0]), w.lowest
		lowest = min(lowest, a.lowest)
		if a.lowest == lowest {
			w.favourite = (turn + first) % len(attempts)
		}
		if (turn+1)%len(attempts) == 0 {
			budget = min(2*budget, mostPatience)
		}
	}
}
