package solver

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
)

// Once it is proved that there is no solution, this many moves are spent on a state to show; fewer where each runs a query.
const glance, costlyGlance = 50_000, 100

// run searches the plan's model. Where the planner has refuted it, only a state to show is looked for.
func (s *solving) run(start []int64) (*localsearch.Result, error) {
	r, refutation := s.searchRequest(start), s.plan.Refutation
	if refutation != nil && !r.KeepBroken {
		moves := int64(glance)
		if s.plan.Model.Costly {
			moves = costlyGlance
		}
		if r.Prover, r.ProverOnly = nil, false; r.MoveLimit == 0 || r.MoveLimit > moves {
			r.MoveLimit = moves
		}
	}
	result, err := localsearch.Search(s.timed, s.plan.Model, r)
	switch {
	case err != nil || result.Best.IsSolution():
	case refutation != nil:
		result.Proved, result.Exhausted, result.Conflict, result.StoppedBy = true, false, refutation.Checks, solve.ByProof
	case len(result.Conflict) > 0:
		// The search saw only the options that these checks left.
		result.Conflict = append(result.Conflict, s.plan.Narrowing()...)
	}
	return result, err
}

// reason returns the planner's reason why the checks of the core cannot hold, if it has one.
func (e *explaining) reason() string {
	refutation := e.plan.Refutation
	if refutation == nil {
		return ""
	}
	if len(e.byCheck()) < len(refutation.Checks) {
		subset, err := e.model.Subset(e.timed, e.core)
		if err != nil {
			return ""
		}
		if refutation = e.plan.Describe(subset, subset.Deduce(e.timed, false)); refutation == nil {
			return ""
		}
	}
	return refutation.Reason
}

// isSummary reports whether the proof is about all rows at once, so that a search among them has little to add.
func (e *explaining) isSummary() bool {
	r := e.plan.Refutation
	return r != nil && (r.Counted || r.Reason != "" && (e.model.Costly || !slices.ContainsFunc(e.core, e.isHopeless)))
}

// noteCrowd keeps as a witness the state in which all rows take their first option. It meets lower limits on the
// groups in use and upper ones on their number, which search is slow to do.
func (e *explaining) noteCrowd() {
	if !slices.ContainsFunc(e.model.Views, func(v model.View) bool { return slices.Contains(v.Distinct, true) }) {
		e.note(make([]int64, len(e.best)))
	}
}

// summarise lists the rows in conflict if they are quickly found. Otherwise, for each check, one state that meets
// the other checks stands for all of it.
func (e *explaining) summarise(answer *Answer) {
	if !e.model.Costly {
		listed := Answer{Causes: answer.Causes}
		if e.findRows(&listed); len(listed.Warnings) == 0 {
			answer.Causes = listed.Causes
			return
		}
	}
	var rows []Cause
	for _, causes := range e.byCheck() {
		check, options := e.checkOf(causes[0]), e.best
		if w := e.meeting(without(e.core, causes)); w != nil {
			options = w.options
		}
		offenders, err := e.plan.Offenders(e.timed, check, options, e.core)
		if err != nil {
			return // the best state's rows stay
		}
		for _, offender := range offenders {
			rows = append(rows, Cause{e.plan.CheckName(check), offender.Cost, offender.Row})
		}
	}
	answer.Causes = rows
}
