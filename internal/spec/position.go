package spec

import (
	"fmt"
	"unicode/utf8"
)

// Position is a place in a statement. Both numbers start at 1, and Column counts characters.
type Position struct {
	Line, Column int
}

// After returns the position that is reached by reading text from p.
func (p Position) After(text string) Position {
	for _, r := range text {
		if r == '\n' {
			p.Line, p.Column = p.Line+1, 1
		} else {
			p.Column++
		}
	}
	return p
}

// Text is a piece of SQL exactly as written, and where it starts.
type Text struct {
	SQL string
	At  Position
}

// PositionOf returns the place of a byte offset in the text, which it clamps.
func (t Text) PositionOf(offset int) Position {
	offset = max(0, min(offset, len(t.SQL)))
	for offset > 0 && offset < len(t.SQL) && !utf8.RuneStart(t.SQL[offset]) {
		offset--
	}
	return t.At.After(t.SQL[:offset])
}

// Error is a mistake at a known place in a statement.
type Error struct {
	Element string // such as "check fits"; empty outside any element
	At      Position
	Err     error
}

func (e *Error) Error() string {
	if e.Element == "" {
		return fmt.Sprintf("line %d, column %d: %v", e.At.Line, e.At.Column, e.Err)
	}
	return fmt.Sprintf("%s, line %d, column %d: %v", e.Element, e.At.Line, e.At.Column, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Label names the element in a message, as in "check fits".
func (e *Element) Label() string {
	switch {
	case e.IsView():
		return "view " + e.Name
	case e.IsObjective():
		return "objective " + e.Name
	}
	return "check " + e.Name
}

// Mistake blames the element for err.
func (e *Element) Mistake(at Position, err error) *Error {
	return &Error{Element: e.Label(), At: at, Err: err}
}
