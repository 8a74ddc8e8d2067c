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
	simple  bool // it changes one choice

	tries, work, reward float64
}

// neighbourhood draws moves from arms, giving more work to those that have lately brought more for it.
type neighbourhood struct {
	arms []arm
	// wheel lists arms, each about as often as it should be drawn.
	wheel     []uint16
	simples   []int
	nextAdapt int64
}

const (
	wheelSize = 1024
	adaptWork = 1 << 18
)

func (w *worker) neighbourhood() *neighbourhood {
	if w.hood == nil {
		w.hood = &neighbourhood{arms: w.arms(), wheel: make([]uint16, wheelSize)}
		for i, a := range w.hood.arms {
			if a.simple {
				w.hood.simples = append(w.hood.simples, i)
			}
		}
		w.hood.adapt(w)
	}
	return w.hood
}

// simplest returns an arm that changes one choice.
func (n *neighbourhood) simplest(w *worker) *arm {
	return &n.arms[n.simples[w.random.IntN(len(n.simples))]]
}

func (n *neighbourhood) propose(w *worker, a *arm) bool {
	w.clearMove()
	w.Work += 2
	return a.propose(w) && len(w.move) > 0
}

// step tries one move, and makes it if it costs less than a threshold.
func (n *neighbourhood) step(w *worker, threshold float64) {
	a, before := &n.arms[n.wheel[w.random.Uint32()%wheelSize]], w.Work
	var cost float64
	var accepted bool
	switch {
	case a.run != nil:
		cost, accepted = a.run(w, threshold)
	case n.propose(w, a):
		cost, accepted = w.accept(threshold)
	default:
		w.moves++
	}
	a.tries, a.work = a.tries+1, a.work+float64(w.Work-before+2)
	// A move that changes the cost carries the search on; one that does not only lets it drift.
	if accepted && math.Abs(cost) > 1e-9 {
		a.reward++
	} else if accepted {
		a.reward += 0.02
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
	offset := w.random.Float64()
	for slot := range n.wheel {
		for at+1 < len(chances) && reached <= (float64(slot)+offset)/wheelSize*total {
			at++
			reached += chances[at]
		}
		n.wheel[slot] = uint16(at)
	}
}
