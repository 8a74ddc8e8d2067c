// Package spec holds a specification as it was written: its elements, with their SQL still text.
package spec

import "github.com/cockroachdb/apd/v3"

// Specification is the body of one CREATE SPECIFICATION.
type Specification struct {
	Name     string
	Elements []Element // in the order written
}

// Kind says what an element is. Its text is the `kind` column of EXPLAIN SOLVE and SHOW SCORE.
type Kind string

// The kinds of element.
const (
	ChooseView Kind = "choose view"
	HelperView Kind = "helper view"
	Check      Kind = "check"
	Minimize   Kind = "minimize"
	Maximize   Kind = "maximize"
)

// Element is one view, check or objective.
type Element struct {
	Kind Kind
	Name string   // never empty: unnamed elements are check_1, objective_1 and so on
	At   Position // of its first keyword
	// Body is a view's query, or what stands between the parentheses of a check or an objective.
	Body     Text
	Choices  []Choice     // of a choose view, in the order written
	Weight   *apd.Decimal // of an objective; never nil there, never negative
	Priority int          // of an objective
}

// IsView reports whether the element is a choose view or a helper view.
func (e *Element) IsView() bool { return e.Kind == ChooseView || e.Kind == HelperView }

// IsObjective reports whether the element is a MINIMIZE or a MAXIMIZE.
func (e *Element) IsObjective() bool { return e.Kind == Minimize || e.Kind == Maximize }

// Choice is one CHOOSE. BOOLEAN arrives as the interval from 0 to 1.
type Choice struct {
	At Position
	// Start and End are the byte offsets in the element's Body.SQL of the whole select item,
	// with any NOT NULL and alias after the closing parenthesis.
	Start, End int
	Distinct   bool
	Nullable   bool   // after the defaults of DISTINCT and BOOLEAN
	Name       string // the alias; empty only for a query that names its own columns
	// Either Query is set, or all of Low, High and Step are.
	Query           Text
	Low, High, Step Text
}

// IsInterval reports whether the options are BETWEEN or BOOLEAN.
func (c *Choice) IsInterval() bool { return c.Query.SQL == "" }
