package engine

import (
	"errors"
	"io"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/internal/textfile"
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
//
// It reads UTF-8, UTF-16 and UTF-32 with any line ends, obeys DELIMITER, and puts what mysqldump or mariadb-dump
// wrote into ChooseDB's words.
type Script struct{ statements *grammar.Loader }

// NewScript returns a script that reads from r.
func NewScript(r io.Reader) *Script {
	text, _ := textfile.Decode(r, textfile.Options{Invalid: textfile.Keep}) // only an encoding's name can fail
	return &Script{grammar.NewLoader(text)}
}

// Next returns the next statement, without its semicolon. After the last it returns [io.EOF].
// Any other error is the reader's, or an [*Error] for a statement that is too long or is not text.
func (s *Script) Next() (Statement, error) {
	text, err := s.statements.Next()
	if _, located := errors.AsType[*spec.Error](err); located {
		err = Statement{}.failure(err)
	}
	return Statement{SQL: text.SQL, Line: text.At.Line, Column: text.At.Column}, err
}
