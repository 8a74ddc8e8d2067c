// Package linear holds an integer linear program, which is minimised, and writes it for other solvers.
package linear

import (
	"fmt"
	"slices"
)

// Model is a program with whole coefficients. Its JSON is what the scripts for WebAssembly solvers read.
type Model struct {
	Variables []Variable
	Rows      []Row
	// Arcs, if there are any, say that these variables form one round trip. The rows say the same; a solver that has a
	// constraint for it may use that instead.
	Arcs []Arc
}

// Variable lies between 0 and Most.
type Variable struct {
	Cost, Most int
	// Implied says that it is whole in some best solution anyway, so that a solver need not branch on it.
	Implied bool `json:",omitempty"`
}

// Row is a constraint. Relation is "<=", ">=" or "=".
type Row struct {
	Sum
	Relation string
	Limit    int
}

// Arc is a variable that is 1 if the trip goes straight from one node to another.
type Arc struct{ From, To, Variable int }

// Sum is a linear expression, in which no variable comes twice.
type Sum struct{ Variables, Factors []int }

// Of returns the plain sum of some variables.
func Of(variables ...int) (s Sum) {
	s.Add(1, variables...)
	return s
}

// Add adds variables, each times a factor.
func (s *Sum) Add(factor int, variables ...int) {
	for _, v := range variables {
		s.Variables, s.Factors = append(s.Variables, v), append(s.Factors, factor)
	}
}

// Plus is Add on a copy.
func (s Sum) Plus(factor int, variables ...int) Sum {
	s = Sum{slices.Clip(s.Variables), slices.Clip(s.Factors)}
	s.Add(factor, variables...)
	return s
}

// Binary adds a 0/1 variable.
func (m *Model) Binary(cost int) int { return m.add(Variable{Cost: cost, Most: 1}) }

// Slack adds a variable whose value follows from the binary ones.
func (m *Model) Slack(cost, most int) int { return m.add(Variable{cost, most, true}) }

func (m *Model) add(v Variable) int {
	m.Variables = append(m.Variables, v)
	return len(m.Variables) - 1
}

// AtMost adds a row.
func (m *Model) AtMost(s Sum, limit int) { m.constrain(Row{s, "<=", limit}) }

// AtLeast adds a row.
func (m *Model) AtLeast(s Sum, limit int) { m.constrain(Row{s, ">=", limit}) }

// Exactly adds a row.
func (m *Model) Exactly(s Sum, limit int) { m.constrain(Row{s, "=", limit}) }

func (m *Model) constrain(r Row) {
	if len(r.Variables) == 0 { // the LP format has no empty sum
		if r.Limit == 0 || r.Relation == "<=" && r.Limit > 0 || r.Relation == ">=" && r.Limit < 0 {
			return
		}
		r.Sum = Of(m.Slack(0, 0))
	}
	m.Rows = append(m.Rows, r)
}

// LP writes the model in CPLEX's LP format. Variable i is called xi, and is a reader's column i.
func (m *Model) LP() []byte {
	text := []byte("Minimize\n cost:")
	for i, v := range m.Variables {
		text = fmt.Appendf(text, " %+d x%d\n", v.Cost, i)
	}
	text = append(text, "Subject To\n"...)
	for i, r := range m.Rows {
		text = fmt.Appendf(text, " r%d:", i)
		for j, v := range r.Variables {
			text = fmt.Appendf(text, " %+d x%d\n", r.Factors[j], v)
		}
		text = fmt.Appendf(text, " %s %d\n", r.Relation, r.Limit)
	}
	text = append(text, "Bounds\n"...)
	for i, v := range m.Variables {
		text = fmt.Appendf(text, " 0 <= x%d <= %d\n", i, v.Most)
	}
	text = append(text, "Generals\n"...)
	for i, v := range m.Variables {
		if !v.Implied {
			text = fmt.Appendf(text, " x%d\n", i)
		}
	}
	return append(text, "End\n"...)
}
