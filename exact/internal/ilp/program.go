// Package ilp solves pure integer linear programs by branch and cut. Floating point only guides the search: every
// deduction is made in integers or allows for the rounding error.
package ilp

import (
	"math"

	"github.com/choosedb/choosedb/internal/model"
)

// Program asks for the integer point of least cost within finite bounds.
type Program struct {
	Lower, Upper, Cost []int64
	Rows               []Row
	// Implied, which may be nil, marks the columns that are whole in some optimum once the others are. They are
	// branched on last.
	Implied []bool
}

// Row limits a weighted sum of distinct columns. The magnitudes of its terms, like those of the cost, add up to at
// most 2^61 anywhere within the bounds, which fit 2^61 too.
type Row struct {
	Columns      []int32
	Coefficients []int64
	Low, High    int64 // math.MinInt64 and math.MaxInt64 for no limit
}

const (
	noLow  = math.MinInt64
	noHigh = math.MaxInt64
	// beyond exceeds the magnitude of every activity, and can be added to one.
	beyond = 1 << 62
	// pauseEvery is the work between two calls of the host's Pause.
	pauseEvery = 40_000
)

// Solve offers the host ever better points of p, which it does not change. It reports whether it has proved that no
// point has a cost below host.Cutoff(), other than those that it has offered. So the host may refuse points, for
// reasons that the rows do not express: no point is ever dropped for being dominated by another.
func Solve(p *Program, host model.Host) (complete bool) {
	r := &run{host: host, point: make([]int64, len(p.Cost)), random: newRandom(), neighbourhoods: newNeighbourhoods()}
	origin := make([]int32, len(p.Cost))
	for j := range origin {
		origin[j] = int32(j)
	}
	whole := &problem{Program: *p, origin: origin, base: make([]int64, len(p.Cost)), firstCut: len(p.Rows)}
	r.reported = noLow
	return r.solve(whole, noHigh) && !r.stopped
}
