package main

import (
	"slices"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

type colouring struct{ *problem.Colouring }

func newColouring(p *problem.Colouring) *instance {
	g := colouring{p}
	return &instance{
		Problem: p, family: "colouring", sense: anySolution, tables: g.tables, model: g.model, facts: g.facts,
		answer: "SELECT node, colour FROM tint", decode: numberedPicks,
		baseline: func(limits baseline.Limits) baseline.Result { return baseline.TabuCol(p, limits) },
	}
}

func (g colouring) tables(s *script) {
	s.ids("node", "id", g.Nodes)
	s.table("edge", "a INT, b INT, PRIMARY KEY (a, b)")
	for _, e := range g.Edges {
		s.row(e[0]+1, e[1]+1)
	}
	s.ids("palette", "colour", g.Colours)
}

// model is the assignment formulation, with its two usual improvements: rows for cliques in place of edges, and fixed
// colours in one clique against symmetry.
func (g colouring) model(m *model) {
	has := make([][]int, g.Nodes)
	for node := range has {
		for colour := range g.Colours {
			has[node] = append(has[node], m.pick(node, colour, 0))
		}
		m.Exactly(linear.Of(has[node]...), 1)
	}
	cliques, largest := g.cliques()
	for _, clique := range cliques {
		for colour := range g.Colours {
			var users linear.Sum
			for _, node := range clique {
				users.Add(1, has[node][colour])
			}
			m.AtMost(users, 1)
		}
	}
	for colour, node := range largest[:min(len(largest), g.Colours)] {
		m.Exactly(linear.Of(has[node][colour]), 1)
	}
}

func (g colouring) facts(f *facts) {
	for node := range g.Nodes {
		f.add("node", node)
	}
	for colour := range g.Colours {
		f.add("colour", colour)
	}
	for _, e := range g.Edges {
		f.add("edge", e[0], e[1])
	}
	_, largest := g.cliques()
	for colour, node := range largest {
		f.add("fixed", int(node), colour)
	}
}

// cliques covers the edges greedily.
func (g colouring) cliques() (all [][]int32, largest []int32) {
	neighbours, covered := g.Neighbours(), map[[2]int32]bool{}
	for _, e := range g.Edges {
		a, next := int32(e[0]), int32(e[1])
		if covered[[2]int32{a, next}] {
			continue
		}
		clique, candidates := []int32{a}, slices.Clone(neighbours[a])
		for len(candidates) > 0 {
			for _, node := range clique {
				covered[[2]int32{node, next}], covered[[2]int32{next, node}] = true, true
			}
			clique = append(clique, next)
			candidates = slices.DeleteFunc(candidates, func(node int32) bool {
				_, adjacent := slices.BinarySearch(neighbours[next], node)
				return !adjacent
			})
			if len(candidates) > 0 {
				next = candidates[max(0, slices.IndexFunc(candidates, func(node int32) bool { return !covered[[2]int32{a, node}] }))]
			}
		}
		if all = append(all, clique); len(clique) > len(largest) {
			largest = clique
		}
	}
	return all, largest
}

// fewestColours is the fewest with which TabuCol quickly succeeds. It is the same on every machine.
func fewestColours(g problem.Colouring) int {
	low, high := 1, 1
	succeeds := func(colours int) bool {
		g.Colours = colours
		return baseline.TabuCol(&g, baseline.Limits{Moves: min(100_000_000, 20_000*int64(1+len(g.Edges)))}).Score.Broken == 0
	}
	for !succeeds(high) {
		low, high = high+1, 2*high
	}
	for low < high {
		if middle := (low + high) / 2; succeeds(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return high
}
