package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
)

// squeezing takes one used option away from a solution, and all unused ones, and looks for a solution without them.
type squeezing struct {
	*worker
	crowd    *crowd
	patience int64
}

func (s *squeezing) step(more func() bool) {
	w, variables := s.worker, s.crowd.variables
	kept := s.crowd.keptOptions(w)
	if kept == nil {
		w.heat(0, true)
		return
	}
	defer func(whole *space) { w.space = whole }(w.space)
	w.space = w.within(variables, kept)
	w.resetWeights()
	for _, variable := range variables {
		if !w.allowed[variable].has(w.Option(variable)) {
			w.apply([]circuit.Change{{Variable: variable, Option: w.randomOption(variable, &w.random)}})
			w.construct([]int32{variable})
		}
	}
	s.patience = max(s.patience, w.firstBudget())
	end := w.Work + s.patience
	if w.satisfy(func() bool { return w.Work < end && more() }); len(w.Broken()) > 0 && w.Work >= end {
		s.patience = min(4*s.patience, mostPatience)
	}
}

// keptOptions returns the used options but one, which brings much for the rows that must leave it; or nil if none does.
func (c *crowd) keptOptions(w *worker) []bool {
	members, kept := make([][]int32, c.size), make([]bool, c.size)
	for _, variable := range c.variables {
		option := w.Option(variable)
		members[option], kept[option] = append(members[option], variable), true
	}
	victim, best, first := -1, 0.0, slices.Index(kept, true)
	for option, rows := range members {
		host := first
		if option == first {
			host = first + 1 + slices.Index(kept[first+1:], true)
		}
		if gain := -w.riseOfAll(rows, int64(host)) / (float64(len(rows)) + 2*w.random.fraction() + 1); gain > best {
			victim, best = option, gain
		}
	}
	if victim < 0 {
		return nil
	}
	// Options that cost nothing now, such as those below the highest, stay open.
	kept[victim] = false
	for option := 0; option < len(kept); option++ {
		if len(members[option]) == 0 {
			kept[option] = w.riseOfAll(members[victim], int64(option)) < 0
		}
	}
	return kept
}

// riseOfAll returns what it adds to the blended objective to give some variables one option.
func (w *worker) riseOfAll(rows []int32, option int64) float64 {
	var move []circuit.Change
	for _, variable := range rows {
		move = append(move, circuit.Change{Variable: variable, Option: option})
	}
	w.Try(move)
	w.Finish()
	defer w.Undo()
	return w.blend()
}

// within returns the space in which some variables have only the kept options, unless that leaves one none.
func (s *space) within(variables []int32, kept []bool) *space {
	narrow := *s
	narrow.allowed = slices.Clone(s.allowed)
	menus := map[*menu]*menu{}
	for _, variable := range variables {
		m := s.allowed[variable]
		if menus[m] == nil {
			var options []int64
			for rank := range m.count {
				if kept[m.at(rank)] {
					options = append(options, m.at(rank))
				}
			}
			if menus[m] = m; len(options) > 0 {
				menus[m] = newMenu(m.domain, model.OptionsOf(options))
			}
		}
		narrow.allowed[variable] = menus[m]
	}
	return &narrow
}
