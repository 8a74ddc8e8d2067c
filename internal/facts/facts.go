// Package facts has what tables tell the analyzer, and what the analyzer reports.
package facts

import (
	"math/big"

	"github.com/dolthub/go-mysql-server/sql"
)

// Checked is a table on whose every row, at all times, some conditions are not FALSE.
type Checked interface {
	// Guarantees must be quick, and its result must not be changed.
	Guarantees(ctx *sql.Context) []Guarantee
	// FitsTypes reports whether its values are held to the range and the scale of their columns.
	FitsTypes() bool
}

// Guarantee is an enforced CHECK constraint.
type Guarantee struct {
	Name string
	// Condition is bound and not mended. The Index of each GetField is a position in the table's schema.
	Condition sql.Expression
}

// Extent is what holds of a table for one question only.
type Extent struct {
	Rows    int64 // exactly, or -1
	Columns []Column
}

// Column limits a column. An end that is nil is not known; the others are included.
type Column struct {
	Low, High *big.Rat
	NotNull   bool
}

// Extents returns what is known of a table beyond its definition, or nil.
type Extents func(sql.Table) *Extent

// Action is a kind of rewrite.
type Action string

// The actions.
const (
	Empty         Action = "empty"
	DropPredicate Action = "drop_predicate"
	AddPredicate  Action = "add_predicate"
)

// Step is one rewrite, described for a user.
type Step struct {
	Action Action
	Detail string
}

// Log collects steps. Nothing is described for a nil one.
type Log struct{ Steps []Step }

// Verdict says which values a condition is proved never to take, and from what.
type Verdict struct {
	NeverFalse, AlwaysFalse bool
	Reason                  string
}
