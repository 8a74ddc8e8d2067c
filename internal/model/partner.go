package model

import (
	"context"
	"math"
)

// Partner is the search that a prover works beside. It is to a whole model what Host is to one objective.
type Partner interface {
	// Pause and Offer are those of Host.
	Pause(work int64) bool
	Offer(options []int64) bool
	// Best returns the best state known to anyone, or nil. It must not be changed, nor kept past a Pause or an Offer.
	Best() *Point
	// Bound says that no solution has a first level below the lesser of this and the best one's.
	Bound(lower int64)
	// Claim asks for a share of one thread, from 0 to 1.
	Claim(share float64)
}

// Reopen returns a builder that holds a copy of a finished model, so that more can be required. Call it under Try.
func Reopen(m *Model) *Part {
	whole := &Growing{Builder: &Builder{model: *m, limit: math.MaxInt64}}
	return whole.Restrict(context.Background(), m.Goal, nil, nil)
}

// Around returns a builder that holds the part of a finished model in which the rows of some rising variables are free,
// and the others keep the given options. Call it under Try.
func Around(ctx context.Context, m *Model, variables []int32, options []int64) *Part {
	return Keep(&Builder{ctx: ctx, model: *m, limit: math.MaxInt64}).Restrict(ctx, m.Goal, variables, options)
}

// OptionsOf returns the set of some options, which rise strictly.
func OptionsOf(options []int64) *Options {
	set := &Options{}
	for _, option := range options {
		set.add(option, option)
	}
	return set
}
