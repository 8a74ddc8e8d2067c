// Package planner turns a specification and a snapshot of the data into a model for the engines, and
// checks what they find by running the specification as ordinary SQL.
//
// It is a part of the engine: its functions take types that only this module can name.
package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"

	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/plan"
)

// The planner's steps, in their order.
type (
	// Bound is a specification whose names and types are known to be right.
	Bound = binding.Bound
	// Snapshot is the rows and options of its choose views.
	Snapshot = plan.Snapshot
	// Settings say how to build a model.
	Settings = plan.Settings
	// Plan is a model, and the way back from its states to SQL.
	Plan = plan.Plan
	// Report is a state as ordinary SQL finds it.
	Report = plan.Report
	// Live is a model that follows changes of the data in place.
	Live = plan.Live
	// Change is one such change.
	Change = plan.Change
	// Name names a table.
	Name = binding.Name
	// Region is the part of a live model around what a change broke.
	Region = plan.Region
)

// Bind resolves a specification in a database. It reads no row. A mistake is a *spec.Error.
func Bind(ctx *sql.Context, a *analyzer.Analyzer, database string, s *spec.Specification) (*Bound, error) {
	return binding.Bind(ctx, a, database, s)
}

// Read lists the rows and options of the choose views. It and the models built from it may take about
// memory bytes.
func Read(ctx *sql.Context, bound *Bound, memory int64) (*Snapshot, error) {
	return plan.Read(ctx, bound, memory)
}
