// Package aggregate decides constraints on the MIN, MAX, SUM, COUNT and AVG of non-empty multisets, after Ross,
// Srivastava, Stuckey and Sudarshan.
package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Ranges limits the aggregates of one non-empty multiset. The average is exact.
type Ranges struct {
	Min, Max, Sum, Average, Count logic.Range
	// Step is nil for any rationals, or else the positive number of which the elements are multiples.
	Step *big.Rat
}

// Tighten returns ranges that every multiset within r is within too. It reports false only where there is none.
func Tighten(r Ranges) (Ranges, bool) { return r, true }
