package backend

import (
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/solve"
)

// Guard is a server's say in what the SQL of its engine does.
type Guard interface {
	// Build sees each node of a plan before the library does, and returns nil, nil to leave it to the library.
	sql.NodeExecBuilder
	// LoadFile returns the expression that stands for LOAD_FILE(name).
	LoadFile(ctx *sql.Context, name sql.Expression) sql.Expression
}

// GuardPost holds the guard of an engine, if it has one. The zero value has none.
type GuardPost struct{ guard atomic.Pointer[Guard] }

// Take installs a guard, unless there is one already.
func (p *GuardPost) Take(g Guard) bool { return p.guard.CompareAndSwap(nil, &g) }

// Leave removes the guard.
func (p *GuardPost) Leave() { p.guard.Store(nil) }

// Build implements sql.NodeExecBuilder.
func (p *GuardPost) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	if g := p.guard.Load(); g != nil {
		return (*g).Build(ctx, n, row)
	}
	return nil, nil
}

// Function returns the guard's version of one of the library's functions.
func (p *GuardPost) Function(name string) (sql.Function, bool) {
	if g := p.guard.Load(); g != nil && name == "load_file" {
		return sql.Function1{Name: name, Fn: (*g).LoadFile}, true
	}
	return nil, false
}

// SolveGate is a sql.ProcessList that admits solves and follows their progress.
type SolveGate interface {
	// BeginSolve admits a solve, after which end must be called.
	BeginSolve() (report func(solve.Progress), end func(), err error)
}
