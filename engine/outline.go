package engine

import (
	stdsql "database/sql"
	"slices"

	"github.com/choosedb/choosedb/engine/internal/grammar"
)

// Outline is what the text of a statement says about a specification.
type Outline struct {
	Database string // empty for the current one
	Name     string
	Elements []Element // in the order written; only CREATE SPECIFICATION has any
}

// Element is a view, check or objective of a specification.
type Element struct {
	Name     string
	Kind     string // "choose view", "helper view", "check", "minimize" or "maximize"
	Weight   Number // of an objective
	Priority int    // of an objective
}

// Outline reads a statement that names a specification, such as SOLVE, without running it.
// It returns false for any other statement, and for a malformed one.
func (s Statement) Outline() (Outline, bool) {
	parsed, err := grammar.Parse(s.SQL)
	if err != nil || parsed == nil || parsed.Name == "" || parsed.Verb == grammar.ShowDependencies || parsed.Verb == grammar.ShowReformulation {
		return Outline{}, false
	}
	outline := Outline{Database: parsed.Database, Name: parsed.Name}
	if parsed.Specification != nil {
		for _, e := range parsed.Specification.Elements {
			outline.Elements = append(outline.Elements, Element{e.Name, string(e.Kind), digits(e.Weight), e.Priority})
		}
	}
	return outline, true
}

// Remaining reads the rest of the result into memory and returns it. Next still gives those rows.
// Close tells whether an error cut them short.
func (r *Rows) Remaining() [][]stdsql.NullString {
	r.session.mu.Lock()
	defer r.session.mu.Unlock()
	r.readAhead()
	return slices.Clone(r.ahead)
}

// RowsAffected returns how many rows a statement without a result set changed.
func (r *Rows) RowsAffected() int64 {
	r.session.mu.Lock()
	defer r.session.mu.Unlock()
	return int64(r.changed.RowsAffected)
}
