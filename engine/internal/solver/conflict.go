package solver

import (
	"maps"
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
)

const (
	// testShare is how many times more moves and time are left than one test may take.
	testShare = 4
	// Rows are looked for as long as the solve has taken, but at least for this long.
	rowTime, liveRowTime = 2 * time.Second, 250 * time.Millisecond
	// rowTests is the most searches for rows. A conflict that needs more is too large to read.
	rowTests = 600
)

// explaining finds out why a model has no solution, by deletion: whatever can be left out, so that the rest is
// still proved impossible, is left out. First that is checks, then their causes.
type explaining struct {
	*solving
	model *model.Model
	best  []int64
	// core has causes that are proved not to hold together, in order.
	core []int32
	// witnesses are the states that tests have found.
	witnesses []witness
	until     time.Time
	spent     int64 // moves
	tests     int   // that may still be run; negative for any number
}

// witness is a state, with the causes of the model that it breaks, in order.
type witness struct {
	options []int64
	broken  []int32
}

// explain gives an infeasible answer its conflict, and the rows involved.
func (s *solving) explain(answer *Answer, result *localsearch.Result) {
	e := &explaining{solving: s, model: s.plan.Model, best: result.Best.Options, until: s.deadline, spent: result.Moves, tests: -1}
	for i, cause := range e.model.Causes {
		if len(result.Conflict) == 0 || slices.Contains(result.Conflict, cause.Check) {
			e.core = append(e.core, int32(i))
		}
	}
	if i := slices.IndexFunc(e.core, e.isHopeless); i >= 0 {
		e.core = e.core[i : i+1]
	}
	e.note(e.best)
	summary := e.isSummary()
	if summary {
		e.noteCrowd()
	}
	if s.repairs {
		e.allow(liveRowTime)
	}
	checks := e.byCheck()
	minimal := e.reduce(checks)
	if reason := e.reason(); reason != "" {
		answer.Warnings = append(answer.Warnings, reason)
	}
	if summary {
		e.allow(liveRowTime)
	} else if !s.repairs {
		e.allow(rowTime)
	}
	// A state that is published with its violations keeps them.
	switch e.tests = rowTests; {
	case s.Options.AcceptViolations:
	case summary:
		e.summarise(answer)
	default:
		e.findRows(answer)
	}
	checks = e.byCheck()
	for _, causes := range checks {
		answer.Conflict = append(answer.Conflict, s.plan.CheckName(e.checkOf(causes[0])))
	}
	if !minimal && !e.needsEach(checks) {
		answer.Warnings = append(answer.Warnings, "the checks in conflict cannot all hold, but a limit ended the search for fewer that cannot")
	}
	answer.Moves = s.moves + e.spent
}

// findRows makes the core minimal cause by cause, and lists its rows.
func (e *explaining) findRows(answer *Answer) {
	e.grow()
	e.listRows(answer, e.reduce(slices.Collect(slices.Chunk(slices.Clone(e.core), 1))))
}

// allow shortens the time to what the solve has taken so far, or to least. Under a move limit no schedule reads the clock.
func (e *explaining) allow(least time.Duration) {
	if until := time.Now().Add(max(least, time.Since(e.began))); e.Options.MoveLimit == 0 && until.Before(e.until) {
		e.until = until
	}
}

func (e *explaining) checkOf(cause int32) int32 { return e.model.Causes[cause].Check }

func (e *explaining) isHopeless(cause int32) bool {
	return e.model.Causes[cause].Cost.Min() > 0 && !e.model.LooseChecks[e.checkOf(cause)]
}

// byCheck splits the core by its checks, in their order.
func (e *explaining) byCheck() (groups [][]int32) {
	causes := map[int32][]int32{}
	for _, cause := range e.core {
		causes[e.checkOf(cause)] = append(causes[e.checkOf(cause)], cause)
	}
	for _, check := range slices.Sorted(maps.Keys(causes)) {
		groups = append(groups, causes[check])
	}
	return groups
}

// grow looks for a small part of the core that is impossible too, to spare deletion its proofs about large ones. It
// begins with what the best state breaks, and adds what each state breaks that meets the part so far.
func (e *explaining) grow() {
	var part []int32
	for e.tests > rowTests/2 && len(part) < len(e.core) {
		if e.meeting(part) == nil && e.refutes(part) {
			e.core = part
			return
		}
		w := e.meeting(part)
		if w == nil {
			return
		}
		broken := slices.DeleteFunc(slices.Clone(w.broken), func(cause int32) bool { return !has(e.core, cause) })
		if len(broken) == 0 {
			return
		}
		part = append(part, broken...)
		slices.Sort(part)
	}
}

// reduce takes from the core those groups of causes that it can do without: all at once, or else by halves, the
// later first. It reports whether each one that stays is known to be needed.
func (e *explaining) reduce(groups [][]int32) bool {
	e.drop(groups)
	return e.needsEach(slices.DeleteFunc(groups, func(group []int32) bool { return !has(e.core, group[0]) }))
}

func (e *explaining) drop(groups [][]int32) {
	if len(groups) == 0 || e.isSpent() {
		return
	}
	if rest := without(e.core, slices.Sorted(slices.Values(slices.Concat(groups...)))); len(rest) > 0 && e.meeting(rest) == nil && e.refutes(rest) {
		e.core = rest
	} else if len(groups) > 1 {
		e.drop(groups[len(groups)/2:])
		e.drop(groups[:len(groups)/2])
	}
}

// needsEach reports whether, for each group, some witness breaks nothing else of the core.
func (e *explaining) needsEach(groups [][]int32) bool {
	return len(groups) <= 1 || !slices.ContainsFunc(groups, func(group []int32) bool { return e.meeting(without(e.core, group)) == nil })
}

// meeting returns a witness that breaks none of some causes, or nil.
func (e *explaining) meeting(causes []int32) *witness {
	for i, w := range e.witnesses {
		if !slices.ContainsFunc(w.broken, func(cause int32) bool { return has(causes, cause) }) {
			return &e.witnesses[i]
		}
	}
	return nil
}

// refutes reports whether it proves that some causes cannot hold together. If it finds that they can, it keeps the witness.
func (e *explaining) refutes(causes []int32) bool {
	result := e.test(e.best, 0, causes)
	switch {
	case result == nil:
		return false
	case result.Best.IsSolution():
		e.note(result.Best.Options)
		return false
	}
	// Trying every state proves nothing about a check that the model rounds.
	_, rounds := e.plan.Sharpen()
	return result.Proved && (!result.Exhausted || !rounds)
}

func (e *explaining) isSpent() bool {
	return e.tests == 0 || e.timed.Err() != nil || !time.Now().Before(e.until) ||
		e.Options.MoveLimit > 0 && e.Options.MoveLimit-e.moves-e.spent < testShare
}

// test searches a subset of the model within a share of the limits, and within most moves unless that is 0.
// It returns nil if that fails: the solve has its proof, and can do without the test.
func (e *explaining) test(start []int64, most int64, causes []int32, wishes ...[]int32) *localsearch.Result {
	if e.isSpent() {
		return nil
	}
	e.tests--
	deadline := e.until
	if e.Options.MoveLimit == 0 {
		deadline = time.Now().Add(time.Until(e.until) / testShare)
	} else if share := (e.Options.MoveLimit - e.moves - e.spent) / testShare; most == 0 || share < most {
		most = share
	}
	subset, err := e.model.Subset(e.timed, causes, wishes...)
	if err != nil {
		return nil
	}
	if subset.Deduce(e.timed, true).Refuted != 0 {
		return &localsearch.Result{Proved: true}
	}
	result, err := e.prove(subset, start, deadline, most)
	if e.spent += result.Moves; err != nil {
		return nil
	}
	return result
}

// prove searches another model than the plan's, with the engines of the solve.
func (s *solving) prove(m *model.Model, start []int64, deadline time.Time, moveLimit int64) (*localsearch.Result, error) {
	r := s.searchRequest(start)
	r.Algorithm, r.Effort, r.Deadline, r.MoveLimit = solve.AutoAlgorithm, localsearch.Thorough, deadline, moveLimit
	r.Earlier, r.KeepBroken, r.Enough, r.Observe = nil, false, nil, nil
	return localsearch.Search(s.timed, m, r)
}

// note keeps a state as a witness, unless it cannot be evaluated.
func (e *explaining) note(options []int64) {
	if w, ok := e.judge(options); ok {
		e.witnesses = append(e.witnesses, w)
	}
}

func (e *explaining) judge(options []int64) (w witness, ok bool) {
	values, err := e.model.Evaluate(options)
	if err != nil {
		return w, false
	}
	w.options = options
	for i, cause := range e.model.Causes {
		if cause.Cost.In(values) > 0 {
			w.broken = append(w.broken, int32(i))
		}
	}
	return w, true
}

func has(sorted []int32, cause int32) bool {
	_, found := slices.BinarySearch(sorted, cause)
	return found
}

func without(causes, sorted []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(causes), func(cause int32) bool { return has(sorted, cause) })
}
