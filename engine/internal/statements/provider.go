package statements

import (
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/backend"
)

const solveProcedure = "choosedb_solve"

// Provider adds to a store the routines that only a database provider can give to one engine.
type Provider struct {
	*storage.Store
	Guard    backend.GuardPost
	analyzer *analyzer.Analyzer
}

// Attach must be called with the analyzer that was built on the provider, before any statement runs.
func (p *Provider) Attach(a *analyzer.Analyzer) {
	p.analyzer, a.ExecBuilder.PriorityBuilder = a, &p.Guard
}

// Function implements sql.FunctionProvider.
func (p *Provider) Function(_ *sql.Context, _, name string) (sql.Function, bool) {
	return p.Guard.Function(strings.ToLower(name))
}

// ExternalStoredProcedure implements sql.ExternalStoredProcedureProvider.
func (p *Provider) ExternalStoredProcedure(ctx *sql.Context, name string, parameters int) (*sql.ExternalStoredProcedureDetails, error) {
	forms, err := p.ExternalStoredProcedures(ctx, name)
	switch {
	case len(forms) == 0:
		return nil, err
	case parameters <= 1:
		return &forms[0], nil
	}
	return &forms[1], nil
}

// ExternalStoredProcedures implements sql.ExternalStoredProcedureProvider.
func (p *Provider) ExternalStoredProcedures(_ *sql.Context, name string) ([]sql.ExternalStoredProcedureDetails, error) {
	if !strings.EqualFold(name, solveProcedure) {
		return nil, nil
	}
	withDefaults := func(ctx *sql.Context, name string) (sql.RowIter, error) { return p.solve(ctx, name, "") }
	return []sql.ExternalStoredProcedureDetails{
		{Name: solveProcedure, Schema: catalog.SolveColumns, Function: withDefaults},
		{Name: solveProcedure, Schema: catalog.SolveColumns, Function: p.solve},
	}, nil
}

// solve is SOLVE for the body of a procedure, where only MySQL's statements can stand.
func (p *Provider) solve(ctx *sql.Context, name, options string) (sql.RowIter, error) {
	text := "SOLVE `" + strings.Replace(strings.ReplaceAll(name, "`", "``"), ".", "`.`", 1) + "`"
	if strings.TrimSpace(options) != "" {
		text += " WITH (" + options + "\n)"
	}
	bound, _, _, _, err := planbuilder.New(ctx, p.analyzer.Catalog, nil).Parse(text, nil, false)
	if err != nil {
		return nil, err
	}
	statement, ok := bound.(*node)
	if !ok {
		return nil, errors.New(solveProcedure + " takes the name of a specification and its options")
	}
	return statement.RowIter(ctx, nil)
}
