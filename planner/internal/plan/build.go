package plan

import (
	"errors"
	"fmt"
	"maps"
	"sync"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/ground"
	"github.com/choosedb/choosedb/planner/internal/joins"
)

// costLimit bounds the cost of one check, so that the costs of all can be added.
const costLimit = 1 << 55

// Settings say how to build a model.
type Settings struct {
	Evaluator solve.Evaluator
	// Previous is from Snapshot.Match, or nil. A row that differs from it adds ChangeCost, which may be nil.
	Previous   []int64
	ChangeCost *apd.Decimal
	// Follows keeps the model open for Plan.Live, and makes a nil ChangeCost stand for a live specification's.
	Follows bool
	// RegionsFrom is the fewest nodes of a live model that is repaired region by region.
	RegionsFrom int
	// AcceptViolations keeps the options that only a state which breaks checks can have.
	AcceptViolations bool
	Splitting        solve.Splitting

	// demoted has the rules that must be recomputed, with the reason.
	demoted map[*binding.Rule]string
	// oversized has the rules whose compiled form passes the memory limit.
	oversized map[*binding.Rule]bool
}

// Plan is a model, and the way back from its states to SQL. The model's checks are numbered as the rules are.
type Plan struct {
	Model *model.Model
	// Refutation is nil unless the checks are known not to hold together.
	Refutation *Refutation
	narrowing  model.Checks
	snapshot   *Snapshot
	settings   Settings
	rules      []*rule
	levels     []level
	live       *Live
}

// rule is a check or an objective in the model.
type rule struct {
	*binding.Rule
	*compiled
	evaluator solve.Evaluator
	reason    string // why it is not compiled
	nodes     int
	program   *joins.Program
	forbids   bool // its cost is that of the rows of a NOT EXISTS
}

type compiled = ground.Rule

// isApproximate reports whether the model may be wrong about the rule by more than its last digits.
func (r *rule) isApproximate() bool { return r.Rounded && r.ComparesRounded }

func (r *rule) isConjunctive() bool { return r.forbids && r.IsConjunctive() && !r.Rounded }

func (r *rule) isLoose() bool { return r.isApproximate() || len(r.Guesses) > 0 }

// building is the state of Build.
type building struct {
	*Plan
	ctx      *sql.Context
	builder  *model.Builder
	grounder *ground.Grounder
	goal     model.Goal
	querying *sync.Mutex // a session runs one query at a time
}

func (s *Snapshot) build(ctx *sql.Context, settings Settings) (*Plan, error) {
	b := &building{
		Plan: &Plan{snapshot: s, settings: settings}, ctx: ctx,
		builder: model.NewBuilder(ctx, s.memory-s.used), querying: &sync.Mutex{},
	}
	b.grounder = ground.New(ctx, b.builder, s.bound)
	b.grounder.SetSplitting(settings.Splitting)
	if settings.Follows {
		b.grounder.KeepJoins()
	}
	for _, listing := range s.listings {
		if err := model.Try(func() { b.grounder.AddView(listing) }); err != nil {
			return nil, s.blame(listing.View.Element, err)
		}
	}
	for i, bound := range s.bound.Rules {
		r := &rule{Rule: bound}
		b.rules = append(b.rules, r)
		if err := b.add(int32(i), r); err != nil {
			return nil, s.blame(bound.Element, b.outgrown(r, err))
		}
	}
	if err := b.addLevels(); err != nil {
		return nil, err
	}
	b.setGoal()
	part := &model.Part{Builder: b.builder, Goal: b.goal}
	err := model.Try(func() {
		if b.canFollow() {
			b.live = &Live{building: b, growing: model.Keep(b.builder), built: b.builder.Size(), mirrors: map[binding.Name]*binding.Mirror{}}
			part = b.live.growing.Restrict(ctx, b.goal, nil, nil)
		}
		b.Model = b.finish(part, settings.Previous)
		b.deduce(ctx)
	})
	return b.Plan, err
}

func (b *building) setGoal() {
	b.goal = model.Goal{Levels: b.goal.Levels}
	for _, r := range b.rules {
		b.goal.Watched = append(b.goal.Watched, r.Guesses...)
		b.goal.LooseChecks = append(b.goal.LooseChecks, r.isLoose())
		b.goal.LooseLevels = b.goal.LooseLevels || r.Element.IsObjective() && (r.isLoose() || r.evaluator != solve.Compiled)
		b.goal.Costly = b.goal.Costly || r.evaluator != solve.Compiled
	}
}

// add gives a rule the fastest evaluator that fits it.
func (b *building) add(index int32, r *rule) error {
	if b.snapshot.verdicts[r.Rule].NeverFalse {
		r.evaluator, r.compiled = solve.Compiled, &compiled{}
		return nil
	}
	r.reason = b.settings.demoted[r.Rule]
	if b.settings.Evaluator == solve.Recompute {
		r.reason = "the option evaluator asks for it"
	}
	toJoin := r.reason == "" && b.reasonToJoin(r) != ""
	if toJoin {
		r.reason = b.reasonToJoin(r)
	}
	if r.reason == "" {
		before := b.builder.Size()
		err := b.compile(r)
		if r.nodes = b.builder.Size() - before; err != nil {
			if errors.Is(err, model.ErrMemory) || b.ctx.Err() != nil {
				return err
			}
			r.reason = reasonFor(err)
		}
	}
	if r.reason != "" {
		if err := b.demote(r); err != nil {
			return err
		}
	}
	if toJoin {
		if err := b.join(r); err != nil {
			r.reason = reasonFor(err)
		}
	}
	if r.Element.Kind != spec.Check {
		return nil
	}
	return model.Try(func() {
		if r.evaluator != solve.Compiled {
			r.Value = b.recomputed(r, 0, costLimit)
		}
		b.builder.Require(index, r.Value)
	})
}

func reasonFor(err error) string {
	var unsupported *algebra.Unsupported
	switch {
	case errors.As(err, &unsupported):
		return unsupported.Reason
	case errors.Is(err, model.ErrOverflow):
		return "its numbers might not fit 18 digits"
	}
	return fmt.Sprintf("it fails for some options (%v)", err)
}

func (b *building) compile(r *rule) (err error) {
	bound := b.snapshot.bound
	r.evaluator = solve.Compiled
	if r.Element.IsObjective() {
		root, err := bound.Plan(b.ctx, r.Rule, nil)
		if err == nil {
			r.compiled, err = b.grounder.Compile(func() *algebra.Query { return algebra.Objective(b.ctx, bound, root) })
		}
		return err
	}
	measure, err := bound.Measure(b.ctx, r.Rule, nil)
	if err != nil {
		return err
	}
	if r.compiled, err = b.grounder.Compile(func() *algebra.Query { return algebra.Cost(b.ctx, bound, measure) }); err != nil {
		return err
	}
	r.forbids = measure.Forbids
	if r.Scale = measure.Finest(); r.Value.Max() > costLimit {
		return model.Try(func() { r.Value = b.builder.Clamp(r.Value, 0, costLimit) })
	}
	return nil
}

// Demote returns settings under which the rule that err blames is recomputed, if err says that its compiled
// form failed during the search, or was misled by rounding.
func (p *Plan) Demote(err error) (Settings, bool) {
	var failed *ground.RuleError
	var differs *disagreement
	return p.demoteIf(func(r *rule) string {
		switch {
		case errors.As(err, &failed) && failed.Rule == r.compiled:
			return reasonFor(failed.Err)
		case errors.As(err, &differs) && (r.isApproximate() || r.Rounded && differs.inObjective):
			return "the last digits of its floating-point numbers matter"
		}
		return ""
	})
}

// Sharpen returns settings under which trying every state is a proof, if it is none under the present ones.
func (p *Plan) Sharpen() (Settings, bool) { return p.Demote(&disagreement{}) }

func (p *Plan) demoteIf(reason func(*rule) string) (Settings, bool) {
	settings := p.settings
	settings.demoted = map[*binding.Rule]string{}
	maps.Copy(settings.demoted, p.settings.demoted)
	for _, r := range p.rules {
		if why := reason(r); why != "" && r.evaluator == solve.Compiled {
			settings.demoted[r.Rule] = why
		}
	}
	return settings, len(settings.demoted) > len(p.settings.demoted)
}

// CheckName returns the name of one of the model's checks.
func (p *Plan) CheckName(check int32) string { return p.rules[check].Element.Name }
