package plan

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// level is the objectives of one priority. The model minimises their total, in units of a decimal place.
type level struct {
	rules []*rule
	scale int
}

func signOf(r *rule) int64 {
	if r.Element.Kind == spec.Maximize {
		return -1
	}
	return 1
}

func (b *building) addLevels() error {
	objectives := slices.DeleteFunc(slices.Clone(b.rules), func(r *rule) bool { return !r.Element.IsObjective() })
	slices.SortStableFunc(objectives, func(x, y *rule) int { return cmp.Compare(y.Element.Priority, x.Element.Priority) })
	for i, r := range objectives {
		if i == 0 || r.Element.Priority != objectives[i-1].Element.Priority {
			b.levels = append(b.levels, level{})
		}
		last := &b.levels[len(b.levels)-1]
		last.rules = append(last.rules, r)
	}
	if len(b.levels) == 0 && b.paysForChange() {
		b.levels = []level{{}}
	}
	for i := range b.levels {
		l := &b.levels[i]
		err := model.Try(func() { b.addLevel(l) })
		for places := finestScale; errors.Is(err, model.ErrOverflow) && places >= floatScale; places -= 3 {
			err = model.Try(func() {
				b.coarsen(l, places)
				b.addLevel(l)
			})
		}
		if errors.Is(err, model.ErrOverflow) {
			// The bounds of compiled terms are far wider than the values that come about.
			for _, r := range l.rules {
				r.reason = cmp.Or(r.reason, reasonFor(model.ErrOverflow))
				_ = b.demote(r) // cannot fail for an objective
			}
			err = model.Try(func() { b.addLevel(l) })
		}
		if err != nil && len(l.rules) == 0 {
			return err
		}
		if err != nil {
			return b.snapshot.blame(l.rules[0].Element, err)
		}
	}
	return nil
}

// coarsen cuts the floating-point objectives of a level to some decimal places, so that they can be added.
func (b *building) coarsen(l *level, places int) {
	for _, r := range l.rules {
		if r.Rounded && r.evaluator == solve.Compiled && r.Scale > places {
			r.Value, r.Scale = b.builder.Divide(r.Value, int64(math.Pow10(r.Scale-places))), places
		}
	}
}

func (b *building) paysForChange() bool {
	return b.settings.Previous != nil && b.settings.ChangeCost != nil && !b.settings.ChangeCost.IsZero()
}

func (b *building) addLevel(l *level) {
	surcharged := len(b.goal.Levels) == 0 && b.paysForChange()
	if l.scale = 0; surcharged {
		l.scale = sqlvalue.Places(b.settings.ChangeCost)
	}
	for _, r := range l.rules {
		l.scale = max(l.scale, r.Scale+sqlvalue.Places(r.Element.Weight))
	}
	var total model.Sum
	for _, r := range l.rules {
		factor := unitsOf(r.Element.Weight, l.scale-r.Scale)
		if r.evaluator != solve.Compiled {
			reach := model.Limit / 4 / int64(len(l.rules)) / max(1, factor)
			r.Value = b.recomputed(r, -reach, reach)
		}
		total.Add(r.Value.Times(signOf(r) * factor))
	}
	if surcharged {
		b.goal.Surcharge = b.changedRows().Times(unitsOf(b.settings.ChangeCost, l.scale))
		total.Add(b.goal.Surcharge)
	}
	b.goal.Levels = append(b.goal.Levels, b.builder.Total(&total))
}

func unitsOf(d *apd.Decimal, scale int) int64 {
	units, fits := sqlvalue.Scaled(d, scale, apd.RoundDown)
	if !fits || units > model.Limit {
		model.Abort(model.ErrOverflow)
	}
	return units
}

// changedRows counts the rows that the previous solution had, and that now choose otherwise.
func (b *building) changedRows() model.Term {
	var changed model.Sum
	for _, bound := range b.snapshot.bound.Views {
		view := b.grounder.View(bound)
		for row := range view.Rows {
			var kept model.Sum
			for choice := range view.Distinct {
				variable := view.Variable(row, choice)
				if before := b.settings.Previous[variable]; before == binding.NewRow {
					kept.Add(model.True)
				} else {
					kept.Add(b.builder.Is(b.builder.Option(variable), before))
				}
			}
			changed.Add(b.builder.AtLeast(b.builder.Total(&kept), int64(len(view.Distinct))).Not())
		}
	}
	return b.builder.Total(&changed)
}

// HasObjective reports whether the specification minimises or maximises anything.
func (p *Plan) HasObjective() bool { return len(p.levels) > 0 && len(p.levels[0].rules) > 0 }

// Objective returns what a value of the model's first level, less the surcharge, means to the user.
func (p *Plan) Objective(units int64) *apd.Decimal {
	return apd.New(signOf(p.levels[0].rules[0])*units, -int32(p.levels[0].scale))
}

// Units returns the greatest value of the model's first level that is as good as an objective.
func (p *Plan) Units(objective *apd.Decimal) int64 {
	signed := new(apd.Decimal).Set(objective)
	if signOf(p.levels[0].rules[0]) < 0 {
		signed.Neg(signed)
	}
	if units, fits := sqlvalue.Scaled(signed, p.levels[0].scale, apd.RoundFloor); fits {
		return units
	}
	return int64(signed.Sign()) * math.MaxInt64
}

// Bound returns a proved bound on the first level, if there is one that also bounds the objective.
func (p *Plan) Bound() (int64, bool) {
	if !p.HasObjective() || p.Model.LooseLevels || p.Model.Surcharge != model.False ||
		slices.ContainsFunc(p.levels[0].rules, func(r *rule) bool { return r.Rounded }) {
		return 0, false
	}
	return p.Model.Levels[0].Min(), true
}
