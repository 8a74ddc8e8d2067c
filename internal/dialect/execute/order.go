package execute

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// Costs count rows read.
const (
	lookupCost           = 8
	unknownRows          = 1000
	unknownRowsPerKey    = 10
	conditionSelectivity = 0.5
	// An order that is guessed to cost less than this is not worth measuring the inputs for.
	cheapEnough = 500
	// Up to this many inputs, each is tried as the first.
	mostStarts = 12
	// Inputs larger than this are not read in order to measure them.
	mostMeasuredRows = 250_000
)

// planner chooses the order of a block's steps.
type planner struct {
	ctx        *sql.Context
	frame      sql.Row
	inputs     []*input
	conditions []condition
	rowsPerKey map[keyUse]float64
}

type condition struct {
	sql.Expression
	reads slots
	// awaits are the inputs that must be read first.
	awaits inputSet
	// plain conditions may be applied to an input's rows ahead of the join.
	plain bool
	// sides and domain are set for an equality that can be hashed.
	sides  []sql.Expression
	domain scalar.Domain
}

// inputSet holds positions in the block's inputs.
type inputSet = slots

// keyUse names an input and the conditions, by position, that are its keys.
type keyUse struct {
	input int
	keys  string
}

// newPlanner also returns the conditions that read none of the inputs.
func newPlanner(ctx *sql.Context, frame sql.Row, r relation) (p *planner, before []sql.Expression) {
	p = &planner{ctx: ctx, frame: frame, inputs: r.inputs, rowsPerKey: map[keyUse]float64{}}
	for _, e := range r.conditions {
		if c := p.describe(e); len(c.awaits) == 0 {
			before = append(before, e)
		} else {
			p.conditions = append(p.conditions, c)
		}
	}
	return p, before
}

func (b *block) plan(ctx *sql.Context, frame sql.Row) error {
	var p *planner
	p, b.before = newPlanner(ctx, frame, b.relation)
	if i := slices.IndexFunc(b.before, scalar.IsFalse); i >= 0 {
		b.before = b.before[i : i+1] // another condition could read rows, as could measuring the inputs
		return nil
	}
	steps, cost := p.best()
	if len(p.inputs) > 2 && cost > cheapEnough {
		for _, in := range p.inputs {
			if len(in.needs) == 0 && in.estimate <= min(cost, mostMeasuredRows) {
				if err := in.load(ctx, frame); err != nil {
					return err
				}
			}
		}
		steps, cost = p.best()
	}
	for _, alternative := range b.alternatives(ctx, frame, cost) {
		b.parts = append(b.parts, alternative.operator())
	}
	if b.parts != nil {
		return nil
	}
	if b.merges && cost > tailCost && !slices.ContainsFunc(b.conditions, isVolatile) {
		steps = p.withBestTail(steps, cost, b.wanted)
		b.cut, _ = tailOf(steps, b.wanted)
	}
	b.steps = steps
	return nil
}

func (p *planner) owners(of slots) (set inputSet) {
	for i, in := range p.inputs {
		if of.meets(in.slots) {
			set = append(set, i)
		}
	}
	return set
}

func (p *planner) describe(e sql.Expression) condition {
	c := condition{Expression: e, reads: slotsOf(e)}
	if isVolatile(e) {
		for i := range p.inputs {
			c.awaits = append(c.awaits, i)
		}
		return c
	}
	c.awaits = p.owners(c.reads)
	c.plain = !contains(e, func(e sql.Expression) bool {
		q, ok := e.(*subquery)
		return ok && len(q.needs) > 0
	})
	if equals, ok := scalar.Original(e).(*expression.Equals); ok {
		if c.domain, ok = scalar.CommonDomain(p.ctx, equals.Children()...); ok {
			c.sides = equals.Children()
		}
	}
	return c
}

func (p *planner) best() (steps []*step, cost float64) {
	steps, cost = p.greedy(-1, -1)
	if len(p.inputs) > 1 && len(p.inputs) <= mostStarts {
		for first, in := range p.inputs {
			if len(p.owners(in.needs)) > 0 {
				continue
			}
			if other, otherCost := p.greedy(first, -1); otherCost < cost {
				steps, cost = other, otherCost
			}
		}
	}
	return steps, cost
}

// candidate is a possible next step.
type candidate struct {
	*step
	position int
	tie      tie
	kept     float64 // how many of the visited rows pass
}

// tie ranks how an input is linked to what is known. A product comes only when nothing is linked.
type tie int

const (
	byKey tie = iota
	byCondition
	byNothing
)

// greedy starts with the given input, if not negative, and always adds the linked one that leaves the fewest rows.
// The late one, if not negative, yields to any other that is linked as well.
func (p *planner) greedy(first, late int) (steps []*step, cost float64) {
	var done inputSet
	rows := 1.0
	for len(done) < len(p.inputs) {
		best := candidate{tie: byNothing + 1}
		for i, in := range p.inputs {
			if slices.Contains(done, i) || !p.owners(in.needs).within(done) || len(done) == 0 && first >= 0 && i != first {
				continue
			}
			if c := p.candidate(i, done); c.tie < best.tie || c.tie == best.tie && i != late && (c.kept < best.kept || best.position == late) {
				best = c
			}
		}
		cost += rows*(1+best.visited) + best.preparation(rows)
		rows = min(rows*best.kept, math.MaxFloat32)
		steps, done = append(steps, best.step), append(done, best.position)
	}
	return steps, cost
}

// preparation is the cost of reading the input, or of looking rows up in it. It is paid once, which matters little
// where the key comes from an outer query: such a block is run again and again.
func (c candidate) preparation(visits float64) float64 {
	const expectedRuns = 100
	cost := c.input.estimate
	if c.lookup != nil {
		cost = min(cost, visits*lookupCost)
	}
	if visits == 1 && slices.ContainsFunc(c.keys, func(key equality) bool { return len(slotsOf(key.known)) > 0 }) {
		cost /= expectedRuns
	}
	return cost
}

func (p *planner) candidate(position int, done inputSet) candidate {
	in := p.inputs[position]
	c := candidate{step: &step{input: in}, position: position, tie: byNothing}
	known := append(slices.Clip(done), position)
	var keys []rune
	for i, cond := range p.conditions {
		if !slices.Contains(cond.awaits, position) || !cond.awaits.within(known) {
			continue
		}
		c.conditions = append(c.conditions, cond.Expression)
		if key, ok := cond.keyOf(in); ok {
			c.keys, keys = append(c.keys, key), append(keys, rune(i))
			if len(done) == 0 || !cond.reads.within(in.slots) {
				c.tie = byKey
			}
		} else if cond.plain && cond.reads.within(in.slots) {
			c.filters = append(c.filters, cond.Expression)
		} else {
			c.rest = append(c.rest, cond.Expression)
			c.tie = min(c.tie, byCondition)
		}
	}
	if in.table != nil {
		c.lookup = in.table.lookupFor(p.ctx, c.keys, c.filters)
	}
	c.visited = p.matches(c, keyUse{position, string(keys)}) * math.Pow(conditionSelectivity, float64(len(c.filters)))
	if len(p.owners(in.needs)) > 0 {
		c.visited, c.tie = 1, byKey
	}
	if c.kept = c.visited * math.Pow(conditionSelectivity, float64(len(c.rest))); c.visited <= 1 {
		c.tie = byKey
	}
	return c
}

func (c condition) keyOf(in *input) (equality, bool) {
	for i, own := range c.sides {
		known := c.sides[1-i]
		if reads := slotsOf(own); len(reads) > 0 && reads.within(in.slots) && !slotsOf(known).meets(in.slots) {
			return equality{own: own, known: known, domain: c.domain}, true
		}
	}
	return equality{}, false
}

// matches estimates how many of the input's rows have one key.
func (p *planner) matches(c candidate, use keyUse) float64 {
	in := c.input
	switch {
	case len(c.keys) == 0:
		return max(in.estimate, 1)
	case c.lookup != nil && c.lookup.unique:
		return 1
	case c.lookup != nil && !math.IsInf(c.lookup.rowsPerKey(p.ctx), 1):
		return c.lookup.rowsPerKey(p.ctx)
	case !in.loaded:
		return max(1, min(in.estimate, unknownRowsPerKey*math.Log10(in.estimate+1))/float64(len(c.keys)))
	}
	if _, ok := p.rowsPerKey[use]; !ok {
		p.rowsPerKey[use] = p.measure(in, c.keys)
	}
	return p.rowsPerKey[use]
}

func (p *planner) measure(in *input, keys []equality) float64 {
	own, seen := &keyer{}, map[string]bool{}
	for _, key := range keys {
		own.add(key.own, key.domain)
	}
	for _, row := range in.rows {
		in.slots.restore(p.frame, row)
		// An error belongs to the run, if it comes to this row.
		if key, _, err := own.key(p.ctx, p.frame); err == nil && !seen[string(key)] {
			seen[string(key)] = true
		}
	}
	return max(1, float64(len(in.rows))/float64(max(1, len(seen))))
}
