package analyzer

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/aggregate"
	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Aggregate is an aggregate function. The zero value is none.
type Aggregate uint8

// The aggregate functions. Average is exact, not rounded as in SQL.
const (
	Min Aggregate = iota + 1
	Max
	Sum
	Average
	Count
)

// AggregateTerm is Factor times an aggregate of the multiset that Of names. A nil Factor is 1.
type AggregateTerm struct {
	Factor    *big.Rat
	Aggregate Aggregate
	Of        string
}

// AggregateConstraint compares the sum of its terms with a value.
type AggregateConstraint struct {
	Terms []AggregateTerm
	Op    Op
	Value *big.Rat
}

// Interval is the numbers between two ends. A nil end is no limit, and an open end is left out.
type Interval struct {
	Low, High         *big.Rat
	LowOpen, HighOpen bool
}

// Multiset says what a finite, non-empty multiset may hold. The zero value allows all numbers.
type Multiset struct {
	// Step, unless nil, is the positive number of which every element is a multiple: 1 for integers.
	Step *big.Rat
	// Within, unless empty, has intervals of which every element is in at least one.
	Within []Interval
}

// Run is a value and the number of times that a multiset holds it.
type Run struct {
	Value *big.Rat
	Times *big.Int
}

// Multisets declares multisets by name. Its methods take lists of constraints that hold together.
//
// Satisfiability is always decided where each constraint has one term and is not [NotEqual], and each multiset has
// at most one interval. Other questions are searched within a fixed amount of work. Given enough of it, the search
// decides linear constraints on Min and Max alone, or with every Count bounded, for multisets with no step and at most
// one interval. The general problem is undecidable.
//
// A question may have 10,000 multisets, intervals, constraints and terms in all, and numerators and denominators of
// 256 bits. The methods neither change nor keep their arguments.
type Multisets map[string]Multiset

// Satisfiable says whether the constraints can hold. With [Yes] it returns such multisets, each in ascending order.
func (m Multisets) Satisfiable(constraints []AggregateConstraint) (Answer, map[string][]Run, error) {
	p, err := m.problem(constraints)
	if err != nil {
		return Unknown, nil, err
	}
	answer, found := aggregate.Satisfiable(p.domains, p.lists[0])
	if answer != logic.Yes {
		return Answer(answer), nil, nil
	}
	witness := make(map[string][]Run, len(found))
	for set, name := range p.names {
		for _, run := range found[set] {
			witness[name] = append(witness[name], Run{copyOfNumber(run.Value), new(big.Int).Set(run.Times.Num())})
		}
	}
	return Yes, witness, nil
}

// Implies says whether the conclusions hold wherever the premises do.
func (m Multisets) Implies(premises, conclusions []AggregateConstraint) (Answer, error) {
	p, err := m.problem(premises, conclusions)
	if err != nil {
		return Unknown, err
	}
	return Answer(aggregate.Implies(p.domains, p.lists[0], p.lists[1])), nil
}

// Equivalent says whether two lists of constraints hold for the same multisets.
func (m Multisets) Equivalent(a, b []AggregateConstraint) (Answer, error) {
	forward, err := m.Implies(a, b)
	if err != nil || forward == No {
		return forward, err
	}
	backward, err := m.Implies(b, a)
	if backward == Yes {
		return forward, err
	}
	return backward, err
}

// Elements returns an interval with every element that the named multiset can have under the constraints; it may be
// wider than need be. The answer says whether the constraints can hold: with [No] the interval means nothing.
func (m Multisets) Elements(name string, constraints []AggregateConstraint) (Interval, Answer, error) {
	p, err := m.problem(constraints)
	if err != nil {
		return Interval{}, Unknown, err
	}
	set, err := p.index(name)
	if err != nil {
		return Interval{}, Unknown, err
	}
	r, answer := aggregate.ElementRange(p.domains, p.lists[0], set)
	return Interval{copyOfNumber(r.Low.Value), copyOfNumber(r.High.Value), r.Low.Open, r.High.Open}, Answer(answer), nil
}

// copyOfNumber keeps callers from changing the numbers that the procedures share.
func copyOfNumber(n *big.Rat) *big.Rat {
	if n == nil {
		return nil
	}
	return new(big.Rat).Set(n)
}
