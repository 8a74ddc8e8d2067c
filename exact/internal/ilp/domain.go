package ilp

import "slices"

type term struct {
	row         int32
	coefficient int64
}

type change struct {
	column       int32
	lower, upper int64
}

// activity is a row's limits and its range over the current bounds.
type activity struct {
	low, high   int64
	least, most int64
	widest      int64 // no term has a wider range
	queued      bool
}

// domain holds the columns' bounds, tightens them by the rows in exact arithmetic, and takes changes back.
type domain struct {
	run          *run
	lower, upper []int64
	rows         []Row
	activities   []activity
	terms        [][]term
	trail        []change // the former bounds
	queue        []int32
	free         int     // columns that are not fixed
	moved        []int32 // columns whose bounds the relaxation has yet to learn
	isMoved      []bool
}

func newDomain(r *run, lower, upper []int64, rows []Row) *domain {
	d := &domain{
		run: r, lower: slices.Clone(lower), upper: slices.Clone(upper), rows: rows,
		activities: make([]activity, len(rows)), terms: make([][]term, len(lower)), isMoved: make([]bool, len(lower)),
	}
	count, total := make([]int, len(lower)), 0
	for _, row := range rows {
		for _, j := range row.Columns {
			count[j]++
		}
		total += len(row.Columns)
	}
	pool := make([]term, total)
	for j, size := range count {
		d.terms[j], pool = pool[:0:size], pool[size:]
		if lower[j] < upper[j] {
			d.free++
		}
	}
	for i, row := range rows {
		a := &d.activities[i]
		a.low, a.high = clamp(row.Low), clamp(row.High)
		a.least, a.most = row.span(lower, upper)
		for k, j := range row.Columns {
			d.terms[j] = append(d.terms[j], term{int32(i), row.Coefficients[k]})
			a.widest = max(a.widest, abs(row.Coefficients[k])*(upper[j]-lower[j]))
		}
		d.enqueue(int32(i))
		r.spend(int64(1 + len(row.Columns)))
	}
	return d
}

func clamp(limit int64) int64 { return min(max(limit, -beyond), beyond) }

func abs(v int64) int64 { return max(v, -v) }

// span returns the range of the row's activity.
func (row Row) span(lower, upper []int64) (least, most int64) {
	for k, j := range row.Columns {
		a, b := row.Coefficients[k]*lower[j], row.Coefficients[k]*upper[j]
		least += min(a, b)
		most += max(a, b)
	}
	return least, most
}

func (d *domain) fixed(j int32) bool { return d.lower[j] == d.upper[j] }

// middle is the greatest value of the lower half of a free column.
func (d *domain) middle(j int32) int64 { return d.lower[j] + (d.upper[j]-d.lower[j]-1)/2 }

// enqueue notes row i for propagation if it might tighten a bound, or fail.
func (d *domain) enqueue(i int32) {
	if a := &d.activities[i]; !a.queued && (a.high-a.least < a.widest || a.most-a.low < a.widest) {
		a.queued = true
		d.queue = append(d.queue, i)
	}
}

func (d *domain) set(j int32, lower, upper int64) {
	raised, lowered := lower-d.lower[j], upper-d.upper[j]
	if d.fixed(j) {
		d.free++
	}
	if lower == upper {
		d.free--
	}
	d.lower[j], d.upper[j] = lower, upper
	for _, t := range d.terms[j] {
		if a := &d.activities[t.row]; t.coefficient > 0 {
			a.least += t.coefficient * raised
			a.most += t.coefficient * lowered
		} else {
			a.least += t.coefficient * lowered
			a.most += t.coefficient * raised
		}
	}
	if !d.isMoved[j] {
		d.isMoved[j] = true
		d.moved = append(d.moved, j)
	}
	d.run.work += int64(2 + len(d.terms[j])/2)
}

// narrow intersects column j's bounds with these, unless that leaves nothing, which it reports as false.
func (d *domain) narrow(j int32, lower, upper int64) bool {
	lower, upper = max(lower, d.lower[j]), min(upper, d.upper[j])
	if lower > upper {
		return false
	}
	if lower != d.lower[j] || upper != d.upper[j] {
		d.trail = append(d.trail, change{j, d.lower[j], d.upper[j]})
		d.set(j, lower, upper)
		for _, t := range d.terms[j] {
			d.enqueue(t.row)
		}
	}
	return true
}

// undo returns to the bounds that held when the trail had this length.
func (d *domain) undo(mark int) {
	for k := len(d.trail) - 1; k >= mark; k-- {
		d.set(d.trail[k].column, d.trail[k].lower, d.trail[k].upper)
	}
	d.trail = d.trail[:mark]
}

// propagate reports false if a row cannot hold. It may stop short of a fixed point, which wide columns can approach
// one unit at a time.
func (d *domain) propagate() bool {
	feasible, limit := true, len(d.trail)+4*len(d.lower)+100
	for k := 0; k < len(d.queue); k++ {
		i := d.queue[k]
		d.activities[i].queued = false
		if feasible && len(d.trail) < limit && d.run.spend(int64(1+len(d.rows[i].Columns)/4)) {
			feasible = d.propagateRow(i)
		}
	}
	d.queue = d.queue[:0]
	return feasible
}

func (d *domain) propagateRow(i int32) bool {
	a, row := &d.activities[i], &d.rows[i]
	above, below := a.high-a.least, a.most-a.low
	if above < 0 || below < 0 {
		return false
	}
	room := min(above, below)
	for k, j := range row.Columns {
		c, width := row.Coefficients[k], d.upper[j]-d.lower[j]
		if abs(c)*width <= room {
			continue
		}
		rise, fall := above, below
		if c < 0 {
			c, rise, fall = -c, below, above
		}
		if !d.narrow(j, d.upper[j]-min(fall/c, width), d.lower[j]+min(rise/c, width)) {
			return false
		}
	}
	return true
}
