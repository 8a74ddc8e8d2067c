// Package pairs takes a cost apart into terms that each rest on one or two variables of a list.
package pairs

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// Split is a cost, up to a constant.
type Split struct {
	Pairs, Singles []Term
	// IsWhole says that the cost has no other part.
	IsWhole bool

	model     *model.Model
	variables []int32
	positions map[int32]int
	supports  map[int32]support
}

// Term rests on the variables at two positions of the list, the lower first. In a single they are the same.
type Term struct {
	model.Term
	First, Second int
}

// support is the positions that a node rests on, if there are at most two and it rests on nothing else.
type support struct {
	first, second int
	isPair        bool
}

// Of splits a cost.
func Of(m *model.Model, cost model.Term, variables []int32) *Split {
	s := &Split{IsWhole: true, model: m, variables: variables, positions: map[int32]int{}, supports: map[int32]support{}}
	for at, variable := range variables {
		s.positions[variable] = at
	}
	s.collect(cost, 1, 0)
	return s
}

// sumDepth bounds the sums within sums that are opened, since shared ones would be opened again and again.
const sumDepth = 3

func (s *Split) collect(t model.Term, scale int64, depth int) {
	if t.IsConstant() {
		return
	}
	t.Scale, t.Offset = t.Scale*scale, 0
	switch on, node := s.supportOf(t.Node), &s.model.Nodes[t.Node]; {
	case on.isPair && on.first == on.second:
		s.Singles = append(s.Singles, Term{t, on.first, on.second})
	case on.isPair:
		s.Pairs = append(s.Pairs, Term{t, on.first, on.second})
	case node.Kind == model.SumNode && t.IsLinear() && depth < sumDepth:
		for _, input := range node.Inputs {
			s.collect(input, t.Scale, depth+1)
		}
	default:
		s.IsWhole = false
	}
}

func (s *Split) supportOf(id int32) support {
	node := &s.model.Nodes[id]
	if node.Kind == model.VariableNode {
		at, isListed := s.positions[id]
		return support{at, at, isListed}
	}
	on, known := s.supports[id]
	if known {
		return on
	}
	on = support{first: -1, isPair: node.Kind != model.CallNode}
	for i := 0; i < len(node.Inputs) && on.isPair; i++ {
		if node.Inputs[i].IsConstant() {
			continue
		}
		in := s.supportOf(node.Inputs[i].Node)
		if on.first < 0 {
			on = in
			continue
		}
		all := [4]int{on.first, on.second, in.first, in.second}
		on.first, on.second = slices.Min(all[:]), slices.Max(all[:])
		on.isPair = in.isPair && !slices.ContainsFunc(all[:], func(at int) bool { return at != on.first && at != on.second })
	}
	if on.isPair = on.isPair && on.first >= 0; node.Kind != model.MatchNode {
		s.supports[id] = on
	}
	return on
}

// At returns a term's value where its variables have two options. A single reads the first.
func (s *Split) At(t Term, first, second int) int64 {
	return s.value(t.Term, s.variables[t.First], int64(first), int64(second))
}

func (s *Split) value(t model.Term, firstVariable int32, first, second int64) int64 {
	if t.IsConstant() {
		return t.Offset
	}
	var value int64
	switch node := &s.model.Nodes[t.Node]; {
	case t.Node == firstVariable:
		value = first
	case node.Kind == model.VariableNode:
		value = second
	case node.Kind == model.MatchNode:
		left := s.value(node.Inputs[0], firstVariable, first, second)
		value = model.Truth(left != model.Absent && left == s.value(node.Inputs[1], firstVariable, first, second)).Offset
	default:
		for _, input := range node.Inputs {
			value += s.value(input, firstVariable, first, second)
		}
	}
	return t.At(value)
}

// JoinsNeighbours reports whether each pair is next to each other in the list, or its two ends.
func (s *Split) JoinsNeighbours() bool {
	return !slices.ContainsFunc(s.Pairs, func(t Term) bool { return t.Second != t.First+1 && t.Second-t.First != len(s.variables)-1 })
}
