// Package model is the form in which the planner hands a problem to the engines. It knows no SQL.
//
// A model is an acyclic network over integers. A variable takes an option from 0 to Size-1. Every other
// node adds up terms, tests two terms for equality, or calls a function. A term is a piecewise linear
// function of one node, so that comparisons, look-ups and logic all need no node kind of their own.
package model

// Model is immutable, and so shared between threads.
type Model struct {
	Views     []View
	Variables []Variable
	// Nodes is in topological order, and starts with one node for each variable.
	Nodes []Node
	// Causes must all be 0 in a solution. None is ever negative.
	Causes []Cause
	Goal
	Notes
}

// Goal is what a model is judged by, besides its causes.
type Goal struct {
	// Levels are minimised, the first before the second, and so on.
	Levels []Term
	// Surcharge is the part of the first level that is paid for change, and is not part of the objective.
	Surcharge Term
	// Watched terms are computed in every state, since that may fail.
	Watched []Term
	// LooseChecks and LooseLevels say that the bounds of those terms are assumed or rounded, and prove nothing.
	LooseChecks []bool
	LooseLevels bool
	// Costly says that some function runs a query, so that one evaluation is slow and threads do not help.
	Costly bool
}

// Kind says how a node gets its value.
type Kind uint8

// The kinds of node.
const (
	VariableNode Kind = iota
	// SumNode adds its inputs. Each has the least value 0.
	SumNode
	// MatchNode is 1 where its two inputs are equal and not Absent. They are terms of two different variables.
	MatchNode
	// CallNode is its function of its inputs, less the function's Low.
	CallNode
)

// Absent is the value of a MatchNode's input that equals nothing.
const Absent = -(1 << 59)

// Node takes values from 0 to Span.
type Node struct {
	Inputs   []Term
	Function *Function
	Span     int64
	Kind     Kind
}

// Function is computed outside the network. Eval must be safe for concurrent use, give equal results
// for equal arguments, and not keep args.
type Function struct {
	Eval      func(args []int64) (int64, error)
	Low, High int64 // bounds on the result
	// NewBatcher is nil, or makes a stateful form of a function whose arguments are options of different variables.
	NewBatcher func() Batcher
}

// Cause is one way to break a check: a row or a group that must not come about.
type Cause struct {
	Cost  Term
	Check int32
}

// Evaluate computes every node from scratch. It is the slow twin of incremental evaluation.
func (m *Model) Evaluate(options []int64) ([]int64, error) {
	values := make([]int64, len(m.Nodes))
	copy(values, options)
	var args []int64
	var err error
	in := func(t Term) int64 { return t.In(values) }
	for i := len(m.Variables); i < len(m.Nodes) && err == nil; i++ {
		values[i], args, err = m.Nodes[i].compute(in, args)
	}
	return values, err
}

// compute returns the value of a node that is no variable, given those of its inputs. args is scratch space.
func (n *Node) compute(valueOf func(Term) int64, args []int64) (value int64, _ []int64, err error) {
	switch n.Kind {
	case SumNode:
		for _, t := range n.Inputs {
			value += valueOf(t)
		}
	case MatchNode:
		if left := valueOf(n.Inputs[0]); left != Absent && left == valueOf(n.Inputs[1]) {
			value = 1
		}
	case CallNode:
		args = args[:0]
		for _, t := range n.Inputs {
			args = append(args, valueOf(t))
		}
		value, err = n.Function.Call(args)
	}
	return value, args, err
}

// Call returns the value of a node with this function.
func (f *Function) Call(args []int64) (int64, error) {
	result, err := f.Eval(args)
	if err != nil {
		return 0, err
	}
	if result < f.Low || result > f.High {
		return 0, ErrOverflow
	}
	return result - f.Low, nil
}
