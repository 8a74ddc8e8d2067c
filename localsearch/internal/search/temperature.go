package search

import (
	"math"
	"slices"
)

const (
	// pilotSteps is how many temperatures the first run measures, and runSteps how many a later one does.
	pilotSteps, runSteps = 48, 24
	// leastCooling is the least ratio of a run's first temperature to its last.
	leastCooling = 4
)

// climbing is the shares of the moves that climb at the start and at the end of a run.
type climbing struct{ hot, cold float64 }

// Most blind moves are far worse than the state, and most of a scheduler's are near it.
var blindClimbs, aimedClimbs = climbing{0.012, 0.0001}, climbing{0.15, 0.005}

// Small moves may climb long after large ones have frozen. So a run also starts no colder than where this share of the
// pilot's fall in cost was still to come.
const hotExcess = 0.1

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
		if w.clearMove(); !w.changeAny() || len(w.move) == 0 {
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
	w.basePrice, w.price, w.startPrice, w.looseAt = s.large, s.large, s.large, 0
	return s
}

// reading is what a search did at one temperature.
type reading struct {
	temperature     float64
	steps, climbs   int64
	energy, batches float64 // the sum over the batches, and their number
}

// measure tries a batch of moves, and adds it to a reading.
func (w *worker) measure(r *reading, temperature float64) {
	if w.looseAt > 0 {
		w.price, w.looseAt = w.price*temperature/w.looseAt, temperature
	}
	steps, climbs := w.draws, w.climbs
	w.heat(temperature, true)
	r.steps, r.climbs = r.steps+w.draws-steps, r.climbs+w.climbs-climbs
	r.energy, r.batches = r.energy+w.energy(), r.batches+1
}

// pilot cools quickly through all temperatures, to find those at which a style does its useful work.
func (w *worker) pilot(st *style, s scales) {
	top, bottom := s.large, s.small/20
	w.enter(st, top)
	w.pace = mostPace
	began, steps := w.progress(), w.draws
	// It takes a fixed number of moves for each variable, or a fixed share of the search if that is less.
	const share, movesEach = 0.012, 4000
	done := func() float64 {
		return max((w.progress()-began)/share, float64(w.draws-steps)/movesEach/float64(10+len(w.Model.Variables)))
	}
	// Near a good state the steps may be far smaller than those that were sampled, so it goes on while moves climb.
	var readings []reading
	isWarm := func() bool {
		r := readings[len(readings)-1]
		return len(readings) < 2*pilotSteps && float64(r.climbs) > st.climbs.cold*float64(r.steps) && w.goesOn()
	}
	for step := 0; step < pilotSteps || isWarm(); step++ {
		r := reading{temperature: top * math.Pow(bottom/top, float64(step)/(pilotSteps-1))}
		for r.batches == 0 || done()*pilotSteps < float64(step+1) && w.goesOn() {
			w.measure(&r, r.temperature)
		}
		readings = append(readings, r)
	}
	costs := make([]float64, len(readings))
	for step, r := range readings {
		costs[step] = r.energy / r.batches
	}
	final, highest := slices.Min(costs[pilotSteps*3/4:]), slices.Max(costs)
	step := len(costs) - 1
	for step > 0 && costs[step]-final <= hotExcess*(highest-final) {
		step--
	}
	st.melting, st.hottest = readings[step].temperature, top
	st.learn(readings)
}

// learn sets a style's temperatures by the readings of a run, which get colder.
func (st *style) learn(readings []reading) {
	st.hot = min(st.hottest, max(st.melting, whereClimbs(readings, st.climbs.hot)))
	st.cold = min(whereClimbs(readings, st.climbs.cold), st.hot/leastCooling)
}

// whereClimbs returns the temperature at which a share of the moves climbs. It counts the readings above that share,
// which noise upsets less than it does the first crossing. Beyond the readings it goes one step further.
func whereClimbs(readings []reading, share float64) float64 {
	const beyond = 1.5
	above, last := 0, len(readings)-1
	for i := range readings {
		var steps, climbs int64
		for _, r := range readings[max(0, i-1) : min(last, i+1)+1] {
			steps, climbs = steps+r.steps, climbs+r.climbs
		}
		if float64(climbs) > share*float64(steps) {
			above++
		}
	}
	switch above {
	case 0:
		return readings[0].temperature * beyond
	case len(readings):
		return readings[last].temperature / beyond
	}
	return readings[above].temperature
}
