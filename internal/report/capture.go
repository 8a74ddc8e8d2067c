// Package report records a solve, and writes it as one HTML page.
package report

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/spec"
)

const maxRows = 200 // of a view, or of a broken check

// Solve is a SOLVE that has just ended.
type Solve struct {
	Statement engine.Statement
	Row       []sql.NullString // its result
	Warnings  []engine.Warning
	Trace     Trace
}

// Page holds all that the report says, so later statements cannot change it.
type Page struct {
	name, statement                                         string
	status                                                  engine.Status
	objective, bound, violations, stoppedBy, moves, seconds string
	conflict                                                string
	warnings                                                []engine.Warning
	charts                                                  []chart
	levels                                                  []level
	checks                                                  []engine.Score
	broken, views                                           []table
}

type table struct {
	Name, Note string
	Columns    []cell
	Rows       [][]cell
	Total      int // rows, of which the first maxRows are kept
}

type cell struct{ Text, Class string }

// Capture reads what a solve left behind. It needs the solve's own session, whose transaction may be open.
func Capture(ctx context.Context, session *engine.Session, solve Solve) (*Page, error) {
	outline, ok := solve.Statement.Outline()
	row := solve.Row
	if !ok || len(row) < 8 {
		return nil, errors.New("the statement is no SOLVE")
	}
	p := &Page{
		name: outline.Name, statement: solve.Statement.SQL, warnings: solve.Warnings,
		status: engine.Status(row[0].String), objective: row[1].String, bound: row[2].String, violations: row[3].String,
		conflict: row[4].String, stoppedBy: row[5].String, moves: row[6].String, seconds: row[7].String,
	}
	p.chart(solve.Trace)

	r := reader{ctx, session, outline.Database}
	name := r.qualified(outline.Name)
	definition, _, err := r.query("SHOW CREATE SPECIFICATION " + name)
	if err != nil {
		return nil, err
	}
	outline, _ = engine.Statement{SQL: definition[0][1].String}.Outline()
	scores, _, err := r.query("SHOW SCORE FOR " + name)
	if err != nil {
		return nil, err
	}
	values := map[string]engine.Number{}
	for _, s := range scores {
		score := engine.Score{Element: s[0].String, Kind: s[1].String, Value: engine.Number(s[2].String)}
		if values[score.Element] = score.Value; score.Kind == string(spec.Check) {
			p.checks = append(p.checks, score)
		}
	}
	if p.levels, err = shares(outline.Elements, values); err != nil {
		return nil, err
	}
	causes, _, err := r.query("SHOW VIOLATIONS FOR " + name)
	if err != nil {
		return nil, err
	}
	p.broken = brokenChecks(causes)
	for _, kind := range []spec.Kind{spec.ChooseView, spec.HelperView} {
		for _, e := range outline.Elements {
			if e.Kind != string(kind) {
				continue
			}
			view, err := r.view(e.Name)
			if view.Note = e.Kind; errors.Is(err, engine.ErrUnsolved) {
				continue
			} else if err != nil {
				view.Note = "cannot be read: " + err.Error()
			}
			p.views = append(p.views, view)
		}
	}
	return p, ctx.Err()
}

func (p *Page) solved() bool { return p.status == engine.Optimal || p.status == engine.Feasible }

// chart ends the trace with the result, which a quick solve reports nothing before.
func (p *Page) chart(trace Trace) {
	seconds := engine.Number(p.seconds).Float64()
	last := engine.Progress{Elapsed: time.Duration(seconds * float64(time.Second)), Objective: engine.Number(p.objective), Bound: engine.Number(p.bound)}
	trace.samples = slices.Clone(trace.samples)
	if p.solved() {
		trace.Add(last)
	}
	p.charts = trace.charts(seconds)
}

type reader struct {
	ctx      context.Context
	session  *engine.Session
	database string
}

func (r reader) qualified(name string) string {
	quoted := func(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }
	if r.database == "" {
		return quoted(name)
	}
	return quoted(r.database) + "." + quoted(name)
}

func (r reader) query(text string) ([][]sql.NullString, []engine.Column, error) {
	rows, err := r.session.Execute(r.ctx, engine.Statement{SQL: text})
	if err != nil {
		return nil, nil, err
	}
	all := rows.Remaining()
	return all, rows.Columns(), rows.Close()
}

func (r reader) view(name string) (table, error) {
	t := table{Name: name}
	rows, columns, err := r.query(fmt.Sprintf("SELECT * FROM %s LIMIT %d", r.qualified(name), maxRows))
	if err != nil {
		return t, err
	}
	if t.Total = len(rows); t.Total == maxRows {
		count, _, err := r.query("SELECT COUNT(*) FROM " + r.qualified(name) + " LIMIT 1")
		if err != nil {
			return t, err
		}
		t.Total = int(engine.Number(count[0][0].String).Float64())
	}
	for _, c := range columns {
		heading := cell{Text: c.Name}
		if c.IsNumber() {
			heading.Class = "number"
		}
		t.Columns = append(t.Columns, heading)
	}
	for _, row := range rows {
		cells := make([]cell, len(row))
		for i, value := range row {
			switch cells[i] = (cell{value.String, t.Columns[i].Class}); {
			case !value.Valid:
				cells[i] = cell{"NULL", "null " + t.Columns[i].Class}
			case columns[i].IsBinary():
				cells[i].Text = fmt.Sprintf("0x%X", value.String)
			}
		}
		t.Rows = append(t.Rows, cells)
	}
	return t, nil
}
