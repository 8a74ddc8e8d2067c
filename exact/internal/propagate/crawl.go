package propagate

import (
	"math"
	"math/big"

	"github.com/choosedb/choosedb/internal/model"
)

// crawl ends a propagation in which bounds push each other round a cycle in small steps, as those of x < y < z < x do.
// The history only suggests a cycle. Each link of it is an inequality that holds by itself.
type crawl struct {
	recording bool
	acting    int32 // the sum or view that is being propagated, or -1
	clock     int64
	last      end
	history   map[end]push
}

// end is a cell's lower bound (side 1) or its upper one (side -1). Its distance is how far from it the cell's value lies.
type end struct {
	cell int32
	side int64
}

// push is the last move of an end.
type push struct {
	by int32
	at int64
}

// link says that own * distance(to) >= other * distance(from) + gain.
type link struct {
	to, from         end
	own, other, gain int64
	view             int32 // -1 for a sum
}

func (c *crawl) note(moved end) {
	if c.history == nil {
		c.history = map[end]push{}
	}
	c.clock++
	c.history[moved], c.last = push{c.acting, c.clock}, moved
}

func signOf(x int64) int64 { return max(-1, min(1, x)) }

func (e *engine) distance(from end, value int64) int64 {
	if from.side > 0 {
		return value - e.cells[from.cell].low
	}
	return e.cells[from.cell].high - value
}

// endCrawl fails at once where the bounds would crawl until they cross, or skips the piece of a curve that they are on.
func (e *engine) endCrawl() bool {
	cycle := e.findCycle()
	if e.isAbsurd(cycle) {
		return false
	}
	for i, l := range cycle {
		if l.view < 0 {
			continue
		}
		view, moving := &e.cells[l.view], l.from
		if l.to.cell == view.node {
			moving = l.to
		}
		node := &e.cells[view.node]
		at, low, high := view.curve.pieceOf(node.high), node.low, node.high
		if moving.side > 0 {
			at = view.curve.pieceOf(node.low)
			low = view.curve.Pieces[at].Last + 1
		} else {
			high = view.curve.Pieces[at].First - 1
		}
		if cycle[i].gain = e.gainOver(l, view.curve.Pieces[at:at+1]); cycle[i].gain != l.gain && e.isAbsurd(cycle) {
			return e.narrow(view.node, low, high)
		}
		cycle[i] = l
	}
	return true
}

// findCycle follows the latest pushes back. Each link comes before the one that pushed it.
func (e *engine) findCycle() (links []link) {
	seen := map[end]int{}
	for at := e.crawl.last; e.spend(20); {
		if first, again := seen[at]; again {
			return links[first:]
		}
		p, pushed := e.crawl.history[at]
		if !pushed || p.by < 0 {
			break
		}
		linkTo := e.linkInSum
		if e.cells[p.by].curve != nil {
			linkTo = e.linkInView
		}
		l, ok := linkTo(at, p.by)
		if !ok {
			break
		}
		seen[at], links, at = len(links), append(links, l), l.from
	}
	return nil
}

// linkInSum has all of a sum's other terms at their bounds, but for the one that moved last.
func (e *engine) linkInSum(to end, id int32) (_ link, ok bool) {
	// These add up to 0.
	terms := append([]ref{{cell: id, scale: -1}}, e.inputs[id]...)
	l, sign := link{to: to, view: -1}, int64(0)
	for _, t := range terms {
		if t.cell == to.cell {
			l.own, sign = max(t.scale, -t.scale), -to.side*signOf(t.scale)
		}
	}
	var latest int64
	for _, t := range terms {
		from := end{t.cell, sign * signOf(t.scale)}
		if at := e.crawl.history[from].at; t.cell != to.cell && at > latest {
			l.from, l.other, latest = from, max(t.scale, -t.scale), at
		}
	}
	e.work += 4 * int64(len(terms))
	least := e.sums[id].low - e.cells[id].high
	if sign < 0 {
		least = e.cells[id].low - e.sums[id].high
	}
	l.gain = least + l.own*(e.cells[to.cell].high-e.cells[to.cell].low)
	return l, latest > 0
}

func (e *engine) linkInView(to end, id int32) (_ link, ok bool) {
	view := &e.cells[id]
	l := link{to: to, from: end{id, 1}, own: 1, other: 1, view: id}
	if to.cell == id {
		l.from.cell = view.node
	}
	if upper := (end{l.from.cell, -1}); e.crawl.history[upper].at > e.crawl.history[l.from].at {
		l.from = upper
	}
	if view.curve.tree != nil || to.cell != id && to.cell != view.node {
		return l, false
	}
	l.gain = e.gainOver(l, view.curve.Pieces)
	return l, true
}

// gainOver returns the gain of a view's link, given that its node is on some pieces.
func (e *engine) gainOver(l link, pieces []model.Piece) int64 {
	view := &e.cells[l.view]
	node, gain := &e.cells[view.node], int64(math.MaxInt64)
	for _, p := range pieces {
		rest := within(p, extent{node.low, node.high}, extent{view.low, view.high})
		for i := 0; i < 2 && rest.low <= rest.high; i++ {
			from := [...]int64{rest.low, rest.high}[i]
			to := p.At(from)
			if l.to.cell != l.view {
				to, from = from, to
			}
			gain = min(gain, e.distance(l.to, to)-e.distance(l.from, from))
		}
	}
	return gain
}

// isAbsurd reports whether a cycle says that a distance is greater than itself.
func (e *engine) isAbsurd(cycle []link) bool {
	factor, gain := big.NewRat(1, 1), new(big.Rat)
	for _, l := range cycle {
		gain.Add(gain, new(big.Rat).Mul(factor, big.NewRat(l.gain, l.own)))
		if factor.Mul(factor, big.NewRat(l.other, l.own)); !e.spend(50 + factor.Denom().BitLen()) {
			return false
		}
	}
	return gain.Sign() > 0 && factor.Cmp(big.NewRat(1, 1)) >= 0
}
