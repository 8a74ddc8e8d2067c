package search

import "slices"

// loosePrice is what one step into a cause costs at the start of a loose run, in temperatures.
const loosePrice = 3

// style is one way to improve the objective. Which is best cannot be told from a model, so all that suit it get
// short runs, and the one that did best gets the rest.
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
	// they harden, which keeps it from sinking in where mending is hard.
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
	return append(styles, w.cores()...)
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
	if w.hood, w.price, w.looseAt = st.hood, hardPrice*w.basePrice, 0; st.isLoose {
		w.price, w.looseAt = loosePrice*temperature, temperature
	}
	w.startPrice, w.isHardening = w.price, !st.isLoose
}
