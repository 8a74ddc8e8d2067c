package search

import "math"

const (
	// tabuWidth is how many options of one variable have a place of their own in the tabu list.
	tabuWidth = 128
	// tabuSample is the most variables that one step of tabu search looks at.
	tabuSample = 200
)

// tabuList forbids a variable to go back to an option for a while. The zero value forbids nothing.
type tabuList struct {
	until []int64
	first []int32 // by variable
	now   int64
	on    bool
}

func (t *tabuList) forbids(variable int32, option int64) bool {
	return t.on && t.until[int64(t.first[variable])+option%tabuWidth] > t.now
}

func (w *worker) startTabu() (stop func()) {
	t := &w.tabu
	if t.first == nil {
		size := 0
		for _, v := range w.Model.Variables {
			t.first, size = append(t.first, int32(size)), size+int(min(v.Domain.Size(), tabuWidth))
		}
		t.until = make([]int64, size)
	}
	w.listPressed()
	t.on, w.aspiration = true, math.Inf(-1)
	return func() { t.on = false }
}

// applyPicked makes the judge's pick, and forbids taking it back for some steps.
func (w *worker) applyPicked(tenure int) {
	t := &w.tabu
	for _, change := range w.picked {
		t.until[int64(t.first[change.Variable])+w.Option(change.Variable)%tabuWidth] = t.now + 1 + int64(tenure)
	}
	if len(w.picked) > 0 {
		w.apply(w.picked)
	}
}

// sample returns up to limit of some numbers, at random, in the worker's scratch space.
func (w *worker) sample(into, from []int32, limit int) []int32 {
	into = append(into[:0], from[:min(len(from), limit)]...)
	for i := 0; len(from) > limit && i < limit; i++ {
		into[i] = w.random.among(from)
	}
	return into
}

// tabuSearch always makes the best move that is not tabu, with the tenure of Galinier and Hao. With the aim
// of feasibility it ends at a solution. It also ends after some work.
func (w *worker) tabuSearch(a aim, work int64) {
	end := w.Work + work
	w.tabuSteps(a, func() bool { return w.hasWork(end) })
}

func (w *worker) tabuSteps(a aim, more func() bool) {
	defer w.startTabu()()
	w.resetWeights()
	var causes, variables []int32
	cost, lowest := 0.0, 0.0
	for ; more() && w.goesOn() && (a != feasibility || len(w.Broken()) > 0); w.tabu.now++ {
		if causes = w.sample(causes, w.Broken(), tabuSample); len(causes) > 0 {
			variables = w.sample(variables, w.Blame(causes...), tabuSample)
		} else {
			variables = w.sample(variables, w.Improvers(), tabuSample)
		}
		w.Work += 8
		if len(variables) == 0 {
			w.moves++
		}
		w.startJudging(a)
		w.aspiration = lowest - cost - 1e-9
		for i := w.considerPressed(variables); i < len(variables) && w.goesOn(); i++ {
			w.consider(variables[i], false)
		}
		if len(w.picked) > 0 {
			cost += w.cost
			lowest = min(lowest, cost)
		}
		if a == feasibility {
			w.applyPicked(w.random.below(10) + len(variables)*3/5)
			continue
		}
		w.applyPicked(2 + w.random.below(8) + w.random.below(1+len(variables)/8))
		w.adaptWeights(20)
		cost, lowest = 0, math.Inf(-1)
		if len(w.Broken()) == 0 && w.best.Violations == 0 {
			lowest = 0
			for level, worth := range w.worth {
				lowest += worth * float64(w.best.Levels[level]-w.Level(level))
			}
		}
	}
}

// tabuAlone is the algorithm 'tabu'.
func (w *worker) tabuAlone() {
	w.construct(w.begin())
	if len(w.Model.Levels) > 0 {
		w.tabuSearch(feasibility, w.firstBudget())
		w.calibrate()
		w.looseAt = w.basePrice / 1000
	}
	for w.goesOn() {
		w.tabuSearch(blended, math.MaxInt64/2)
	}
}
