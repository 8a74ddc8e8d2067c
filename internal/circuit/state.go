package circuit

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// State is one assignment of the variables, with everything that follows from it. It belongs to one thread.
type State struct {
	*Circuit

	// Changing.
	cells      []cell
	costs      []int64   // by cause
	weights    []float64 // by cause
	violations int64
	broken     []int32 // the causes with a cost
	brokenAt   []int32 // by cause
	codes      []int32 // by operand
	pressure   []float64
	pulls      []float64 // beside Circuit.rivals: the weight of each
	heads      []int32   // of the lists of operands
	next, prev []int32   // by operand
	err        error

	// The move on trial.
	queue    []int32
	queueEnd []int32
	recoded  []recode
	finished bool

	// Scratch.
	args  []int64
	joint joint
	blame blame
	batches

	// Work counts cells and links visited. It measures effort without a clock.
	Work int64
}

type cell struct {
	value, old int64 // in the move on trial, and without it
	stage      int32
	idle       int32 // 0 while it is in its queue, and otherwise 1
}

type recode struct{ operand, code int32 }

// Change gives a variable an option.
type Change struct {
	Option   int64
	Variable int32
}

// NewState returns a state with all weights 1. Reset gives it its options.
func (c *Circuit) NewState() *State {
	causes, operands := len(c.Model.Causes), len(c.operands)
	s := &State{
		Circuit: c, cells: make([]cell, len(c.nodeOf)),
		costs: make([]int64, causes), weights: slices.Repeat([]float64{1}, causes),
		broken: make([]int32, 0, causes), brokenAt: make([]int32, causes),
		codes: slices.Repeat([]int32{none}, operands), pressure: make([]float64, c.pressures),
		heads: make([]int32, c.lists), next: make([]int32, operands), prev: make([]int32, operands),
		pulls: make([]float64, len(c.rivals)),
		queue: make([]int32, c.queueStart[len(c.queueStart)-1]), queueEnd: slices.Clone(c.queueStart[:len(c.queueStart)-1]),
	}
	for i, stage := range c.stage {
		s.cells[i] = cell{stage: stage, idle: 1}
	}
	s.startBatches()
	return s
}

// Reset computes the state from scratch for the given options. It keeps the weights.
func (s *State) Reset(options []int64) {
	m := s.Model
	s.moveNumbers = nil
	values, err := m.Evaluate(options)
	if err != nil {
		s.err = err
		return
	}
	s.Work += int64(len(values))
	for i, node := range s.nodeOf[:s.objective] {
		s.cells[i].value = values[node]
	}
	for i, level := range m.Levels {
		s.cells[int(s.objective)+i].value = level.In(values)
	}
	for i := range s.cells {
		s.cells[i].old = s.cells[i].value
	}
	clear(s.costs)
	s.broken, s.violations = s.broken[:0], 0
	for i, c := range m.Causes {
		s.addCost(int32(i), c.Cost.In(values))
	}
	for i := range s.heads {
		s.heads[i] = none
	}
	for i, o := range s.operands {
		id := int32(i)
		s.codes[id] = s.codeOf(id, options[o.variable])
		if id < s.operandFrom[rivals][0] {
			s.enlist(id)
		}
	}
	s.rebuildPressure()
}

// Err returns the first error of a function that the model calls. After one, the state means nothing.
func (s *State) Err() error { return s.err }

// Option returns the option that a variable has, in the move on trial if there is one.
func (s *State) Option(variable int32) int64 { return s.cells[variable].value }

// Options appends the option of each variable.
func (s *State) Options(options []int64) []int64 {
	for i := range s.Model.Variables {
		options = append(options, s.cells[i].value)
	}
	return options
}

// Level returns the value of one level of the objective.
func (s *State) Level(i int) int64 { return s.cells[int(s.objective)+i].value }

// Violations returns the cost of all causes together, without their weights.
func (s *State) Violations() int64 { return s.violations }

// Broken returns the causes that have a cost. The slice changes with the state.
func (s *State) Broken() []int32 { return s.broken }

// Cost returns the cost of a cause.
func (s *State) Cost(cause int32) int64 { return s.costs[cause] }

// Weight returns the penalty for each unit of a cause's cost.
func (s *State) Weight(cause int32) float64 { return s.weights[cause] }

// Value returns a term of the model in this state.
func (s *State) Value(t model.Term) int64 {
	if t.IsConstant() {
		return t.Offset
	}
	return t.At(s.nodeValue(t.Node))
}

func (s *State) nodeValue(id int32) int64 {
	if cell := s.cellOf[id]; cell != none {
		return s.cells[cell].value
	}
	node := &s.Model.Nodes[id]
	if node.Kind == model.MatchNode {
		if left := s.Value(node.Inputs[0]); left != model.Absent && left == s.Value(node.Inputs[1]) {
			return 1
		}
		return 0
	}
	var sum int64
	for _, t := range node.Inputs {
		sum += s.Value(t)
	}
	return sum
}

func (s *State) addCost(cause int32, change int64) {
	before := s.costs[cause]
	s.costs[cause] += change
	s.violations += change
	switch {
	case change == 0:
	case before == 0:
		s.brokenAt[cause] = int32(len(s.broken))
		s.broken = append(s.broken, cause)
	case before+change == 0:
		last := s.broken[len(s.broken)-1]
		s.broken[s.brokenAt[cause]], s.brokenAt[last] = last, s.brokenAt[cause]
		s.broken = s.broken[:len(s.broken)-1]
	}
}

// SetWeight changes one weight.
func (s *State) SetWeight(cause int32, weight float64) {
	if s.isRivalry(cause) {
		s.weighRivalry(cause, weight)
	}
	s.weights[cause] = weight
}

// Reweigh changes every weight.
func (s *State) Reweigh(weigh func(cause int32, weight float64) float64) {
	for cause, weight := range s.weights {
		s.weights[cause] = weigh(int32(cause), weight)
	}
	s.Work += int64(len(s.weights))
	s.rebuildPressure()
}
