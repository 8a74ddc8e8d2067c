package search

import (
	"math"
	"slices"
)

// arm is one kind of move on one part of the problem, with a record of what it has brought.
type arm struct {
	// propose puts a move together; or run makes a chain of moves itself.
	propose func(w *worker) bool
	run     func(w *worker, threshold float64) (cost float64, accepted bool)

	tries, work, reward float64
	// slack is about the most by which the tariff has lately overrated a move that was made.
	slack float64
}

// neighbourhood draws moves from arms, giving more work to those that have lately brought more for it.
type neighbourhood struct {
	arms []arm
	// wheel lists arms, each about as often as it should be drawn.
	wheel     []uint16
	nextAdapt int64
	tariff    *tariff
}

const (
	wheelSize = 1024
	adaptWork = 1 << 18
	// sideways is the reward for a move that leaves the cost as it was, where any other that is made has 1.
	sideways = 0.2
)

func newNeighbourhood(w *worker, arms []arm) *neighbourhood {
	n := &neighbourhood{arms: arms, wheel: make([]uint16, wheelSize), tariff: w.tariff()}
	n.adapt(w)
	return n
}

// neighbourhood returns the one in use, which is at first that of all the moves that the views allow.
func (w *worker) neighbourhood() *neighbourhood {
	if w.hood == nil {
		w.hood = newNeighbourhood(w, w.arms())
	}
	return w.hood
}

func (n *neighbourhood) propose(w *worker, a *arm) bool {
	w.clearMove()
	w.Work += 2
	return a.propose(w) && len(w.move) > 0
}

// step tries one move, and makes it if it costs less than a threshold.
func (n *neighbourhood) step(w *worker, threshold float64) {
	w.draws++
	a, before := &n.arms[n.wheel[w.random.bits()%wheelSize]], w.Work
	var cost float64
	var accepted bool
	switch {
	case a.run != nil:
		cost, accepted = a.run(w, threshold)
	case !n.propose(w, a):
		w.moves++
	case n.tariff != nil && len(w.worth) > 0:
		cost, accepted = a.screened(w, n.tariff, threshold)
	default:
		cost, accepted = w.accept(threshold)
	}
	a.tries, a.work = a.tries+1, a.work+float64(w.Work-before+2)
	// A move that changes the cost carries the search on; one that does not only lets it drift.
	if accepted && math.Abs(cost) > 1e-9 {
		a.reward++
	} else if accepted && !w.isIdle {
		a.reward += sideways
	}
}

// adapt deals the wheel out anew, now and then.
func (n *neighbourhood) adapt(w *worker) {
	if w.Work < n.nextAdapt {
		return
	}
	n.nextAdapt = w.Work + adaptWork
	rates, chances := make([]float64, 0, 64), make([]float64, 0, 64)
	for _, a := range n.arms {
		rates = append(rates, (a.reward+0.1)/(a.work+1000))
	}
	best, total := slices.Max(rates), 0.0
	for i := range n.arms {
		a := &n.arms[i]
		// No arm starves: it may be the only one that reaches some states.
		share := max(rates[i]/best, 0.1/float64(len(n.arms)))
		chances = append(chances, share*(a.tries+1)/(a.work+50))
		total += chances[i]
		a.tries, a.work, a.reward = 0.9*a.tries, 0.9*a.work, 0.9*a.reward
	}
	at, reached := -1, 0.0
	offset := w.random.fraction()
	for slot := range n.wheel {
		for at+1 < len(chances) && reached <= (float64(slot)+offset)/wheelSize*total {
			at++
			reached += chances[at]
		}
		n.wheel[slot] = uint16(at)
	}
}
