package problem

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// Colouring asks for a colour for each node, different at the ends of each edge. A pick is a node and its colour.
type Colouring struct {
	Nodes, Colours int
	Edges          [][2]int // sorted, each once, with the lower node first
}

// ReadColouring reads a DIMACS graph, and drops its loops and repeated edges. The format has no number of colours.
func ReadColouring(file, text string) (*Colouring, error) {
	s, g := newScanner(file, text), &Colouring{}
	stated, listed := 0, 0
	for line := s.line(); line != ""; line = s.line() {
		switch words := strings.Fields(line); {
		case line[0] == 'c':
		case words[0] == "p" && len(words) == 4 && g.Nodes == 0:
			g.Nodes = s.parseInt(words[2], "the number of nodes", 1, maxCount)
			stated = s.parseInt(words[3], "the number of edges", 0, maxValue)
		case words[0] == "e" && len(words) == 3 && g.Nodes > 0:
			g.join(s.parseInt(words[1], "a node", 1, g.Nodes)-1, s.parseInt(words[2], "a node", 1, g.Nodes)-1)
			listed++
		default:
			s.fail(`expected one "p edge NODES EDGES" and then "e NODE NODE", not %.40q`, line)
		}
	}
	if g.Nodes == 0 {
		s.fail(`the line "p edge NODES EDGES" is missing`)
	}
	if listed < stated && 2*listed != stated { // some public files count each edge in both directions
		s.fail("the file ends after %d of its %d edges", listed, stated)
	}
	g.tidy()
	return g, s.err
}

// Planted draws a graph with about ten edges for each node that can be coloured. It needs 2 <= colours <= nodes.
func Planted(nodes, colours int) *Colouring {
	g, random := &Colouring{Nodes: nodes, Colours: colours}, rand.New(rand.NewPCG(1, 1))
	hidden := random.Perm(nodes)
	for len(g.Edges) < 10*nodes {
		if a, b := random.IntN(nodes), random.IntN(nodes); hidden[a]%colours != hidden[b]%colours {
			g.join(a, b)
		}
	}
	g.tidy()
	return g
}

func (g *Colouring) join(a, b int) {
	if a != b {
		g.Edges = append(g.Edges, [2]int{min(a, b), max(a, b)})
	}
}

func (g *Colouring) tidy() {
	slices.SortFunc(g.Edges, func(x, y [2]int) int { return slices.Compare(x[:], y[:]) })
	g.Edges = slices.Compact(g.Edges)
}

// Neighbours lists those of each node, in rising order.
func (g *Colouring) Neighbours() [][]int32 {
	lists := make([][]int32, g.Nodes)
	for _, e := range g.Edges {
		lists[e[0]], lists[e[1]] = append(lists[e[0]], int32(e[1])), append(lists[e[1]], int32(e[0]))
	}
	return lists
}

// Score counts the edges whose ends share a colour as broken rules. There is no cost.
func (g *Colouring) Score(picks []Pick) Score {
	colour, broken := exactlyOne(picks, g.Nodes, g.Colours)
	for _, e := range g.Edges {
		broken += count(colour[e[0]] == colour[e[1]])
	}
	return Score{Broken: broken}
}
