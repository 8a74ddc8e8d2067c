package ground

import (
	"cmp"
	"math"
	"slices"

	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// mostStarts is how many inputs are tried as the first.
const mostStarts = 12

// joinPlan is the order in which a block's inputs are joined.
type joinPlan struct {
	before []*algebra.Expr // the conditions that read none of them
	steps  []step
	cost   float64
}

// step joins one more input.
type step struct {
	input      *algebra.Input
	rows       *relation // nil where they depend on the rows before
	keys       []joinKey
	conditions []*algebra.Expr // those that can be tested from here on, the keys apart
	// needed is the input's columns that something other than the keys reads.
	needed []int
	// wanted says that a check asks for a row of the block, and that their number does not matter.
	wanted bool
	fanOut float64 // an estimate of its rows for each row before
	// tail stands for all the remaining steps. A step that has one has nothing else.
	tail *tail
	// The index last used, and the keys that it is on.
	index *index
	mask  uint64
	// Scratch.
	probes []value
	found  []int64
}

// joinKey is an equality between a constant of each row and a value that is known before the step.
type joinKey struct {
	equality *algebra.Expr
	column   *keyColumn
	probe    *algebra.Expr
}

// plansOf returns the plan of a block, or those of its alternatives if they are far cheaper together.
func (g *Grounder) plansOf(block *algebra.Block) []*joinPlan {
	plans := g.plans[block]
	if plans == nil {
		whole, cost := g.planOf(block), 0.0
		for _, alternative := range block.Alternatives {
			plans = append(plans, g.planOf(alternative))
			cost += plans[len(plans)-1].cost
		}
		if plans == nil || 2*cost > whole.cost {
			plans = []*joinPlan{whole}
		}
		g.plans[block] = plans
	}
	return plans
}

// planOf orders a block's inputs greedily, by the rows that each would add, from the best first input.
func (g *Grounder) planOf(block *algebra.Block) *joinPlan {
	best := g.planFrom(block, nil, false)
	for _, first := range block.Inputs[:min(len(block.Inputs), mostStarts)] {
		if len(block.Inputs) > 1 && len(first.Free) == 0 {
			if p := g.planFrom(block, first, false); p.cost < best.cost {
				best = p
			}
		}
	}
	best, tail := g.withBestTail(block, best)
	needed := block.Payload
	for i := len(best.steps) - 1; i >= 0; i-- {
		s := &best.steps[i]
		s.wanted = g.wantedBlocks[block]
		needed = needed.With(algebra.FreeIn(s.conditions...)...)
		for c := 0; s.rows != nil && c < len(s.rows.columns); c++ {
			if needed.Has(s.rows.columns[c].slot) {
				s.needed = append(s.needed, c)
			}
		}
		needed = needed.With(s.input.Free...)
		for _, key := range s.keys {
			needed = needed.With(key.probe.Free...)
		}
		s.probes, s.found = make([]value, len(s.keys)), make([]int64, len(s.keys))
	}
	if tail > 0 {
		best.cutAt(tail, block.Payload)
	}
	return best
}

// planFrom starts with an input, unless that is nil. With chosenFirst, the choose views come before the rest.
func (g *Grounder) planFrom(block *algebra.Block, first *algebra.Input, chosenFirst bool) *joinPlan {
	inputs, waiting := slices.Clone(block.Inputs), slices.Clone(block.Conditions)
	// Conditions on data come first, since one that fails saves building the others.
	slices.SortStableFunc(waiting, func(x, y *algebra.Expr) int { return cmp.Compare(effort(x), effort(y)) })
	unbound := algebra.SlotsOf(inputs...)
	ready := func() (conditions []*algebra.Expr) {
		waiting = slices.DeleteFunc(waiting, func(e *algebra.Expr) bool {
			if !e.Free.Meets(unbound) {
				conditions = append(conditions, e)
			}
			return !e.Free.Meets(unbound)
		})
		return conditions
	}
	p := &joinPlan{before: ready()}
	for rows := 1.0; len(inputs) > 0; first = nil {
		next, fanOut := step{}, math.Inf(1)
		if at := slices.IndexFunc(inputs, func(input *algebra.Input) bool { return input.Kind == algebra.Chosen }); chosenFirst && first == nil && at >= 0 {
			first = inputs[at]
		}
		for _, input := range inputs {
			if (first == nil || input == first) && !input.Free.Meets(unbound) {
				if s, f := g.stepFor(input, waiting, unbound); f < fanOut {
					next, fanOut = s, f
				}
			}
		}
		inputs = slices.DeleteFunc(inputs, func(input *algebra.Input) bool { return input == next.input })
		waiting = slices.DeleteFunc(waiting, func(e *algebra.Expr) bool {
			return slices.ContainsFunc(next.keys, func(key joinKey) bool { return key.equality == e })
		})
		unbound = unbound.Without(algebra.SlotsOf(next.input))
		next.conditions, next.fanOut = ready(), fanOut
		rows *= fanOut
		p.steps, p.cost = append(p.steps, next), p.cost+rows
	}
	return p
}

func effort(e *algebra.Expr) int {
	total := 0
	if e.Dynamic {
		total++
	}
	if e.Block != nil {
		total += 2
	}
	for _, arg := range e.Args {
		total = max(total, effort(arg))
	}
	return total
}

// stepFor returns the step that joins an input next, and how many rows it should give for each row before.
func (g *Grounder) stepFor(input *algebra.Input, conditions []*algebra.Expr, unbound algebra.Slots) (step, float64) {
	s := step{input: input}
	if len(input.Free) > 0 {
		return s, 1.5
	}
	s.rows = g.relationOf(input)
	own := algebra.SlotsOf(input)
	var columns []*keyColumn
	surcharge := 1.0
	for _, e := range conditions {
		for side := 0; e.Op == algebra.Equal && e.Domain != nil && side < 2; side++ {
			mine, probe := e.Args[side], e.Args[1-side]
			if len(mine.Free) == 0 || !mine.Free.Within(own) || probe.Free.Meets(unbound) {
				continue
			}
			if column := g.keyColumnOf(s.rows, mine, e.Domain); column != nil {
				s.keys = append(s.keys, joinKey{e, column, probe})
				if !probe.Dynamic || s.rows.isConstant() {
					columns = append(columns, column)
				}
				if probe.Dynamic {
					// A look-up by a chosen value makes every column a term, so one by data is better.
					surcharge = 1.25
				}
			}
		}
	}
	return s, surcharge * max(1, float64(s.rows.count)) / distinctKeys(columns, s.rows.count)
}

// distinctKeys estimates the different combinations of some keys, by linear counting.
func distinctKeys(columns []*keyColumn, rows int) float64 {
	if len(columns) == 0 || rows == 0 {
		return 1
	}
	if len(columns) == 1 && columns[0].distinct > 0 {
		return columns[0].distinct
	}
	seen, empty := make([]bool, 2*rows+16), 2*rows+16
	for row := range rows {
		var hash uint64
		for _, column := range columns {
			hash = (hash ^ uint64(column.keys[row]) + 1) * 0x9e3779b97f4a7c15
			hash = (hash ^ hash>>31) * 0xbf58476d1ce4e5b9
		}
		if at := (hash >> 32) * uint64(len(seen)) >> 32; !seen[at] {
			seen[at], empty = true, empty-1
		}
	}
	distinct := min(float64(rows), float64(len(seen))*math.Log(float64(len(seen))/float64(empty)))
	if len(columns) == 1 {
		columns[0].distinct = distinct
	}
	return distinct
}
