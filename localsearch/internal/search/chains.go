package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
)

const (
	ejectionLength = 3
	kempeLength    = 24
)

// chain is a series of moves that stands or falls as one. Each link mends a cause that those before broke.
type chain struct {
	back    []circuit.Change // the first option of each variable that it changed
	isIn    []bool           // by variable
	old     []int32          // the causes that were broken before it
	cost    float64
	energy  float64 // before it
	suspect []int32
}

func (w *worker) openChain() {
	c := &w.chain
	if c.isIn == nil {
		c.isIn = make([]bool, len(w.allowed))
	}
	for _, change := range c.back {
		c.isIn[change.Variable] = false
	}
	c.back, c.cost, c.energy = c.back[:0], 0, w.energy()
	w.clearMove()
}

// startChain makes the first link, whatever it costs.
func (w *worker) startChain(variable int32, option int64) bool {
	w.openChain()
	if len(w.Broken()) > 32 || w.moveLimit-w.moves < kempeLength || !w.assign(variable, option) || len(w.move) == 0 {
		w.moves++
		return false
	}
	w.chain.old = append(w.chain.old[:0], w.Broken()...)
	w.link()
	return true
}

func (c *chain) holds(variable int32) bool { return c.isIn[variable] }

// link makes the move a part of the chain.
func (w *worker) link() {
	c := &w.chain
	for i, change := range w.move {
		if !c.holds(change.Variable) {
			c.isIn[change.Variable] = true
			c.back = append(c.back, circuit.Change{Variable: change.Variable, Option: w.before[i]})
		}
	}
	c.cost += w.price * w.try()
	w.Finish()
	c.cost += w.blend()
	w.commit()
}

func (w *worker) linkPicked() {
	w.clearMove()
	for _, change := range w.picked {
		w.put(change.Variable, change.Option)
	}
	w.link()
}

// suspects returns the variables outside the chain that could mend a cause that it broke.
func (w *worker) suspects() []int32 {
	c, broken := &w.chain, w.Broken()
	c.suspect = c.suspect[:0]
	if len(broken) == 0 {
		return nil
	}
	for i, first := 0, w.random.below(len(broken)); i < len(broken); i++ {
		if cause := broken[(first+i)%len(broken)]; !slices.Contains(c.old, cause) {
			c.suspect = slices.DeleteFunc(append(c.suspect, w.Blame(cause)...), c.holds)
			break
		}
	}
	return c.suspect
}

// endChain takes the chain back unless it costs less than a threshold.
func (w *worker) endChain(threshold float64) (cost float64, accepted bool) {
	if w.chain.cost >= threshold {
		w.apply(w.chain.back)
	} else if w.chain.cost > 1e-9 && w.energy() > w.chain.energy {
		w.climbs++
	}
	return w.chain.cost, w.chain.cost < threshold
}

// eject changes a variable, then moves whatever is now in its way to its best option, and so on.
func (w *worker) eject(threshold float64) (cost float64, accepted bool) {
	if variable := w.anyVariable(); !w.startChain(variable, w.nearOption(variable)) {
		return 0, false
	}
	for length := 1; length < ejectionLength && w.chain.cost >= threshold; length++ {
		suspects := w.suspects()
		w.startJudging(blended)
		if len(w.worth) == 0 {
			w.aim = feasibility
		}
		for range min(3, len(suspects)) {
			w.consider(w.random.among(suspects), false)
		}
		if len(w.picked) == 0 || w.moves >= w.moveLimit {
			break
		}
		w.linkPicked()
	}
	return w.endChain(threshold)
}

// kempe moves a variable from one option to another, and then sends whatever clashes the other way, until
// nothing does.
func (w *worker) kempe(threshold float64) (cost float64, accepted bool) {
	first := w.anyVariable()
	from, to := w.Option(first), w.nearOption(first)
	if w.poolOf[first] >= 0 || !w.startChain(first, to) {
		return 0, false
	}
	like := &w.Model.Variables[first]
	for length := 1; length < kempeLength; length++ {
		suspects := w.suspects()
		w.clearMove()
		for i, start := 0, w.random.below(len(suspects)+1); i < len(suspects) && len(w.move) == 0; i++ {
			variable := suspects[(start+i)%len(suspects)]
			v := &w.Model.Variables[variable]
			if v.View != like.View || v.Choice != like.Choice {
				continue
			}
			switch a, b := v.Domain.Like(like.Domain, from), v.Domain.Like(like.Domain, to); w.Option(variable) {
			case a:
				w.put(variable, b)
			case b:
				w.put(variable, a)
			}
		}
		if len(w.move) == 0 {
			break
		}
		w.link()
	}
	return w.endChain(threshold)
}
