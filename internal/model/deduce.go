package model

import "context"

// Checks is a set of checks that may have too many members: its last bit stands for all that have no bit of their own.
type Checks uint64

func only(check int32) Checks { return 1 << min(check, 63) }

// Has reports whether a check is a member.
func (c Checks) Has(check int32) bool { return c&only(check) != 0 }

// Deduction is what follows from the checks without a search.
type Deduction struct {
	// Refuted, unless empty, has checks that cannot all hold.
	Refuted Checks
	// Shortage is set where counting shows that.
	Shortage *Shortage
	// Narrowing has the checks from whose bounds it follows that some options are in no solution.
	Narrowing Checks
}

// Deduce propagates the bounds that the checks imply, and adds up their limits on counts and sums. Its work is
// linear in the model's size. With narrow it takes from Allowed what no solution has, so the model must not be shared yet.
func (m *Model) Deduce(ctx context.Context, narrow bool) (d Deduction) {
	for _, c := range m.Causes {
		if c.Cost.Min() > 0 && !m.LooseChecks[c.Check] {
			return Deduction{Refuted: only(c.Check)}
		}
	}
	b := newBounds(m)
	// Counting comes first, since it needs fewer checks and can show its arithmetic.
	if d = b.count(ctx); d.Refuted != 0 {
		return d
	}
	if b.propagate(ctx); b.refuted != 0 {
		return Deduction{Refuted: b.refuted}
	}
	if b.pressed {
		d = b.count(ctx)
	}
	if narrow && d.Refuted == 0 {
		for v, allowed := range b.allowed {
			if allowed != m.Variables[v].Allowed {
				m.Variables[v].Allowed, d.Narrowing = allowed, d.Narrowing|b.nodes[v].why()
			}
		}
	}
	return d
}

const (
	// sweeps is the most passes over the nodes. Two settle a chain that lies in their order.
	sweeps = 8
	// piecesPerPart is how many pieces of curves may be looked at for each node, input and cause.
	piecesPerPart = 16
)

// extent holds a node's value in every state that meets the checks which its ends follow from.
type extent struct {
	low, high       int64
	whyLow, whyHigh Checks
}

func (e *extent) why() Checks { return e.whyLow | e.whyHigh }

// bounds is the state of Deduce. Once its budget is spent, it learns nothing more from curves.
type bounds struct {
	*Model
	nodes   []extent
	allowed []*Options // by variable
	cuts    map[cut]*Options
	budget  int
	changed bool   // in this sweep
	pressed bool   // some node has been bounded from above it
	beneath []bool // by node: a sum with bounds rests on it
	refuted Checks
	ranges  [][2]int64 // of the inputs of one sum
}

// cut is the options of a set at which a term lies in a range. Variables that are alike share the result.
type cut struct {
	from      *Options
	shape     Term
	low, high int64
}

// newBounds takes from each cause what it says of its own node. The ends of a node may cross.
func newBounds(m *Model) *bounds {
	b := &bounds{Model: m, nodes: make([]extent, len(m.Nodes)), allowed: make([]*Options, len(m.Variables)), cuts: map[cut]*Options{}}
	parts := 1000 + len(m.Nodes) + len(m.Causes) + len(m.Orders)
	for i := range m.Nodes {
		b.nodes[i].high, parts = m.Nodes[i].Span, parts+len(m.Nodes[i].Inputs)
	}
	b.budget = piecesPerPart * parts
	for _, c := range m.Causes {
		if c.Cost.IsConstant() || m.LooseChecks[c.Check] {
			continue
		}
		if e := &b.nodes[c.Cost.Node]; b.isVariable(c.Cost.Node) {
			e.whyLow |= only(c.Check)
			e.whyHigh = e.whyLow
		} else if b.budget > 0 {
			first, last := b.hull(c.Cost, 0, 0, 0, c.Cost.Curve.Span)
			b.tighten(e, extent{first, last, only(c.Check), only(c.Check)})
		}
	}
	for v := range m.Variables {
		b.allow(int32(v), m.Variables[v].Allowed, 0)
	}
	return b
}

func (b *bounds) isVariable(node int32) bool { return int(node) < len(b.allowed) }

func (b *bounds) allow(variable int32, options *Options, why Checks) {
	e := &b.nodes[variable]
	why |= e.why()
	if options.count == 0 {
		b.refute(why)
		options = b.Variables[variable].Domain.all
	}
	b.allowed[variable], *e = options, extent{options.runs[0].first, options.runs[len(options.runs)-1].last, why, why}
}

func (b *bounds) refute(why Checks) {
	if b.refuted == 0 {
		b.refuted = why
	}
}

func (b *bounds) tighten(e *extent, to extent) {
	if to.low > e.low {
		e.low, e.whyLow, b.changed = to.low, to.whyLow, true
	}
	if to.high < e.high {
		e.high, e.whyHigh, b.changed = to.high, to.whyHigh, true
	}
	if e.low > e.high {
		b.refute(e.why())
	}
}

// propagate sweeps down and up in turn, until it learns nothing.
func (b *bounds) propagate(ctx context.Context) {
	b.beneath = make([]bool, len(b.Nodes))
	for sweep := 0; sweep < sweeps && b.refuted == 0 && ctx.Err() == nil; sweep++ {
		b.changed = false
		for _, order := range b.Orders {
			if _, most, why := b.rangeOf(order.Greater); why != 0 {
				b.limit(order.Lesser, -Limit, most, why)
			}
		}
		for i := 0; i < len(b.Nodes) && b.refuted == 0; i++ {
			node := i
			if sweep%2 == 0 {
				node = len(b.Nodes) - 1 - i
			}
			if b.Nodes[node].Kind == SumNode && (b.beneath[node] || b.nodes[node].why() != 0) {
				b.revise(&b.nodes[node], b.Nodes[node].Inputs)
			}
		}
		if !b.changed && sweep > 0 {
			break
		}
		// An end that has moved, here or in newBounds, may now lie in a gap of a cause.
		for _, c := range b.Causes {
			if !c.Cost.IsConstant() && !b.isVariable(c.Cost.Node) && !b.LooseChecks[c.Check] {
				b.limit(c.Cost, 0, 0, only(c.Check))
			}
		}
		if !b.changed {
			break
		}
	}
}

// revise bounds a sum by its inputs, and each input by the sum and the others.
func (b *bounds) revise(sum *extent, inputs []Term) {
	known := sum.why()
	for _, t := range inputs {
		b.beneath[t.Node], known = true, known|b.nodes[t.Node].why()
	}
	if known == 0 {
		return
	}
	var total extent
	var widest int64
	b.ranges = b.ranges[:0]
	for _, t := range inputs {
		least, most, why := b.rangeOf(t)
		if total.low += least; least > t.Min() {
			total.whyLow |= why
		}
		if total.high += most; most < t.Max() {
			total.whyHigh |= why
		}
		b.ranges, widest = append(b.ranges, [2]int64{least, most}), max(widest, most-least)
	}
	b.tighten(sum, total)
	rise, fall := sum.high-total.low, total.high-sum.low
	for i := 0; i < len(inputs) && min(rise, fall) < widest && b.refuted == 0; i++ {
		least, most := b.ranges[i][0], b.ranges[i][1]
		if rise < most-least {
			b.limit(inputs[i], -Limit, least+rise, sum.whyHigh|total.whyLow)
		}
		if fall < most-least {
			b.limit(inputs[i], most-fall, Limit, sum.whyLow|total.whyHigh)
		}
	}
}

// rangeOf returns bounds on a term, and the checks that they follow from.
func (b *bounds) rangeOf(t Term) (least, most int64, why Checks) {
	if t.IsConstant() {
		return t.Offset, t.Offset, 0
	}
	e := &b.nodes[t.Node]
	if e.why() == 0 || e.low > e.high || b.budget <= 0 {
		return t.Min(), t.Max(), 0
	}
	runs := []run{{first: e.low, last: e.high}}
	if b.isVariable(t.Node) && !t.IsLinear() {
		runs = b.allowed[t.Node].runs
	}
	least, most = t.Max(), t.Min()
	for _, r := range runs {
		for at := r.first; at <= r.last; b.budget-- {
			p := t.pieceAt(at)
			end := p.At(min(p.Last, r.last))
			least, most, at = min(least, p.Value, end), max(most, p.Value, end), p.Last+1
		}
		if least == t.Min() && most == t.Max() {
			return least, most, 0
		}
	}
	return least, most, e.why()
}

// limit keeps the values of a term's node at which the term lies from low to high.
func (b *bounds) limit(t Term, low, high int64, why Checks) {
	if t.IsConstant() || b.budget <= 0 || b.refuted != 0 || t.Min() >= low && t.Max() <= high {
		return
	}
	if !b.isVariable(t.Node) {
		e := &b.nodes[t.Node]
		if first, last := b.hull(t, low, high, e.low, e.high); first > last {
			b.refute(why | e.why())
		} else if first > e.low || last < e.high {
			b.pressed = true
			b.tighten(e, extent{first, last, why | e.whyLow, why | e.whyHigh})
		}
		return
	}
	key := cut{b.allowed[t.Node], t.shape(), low, high}
	kept := b.cuts[key]
	if kept == nil {
		kept = &Options{}
		for _, r := range key.from.runs {
			b.within(t, low, high, r.first, r.last, kept.add)
		}
		b.cuts[key], b.budget = kept, b.budget-piecesPerPart
	}
	if kept.count < key.from.count {
		b.allow(t.Node, kept, why)
		b.changed, b.pressed = true, true
	}
}

// hull returns the ends of what within visits. They cross if that is nothing.
func (b *bounds) hull(t Term, low, high, from, to int64) (first, last int64) {
	first, last = to+1, from-1
	b.within(t, low, high, from, to, func(start, end int64) { first, last = min(first, start), end })
	return first, last
}

// within visits, in order, the stretches of its node's values between from and to at which t lies from low to high.
func (b *bounds) within(t Term, low, high, from, to int64, visit func(first, last int64)) {
	for at := from; at <= to; b.budget-- {
		p := t.pieceAt(at)
		// The steps k along the piece are those with least <= slope*k <= most.
		steps, slope, least, most := min(p.Last, to)-at, p.Slope, low-p.Value, high-p.Value
		if slope < 0 {
			slope, least, most = -slope, -most, -least
		}
		switch {
		case most < 0 || least > slope*steps:
		case slope == 0:
			visit(at, at+steps)
		default:
			if first, last := (max(0, least)+slope-1)/slope, min(steps, most/slope); first <= last {
				visit(at+first, at+last)
			}
		}
		at = p.Last + 1
	}
}
