package search

import "math"

const (
	// A batch of moves lies between two adaptations of the weights. It ends early where moves are slow.
	batch, costlyBatch, batchWork = 128, 8, 10_000
	// batchesTogether share a temperature, and a look at the clock.
	batchesTogether = 4
	// A run of fewer than runBatches adapts its weights faster, up to mostPace times, so as to get as far with them.
	runBatches, mostPace = 50_000, 25
	// A price that hardens goes from one share of the base price to another, over most of a run. A check that pays to
	// break is a way across while it is hot, and would stir up the small costs once it is cold.
	softPrice, hardPrice, hardeningUntil = 0.5, 1.3, 0.8
	// From settlingFrom of a run on, the price only rises, at a rate, so that the run ends in a solution.
	settlingFrom, settlingRate = 0.9, 40
	// gainDecay is what each finished move leaves of the memory of a large gain.
	gainDecay = 0.9995
)

// heating is the state of annealing.
type heating struct {
	hood, checksHood *neighbourhood
	// likelyGain is about the most that one move has lately gained in the objective.
	likelyGain float64
	// climbs counts those of the draws that raised the objective and mended nothing, as only heat allows.
	climbs, draws int64
	isIdle        bool // of the last move that was finished
}

// energy is the blended objective of the present state.
func (w *worker) energy() (sum float64) {
	for level, worth := range w.worth {
		sum += worth * float64(w.Level(level))
	}
	return sum
}

// cool lowers the temperature geometrically until done reaches 1, and returns what it did on the way.
func (w *worker) cool(hot, cold float64, done func() float64) []reading {
	readings := make([]reading, runSteps)
	for step := range readings {
		readings[step].temperature = hot * math.Pow(cold/hot, (float64(step)+0.5)/runSteps)
	}
	for share, before := 0.0, 0.0; share < 1 && w.goesOn(); share, before = max(0, done()), share {
		temperature := hot * math.Pow(cold/hot, share)
		w.pace = min(mostPace, max(1, (share-before)*runBatches/batchesTogether))
		if w.isHardening && share < hardeningUntil {
			w.startPrice = w.basePrice * softPrice * math.Pow(hardPrice/softPrice, share/hardeningUntil)
			w.price = w.startPrice
		}
		if w.isSettling = share > settlingFrom; w.isSettling && len(w.Broken()) > 0 {
			w.price *= math.Exp(settlingRate * (share - before))
		}
		for i := 0; i == 0 || i < batchesTogether && !w.Model.Costly; i++ {
			w.measure(&readings[int(share*runSteps)], temperature)
		}
	}
	w.isSettling, w.pace = false, 1
	return readings
}

// heat tries one batch of moves at a temperature. With adapting, the weights then follow the state.
func (w *worker) heat(temperature float64, adapting bool) {
	hood := w.neighbourhood()
	size, end := batch, w.Work+batchWork
	if w.Model.Costly {
		size = costlyBatch
	}
	for i := 0; i < size && w.Work < end && (adapting || len(w.Broken()) > 0) && w.goesOn(); i++ {
		hood.step(w, temperature*w.random.exponential())
	}
	hood.adapt(w)
	if adapting {
		w.adaptWeights(w.pace)
	}
}

// penaltyHood returns all moves, with their own record of what they bring against the checks.
func (w *worker) penaltyHood() *neighbourhood {
	if w.checksHood == nil {
		w.checksHood = newNeighbourhood(w, w.arms())
	}
	return w.checksHood
}

// annealPenalty anneals on the checks alone, until it finds a solution or has done some work.
func (w *worker) annealPenalty(hood *neighbourhood, work int64) {
	w.resetWeights()
	// A limit on a sum of amounts may have to be met to the last unit, which is far less than one step into it.
	hot, cold := 0.4, 0.08
	if broken := w.Broken(); len(broken) > 0 {
		cause := w.random.among(broken)
		unit := w.unitWeight(cause) * math.Abs(float64(w.Model.Causes[cause].Cost.Scale))
		if unit < 0.5 {
			hot, cold = hot*math.Sqrt(unit), 2*cold*max(unit, 1e-3)
		}
	}
	defer func(worth []float64, price float64, hood *neighbourhood) {
		w.worth, w.price, w.hood = worth, price, hood
	}(w.worth, w.price, w.hood)
	w.worth, w.price, w.hood = nil, 1, hood
	for began := w.Work; len(w.Broken()) > 0 && w.hasWork(began+work); {
		w.heat(hot*math.Pow(cold/hot, float64(w.Work-began)/float64(work)), false)
	}
}

// accept makes the move if it costs less than a threshold, and returns its cost.
func (w *worker) accept(threshold float64) (cost float64, accepted bool) {
	cost = w.price * w.try()
	climbs := false
	// Most moves break a check, and no gain in the objective is likely to make up for it.
	if len(w.worth) > 0 && cost-w.likelyGain < threshold {
		w.Finish()
		rise := w.blend()
		climbs = rise > 0 && cost >= 0
		cost, w.likelyGain = cost+rise, max(-rise, w.likelyGain*gainDecay)
		w.isIdle = cost == 0 && w.IsIdle()
	}
	if cost >= threshold {
		w.Undo()
		return cost, false
	}
	if w.commit(); climbs {
		w.climbs++
	}
	return cost, true
}
