package model

import "slices"

// Point is a state of a model, with what it costs.
type Point struct {
	Options    []int64 // by variable
	Violations int64   // the cost of all causes
	Levels     []int64
	Surcharge  int64
}

// IsSolution reports whether p exists and breaks no check.
func (p *Point) IsSolution() bool { return p != nil && p.Violations == 0 }

// Beats reports whether p is better than other, which may be nil: first in its checks, then level by level.
func (p *Point) Beats(other *Point) bool {
	if other == nil || p.Violations != other.Violations {
		return other == nil || p.Violations < other.Violations
	}
	return slices.Compare(p.Levels, other.Levels) < 0
}

// Objective returns the first level without the surcharge.
func (p *Point) Objective() int64 { return p.Levels[0] - p.Surcharge }

// Clone returns a copy that shares nothing with p.
func (p *Point) Clone() *Point {
	return &Point{slices.Clone(p.Options), p.Violations, slices.Clone(p.Levels), p.Surcharge}
}
