package propagate

// table is a membership: the inputs of a selector, and the views of it, are the columns of one of its rows.
type table struct {
	*rows
	selector int32
	views    []int32
	columns  []column
	// The first live rows in this order still match.
	order []int32
	live  int32
	found []extent // scratch, by view
}

type column struct {
	cell  int32
	marks int // where its values start in the engine's marks
	// Scratch.
	listed       bool
	bounds, seen extent
}

// propagateTable drops the rows that no longer match, and bounds every column by the rest: equations 7 and 8 of
// Manolios, Papavasileiou and Riedewald. Listed variables also lose the options that no such row supports.
func (e *engine) propagateTable(t *table) bool {
	e.culprit = t.selector
	e.tick += 2
	possible, supported := e.tick, e.tick+1
	for i := range t.columns {
		col := &t.columns[i]
		c := &e.cells[col.cell]
		node := &e.cells[c.node]
		col.listed, col.bounds, col.seen = node.options != nil, extent{c.low, c.high}, nothing
		for x := node.low; col.listed && x >= 0; x = node.after(x) {
			e.marks[col.marks+int(c.of(x))] = possible
		}
		e.work += int64(node.size)
	}
	points, othersMatch := e.scan(t, possible, supported), t.others != nil
	for i := 0; othersMatch && i < len(t.views); i++ {
		othersMatch = e.cells[t.views[i]].has(t.others[i])
	}
	for i, view := range t.views {
		if othersMatch {
			t.found[i] = t.found[i].with(t.others[i])
		}
		if e.stopped || !e.narrow(view, t.found[i].low, t.found[i].high) {
			return false
		}
	}
	if othersMatch {
		return true
	}
	for _, col := range t.columns {
		c := &e.cells[col.cell]
		if !e.narrow(col.cell, col.seen.low, col.seen.high) ||
			col.listed && !e.retain(c.node, func(x int64) bool { return e.marks[col.marks+int(c.of(x))] == supported }) {
			return false
		}
	}
	return e.narrow(t.selector, points.low, points.high)
}

// scan keeps the rows that match, notes what they hold, and returns the extremes of their points.
func (e *engine) scan(t *table, possible, supported int64) extent {
	points, live := nothing, t.live
	for i := range t.found {
		t.found[i] = nothing
	}
	for at := live - 1; at >= 0 && e.spend(2+(len(t.columns)+len(t.views))/2); at-- {
		row := int(t.order[at])
		keys, values := t.keys[row*len(t.columns):][:len(t.columns)], t.values[row*len(t.views):][:len(t.views)]
		if !e.cells[t.selector].has(t.points[row]) || !e.matches(t, keys, values, possible) {
			live--
			t.order[at], t.order[live] = t.order[live], t.order[at]
			continue
		}
		points = points.with(t.points[row])
		for i, key := range keys {
			col := &t.columns[i]
			if col.seen = col.seen.with(int64(key)); col.listed {
				e.marks[col.marks+int(key)] = supported
			}
		}
		for i, value := range values {
			t.found[i] = t.found[i].with(value)
		}
	}
	e.trail.set(&t.live, live)
	return points
}

func (e *engine) matches(t *table, keys []int32, values []int64, possible int64) bool {
	for i, key := range keys {
		if col := &t.columns[i]; !col.bounds.has(int64(key)) || col.listed && e.marks[col.marks+int(key)] < possible {
			return false
		}
	}
	for i, value := range values {
		if !e.cells[t.views[i]].has(value) {
			return false
		}
	}
	return true
}
