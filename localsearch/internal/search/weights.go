package search

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// bumpSample is the most causes whose weights rise at once.
	bumpSample = 256
	// weightRate is how much a weight changes in one adaptation.
	weightRate = 0.002
	// leastWeight is the least price of one step into a cause, in temperatures, while the price follows those.
	leastWeight = 3
)

// weighing is how the causes are weighed against the objective.
type weighing struct {
	units []float32 // by cause: the weight at which one step into it costs 1
	// basePrice makes one step into a cause outweigh most moves' effect on the objective. The price returns to startPrice
	// whenever all weights fall.
	basePrice, startPrice float64
	faded                 float64 // by how much the weights are still to fall
	// looseAt is the temperature that the price is in step with, or 0 while it follows none.
	looseAt                 float64
	pace                    float64
	isHardening, isSettling bool
}

// resetWeights makes one step into each cause cost about 1, whatever its unit.
func (w *worker) resetWeights() {
	w.Reweigh(func(cause int32, _ float64) float64 { return w.unitWeight(cause) })
}

func (w *worker) unitWeight(cause int32) float64 {
	if w.units == nil {
		w.units = make([]float32, len(w.Model.Causes))
		for i, c := range w.Model.Causes {
			w.units[i] = 1 / float32(firstStep(w.Model, c.Cost))
		}
	}
	return float64(w.units[cause])
}

// weighsAmounts reports whether most causes cost several of their units at the first step.
func (w *worker) weighsAmounts() bool {
	amounts := 0
	for i, c := range w.Model.Causes {
		if w.unitWeight(int32(i))*math.Abs(float64(c.Cost.Scale)) < 0.25 {
			amounts++
		}
	}
	return 2*amounts > len(w.Model.Causes)
}

// firstStep estimates what a cause costs when one input of its node has just pushed it from 0.
func firstStep(m *model.Model, cost model.Term) int64 {
	if cost.IsConstant() {
		return 1
	}
	node, reach := &m.Nodes[cost.Node], int64(1)
	if node.Kind == model.SumNode {
		reach = max(1, node.Span/int64(len(node.Inputs))/2)
	}
	pieces := cost.Curve.Pieces
	at := slices.IndexFunc(pieces, func(p model.Piece) bool { return min(cost.At(p.First), cost.At(p.Last)) == cost.Min() })
	from, to := pieces[at].First, pieces[at].Last
	if cost.At(from) != cost.Min() {
		from = to
	} else if cost.At(to) != cost.Min() {
		to = from
	}
	return max(1, cost.At(max(0, from-reach))-cost.Min(), cost.At(min(node.Span, to+reach))-cost.Min())
}

// adaptWeights steers a search with an objective along the edge of the solutions: broken causes grow heavier, and all
// grow lighter while none is broken. pace scales both.
func (w *worker) adaptWeights(pace float64) {
	broken := w.Broken()
	for i := range min(len(broken), bumpSample) {
		cause := broken[i]
		if len(broken) > bumpSample {
			cause = w.random.among(broken)
		}
		w.SetWeight(cause, min(w.Weight(cause)*(1+weightRate*pace), 1e9*w.unitWeight(cause)))
	}
	if len(broken) == 0 && !w.isSettling {
		if w.faded *= 1 - weightRate*pace; w.looseAt > 0 {
			w.price *= 1 - weightRate*pace
		}
	}
	// All weights fall together only now and then. Loose ones fall through the price meanwhile.
	factor, floor := w.faded, 1.0
	if w.looseAt > 0 {
		factor, floor = w.price/w.startPrice, leastWeight*w.looseAt/w.startPrice
	}
	if factor < 0.5 {
		w.price, w.faded = w.startPrice, 1
		w.Reweigh(func(cause int32, weight float64) float64 { return max(weight*factor, floor*w.unitWeight(cause)) })
	}
}
