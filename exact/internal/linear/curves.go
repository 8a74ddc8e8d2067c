package linear

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// mostPieces is the most pieces of a curve that get a switch each.
const mostPieces = 256

func (t *Translation) curve(id int32, c *model.Curve, s side) expression {
	if int(id) < len(t.variables) && t.variables[id].options != nil {
		return t.variables[id].of(c.At)
	}
	if c.Linear {
		return t.node(id, s)
	}
	known := t.curves[curveKey{id, c}]
	if known == nil {
		known = &translated{expression: t.column(0, c.Max, true, func(nodes []int64) int64 { return c.At(nodes[id]) })}
		t.curves[curveKey{id, c}] = known
	}
	if s &^= known.tied; s == 0 {
		return known.expression
	}
	known.tied |= s
	lines, y := linesOf(c), known.expression
	// The first change of a curve is a rise, so one that is monotone never falls.
	rises := !slices.ContainsFunc(lines, func(l model.Piece) bool { return l.Slope < 0 })
	from := both
	if rises {
		from = s
	}
	x := t.node(id, from)
	switch {
	case rises && c.Max == 1:
		t.Program.Implied[y.entries[0].column] = false
		t.tieStep(id, x, y, lines[slices.IndexFunc(lines, func(l model.Piece) bool { return l.Slope > 0 })].First+1, s)
	case s == over && bends(lines, 1), s == under && bends(lines, -1):
		for _, l := range lines {
			line := combine(l.Slope, x, 1, constant(l.Value-model.Multiply(l.Slope, l.First)))
			if s == over {
				t.atMost(line, y)
			} else {
				t.atMost(y, line)
			}
		}
	default:
		t.tiePieces(id, c, x, y, s)
	}
	return y
}

// linesOf returns the lines that join each point of a curve to the next, in order.
func linesOf(c *model.Curve) (lines []model.Piece) {
	if len(c.Pieces) > 16*mostPieces {
		model.Abort(errUnfit)
	}
	add := func(l model.Piece) {
		if len(lines) == 0 || lines[len(lines)-1].Slope != l.Slope {
			lines = append(lines, l)
		}
	}
	for i, p := range c.Pieces {
		if p.Last > p.First {
			add(p)
		}
		if i+1 < len(c.Pieces) {
			add(model.Piece{First: p.Last, Value: p.At(p.Last), Slope: c.Pieces[i+1].Value - p.At(p.Last)})
		}
	}
	return lines
}

// bends reports whether the slopes only grow, for the sign 1, or only shrink, for -1.
func bends(lines []model.Piece, sign int64) bool {
	for i := 1; i < len(lines); i++ {
		if sign*(lines[i].Slope-lines[i-1].Slope) < 0 {
			return false
		}
	}
	return true
}

// tieStep ties y to whether x, the value of a node, reaches k. An input with two values that decides this alone gets
// a row of its own, as each part of an AND or an OR does, which is far tighter than one row for the sum.
func (t *Translation) tieStep(id int32, x, y expression, k int64, s side) {
	node := &t.model.Nodes[id]
	inputs := node.Inputs
	if node.Kind != model.SumNode {
		inputs = nil
	}
	sufficient, necessary := 0, 0
	for _, input := range inputs {
		if input.Curve.Max > 1 {
			continue
		}
		reach, truth := input.Max(), input
		truth.Scale, truth.Offset = input.Scale/reach, input.Offset/reach
		if s&over != 0 && reach >= k {
			t.atMost(t.term(truth, over), y)
			sufficient++
		}
		if s&under != 0 && node.Span-reach < k {
			t.atMost(y, t.term(truth, under))
			necessary++
		}
	}
	if s&over != 0 && (inputs == nil || sufficient < len(inputs)) {
		t.require(noFloor, combine(1, x, k-1-node.Span, y), k-1)
	}
	if s&under != 0 && (inputs == nil || necessary < len(inputs)) {
		t.require(0, combine(1, x, -k, y), noCeiling)
	}
}

// tiePieces has a switch for each piece, of which one is on, and a column for how far into that piece x is.
func (t *Translation) tiePieces(id int32, c *model.Curve, x, y expression, s side) {
	if t.switches += len(c.Pieces); len(c.Pieces) > mostPieces || t.switches > t.limits.switches {
		model.Abort(errUnfit)
	}
	var on, place, value expression
	for _, p := range c.Pieces {
		inside := func(nodes []int64) int64 { return model.Truth(nodes[id] >= p.First && nodes[id] <= p.Last).Offset }
		chosen := t.column(0, 1, false, inside)
		on.add(1, chosen)
		place.add(p.First, chosen)
		value.add(p.Value, chosen)
		if length := p.Last - p.First; length > 0 {
			into := t.column(0, length, true, func(nodes []int64) int64 { return inside(nodes) * (nodes[id] - p.First) })
			t.require(noFloor, combine(1, into, -length, chosen), 0)
			place.add(1, into)
			value.add(p.Slope, into)
		}
	}
	t.require(1, on, 1)
	t.require(0, combine(1, x, -1, place), 0)
	if s&over != 0 {
		t.atMost(value, y)
	}
	if s&under != 0 {
		t.atMost(y, value)
	}
}
