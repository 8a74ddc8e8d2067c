package plan

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/ground"
)

// Change is the rows that one table has gained and lost.
type Change struct {
	Table          binding.Name
	Added, Removed []sql.Row
}

// Live is a model that follows changes of the data in place, and remembers the published state.
type Live struct {
	*building
	growing    *model.Growing
	built      int // nodes, when it was new
	recompiled int

	// The published state, or nil.
	options []int64
	// sound says that the state was a solution before the changes that are pending.
	sound   bool
	mark    int // the causes before it are older than those
	pending []Change
	// shifted says that they have changed an objective.
	shifted bool
	mirrors map[binding.Name]*binding.Mirror
	views   binding.Filling // of the published state; nil until needed
	scores  []Score
}

// Live returns what can follow the data from this plan on, or nil if it was not built for that, or cannot.
func (p *Plan) Live() *Live { return p.live }

// canFollow reports whether the model depends on nothing but rows, and on no open query.
func (b *building) canFollow() bool {
	return b.settings.Follows &&
		!slices.ContainsFunc(b.rules, func(r *rule) bool { return r.evaluator != solve.Compiled || r.Restless }) &&
		!slices.ContainsFunc(b.snapshot.bound.Views, func(v *binding.ChooseView) bool { return v.Restless })
}

// Published notes that the views now hold a state, which the report found as it is. Without a report the data has
// moved on, and the state is no longer known to be a solution.
func (l *Live) Published(options []int64, report *Report) {
	l.sound = report != nil && report.Violations.IsZero()
	if l.options, l.views = options, nil; report != nil {
		l.scores = report.Scores
	}
	l.mark, l.pending, l.shifted = l.growing.Mark(), nil, false
}

// Recompiled counts the times that a whole rule was compiled again.
func (l *Live) Recompiled() int { return l.recompiled }

// Options returns the published state, or nil.
func (l *Live) Options() []int64 { return l.options }

// Update brings the model to the snapshot of ctx. If it reports false, the model is of no further use.
func (l *Live) Update(ctx *sql.Context, changes []Change) bool {
	var changed []binding.Name
	for _, change := range changes {
		changed = append(changed, change.Table)
	}
	isChanged := func(name binding.Name) bool { return slices.Contains(changed, name) }
	reshaped := slices.ContainsFunc(l.snapshot.bound.Views, func(v *binding.ChooseView) bool { return slices.ContainsFunc(v.Tables, isChanged) })
	// Nodes that no cost rests on any more pile up, until building anew is the better deal.
	if reshaped || l.builder.Size() > 4*l.built+10_000 {
		return false
	}
	compiled := make([]*ground.Rule, len(l.rules))
	for i, r := range l.rules {
		compiled[i] = r.compiled
	}
	l.ctx, l.pending = ctx, changes
	l.grounder.Resume(ctx, changed, compiled)
	for i, r := range l.rules {
		touched := slices.DeleteFunc(slices.Clone(r.Tables), func(name binding.Name) bool { return !isChanged(name) })
		if len(touched) == 0 || len(touched) == 1 && l.patch(int32(i), r, changes[slices.Index(changed, touched[0])]) {
			continue
		}
		l.recompiled++
		l.shifted = l.shifted || r.Element.IsObjective()
		if l.growing.Withdraw(int32(i)); l.add(int32(i), r) != nil || r.evaluator != solve.Compiled {
			return false
		}
	}
	if l.shifted {
		if l.levels, l.goal.Levels = nil, nil; l.addLevels() != nil || !l.canFollow() {
			return false
		}
	}
	l.setGoal()
	return l.patchMirrors(changes) == nil
}

// patch changes the causes of a check by those of some rows, if it can.
func (l *Live) patch(index int32, r *rule, change Change) (done bool) {
	if !r.isConjunctive() {
		return false
	}
	err := model.Try(func() {
		added := l.grounder.CostOf(r.compiled, change.Table, change.Added)
		l.builder.Require(index, added)
		done = !r.Rounded && added.Max() <= costLimit>>16 && r.Value.Max() < costLimit>>1 &&
			l.growing.Release(index, l.grounder.CostOf(r.compiled, change.Table, change.Removed))
	})
	return done && err == nil
}

// Whole returns the plan of all rows, as Build would with the published state as the previous one.
func (l *Live) Whole(ctx *sql.Context) (*Plan, error) {
	l.settings.Previous = l.options
	p := *l.Plan
	err := model.Try(func() {
		p.Model = l.finish(l.growing.Restrict(ctx, l.goal, nil, nil), l.options)
		p.deduce(ctx)
	})
	return &p, err
}

// Region is a model of the rows around what the pending changes broke. All others keep their options.
type Region struct {
	Model *model.Model
	Start []int64
	// variables has, for each of the model's, the one that it stands for; around has those that were asked for.
	variables, around []int32
}

// regionShare is how many times more variables the model must have than a region, for that to pay.
const regionShare = 8

// Around returns the region next larger than the given one, or with nil the first. It returns nil where the whole
// plan must serve. Where the changes broke nothing, the region is empty.
func (l *Live) Around(smaller *Region) (region *Region, err error) {
	if !l.sound || l.shifted || l.builder.Size() < l.settings.RegionsFrom {
		return nil, nil
	}
	err = model.Try(func() {
		var around []int32
		if smaller != nil {
			around = smaller.around
		} else if culprits, broken := l.growing.Culprits(l.mark, l.options); broken && len(culprits) == 0 {
			return
		} else {
			around = culprits
		}
		wider := append([]int32{}, l.growing.Neighbours(around)...)
		if smaller != nil && len(wider) == len(around) || regionShare*len(wider) > len(l.options) && l.settings.RegionsFrom > 0 {
			return
		}
		part := l.growing.Restrict(l.ctx, l.goal, wider, l.options)
		region = &Region{variables: part.Variables, around: wider}
		for _, variable := range part.Variables {
			region.Start = append(region.Start, l.options[variable])
		}
		region.Model = l.finish(part, region.Start)
	})
	return region, err
}
