package dependency

import "slices"

// partition holds groups of rows, one after another. It is stripped of the groups that agree on the dependent,
// since no refinement of those can refute anything.
type partition struct {
	rows []member
	ends []int32 // of each group, in rows
}

// member carries its code of the dependent, which saves a scattered read in each refinement.
type member struct{ row, dependent int32 }

func (p *partition) bytes() int64 { return 8*int64(cap(p.rows)) + 4*int64(cap(p.ends)) }

func (p *partition) group(g int) []member {
	if g == 0 {
		return p.rows[:p.ends[0]]
	}
	return p.rows[p.ends[g-1]:p.ends[g]]
}

// whole makes p the partition by no column.
func (p *partition) whole(dependent []int32) {
	p.rows, p.ends = slices.Grow(p.rows[:0], len(dependent)), p.ends[:0]
	for row, code := range dependent {
		p.rows = append(p.rows, member{int32(row), code})
	}
	if firstChange(p.rows) > 0 {
		p.ends = append(p.ends, int32(len(p.rows)))
	}
}

// firstChange returns the index of the first of rows whose dependent is not that of the one before, or 0.
func firstChange(rows []member) int {
	for i := 1; i < len(rows); i++ {
		if rows[i].dependent != rows[0].dependent {
			return i
		}
	}
	return 0
}

const refinerBytesPerRow = 24 // at most, when a column has a code for each row

// refiner is the scratch space for splitting groups. Between groups, every tally's count is 0.
type refiner struct {
	tallies []tally // by code
	seen    []int32 // the distinct codes of the current group
	codes   []int32 // of the rows that are being split, in their order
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

func (r *refiner) bytes() int64 { return 12*int64(len(r.tallies)) + 4*int64(cap(r.seen)+cap(r.codes)) }

// refine splits each group of from by a column's codes.
func (r *refiner) refine(into, from *partition, column []int32) {
	into.rows, into.ends = slices.Grow(into.rows[:0], len(from.rows)), slices.Grow(into.ends[:0], len(from.rows)/2)
	// In a loop of their own, the scattered reads overlap.
	r.codes = slices.Grow(r.codes[:0], len(from.rows))[:len(from.rows)]
	for i, m := range from.rows {
		r.codes[i] = column[m.row]
	}
	start := int32(0)
	for _, stop := range from.ends {
		rows, codes := from.rows[start:stop], r.codes[start:stop]
		start, r.seen = stop, r.seen[:0]
		for i, m := range rows {
			t := &r.tallies[codes[i]]
			if t.count == 0 {
				t.dependent, r.seen = m.dependent, append(r.seen, codes[i])
			} else if t.dependent != m.dependent {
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
		if int(end) == len(into.rows) {
			continue
		}
		into.rows = into.rows[:end]
		for i, m := range rows {
			if t := &r.tallies[codes[i]]; t.dependent == mixed {
				into.rows[t.next] = m
				t.next++
			}
		}
	}
}
