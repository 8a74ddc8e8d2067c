package search

import (
	"math"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
)

const (
	// repairPatience is how many tries in a row may find nothing better before a repair ends.
	repairPatience = 150
	// repairWork bounds the work of those tries, and of each run that improves the objective.
	repairWork = 12_000_000
)

// repair looks for a solution near the earlier state. Each try mends the broken causes by a short walk, then takes
// back what it can. Short runs of annealing, too cool to stray, then look for changes that pay their way.
func (w *worker) repair() {
	origin := w.Options(nil)
	w.calibrateForRepair()
	steps, since, sinceWork := 4+2*len(w.Broken()), 0, w.Work
	for try := 0; len(w.Broken()) > 0 && since < repairPatience && w.Work-sinceWork < repairWork && w.goesOn(); try++ {
		records := w.records
		w.mend(steps + try%8*steps)
		if len(w.Broken()) == 0 {
			w.retreat(origin)
		}
		if since++; w.records != records && w.best.Violations == 0 {
			since, sinceWork = 0, w.Work
		}
		w.goTo(origin)
	}
	if w.best.Violations > 0 {
		if w.team.Effort == Attempt {
			return
		}
		w.satisfy(w.until(w.repairShare()))
		w.calibrateForRepair()
	}
	if w.best.Violations > 0 || len(w.Model.Levels) == 0 {
		return
	}
	w.goTo(w.best.Options)
	w.retreat(origin)
	if len(w.Model.Levels) == 1 && w.Model.Levels[0] == w.Model.Surcharge && w.best.Surcharge <= int64(4*steps)*w.changePrice() {
		return
	}
	w.polish()
}

func (w *worker) repairShare() float64 {
	if w.team.Effort == Thorough {
		return 0.1
	}
	return math.Inf(1)
}

// changePrice is what one changed row adds to the first level, and at least 1.
func (w *worker) changePrice() int64 {
	return max(1, w.Model.Surcharge.Scale, -w.Model.Surcharge.Scale)
}

func (w *worker) calibrateForRepair() (s scales) {
	if w.resetWeights(); len(w.Model.Levels) > 0 && len(w.Model.Variables) > 0 {
		s = w.calibrate()
	}
	return s
}

// goTo goes to a state that differs in few variables.
func (w *worker) goTo(options []int64) {
	var changes []circuit.Change
	for variable, option := range options {
		if w.Option(int32(variable)) != option {
			changes = append(changes, circuit.Change{Variable: int32(variable), Option: option})
		}
	}
	w.Work += int64(len(options) / 8)
	w.apply(changes)
}

// mend makes up to some moves against broken causes. Each try weighs the objective differently, and looks at few
// variables, so that the tries differ.
func (w *worker) mend(steps int) {
	defer w.startTabu()()
	w.tabu.now += 100
	w.price = w.basePrice * math.Exp(3*w.random.fraction()-1.5)
	var variables []int32
	for ; steps > 0 && len(w.Broken()) > 0 && w.goesOn(); steps-- {
		variables = w.sample(variables, w.Blame(w.Broken()[w.random.below(len(w.Broken()))]), 1+w.random.below(6))
		w.startJudging(blended)
		for _, variable := range variables {
			w.consider(variable, false)
		}
		w.moves += int64(1 - min(1, len(variables)))
		w.applyPicked(3 + w.random.below(4))
		w.tabu.now++
	}
	w.price = w.basePrice
}

// retreat takes a solution back towards the origin, and improves the rows that stay changed, while that pays.
func (w *worker) retreat(origin []int64) {
	for improved := true; improved && w.goesOn(); {
		improved = false
		for i, option := range origin {
			variable := int32(i)
			if w.Option(variable) == option || !w.goesOn() {
				continue
			}
			w.startJudging(lexical)
			w.considerOne(variable, option)
			v := &w.Model.Variables[variable]
			for choice := range min(len(w.Model.Views[v.View].Distinct), armedChoices) {
				w.consider(w.Model.Views[v.View].Variable(v.Row, choice), false)
			}
			if w.improves() {
				w.apply(w.picked)
				improved = true
			}
		}
		w.Work += int64(len(origin) / 8)
	}
}

// polish anneals from the best state, run after run, until one finds nothing better.
func (w *worker) polish() {
	s := w.calibrateForRepair()
	hot := s.small
	if w.Model.Surcharge != model.False {
		hot = w.worth[0] * float64(w.changePrice()) / 4
	}
	work := min(repairWork, 20_000*int64(len(w.Model.Variables)))
	for records := int64(-1); records != w.records && w.goesOn(); {
		w.goTo(w.best.Options)
		began := w.Work
		records = w.records
		w.cool(hot, min(hot/4, s.small/4), func() float64 { return float64(w.Work-began) / float64(max(1, work)) })
	}
}

// revertAny gives a row that has changed its earlier options again.
func (w *worker) revertAny() bool {
	for range 32 {
		variable := w.anyVariable()
		if earlier := w.team.Earlier[variable]; earlier < 0 || earlier == w.Option(variable) {
			continue
		}
		v := &w.Model.Variables[variable]
		view := &w.Model.Views[v.View]
		for choice := range view.Distinct {
			variable = view.Variable(v.Row, choice)
			if earlier := w.team.Earlier[variable]; earlier < 0 || !w.assign(variable, earlier) {
				return false
			}
		}
		return true
	}
	return false
}
