// Package ilp solves pure integer linear programs by branch and cut. Floating point only guides the search: every
// deduction is made in integers or allows for the rounding error.
package ilp

import "github.com/choosedb/choosedb/internal/model"

// Program asks for the integer point of least cost within finite bounds.
type Program struct {
	Lower, Upper, Cost []int64
	Rows               []Row
	// Implied, which may be nil, marks the columns that are whole in some optimum once the others are. They are
	// branched on last.
	Implied []bool
}

// Row limits a weighted sum of distinct columns. Its activity, like the cost, fits 2^61 anywhere within the bounds.
type Row struct {
	Columns      []int32
	Coefficients []int64
	Low, High    int64 // math.MinInt64 and math.MaxInt64 for no limit
}

// Solve offers the host ever better points of p, which it does not change. It reports whether it has proved that no
// point has a cost below host.Cutoff().
func Solve(p *Program, host model.Host) (complete bool) {
	return false
}
