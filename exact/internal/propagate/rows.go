package propagate

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// A selector with fewer values than denseSpan has a row for each.
	denseSpan = 1024
	// keyLimit bounds the values of a table's key.
	keyLimit = 1 << 22
	// tableWords bounds the memory of all tables, in 32-bit words. Further selectors are left to their bounds.
	tableWords = 64 << 20
)

// rows is the data behind a selector: a sum whose inputs are the digits of a number, so that each of its values stands
// for one combination of them. That is how a model joins data on several chosen keys. Selectors of one shape share it.
type rows struct {
	points []int64 // the selector's value in each row
	keys   []int32 // row by row, the value of each input's cell
	values []int64 // row by row, the value of each view
	// others has each view's value at all points that are not rows. It is nil if there are none.
	others []int64
}

func (e *engine) addTables() {
	shared, budget := map[string]*rows{}, tableWords
	for id := range int32(len(e.model.Nodes)) {
		if !e.spend(2) || !e.isSelector(id) {
			continue
		}
		t := &table{selector: id, views: slices.Clone(e.cells[id].views)}
		slices.SortFunc(t.views, func(x, y int32) int { return cmp.Compare(e.cells[x].curve.ID, e.cells[y].curve.ID) })
		shape := e.shapeOf(t)
		data, known := shared[shape]
		if !known {
			if data = e.listRows(t, budget); data != nil {
				budget -= 2*len(data.points) + len(data.keys) + 2*len(data.values)
			}
			shared[shape] = data
		}
		if data == nil || len(data.points) > budget {
			continue
		}
		budget -= len(data.points)
		t.rows, t.live, t.order = data, int32(len(data.points)), make([]int32, len(data.points))
		for i := range t.order {
			t.order[i] = int32(i)
		}
		marks := 0
		for _, input := range e.inputs[id] {
			t.columns = append(t.columns, column{cell: input.cell, marks: marks})
			marks += int(e.cells[input.cell].high) + 1
		}
		e.marks = append(e.marks, make([]int64, max(0, marks-len(e.marks)))...)
		t.found = make([]extent, len(t.views))
		e.tables = append(e.tables, t)
		e.spend(len(t.order) / 4)
	}
}

// isSelector reports whether a node is a sum of digits, with more than a comparison on it. Its inputs are in order of
// falling width, which for digits is that of falling place.
func (e *engine) isSelector(id int32) bool {
	if e.model.Nodes[id].Kind != model.SumNode {
		return false
	}
	var below int64
	for i, input := range slices.Backward(e.inputs[id]) {
		if max(input.scale, -input.scale) <= below || e.cells[input.cell].high >= keyLimit {
			return false
		}
		below += e.sums[id].widths[i]
	}
	return slices.ContainsFunc(e.cells[id].views, func(view int32) bool { return len(e.cells[view].curve.Pieces) > 2 })
}

func (e *engine) shapeOf(t *table) string {
	shape := binary.AppendVarint(nil, int64(len(t.views)))
	for _, view := range t.views {
		shape = binary.AppendVarint(shape, int64(e.cells[view].curve.ID))
	}
	for _, input := range e.inputs[t.selector] {
		shape = binary.AppendVarint(binary.AppendVarint(shape, input.scale), e.cells[input.cell].high)
	}
	return string(shape)
}

// listRows returns nil if the rows would take more than some words, or far more than the curves do.
func (e *engine) listRows(t *table, words int) *rows {
	r, inputs := &rows{}, e.inputs[t.selector]
	points, ok := e.listPoints(t, r, words/(3+len(inputs)+2*len(t.views)))
	if !ok {
		return nil
	}
	for _, point := range points {
		rest, start := point, len(r.keys)
		for _, input := range inputs {
			place, most := max(input.scale, -input.scale), e.cells[input.cell].high
			digit := min(rest/place, most)
			if rest -= digit * place; input.scale < 0 {
				digit = most - digit
			}
			r.keys = append(r.keys, int32(digit))
		}
		if !e.spend(3*len(inputs) + 8*len(t.views)) {
			return nil
		}
		if rest != 0 {
			r.keys = r.keys[:start]
			continue
		}
		r.points = append(r.points, point)
		for _, view := range t.views {
			r.values = append(r.values, e.cells[view].curve.at(point))
		}
	}
	return r
}

// listPoints returns the points at which some view has another value than its commonest, and notes those in r.
func (e *engine) listPoints(t *table, r *rows, limit int) (points []int64, ok bool) {
	if span := e.model.Nodes[t.selector].Span; span < denseSpan {
		for x := range span + 1 {
			points = append(points, x)
		}
		return points, len(points) <= limit
	}
	for _, view := range t.views {
		pieces := e.cells[view].curve.Pieces
		usual := commonest(pieces)
		r.others = append(r.others, usual)
		room := min(limit, len(points)+64*len(pieces)+denseSpan)
		for _, p := range pieces {
			if p.Slope == 0 && p.Value == usual {
				continue
			}
			if p.Last-p.First >= int64(room-len(points)) || !e.spend(3) {
				return nil, false
			}
			for x := p.First; x <= p.Last; x++ {
				if p.At(x) != usual {
					points = append(points, x)
				}
			}
		}
	}
	slices.Sort(points)
	return slices.Compact(points), true
}

// commonest returns the value that a curve has at most of its points, if there is one, by a majority vote.
func commonest(pieces []model.Piece) (value int64) {
	var lead int64
	for _, p := range pieces {
		switch length := p.Last - p.First + 1; {
		case p.Slope != 0:
		case p.Value == value:
			lead += length
		case length > lead:
			value, lead = p.Value, length-lead
		default:
			lead -= length
		}
	}
	return value
}
