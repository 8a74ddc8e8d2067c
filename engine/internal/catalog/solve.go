package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
)

const warningCode = 1105 // MySQL's code for a condition that has none of its own

type progressKey struct{}

// WithProgress returns a context under which a solve reports to the given function.
func WithProgress(ctx context.Context, report func(solve.Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// run is a solve or a repair, from its snapshot to its publication.
type run struct {
	*Catalog
	name       Name
	definition *definition
	spec       *spec.Specification
	problem    *solver.Problem
}

// Solve solves a specification, publishes the answer, and returns the one row of SolveColumns.
// It writes nothing, and so locks nothing, until the search is over. Cancelling ctx ends only the search.
func (c *Catalog) Solve(ctx *sql.Context, name Name, options solve.Options) (rows []sql.Row, err error) {
	began := time.Now()
	steady := ctx.WithContext(context.WithoutCancel(ctx))
	r := &run{Catalog: c}
	if r.definition, err = c.openToSolve(steady, name); err != nil {
		return nil, err
	}
	r.name = Name{Database: name.Database, Name: r.definition.Name}
	c.note(r.definition.ID, func(a *activity) { a.solves++ })
	defer c.note(r.definition.ID, func(a *activity) {
		a.solves--
		if a.failure = ""; err != nil {
			a.failure = err.Error()
		}
	})

	if r.spec, r.problem, err = c.rebind(steady, name.Database, r.definition); err != nil {
		return nil, err
	}
	reads, sources, err := r.inputs(steady)
	if err != nil {
		return nil, err
	}
	request := solver.Request{Options: options}
	request.Progress, _ = ctx.Value(progressKey{}).(func(solve.Progress))
	if request.Previous, err = r.published(steady); err != nil {
		return nil, err
	}
	request.Options.TimeLimit = max(1, options.TimeLimit-time.Since(began))
	answer, err := sql.RunInterpreted(ctx, func(ctx *sql.Context) (*solver.Answer, error) {
		return r.problem.Solve(ctx, request)
	})
	if err != nil {
		return nil, r.definition.blame(err)
	}

	o, err := r.outcomeOf(steady, answer, reads, sources)
	if err != nil {
		return nil, err
	}
	if l, err := load[liveRun](steady, c.store, liveKind, r.name); err != nil {
		return nil, err
	} else if l != nil {
		o.Run = l.ID
	}
	o.Seconds = secondsSince(began)
	if err := r.publish(steady, o, answer); err != nil {
		return nil, err
	}
	o.warn(ctx)
	o.Seconds = secondsSince(began)
	return []sql.Row{o.row()}, nil
}

func secondsSince(t time.Time) float64 { return float64(time.Since(t).Milliseconds()) / 1000 }

// inputs returns what the problem reads, as it is in the snapshot of ctx, and its sources.
func (r *run) inputs(ctx *sql.Context) (reads []version, sources []source, err error) {
	for _, table := range r.problem.Reads() {
		stamp, err := r.store.Stamp(ctx, table.Database, table.Name)
		if err != nil {
			return nil, nil, err
		}
		reads = append(reads, version{table.Database, table.Name, stamp})
	}
	sources, err = r.sourcesOf(ctx, r.problem)
	return reads, sources, err
}

func (r *run) chooseViews() []solver.View {
	return slices.DeleteFunc(slices.Clone(r.problem.Views()), func(v solver.View) bool { return !v.Chosen })
}

// published returns the solution that the views hold, or nil if they hold none that fits today's columns.
func (r *run) published(ctx *sql.Context) (solver.Solution, error) {
	solution := solver.Solution{}
	for _, view := range r.chooseViews() {
		object, _, err := r.store.Describe(ctx, r.name.Database, view.Name)
		if err != nil || !object.Filled {
			return nil, err
		}
		table, err := r.storedView(ctx, view)
		if err != nil || table == nil {
			return nil, err
		}
		if solution[view.Name], err = readAll(ctx, table); err != nil {
			return nil, err
		}
	}
	return solution, nil
}

// storedView returns the table behind a choose view, or nil if its columns are not those that the view has now.
func (r *run) storedView(ctx *sql.Context, view solver.View) (sql.Table, error) {
	database, err := r.store.Database(ctx, r.name.Database)
	if err != nil {
		return nil, err
	}
	table, found, err := database.GetTableInsensitive(ctx, view.Name)
	if err != nil || !found || !slices.EqualFunc(table.Schema(ctx), view.Schema, sameColumn) {
		return nil, err
	}
	return table, nil
}

func sameColumn(a, b *sql.Column) bool {
	return a.Name == b.Name && a.Nullable == b.Nullable && a.Type.String() == b.Type.String()
}

func readAll(ctx *sql.Context, table sql.Table) ([]sql.Row, error) {
	partitions, err := table.Partitions(ctx)
	if err != nil {
		return nil, err
	}
	return sql.RowIterToRows(ctx, sql.NewTableRowIter(ctx, table, partitions))
}

func (r *run) publish(ctx *sql.Context, o *outcome, answer *solver.Answer) error {
	now, err := r.claim(ctx, r.name, o)
	if err != nil {
		return err
	}
	if now == nil || now.ID != r.definition.ID {
		return fmt.Errorf("specification %s was dropped or replaced during the solve, so nothing was published", r.name.Name)
	}
	row, name, listener := o.row(), r.name, r.listener
	if err := r.store.AfterCommit(ctx, func() { listener.Solved(name, row) }); err != nil {
		return err
	}
	if answer.Solution == nil {
		return nil
	}
	for _, view := range r.chooseViews() {
		if err := r.refreshColumns(ctx, view); err != nil {
			return err
		}
		if rows := answer.Solution[view.Name]; answer.Changed != nil {
			err = r.store.PatchRows(ctx, r.name.Database, view.Name, rows, answer.Changed[view.Name])
		} else {
			err = r.store.ReplaceRows(ctx, r.name.Database, view.Name, rows)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refreshColumns creates a choose view anew if an ALTER TABLE has changed its columns.
func (r *run) refreshColumns(ctx *sql.Context, view solver.View) error {
	if table, err := r.storedView(ctx, view); err != nil || table != nil {
		return err
	}
	if err := r.store.DropOwned(ctx, r.name.Database, view.Name); err != nil {
		return err
	}
	return r.createView(ctx, r.name, r.spec, view)
}

func (r *run) outcomeOf(ctx *sql.Context, a *solver.Answer, reads []version, sources []source) (*outcome, error) {
	if a.Solution == nil { // the views keep what an earlier solve made of its own sources
		earlier, err := r.storedSources(ctx, r.name)
		if err != nil {
			return nil, err
		}
		sources = distinct(append(earlier, sources...))
	}
	o := &outcome{
		Status: a.Status, Objective: a.Objective, Bound: a.Bound, Violations: a.Violations,
		Conflict: a.Conflict, StoppedBy: a.StoppedBy, Moves: a.Moves, Reads: reads, Sources: sources, Warnings: a.Warnings,
	}
	for _, s := range a.Scores {
		o.Scores = append(o.Scores, score(s))
	}
	for _, c := range a.Causes {
		o.Causes = append(o.Causes, cause(c))
	}
	return o, nil
}

func (o *outcome) warn(ctx *sql.Context) {
	for _, warning := range o.Warnings {
		ctx.Warn(warningCode, "%s", warning)
	}
}

func (o *outcome) row() sql.Row {
	return sql.Row{
		string(o.Status), decimal(o.Objective), decimal(o.Bound), decimal(o.Violations),
		textOrNull(strings.Join(o.Conflict, ", ")), textOrNull(string(o.StoppedBy)), o.Moves, o.Seconds,
	}
}

// Explain returns the rows of ExplainColumns.
func (c *Catalog) Explain(ctx *sql.Context, name Name, options solve.Options) ([]sql.Row, error) {
	d, err := c.open(ctx, name)
	if err != nil {
		return nil, err
	}
	_, problem, err := c.rebind(ctx, name.Database, d)
	if err != nil {
		return nil, err
	}
	steps, err := sql.RunInterpreted(ctx, func(ctx *sql.Context) ([]solver.Step, error) { return problem.Explain(ctx, options) })
	if err != nil {
		return nil, d.blame(err)
	}
	rows := make([]sql.Row, len(steps))
	for i, s := range steps {
		rows[i] = sql.Row{s.Element, string(s.Kind), textOrNull(string(s.Evaluator)), s.Detail}
	}
	return rows, nil
}
