package lp

import (
	"math"
	"slices"
)

// kernel is the part of the basis that is yet to be eliminated. Its storage is reused.
type kernel struct {
	columns    []kernelColumn
	rows       [][]int32 // the columns that have an entry in each row, and some that are done
	rowCount   []int32
	singleRows []int32
	byCount    [][]int32 // columns by the number of their active entries; may list a column under a former count
	shortest   int       // no column has fewer
	place      []int32   // one more than a row's index in the column being updated
}

type kernelColumn struct {
	variable       int32
	done           bool
	active, passed []entry // in the rows that have no pivot yet, and in the others
}

// factorise eliminates the basis in Markowitz order. Slacks replace the columns that prove dependent, or all that
// remain if it is interrupted, which it reports as false.
func (p *LP) factorise() bool {
	f := &p.factors
	f.lower, f.upper, f.updates, f.pool = f.lower[:0], f.upper[:0], f.updates[:0], f.pool[:0]
	p.loadKernel()
	going := true
	for going {
		c, at := p.kernel.choosePivot()
		if c < 0 {
			break
		}
		p.eliminate(c, at)
		going = p.work < reportEvery || p.report()
	}
	for i, v := range p.head {
		if v < 0 {
			p.head[i], p.position[p.n+i], p.weight[p.n+i] = int32(p.n+i), int32(i), 1
		}
	}
	f.baseSize = len(f.pool)
	return going
}

// loadKernel gives each basic slack its own row, and leaves the other basic variables without a position.
func (p *LP) loadKernel() {
	k := &p.kernel
	if k.columns == nil {
		k.columns, k.rows, k.byCount = make([]kernelColumn, 0, min(p.m, p.n)), make([][]int32, p.m), make([][]int32, p.m+1)
		k.rowCount, k.place = make([]int32, p.m), make([]int32, p.m)
	}
	k.columns, k.singleRows = k.columns[:0], k.singleRows[:0]
	for _, v := range p.head {
		if p.position[v] = max(v-int32(p.n), -1); p.position[v] < 0 {
			k.columns = k.columns[:len(k.columns)+1]
			c := &k.columns[len(k.columns)-1]
			*c = kernelColumn{variable: v, active: c.active[:0], passed: c.passed[:0]}
		}
	}
	for i := range p.head {
		p.head[i], k.rows[i], k.byCount[i+1] = -1, k.rows[i][:0], k.byCount[i+1][:0]
		if p.position[p.n+i] >= 0 {
			p.head[i] = int32(p.n + i)
		}
	}
	for index := range int32(len(k.columns)) {
		c := &k.columns[index]
		for _, e := range p.columns[c.variable] {
			if p.head[e.index] >= 0 {
				c.passed = append(c.passed, e)
			} else {
				c.active, k.rows[e.index] = append(c.active, e), append(k.rows[e.index], index)
			}
		}
		k.file(index)
		p.work += int64(10 + len(p.columns[c.variable]))
	}
	for i, row := range k.rows {
		if k.rowCount[i] = int32(len(row)); len(row) == 1 {
			k.singleRows = append(k.singleRows, int32(i))
		}
	}
}

func (k *kernel) file(c int32) {
	if count := len(k.columns[c].active); count > 0 {
		k.byCount[count] = append(k.byCount[count], c)
		k.shortest = min(k.shortest, count)
	}
}

// stablePivot returns the index of column c's entry in the sparsest row among those large enough, or -1.
func (k *kernel) stablePivot(c int32) int {
	active, least, at := k.columns[c].active, smallestPivot, -1
	for _, e := range active {
		if size := pivotThreshold * math.Abs(e.value); size > least {
			least = size
		}
	}
	for index, e := range active {
		if math.Abs(e.value) >= least && (at < 0 || k.rowCount[e.index] < k.rowCount[active[at].index]) {
			at = index
		}
	}
	return at
}

// choosePivot returns a column and an index into its active entries, or -1. It takes what is alone in its column or
// row, and otherwise the least fill among a few of the shortest columns.
func (k *kernel) choosePivot() (column int32, at int) {
	for len(k.byCount) > 1 && len(k.byCount[1]) == 0 && len(k.singleRows) > 0 {
		i := k.singleRows[len(k.singleRows)-1]
		k.singleRows = k.singleRows[:len(k.singleRows)-1]
		for _, c := range k.rows[i] {
			if !k.columns[c].done {
				if at := k.stablePivot(c); at >= 0 && k.rowCount[k.columns[c].active[at].index] == 1 {
					return c, at
				}
			}
		}
	}
	column = -1
	tried, leastFill := 0, math.MaxInt
	for count := k.shortest; count < len(k.byCount) && count <= k.shortest+2; count++ {
		for index := len(k.byCount[count]) - 1; index >= 0; index-- {
			c, pivot := k.byCount[count][index], -1
			if !k.columns[c].done && len(k.columns[c].active) == count {
				pivot = k.stablePivot(c)
			}
			if pivot < 0 || count == 1 {
				k.byCount[count] = slices.Delete(k.byCount[count], index, index+1)
			}
			if pivot < 0 {
				continue
			}
			if fill := (count - 1) * int(k.rowCount[k.columns[c].active[pivot].index]-1); fill < leastFill {
				column, at, leastFill = c, pivot, fill
			}
			if tried++; tried == 4 || leastFill <= 1 {
				return column, at
			}
		}
		if tried == 0 {
			k.shortest = count + 1
		}
	}
	return column, at
}

// eliminate pivots on an entry of column c: it adds the column to the factors and updates the others of that row.
func (p *LP) eliminate(c int32, at int) {
	k, f := &p.kernel, &p.factors
	column := &k.columns[c]
	r, inverse := column.active[at].index, 1/column.active[at].value
	column.done, p.head[r], p.position[column.variable] = true, column.variable, r

	start := len(f.pool)
	f.pool = append(f.pool, column.passed...)
	f.upper = append(f.upper, eta{r, inverse, f.pool[start:]})
	start = len(f.pool)
	for _, e := range column.active {
		if e.index == r {
			continue
		}
		if math.Abs(e.value) > negligible {
			f.pool = append(f.pool, entry{e.index, e.value * inverse})
		}
		if k.rowCount[e.index]--; k.rowCount[e.index] == 1 {
			k.singleRows = append(k.singleRows, e.index)
		}
	}
	below := f.pool[start:]
	if len(below) > 0 {
		f.lower = append(f.lower, eta{r, 1, below})
	}
	for _, other := range k.rows[r] {
		if !k.columns[other].done {
			k.subtract(other, r, below)
			p.work += int64(3 + (len(below)+len(k.columns[other].active))/3)
		}
	}
	k.rows[r] = k.rows[r][:0]
}

// subtract passes column c's entry in row r, and subtracts that multiple of below from the rest.
func (k *kernel) subtract(c, r int32, below []entry) {
	column := &k.columns[c]
	active := column.active
	at := slices.IndexFunc(active, func(e entry) bool { return e.index == r })
	passed := active[at]
	active[at] = active[len(active)-1]
	active = active[:len(active)-1]
	if math.Abs(passed.value) > negligible {
		column.passed = append(column.passed, passed)
		for index, e := range active {
			k.place[e.index] = int32(index + 1)
		}
		for _, e := range below {
			if place := k.place[e.index]; place > 0 {
				active[place-1].value -= passed.value * e.value
			} else {
				active, k.rows[e.index] = append(active, entry{e.index, -passed.value * e.value}), append(k.rows[e.index], c)
				k.rowCount[e.index]++
			}
		}
		for _, e := range active {
			k.place[e.index] = 0
		}
	}
	column.active = active
	k.file(c)
}
