package ilp

import (
	"container/heap"
	"math"
)

const (
	// plungeLength is how many nodes are searched depth first, with a warm basis, before the best open node is taken.
	plungeLength = 60
	// mostNodes bounds the nodes in memory, of 80 bytes each. Beyond it a plunge goes on until its subtree is exhausted.
	mostNodes = 1 << 20
)

// node is a branching decision on top of its parent's. What was deduced on the way is not kept.
type node struct {
	parent *node
	change
	bound     int64
	objective float64 // of the parent's relaxation
	distance  float32 // by which the decision moves the column; negative if down, zero if there is nothing to learn
	holders   int32   // its children, and itself while it is open
	depth     int32
	mark      int // the length of the trail at its parent, during a plunge
}

type openNodes []*node

func (o openNodes) Len() int           { return len(o) }
func (o openNodes) Less(a, b int) bool { return o[a].objective < o[b].objective }
func (o openNodes) Swap(a, b int)      { o[a], o[b] = o[b], o[a] }
func (o *openNodes) Push(n any)        { *o = append(*o, n.(*node)) }
func (o *openNodes) Pop() any {
	last := len(*o) - 1
	n := (*o)[last]
	(*o)[last], *o = nil, (*o)[:last]
	return n
}

type tree struct {
	open        openNodes
	stack       []*node
	stored      int
	averageCost pseudoCost
	ranked      []rankedColumn
	probeWork   int64
	began       int64
}

// explore searches the whole problem.
func (s *search) explore() outcome {
	s.began = s.work
	if !s.solveRoot() {
		return exhausted
	}
	s.domain.trail = s.domain.trail[:0]
	s.open = openNodes{{bound: s.roundUp(s.relaxed), objective: math.Inf(-1), holders: 1}}
	for plunges := 0; len(s.open) > 0; plunges++ {
		for {
			if !s.fixAtRoot() {
				return exhausted
			}
			if !s.going() {
				return abandoned
			}
			if s.worthShrinking() {
				return shrunk
			}
			if !s.runHeuristic(plunges) {
				break
			}
		}
		if s.whole() && plunges%(1+len(s.open)/1000) == 0 {
			least := int64(beyond)
			for _, n := range s.open {
				least = min(least, n.bound)
			}
			s.reportBound(least)
		}
		s.plunge(heap.Pop(&s.open).(*node))
	}
	return exhausted
}

// plunge searches below start, depth first, and leaves the domain at the root.
func (s *search) plunge(start *node) {
	d := s.domain
	feasible := start.bound <= s.goal
	for n := start; feasible && n.parent != nil; n = n.parent {
		feasible = d.narrow(n.column, n.lower, n.upper)
	}
	if feasible {
		s.visit(start)
	}
	s.release(start)
	for count := 0; len(s.stack) > 0 && s.going(); count++ {
		n := s.stack[len(s.stack)-1]
		if backtracks := len(d.trail) > n.mark; backtracks && count >= plungeLength && s.stored < mostNodes {
			break
		}
		s.stack = s.stack[:len(s.stack)-1]
		if d.undo(n.mark); n.bound <= s.goal && d.narrow(n.column, n.lower, n.upper) {
			s.visit(n)
		}
		s.release(n)
	}
	for _, n := range s.stack {
		heap.Push(&s.open, n)
	}
	s.stack = s.stack[:0]
	d.undo(0)
}

// release keeps count of the nodes that are still reachable.
func (s *search) release(n *node) {
	for ; n != nil; n = n.parent {
		if n.holders--; n.holders > 0 {
			return
		}
		s.stored--
	}
}

// visit closes n, whose bounds the domain holds, or stacks its two children.
func (s *search) visit(n *node) {
	d := s.domain
	feasible := s.relax()
	if n.distance != 0 && (feasible && s.optimal || !feasible && s.goal < beyond) {
		objective := s.lp.Objective()
		if !feasible {
			objective = s.limit()
		}
		s.learn(n.column, float64(n.distance), objective-n.objective)
	}
	if !feasible {
		return
	}
	if s.onlyImpliedFractions() {
		s.offerRounded()
	}
	if d.free == 0 || !s.fixByReducedCost(s.relaxed, s.reduced, d.lower, d.upper) || !d.propagate() {
		return
	}
	if d.free == 0 {
		s.offerRounded()
		return
	}
	j, split, upFirst := s.chooseBranch()
	if int(n.depth) > 2*len(s.x)+50 { // the relaxation is creeping along wide columns: halving them limits the depth
		split = d.middle(j)
		upFirst = s.x[j] > float64(split)
	}
	down := node{
		parent: n, change: change{j, d.lower[j], split}, bound: max(n.bound, s.roundUp(s.relaxed)),
		objective: s.relaxed, holders: 1, depth: n.depth + 1, mark: len(d.trail),
	}
	up := down
	up.lower, up.upper = split+1, d.upper[j]
	if part := s.x[j] - float64(split); s.optimal && part > integrality && part < 1-integrality {
		down.distance, up.distance = float32(-part), float32(1-part)
	}
	if upFirst {
		s.stack = append(s.stack, &down, &up)
	} else {
		s.stack = append(s.stack, &up, &down)
	}
	n.holders += 2
	s.stored += 2
}

func (s *search) onlyImpliedFractions() bool {
	for _, j := range s.fractions {
		if !s.Implied[j] {
			return false
		}
	}
	return true
}
