package lp

import (
	"math"
	"slices"
)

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

	rowCount, pattern, order, columnCount []int32
	seen                                  []bool
}

func (f *factors) allocate(m int) {
	f.rowCount, f.seen = make([]int32, m), make([]bool, m)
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

// factorise eliminates column by column. Slacks replace the columns that prove dependent.
func (p *LP) factorise() bool {
	f := &p.factors
	f.lower, f.upper, f.updates, f.pool, f.order = f.lower[:0], f.upper[:0], f.updates[:0], f.pool[:0], f.order[:0]
	for _, v := range p.head {
		p.position[v] = 0
		if int(v) < p.n {
			f.order = append(f.order, v)
		}
	}
	p.head = p.head[:p.m]
	for i := range p.head {
		p.head[i] = -1
		if p.position[p.n+i] >= 0 {
			p.head[i], p.position[p.n+i] = int32(p.n+i), int32(i)
		}
	}
	clear(p.column)
	p.orderColumns()
	going := true
	for _, j := range f.order {
		if going = going && (p.work < reportEvery || p.report()); going {
			p.eliminate(j)
		} else {
			p.position[j] = -1
		}
	}
	for i, v := range p.head {
		if v < 0 {
			p.head[i], p.position[p.n+i], p.weight[p.n+i] = int32(p.n+i), int32(i), 1
		}
	}
	f.baseSize = len(f.pool)
	return going
}

// orderColumns puts first the columns that are alone in a row, repeatedly, since they cause no fill; then the rest,
// shortest first.
func (p *LP) orderColumns() {
	f := &p.factors
	if f.columnCount == nil {
		f.columnCount = make([]int32, p.n)
	}
	clear(f.rowCount)
	for _, j := range f.order {
		f.columnCount[j] = 0
		for _, e := range p.columns[j] {
			if p.head[e.index] < 0 {
				f.rowCount[e.index]++
				f.columnCount[j]++
			}
		}
	}
	singles, rank := f.pattern[:0], int32(-p.m-1)
	for i, count := range f.rowCount {
		if count == 1 {
			singles = append(singles, int32(i))
		}
	}
	for k := 0; k < len(singles); k++ {
		for _, candidate := range p.rows[singles[k]] {
			j := candidate.index
			if p.position[j] < 0 || f.columnCount[j] < 0 {
				continue
			}
			f.columnCount[j] = rank
			rank++
			for _, e := range p.columns[j] {
				if f.rowCount[e.index]--; f.rowCount[e.index] == 1 {
					singles = append(singles, e.index)
				}
			}
			break
		}
	}
	f.pattern = singles
	slices.SortFunc(f.order, func(a, b int32) int { return int(f.columnCount[a] - f.columnCount[b]) })
	clear(f.rowCount)
	for _, j := range f.order {
		for _, e := range p.columns[j] {
			f.rowCount[e.index]++
		}
	}
}

// eliminate adds column j to the factors, pivoting in the sparsest row that is stable enough.
func (p *LP) eliminate(j int32) {
	f, v := &p.factors, p.column
	pattern := f.pattern[:0]
	for _, e := range p.columns[j] {
		v[e.index], f.seen[e.index] = e.value, true
		pattern = append(pattern, e.index)
		f.rowCount[e.index]--
	}
	for k := range f.lower {
		t := v[f.lower[k].row]
		if t == 0 {
			continue
		}
		for _, e := range f.lower[k].entries {
			if !f.seen[e.index] {
				f.seen[e.index] = true
				pattern = append(pattern, e.index)
			}
			v[e.index] -= t * e.value
		}
		p.work += int64(len(f.lower[k].entries) / 4)
	}
	largest, r := 0.0, int32(-1)
	for _, i := range pattern {
		if p.head[i] < 0 {
			largest = max(largest, math.Abs(v[i]))
		}
	}
	for _, i := range pattern {
		if p.head[i] < 0 && math.Abs(v[i]) >= max(pivotThreshold*largest, smallestPivot) && (r < 0 || f.rowCount[i] < f.rowCount[r]) {
			r = i
		}
	}
	if p.position[j] = r; r >= 0 {
		gather := func(pivoted bool, scale float64) []entry {
			start := len(f.pool)
			for _, i := range pattern {
				if i != r && p.head[i] >= 0 == pivoted && math.Abs(v[i]) > negligible {
					f.pool = append(f.pool, entry{i, v[i] * scale})
				}
			}
			return f.pool[start:]
		}
		f.upper = append(f.upper, eta{r, 1 / v[r], gather(true, 1)})
		if below := gather(false, 1/v[r]); len(below) > 0 {
			f.lower = append(f.lower, eta{r, 1, below})
		}
		p.head[r] = j
	}
	for _, i := range pattern {
		v[i], f.seen[i] = 0, false
	}
	f.pattern = pattern
	p.work += int64(10 + 2*len(pattern) + len(f.lower)/8)
}
