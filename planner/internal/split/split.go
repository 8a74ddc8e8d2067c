// Package split cuts a table into projections whose join is the table, after Cambazard and O'Sullivan.
package split

import (
	"context"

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
func Find(ctx context.Context, t dependency.Table, dependencies []dependency.Dependency, r Request) (parts []Part, proved bool) {
	return nil, false
}
