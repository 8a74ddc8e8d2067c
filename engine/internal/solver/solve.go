package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/exact"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
	"github.com/choosedb/choosedb/planner"
)

// solving is one SOLVE.
type solving struct {
	Request
	ctx      *sql.Context // ends when the statement is cancelled
	timed    *sql.Context // ends at the time limit too
	began    time.Time
	deadline time.Time
	snapshot *planner.Snapshot
	plan     *planner.Plan
	checker  checker
	earlier  []int64 // the published state, or nil
	repairs  bool    // it is for a live specification
	moves    int64   // under earlier plans
	told     time.Time
	// overtime ends a grace after timed does. Checks run under it.
	overtime *sql.Context
}

// Solve searches and checks. Cancelling ctx ends the search, and is no error: the answer is stopped by
// solve.ByCancel and may have a solution to publish.
func (p *Problem) Solve(ctx *sql.Context, r Request) (*Answer, error) {
	return within(ctx, r, func(s *solving) (*Answer, error) { return s.anew(p, planner.Settings{}) })
}

// within runs a solve under the limits of its request.
func within(ctx *sql.Context, r Request, run func(*solving) (*Answer, error)) (*Answer, error) {
	s := &solving{Request: r, ctx: ctx, began: time.Now()}
	s.deadline = s.began.Add(r.Options.TimeLimit)
	timed, stop := context.WithDeadline(ctx, s.deadline)
	defer stop()
	s.timed = ctx.WithContext(timed)
	overtime, end := afterGrace(timed)
	defer end()
	s.overtime = ctx.WithContext(overtime)
	s.tell(solve.Progress{Phase: "building"})
	answer, err := run(s)
	if err != nil && timed.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)) {
		answer = &Answer{Status: solve.Unknown, StoppedBy: solve.ByCancel, Moves: s.moves}
		if ctx.Err() == nil {
			answer.StoppedBy = solve.ByTimeLimit
			answer.Warnings = []string{"the time limit passed while the model was being built; raise time_limit, or see EXPLAIN SOLVE for what is large"}
		}
		return answer, nil
	}
	return answer, err
}

// anew solves from the tables up.
func (s *solving) anew(p *Problem, settings planner.Settings) (answer *Answer, err error) {
	if s.snapshot, err = planner.Read(s.timed, p.bound, p.memory); err != nil {
		return nil, err
	}
	if view, why, err := s.snapshot.Starved(s.timed); view != nil || err != nil {
		return impossible(view, why), err
	}
	settings.Evaluator, settings.ChangeCost, settings.AcceptViolations = s.Options.Evaluator, s.Options.ChangeCost, s.Options.AcceptViolations
	settings.Splitting = p.splitting
	if s.Previous != nil {
		if settings.Previous, err = s.snapshot.Match(s.timed, s.Previous); err != nil {
			return nil, err
		}
	}
	if s.plan, err = s.snapshot.Build(s.timed, settings); err != nil {
		return nil, err
	}
	s.earlier = settings.Previous
	if answer, err = s.search(); err == nil {
		answer.Warnings = append(s.snapshot.Idle(), answer.Warnings...)
	}
	return answer, err
}

// search solves the plan. Each further turn has more rules on `recompute`, where the compiled form was not enough.
func (s *solving) search() (answer *Answer, err error) {
	start := s.earlier
	if s.Options.Fresh {
		start = nil
	}
	for {
		s.checker = checker{solving: s, cost: min(time.Since(s.began)/3, time.Until(s.deadline)/4)}
		var result *localsearch.Result
		if result, err = s.runBest(start); err == nil {
			answer, err = s.conclude(result)
		}
		if s.moves += result.Moves; result.Best != nil {
			start = result.Best.Options
		}
		settings, again := s.plan.Demote(err)
		if err == nil && result.Exhausted {
			settings, again = s.plan.Sharpen()
		}
		if !again {
			return answer, err
		}
		if s.plan, err = s.snapshot.Build(s.timed, settings); err != nil {
			return nil, err
		}
	}
}

func (s *solving) searchRequest(start []int64) localsearch.Request {
	o := s.Options
	r := localsearch.Request{
		Algorithm: o.Algorithm, Seed: o.Seed, Threads: o.Threads, Start: start, Earlier: s.earlier, KeepBroken: o.AcceptViolations,
		MoveLimit: s.movesLeft(), Deadline: s.checker.searchDeadline(), Enough: s.enough(), Observe: s.observe,
	}
	if s.repairs && start != nil {
		r.Effort = localsearch.Repair
	}
	if o.Engine == solve.Exact || o.Engine == solve.AutoEngine && o.Algorithm == solve.AutoAlgorithm {
		r.Prover, r.ProverOnly = exact.Prove, o.Engine == solve.Exact
	}
	if r.Threads == 0 {
		r.Threads = runtime.GOMAXPROCS(0)
	}
	return r
}

func (s *solving) movesLeft() int64 {
	if s.Options.MoveLimit == 0 {
		return 0
	}
	return max(1, s.Options.MoveLimit-s.moves)
}

// enough returns the test of the options target and gap.
func (s *solving) enough() func(int64, *int64) solve.Stop {
	if !s.plan.HasObjective() {
		return nil
	}
	target, gap := int64(math.MinInt64), s.Options.Gap
	if s.Options.Target != nil {
		target = s.plan.Units(s.Options.Target)
	}
	return func(objective int64, proved *int64) solve.Stop {
		switch bound, bounded := s.plan.Bound(proved); {
		case objective <= target:
			return solve.ByTarget
		case bounded && gap > 0 && float64(objective-bound) <= gap*math.Abs(float64(objective)):
			return solve.ByGap
		}
		return ""
	}
}

const tellEvery = 100 * time.Millisecond

func (s *solving) observe(sofar *localsearch.Result) (time.Time, error) {
	if time.Since(s.told) >= tellEvery {
		s.tell(s.progress("searching", sofar))
	}
	err := s.checker.checkEarly(sofar.Best)
	return s.checker.searchDeadline(), err
}

func (s *solving) progress(phase string, sofar *localsearch.Result) solve.Progress {
	best := sofar.Best
	progress := solve.Progress{Phase: phase, Moves: s.moves + sofar.Moves, Violations: best.Violations}
	if best.IsSolution() && s.plan.HasObjective() {
		progress.Objective = s.plan.Objective(best.Objective())
	}
	if bound, ok := s.plan.Bound(sofar.Bound); ok {
		progress.Bound = s.plan.Objective(bound)
	}
	return progress
}

func (s *solving) tell(progress solve.Progress) {
	if s.told = time.Now(); s.Progress != nil {
		progress.Elapsed = s.told.Sub(s.began)
		s.Progress(progress)
	}
}

// conclude checks what the search found, and says what that means.
func (s *solving) conclude(result *localsearch.Result) (*Answer, error) {
	if c := result.Crowded; c != nil {
		return impossible(s.snapshot.Crowded(c.View, c.Choice)), nil
	}
	answer := &Answer{Status: solve.Unknown, StoppedBy: result.StoppedBy, Moves: s.moves + result.Moves}
	if result.Best == nil {
		return answer, nil
	}
	s.tell(s.progress("checking", result))
	checked, report, err := s.checker.checkLast(result.Best)
	if err != nil {
		return nil, err
	}
	if checked != result.Best {
		answer.Warnings = append(answer.Warnings, fmt.Sprintf(
			"the best state could not be checked in the %.1f s that were left, and was dropped; raise time_limit", s.checker.cost.Seconds()))
	}
	if report == nil {
		return answer, nil
	}
	answer.take(report)
	switch solved := checked.IsSolution(); {
	case solved && result.Proved && checked == result.Best && s.plan.HasObjective():
		answer.Status = solve.Optimal
	case solved:
		answer.Status = solve.Feasible
	case result.Proved && checked == result.Best:
		answer.Status = solve.Infeasible
		s.explain(answer, result)
	}
	if checked.IsSolution() || s.Options.AcceptViolations {
		answer.Solution, answer.Objective = report.Solution, report.Objective
		answer.Warnings = append(answer.Warnings, report.Advice...)
	}
	if bound, ok := s.plan.Bound(result.Bound); ok && answer.Status != solve.Infeasible {
		answer.Bound = s.plan.Objective(bound)
	}
	if answer.Status == solve.Optimal && s.plan.Model.Surcharge == model.False {
		answer.Bound = answer.Objective
	} else if answer.Status == solve.Optimal && s.Options.ChangeCost == nil {
		// It is best only at a price for change that the user never named.
		answer.Status = solve.Feasible
	}
	return answer, nil
}
