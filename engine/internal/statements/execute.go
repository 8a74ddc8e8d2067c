package statements

import (
	"context"
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/backend"
)

// MySQL's codes for the notes of IF NOT EXISTS and IF EXISTS.
const (
	codeExists  = 1050
	codeMissing = 1051
)

// RowIter does all of the statement's work, or none of it.
func (n *node) RowIter(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	session, ok := ctx.Session.(backend.Session)
	if !ok {
		return nil, fmt.Errorf("%s needs a ChooseDB session", n.statement.Verb)
	}
	if verb := n.statement.Verb; verb == grammar.ShowDependencies || verb == grammar.ShowReformulation {
		return n.examineTable(ctx)
	}
	rows, err := n.execute(ctx)
	if err != nil {
		session.AbortStatement()
		switch {
		case n.statement.IfNotExists && errors.Is(err, catalog.ErrExists):
			note(ctx, codeExists, "specification %s already exists", n.statement.Name)
		case n.statement.IfExists && errors.Is(err, catalog.ErrMissing):
			note(ctx, codeMissing, "specification %s does not exist", n.statement.Name)
		default:
			return nil, err
		}
	} else if verb := n.statement.Verb; verb == grammar.Solve || verb == grammar.SetSolution {
		if err := commitUnlessInTransaction(ctx, session); err != nil {
			return nil, err
		}
	}
	return sql.RowsToRowIter(rows...), nil
}

func note(ctx *sql.Context, code int, format, name string) {
	ctx.Session.Warn(&sql.Warning{Level: "Note", Code: code, Message: fmt.Sprintf(format, name)})
}

// commitUnlessInTransaction does not leave the commit to the library, which may give up on a cancelled statement.
func commitUnlessInTransaction(ctx *sql.Context, session backend.Session) error {
	autocommit, err := plan.IsSessionAutocommit(ctx)
	if err != nil || !autocommit || ctx.GetIgnoreAutoCommit() || ctx.IsInterpreted() {
		return err
	}
	return session.CommitTransaction(ctx.WithContext(context.WithoutCancel(ctx)), ctx.GetTransaction())
}

func (n *node) execute(ctx *sql.Context) (rows []sql.Row, err error) {
	defer backend.Recover(&err)
	s, done := n.statement, []sql.Row{{types.NewOkResult(0)}}
	name, err := n.catalog.Resolve(ctx, s.Database, s.Name)
	if err != nil {
		return nil, err
	}
	settings, err := n.settings(ctx)
	if err != nil {
		return nil, err
	}
	options := settings.Options
	switch s.Verb {
	case grammar.Create:
		return done, n.catalog.Create(ctx, name, s)
	case grammar.Drop:
		return done, n.catalog.Drop(ctx, name)
	case grammar.ShowCreate:
		return n.catalog.Definition(ctx, name)
	case grammar.Solve:
		return n.solve(ctx, name, options)
	case grammar.SetSolution:
		return n.setSolution(ctx, name, settings)
	case grammar.Start:
		return done, n.catalog.Start(ctx, name, options, settings.Definer)
	case grammar.Await:
		return n.live.Await(ctx, name, options.TimeLimit)
	case grammar.Stop:
		return done, n.catalog.Stop(ctx, name)
	case grammar.ExplainSolve:
		return n.catalog.Explain(ctx, name, options)
	case grammar.ShowScore:
		return n.catalog.Scores(ctx, name)
	case grammar.ShowViolations:
		return n.catalog.Violations(ctx, name)
	case grammar.ShowSpecifications:
		return n.catalog.List(ctx, name.Database)
	}
	return nil, fmt.Errorf("%s cannot be run", s.Verb)
}

// settings returns the statement's options, with the values that its placeholders and variables have now.
func (n *node) settings(ctx *sql.Context) (grammar.Settings, error) {
	options := n.statement.Settings
	for i, parameter := range n.statement.Parameters {
		value, err := n.values[i].Eval(ctx, nil)
		if err != nil {
			return options, err
		}
		var text *string
		if value != nil {
			converted, _, err := types.ConvertToCollatedString(ctx, value, n.values[i].Type(ctx))
			if err != nil {
				return options, err
			}
			text = &converted
		}
		if err := parameter.Set(&options, text); err != nil {
			return options, err
		}
	}
	return options, nil
}
