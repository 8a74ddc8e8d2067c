package engine

import (
	"errors"
	"io"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/spec"
)

// Statement is the text of one statement, and where it stands in its script.
type Statement struct {
	SQL string
	// Line and Column are those of its first character, and are the base of an error's position. Zero means 1.
	Line, Column int
}

// IsSolve reports whether the statement is a SOLVE, which succeeds even if it is cancelled.
func (s Statement) IsSolve() bool { return grammar.Recognise(s.SQL) == grammar.Solve }

// Script cuts a stream of SQL into statements, without reading further than it must. It knows that a semicolon
// inside a specification, or inside the BEGIN ... END of a procedure or a trigger, ends nothing.
type Script struct{ statements *grammar.Script }

// NewScript returns a script that reads from r.
func NewScript(r io.Reader) *Script { return &Script{grammar.NewScript(r)} }

// Next returns the next statement, without its semicolon. After the last it returns [io.EOF].
// Any other error is the reader's, or an [*Error] for a statement that is too long.
func (s *Script) Next() (Statement, error) {
	text, err := s.statements.Next()
	if _, located := errors.AsType[*spec.Error](err); located {
		err = Statement{}.failure(err)
	}
	return Statement{SQL: text.SQL, Line: text.At.Line, Column: text.At.Column}, err
}
