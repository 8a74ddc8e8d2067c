package search

import "github.com/choosedb/choosedb/internal/model"

// auto builds a greedy start, looks for a solution, and then improves it by annealing.
func (w *worker) auto() {
	w.resetWeights()
	w.construct(w.begin())
	if w.team.Earlier != nil && (w.team.Effort != Thorough || w.Model.Surcharge != model.False) {
		if w.repair(); w.team.Effort != Thorough {
			return
		}
	}
	if len(w.Model.Levels) == 0 {
		w.satisfy(2)
		return
	}
	w.satisfy(0.1)
	w.anneal()
}

// annealAlone is the algorithm 'annealing'.
func (w *worker) annealAlone() {
	w.resetWeights()
	w.construct(w.begin())
	w.anneal()
}

// firstBudget is the work that a strategy gets at its first turn.
func (w *worker) firstBudget() int64 {
	if w.Model.Costly {
		return 20_000
	}
	return 2_000_000 + 500*int64(len(w.Model.Variables))
}

// satisfy looks for a solution until some progress. No one strategy suits all problems, so they take turns,
// each twice as long as before, and the threads start with different ones.
func (w *worker) satisfy(until float64) {
	budget := w.firstBudget()
	for turn := 0; len(w.Broken()) > 0 && w.goesOn() && w.progress() < until; turn++ {
		switch (turn + w.id) % 3 {
		case 0:
			w.weighting(budget)
		case 1:
			w.tabuSearch(feasibility, budget)
		default:
			w.annealPenalty(budget / 2)
		}
		if turn%3 == 2 && len(w.Model.Levels) == 0 {
			budget *= 2
		}
	}
}
