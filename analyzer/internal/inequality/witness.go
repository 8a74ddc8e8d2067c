package inequality

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// An assignment gives each node the least value that is left for it.
type assignment struct {
	*graph
	partners [][]pair      // for each node its pairs, with itself on the left
	taken    map[place]int // the values that a partner has, and the atom that forbids them
	room     *big.Rat      // how far below its high end a node without a low end starts
	tries    *big.Rat      // more than the number of values that can be tried
}

// assign returns a value for each variable and none, or else the index of an X ≠ Y that it could not meet.
// It takes linear time, cannot fail on a graph that isDecided, and uses the graph up.
func (g *graph) assign() (witness []*big.Rat, obstacle int) {
	a := newAssignment(g)
	// A node with a single value cannot give way, so it claims that value first.
	for v, n := range g.nodes {
		if isPoint(n.Range) {
			a.claim(v, n.Low.Value)
		}
	}
	for v := len(g.nodes) - 1; v >= 0; v-- {
		value, obstacle := a.choose(v)
		if value == nil {
			return nil, obstacle
		}
		a.claim(v, value)
		g.nodes[v].Low = logic.End{Value: value}
		g.raiseSuccessors(v)
	}
	witness = make([]*big.Rat, len(g.nodeOf))
	for variable, v := range g.nodeOf {
		witness[variable] = g.nodes[v].Low.Value
	}
	return witness, none
}

func newAssignment(g *graph) *assignment {
	a := &assignment{graph: g, room: one}
	a.tries = new(big.Rat).SetInt64(int64(len(g.nodes) + len(g.holes) + 2*len(g.pairs) + 1))
	if len(g.pairs) == 0 {
		return a
	}
	a.partners = make([][]pair, len(g.nodes))
	a.taken = make(map[place]int, 2*len(g.pairs))
	for _, p := range g.pairs {
		a.partners[p.left] = append(a.partners[p.left], p)
		a.partners[p.right] = append(a.partners[p.right], pair{left: p.right, right: p.left, atom: p.atom})
	}
	for _, n := range g.nodes {
		if n.step != nil && compare(n.step, a.room) > 0 {
			a.room = n.step
		}
	}
	a.room = new(big.Rat).Mul(a.room, a.tries)
	return a
}

func (a *assignment) claim(v int, value *big.Rat) {
	if a.partners == nil {
		return
	}
	for _, p := range a.partners[v] {
		a.taken[placeOf(p.right, value)] = p.atom
	}
}

// choose returns a value for a node whose predecessors have theirs, or else nil and the atom in the way.
// The high ends leave room for everything but the pairs, so only a pair can be in the way.
func (a *assignment) choose(v int) (value *big.Rat, obstacle int) {
	left := a.nodes[v].Range
	if left.Low.Value == nil {
		left.Low = logic.End{Value: zero}
		if left.High.Value != nil {
			narrow(&left.Low, logic.End{Value: move(left.High.Value, a.room, down)}, down)
		}
	}
	for obstacle = none; ; left.Low.Open = true {
		left.Low = a.attainable(v, left.Low, up)
		if isEmpty(left) {
			return nil, obstacle
		}
		if left.Low.Open {
			left.Low = logic.End{Value: a.justAbove(left)}
			if a.isHole(v, left.Low.Value) {
				continue
			}
		}
		if a.taken == nil {
			return left.Low.Value, none
		}
		var isTaken bool
		if obstacle, isTaken = a.taken[placeOf(v, left.Low.Value)]; !isTaken {
			return left.Low.Value, none
		}
	}
}

// justAbove returns a short decimal inside a range. It uses so little of the range that all the tries together leave
// a fixed share of it: halving instead would add a digit every few nodes along a path.
func (a *assignment) justAbove(r logic.Range) *big.Rat {
	unit := one
	if r.High.Value != nil {
		width := move(r.High.Value, r.Low.Value, down)
		if compare(width, a.tries) < 0 {
			share := width.Quo(width, a.tries)
			for unit = new(big.Rat).Set(one); unit.Cmp(share) > 0; {
				unit.Quo(unit, ten)
			}
		}
	}
	return firstMultiple(r.Low, unit, up)
}
