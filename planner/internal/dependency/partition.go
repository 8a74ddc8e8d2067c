package dependency

import "slices"

// partition holds groups of rows, one after another. It is stripped of the groups that agree on the dependent,
// since no refinement of those can refute anything.
type partition struct {
	rows []int32
	ends []int32 // of each group, in rows
}

func (p *partition) bytes() int64 { return 4 * int64(cap(p.rows)+cap(p.ends)) }

func (p *partition) group(g int) []int32 {
	if g == 0 {
		return p.rows[:p.ends[0]]
	}
	return p.rows[p.ends[g-1]:p.ends[g]]
}

// whole makes p the partition by no column.
func (p *partition) whole(dependent []int32) {
	p.rows, p.ends = slices.Grow(p.rows[:0], len(dependent)), p.ends[:0]
	for row := range dependent {
		p.rows = append(p.rows, int32(row))
	}
	if firstChange(p.rows, dependent) > 0 {
		p.ends = append(p.ends, int32(len(p.rows)))
	}
}

// firstChange returns the index of the first of rows whose code is not that of the one before, or 0.
func firstChange(rows, codes []int32) int {
	for i := 1; i < len(rows); i++ {
		if codes[rows[i]] != codes[rows[0]] {
			return i
		}
	}
	return 0
}

const refinerBytesPerRow = 20 // at most, when a column has a code for each row

// refiner is the scratch space for splitting groups. Between groups, every tally's count is 0.
type refiner struct {
	tallies []tally // by code
	seen    []int32 // the codes of the current group
}

type tally struct {
	count     int32
	dependent int32 // the code that the rows share, or mixed
	next      int32 // where the next row goes
}

const mixed = -1

func newRefiner(t Table) refiner {
	most := int32(0)
	for _, codes := range t {
		for _, code := range codes {
			most = max(most, code)
		}
	}
	return refiner{tallies: make([]tally, most+1)}
}

func (r *refiner) bytes() int64 { return 12*int64(len(r.tallies)) + 4*int64(cap(r.seen)) }

// refine splits each group of from by a column's codes.
func (r *refiner) refine(into, from *partition, codes, dependent []int32) {
	into.rows, into.ends = into.rows[:0], into.ends[:0]
	for g := range from.ends {
		rows := from.group(g)
		r.seen = r.seen[:0]
		for _, row := range rows {
			t := &r.tallies[codes[row]]
			if t.count == 0 {
				t.dependent, r.seen = dependent[row], append(r.seen, codes[row])
			} else if t.dependent != dependent[row] {
				t.dependent = mixed
			}
			t.count++
		}
		end := int32(len(into.rows))
		for _, code := range r.seen {
			t := &r.tallies[code]
			if t.dependent == mixed {
				t.next, end = end, end+t.count
				into.ends = append(into.ends, end)
			}
			t.count = 0
		}
		added := int(end) - len(into.rows)
		if added == 0 {
			continue
		}
		into.rows = slices.Grow(into.rows, added)[:end]
		for _, row := range rows {
			if t := &r.tallies[codes[row]]; t.dependent == mixed {
				into.rows[t.next] = row
				t.next++
			}
		}
	}
}
