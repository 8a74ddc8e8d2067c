package engine

import (
	"context"
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/spec"
)

// Error is the failure of a statement.
type Error struct {
	Code    int    // MySQL's error number, such as 1062 for a duplicate key
	Element string // the element of a specification that is at fault, such as "check fits"; or empty
	// Line and Column say where in the script the mistake is, or else where the statement starts. Both count from 1.
	Line, Column int
	Message      string // without the element and the place

	located bool // the place is the mistake's own
	cause   error
}

func (e *Error) Error() string {
	if !e.located {
		return e.Message
	}
	return (&spec.Error{Element: e.Element, At: spec.Position{Line: e.Line, Column: e.Column}, Err: errors.New(e.Message)}).Error()
}

// Unwrap lets errors.Is find [ErrClosed] and a context's error.
func (e *Error) Unwrap() error { return e.cause }

// syntaxError marks an error of the parser.
type syntaxError struct{ error }

func (e syntaxError) Unwrap() error { return e.error }

func (s Statement) failure(cause error) *Error {
	at := spec.Position{Line: 1, Column: 1}
	e := &Error{Message: cause.Error(), cause: cause}
	coded := cause
	if mistake, ok := errors.AsType[*spec.Error](cause); ok {
		at, coded = mistake.At, mistake.Err
		e.Element, e.Message, e.located = mistake.Element, mistake.Err.Error(), true
	} else if offset, ok := grammar.Blame(s.SQL, e.Message); ok {
		at, e.located = at.After(s.SQL[:offset]), true
	}
	e.Line, e.Column = max(1, s.Line)+at.Line-1, at.Column
	if at.Line == 1 {
		e.Column += max(1, s.Column) - 1
	}

	if _, ok := errors.AsType[syntaxError](cause); ok {
		e.Code, e.Message = mysql.ERParseError, grammar.WithoutPosition(e.Message)
	} else if errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		e.Code = mysql.ERQueryInterrupted
	} else {
		e.Code = sql.CastSQLError(coded).Num
	}
	return e
}
