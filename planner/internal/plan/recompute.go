package plan

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

const (
	// floatScale is the decimal places to which a recomputed floating-point objective is rounded.
	floatScale = 6
	// finestScale is the most places that a recomputed objective may have.
	finestScale = 12
)

// demote has a rule evaluated by running it as SQL for each candidate. Its term is made later.
func (b *building) demote(r *rule) error {
	r.evaluator, r.compiled = solve.Recompute, &compiled{}
	if r.Element.IsObjective() {
		if r.Scale = min(sqlvalue.Scale(r.Type), finestScale); types.IsFloat(r.Type) {
			r.Scale, r.Rounded = floatScale, true
		}
		return nil
	}
	measure, err := b.snapshot.bound.Measure(b.ctx, r.Rule, nil)
	if err == nil {
		r.Scale = measure.Finest()
	}
	return err
}

// recomputed returns the term of a demoted rule: a call with every variable of the views that it reads.
func (b *building) recomputed(r *rule, low, high int64) model.Term {
	var args []model.Term
	for _, bound := range r.Views {
		view := b.grounder.View(bound)
		for variable := view.First; variable < view.Variable(view.Rows, 0); variable++ {
			args = append(args, b.builder.Option(variable))
		}
	}
	s, ctx, querying := b.snapshot, b.ctx, b.querying
	return b.builder.Call(&model.Function{Low: low, High: high, NewBatcher: b.batcher(r), Eval: func(options []int64) (int64, error) {
		querying.Lock()
		defer querying.Unlock()
		value, err := s.recompute(ctx, r, s.fill(r.Views, options))
		if err == nil && (value < low || value > high) {
			err = model.ErrOverflow
		}
		if err != nil {
			return 0, s.blame(r.Element, err)
		}
		return value, nil
	}}, args)
}

func (s *Snapshot) recompute(ctx *sql.Context, r *rule, filling binding.Filling) (int64, error) {
	if !r.Element.IsObjective() {
		cost, err := s.bound.Cost(ctx, r.Rule, filling, 0, nil)
		return min(cost.Units, costLimit), err
	}
	value, err := s.bound.Value(ctx, r.Rule, filling)
	if err != nil {
		return 0, err
	}
	return r.unitsOf(value)
}

// unitsOf returns a demoted objective's value in the model's units. NULL counts as 0.
func (r *rule) unitsOf(result any) (int64, error) {
	if result == nil {
		return 0, nil
	}
	value, ok := sqlvalue.Decimal(result)
	if !ok {
		return 0, model.ErrOverflow
	}
	units, fits := sqlvalue.Scaled(value, r.Scale, apd.RoundHalfEven)
	if !fits || !r.Rounded && sqlvalue.Places(value) > r.Scale {
		return 0, model.ErrOverflow
	}
	return units, nil
}

// objective runs an objective as ordinary SQL. NULL counts as 0.
func (s *Snapshot) objective(ctx *sql.Context, r *rule, filling binding.Filling) (*apd.Decimal, error) {
	value, err := s.bound.Value(ctx, r.Rule, filling)
	if err != nil || value == nil {
		return new(apd.Decimal), err
	}
	number, ok := sqlvalue.Decimal(value)
	if !ok {
		return nil, model.ErrOverflow
	}
	return number, nil
}
