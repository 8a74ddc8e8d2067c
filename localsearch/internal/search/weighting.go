package search

const (
	// causeSample and variableSample bound what one step of constraint weighting looks at.
	causeSample    = 3
	variableSample = 24
	// swapperSample is how many of those variables also try exchanges, where a step has them.
	swapperSample = 6
)

// weighting looks for a solution by constraint weighting. Each step makes the best move against a few causes;
// where that does not improve, the causes that remain grow heavier. It ends at a solution, or after some work.
func (w *worker) weighting(work int64, swaps bool) {
	defer w.startTabu()()
	w.resetWeights()
	var causes, variables []int32
	bumped := 0
	for end := w.Work + work; w.hasWork(end) && len(w.Broken()) > 0; w.tabu.now++ {
		causes = w.sample(causes, w.Broken(), causeSample)
		variables = w.sample(variables, w.Blame(causes...), variableSample)
		w.Work += 8
		if len(variables) == 0 {
			w.moves++
		}
		w.startJudging(feasibility)
		first := 0
		if !swaps {
			first = w.considerPressed(variables)
		}
		for i := first; i < len(variables) && w.goesOn(); i++ {
			if w.consider(variables[i], false); swaps && i < swapperSample {
				w.considerSwaps(variables[i])
			}
		}
		improves := w.improves()
		if w.cost <= 1e-9 {
			w.applyPicked(2 + w.random.below(3))
		}
		if improves {
			continue
		}
		for _, cause := range causes {
			if w.Cost(cause) > 0 {
				w.SetWeight(cause, w.Weight(cause)+w.unitWeight(cause))
				bumped++
			}
		}
		// Old lessons fade, so that the weights keep telling causes apart.
		if bumped > 2*len(w.Model.Causes)+1000 {
			bumped = 0
			w.Reweigh(func(cause int32, weight float64) float64 { return 0.5*weight + 0.5*w.unitWeight(cause) })
		}
	}
}
