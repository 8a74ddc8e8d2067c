package engine

import (
	"context"
	stdsql "database/sql"
	"errors"
	"fmt"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/backend"
)

// Rows is the result of a statement. The rows of a query are worked out as they are read; if the session starts
// another statement first, the rest is kept in memory.
type Rows struct {
	session   *Session
	statement Statement
	columns   []Column

	// These are guarded by the session's mutex.
	ctx             *sql.Context
	iter            sql.RowIter // nil once the statement has ended
	release         func()
	ahead           [][]stdsql.NullString
	current         []stdsql.NullString
	changed         types.OkResult
	earlierWarnings []*sql.Warning
	warnings        []Warning
	err             error
}

// Columns describes the columns. It is empty for a statement without a result set, such as INSERT.
func (r *Rows) Columns() []Column { return r.columns }

// Next moves to the next row. When it returns false, Close tells whether that was the end or an error.
func (r *Rows) Next() bool {
	r.session.mu.Lock()
	defer r.session.mu.Unlock()
	if len(r.ahead) > 0 {
		r.current, r.ahead = r.ahead[0], r.ahead[1:]
	} else {
		r.current = r.read()
	}
	return r.current != nil
}

// Row returns the current row, with each value as the text that MySQL sends for it. The caller may keep it.
func (r *Rows) Row() []stdsql.NullString { return r.current }

// Close ends the statement, and returns the error that it failed with, if any. It may be called again.
func (r *Rows) Close() error {
	r.session.mu.Lock()
	defer r.session.mu.Unlock()
	r.finish(nil)
	r.ahead = nil
	return r.err
}

// Warnings returns the statement's warnings and notes, oldest first. They are complete after Close.
func (r *Rows) Warnings() []Warning {
	r.session.mu.Lock()
	defer r.session.mu.Unlock()
	return r.warnings
}

func (r *Rows) describe(schema sql.Schema, iter sql.RowIter) {
	r.iter = iter
	if types.IsOkResultSchema(schema) {
		return
	}
	for _, c := range schema {
		r.columns = append(r.columns, Column{Name: c.Name, Nullable: c.Nullable, sqlType: c.Type})
	}
}

func (r *Rows) readAhead() {
	for row := r.read(); row != nil; row = r.read() {
		r.ahead = append(r.ahead, row)
	}
}

// read returns the next row from the engine. At the end or on an error it ends the statement and returns nil.
func (r *Rows) read() []stdsql.NullString {
	for r.iter != nil {
		row, err := r.fetch()
		switch {
		case errors.Is(err, io.EOF):
			r.finish(nil)
		case err != nil:
			r.finish(err)
		case row != nil:
			return row
		}
	}
	return nil
}

// fetch returns nil for a row that only counts what the statement changed.
func (r *Rows) fetch() (_ []stdsql.NullString, err error) {
	defer backend.Recover(&err)
	values, err := r.iter.Next(r.ctx)
	switch {
	case err != nil:
		return nil, err
	case types.IsOkResult(values):
		r.changed = types.GetOkResult(values)
		return nil, nil
	case r.columns == nil:
		return nil, nil
	case len(values) < len(r.columns):
		return nil, fmt.Errorf("internal error: a row has %d values for %d columns", len(values), len(r.columns))
	}
	row := make([]stdsql.NullString, len(r.columns))
	for i, c := range r.columns {
		if values[i] == nil {
			continue
		}
		text, err := c.sqlType.SQL(r.ctx, nil, values[i])
		if err != nil {
			return nil, err
		}
		row[i] = stdsql.NullString{String: text.ToString(), Valid: !text.IsNull()}
	}
	return row, nil
}

// finish ends the statement: it commits if that is due, or undoes the statement if it failed.
func (r *Rows) finish(failure error) {
	s := r.session
	if s.open != r {
		return
	}
	if failure != nil && r.ctx != nil {
		s.state.AbortStatement()
		if errors.Is(failure, context.Canceled) && r.ctx.Err() != nil {
			failure = r.ctx.Err() // some functions say "canceled" for a deadline too
		}
	}
	if err := r.closeIter(); failure == nil && err != nil {
		failure = err
		s.state.AbortStatement()
	}
	if r.release != nil {
		r.release()
	}
	if failure != nil {
		r.err = r.statement.failure(failure)
	}
	s.open, r.iter, r.warnings = nil, nil, s.warningsSince(r.earlierWarnings)
}

func (r *Rows) closeIter() (err error) {
	defer backend.Recover(&err)
	if r.iter == nil {
		return nil
	}
	return r.iter.Close(r.ctx)
}
