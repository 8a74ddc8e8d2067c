package search

import (
	"cmp"
	"math"
	"slices"
)

const (
	// trialsEnd is the progress at which one style is picked for the rest of the search.
	trialsEnd = 0.16
	// growth is how much longer each round of trials is than the one before. The early ones leave a good answer for
	// whoever stops the search sooner.
	growth = 8
	// One step into a cause costs loosePrice temperatures at the start of a loose run, and otherwise strictPrice base prices.
	loosePrice, strictPrice = 3, 1.3
)

// style is one way to improve the objective. Which is best cannot be told from a model, so all that suit it get
// short runs, and the one that did best gets the long one.
type style struct {
	run func(done func() float64)
	// reached is the least energy of a solution in the second half of its last run.
	reached float64
	// record is a mean of those energies, in which the later count more.
	record float64

	// from is the solution that a style which tightens goes on from, or nil for the best one.
	from []int64

	// The rest is for those that anneal.
	hood             *neighbourhood
	hot, cold        float64
	melting, hottest float64 // bounds on hot
	climbs           climbing
	// isLoose keeps the weights as light as leads back to solutions, which lets a search cross broken ground. Otherwise
	// they stay heavy, which keeps it from sinking in where mending is hard.
	isLoose bool
}

// styles returns those that suit the model, each ready to run.
func (w *worker) styles() (styles []*style) {
	w.resetWeights()
	scales := w.calibrate()
	anneal := func(st *style) {
		st.run = func(done func() float64) { w.anneal(st, done) }
		w.pilot(st, scales)
		styles = append(styles, st)
	}
	all := w.neighbourhood()
	if anneal(&style{hood: all, climbs: blindClimbs}); len(w.Model.Levels) == 0 || w.Model.Costly {
		return styles
	}
	if len(w.Model.Causes) > 0 {
		anneal(&style{hood: all, climbs: blindClimbs, isLoose: true})
	}
	if s := w.scheduler(); s != nil {
		anneal(&style{hood: newNeighbourhood(w, s.arms()), climbs: aimedClimbs})
	} else if peaks := peaksOf(w.Model); len(peaks) > 0 {
		styles = append(styles, w.tightening((&capping{worker: w, peaks: peaks}).step))
	}
	for _, c := range w.crowds() {
		if c.isCounted && len(w.Model.Causes) > 0 {
			styles = append(styles, w.tightening((&squeezing{worker: w, crowd: c}).step))
		} else {
			anneal(&style{hood: newNeighbourhood(w, c.arms()), climbs: aimedClimbs})
		}
	}
	styles = append(styles, w.cores()...)
	return styles
}

// tightening returns a style that takes steps from one solution to a better one. In the trials it keeps to its own
// solutions, so that it is not credited with those of the others.
func (w *worker) tightening(step func(more func() bool)) *style {
	st := &style{from: slices.Clone(w.best.Options)}
	st.run = func(done func() float64) {
		if st.from == nil {
			st.from = slices.Clone(w.best.Options)
		}
		more := func() bool { return done() < 1 }
		for w.goTo(st.from); w.goesOn() && more(); w.goTo(st.from) {
			violations, energy := w.Violations(), w.energy()
			w.moves++
			if step(more); w.Violations() == 0 && (violations > 0 || w.energy() <= energy) {
				st.from = w.Options(st.from[:0])
			}
		}
	}
	return st
}

// anneal is one run of a style.
func (w *worker) anneal(st *style, done func() float64) {
	if len(w.Broken()) > 0 && w.best.Violations == 0 {
		w.goTo(w.best.Options)
	}
	w.enter(st, st.hot)
	if readings := w.cool(st.hot, st.cold, done); !w.over {
		st.learn(readings)
	}
}

// enter sets the moves and the weights of a style that starts at a temperature.
func (w *worker) enter(st *style, temperature float64) {
	w.resetWeights()
	if w.hood, w.price, w.looseAt = st.hood, strictPrice*w.basePrice, 0; st.isLoose {
		w.price, w.looseAt = loosePrice*temperature, temperature
	}
	w.startPrice = w.price
}

// improve lowers the objective until the search ends.
func (w *worker) improve() {
	styles := w.styles()
	for isLast := false; !isLast && w.goesOn(); {
		began, end := w.progress(), trialsEnd
		for end/growth > max(2*began, 1e-4) {
			end /= growth
		}
		isLast = end == trialsEnd
		for _, st := range styles {
			w.runFor(st, max(end-began, end/2)/float64(len(styles)))
		}
	}
	if w.best.Violations > 0 && len(w.Model.Levels) > 0 {
		w.goTo(w.best.Options)
		w.satisfy(w.until(0.6))
	}
	for _, st := range styles {
		st.from, st.record = nil, st.reached
	}
	// Of styles that did equally well, the last is the most special.
	slices.Reverse(styles)
	w.persist(styles)
}

// persist runs the style with the best record until the search ends. Where a longer run ends clearly lower, the next is
// as long as pays. Otherwise runs differ by luck, and it is better to have many; when two end alike, the second style
// gets a turn.
func (w *worker) persist(styles []*style) {
	for length, rank := trialsEnd, 0; w.goesOn(); {
		slices.SortStableFunc(styles, func(a, b *style) int { return cmp.Compare(a.record, b.record) })
		st, left := styles[rank], max(1-w.progress(), 0.01)
		if left < 1.5*length {
			length = left
		}
		before, moves := st.reached, w.moves
		w.runFor(st, length)
		longest := length * w.longestRun() / float64(max(1, w.moves-moves))
		if st.record = (st.record + st.reached) / 2; math.IsInf(st.record, 0) {
			st.record = st.reached
		}
		switch {
		case rank == 0 && before-st.reached > st.hot:
			length = max(trialsEnd/2, longest)
		case rank == 0 && before == st.reached && len(styles) > 1:
			length, rank = trialsEnd, 1
		default:
			length, rank = trialsEnd/2, 0
		}
	}
}

// longestRun is about the most moves that one run has use for.
func (w *worker) longestRun() (moves float64) {
	const movesEach, mostOptions = 5000, 40
	for _, m := range w.allowed {
		moves += movesEach * float64(min(m.count, mostOptions))
	}
	return moves
}

// runFor runs a style for a share of the search.
func (w *worker) runFor(st *style, length float64) {
	began, isLate := w.progress(), false
	st.run(func() float64 {
		done := (w.progress() - began) / length
		if done > 0.5 && !isLate {
			isLate, w.lowestEnergy = true, math.Inf(1)
		}
		return done
	})
	if st.reached = w.lowestEnergy; len(w.Broken()) == 0 {
		st.reached = min(st.reached, w.energy())
	}
}
