package model

import (
	"cmp"
	"slices"
)

// inlineWidth is the most inputs that a sum may have for a sum around it to take them over.
const inlineWidth = 3

// Sum collects many terms to add up.
type Sum struct {
	terms    []Term
	constant int64
}

// Add adds t to the sum.
func (s *Sum) Add(t Term) {
	if t.IsConstant() {
		s.constant = checked(s.constant + t.Offset)
		return
	}
	// Rows that a join multiplies come one after another under one condition.
	if n := len(s.terms) - 1; n >= 0 && s.terms[n].Node == t.Node && s.terms[n].Curve == t.Curve {
		last := &s.terms[n]
		last.Scale, last.Offset = checked(last.Scale+t.Scale), checked(last.Offset+t.Offset)
		Multiply(last.Scale, last.Curve.Max)
		if last.Scale == 0 {
			s.constant = checked(s.constant + last.Offset)
			s.terms = s.terms[:n]
		}
		return
	}
	s.terms = append(s.terms, t)
}

// Merge moves the terms of another sum into s, times a factor.
func (s *Sum) Merge(other *Sum, factor int64) {
	if len(s.terms) == 0 && factor == 1 {
		s.terms = other.terms
	} else {
		for _, t := range other.terms {
			s.Add(t.Times(factor))
		}
	}
	s.Add(Constant(other.constant).Times(factor))
	*other = Sum{}
}

// Len counts the terms that the sum holds.
func (s *Sum) Len() int { return len(s.terms) }

// Total returns the sum's value, and uses the sum up.
func (b *Builder) Total(s *Sum) Term {
	terms, constant := s.terms, s.constant
	*s = Sum{}
	if len(terms) == 1 {
		return terms[0].Plus(constant)
	}
	return b.total(terms, constant)
}

// Add returns x + y.
func (b *Builder) Add(x, y Term) Term {
	switch {
	case x.IsConstant():
		return y.Plus(x.Offset)
	case y.IsConstant():
		return x.Plus(y.Offset)
	}
	if sum, ok := b.cancel(x, y); ok {
		return sum
	}
	var buffer [2 * inlineWidth]Term
	return b.total(append(buffer[:0], x, y), 0)
}

// Subtract returns x - y.
func (b *Builder) Subtract(x, y Term) Term { return b.Add(x, y.Times(-1)) }

func (b *Builder) total(terms []Term, constant int64) Term {
	terms, constant = b.fuse(terms, constant)
	if len(terms) > inlineWidth+1 {
		terms, constant = b.regather(terms, constant)
	}
	if len(terms) > 1 {
		count := len(terms)
		for i := range count {
			t := terms[i]
			if n := &b.model.Nodes[t.Node]; t.IsLinear() && n.Kind == SumNode && len(n.Inputs) <= inlineWidth {
				constant = checked(constant + t.Offset)
				terms[i] = n.Inputs[0].Times(t.Scale)
				for _, input := range n.Inputs[1:] {
					terms = append(terms, input.Times(t.Scale))
				}
			}
		}
		if len(terms) > count {
			terms, constant = b.fuse(terms, constant)
		}
	}
	switch len(terms) {
	case 0:
		return Constant(constant)
	case 1:
		return terms[0].Plus(constant)
	}
	var factor, span int64
	for _, t := range terms {
		factor = gcd(factor, t.Scale)
	}
	if terms[0].Scale < 0 {
		factor = -factor
	}
	for i := range terms {
		t := &terms[i]
		constant = checked(constant + t.Offset)
		t.Scale, t.Offset = t.Scale/factor, 0
		t.Offset = -t.Min()
		constant = checked(constant - t.Offset*factor)
		span = checked(span + t.Max())
	}
	return b.node(Node{Kind: SumNode, Inputs: terms, Span: span}).Times(factor).Plus(constant)
}

// regather replaces terms that are all the inputs of a sum by that sum, where the last term is a function of it, so that
// the two fuse. The rows of an outer join are so: its matches, and one more while there is none.
func (b *Builder) regather(terms []Term, constant int64) ([]Term, int64) {
	id := terms[len(terms)-1].Node
	inputs := b.model.Nodes[id].Inputs
	if b.model.Nodes[id].Kind != SumNode || len(inputs) != len(terms)-1 || terms[0].Scale%inputs[0].Scale != 0 {
		return terms, constant
	}
	factor, offsets := terms[0].Scale/inputs[0].Scale, int64(0)
	for i, input := range inputs {
		scale, fits := Product(input.Scale, factor)
		if t := terms[i]; !fits || t.Node != input.Node || t.Curve != input.Curve || t.Scale != scale {
			return terms, constant
		}
		offsets = checked(offsets + terms[i].Offset - Multiply(input.Offset, factor))
	}
	return b.fuse(append(terms[:0], terms[len(terms)-1], b.identity(id).Times(factor)), checked(constant+offsets))
}

// fuse sorts terms by node and leaves one for each node, in place.
func (b *Builder) fuse(terms []Term, constant int64) ([]Term, int64) {
	slices.SortFunc(terms, func(x, y Term) int { return cmp.Compare(x.Node, y.Node) })
	b.Work(len(terms))
	kept := terms[:0]
	for first := 0; first < len(terms); {
		end := first + 1
		for end < len(terms) && terms[end].Node == terms[first].Node {
			end++
		}
		t := terms[first]
		if end > first+1 {
			t = b.overlay(terms[first:end])
		}
		if t.IsConstant() {
			constant = checked(constant + t.Offset)
		} else {
			kept = append(kept, t)
		}
		first = end
	}
	return kept, constant
}

// overlay adds terms of one node, by a sweep over the places where one of them starts a piece.
func (b *Builder) overlay(terms []Term) Term {
	// A bend changes the line intercept + slope*x. Both may wrap, since the values on the line do not.
	type bend struct{ x, intercept, slope int64 }
	var bends []bend
	var reach int64
	for _, t := range terms {
		reach = checked(reach + max(t.Max(), -t.Min()))
		var before bend
		for _, p := range t.Curve.Pieces {
			line := bend{p.First, t.Scale*(p.Value-p.Slope*p.First) + t.Offset, t.Scale * p.Slope}
			bends = append(bends, bend{line.x, line.intercept - before.intercept, line.slope - before.slope})
			before = line
		}
	}
	slices.SortFunc(bends, func(p, q bend) int { return cmp.Compare(p.x, q.x) })
	b.Work(len(bends))
	s := b.sketch()
	var intercept, slope int64
	for i, at := range bends {
		intercept, slope = intercept+at.intercept, slope+at.slope
		last := terms[0].Curve.Span
		if i+1 < len(bends) {
			last = bends[i+1].x - 1
		}
		s.add(Piece{First: at.x, Last: last, Value: intercept + slope*at.x, Slope: slope})
	}
	return b.shapeOf(s).on(terms[0].Node)
}
