// Package analyzer reasons, in exact arithmetic, about comparisons and about constraints on aggregates.
//
// It says whether conditions can hold together, and whether some follow from others. Where a question is too hard
// the answer is [Unknown]; [Yes] and [No] are always certain. No value here is ever NULL.
package analyzer

import (
	"fmt"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Answer is the result of a question that may be left open.
type Answer uint8

// The answers. Yes and No are certain.
const (
	Unknown = Answer(logic.Unknown)
	Yes     = Answer(logic.Yes)
	No      = Answer(logic.No)
)

// String returns "yes", "no" or "unknown".
func (a Answer) String() string {
	switch a {
	case Yes:
		return "yes"
	case No:
		return "no"
	default:
		return "unknown"
	}
}

// Op is a comparison. The zero value is none.
type Op uint8

// The comparisons.
const (
	Less           = Op(logic.Less)
	LessOrEqual    = Op(logic.LessOrEqual)
	Equal          = Op(logic.Equal)
	NotEqual       = Op(logic.NotEqual)
	GreaterOrEqual = Op(logic.GreaterOrEqual)
	Greater        = Op(logic.Greater)
)

// String returns the comparison as SQL writes it.
func (o Op) String() string {
	if !o.valid() {
		return fmt.Sprintf("Op(%d)", uint8(o))
	}
	return logic.Op(o).String()
}

func (o Op) valid() bool { return Less <= o && o <= GreaterOrEqual }
