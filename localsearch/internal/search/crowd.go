package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
)

// crowd is a choice whose rows share their options, where the objective pays for an option's being used at all, as it
// does for a bin or a depot. No move of one row gains that, so these moves take all rows of an option together.
type crowd struct {
	variables []int32
	size      int64
	// isCounted says that the objective asks for little else than to use few options.
	isCounted bool
	members   []int32 // scratch
}

// crowds finds such choices by trial: the rows of one option gain more by leaving it together than one by one.
func (w *worker) crowds() []*crowd {
	if w.Model.Costly || len(w.worth) == 0 {
		return nil
	}
	if w.knownCrowds != nil {
		return w.knownCrowds
	}
	w.knownCrowds = []*crowd{}
	for v := range w.Model.Views {
		view := &w.Model.Views[v]
		for choice := 0; choice < min(len(view.Distinct), armedChoices) && view.Rows >= 8; choice++ {
			domain := w.domain(view.Variable(0, choice))
			c := &crowd{size: domain.Size()}
			for row := range view.Rows {
				if variable := view.Variable(row, choice); w.domain(variable).Size() == c.size {
					c.variables = append(c.variables, variable)
				}
			}
			if !view.Distinct[choice] && c.size > 2 && c.size <= circuit.JointSize && len(c.variables) == int(view.Rows) && c.probe(w) {
				w.knownCrowds = append(w.knownCrowds, c)
			}
		}
	}
	return w.knownCrowds
}

// probe goes by the objective alone. It puts all rows on two options, and then looks at what a third one costs.
func (c *crowd) probe(w *worker) bool {
	const probes = 8
	energyWith := func(base, other int64, guests ...int32) float64 {
		move := make([]circuit.Change, len(c.variables))
		for i, variable := range c.variables {
			if move[i] = (circuit.Change{Variable: variable, Option: base}); slices.Contains(guests, variable) {
				move[i].Option = other
			}
		}
		w.Try(move)
		w.Finish()
		defer w.Undo()
		return w.blend()
	}
	shared, alike := 0, 0
	for i := 0; i < probes && w.goesOn(); i++ {
		other, x, y := 1+w.random.below64(c.size-1), w.random.among(c.variables), w.random.among(c.variables)
		none := energyWith(0, other)
		first, second, both := energyWith(0, other, x)-none, energyWith(0, other, y)-none, energyWith(0, other, x, y)-none
		if x == y || both < first+second-1e-9 {
			if shared++; both == first && both == second {
				alike++
			}
		}
	}
	c.isCounted = alike > probes/2
	return shared > probes/2
}

func (c *crowd) arms() []arm {
	chained := func(opens, closes bool) arm {
		return arm{run: func(w *worker, threshold float64) (float64, bool) {
			w.openChain()
			if w.Work += 8; w.moveLimit-w.moves < (c.size+4)*int64(len(c.variables)+2) {
				w.moves++
				return 0, false
			}
			leader := w.random.among(c.variables)
			from := w.Option(leader)
			if opens {
				c.gather(w, leader, closes)
			}
			if closes {
				c.scatter(w, from)
			}
			return w.endChain(threshold)
		}}
	}
	return []arm{chained(true, false), chained(false, true), chained(true, true)}
}

// gather moves a row to an option, the best of a few, and then every row that gains by following it. With closes, those
// that it leaves behind are left to scatter.
func (c *crowd) gather(w *worker, leader int32, closes bool) {
	from := w.Option(leader)
	w.startJudging(blended)
	for range 1 + w.random.below(8) {
		w.considerOne(leader, w.randomOption(leader, &w.random))
	}
	if len(w.picked) == 0 {
		return
	}
	w.linkPicked()
	to := w.Option(leader)
	for _, variable := range c.variables {
		w.startJudging(blended)
		if w.considerOne(variable, to); w.improves() && (!closes || w.Option(variable) != from) {
			w.linkPicked()
		}
	}
}

// scatter moves each row of an option to the best other one.
func (c *crowd) scatter(w *worker, from int64) {
	c.members = c.members[:0]
	for _, variable := range c.variables {
		if w.Option(variable) == from {
			c.members = append(c.members, variable)
		}
	}
	w.Work += int64(len(c.variables) / 4)
	w.random.shuffle(c.members)
	for _, variable := range c.members {
		w.startJudging(blended)
		if w.consider(variable, false); len(w.picked) > 0 {
			w.linkPicked()
		}
	}
}
