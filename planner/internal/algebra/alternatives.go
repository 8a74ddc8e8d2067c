package algebra

import "slices"

// mostAlternatives is the widest OR that a block is taken apart at.
const mostAlternatives = 4

// findAlternatives takes a block apart at an OR on data whose parts each equate two of its inputs, or an input with a
// slot around it. Each part can then be joined through an index.
func (l *lowerer) findAlternatives(b *Block) {
	b.Alternatives = nil
	for i, condition := range b.Conditions {
		parts := disjuncts(condition)
		if b.Listed || condition.Dynamic || len(parts) < 2 || len(parts) > mostAlternatives ||
			slices.ContainsFunc(parts, func(part *Expr) bool { return !equatesSlots(part) }) {
			continue
		}
		others := slices.Concat(b.Conditions[:i], b.Conditions[i+1:])
		for _, part := range parts {
			alternative := &Block{Inputs: b.Inputs, Conditions: slices.Clip(others), Payload: b.Payload, Free: b.Free}
			alternative.require(part)
			missed := logic(Not, logic(IsTrue, part))
			l.finishExpr(missed)
			b.Alternatives, others = append(b.Alternatives, alternative), append(slices.Clip(others), missed)
		}
		return
	}
}

func disjuncts(e *Expr) (parts []*Expr) {
	if e.Op != Or {
		return []*Expr{e}
	}
	for _, arg := range e.Args {
		parts = append(parts, disjuncts(arg)...)
	}
	return parts
}

func equatesSlots(e *Expr) bool {
	if e.Op == And {
		return slices.ContainsFunc(e.Args, equatesSlots)
	}
	return e.Op == Equal && len(e.Args[0].Free) > 0 && len(e.Args[1].Free) > 0
}
