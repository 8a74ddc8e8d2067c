// Package solver takes one specification from its text to a checked answer. It stores nothing.
package solver

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"

	"github.com/choosedb/choosedb/internal/reform"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner"
)

// Problem is a specification whose names and types are bound.
type Problem struct {
	bound     *planner.Bound
	memory    int64
	splitting solve.Splitting
}

// MemoryLimit is about the most bytes that a model may take.
const MemoryLimit = 2 << 30

// View is a view of a specification as the catalog needs it.
type View struct {
	Name   string
	Chosen bool       // a choose view; otherwise a helper view
	Schema sql.Schema // of a choose view
	Query  string     // of a helper view
}

// TableName names a table or view outside the specification.
type TableName struct{ Database, Name string }

// Solution has the rows of each choose view, by the view's name as written.
type Solution map[string][]sql.Row

// Request is one SOLVE.
type Request struct {
	Options  solve.Options
	Previous Solution             // the published solution, or nil
	Progress func(solve.Progress) // may be nil; never called twice at once, nor after Solve returns
}

// Answer is the checked outcome of a solve.
type Answer struct {
	Status           solve.Status
	Objective, Bound *apd.Decimal // nil for NULL
	Violations       *apd.Decimal // nil where no state was reached
	Conflict         []string
	StoppedBy        solve.Stop
	Moves            int64
	Solution         Solution // to publish; nil where the views keep what they held
	// Changed, unless nil, has for each view the positions of the only rows that differ from what it holds.
	Changed  map[string][]int
	Scores   []Score
	Causes   []Cause
	Warnings []string
}

// Score is a row of SHOW SCORE.
type Score struct {
	Element string
	Kind    spec.Kind
	Value   *apd.Decimal
}

// Cause is a row of SHOW VIOLATIONS.
type Cause struct {
	Element string
	Cost    *apd.Decimal
	Row     string // a JSON object
}

// Step is a row of EXPLAIN SOLVE.
type Step struct {
	Element   string
	Kind      spec.Kind
	Evaluator solve.Evaluator
	Detail    string
}

// Bind resolves every name and type of s in the given database, and reads no row. The views of s hide
// any stored table or view of the same name. A mistake is a *spec.Error.
//
// Here and below all SQL runs in the transaction of ctx, which is neither begun nor ended.
func Bind(ctx *sql.Context, a *analyzer.Analyzer, database string, s *spec.Specification) (*Problem, error) {
	bound, err := planner.Bind(ctx, a, database, s)
	if err != nil {
		return nil, err
	}
	return &Problem{bound: bound, memory: MemoryLimit}, nil
}

// Views returns the specification's views, in the order written.
func (p *Problem) Views() (views []View) {
	chosen := p.bound.Views
	for _, element := range p.bound.Specification.Elements {
		switch element.Kind {
		case spec.ChooseView:
			views, chosen = append(views, View{Name: element.Name, Chosen: true, Schema: chosen[0].Schema}), chosen[1:]
		case spec.HelperView:
			views = append(views, View{Name: element.Name, Query: element.Body.SQL})
		}
	}
	return views
}

// Reads returns every table and view outside the specification that it reads, also through views.
func (p *Problem) Reads() (names []TableName) {
	for _, name := range p.bound.Reads() {
		names = append(names, TableName(name))
	}
	return names
}

// Explain builds the model and describes each element.
func (p *Problem) Explain(ctx *sql.Context, o solve.Options) ([]Step, error) {
	snapshot, err := planner.Read(ctx, p.bound, p.memory)
	if err != nil {
		return nil, err
	}
	starved, _, err := snapshot.Starved(ctx)
	var plan *planner.Plan
	if err == nil && starved == nil {
		plan, err = snapshot.Build(ctx, planner.Settings{Evaluator: o.Evaluator, AcceptViolations: o.AcceptViolations, Splitting: p.splitting})
	}
	if err != nil {
		return nil, err
	}
	var changes []reform.Change
	if plan != nil {
		if form := reformOf(ctx, plan, o); form != nil {
			changes = form.Changes
		}
	}
	var steps []Step
	view := 0
	for _, step := range snapshot.Explain(plan) {
		if step.Element.Kind == spec.ChooseView {
			for _, change := range changes {
				if change.View == view {
					step.Detail += "; " + change.Text
				}
			}
			view++
		}
		steps = append(steps, Step{step.Element.Name, step.Element.Kind, step.Evaluator, step.Detail})
	}
	return steps, nil
}
