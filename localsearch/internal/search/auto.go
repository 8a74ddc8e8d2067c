package search

import "github.com/choosedb/choosedb/internal/model"

// auto builds a greedy start, looks for a solution, and then improves it by annealing.
func (w *worker) auto() {
	w.resetWeights()
	if drawn, s := w.begin(), w.scheduler(); s != nil && len(drawn) == len(w.allowed) && !w.over {
		s.compact()
	} else {
		w.construct(drawn)
	}
	if w.team.Earlier != nil && (w.team.Effort != Thorough || w.Model.Surcharge != model.False) {
		if w.repair(); w.team.Effort != Thorough {
			return
		}
	}
	if len(w.Model.Levels) == 0 {
		w.satisfy(w.until(2))
		return
	}
	w.satisfy(w.until(0.1))
	w.improve()
}

// annealAlone is the algorithm 'annealing'.
func (w *worker) annealAlone() {
	w.resetWeights()
	w.construct(w.begin())
	w.improve()
}
