package execute

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

const (
	// A tail starts at a step that visits at least this many rows each time, in a join of at least this cost.
	tailRows, tailCost = 8, 2000
	// nearlyAsCheap is how much dearer an order may be, if its tail merges better.
	nearlyAsCheap = 1.25
	// tailTrial is how many rows a tail reads before it must have saved half of them.
	tailTrial = 1 << 14
	// mostTailRows bounds the rows that a tail keeps.
	mostTailRows = 1 << 18
)

// tail is the last steps of a join whose rows are only aggregated. It merges the rows that are alike in what is wanted
// of them, and remembers them by the values that they depend on. So the aggregation moves below the join.
type tail struct {
	*block
	run          func() error
	needs, gives slots

	known map[string][]copiedRow
	kept  int
	// The rows being read, and their places.
	reading bool
	rows    []copiedRow
	places  map[string]int
	// How many rows were handed on, and for how many those stood.
	handed, stood int
	key           []byte
}

type copiedRow struct {
	values sql.Row
	copies int
}

// tailOf returns where the tail of some steps would start, or 0, and how many of the wanted values it would vary.
func tailOf(steps []*step, wanted slots) (start, varied int) {
	for i, s := range steps {
		if s.visited >= tailRows {
			start = i
		}
	}
	var own, fixed slots
	for _, s := range steps[start:] {
		own = append(own, s.input.slots...)
		for _, key := range s.keys {
			if field, ok := key.own.(*expression.GetField); ok && !slotsOf(key.known).meets(own) {
				fixed = append(fixed, field.Index())
			}
		}
	}
	return start, len(wanted.only(func(slot int) bool { return slices.Contains(own, slot) && !slices.Contains(fixed, slot) }))
}

// withBestTail returns, of the orders that cost about as much as some steps, the one whose tail varies least.
func (p *planner) withBestTail(steps []*step, cost float64, wanted slots) []*step {
	start, least := tailOf(steps, wanted)
	for first := 0; first < len(p.inputs) && len(p.inputs) <= mostStarts && start > 0; first++ {
		for late := 0; late < len(p.inputs) && least > 0 && len(p.owners(p.inputs[first].needs)) == 0; late++ {
			other, otherCost := p.greedy(first, late)
			if start, varied := tailOf(other, wanted); start > 0 && varied < least && otherCost < nearlyAsCheap*cost {
				steps, least = other, varied
			}
		}
	}
	return steps
}

func (b *block) newTail(start int) *tail {
	t := &tail{block: b, run: b.steps[start].run, places: map[string]int{}}
	var own, reads slots
	for _, s := range b.steps[start:] {
		own, reads = append(own, s.input.slots...), slices.Concat(reads, s.input.needs, slotsOf(s.conditions...))
	}
	t.needs = reads.only(func(slot int) bool { return !slices.Contains(own, slot) })
	t.gives = own.only(func(slot int) bool { return slices.Contains(b.wanted, slot) })
	return t
}

// enter stands for the first of the tail's steps.
func (t *tail) enter() error {
	var identified bool
	if t.key, identified = appendIdentity(t.key[:0], t.needs, t.frame); !identified || t.stood > tailTrial && t.stood < 2*t.handed {
		t.copies = 1
		return t.run()
	}
	rows, known := t.known[string(t.key)]
	if !known {
		key := string(t.key)
		clear(t.places)
		t.reading, t.rows = true, nil
		err := t.run()
		if t.reading, rows = false, t.rows; err != nil {
			return err
		}
		if t.kept += len(rows) + 1; t.kept <= mostTailRows {
			t.known[key] = rows
		}
	}
	for _, row := range rows {
		t.gives.restore(t.frame, row.values)
		t.copies, t.handed, t.stood = row.copies, t.handed+1, t.stood+row.copies
		if err := t.emit(); err != nil {
			return err
		}
	}
	return t.ctx.Err()
}

// leave takes a row of the tail's last step.
func (t *tail) leave() error {
	if !t.reading {
		return t.emit()
	}
	var identified bool
	if t.key, identified = appendIdentity(t.key[:0], t.gives, t.frame); identified {
		if at, again := t.places[string(t.key)]; again {
			t.rows[at].copies++
			return nil
		}
		t.places[string(t.key)] = len(t.rows)
	}
	t.rows = append(t.rows, copiedRow{t.gives.save(t.frame), 1})
	return nil
}
