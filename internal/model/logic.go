package model

import (
	"cmp"
	"slices"
)

const (
	// matchSpan is the widest variable whose equality with another is found through an index on the value.
	matchSpan = 4096
	// conjunctionWidth is the most parts that a conjunction may have for one around it to take them over.
	conjunctionWidth = 4
	// clampPieces is the most pieces of a linear term that has been clamped.
	clampPieces = 3
	// mostSteps bounds the chain of nodes that Greatest makes.
	mostSteps = 256
)

// AtLeast returns whether t >= k.
func (b *Builder) AtLeast(t Term, k int64) Term {
	switch {
	case t.Min() >= k:
		return True
	case t.Max() < k:
		return False
	case t.Curve.Max == 1 && t.Scale > 0:
		return Term{Curve: t.Curve, Scale: 1, Node: t.Node}
	}
	return b.Lookup(b.atLeastZero, t.Plus(-k))
}

// Is returns whether t = k.
func (b *Builder) Is(t Term, k int64) Term {
	switch {
	case k < t.Min() || k > t.Max():
		return False
	case t.IsConstant():
		return True
	}
	return b.Lookup(b.isZero, t.Plus(-k))
}

// Positive returns max(t, 0).
func (b *Builder) Positive(t Term) Term {
	switch {
	case t.Min() >= 0:
		return t
	case t.Max() <= 0:
		return False
	}
	return b.Lookup(b.positivePart, t)
}

// Abs returns |t|.
func (b *Builder) Abs(t Term) Term { return b.Add(b.Positive(t), b.Positive(t.Times(-1))) }

// Max returns the greatest of at least one term. It builds a balanced tree, so that a change costs the
// logarithm of their number.
func (b *Builder) Max(terms ...Term) Term {
	if len(terms) == 1 {
		return terms[0]
	}
	x, y := b.Max(terms[:len(terms)/2]...), b.Max(terms[len(terms)/2:]...)
	switch {
	case x.Min() >= y.Max():
		return x
	case y.Min() >= x.Max():
		return y
	case x.IsConstant():
		x, y = y, x
	}
	for range 2 {
		if x.Max()-x.Min() == 1 && y.Max() <= x.Max() {
			return b.Or(b.AtLeast(x, x.Max()), b.AtLeast(y, x.Max())).Plus(x.Min())
		}
		x, y = y, x
	}
	return b.within(b.Add(y, b.Positive(b.Subtract(x, y))), max(x.Min(), y.Min()), max(x.Max(), y.Max()))
}

// Greatest is Max for the terms of an aggregate, none of which is negative. Where each is either 0 or one other value,
// it adds up the steps between those values that some term reaches. A change then runs only as far as the next term
// that is not 0, and the linear relaxation is tight.
func (b *Builder) Greatest(terms []Term) Term {
	if len(terms) < 3 || slices.ContainsFunc(terms, func(t Term) bool { return !t.IsConstant() && (t.Curve.Max > 1 || t.Min() != 0) }) {
		return b.Max(terms...)
	}
	falling := slices.SortedStableFunc(slices.Values(terms), func(x, y Term) int { return cmp.Compare(y.Max(), x.Max()) })
	var greatest, level Sum
	steps := 0
	for i, t := range falling {
		level.Add(b.AtLeast(t, 1))
		step := t.Max()
		if i+1 < len(falling) {
			step -= falling[i+1].Max()
		}
		if step > 0 {
			if steps++; steps > mostSteps {
				return b.Max(terms...)
			}
			reached := b.AtLeast(b.Total(&level), 1)
			greatest.Add(reached.Times(step))
			level.Add(reached)
		}
	}
	return b.Total(&greatest)
}

// Min returns the least of at least one term.
func (b *Builder) Min(terms ...Term) Term {
	negated := make([]Term, len(terms))
	for i, t := range terms {
		negated[i] = t.Times(-1)
	}
	return b.Max(negated...).Times(-1)
}

// Clamp returns t cut to the range from low to high. It also serves to record bounds that are known
// to hold but do not follow from the bounds of t's parts.
func (b *Builder) Clamp(t Term, low, high int64) Term {
	if t.Min() < low {
		t = b.Positive(t.Plus(-low)).Plus(low)
	}
	if t.Max() > high {
		t = b.Positive(t.Times(-1).Plus(high)).Times(-1).Plus(high)
	}
	return t
}

// within is Clamp for bounds that always hold. It remembers the term without them, whose inputs may cancel others.
func (b *Builder) within(t Term, low, high int64) Term {
	bounded := b.Clamp(t, low, high)
	if t.IsLinear() && bounded != t && !bounded.IsConstant() && t.Scale%bounded.Scale == 0 && (t.Offset-bounded.Offset)%bounded.Scale == 0 {
		t.Scale, t.Offset = t.Scale/bounded.Scale, (t.Offset-bounded.Offset)/bounded.Scale
		b.unbounded[Term{Curve: bounded.Curve, Node: bounded.Node}] = t
		b.Charge(100)
	}
	return bounded
}

// cancel returns x + y if both are bounded sums, and all of their inputs but one cancel. So the overlap of two
// intervals is a function of how far apart they start.
func (b *Builder) cancel(x, y Term) (Term, bool) {
	var buffer [2 * inlineWidth]Term
	terms, constant := buffer[:0], int64(0)
	for _, t := range [...]Term{x, y} {
		node := &b.model.Nodes[t.Node]
		if node.Kind != SumNode || len(node.Inputs) > inlineWidth {
			return False, false
		}
		whole, known := b.unbounded[Term{Curve: t.Curve, Node: t.Node}]
		if !known || abs(t.Scale) != 1 {
			return False, false
		}
		constant = checked(constant + t.Offset + t.Scale*whole.Offset)
		for _, input := range node.Inputs {
			terms = append(terms, input.Times(t.Scale*whole.Scale))
		}
	}
	if terms, constant = b.fuse(terms, constant); len(terms) > 1 {
		return False, false
	}
	return b.total(terms, constant), true
}

// Equal returns whether x = y.
func (b *Builder) Equal(x, y Term) Term {
	switch {
	case y.IsConstant():
		return b.Is(x, y.Offset)
	case x.IsConstant():
		return b.Is(y, x.Offset)
	case x.Max() < y.Min() || y.Max() < x.Min():
		return False
	case x.Node != y.Node && b.canMatch(x) && b.canMatch(y):
		return b.match(x, y)
	}
	return b.Is(b.Subtract(x, y), 0)
}

func (b *Builder) canMatch(t Term) bool {
	return int(t.Node) < len(b.model.Variables) && t.Curve.Span <= matchSpan && t.Min() > Absent && t.Max() < -Absent
}

func (b *Builder) match(x, y Term) Term {
	for range 2 {
		if x.IsConstant() || x.Curve.Max == 1 && x.Min() == Absent {
			if x.Max() == Absent {
				return False
			}
			return b.And(b.Is(x, x.Max()), b.Is(y, x.Max()))
		}
		x, y = y, x
	}
	if x.Node > y.Node {
		x, y = y, x
	}
	return b.node(Node{Kind: MatchNode, Inputs: []Term{x, y}, Span: 1})
}

// Or returns whether x or y holds.
func (b *Builder) Or(x, y Term) Term { return b.And(x.Not(), y.Not()).Not() }

// And returns whether both truths hold.
func (b *Builder) And(x, y Term) Term {
	switch {
	case x == False || y == True || x == y:
		return x
	case y == False || x == True:
		return y
	case x.Node == y.Node:
		return b.Multiply(x, y)
	}
	var buffer [2 * conjunctionWidth]Term
	parts := b.appendParts(b.appendParts(buffer[:0], x), y)
	for i := range parts {
		for j := range parts {
			if i == j {
				continue
			}
			if both, ok := b.absorb(parts[i], parts[j]); ok {
				for k, other := range parts {
					if k != i && k != j {
						both = b.And(both, other)
					}
				}
				return both
			}
		}
	}
	var sum Sum
	for _, part := range parts {
		sum.Add(part)
	}
	all := b.AtLeast(b.Total(&sum), int64(len(parts)))
	if _, known := b.parts[all]; !known && len(parts) <= conjunctionWidth && b.isAbove(all, parts) {
		b.parts[all] = slices.Clone(parts)
		b.Charge(80 + 32*len(parts))
	}
	return all
}

// isAbove keeps the expansion of conjunctions free of cycles.
func (b *Builder) isAbove(t Term, parts []Term) bool {
	return !t.IsConstant() && !slices.ContainsFunc(parts, func(part Term) bool { return part.Node >= t.Node })
}

func (b *Builder) appendParts(parts []Term, t Term) []Term {
	if b.model.Nodes[t.Node].Kind == SumNode {
		if known, ok := b.parts[t]; ok {
			return append(parts, known...)
		}
	}
	return append(parts, t)
}

// absorb returns (host and guest) where that needs no more than the host's own node, or one like it.
func (b *Builder) absorb(host, guest Term) (Term, bool) {
	if host.Node == guest.Node {
		return b.Multiply(host, guest), true
	}
	if b.vanishesWithout(host, guest) {
		return host, true
	}
	node := b.model.Nodes[host.Node]
	if node.Kind != MatchNode || host.Scale != 1 {
		return False, false
	}
	for side, input := range node.Inputs {
		if input.Node == guest.Node {
			guarded := b.Multiply(guest, input.Plus(-Absent)).Plus(Absent)
			return b.match(guarded, node.Inputs[1-side]), true
		}
	}
	return False, false
}

// rest records the value that a node has whenever a guard is false.
type rest struct {
	guard Term
	value int64
}

// NoteZeroUnless records the fact that t is 0 whenever guard is false, as an aggregate is over no rows.
// A condition on t that fails at 0 then needs no test that its group has rows.
func (b *Builder) NoteZeroUnless(t, guard Term) {
	if t.IsConstant() || len(t.Curve.Pieces) > clampPieces || guard.IsConstant() || t.Node == guard.Node {
		return
	}
	// The node's value follows only where just one makes t 0.
	first, last := new(bounds).hull(t, 0, 0, 0, t.Curve.Span)
	fact := rest{guard, first}
	if known := b.rests[t.Node]; first == last && len(known) < 4 && !slices.Contains(known, fact) {
		b.rests[t.Node] = append(known, fact)
		b.Charge(100)
	}
}

func (b *Builder) vanishesWithout(t, guard Term) bool {
	for _, fact := range b.rests[t.Node] {
		if fact.guard == guard && t.At(fact.value) == 0 {
			return true
		}
	}
	return false
}
