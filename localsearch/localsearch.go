// Package localsearch finds good states of a model by making small changes, on several threads. It knows no SQL.
//
// It is a part of the engine: its functions take types that only this module can name.
package localsearch

import (
	"context"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/localsearch/internal/search"
)

type (
	// Request says how to search, and for how long.
	Request = search.Request
	// Result is what a search found.
	Result = search.Result
)

// How long a search goes on from an earlier state.
const (
	Thorough = search.Thorough
	Repair   = search.Repair
	Attempt  = search.Attempt
)

// Search runs until a limit of the request, a proof, or the end of ctx, which is no error.
func Search(ctx context.Context, m *model.Model, r Request) (*Result, error) {
	return search.Run(ctx, m, r)
}
