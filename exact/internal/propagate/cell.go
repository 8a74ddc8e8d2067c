package propagate

import (
	"math/bits"

	"github.com/choosedb/choosedb/internal/model"
)

// cell holds what is still possible for a node, or for a view: a curve of a node.
type cell struct {
	low, high int64
	// options is nil unless the cell is a listed variable. It has no member outside the bounds.
	options bitset
	size    int32 // of options
	savedIn int64

	node  int32  // the cell itself, unless it is a view
	curve *curve // nil unless it is a view
	// The first live of the views may still vary. The others are constant on what is left of the node.
	views  []int32
	live   int32
	queued bool

	readers         []reader
	onChange, onFix []int32 // matches, and the complements of heavy tasks
	group           int32   // 1 more than the index of a variable's DISTINCT group
}

// reader is a sum that has a cell among its inputs.
type reader struct {
	sum   int32
	scale int64
}

// ref is a term: scale * cell + offset.
type ref struct {
	cell          int32
	scale, offset int64
}

func (c *cell) isFixed() bool { return c.low == c.high }

// has may report true for a hole of a cell that is not listed.
func (c *cell) has(x int64) bool {
	return x >= c.low && x <= c.high && (c.options == nil || c.options.has(x))
}

func (c *cell) count() int64 {
	if c.options != nil {
		return int64(c.size)
	}
	return c.high - c.low + 1
}

// after returns the next option of a listed variable, or -1.
func (c *cell) after(x int64) int64 { return c.options.next(x + 1) }

// of returns a cell's value where its node has the value x.
func (c *cell) of(x int64) int64 {
	if c.curve == nil {
		return x
	}
	return c.curve.at(x)
}

func (e *engine) bounds(r ref) (low, high int64) {
	c := &e.cells[r.cell]
	if r.scale < 0 {
		return r.scale*c.high + r.offset, r.scale*c.low + r.offset
	}
	return r.scale*c.low + r.offset, r.scale*c.high + r.offset
}

// limit keeps a term from low to high.
func (e *engine) limit(r ref, low, high int64) bool {
	least, most := e.bounds(r)
	if low, high = max(low, least), min(high, most); low > high {
		return false
	}
	c, rise, fall := &e.cells[r.cell], low-least, most-high
	if r.scale < 0 {
		rise, fall = fall, rise
	}
	if step := max(r.scale, -r.scale); step > 1 {
		rise, fall = (rise+step-1)/step, (fall+step-1)/step
	}
	return e.narrow(r.cell, c.low+rise, c.high-fall)
}

// narrow keeps a cell from low to high.
func (e *engine) narrow(id int32, low, high int64) bool {
	c := &e.cells[id]
	low, high = max(low, c.low), min(high, c.high)
	switch {
	case low > high:
		return false
	case low == c.low && high == c.high:
		return true
	case c.options != nil:
		e.strike(c, c.low, low-1)
		e.strike(c, high+1, c.high)
		return e.struck(id)
	case int(id) < len(e.model.Variables):
		allowed := e.model.Variables[id].Allowed
		first, _ := allowed.Rank(low)
		past, _ := allowed.Rank(high + 1)
		if first == past {
			return false
		}
		low, high = allowed.At(first), allowed.At(past-1)
	}
	e.update(id, low, high)
	e.enqueue(id)
	return true
}

// remove takes a value from a cell, as far as the cell can tell.
func (e *engine) remove(id int32, x int64) bool {
	switch c := &e.cells[id]; {
	case !c.has(x):
	case c.options != nil:
		e.strike(c, x, x)
		return e.struck(id)
	case x == c.low:
		return e.narrow(id, x+1, c.high)
	case x == c.high:
		return e.narrow(id, c.low, x-1)
	}
	return true
}

// retain keeps those options of a listed variable that pass a test.
func (e *engine) retain(id int32, passes func(option int64) bool) bool {
	c := &e.cells[id]
	before := c.size
	e.work += int64(before)
	for at := c.low >> 6; at <= c.high>>6; at++ {
		var failed uint64
		for word := c.options[at]; word != 0; word &= word - 1 {
			if !passes(at<<6 + int64(bits.TrailingZeros64(word))) {
				failed |= word & -word
			}
		}
		e.strikeWord(c, at, failed)
	}
	return c.size == before || e.struck(id)
}

// strike clears options of a listed variable. A call of struck must follow.
func (e *engine) strike(c *cell, first, last int64) {
	for ; first <= last; first = (first | 63) + 1 {
		e.strikeWord(c, first>>6, ^uint64(0)<<(first&63)&(^uint64(0)>>(63-min(last, first|63)&63)))
	}
}

func (e *engine) strikeWord(c *cell, at int64, mask uint64) {
	if mask &= c.options[at]; mask != 0 {
		if len(e.trail.levels) > 0 {
			e.trail.words = append(e.trail.words, savedWord{c, at, mask})
		}
		c.options[at] &^= mask
		c.size -= int32(bits.OnesCount64(mask))
	}
}

func (e *engine) struck(id int32) bool {
	c := &e.cells[id]
	if c.size == 0 {
		return false
	}
	e.update(id, c.options.next(c.low), c.options.previous(c.high))
	e.enqueue(id)
	return true
}

func (e *engine) enqueue(id int32) {
	if c := &e.cells[id]; !c.queued && (c.live > 0 || c.curve != nil || c.group > 0) {
		c.queued, e.changed = true, append(e.changed, id)
	}
}

// update gives a cell that has lost values its new bounds, and wakes what reads it.
func (e *engine) update(id int32, low, high int64) {
	c := &e.cells[id]
	if low != c.low || high != c.high {
		if t := &e.trail; len(t.levels) > 0 && c.savedIn != t.epoch {
			c.savedIn, t.bounds = t.epoch, append(t.bounds, savedBounds{id, c.low, c.high})
		}
		if e.crawl.recording && low != c.low {
			e.crawl.note(end{id, 1})
		}
		if e.crawl.recording && high != c.high {
			e.crawl.note(end{id, -1})
		}
		e.move(id, low, high)
		for _, r := range c.readers {
			e.light.add(r.sum)
		}
		if int(id) < len(e.inputs) && e.inputs[id] != nil && e.model.Nodes[id].Kind != model.CallNode {
			e.light.add(id)
		}
		if low == high {
			e.wake(c.onFix)
		}
	}
	e.wake(c.onChange)
}

func (e *engine) wake(tasks []int32) {
	e.work += int64(len(tasks))
	for _, task := range tasks {
		if task >= 0 {
			e.light.add(task)
		} else {
			e.heavy.add(^task)
		}
	}
}

// move sets a cell's bounds, narrower or wider, and keeps the running totals that rest on them.
func (e *engine) move(id int32, low, high int64) {
	c := &e.cells[id]
	var opened int32
	if c.isFixed() && low != high {
		opened = 1
	} else if !c.isFixed() && low == high {
		opened = -1
	}
	rise, fall := low-c.low, high-c.high
	for _, r := range c.readers {
		s := &e.sums[r.sum]
		if s.open += opened; r.scale > 0 {
			s.low, s.high = s.low+r.scale*rise, s.high+r.scale*fall
		} else {
			s.low, s.high = s.low+r.scale*fall, s.high+r.scale*rise
		}
	}
	e.work += int64(2 + len(c.readers))
	c.low, c.high = low, high
	if opened != 0 && int(id) < len(e.model.Variables) && e.calls.above != nil {
		e.calls.spread(id, opened)
	}
}
