package propagate

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

func (e *engine) propagateMatch(id int32) bool {
	truth, x, y := &e.cells[id], e.inputs[id][0], e.inputs[id][1]
	if truth.low == 1 {
		return e.exclude(x, model.Absent) && e.exclude(y, model.Absent) && e.keepShared(x, y) && e.keepShared(y, x)
	}
	if !e.cells[x.cell].isFixed() {
		x, y = y, x
	}
	value, most := e.bounds(x)
	low, high := e.bounds(y)
	switch {
	case most < low || value > high || value == model.Absent && most == value:
		return e.narrow(id, 0, 0)
	case value != most:
		return true
	case low == high:
		return e.narrow(id, 1, 1)
	case truth.high == 0:
		return e.exclude(y, value)
	}
	return e.canBe(y, value) || e.narrow(id, 0, 0)
}

// cellValue returns what a term's cell must be for the term to have a value.
func (r ref) cellValue(value int64) (int64, bool) {
	if r.scale == 1 {
		return value - r.offset, true
	}
	return (value - r.offset) / r.scale, (value-r.offset)%r.scale == 0
}

// exclude keeps a term from a value, as far as its cells can tell.
func (e *engine) exclude(r ref, value int64) bool {
	c := &e.cells[r.cell]
	x, ok := r.cellValue(value)
	switch {
	case !ok || !c.has(x):
		return true
	case c.curve != nil && e.cells[c.node].options != nil:
		return e.retain(c.node, func(option int64) bool { return c.curve.at(option) != x })
	}
	return e.remove(r.cell, x)
}

func (e *engine) canBe(r ref, value int64) bool {
	c := &e.cells[r.cell]
	x, ok := r.cellValue(value)
	if !ok || !c.has(x) {
		return false
	}
	node := &e.cells[c.node]
	if c.curve == nil || node.options == nil {
		return true
	}
	for option := node.low; option >= 0; option = node.after(option) {
		if e.work++; c.curve.at(option) == x {
			return true
		}
	}
	return false
}

// appendValues appends the values of a term of a listed variable.
func (e *engine) appendValues(values []int64, r ref) []int64 {
	c := &e.cells[r.cell]
	node := &e.cells[c.node]
	e.work += int64(node.size)
	for x := node.low; x >= 0; x = node.after(x) {
		values = append(values, r.scale*c.of(x)+r.offset)
	}
	return values
}

func (e *engine) isListed(r ref) bool { return e.cells[e.cells[r.cell].node].options != nil }

// keepShared keeps x to the values that y can have.
func (e *engine) keepShared(x, y ref) bool {
	if low, high := e.bounds(y); !e.limit(x, low, high) {
		return false
	}
	if !e.isListed(x) || !e.isListed(y) {
		return true
	}
	e.scratch = e.appendValues(e.scratch[:0], y)
	slices.Sort(e.scratch)
	e.work += 4 * int64(len(e.scratch))
	c := &e.cells[x.cell]
	return e.retain(c.node, func(option int64) bool {
		_, found := slices.BinarySearch(e.scratch, x.scale*c.of(option)+x.offset)
		return found
	})
}
