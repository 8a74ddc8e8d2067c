package search

import (
	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
)

// delegate is a worker on a side problem, on the thread and within the limits of its principal. The principal goes to
// each solution that it finds, and judges that for itself.
type delegate struct {
	*worker
	principal *worker
	// variables has the principal's variable for each of its own. options is the principal's state, apart from those.
	variables []int32
	options   []int64
	handed    int64 // its records when it last handed one over
}

// newDelegate returns nil if the model plainly has no solution.
func (w *worker) newDelegate(m *model.Model, variables []int32, options []int64) *delegate {
	w.Work += 100 * int64(len(m.Nodes)+len(m.Causes))
	wired, err := circuit.New(w.ctx, m)
	if err != nil || len(m.Variables) == 0 || hopeless(m) != nil {
		return nil
	}
	s := newSpace(w.ctx, wired, true)
	if s.crowded != nil || w.ctx.Err() != nil {
		return nil
	}
	d := &delegate{principal: w, variables: variables, options: options}
	d.worker = newWorker(w.team, s, w.id, w.moveLimit, func() bool {
		d.report()
		return w.rest()
	})
	d.isDelegate, d.random = true, newDice(w.random.bits(), 0)
	return d
}

// do runs a job, in which the delegate's moves count as the principal's.
func (d *delegate) do(job func()) {
	p := d.principal
	d.moves, d.roundMoves, d.favourite = p.moves, p.roundMoves, p.favourite
	job()
	d.report()
	p.roundMoves, p.over, p.favourite = d.roundMoves, d.over, d.favourite
}

// start goes to the principal's options where it may, and mends the rest greedily.
func (d *delegate) start() {
	options := make([]int64, len(d.variables))
	for i, variable := range d.variables {
		options[i] = d.options[variable]
	}
	d.construct(d.beginAt(options))
}

func (d *delegate) report() {
	p := d.principal
	if p.moves = d.moves; d.records == d.handed || d.best.Violations > 0 || d.Err() != nil {
		return
	}
	d.handed = d.records
	for i, variable := range d.variables {
		if d.options[variable] = d.best.Options[i]; !p.allowed[variable].has(d.best.Options[i]) {
			return
		}
	}
	p.goTo(d.options)
}
