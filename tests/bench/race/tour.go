package main

import (
	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

type tour struct{ *problem.Tour }

func newTour(p *problem.Tour) *instance {
	t := tour{p}
	return &instance{
		Problem: p, family: "tour", tables: t.tables, model: t.model, facts: t.facts,
		answer: "SELECT city FROM visit ORDER BY turn", decode: t.decode,
	}
}

func (t tour) roads(yield func(a, b int) bool) {
	for a := range t.Cities {
		for b := range t.Cities {
			if a != b && !yield(a, b) {
				return
			}
		}
	}
}

func (t tour) tables(s *script) {
	s.ids("city", "id", len(t.Cities))
	s.table("road", "a INT, b INT, km INT, PRIMARY KEY (a, b)")
	for a, b := range t.roads {
		s.row(a+1, b+1, t.Distance(a, b))
	}
}

func (tour) decode(rows [][]string) (picks []problem.Pick) {
	for i, row := range rows {
		picks = append(picks, problem.Pick{Who: number(row[0]) - 1, What: number(rows[(i+1)%len(rows)][0]) - 1})
	}
	return picks
}

// model is that of Miller, Tucker and Zemlin, as lifted by Desrochers and Laporte. The stronger one with subtour cuts
// needs a program around the solver.
func (t tour) model(m *model) {
	n := len(t.Cities)
	goes, leaving, arriving, turn := map[[2]int]int{}, make([]linear.Sum, n), make([]linear.Sum, n), make([]int, n)
	for a, b := range t.roads {
		v := m.pick(a, b, t.Distance(a, b))
		goes[[2]int{a, b}], m.Arcs = v, append(m.Arcs, linear.Arc{From: a, To: b, Variable: v})
		leaving[a].Add(1, v)
		arriving[b].Add(1, v)
	}
	for city := range n {
		m.Exactly(leaving[city], 1)
		m.Exactly(arriving[city], 1)
		turn[city] = m.Slack(0, n-2)
	}
	for a, b := range t.roads {
		if a > 0 && b > 0 {
			m.AtMost(linear.Of(turn[a]).Plus(-1, turn[b]).Plus(n-1, goes[[2]int{a, b}]).Plus(n-3, goes[[2]int{b, a}]), n-2)
		}
	}
}

func (t tour) facts(f *facts) {
	for city := range t.Cities {
		f.add("city", city)
	}
	for a, b := range t.roads {
		f.add("road", a, b, t.Distance(a, b))
	}
}
