package catalog

import (
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
)

// Each specification has one record of each kind, in JSON. Their fields are part of the stored format.
const (
	definitionKind = "specification"
	outcomeKind    = "outcome"
	liveKind       = "live" // only while it is live
)

type definition struct {
	Name  string   `json:"name"`
	ID    string   `json:"id"`   // new for each CREATE, so that a solve notices a replacement
	Text  []byte   `json:"text"` // bytes, since a literal in it need not be UTF-8
	Views []string `json:"views"`
}

// outcome is the last solve; its Status is empty before the first. Whoever changes a specification or its views
// writes this record first, which makes such writers take turns, or makes their transactions conflict.
type outcome struct {
	Status     solve.Status `json:"status,omitempty"`
	Objective  *apd.Decimal `json:"objective,omitempty"`
	Bound      *apd.Decimal `json:"bound,omitempty"`
	Violations *apd.Decimal `json:"violations,omitempty"`
	Conflict   []string     `json:"conflict,omitempty"`
	StoppedBy  solve.Stop   `json:"stopped_by,omitempty"`
	Moves      int64        `json:"moves,omitempty"`
	Seconds    float64      `json:"seconds,omitempty"`
	Scores     []score      `json:"scores,omitempty"`
	Causes     []cause      `json:"causes,omitempty"`
	Reads      []version    `json:"reads,omitempty"`
	// Sources are the tables and views that this record and the published solution may tell of.
	Sources  []source `json:"sources,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Stale says that the rows were given as made from other data.
	Stale bool `json:"stale,omitempty"`
	// Run is the ID of the liveRun under which it was solved, if any.
	Run string `json:"run,omitempty"`
}

// liveRun is a START SPECIFICATION.
type liveRun struct {
	ID         string            `json:"id"`
	Definition string            `json:"definition"` // its ID
	User       string            `json:"user"`
	Host       string            `json:"host"`
	Options    storedOptions     `json:"options"`
	Settings   map[string]string `json:"settings,omitempty"`
	Variables  []variable        `json:"variables,omitempty"`
}

type storedOptions struct {
	TimeLimit        time.Duration   `json:"time_limit"`
	MoveLimit        int64           `json:"move_limit,omitempty"`
	Seed             int64           `json:"seed,omitempty"`
	Threads          int             `json:"threads,omitempty"`
	Target           *apd.Decimal    `json:"target,omitempty"`
	Gap              float64         `json:"gap,omitempty"`
	Fresh            bool            `json:"fresh,omitempty"`
	ChangeCost       *apd.Decimal    `json:"change_cost,omitempty"`
	AcceptViolations bool            `json:"accept_violations,omitempty"`
	Engine           solve.Engine    `json:"engine"`
	Algorithm        solve.Algorithm `json:"algorithm"`
	Evaluator        solve.Evaluator `json:"evaluator"`
}

// variable is a user variable that is not NULL.
type variable struct {
	Name  string `json:"name"`
	Type  string `json:"type"` // a key of variableTypes
	Scale uint8  `json:"scale,omitempty"`
	Value []byte `json:"value"` // as text
}

type score struct {
	Element string       `json:"element"`
	Kind    spec.Kind    `json:"kind"`
	Value   *apd.Decimal `json:"value"`
}

type cause struct {
	Element string       `json:"element"`
	Cost    *apd.Decimal `json:"cost"`
	Row     string       `json:"row"`
}

// source is a table or view, in lower case.
type source struct {
	Database string `json:"database"`
	Name     string `json:"name"`
}

// version is a table or view as a solve saw it.
type version struct {
	Database string `json:"database"`
	Name     string `json:"name"`
	Stamp    uint64 `json:"stamp"`
}
