package ground

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

const (
	// memoTrial is how often a memo may miss before it must have hit as often.
	memoTrial = 1 << 12
	// A tail starts at a step that gives at least this many rows each time, in a join of at least this cost.
	tailRows, tailCost = 8, 2000
	// nearlyAsCheap is how much dearer an order may be, if its tail merges better.
	nearlyAsCheap = 1.25
)

// memo remembers results by the values in some slots, for as long as that pays.
type memo[T any] struct {
	slots algebra.Slots
	known map[string]T
	hits  int
	key   []byte
}

func (m *memo[T]) isWorthwhile() bool { return len(m.known) < memoTrial+m.hits }

func (m *memo[T]) get(g *Grounder, compute func() T) T {
	m.key = m.key[:0]
	for _, slot := range m.slots {
		m.key = appendValue(m.key, &g.slots[slot])
	}
	if result, known := m.known[string(m.key)]; known {
		m.hits++
		return result
	}
	if m.known == nil {
		m.known = map[string]T{}
	}
	key, result := string(m.key), compute()
	m.known[key] = result
	g.Charge(150 + len(key))
	return result
}

// subquery computes a correlated subquery once for each combination of the values that it reads.
func (g *Grounder) subquery(e *algebra.Expr) value {
	m := g.subqueries[e]
	if m == nil {
		m = &memo[value]{slots: e.Free}
		g.subqueries[e] = m
	}
	if !m.isWorthwhile() {
		return g.compute(e)
	}
	return m.get(g, func() value { return g.compute(e) })
}

// tail is the last steps of a join, where they join only data. It counts the rows that are alike in what is read of
// them, once for each combination of the values that they depend on. So the counting moves below the join.
type tail struct {
	memo[[]item]
	steps []step
	gives algebra.Slots
	// unmerged counts the rows that were kept, less those that were merged.
	unmerged int
}

// tailOf returns where the tail of a plan would start, or 0, and how many slots of the payload it would vary.
func (p *joinPlan) tailOf(payload algebra.Slots) (start, varied int) {
	var own, fixed algebra.Slots
	for start = len(p.steps) - 1; start > 0 && p.steps[start].joinsData(); start-- {
		s := &p.steps[start]
		if own = own.With(s.input.Slots...); s.fanOut < tailRows {
			continue
		}
		for _, key := range s.keys {
			fixed = fixed.With(key.equality.Free...)
		}
		return start, len(payload) - len(payload.Without(own.Without(fixed)))
	}
	return 0, 0
}

func (s *step) joinsData() bool {
	return s.rows != nil && s.rows.isConstant() && !slices.ContainsFunc(s.conditions, func(e *algebra.Expr) bool { return e.Dynamic }) &&
		!slices.ContainsFunc(s.keys, func(key joinKey) bool { return key.equality.Dynamic })
}

// withBestTail returns, of the plans that cost about as much as the best, the one whose tail varies least, and where
// that starts.
func (g *Grounder) withBestTail(block *algebra.Block, best *joinPlan) (*joinPlan, int) {
	if best.cost < tailCost || block.Listed || len(block.Inputs) < 2 || len(block.Inputs) > mostStarts {
		return best, 0
	}
	limit := nearlyAsCheap * best.cost
	start, least := best.tailOf(block.Payload)
	for _, first := range block.Inputs {
		for _, chosenFirst := range []bool{false, true} {
			if start == 0 || len(first.Free) > 0 {
				continue
			}
			p := g.planFrom(block, first, chosenFirst)
			at, varied := p.tailOf(block.Payload)
			if at > 0 && p.cost < limit && (varied < least || varied == least && p.effortBefore(at) < best.effortBefore(start)) {
				best, start, least = p, at, varied
			}
		}
	}
	return best, start
}

// effortBefore estimates the work of the first steps. A condition on choices is far dearer than a row of data.
func (p *joinPlan) effortBefore(end int) (total float64) {
	const choiceEffort = 5
	rows := 1.0
	for _, s := range p.steps[:end] {
		rows *= s.fanOut
		if total += rows; !s.joinsData() {
			total += choiceEffort * rows
		}
	}
	return total
}

// cutAt makes the steps from one on a tail.
func (p *joinPlan) cutAt(start int, payload algebra.Slots) {
	t := &tail{steps: slices.Clone(p.steps[start:])}
	var own algebra.Slots
	for _, s := range t.steps {
		own, t.slots = own.With(s.input.Slots...), t.slots.With(algebra.FreeIn(s.conditions...)...)
		for _, key := range s.keys {
			t.slots = t.slots.With(key.probe.Free...)
		}
	}
	t.slots, t.gives = t.slots.Without(own), payload.Without(payload.Without(own))
	p.steps = append(p.steps[:start], step{tail: t})
}

func (g *Grounder) joinTail(t *tail, weight model.Term, visit visitor) bool {
	if !t.isWorthwhile() || t.unmerged > memoTrial {
		return g.proceed(nil, t.steps, weight, visit)
	}
	for _, row := range t.get(g, func() []item { return g.mergedRows(t) }) {
		for i, slot := range t.gives {
			g.slots[slot] = row.values[i]
		}
		if g.Work(1); !visit(g.weigh(weight, row.weight)) {
			return false
		}
	}
	return true
}

func (g *Grounder) mergedRows(t *tail) (rows []item) {
	var key []byte
	places := map[string]int{}
	g.proceed(nil, t.steps, model.True, func(weight model.Term) bool {
		key = key[:0]
		for _, slot := range t.gives {
			key = appendValue(key, &g.slots[slot])
		}
		if at, again := places[string(key)]; again && weight.IsConstant() && rows[at].weight.IsConstant() {
			rows[at].weight, t.unmerged = rows[at].weight.Plus(weight.Offset), t.unmerged-1
			return true
		}
		row := item{weight, make([]value, len(t.gives))}
		for i, slot := range t.gives {
			row.values[i] = g.slots[slot]
		}
		places[string(key)], rows, t.unmerged = len(rows), append(rows, row), t.unmerged+1
		g.Charge(60 + 72*len(t.gives))
		return true
	})
	return rows
}
