package propagate

// lookAheadSize is the most options of a sum's last open variable that are tried one by one.
const lookAheadSize = 512

// sum has the running totals of a sum node's inputs. Those are in order of falling width.
type sum struct {
	low, high int64
	open      int32 // counts the inputs that are not fixed
	widths    []int64
}

func (e *engine) propagateSum(id int32) bool {
	s, c := &e.sums[id], &e.cells[id]
	e.crawl.acting = id
	if !e.narrow(id, s.low, s.high) {
		return false
	}
	e.light.remove(id)
	up, down := c.high-s.low, s.high-c.low
	if slack := min(up, down); slack < s.high-s.low {
		for i, input := range e.inputs[id] {
			if s.widths[i] <= slack {
				break
			}
			e.work++
			if low, high := e.bounds(input); high-low > slack && !e.limit(input, high-down, low+up) {
				return false
			}
		}
	}
	return s.open != 1 || c.live == 0 || e.lookAhead(id)
}

// lookAhead carries the holes that a sum's views make in it over to its last open input.
func (e *engine) lookAhead(id int32) bool {
	c := &e.cells[id]
	e.binding = e.binding[:0]
	for _, v := range c.views[:c.live] {
		if view := &e.cells[v]; view.low > 0 || view.high < view.curve.Max {
			e.binding = append(e.binding, v)
		}
	}
	e.work += int64(c.live)
	for i := 0; len(e.binding) > 0 && i < len(e.inputs[id]); i++ {
		input := e.inputs[id][i]
		open := &e.cells[input.cell]
		if e.work++; open.isFixed() {
			continue
		}
		if variable := &e.cells[open.node]; variable.options == nil || variable.size > lookAheadSize {
			break
		}
		least, _ := e.bounds(input)
		rest := e.sums[id].low - least + input.offset
		return e.retain(open.node, func(x int64) bool {
			total := rest + input.scale*open.of(x)
			for _, v := range e.binding {
				if view := &e.cells[v]; !c.has(total) || !view.has(view.curve.at(total)) {
					return false
				}
			}
			return true
		})
	}
	return true
}
