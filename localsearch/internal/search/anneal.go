package search

import (
	"math"
	"slices"
)

const (
	// batch is how many moves share one temperature.
	batch = 128
	// growth is how much longer each run is than the one before. The last ends with the search, and the
	// earlier ones leave a good answer for whoever stops it sooner.
	growth = 8
	// pilotSteps is how many temperatures the first run measures.
	pilotSteps = 48
	// Runs cool from where this share of the pilot's fall in cost was still to come, to where this share was.
	hotExcess, coldExcess = 0.12, 0.002
	// leastCooling is the least ratio of those two temperatures.
	leastCooling = 8
)

// scales is what the moves of a problem typically do to its blended objective.
type scales struct {
	small, large float64
}

// calibrate samples moves to weigh the levels against each other and against the penalty.
func (w *worker) calibrate() scales {
	levels := len(w.Model.Levels)
	samples := make([][]float64, levels)
	tries := 2000
	if w.Model.Costly {
		tries = 40
	}
	for i := 0; i < tries && w.goesOn(); i++ {
		if !w.neighbourhood().propose(w, w.hood.simplest(w)) {
			w.moves++
			continue
		}
		w.try()
		w.Finish()
		for level := range samples {
			if rise := w.Rise(level); rise != 0 {
				samples[level] = append(samples[level], math.Abs(float64(rise)))
			}
		}
		w.Undo()
	}
	w.worth = make([]float64, levels)
	s := scales{small: 1}
	for level := levels - 1; level >= 0; level-- {
		rises := append(samples[level], math.Abs(float64(w.Model.Levels[level].Scale)))
		slices.Sort(rises)
		least, large := max(1, rises[min(len(rises)-1, 1+len(rises)/50)]), max(1, rises[len(rises)*9/10])
		// The least step of a level outweighs a few large ones of those below.
		if w.worth[level] = 1; level < levels-1 {
			w.worth[level] = 4 * s.large / least
		} else {
			s.small = least
		}
		s.large = w.worth[level] * large
	}
	s.large = max(s.large, s.small)
	w.basePrice, w.price, w.weightFloor = s.large, s.large, s.small/s.large/100
	return s
}

// anneal runs simulated annealing until the search ends. A short first run, over all temperatures, finds
// those at which the useful work is done.
func (w *worker) anneal() {
	w.resetWeights()
	s := w.calibrate()
	hot, cold := w.pilot(s)
	for w.goesOn() {
		began := w.progress()
		if began > 0.99 {
			w.heat(cold, true)
			continue
		}
		shortest := max(began, 1e-4)
		// Of the runs that are left, take the shortest.
		length := (1 - began) * (growth - 1) / growth
		for length/growth > shortest {
			length /= growth
		}
		if length*growth > 1-began {
			length = 1 - began
		}
		w.cool(hot, cold, func() float64 { return (w.progress() - began) / length })
	}
}

// pilot cools quickly, and returns the range of temperatures for longer runs: from where the cost has made
// most of its fall, to where it stopped falling.
func (w *worker) pilot(s scales) (hot, cold float64) {
	top, bottom := s.large, s.small/50
	began, moves := w.progress(), w.moves
	// It takes a fixed number of moves for each variable, or a fixed share of the search if that is less.
	const share, movesEach = 0.03, 4000
	done := func() float64 {
		return max((w.progress()-began)/share, float64(w.moves-moves)/movesEach/float64(10+len(w.Model.Variables)))
	}
	var temperatures, costs []float64
	for step := 0; step < pilotSteps && w.goesOn(); step++ {
		temperature := top * math.Pow(bottom/top, float64(step)/(pilotSteps-1))
		sum, count := 0.0, 0.0
		for count == 0 || done()*pilotSteps < float64(step+1) && w.goesOn() {
			w.heat(temperature, true)
			sum, count = sum+w.energy(), count+1
		}
		temperatures, costs = append(temperatures, temperature), append(costs, sum/count)
	}
	if w.over {
		return top, bottom
	}
	final, highest := slices.Min(costs[pilotSteps*3/4:]), slices.Max(costs)
	coolestAbove := func(excess float64) float64 {
		for step := len(costs) - 1; step > 0; step-- {
			if costs[step]-final > excess {
				return temperatures[step]
			}
		}
		return top
	}
	hot = coolestAbove(hotExcess * (highest - final))
	cold = min(coolestAbove(coldExcess*(highest-final)), hot/leastCooling)
	return hot, cold
}

// energy is the blended objective of the present state.
func (w *worker) energy() (sum float64) {
	for level, worth := range w.worth {
		sum += worth * float64(w.Level(level))
	}
	return sum
}

// cool lowers the temperature geometrically until done reaches 1.
func (w *worker) cool(hot, cold float64, done func() float64) {
	for share := 0.0; share < 1 && w.goesOn(); share = done() {
		w.heat(hot*math.Pow(cold/hot, share), true)
	}
}

// heat tries one batch of moves at a temperature. With adapting, the weights then follow the state.
func (w *worker) heat(temperature float64, adapting bool) {
	hood := w.neighbourhood()
	for i := 0; i < batch && w.goesOn(); i++ {
		hood.step(w, temperature*w.random.ExpFloat64())
		if w.Model.Costly && i >= 7 {
			break
		}
	}
	hood.adapt(w)
	if adapting {
		w.adaptWeights(1)
	}
}

// annealPenalty anneals on the checks alone, until it finds a solution or has done some work.
func (w *worker) annealPenalty(work int64) {
	const hot, cold = 0.4, 0.08
	w.resetWeights()
	w.worth, w.price = nil, 1
	for began := w.Work; w.Work < began+work && len(w.Broken()) > 0 && w.goesOn(); {
		w.heat(hot*math.Pow(cold/hot, float64(w.Work-began)/float64(work)), false)
	}
}

// accept makes the move if it costs less than a threshold, and returns its cost.
func (w *worker) accept(threshold float64) (cost float64, accepted bool) {
	cost = w.price * w.try()
	// Most moves break a check, and no gain in the objective is likely to make up for it.
	if len(w.worth) > 0 && cost-w.likelyGain < threshold {
		w.Finish()
		rise := w.blend()
		cost, w.likelyGain = cost+rise, max(-rise, w.likelyGain*0.9995)
	}
	if cost >= threshold {
		w.Undo()
		return cost, false
	}
	w.commit()
	return cost, true
}
