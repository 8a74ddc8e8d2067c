package ground

import (
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// visitor takes a row, whose values are in their slots, and says whether to go on.
type visitor func(weight model.Term) bool

// each visits the rows of a block that may exist.
func (g *Grounder) each(block *algebra.Block, visit visitor) {
	if block.Pairs != nil && g.countPairs(block.Pairs, visit) {
		return
	}
	for _, p := range g.plansOf(block) {
		if !g.proceed(p.before, p.steps, model.True, visit) {
			return
		}
	}
}

// proceed tests some conditions on the rows joined so far, and then joins the remaining steps.
func (g *Grounder) proceed(conditions []*algebra.Expr, steps []step, weight model.Term, visit visitor) bool {
	g.Work(1)
	for i := 0; i < len(conditions) && weight != model.False; i++ {
		weight = g.weigh(weight, g.test(conditions[i], true))
	}
	switch {
	case weight == model.False:
		return true
	case len(steps) == 0:
		return visit(weight)
	case steps[0].tail != nil:
		return g.joinTail(steps[0].tail, weight, visit)
	case steps[0].rows != nil:
		return g.probe(steps, weight, visit)
	}
	rows := g.relationOf(steps[0].input)
	for row := range int32(rows.count) {
		g.bind(rows, row)
		if !g.proceed(steps[0].conditions, steps[1:], g.weigh(weight, rows.weight(row)), visit) {
			return false
		}
	}
	return true
}

// probe joins the first step through an index on those keys whose probes are constants.
func (g *Grounder) probe(steps []step, weight model.Term, visit visitor) bool {
	s := &steps[0]
	var mask uint64
	found := s.found[:0]
	for i, key := range s.keys {
		s.probes[i] = g.eval(key.probe)
		if probe := &s.probes[i]; probe.null == model.True {
			return true
		} else if probe.isConstant() && probe.kind != rounded && i < 64 {
			mask |= 1 << i
			found = append(found, g.key(g.datum(probe), key.equality.Domain))
		}
	}
	index := g.indexOn(s, mask)
	bucket, rows := index.find(found)
	if len(found) < len(s.keys) && len(rows) > 1 && s.rows.isConstant() {
		if table := g.lookupIn(s, index, bucket, rows); table != nil {
			return g.joinByLookup(table, steps, weight, visit)
		}
	}
	for _, row := range rows {
		g.bind(s.rows, row)
		joined := g.weigh(weight, s.rows.weight(row))
		for i := 0; len(found) < len(s.keys) && i < len(s.keys) && joined != model.False; i++ {
			if mask>>i&1 == 0 {
				joined = g.weigh(joined, g.test(s.keys[i].equality, true))
			}
		}
		if !g.proceed(s.conditions, steps[1:], joined, visit) {
			return false
		}
	}
	return true
}
