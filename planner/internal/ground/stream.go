package ground

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

const (
	// batchParts is the fewest parts that are worth closing before all rows have come.
	batchParts = 2048
	// mostGuesses is how many keys may be relied on in turn.
	mostGuesses = 2
)

// runs watches for a key whose equal values come one after another. When that moves on, the groups so far are complete,
// and need not be kept. This is a guess until the last row has come.
type runs struct {
	keys    []run
	lead    *run // the key that was relied on, or nil
	refuted bool
}

type run struct {
	last   int64
	seen   map[int64]bool
	broken bool
}

// completes takes the keys of the next row, and reports whether the grouper's parts can be closed before it.
func (r *runs) completes(gr *grouper, keys []value) (complete bool) {
	for i := range r.keys {
		k := &r.keys[i]
		if k.broken || r.lead != nil && r.lead != k {
			continue
		}
		if k.broken = !keys[i].isConstant(); !k.broken {
			now := gr.Grounder.key(gr.datum(&keys[i]), gr.domains[i])
			if k.seen == nil {
				k.seen = map[int64]bool{}
			} else if now == k.last {
				continue
			}
			k.last, k.broken, k.seen[now] = now, k.seen[now], true
		}
		if r.refuted = k.broken && r.lead == k; !k.broken && len(gr.parts) >= batchParts {
			r.lead, complete = k, true
		}
	}
	return complete
}

// restart gets ready for the rows to come again, and may give up all keys.
func (r *runs) restart(givesUp bool) {
	for i := range r.keys {
		r.keys[i] = run{broken: givesUp || r.keys[i].broken}
	}
	r.lead, r.refuted = nil, false
}

// group computes the rows of a Group input.
func (g *Grounder) group(r *relation, input *algebra.Input) {
	branch := input.Branches[0]
	var aggregates []*algebra.Aggregate
	for i, aggregate := range input.Aggregates {
		if g.used[input.Slots[len(branch.Columns)+i]] {
			aggregates = append(aggregates, aggregate)
		}
	}
	out := &groupRows{Grounder: g, relation: r, input: input, aggregates: aggregates}
	gr, watch := g.newGrouper(input.Domains, aggregates), runs{keys: make([]run, len(branch.Columns))}
	for guesses := 1; ; guesses++ {
		gr.take(branch, func(keys []value) bool {
			if watch.completes(gr, keys) {
				out.add(gr)
				gr.reset()
			}
			return !watch.refuted
		})
		if !watch.refuted {
			break
		}
		*r, out.weight = *g.newRelation(input), model.False
		gr.reset()
		watch.restart(guesses == mostGuesses)
	}
	if len(branch.Columns) == 0 {
		gr.partFor(nil)
	}
	out.add(gr)
	out.flush()
}

// groupRows adds groups to a relation. Those that differ only in keys that nothing reads become copies of one row.
type groupRows struct {
	*Grounder
	relation   *relation
	input      *algebra.Input
	aggregates []*algebra.Aggregate

	// The row that is held back, and its copies.
	row, next []value
	weight    model.Term
	copies    int64
}

func (o *groupRows) add(gr *grouper) {
	for _, p := range gr.groups() {
		present := o.AtLeast(p.rows, 1)
		exists, next := present, 0
		if len(p.keys) == 0 {
			exists = model.True
		}
		if exists == model.False {
			continue
		}
		o.next = o.next[:0]
		for column, slot := range o.input.Slots {
			var v value
			if o.used[slot] && column < len(p.keys) {
				v = p.keys[column]
			} else if o.used[slot] {
				v, next = o.result(o.aggregates[next], &p.folds[next], present, exists), next+1
			}
			o.next = append(o.next, v)
		}
		if exists != o.weight || !slices.Equal(o.row, o.next) {
			o.flush()
			o.row, o.next, o.weight, o.copies = o.next, o.row, exists, 0
		}
		o.copies++
	}
}

func (o *groupRows) flush() {
	o.addRow(o.relation, o.input, o.weight.Times(o.copies), func(column int) value { return o.row[column] })
}
