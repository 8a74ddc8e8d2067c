package inequality

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

const anyOrder = logic.Less | logic.Equal | logic.Greater

// A node stands for variables that a cycle makes equal.
type node struct {
	logic.Range
	step     *big.Rat
	hasHoles bool
}

// A pair is two nodes that must differ, by the atom with this index.
type pair struct{ left, right, atom int }

// A graph is the paper's collapsed graph, with its "real" minimum ranges. Every edge leads to a lower node.
// If the pairs are ignored, each value of a range that is on the step and not a hole is part of a solution.
type graph struct {
	nodeOf []int
	nodes  []node
	edges  []edge
	first  []int
	pairs  []pair
	holes  map[place]bool // from X ≠ C
}

// newGraph reports false if it meets a contradiction. It misses none unless there are both pairs and steps.
func newGraph(s System) (*graph, bool) {
	g := &graph{}
	return g, g.collapse(s) && g.restrict(s) && g.propagate() && g.pairsCanDiffer()
}

func (g *graph) collapse(s System) bool {
	g.edges = make([]edge, 0, len(s.Atoms))
	for _, a := range s.Atoms {
		if a.Constant != nil {
			continue
		}
		strict := a.Op&logic.Equal == 0
		if a.Op&logic.Greater == 0 {
			g.edges = append(g.edges, edge{from: a.Left, to: a.Right, strict: strict})
		}
		if a.Op&logic.Less == 0 {
			g.edges = append(g.edges, edge{from: a.Right, to: a.Left, strict: strict})
		}
	}
	var count int
	g.nodeOf, count = components(g.edges, len(s.Steps))
	for i := range g.edges {
		e := &g.edges[i]
		e.from, e.to = g.nodeOf[e.from], g.nodeOf[e.to]
		if e.strict && e.from == e.to {
			return false
		}
	}
	g.first = link(g.edges, count)
	g.nodes = make([]node, count)
	for variable, n := range g.nodeOf {
		g.nodes[n].step = commonStep(g.nodes[n].step, s.Steps[variable])
	}
	return true
}

// restrict records the atoms that are not edges.
func (g *graph) restrict(s System) bool {
	for i, a := range s.Atoms {
		left := g.nodeOf[a.Left]
		n := &g.nodes[left]
		switch {
		case a.Op == logic.NotEqual && a.Constant == nil:
			right := g.nodeOf[a.Right]
			if left == right {
				return false
			}
			g.pairs = append(g.pairs, pair{left: left, right: right, atom: i})
		case a.Op == logic.NotEqual:
			if g.holes == nil {
				g.holes = map[place]bool{}
			}
			g.holes[placeOf(left, a.Constant)], n.hasHoles = true, true
		case a.Constant != nil:
			limit := logic.End{Value: a.Constant, Open: a.Op&logic.Equal == 0}
			if a.Op&logic.Greater == 0 {
				narrow(&n.High, limit, down)
			}
			if a.Op&logic.Less == 0 {
				narrow(&n.Low, limit, up)
			}
		}
	}
	return true
}

// propagate carries low ends along the edges and high ends against them.
func (g *graph) propagate() bool {
	for v := len(g.nodes) - 1; v >= 0; v-- {
		g.nodes[v].Low = g.attainable(v, g.nodes[v].Low, up)
		g.raiseSuccessors(v)
	}
	for v := range g.nodes {
		n := &g.nodes[v]
		for i := g.first[v]; i != none; i = g.edges[i].next {
			narrow(&n.High, g.edges[i].carry(g.nodes[g.edges[i].to].High), down)
		}
		n.High = g.attainable(v, n.High, down)
		if isEmpty(n.Range) {
			return false
		}
	}
	return true
}

func (g *graph) raiseSuccessors(v int) {
	for i := g.first[v]; i != none; i = g.edges[i].next {
		narrow(&g.nodes[g.edges[i].to].Low, g.edges[i].carry(g.nodes[v].Low), up)
	}
}

// carry returns the limit that an end on one side of the edge sets for the other side.
func (e edge) carry(end logic.End) logic.End {
	return logic.End{Value: end.Value, Open: end.Open || e.strict}
}

// attainable moves an end of a node onto its step and past its holes.
func (g *graph) attainable(v int, end logic.End, d direction) logic.End {
	if end.Value == nil {
		return end
	}
	step := g.nodes[v].step
	if step == nil {
		end.Open = end.Open || g.isHole(v, end.Value)
		return end
	}
	value := firstMultiple(end, step, d)
	for g.isHole(v, value) {
		value = move(value, step, d)
	}
	return logic.End{Value: value}
}

func (g *graph) isHole(v int, value *big.Rat) bool {
	return g.nodes[v].hasHoles && g.holes[placeOf(v, value)]
}

// pairsCanDiffer looks for X ≠ Y with both held to one constant, a case that the paper's lemma 3.2.1 leaves out.
func (g *graph) pairsCanDiffer() bool {
	for _, p := range g.pairs {
		a, b := g.nodes[p.left], g.nodes[p.right]
		if isPoint(a.Range) && isPoint(b.Range) && compare(a.Low.Value, b.Low.Value) == 0 {
			return false
		}
	}
	return true
}

// isDecided reports whether the graph, free of contradiction as far as newGraph sees, is sure to have a solution.
func (g *graph) isDecided() bool {
	if len(g.pairs) == 0 {
		return true
	}
	for _, n := range g.nodes {
		if n.step != nil {
			return false
		}
	}
	return true
}
