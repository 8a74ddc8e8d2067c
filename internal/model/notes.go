package model

// Notes are true in every state. They keep what the builder's normal forms hide, and no cost rests on them.
type Notes struct {
	Tallies []Tally
	Orders  []Order
}

// Tally is a count or a sum over a group of rows, in units of its last decimal place.
type Tally struct {
	// Value is a multiple of a SumNode, plus a constant. It is 0 unless Present is true.
	Value, Present Term
	Places         int8
}

// Order says that one term is never less than another.
type Order struct{ Greater, Lesser Term }

// NoteTally records a count or a sum, which is 0 unless its group is present.
func (b *Builder) NoteTally(value, present Term, places int8) {
	if value.IsLinear() && b.model.Nodes[value.Node].Kind == SumNode {
		b.Charge(80)
		b.model.Tallies = append(b.model.Tallies, Tally{value, present, places})
	}
}

// NoteGreatest records that greatest is at least each of the terms.
func (b *Builder) NoteGreatest(greatest Term, terms []Term) {
	for _, t := range terms {
		if t != greatest && !t.IsConstant() {
			b.Charge(64)
			b.model.Orders = append(b.model.Orders, Order{greatest, t})
		}
	}
}

// carry returns the notes in another model's terms, without those that it has no terms for.
func (n Notes) carry(to *Model, convert func(Term) (Term, bool)) (carried Notes) {
	for _, tally := range n.Tallies {
		value, kept := convert(tally.Value)
		if !kept || !value.IsLinear() || to.Nodes[value.Node].Kind != SumNode {
			continue
		}
		present, kept := convert(tally.Present)
		if !kept {
			present = True
		}
		carried.Tallies = append(carried.Tallies, Tally{value, present, tally.Places})
	}
	for _, order := range n.Orders {
		greater, hasGreater := convert(order.Greater)
		if lesser, hasLesser := convert(order.Lesser); hasGreater && hasLesser {
			carried.Orders = append(carried.Orders, Order{greater, lesser})
		}
	}
	return carried
}
