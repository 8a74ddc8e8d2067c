// Package search holds the moves and strategies of local search, and runs them on threads.
package search

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
)

// Request says how to search, and for how long.
type Request struct {
	Algorithm solve.Algorithm
	Seed      int64
	Threads   int   // at least 1
	MoveLimit int64 // 0 for none
	Deadline  time.Time
	// Start has an option for each variable, or a negative number where there is none. It may be nil.
	Start []int64
	// Earlier is the state from which the model's surcharge counts changes, in the form of Start. It may be nil.
	Earlier []int64
	// Effort says how long 'auto' goes on where there is such a state.
	Effort Effort
	// KeepBroken asks for the state that breaks least, even once it is proved that none is a solution.
	KeepBroken bool
	// Enough, if set, says whether a solution's objective ends the search. It must be safe for concurrent use.
	// bound is the prover's, or nil.
	Enough func(objective int64, bound *int64) solve.Stop
	// Observe, if set, is called every few milliseconds while all threads rest, once there is a state.
	// It returns the deadline from then on.
	Observe func(sofar *Result) (time.Time, error)
	// Prover, if set, runs beside the local search or, with ProverOnly, instead of it.
	Prover     func(m *model.Model, partner model.Partner, alone bool) (proved bool)
	ProverOnly bool
}

// Effort says how long a search goes on from an earlier state.
type Effort uint8

// The efforts.
const (
	// Thorough goes on to the limits.
	Thorough Effort = iota
	// Repair ends once it has a solution and stops finding better ones.
	Repair
	// Attempt is Repair, and also ends if it does not soon have a solution.
	Attempt
)

// Result is what a search found.
type Result struct {
	// Best is nil if the search ended before it had any state, or if Crowded is set.
	Best *model.Point
	// Proved says that no state beats Best or, if that is no solution, that none is.
	Proved bool
	// Bound is the prover's lower bound on the first level, or nil.
	Bound *int64
	// Exhausted says that the proof rests on the costs of all states, and not just on their bounds.
	Exhausted bool
	// Conflict has, for a proof that there is no solution, checks that cannot hold together.
	Conflict []int32
	// Crowded is a DISTINCT choice that has too few options for its rows.
	Crowded   *Choice
	StoppedBy solve.Stop
	Moves     int64
}

// Choice is one CHOOSE of a view.
type Choice struct{ View, Choice int }

// glance is how many moves are spent on a state to show, once it is proved that there is no solution.
const glance = 50_000

// Run searches until a limit of the request, a proof, or the end of ctx, which is no error.
func Run(ctx context.Context, m *model.Model, r Request) (*Result, error) {
	c, err := circuit.New(ctx, m)
	if err != nil {
		return &Result{StoppedBy: stopFor(err)}, nil
	}
	whole := newSpace(ctx, c, false)
	if whole.crowded != nil {
		return &Result{Proved: true, Crowded: whole.crowded, StoppedBy: solve.ByProof}, nil
	}
	// The two algorithms that stop at a local minimum see every option, as they do under any evaluator.
	s, conflict := whole, hopeless(m)
	if r.Algorithm != solve.Steepest && r.Algorithm != solve.MinConflicts && whole.canNarrow() {
		if s = newSpace(ctx, c, true); s.crowded != nil {
			if conflict == nil {
				conflict = s.crowding()
			}
			s = whole
		}
	}
	if err := ctx.Err(); err != nil {
		return &Result{StoppedBy: stopFor(err)}, nil
	}
	t := &team{ctx: ctx, Request: r}
	if s.isSmall(r) {
		var isDone bool
		if isDone, err = t.proveFirst(s); !isDone && err == nil {
			err = t.settle(s, whole)
		}
	} else {
		if conflict != nil && !r.KeepBroken && (r.MoveLimit == 0 || r.MoveLimit > glance) {
			t.MoveLimit, t.Prover, t.ProverOnly = glance, nil, false
		}
		err = t.run(s, strategyOf(r.Algorithm))
	}
	if conflict != nil && !t.Proved {
		t.Proved, t.Conflict, t.StoppedBy = true, conflict, solve.ByProof
	}
	return &t.Result, err
}

func stopFor(err error) solve.Stop {
	if errors.Is(err, context.DeadlineExceeded) {
		return solve.ByTimeLimit
	}
	return solve.ByCancel
}

// hopeless returns a check that no state can meet, if the bounds of its costs show one.
func hopeless(m *model.Model) []int32 {
	i := slices.IndexFunc(m.Causes, func(c model.Cause) bool { return c.Cost.Min() > 0 && !m.LooseChecks[c.Check] })
	if i < 0 {
		return nil
	}
	return []int32{m.Causes[i].Check}
}

func strategyOf(algorithm solve.Algorithm) func(*worker) {
	switch algorithm {
	case solve.Steepest:
		return (*worker).steepest
	case solve.MinConflicts:
		return (*worker).minConflicts
	case solve.Tabu:
		return (*worker).tabuAlone
	case solve.Annealing:
		return (*worker).annealAlone
	}
	return (*worker).auto
}
