package solver

import (
	"context"
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/reform"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
	"github.com/choosedb/choosedb/planner"
)

const (
	// fewStates is the most states of a model that is searched as it is worded, since all of them are soon tried.
	fewStates = 1 << 16
	// expansionShare is how many times longer than it took to expand a state the search runs before the next one is.
	expansionShare = 20
)

// reformOf returns a better form of a plan's model, or nil.
func reformOf(ctx context.Context, plan *planner.Plan, o solve.Options) *reform.Reform {
	if o.Algorithm != solve.AutoAlgorithm || plan.Refutation != nil {
		return nil
	}
	states := int64(1)
	for _, v := range plan.Model.Variables {
		if states *= min(fewStates+1, v.Allowed.Count()); states > fewStates {
			return reform.Apply(ctx, plan.Model, MemoryLimit/2)
		}
	}
	return nil
}

// reformed is a search of a reform, which speaks of the plan's model to all outside it.
type reformed struct {
	*solving
	form      *reform.Reform
	deduction model.Deduction
	// The last state that was expanded, and what came of it. The checker knows a state by its address.
	narrow, wide *model.Point
	quietUntil   time.Time
}

// runBest is run, on a better form of the model where there is one.
func (s *solving) runBest(start []int64) (*localsearch.Result, error) {
	if s.repairs && start != nil {
		return s.run(start)
	}
	form := reformOf(s.timed, s.plan, s.Options)
	if form == nil {
		return s.run(start)
	}
	r := &reformed{solving: s, form: form, deduction: form.Model.Deduce(s.timed, !s.Options.AcceptViolations)}
	if s.Options.AcceptViolations {
		return r.leastBroken(start)
	}
	result, err := r.searchFor(s.searchRequest(start))
	if err != nil || result.Best != nil || !result.Proved {
		return result, err
	}
	// The new form has no state at all, so the one to show comes from the plan's.
	return r.after(result, func() (*localsearch.Result, error) {
		return localsearch.Search(s.timed, s.plan.Model, glancing(s.searchRequest(start)))
	})
}

func glancing(request localsearch.Request) localsearch.Request {
	if request.Prover, request.ProverOnly = nil, false; request.MoveLimit == 0 || request.MoveLimit > glance {
		request.MoveLimit = glance
	}
	return request
}

// leastBroken gives the new form half of the limits to find a solution. Without one it goes on in the plan's model,
// since the state that breaks least may break a check that the new form always keeps.
func (r *reformed) leastBroken(start []int64) (*localsearch.Result, error) {
	request := r.searchRequest(start)
	half := time.Now().Add(time.Until(request.Deadline) / 2)
	request.Deadline, request.MoveLimit = half, (request.MoveLimit+1)/2
	request.Enough = func(int64, *int64) solve.Stop { return solve.ByTarget }
	request.Observe = func(sofar *localsearch.Result) (time.Time, error) {
		_, err := r.observe(sofar)
		return half, err
	}
	first, err := r.searchFor(request)
	if first.Best != nil {
		start = first.Best.Options
	}
	switch {
	case err != nil || first.Best.IsSolution() && (first.Proved || len(r.plan.Model.Levels) == 0):
		return first, err
	case first.Best.IsSolution():
		return r.after(first, func() (*localsearch.Result, error) { return r.searchFor(r.searchRequest(start)) })
	}
	return r.after(first, func() (*localsearch.Result, error) { return r.run(start) })
}

// after runs a further search, and returns the best of what it and the first have found.
func (r *reformed) after(first *localsearch.Result, next func() (*localsearch.Result, error)) (*localsearch.Result, error) {
	r.moves += first.Moves
	result, err := next()
	if first.Best != nil && first.Best.Beats(result.Best) {
		result.Best = first.Best
	}
	if first.Proved && !result.Proved && !result.Best.IsSolution() {
		result.Proved, result.Exhausted, result.Conflict, result.StoppedBy = true, first.Exhausted, first.Conflict, solve.ByProof
	}
	return result, err
}

// searchFor answers a request about the plan's model by a search of the new form.
func (r *reformed) searchFor(request localsearch.Request) (*localsearch.Result, error) {
	request.Start, request.Earlier = r.form.Contract(request.Start), r.form.Contract(request.Earlier)
	request.Prover, request.Observe = r.form.Prover(request.Prover), r.relay(request.Observe, request.Deadline)
	if r.deduction.Refuted != 0 {
		request = glancing(request)
	}
	result, err := localsearch.Search(r.timed, r.form.Model, request)
	best, failure := r.expand(result.Best)
	if result.Best = best; err != nil {
		return result, err
	}
	switch {
	case failure != nil || best.IsSolution():
	case result.Crowded != nil:
		result.Crowded, result.Conflict = nil, slices.Clone(r.form.Consumed)
	case r.deduction.Refuted != 0:
		result.Proved, result.Exhausted, result.StoppedBy = true, false, solve.ByProof
		result.Conflict = r.withConsumed(r.deduction.Refuted)
	case len(result.Conflict) > 0:
		result.Conflict = append(r.withConsumed(r.deduction.Narrowing), result.Conflict...)
	}
	return result, failure
}

func (r *reformed) withConsumed(set model.Checks) []int32 {
	checks := slices.Clone(r.form.Consumed)
	for check := range int32(len(r.plan.Model.LooseChecks)) {
		if set.Has(check) {
			checks = append(checks, check)
		}
	}
	return checks
}

// relay shows an observer expanded states, as often as that takes little from the search.
func (r *reformed) relay(observe func(*localsearch.Result) (time.Time, error), deadline time.Time) func(*localsearch.Result) (time.Time, error) {
	return func(sofar *localsearch.Result) (_ time.Time, err error) {
		began, shown := time.Now(), *sofar
		if began.Before(r.quietUntil) {
			return deadline, nil
		}
		if shown.Best, err = r.expand(sofar.Best); err != nil {
			return deadline, err
		}
		r.quietUntil = began.Add(expansionShare * time.Since(began))
		deadline, err = observe(&shown)
		return deadline, err
	}
}

func (r *reformed) expand(point *model.Point) (*model.Point, error) {
	if point == nil {
		return nil, nil
	}
	if point != r.narrow {
		wide, err := r.form.Expand(point)
		if err != nil {
			return nil, err
		}
		r.narrow, r.wide = point, wide
	}
	return r.wide, nil
}
