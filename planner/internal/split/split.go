// Package split cuts a table into projections whose join is the table, after Cambazard and O'Sullivan.
//
// A dependency X → y that lies strictly inside a scope S replaces S by X ∪ {y} and S − {y}. A reformulation is what
// any sequence of such steps leaves, less the scopes that another contains. Its arity is the width of its widest
// part, and its size is the number of values in all its parts.
package split

import (
	"context"
	"slices"

	"github.com/choosedb/choosedb/planner/internal/dependency"
)

// Request says which split is wanted. The zero value asks for the least arity, proved.
type Request struct {
	BySize, Greedy bool
	// MostNodes, unless it is 0, ends the search as the context's deadline does, but repeatably.
	MostNodes int
}

// Part is a projection, with the number of its distinct rows.
type Part struct {
	Columns dependency.Columns
	Tuples  int
}

// Find returns a lossless split, and whether it is proved best. Once ctx ends it returns the best so far.
//
// The dependencies must be minimal and hold in t. Proved means that no reformulation by them is better; a greedy
// split is never proved. Parts that the others imply are then dropped, while the limits allow, which can only improve
// the split. The parts cover every column and come in a fixed order.
func Find(ctx context.Context, t dependency.Table, dependencies []dependency.Dependency, r Request) (parts []Part, proved bool) {
	if len(t) == 0 {
		return nil, !r.Greedy
	}
	s := newSearch(ctx, t, dependencies, r)
	scopes, proved := s.reformulate()
	scopes = s.minimal(scopes)
	slices.Sort(scopes)
	for _, scope := range scopes {
		parts = append(parts, Part{Columns: scope, Tuples: s.table.tuples(scope)})
	}
	return parts, proved
}

// reformulate starts from the greedy split, so that a search cut short is never worse than it.
func (s *search) reformulate() (scopes []columns, proved bool) {
	best := s.measured(s.greedy(s.whole))
	if s.Greedy {
		return best.scopes, false
	}
	if !s.BySize {
		return outermost(s.leastArity(s.whole).scopes), !s.stopped
	}
	if found := s.measured(s.leastSum(s.whole).scopes); found.cost < best.cost {
		best = found
	}
	best = s.leastSize(best)
	return best.scopes, !s.stopped
}
