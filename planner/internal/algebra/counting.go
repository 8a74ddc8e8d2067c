package algebra

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// countBelowJoins moves counting below joins on chosen values. Rows that are linked only by what they chose
// need not be paired: it is enough to know how many chose each value.
func (l *lowerer) countBelowJoins(b *Block, payload []*Expr) {
	if b.Pairs != nil || b.Listed || len(b.Inputs) == 0 || b.Inputs[0].Kind == Tally {
		return
	}
	own := SlotsOf(b.Inputs...)
	if len(b.Free) == 0 && !b.Payload.Meets(own) {
		if b.Pairs = l.pairsOf(b); b.Pairs != nil {
			return
		}
	}
	var inside, outside []*Expr
	linked := slices.ContainsFunc(payload, func(e *Expr) bool { return l.holdsLinked(e, own) })
	for _, condition := range b.Conditions {
		links := l.isLink(condition, own, b.Free) || l.holdsLinked(condition, own)
		if linked = linked || links; !links && condition.Free.Within(own) {
			inside = append(inside, condition)
		} else {
			outside = append(outside, condition)
		}
	}
	closed := !slices.ContainsFunc(b.Inputs, func(input *Input) bool { return !input.Free.Within(own) })
	if !linked || !closed || slices.Contains(nearest(b.Inputs, inside, 0), -1) {
		return
	}
	// The tally binds the very slots that it reads, so that nothing above it changes.
	tally := &Input{Kind: Tally, Dynamic: true, finished: true, Branches: []Branch{{Block: &Block{Inputs: b.Inputs, Conditions: inside}}}}
	rows := &tally.Branches[0]
	for _, slot := range FreeIn(outside...).With(b.Payload...) {
		if own.Has(slot) {
			l.finishExpr(l.owners[slot].expr)
			tally.Slots, rows.Columns = append(tally.Slots, slot), append(rows.Columns, l.owners[slot].expr)
		}
	}
	rows.Block.Payload = tally.Slots
	l.findAlternatives(rows.Block)
	b.Inputs, b.Conditions = []*Input{tally}, outside
}

// isLink reports whether e equates something chosen in one set of slots with something chosen in the other.
func (l *lowerer) isLink(e *Expr, left, right Slots) bool {
	sides := sidesOf(e, left, right)
	return e.Op == Equal && sides != nil && l.varies(sides[0]) && l.varies(sides[1])
}

// varies reports whether e reads a chosen value, or data that is looked up by one.
func (l *lowerer) varies(e *Expr) bool {
	return e.Dynamic || e.Op == Column && l.lookedUp[e.Slot] || slices.ContainsFunc(e.Args, l.varies)
}

// noteLookUps marks the columns of the data that a block joins on a chosen key. Those that it also equates with other
// data stay the same whatever is chosen.
func (l *lowerer) noteLookUps(b *Block) {
	isOwn := func(e *Expr) bool { return e.Op == Column && slices.Contains(b.Inputs, l.owners[e.Slot].input) }
	done := map[*Input]bool{}
	for range b.Inputs {
		var found []*Input
		fixed := map[int]bool{}
		for _, e := range b.Conditions {
			for side := 0; e.Op == Equal && side < 2; side++ {
				key, probe := e.Args[side], e.Args[1-side]
				if !isOwn(key) || l.varies(key) || l.owners[key.Slot].input.Kind != Data {
					continue
				}
				if fixed[key.Slot] = fixed[key.Slot] || !l.varies(probe); isOwn(probe) && l.varies(probe) {
					found = append(found, l.owners[key.Slot].input)
				}
			}
		}
		for _, input := range found {
			for i := 0; i < len(input.Slots) && !done[input]; i++ {
				l.lookedUp[input.Slots[i]] = !fixed[input.Slots[i]]
			}
			done[input] = true
		}
	}
}

// sidesOf returns the two arguments of e in the order of the sets that they read, or nil.
func sidesOf(e *Expr, left, right Slots) []*Expr {
	if len(e.Args) != 2 || len(e.Args[0].Free) == 0 || len(e.Args[1].Free) == 0 {
		return nil
	}
	if e.Args[0].Free.Within(left) && e.Args[1].Free.Within(right) {
		return e.Args
	}
	if e.Args[1].Free.Within(left) && e.Args[0].Free.Within(right) {
		return []*Expr{e.Args[1], e.Args[0]}
	}
	return nil
}

// holdsLinked reports whether e has a subquery that is linked to the given slots.
func (l *lowerer) holdsLinked(e *Expr, outer Slots) bool {
	if !e.Dynamic || !e.Free.Meets(outer) {
		return false
	}
	return e.Block != nil && l.isLinked(e.Block, outer) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return l.holdsLinked(arg, outer) })
}

func (l *lowerer) isLinked(b *Block, outer Slots) bool {
	own := SlotsOf(b.Inputs...)
	if slices.ContainsFunc(b.Conditions, func(e *Expr) bool { return l.isLink(e, own, outer) }) {
		return true
	}
	return len(b.Inputs) == 1 && b.Inputs[0].Kind == Group && l.isLinked(b.Inputs[0].Branches[0].Block, outer)
}

// nearest returns, for each input, the place among the starts of the one that the fewest equalities connect
// it to. It is -1 where there is none, or two are as near.
func nearest(inputs []*Input, conditions []*Expr, starts ...int) []int {
	const tie = -2
	owner := slices.Repeat([]int{-1}, len(inputs))
	for side, start := range starts {
		owner[start] = side
	}
	connected := func(i, j int) bool {
		a, b := SlotsOf(inputs[i]), SlotsOf(inputs[j])
		return inputs[j].Free.Meets(a) || slices.ContainsFunc(conditions, func(e *Expr) bool { return e.Op == Equal && sidesOf(e, a, b) != nil })
	}
	for range inputs {
		before := slices.Clone(owner)
		for i := range inputs {
			for j := range inputs {
				if before[i] >= 0 && before[j] == -1 && owner[j] != before[i] && connected(i, j) {
					if owner[j] == -1 {
						owner[j] = before[i]
					} else {
						owner[j] = tie
					}
				}
			}
		}
	}
	for i := range owner {
		owner[i] = max(owner[i], -1)
	}
	return owner
}

// pairsOf takes a block apart into two sides that meet on equalities, one of them of chosen values, and on
// at most one other condition that only tells their rows apart. It returns nil for any other block.
func (l *lowerer) pairsOf(b *Block) *Pairs {
	var starts []int
	for i, input := range b.Inputs {
		if len(input.Free) > 0 {
			return nil
		}
		if input.Dynamic {
			starts = append(starts, i)
		}
	}
	if len(starts) != 2 {
		return nil
	}
	p := &Pairs{Sides: [2]Branch{{Block: &Block{}}, {Block: &Block{}}}}
	for i, side := range nearest(b.Inputs, b.Conditions, starts...) {
		if side < 0 {
			return nil
		}
		p.Sides[side].Block.Inputs = append(p.Sides[side].Block.Inputs, b.Inputs[i])
	}
	left, right := SlotsOf(p.Sides[0].Block.Inputs...), SlotsOf(p.Sides[1].Block.Inputs...)
	var tie *Expr
	linked := false
	for _, condition := range b.Conditions {
		switch condition = l.separated(condition, left, right); {
		case condition.Free.Within(left):
			p.Sides[0].Block.require(condition)
		case condition.Free.Within(right):
			p.Sides[1].Block.require(condition)
		case condition.Op == Equal && condition.Domain != nil && sidesOf(condition, left, right) != nil:
			linked = linked || l.isLink(condition, left, right)
			p.addKey(sidesOf(condition, left, right), condition.Domain)
		case tie == nil && !condition.Dynamic:
			tie = condition
		default:
			return nil
		}
	}
	if p.Keys = len(p.Domains); !linked || tie != nil && !l.addTie(p, tie, left, right) {
		return nil
	}
	for _, side := range p.Sides {
		side.Block.Payload = FreeIn(side.Columns...)
	}
	return p
}

// separated returns an equality of sums with the terms of each set of slots on a side of their own, or else e itself.
func (l *lowerer) separated(e *Expr, left, right Slots) *Expr {
	if e.Op != Equal || e.Domain == nil || !e.Domain.Exact || !e.Free.Meets(left) || !e.Free.Meets(right) || sidesOf(e, left, right) != nil {
		return e
	}
	var sides [2][]*Expr
	var place func(term *Expr, negated bool) bool
	place = func(term *Expr, negated bool) bool {
		side := 0
		switch t := l.typeOf(term); {
		case term.Free.Within(left):
		case term.Free.Within(right):
			side, negated = 1, !negated
		case t == types.Uint64:
			return false // it may be an error
		case term.Op == Negate:
			return place(term.Args[0], !negated)
		default:
			return (term.Op == Add || term.Op == Subtract) && place(term.Args[0], negated) && place(term.Args[1], negated != (term.Op == Subtract))
		}
		if negated {
			term = native(Negate, types.InternalDecimalType, term)
		}
		sides[side] = append(sides[side], term)
		return true
	}
	if !place(e.Args[0], false) || !place(e.Args[1], true) {
		return e
	}
	equal := l.compare(Equal, native(Add, types.InternalDecimalType, sides[0]...), native(Add, types.InternalDecimalType, sides[1]...))
	l.finishExpr(equal)
	return equal
}

func (p *Pairs) addKey(sides []*Expr, domain *Domain) {
	for i, side := range sides {
		p.Sides[i].Columns = append(p.Sides[i].Columns, side)
	}
	p.Domains = append(p.Domains, domain)
}

func (l *lowerer) addTie(p *Pairs, e *Expr, left, right Slots) bool {
	var compared []*Expr
	if p.Tie, compared = Less, ordering(e); compared == nil {
		p.Tie, compared = Not, differing(e)
	}
	flipped := 0
	for _, pair := range compared {
		sides, domain := sidesOf(pair, left, right), l.domainOf(pair.Args...)
		if sides == nil || domain == nil {
			return false
		}
		if p.addKey(sides, domain); sides[0] != pair.Args[0] {
			flipped++
		}
	}
	return compared != nil && (p.Tie == Not || flipped%len(compared) == 0)
}

// differing returns the equalities of which e says that not all hold, or nil.
func differing(e *Expr) (equalities []*Expr) {
	switch {
	case e.Op == Not && e.Args[0].Op == Equal:
		return e.Args
	case e.Op == Not && e.Args[0].Op == And:
		if !slices.ContainsFunc(e.Args[0].Args, func(arg *Expr) bool { return arg.Op != Equal }) {
			return e.Args[0].Args
		}
	case e.Op == Or:
		for _, arg := range e.Args {
			more := differing(arg)
			if more == nil {
				return nil
			}
			equalities = append(equalities, more...)
		}
	}
	return equalities
}

// ordering returns the pairs of values that e compares, if it says that one row of values comes strictly before another.
func ordering(e *Expr) (pairs []*Expr) {
	switch {
	case e.Op == Less || e.strictOrder:
		for i, half := 0, len(e.Args)/2; i < half; i++ {
			pairs = append(pairs, &Expr{Args: []*Expr{e.Args[i], e.Args[half+i]}})
		}
	case e.Op == Or && len(e.Args) == 2 && e.Args[0].Op == Less && e.Args[1].Op == And && len(e.Args[1].Args) == 2:
		first, tied, rest := e.Args[0], e.Args[1].Args[0], e.Args[1].Args[1]
		if tied.Op == Equal && rest.Op == Less && slices.Contains(tied.Args, first.Args[0]) && slices.Contains(tied.Args, first.Args[1]) {
			return []*Expr{first, rest}
		}
	}
	return pairs
}
