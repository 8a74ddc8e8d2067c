package search

import (
	"cmp"
	"math"
	"slices"
)

const (
	// trialsEnd is the progress at which every style has had its trial.
	trialsEnd = 0.16
	// growth is how much longer each round of trials is than the one before. The early ones leave a good answer for
	// whoever stops the search sooner.
	growth = 8
)

// improve lowers the objective until the search ends.
func (w *worker) improve() {
	if !w.goesOn() {
		return
	}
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
// as long as pays. Otherwise runs differ by luck, and it is better to have many; when two end alike, the next starts
// hotter, after the second style has had a turn.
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
		if before == st.reached && st.hood != nil {
			st.melting = min(3*st.hot, st.hottest)
			st.hot = st.melting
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
