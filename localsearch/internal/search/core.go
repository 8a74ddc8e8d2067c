package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// optionsEach is how many of the cheapest options that bear on a good are in every core.
const optionsEach = 4

// coreSizes is how many options the cores have for each good, besides the cheapest one of each variable.
var coreSizes = []int{3, 8, 24}

// cores returns styles that anneal among just the options that are nearly the cheapest at the market's prices. Heat that
// is enough to trade amounts would otherwise wash the small differences in cost out.
func (w *worker) cores() (styles []*style) {
	var m *market
	if w.goesOn() {
		m = w.readMarket()
	}
	if m == nil {
		return nil
	}
	m.findPrices(w.best.Options, func(work int64) bool {
		w.Work += work
		w.moves = min(w.moveLimit, w.moves+work/workPerMove)
		return w.goesOn()
	})
	for _, each := range coreSizes {
		if size := each * len(m.goods); size < (len(m.costs)-len(w.allowed))/2 && w.goesOn() {
			if d := w.coreOf(m, size); d != nil {
				styles = append(styles, d.annealing())
			}
		}
	}
	return styles
}

// cheapest marks about so many options besides the cheapest one of each variable.
func (m *market) cheapest(size int) []bool {
	limit := slices.Sorted(slices.Values(m.reduced))[len(m.first)-1+size]
	kept := make([]bool, len(m.reduced))
	for option, cost := range m.reduced {
		kept[option] = cost <= limit && !math.IsInf(cost, 0)
	}
	// An option bears on a good if its variable's cheapest one has another amount of it.
	owner := make([]int32, len(m.reduced))
	for variable := range len(m.first) - 1 {
		for option := m.first[variable]; option < m.first[variable+1]; option++ {
			owner[option] = int32(variable)
		}
	}
	for _, g := range m.goods {
		var options []int32
		for _, a := range g.amounts {
			if m.reduced[a.option] > 0 {
				options = append(options, a.option)
				continue
			}
			for option := m.first[owner[a.option]]; option < m.first[owner[a.option]+1]; option++ {
				if option != a.option {
					options = append(options, option)
				}
			}
		}
		slices.SortStableFunc(options, func(a, b int32) int { return cmp.Compare(m.reduced[a], m.reduced[b]) })
		for _, option := range options[:min(len(options), optionsEach)] {
			kept[option] = !math.IsInf(m.reduced[option], 0)
		}
	}
	return kept
}

// coreOf returns a delegate for the cheapest options, or nil if those plainly hold no solution.
func (w *worker) coreOf(m *market, size int) *delegate {
	kept := m.cheapest(size)
	optionsOf := func(variable int32) (options []int64) {
		for option, isKept := range kept[m.first[variable]:m.first[variable+1]] {
			if isKept {
				options = append(options, int64(option))
			}
		}
		return options
	}
	var free []int32
	state := make([]int64, len(w.allowed))
	for variable := range state {
		if state[variable] = int64(slices.Index(m.optionsOf(m.reduced, variable), 0)); state[variable] < 0 {
			return nil
		}
		if len(optionsOf(int32(variable))) > 1 {
			free = append(free, int32(variable))
		}
	}
	var core *model.Model
	var variables []int32
	if len(free) == 0 || model.Try(func() {
		part := model.Around(w.ctx, w.Model, free, state)
		part.Goal.Surcharge, part.Goal.Watched, variables = model.False, nil, part.Variables
		core = part.Finish(part.Goal)
	}) != nil {
		return nil
	}
	for i, variable := range variables {
		core.Variables[i].Allowed = model.OptionsOf(optionsOf(variable))
	}
	return w.newDelegate(core, variables, state)
}

// annealing returns a style in which the delegate anneals.
func (d *delegate) annealing() *style {
	inner := &style{climbs: blindClimbs, isLoose: true}
	d.do(func() {
		d.start()
		d.resetWeights()
		scales := d.calibrate()
		inner.hood = d.neighbourhood()
		d.pilot(inner, scales)
	})
	return &style{hot: inner.hot, run: func(done func() float64) {
		d.do(func() {
			d.anneal(inner, func() float64 {
				d.principal.moves = d.moves
				return done()
			})
			// The principal is judged by where it ends.
			d.handed = -1
		})
	}}
}
