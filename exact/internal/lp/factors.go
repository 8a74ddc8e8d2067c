package lp

import "math"

const (
	negligible     = 1e-13
	smallestPivot  = 1e-9
	pivotThreshold = 0.1 // of the largest entry of the column
)

// eta is one elementary matrix: a pivot, and the other entries of its column.
type eta struct {
	row     int32
	inverse float64
	entries []entry
}

// factors holds the basis as L·U times one eta for each pivot since. A basic variable's position is its pivot row.
// Slacks come first, where they need no eta.
type factors struct {
	lower, upper, updates []eta
	pool                  []entry // backs all entries, and is reused from one factorisation to the next
	baseSize              int     // of the pool before the updates
}

// solve replaces v by B⁻¹·v.
func (f *factors) solve(v []float64) {
	for k := range f.lower {
		if e := &f.lower[k]; v[e.row] != 0 {
			addMultiple(v, e.entries, -v[e.row])
		}
	}
	for k := len(f.upper) - 1; k >= 0; k-- {
		f.upper[k].apply(v)
	}
	for k := range f.updates {
		f.updates[k].apply(v)
	}
}

func (e *eta) apply(v []float64) {
	t := v[e.row]
	if t < negligible && t > -negligible {
		v[e.row] = 0
		return
	}
	t *= e.inverse
	v[e.row] = t
	for _, other := range e.entries {
		v[other.index] -= t * other.value
	}
}

// solveTransposed replaces v by v·B⁻¹.
func (f *factors) solveTransposed(v []float64) {
	for k := len(f.updates) - 1; k >= 0; k-- {
		e := &f.updates[k]
		v[e.row] = (v[e.row] - dot(v, e.entries)) * e.inverse
	}
	for k := range f.upper {
		e := &f.upper[k]
		v[e.row] = (v[e.row] - dot(v, e.entries)) * e.inverse
	}
	for k := len(f.lower) - 1; k >= 0; k-- {
		e := &f.lower[k]
		v[e.row] -= dot(v, e.entries)
	}
}

// update puts at position r the variable whose solved column this is.
func (f *factors) update(r int32, column []float64) {
	start := len(f.pool)
	for i, value := range column {
		if math.Abs(value) > negligible && int32(i) != r {
			f.pool = append(f.pool, entry{int32(i), value})
		}
	}
	f.updates = append(f.updates, eta{r, 1 / column[r], f.pool[start:]})
}

// worn reports whether factorising afresh is likely to pay.
func (p *LP) worn() bool {
	f := &p.factors
	return len(f.updates) >= 100 || len(f.updates) >= 12 && len(f.pool) > 3*f.baseSize+2*p.m+p.n/2
}
