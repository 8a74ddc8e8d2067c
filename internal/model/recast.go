package model

import "slices"

// Spot is the value of a function at one option.
type Spot struct{ Option, Value int64 }

// Spots returns the function of a variable that has some values, and is 0 elsewhere. Their options rise strictly.
func (b *Builder) Spots(variable int32, spots []Spot) Term {
	s, next := b.sketch(), int64(0)
	for _, spot := range spots {
		s.add(Piece{First: next, Last: spot.Option - 1})
		s.point(spot.Option, checked(spot.Value))
		next = spot.Option + 1
	}
	s.add(Piece{First: next, Last: b.model.Nodes[variable].Span})
	return b.shapeOf(s).on(variable)
}

// Table returns the curve as a function of any number, which is level beyond its ends.
func (c *Curve) Table() *Table {
	before, after := Piece{First: -far, Last: -1, Value: c.At(0)}, Piece{First: c.Span + 1, Last: far, Value: c.At(c.Span)}
	return newTable(slices.Concat([]Piece{before}, c.Pieces, []Piece{after})...)
}

// Hull returns the least and the greatest value of its node at which a term that is no constant lies from low to high.
// They cross if there is none.
func (t Term) Hull(low, high int64) (first, last int64) {
	return new(bounds).hull(t, low, high, 0, t.Curve.Span)
}

// Highest returns the greatest value of a term that is no constant, where its node lies from first to last.
func (t Term) Highest(first, last int64) int64 {
	highest := t.Min()
	for at := first; at <= last; {
		p := t.pieceAt(at)
		highest, at = max(highest, p.Value, p.At(min(p.Last, last))), p.Last+1
	}
	return highest
}

// Meet returns whether two terms are equal and not Absent. It is a MatchNode wherever it can be.
func (b *Builder) Meet(x, y Term) Term {
	isOperand := func(t Term) bool {
		return t.IsConstant() || int(t.Node) < len(b.model.Variables) && t.Curve.Span <= matchSpan
	}
	switch {
	case x.Max() == Absent || y.Max() == Absent:
		return False
	case x.IsConstant() || y.IsConstant():
		return b.Equal(x, y)
	case x.Node != y.Node && isOperand(x) && isOperand(y):
		return b.match(x, y)
	}
	least := min(leastPresent(x), leastPresent(y))
	return b.Equal(b.Clamp(x, least-1, Limit), b.Clamp(y, least-2, Limit))
}

func leastPresent(t Term) int64 {
	least := t.Max()
	for _, p := range t.Curve.Pieces {
		for _, x := range [...]int64{p.First, min(p.First+1, p.Last), max(p.Last-1, p.First), p.Last} {
			if value := t.Scale*p.At(x) + t.Offset; value != Absent {
				least = min(least, value)
			}
		}
	}
	return least
}

// PointAt evaluates a state from scratch.
func (m *Model) PointAt(options []int64) (*Point, error) {
	values, err := m.Evaluate(options)
	if err != nil {
		return nil, err
	}
	point := &Point{Options: options, Surcharge: m.Surcharge.In(values)}
	for _, cause := range m.Causes {
		point.Violations += cause.Cost.In(values)
	}
	for _, level := range m.Levels {
		point.Levels = append(point.Levels, level.In(values))
	}
	return point, nil
}
