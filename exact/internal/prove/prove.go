// Package prove runs the two exact engines on a model, level by level, and shares the work out between them.
package prove

import (
	"fmt"
	"iter"
	"math"
	"runtime/debug"
	"slices"

	"github.com/choosedb/choosedb/exact/internal/ilp"
	"github.com/choosedb/choosedb/exact/internal/linear"
	"github.com/choosedb/choosedb/exact/internal/order"
	"github.com/choosedb/choosedb/exact/internal/propagate"
	"github.com/choosedb/choosedb/internal/model"
)

const (
	// second is about a second's work.
	second = 100_000_000
	// fewVariables is the most for which search by propagation alone may well end.
	fewVariables = 64
	// largestModel is the most nodes that a prover takes on beside a local search, unless there are few variables.
	largestModel = 300_000
)

// Run is exact.Prove.
func Run(m *model.Model, partner model.Partner, alone bool) bool {
	if !alone && len(m.Variables) > fewVariables && len(m.Nodes) > largestModel {
		return false
	}
	for level := range max(1, len(m.Levels)) {
		var stage *model.Model
		if model.Try(func() { stage = stageOf(m, level, partner.Best()) }) != nil {
			return false
		}
		s := &staging{Partner: partner, level: level, isLast: len(m.Levels) == 0, bound: -2 * model.Limit}
		if !s.run(withoutDominated(stage), alone) {
			return false
		}
		if !partner.Best().IsSolution() {
			break
		}
		if level == 0 && len(m.Levels) > 0 {
			partner.Bound(partner.Best().Levels[0])
		}
	}
	return true
}

// stageOf returns the model that has just one of the levels, and keeps those before it as low as in the best state.
func stageOf(m *model.Model, level int, best *model.Point) *model.Model {
	stage := *m
	isLoose := m.LooseLevels || slices.Contains(m.LooseChecks, true)
	if level == 0 && !isLoose {
		stage.Levels = m.Levels[:min(1, len(m.Levels))]
		return &stage
	}
	stage.Causes = slices.DeleteFunc(slices.Clone(m.Causes), func(c model.Cause) bool { return m.LooseChecks[c.Check] })
	part := model.Reopen(&stage)
	goal, extra := part.Goal, int32(len(m.LooseChecks))
	if isLoose {
		goal.Levels = makeOpaque(part, m, extra)
	}
	for earlier, term := range goal.Levels[:level] {
		part.Require(extra, term.Plus(-best.Levels[earlier]))
	}
	return part.Finish(model.Goal{
		Levels: goal.Levels[level:min(level+1, len(goal.Levels))], LooseChecks: make([]bool, extra+1), Costly: m.Costly,
	})
}

// makeOpaque stands in for the terms whose bounds are only assumed, and which may have been folded on that
// assumption: with calls that evaluate the whole model, and so fail where it would. It returns the levels.
func makeOpaque(part *model.Part, m *model.Model, check int32) []model.Term {
	options := make([]model.Term, len(m.Variables))
	for i := range options {
		options[i] = part.Option(int32(i))
	}
	opaque := func(low, high int64, of func(values []int64) int64) model.Term {
		return part.Call(&model.Function{Low: low, High: high, Eval: func(options []int64) (int64, error) {
			values, err := m.Evaluate(options)
			if err != nil {
				return 0, err
			}
			return of(values), nil
		}}, options)
	}
	if slices.Contains(m.LooseChecks, true) {
		part.Require(check, opaque(0, 1, func(values []int64) int64 {
			return model.Truth(slices.ContainsFunc(m.Causes, func(c model.Cause) bool { return c.Cost.In(values) > 0 })).Offset
		}))
	}
	levels := slices.Clone(part.Goal.Levels)
	for i := 0; i < len(levels) && m.LooseLevels; i++ {
		levels[i] = opaque(-model.Limit/2, model.Limit/2, m.Levels[i].In)
	}
	return levels
}

// staging is the host of the engines for one level.
type staging struct {
	model.Partner
	level  int
	isLast bool // there is no objective, so one solution is enough
	bound  int64
	// spent is the work of both engines, and gainedAt what it was when they last found the best solution.
	spent, gainedAt int64
}

func (s *staging) Cutoff() int64 {
	switch best := s.Best(); {
	case !best.IsSolution():
		return model.NoCutoff
	case s.isLast:
		return 0
	default:
		return best.Levels[s.level]
	}
}

func (s *staging) Offer(state []int64) bool {
	before := s.Cutoff()
	isSolution := s.Partner.Offer(state)
	if s.Cutoff() < before {
		s.gainedAt = s.spent
	}
	return isSolution
}

func (s *staging) Hint() []int64 {
	if best := s.Best(); best != nil {
		return best.Options
	}
	return nil
}

func (s *staging) Bound(lower int64) {
	if s.bound = max(s.bound, lower); s.level == 0 && !s.isLast {
		s.Partner.Bound(lower)
	}
}

// engine is one of the two, as a coroutine that rests at each of its pauses.
type engine struct {
	*staging
	rest   func(work int64) bool
	resume func() (work int64, more bool)
	end    func()
	spent  int64
	done   bool
	proved bool
}

func (e *engine) Pause(work int64) bool { return e.rest(work) }

func (s *staging) start(solve func(model.Host) bool) *engine {
	e := &engine{staging: s}
	e.resume, e.end = iter.Pull(func(rest func(int64) bool) {
		defer keepStack()
		e.rest = rest
		e.proved = solve(e)
	})
	return e
}

// keepStack adds the place to a panic, which loses it on its way out of a coroutine.
func keepStack() {
	if r := recover(); r != nil {
		panic(fmt.Sprintf("%v\n%s", r, debug.Stack()))
	}
}

func (s *staging) run(m *model.Model, alone bool) bool {
	if !s.Pause(int64(len(m.Nodes))) {
		return false
	}
	if order.Solve(m, s) {
		return true
	}
	branching := s.start(func(host model.Host) bool { return propagate.Solve(m, host) })
	defer branching.end()
	cutting := s.start(func(host model.Host) bool {
		translation := linear.Translate(m, alone)
		return translation != nil && ilp.Solve(translation.Program, translation.HostOf(host))
	})
	defer cutting.end()
	for !branching.done || !cutting.done {
		next := cutting
		if cutting.done || !branching.done && branching.spent <= s.allowance(m, cutting.spent) {
			next = branching
		}
		work, more := next.resume()
		if next.spent, next.done = next.spent+max(1, work), !more; next.proved {
			return true
		}
		s.spent = branching.spent + cutting.spent
		if s.Claim(s.share(m, !cutting.done)); !s.Pause(work) {
			break
		}
	}
	return false
}

// allowance is the work that propagation may have had, given that of the linear engine. Bounds from the linear
// relaxation count for more where there is an objective over many variables.
func (s *staging) allowance(m *model.Model, linear int64) int64 {
	switch {
	case s.isLast:
		return 3*linear + second/100
	case len(m.Variables) <= fewVariables/4:
		return linear + second/100
	}
	return min(linear/4, second/10+linear/50) + second/200
}

// share is how much of a thread the engines deserve. Without a good bound, they seldom settle a large problem late.
func (s *staging) share(m *model.Model, hasLinear bool) float64 {
	switch {
	case hasLinear && !s.isLast && s.isPromising():
		return 1
	case len(m.Variables) <= fewVariables/4:
		return 1
	case len(m.Variables) <= fewVariables:
		return 0.6
	}
	return 0.6 * math.Max(0.03, math.Min(1, second/3/float64(max(1, s.spent))))
}

// isPromising reports whether the linear engine may yet settle the problem or improve the answer. The longer it has
// worked without finding a better solution, the nearer its bound must be.
func (s *staging) isPromising() bool {
	if s.spent < second/2 {
		return true
	}
	cutoff, gap := s.Cutoff(), 0.05
	if s.spent < 2*second || s.spent < 2*s.gainedAt {
		gap = 0.5
	}
	return cutoff != model.NoCutoff && float64(cutoff)-float64(s.bound) <= gap*math.Abs(float64(cutoff))
}
