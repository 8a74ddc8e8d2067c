package search

import (
	"math"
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

	pressed   []pressed // by variable
	pressedIn *space
	ties      []circuit.Change // scratch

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
	return w.equals == 1 || w.random.below(w.equals) == 0
}

// swapSample is how many options of a DISTINCT choice are tried, unless all are asked for.
const swapSample = 32

// consider shows the judge the moves that change a variable: all of them where they can be scored jointly,
// or are asked for and few enough.
func (w *worker) consider(variable int32, all bool) {
	allowed, domain := w.allowed[variable], w.domain(variable)
	switch count := allowed.count; {
	case count == 1:
	case w.poolOf[variable] < 0 && domain.Size() <= circuit.JointSize && !w.Model.Costly && count <= w.moveLimit-w.moves:
		w.considerJointly(variable)
	case count <= swapSample || count <= circuit.JointSize && (all || w.poolOf[variable] < 0):
		for rank := int64(0); rank < count && w.goesOn(); rank++ {
			w.considerOne(variable, allowed.at(rank))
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
	allowed, now := w.allowed[variable], w.Option(variable)
	w.moves += allowed.count - 1
	scores := w.ScoreOptions(variable, w.aim != feasibility)
	for i, penalty := range scores.Penalty {
		option := int64(i)
		if w.aim != blended && penalty > w.cost || option == now || !allowed.isWhole && !allowed.has(option) {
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

// considerSwaps shows the judge the exchanges of a variable's option with those of some other rows.
func (w *worker) considerSwaps(variable int32) {
	const partners = 64
	v := &w.Model.Variables[variable]
	view := &w.Model.Views[v.View]
	first := int32(w.random.below(int(view.Rows)))
	for i := int32(0); i < min(view.Rows, partners) && w.poolOf[variable] < 0 && w.goesOn(); i++ {
		other := view.Variable((first+i)%view.Rows, int(v.Choice))
		if w.clearMove(); w.copyOption(variable, other) && w.copyOption(other, variable) && len(w.move) > 0 {
			w.judgeMove(variable, w.move[0].Option)
		}
	}
}

// considerStrides tries steps of 1, 2, 4 and so on each way, so that a descent homes in on any value.
func (w *worker) considerStrides(variable int32) {
	allowed := w.allowed[variable]
	rank := allowed.rank(w.Option(variable))
	for stride := int64(1); stride < 2*allowed.count && w.goesOn(); stride *= 2 {
		if rank-stride/2 > 0 {
			w.considerOne(variable, allowed.at(max(0, rank-stride)))
		}
		if rank+stride/2 < allowed.count-1 && w.goesOn() {
			w.considerOne(variable, allowed.at(min(allowed.count-1, rank+stride)))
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
