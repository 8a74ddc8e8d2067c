package propagate

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// splitSize is the most options of an interval that are tried one by one.
	splitSize = 32
	// armLimit is the most arms of an OR that are tried one by one.
	armLimit = 64
	// blameLimit bounds the nodes that are visited to weigh a failure.
	blameLimit = 64
	// patience is the failures in a row after which the search is likely a proof, in which no order of halves is better.
	patience = 300
)

// branching is what the choice of a decision rests on.
type branching struct {
	round     int
	fruitless int // the failures since the last offer
	// The first unfixed of the variables may be open.
	variables []int32
	unfixed   int32
	weights   []float64 // by variable: its readers, and the failures that it had a part in
	wide      []bool    // by variable: whether it is split in halves
	data      []*curve  // by variable: its view with the most pieces, if those are many
	prices    []ref     // by variable: its own part of the level, or one with scale 0
	read      []bool    // by variable: whether anything but its views depends on it
	ors       []int32   // sums of truths that the checks constrain
	palettes  []*palette
	blamed    []int32
}

func (e *engine) prepareBranching() {
	count := len(e.model.Variables)
	e.palettes = e.findPalettes()
	// A decision on a node that belongs to one option would tell that option from the others.
	takesArms := !e.addExchanges()
	e.weights, e.wide, e.read = make([]float64, count), make([]bool, count), make([]bool, count)
	e.data, e.prices, e.unfixed = make([]*curve, count), make([]ref, count), int32(count)
	for v, variable := range e.model.Variables {
		c := &e.cells[v]
		e.variables = append(e.variables, int32(count-1-v))
		e.wide[v] = c.options == nil || variable.Domain.IsInterval() && c.size > splitSize && e.palettes[v] == nil
		e.read[v], e.weights[v] = c.group > 0 || e.calls.above != nil && e.calls.above[v] != nil, 1
		for _, view := range c.views[:c.live] {
			if next := e.cells[view].curve; next.tree != nil && (e.data[v] == nil || len(next.Pieces) > len(e.data[v].Pieces)) {
				e.data[v] = next
			}
		}
	}
	note := func(r ref) {
		if v := e.cells[r.cell].node; int(v) < count {
			e.weights[v]++
			e.read[v] = e.read[v] || v == r.cell
		}
	}
	for id, inputs := range e.inputs {
		for _, input := range inputs {
			note(input)
		}
		if s := &e.sums[id]; e.spend(1+len(inputs)) && takesArms && s.open > 0 && s.open <= armLimit && s.widths[0] == 1 && e.isUnmet(int32(id)) {
			e.ors = append(e.ors, int32(id))
		}
	}
	for _, cost := range e.calls.looseCosts {
		note(cost)
	}
	if len(e.model.Levels) > 0 {
		note(e.level)
		e.notePrices(e.level, 1, 3)
	}
}

// notePrices finds the terms of variables in a sum of sums. Only the sign of a price's scale is kept.
func (e *engine) notePrices(r ref, sign int64, depth int) {
	if r.scale < 0 {
		sign = -sign
	}
	if v := e.cells[r.cell].node; int(v) < len(e.prices) {
		e.prices[v] = ref{cell: r.cell, scale: sign}
	} else if depth > 0 && int(r.cell) < len(e.inputs) && e.model.Nodes[r.cell].Kind == model.SumNode {
		for i := 0; i < len(e.inputs[r.cell]) && e.spend(2); i++ {
			e.notePrices(e.inputs[r.cell][i], sign, depth-1)
		}
	}
}

func (e *engine) isUnmet(id int32) bool {
	return e.cells[id].low > e.sums[id].low || e.cells[id].high < e.sums[id].high
}

// blame adds weight to the variables nearest beneath a node that has failed.
func (e *engine) blame(id int32) {
	e.blamed = append(e.blamed[:0], id)
	for i := 0; i < len(e.blamed); i++ {
		if id = e.blamed[i]; int(id) < len(e.weights) {
			e.weights[id]++
		} else if int(id) < len(e.inputs) {
			for _, input := range e.inputs[id][:min(len(e.inputs[id]), blameLimit-len(e.blamed))] {
				e.blamed = append(e.blamed, e.cells[input.cell].node)
			}
		}
	}
	e.work += int64(len(e.blamed))
}

// choose returns the next decision, unless all variables are fixed. Few options for their weight come first, then
// the arms of an OR, and then the widest interval.
func (e *engine) choose() (_ decision, open bool) {
	narrow, wide := int32(-1), int32(-1)
	fewest, widest, unfixed := math.Inf(1), 0.0, e.unfixed
	e.work += int64(unfixed)
	for i := unfixed - 1; i >= 0; i-- {
		v := e.variables[i]
		c := &e.cells[v]
		switch size := float64(c.count()); {
		case c.isFixed():
			unfixed--
			e.variables[i], e.variables[unfixed] = e.variables[unfixed], v
		case c.live == 0 && !e.read[v]:
			e.trail.set(&e.unfixed, unfixed)
			return decision{cell: v, low: c.low, high: c.low, only: true}, true
		case e.wide[v] && size*e.weights[v] > widest:
			wide, widest = v, size*e.weights[v]
		case !e.wide[v] && size < fewest*e.weights[v]:
			narrow, fewest = v, size/e.weights[v]
		}
	}
	e.trail.set(&e.unfixed, unfixed)
	switch {
	case narrow >= 0:
		option := e.bestOption(narrow)
		return decision{cell: narrow, low: option, high: option}, true
	case wide < 0:
		return decision{}, false
	}
	if d, found := e.chooseArm(); found {
		return d, true
	}
	return e.split(wide), true
}

// hinted returns a variable's option in the hint, if that is still possible.
func (e *engine) hinted(v int32) (int64, bool) {
	if hint := e.host.Hint(); hint != nil && e.cells[v].has(hint[v]) {
		return hint[v], true
	}
	return 0, false
}

// bestOption follows the hint and the level in turns.
func (e *engine) bestOption(v int32) int64 {
	c, price := &e.cells[v], e.prices[v]
	if option, ok := e.hinted(v); ok && (price.scale == 0 || e.round%2 == 0) {
		return option
	}
	best, least := c.low, int64(math.MaxInt64)
	for x := c.low; price.scale != 0 && x >= 0; x = c.after(x) {
		if cost := price.scale * e.cells[price.cell].of(x); cost < least {
			best, least = x, cost
		}
		e.work++
	}
	return best
}

// chooseArm decides an arm of the unmet OR that has the fewest left, such as that a symbolic row is the one that matches.
func (e *engine) chooseArm() (_ decision, found bool) {
	best := int32(-1)
	e.work += int64(len(e.ors))
	for _, id := range e.ors {
		if e.isUnmet(id) && (best < 0 || e.sums[id].open < e.sums[best].open) {
			best = id
		}
	}
	if best < 0 {
		return decision{}, false
	}
	arm := e.inputs[best][slices.IndexFunc(e.inputs[best], func(r ref) bool { return !e.cells[r.cell].isFixed() })]
	value := e.cells[arm.cell].low
	if (e.cells[best].low > e.sums[best].low) == (arm.scale > 0) {
		value++
	}
	return decision{cell: arm.cell, low: value, high: value}, true
}

// split halves an interval, at the median of the data that is left if there is some. The half with the better bound
// comes first. The first round goes straight for one value instead, which ends an easy search at once.
func (e *engine) split(v int32) decision {
	c := &e.cells[v]
	hint, isHinted := e.hinted(v)
	if e.round == 0 {
		if isHinted && hint > c.low {
			return decision{cell: v, low: hint, high: c.high}
		}
		return decision{cell: v, low: c.low, high: c.low}
	}
	middle := c.low + (c.high-c.low)/2
	if data := e.data[v]; data != nil {
		if first, last := data.pieceOf(c.low), data.pieceOf(c.high); first < last {
			middle = data.Pieces[(first+last-1)/2].Last
		}
	}
	first, second := decision{cell: v, low: c.low, high: middle}, decision{cell: v, low: middle + 1, high: c.high}
	if isHinted && hint > middle {
		first, second = second, first
	}
	if e.trustsLevel() && e.fruitless < patience {
		now, _ := e.bounds(e.level)
		if bound := e.probe(first); bound > now && e.probe(second) < bound && bound != math.MaxInt64 {
			return second
		}
	}
	return first
}

// probe returns the level's lower bound after a decision.
func (e *engine) probe(d decision) int64 {
	defer e.pop()
	if !e.try(d) {
		return math.MaxInt64
	}
	low, _ := e.bounds(e.level)
	return low
}
