package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
)

// aim says how candidate moves are compared.
type aim uint8

const (
	// feasibility looks at the penalty alone.
	feasibility aim = iota
	// lexical looks at the penalty, and then at each level in turn.
	lexical
	// blended looks at the penalty, times the price, plus the weighted levels.
	blended
)

// judge keeps the best of the moves that it is shown. Among equals it picks at random.
type judge struct {
	aim aim
	// price is what a unit of penalty costs, and worth what a unit of each level does.
	price float64
	worth []float64

	picked []circuit.Change
	cost   float64
	rises  []int64
	equals int
	trial  []int64 // scratch, for rises

	tabu tabuList
	// aspiration is the cost below which a move is taken even if it is tabu.
	aspiration float64

	backlog
	lottery lottery
}

func (w *worker) startJudging(a aim) {
	if w.trial == nil {
		w.trial, w.rises = make([]int64, len(w.Model.Levels)), make([]int64, len(w.Model.Levels))
	}
	if w.aim = a; len(w.trial) == 0 {
		w.aim = feasibility
	}
	w.picked, w.cost, w.equals = w.picked[:0], math.Inf(1), 0
}

// improves reports whether the picked move is better than none.
func (j *judge) improves() bool {
	const noise = 1e-9
	if j.cost == 0 && j.aim == lexical {
		i := slices.IndexFunc(j.rises, func(rise int64) bool { return rise != 0 })
		return i >= 0 && j.rises[i] < 0
	}
	return j.cost < -noise
}

// blend returns the weighted sum of the rises of the finished move on trial.
func (w *worker) blend() (cost float64) {
	for level, worth := range w.worth {
		cost += worth * float64(w.Rise(level))
	}
	return cost
}

// prefers takes in a move's penalty, with its rises in w.trial, and reports whether it is now the pick.
func (w *worker) prefers(penalty float64, variable int32, option int64) bool {
	cost := penalty
	if w.aim == blended {
		cost *= w.price
		for level, worth := range w.worth {
			cost += worth * float64(w.trial[level])
		}
	}
	if cost > w.cost || cost >= w.aspiration && w.tabu.forbids(variable, option) {
		return false
	}
	order := -1
	if cost == w.cost {
		if order = 0; w.aim == lexical {
			order = slices.Compare(w.trial, w.rises)
		}
	}
	if order < 0 {
		w.cost, w.equals = cost, 0
		copy(w.rises, w.trial)
	}
	if order > 0 {
		return false
	}
	w.equals++
	if l := &w.lottery; l.drawing {
		ticket := l.ticket(variable, option)
		if w.equals > 1 && ticket >= l.lowest {
			return false
		}
		l.lowest = ticket
		return true
	}
	return w.equals == 1 || w.random.IntN(w.equals) == 0
}

// swapSample is how many options of a DISTINCT choice are tried, unless all are asked for.
const swapSample = 32

// consider shows the judge the moves that change a variable: all of them where they can be scored jointly,
// or are asked for and few enough.
func (w *worker) consider(variable int32, all bool) {
	allowed, domain := w.allowed[variable], w.domain(variable)
	switch count := allowed.Count(); {
	case count == 1:
	case w.poolOf[variable] < 0 && domain.Size() <= circuit.JointSize && !w.Model.Costly && count <= w.moveLimit-w.moves:
		w.considerJointly(variable)
	case count <= swapSample || count <= circuit.JointSize && (all || w.poolOf[variable] < 0):
		for rank := int64(0); rank < count && w.goesOn(); rank++ {
			w.considerOne(variable, allowed.At(rank))
		}
	default:
		for i := 0; i < swapSample && w.goesOn(); i++ {
			w.considerOne(variable, w.nearOption(variable))
		}
		if domain.IsInterval() {
			w.considerStrides(variable)
		}
	}
	if len(w.waiting) > 0 && !w.gathering {
		w.judgeWaiting()
	}
}

func (w *worker) considerJointly(variable int32) {
	scores := w.ScoreOptions(variable, w.aim != feasibility)
	allowed, now := w.allowed[variable], w.Option(variable)
	narrowed := allowed.Count() < int64(len(scores.Penalty))
	w.moves += allowed.Count() - 1
	for i, penalty := range scores.Penalty {
		option := int64(i)
		if w.aim != blended && penalty > w.cost || option == now || narrowed && !allowed.Has(option) {
			continue
		}
		if w.aim != feasibility {
			for level := range w.trial {
				w.trial[level] = scores.Rises[level][i]
			}
		}
		if w.prefers(penalty, variable, option) {
			w.picked = append(w.picked[:0], circuit.Change{Variable: variable, Option: option})
		}
	}
}

// considerStrides tries steps of 1, 2, 4 and so on each way, so that a descent homes in on any value.
func (w *worker) considerStrides(variable int32) {
	allowed := w.allowed[variable]
	rank, _ := allowed.Rank(w.Option(variable))
	for stride := int64(1); stride < 2*allowed.Count() && w.goesOn(); stride *= 2 {
		if rank-stride/2 > 0 {
			w.considerOne(variable, allowed.At(max(0, rank-stride)))
		}
		if rank+stride/2 < allowed.Count()-1 {
			w.considerOne(variable, allowed.At(min(allowed.Count()-1, rank+stride)))
		}
	}
}

func (w *worker) considerOne(variable int32, option int64) {
	w.clearMove()
	if !w.assign(variable, option) || len(w.move) == 0 {
		return
	}
	if w.Batches() {
		w.postpone()
	} else {
		w.judgeMove(variable, option)
	}
}

// judgeMove shows the judge the move that has been put together to give a variable an option.
func (w *worker) judgeMove(variable int32, option int64) {
	penalty := w.try()
	if w.aim == blended || w.aim == lexical && penalty <= w.cost {
		w.Finish()
		for level := range w.trial {
			w.trial[level] = w.Rise(level)
		}
	}
	w.Undo()
	if w.prefers(penalty, variable, option) {
		w.picked = append(w.picked[:0], w.move...)
	}
}

// nearOption draws an option: in a wide interval, mostly at a distance whose order of size is uniform.
func (w *worker) nearOption(variable int32) int64 {
	allowed, domain := w.allowed[variable], w.domain(variable)
	count := allowed.Count()
	if count < 2 {
		return allowed.At(0)
	}
	rank, _ := allowed.Rank(w.Option(variable))
	if domain.IsInterval() && count > 8 && w.random.IntN(4) > 0 {
		if null := domain.Null(); null >= 0 && w.random.IntN(16) == 0 {
			return null
		}
		stride := w.stride(count)
		if rank+stride < 0 || rank+stride >= count {
			stride = -stride
		}
		return allowed.At(max(0, min(count-1, rank+stride)))
	}
	other := w.random.Int64N(count - 1)
	if other >= rank {
		other++
	}
	return allowed.At(other)
}

// stride draws a step, up or down, of less than about limit.
func (w *worker) stride(limit int64) int64 {
	stride := 1 + w.random.Int64N(1<<w.random.IntN(bits.Len64(uint64(max(1, limit/2)))))
	if w.random.IntN(2) == 0 {
		return -stride
	}
	return stride
}
