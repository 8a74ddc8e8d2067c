package search

import (
	"slices"
)

// steepest makes the best move until none improves. Only variables that a cause or the objective points to
// are looked at, which by proposition 1 of Mancini, Flener and Pearson loses no improving move.
func (w *worker) steepest() {
	w.begin()
	var variables []int32
	for w.goesOn() {
		variables = w.withPools(append(variables[:0], w.Improvers()...))
		if !w.improveAmong(variables) {
			return
		}
	}
}

// withPools adds the variables that share a DISTINCT choice with one of the given ones, since their moves may push
// that one on.
func (w *worker) withPools(variables []int32) []int32 {
	var pools []int
	for _, variable := range variables {
		if pool := int(w.poolOf[variable]); pool >= 0 && !slices.Contains(pools, pool) {
			pools = append(pools, pool)
		}
	}
	for variable := 0; len(pools) > 0 && variable < len(w.poolOf); variable++ {
		if slices.Contains(pools, int(w.poolOf[variable])) {
			variables = append(variables, int32(variable))
		}
	}
	return variables
}

// improveAmong makes the best change of one of some variables, if that improves the state.
func (w *worker) improveAmong(variables []int32) bool {
	slices.Sort(variables)
	variables = slices.Compact(variables)
	w.startJudging(lexical)
	l := &w.lottery
	l.salt, l.drawing, w.gathering = w.random.bits(), true, true
	random := w.random
	for i := 0; i < len(variables) && w.goesOn(); i++ {
		w.random = newDice(l.salt, uint64(variables[i]))
		w.consider(variables[i], true)
	}
	w.judgeWaiting()
	l.drawing, w.random, w.gathering = false, random, false
	if !w.improves() || w.over {
		return false
	}
	w.apply(w.picked)
	return true
}

// minConflicts makes the best move against one cause at a time, drawn at random, until no cause has an
// improving move. It then improves the objective one variable at a time.
func (w *worker) minConflicts() {
	w.begin()
	var untried, variables []int32
	draw := func() int32 {
		i := w.random.below(len(untried))
		drawn := untried[i]
		untried[i], untried = untried[len(untried)-1], untried[:len(untried)-1]
		return drawn
	}
	for improved := true; improved && w.goesOn(); {
		improved, untried = false, append(untried[:0], w.Broken()...)
		for len(untried) > 0 && w.goesOn() {
			if cause := draw(); w.Cost(cause) > 0 {
				variables = append(variables[:0], w.Blame(cause)...)
				improved = w.improveAmong(variables) || improved
			}
		}
		if improved {
			continue
		}
		for untried = append(untried[:0], w.Improvers()...); len(untried) > 0 && w.goesOn(); {
			variables = append(variables[:0], draw())
			improved = w.improveAmong(variables) || improved
		}
	}
}

// construct is the greedy start: it gives each of some variables, in random order, its best option.
func (w *worker) construct(variables []int32) {
	w.random.shuffle(variables)
	for i := 0; i < len(variables) && w.goesOn(); i++ {
		w.startJudging(lexical)
		if w.consider(variables[i], false); w.improves() {
			w.apply(w.picked)
		}
	}
}
