package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/spec"
)

// The errors of [Open], for errors.Is. The folder is left untouched.
var (
	ErrInUse         = storage.ErrInUse         // another engine holds it
	ErrForeignFolder = storage.ErrForeignFolder // it holds something else
	ErrNewerFormat   = storage.ErrNewerFormat   // a later version of ChooseDB wrote it
)

// The kinds of a statement's failure, for errors.Is.
var (
	ErrSyntax = errors.New("syntax error")
	// ErrNotFound is for a database, table, column or specification.
	ErrNotFound = errors.New("does not exist")
	// ErrExists is for a database, table or specification.
	ErrExists    = errors.New("already exists")
	ErrDuplicate = errors.New("duplicate key")
	// ErrConstraint is for a foreign key, a table's CHECK or NOT NULL.
	ErrConstraint = errors.New("a constraint of a table is violated")
	// ErrRetry says that the transaction clashed with another and was rolled back. Run it again.
	ErrRetry = errors.New("the transaction must be retried")
	// ErrUnsolved says that a specification's view or score was read before its first solve.
	ErrUnsolved = errors.New("not solved yet")
	// ErrTooLarge says that a solve passed the limit on a model's memory, or on its numbers.
	ErrTooLarge = errors.New("the problem is too large")
)

const checkViolated = 3819

var codes = map[error][]int{
	ErrSyntax:     {mysql.ERParseError},
	ErrNotFound:   {mysql.ERBadDb, mysql.ERNoSuchTable, mysql.ERBadTable, mysql.ERBadFieldError},
	ErrExists:     {mysql.ERDbCreateExists, mysql.ERTableExists},
	ErrDuplicate:  {mysql.ERDupEntry},
	ErrConstraint: {mysql.ErNoReferencedRow2, mysql.ERRowIsReferenced2, mysql.ERBadNullError, checkViolated},
	ErrRetry:      {mysql.ERLockDeadlock},
}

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

// Is lets errors.Is find the kinds of failure that this package names.
func (e *Error) Is(kind error) bool {
	switch kind {
	case ErrUnsolved:
		return storage.ErrUnsolved.Is(e.cause) || errors.Is(e.cause, catalog.ErrUnsolved)
	case ErrTooLarge:
		return errors.Is(e.cause, model.ErrMemory) || errors.Is(e.cause, model.ErrOverflow)
	case ErrNotFound:
		return errors.Is(e.cause, catalog.ErrMissing) || slices.Contains(codes[kind], e.Code)
	case ErrExists:
		return errors.Is(e.cause, catalog.ErrExists) || slices.Contains(codes[kind], e.Code)
	}
	return slices.Contains(codes[kind], e.Code)
}

// Unwrap lets errors.Is find [ErrClosed], a context's error, and that of a [Function].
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
		e.Code = codeOf(coded)
	}
	return e
}

// codeOf returns MySQL's number for an error, also where the library has none or it is wrapped in advice.
func codeOf(err error) int {
	for ; err != nil; err = errors.Unwrap(err) {
		err = sql.UnwrapError(err)
		switch code := sql.CastSQLError(err).Num; {
		case code != mysql.ERUnknownError:
			return code
		case sql.ErrCheckConstraintViolated.Is(err):
			return checkViolated
		case sql.ErrTableAlreadyExists.Is(err):
			return mysql.ERTableExists
		case sql.ErrColumnNotFound.Is(err) || sql.ErrTableColumnNotFound.Is(err):
			return mysql.ERBadFieldError
		}
	}
	return mysql.ERUnknownError
}
