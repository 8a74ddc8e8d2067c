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

func (b *building) addLevel(l *level) {
	if l.scale = 0; len(b.goal.Levels) == 0 && b.settings.ChangeCost != nil {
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
	b.goal.Levels = append(b.goal.Levels, b.builder.Total(&total))
}

func unitsOf(d *apd.Decimal, scale int) int64 {
	units, fits := sqlvalue.Scaled(d, scale, apd.RoundDown)
	if !fits || units > model.Limit {
		model.Abort(model.ErrOverflow)
	}
	return units
}

// steadiness is by how much of the objective a row of a live specification must pay its way to move: one part in this.
const steadiness = 100

// finish adds the price of differing from an earlier state, which may be nil, and returns the model.
func (b *building) finish(part *model.Part, earlier []int64) *model.Model {
	goal, cost := part.Goal, b.settings.ChangeCost
	if earlier == nil || cost == nil && !b.settings.Follows || cost != nil && cost.IsZero() {
		return part.Finish(goal)
	}
	price := int64(1)
	switch goal.Levels = slices.Clone(goal.Levels); {
	case len(goal.Levels) == 0:
		goal.Levels = []model.Term{model.False}
	case cost != nil:
		price = unitsOf(cost, b.levels[0].scale)
	default:
		state := make([]int64, len(earlier))
		for i, option := range earlier {
			state[i] = max(0, option)
		}
		// Where options are missing, the state may be one in which the objective fails. The least price serves then.
		_ = model.Try(func() {
			objective := part.Value(goal.Levels[0], state)
			price = max(1, objective/steadiness, -objective/steadiness)
		})
	}
	goal.Surcharge = part.Changed(earlier).Times(price)
	goal.Levels[0] = part.Add(goal.Levels[0], goal.Surcharge)
	return part.Finish(goal)
}

// HasObjective reports whether the specification minimises or maximises anything.
func (p *Plan) HasObjective() bool { return len(p.levels) > 0 }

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

// Bound returns a proved bound on the first level, if there is one that also bounds the objective. It takes
// a prover's bound into account, which may be nil.
func (p *Plan) Bound(proved *int64) (int64, bool) {
	if !p.HasObjective() || p.Model.LooseLevels || p.Model.Surcharge != model.False ||
		slices.ContainsFunc(p.levels[0].rules, func(r *rule) bool { return r.Rounded }) {
		return 0, false
	}
	if proved != nil {
		return max(*proved, p.Model.Levels[0].Min()), true
	}
	return p.Model.Levels[0].Min(), true
}
