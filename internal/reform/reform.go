// Package reform turns a model that is worded in 0/1 rows into one with fewer and wider choices. It knows no SQL.
//
// Two promises carry answers and proofs back. Each solution of the new model expands to a solution of the original,
// at the same cost. Each solution of the original contracts to a solution of the new model, at no greater cost.
package reform

import (
	"context"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// mostDefinitions is how many choices of a model may be replaced by their definitions. Each costs a copy of it.
const mostDefinitions = 3

// Reform is a new model, and the ways between its states and those of the original.
type Reform struct {
	Model *model.Model
	// Consumed has the checks that the new model keeps by its form. Every proof about it rests on them too.
	Consumed []int32
	Changes  []Change
	steps    []*step
}

// Change says what became of a view of the original, as a phrase.
type Change struct {
	View int
	Text string
}

// step leads from one model to the next.
type step struct {
	from, to *model.Model
	expand   func(options []int64) ([]int64, error)
	contract func(options []int64) []int64
	// loosens says that a prover does better on the model before the step.
	loosens  bool
	consumed []int32
	changes  []Change // of the views of from
	origins  []int    // by view of to: that of from
}

// Apply returns nil unless it finds a form of m that serves a search better, within about limit bytes.
func Apply(ctx context.Context, m *model.Model, limit int64) *Reform {
	if m.Costly {
		return nil
	}
	r := &Reform{Model: m}
	// A step that overflows, or runs out of memory or time, is left out.
	try := func(take func(*draft) *step) bool {
		var s *step
		if model.Try(func() { s = take(newDraft(ctx, r.Model, limit)) }) != nil || s == nil {
			return false
		}
		r.add(s)
		return true
	}
	try(dropNulls)
	var grids []grid
	if try(func(d *draft) (s *step) { s, grids = merge(d); return s }) && len(grids) > 0 {
		try(func(d *draft) *step { return factor(d, grids) })
	}
	for range mostDefinitions {
		if !try(define) {
			break
		}
	}
	if len(r.Changes) == 0 {
		return nil
	}
	return r
}

func (r *Reform) add(s *step) {
	for _, change := range s.changes {
		for _, earlier := range slices.Backward(r.steps) {
			change.View = earlier.origins[change.View]
		}
		r.Changes = append(r.Changes, change)
	}
	r.Consumed = slices.Compact(slices.Sorted(slices.Values(append(r.Consumed, s.consumed...))))
	r.Model, r.steps = s.to, append(r.steps, s)
}

// Expand returns the state of the original that a state of the new model stands for. A solution keeps the costs
// that it came with, so that whoever checks it also checks the reform.
func (r *Reform) Expand(point *model.Point) (*model.Point, error) {
	options := point.Options
	for _, s := range slices.Backward(r.steps) {
		var err error
		if options, err = s.expand(options); err != nil {
			return nil, err
		}
	}
	if !point.IsSolution() {
		return r.steps[0].from.PointAt(options)
	}
	return &model.Point{Options: options, Levels: slices.Clone(point.Levels), Surcharge: point.Surcharge}, nil
}

// Contract returns the state of the new model that is nearest to one of the original, which may be nil.
// In both, a negative number stands for no option.
func (r *Reform) Contract(options []int64) []int64 {
	if options == nil {
		return nil
	}
	for _, s := range r.steps {
		options = s.contract(options)
	}
	return options
}
