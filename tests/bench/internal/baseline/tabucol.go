package baseline

import (
	"math"
	"slices"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

type recolouring struct{ node, colour int32 }

type tabuCol struct {
	colours    int
	neighbours [][]int32
	colour     []int32
	around     []int32 // by node and colour: the neighbours that have it
	tabuUntil  []int64 // by node and colour
	conflicted []int32 // the nodes that share their colour with a neighbour
	place      []int32 // of each node in conflicted, or -1
	conflicts  int32   // edges
	ties       []recolouring
	random     random
}

// TabuCol is the search of Hertz and de Werra, with the tenure and the table of conflict counts of Galinier and Hao.
// A step scores every other colour for every node in conflict, and applies the best move that is allowed.
// The curve has the fewest conflicting edges so far; Picks is the last state.
func TabuCol(g *problem.Colouring, limits Limits) (r Result) {
	began := time.Now()
	t := newTabuCol(g, limits.Seed)
	fewest := int32(math.MaxInt32)
	for step := int64(0); ; step++ {
		if t.conflicts < fewest {
			fewest = t.conflicts
			r.Curve = append(r.Curve, Point{time.Since(began).Seconds(), float64(fewest)})
		}
		if t.conflicts == 0 || t.colours == 1 || step%256 == 0 && limits.spent(began, r.Moves) >= 1 {
			break
		}
		r.Moves += int64(len(t.conflicted) * (t.colours - 1))
		if ties := t.bestMoves(step, fewest); len(ties) > 0 {
			move := ties[t.random.below(len(ties))]
			left := int(move.node)*t.colours + int(t.colour[move.node])
			t.apply(move)
			t.tabuUntil[left] = step + 1 + int64(t.random.below(10)+len(t.conflicted)*3/5)
			r.Steps++
		}
	}
	r.Elapsed, r.Costed, r.Score.Broken = time.Since(began), r.Moves, int(t.conflicts)
	for node, colour := range t.colour {
		r.Picks = append(r.Picks, problem.Pick{Who: node, What: int(colour)})
	}
	return r
}

// newTabuCol starts from a greedy colouring.
func newTabuCol(g *problem.Colouring, seed uint64) *tabuCol {
	t := &tabuCol{
		colours: g.Colours, neighbours: g.Neighbours(), random: random(seed),
		colour: make([]int32, g.Nodes), place: slices.Repeat([]int32{-1}, g.Nodes),
		around: make([]int32, g.Nodes*g.Colours), tabuUntil: make([]int64, g.Nodes*g.Colours),
	}
	for node, neighbours := range t.neighbours {
		counts := t.around[node*t.colours:][:t.colours]
		colour := slices.Index(counts, slices.Min(counts))
		t.colour[node] = int32(colour)
		t.conflicts += counts[colour]
		for _, other := range neighbours {
			t.around[int(other)*t.colours+colour]++
		}
	}
	for node, colour := range t.colour {
		if t.around[node*t.colours+int(colour)] > 0 {
			t.enter(int32(node))
		}
	}
	return t
}

// bestMoves allows a tabu move only if it beats the fewest conflicts so far.
func (t *tabuCol) bestMoves(step int64, fewest int32) []recolouring {
	ties, best, aspiration := t.ties[:0], int32(math.MaxInt32/2), fewest-t.conflicts
	for _, node := range t.conflicted {
		counts := t.around[int(node)*t.colours:][:t.colours]
		until := t.tabuUntil[int(node)*t.colours:][:len(counts)]
		own := int(t.colour[node])
		now := counts[own]
		limit := now + best
		for colour, count := range counts {
			if count > limit || colour == own || until[colour] > step && count-now >= aspiration {
				continue
			}
			if count < limit {
				ties, best, limit = ties[:0], count-now, count
			}
			ties = append(ties, recolouring{node, int32(colour)})
		}
	}
	t.ties = ties
	return ties
}

func (t *tabuCol) apply(move recolouring) {
	around, colour, k := t.around, t.colour, t.colours
	from, to := colour[move.node], move.colour
	own := around[int(move.node)*k:]
	t.conflicts += own[to] - own[from]
	colour[move.node] = to
	if own[to] == 0 {
		t.leave(move.node)
	}
	for _, other := range t.neighbours[move.node] {
		left, joined := &around[int(other)*k+int(from)], &around[int(other)*k+int(to)]
		*left--
		*joined++
		if c := colour[other]; c == from && *left == 0 {
			t.leave(other)
		} else if c == to && *joined == 1 {
			t.enter(other)
		}
	}
}

func (t *tabuCol) enter(node int32) {
	t.place[node], t.conflicted = int32(len(t.conflicted)), append(t.conflicted, node)
}

func (t *tabuCol) leave(node int32) {
	last := t.conflicted[len(t.conflicted)-1]
	t.conflicted[t.place[node]], t.place[last] = last, t.place[node]
	t.conflicted, t.place[node] = t.conflicted[:len(t.conflicted)-1], -1
}
