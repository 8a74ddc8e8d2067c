package circuit

import "slices"

// rivalries is the wiring of the causes that only say that two operands must not meet.
type rivalries struct {
	// rivals lies beside the links from firstRival on, and holds just what a commit reads of each.
	rivals     []rival
	firstRival int32
	sides      []sides // by cause
	// rows has, by variable, where the pressures on its options lie, if those are all that checks ask of it. Else none.
	rows []int32
}

// sides is the two links of a rivalry, and their variables. Any other cause has none.
type sides struct{ links, variables [2]int32 }

type rival struct{ other, base int32 }

func (w *wiring) packRivals() {
	first := w.operandFrom[rivals][0]
	w.firstRival, w.rows = w.linkFrom[first], slices.Repeat([]int32{none}, len(w.Model.Variables))
	if int(first) == len(w.operands) {
		return
	}
	w.sides = slices.Repeat([]sides{{links: [2]int32{none, none}}}, len(w.Model.Causes))
	w.rivals = make([]rival, len(w.links)-int(w.firstRival))
	for i, l := range w.links[w.firstRival:] {
		w.rivals[i] = rival{l.other, w.operands[l.other].base}
		s := &w.sides[l.target]
		s.links, s.variables = [2]int32{w.firstRival + int32(i), s.links[0]}, [2]int32{w.operands[l.other].variable, s.variables[0]}
	}
	for variable := range w.rows {
		w.rows[variable] = w.rowOf(int32(variable))
	}
}

func (w *wiring) rowOf(variable int32) int32 {
	id, p := w.operandFrom[rivals][variable], &w.layers[hard].ports[variable]
	isRead := p.wireFrom < p.wireTo || p.hitBase != none || w.operandFrom[hard][variable] < w.operandFrom[hard][variable+1]
	if isRead || w.operandFrom[rivals][variable+1] != id+1 || !w.operands[id].indexed {
		return none
	}
	first := w.codeOf(id, 0)
	for option := range w.Model.Nodes[variable].Span + 1 {
		if first == none || w.codeOf(id, option) != first+int32(option) {
			return none
		}
	}
	return w.operands[id].base + first
}

func (r *rivalries) isRivalry(cause int32) bool {
	return r.sides != nil && r.sides[cause].links[0] != none
}

// Pressures returns, by option, the weighted cost of the causes that a variable would share with others; or nil, unless
// those are all rivalries. The slice changes with the state.
func (s *State) Pressures(variable int32) []float64 {
	row := int64(s.rows[variable])
	if row == none {
		return nil
	}
	return s.pressure[row : row+s.Model.Nodes[variable].Span+1]
}

// tryRivals returns the penalty of a move among rivals, and leaves their codes as they were.
func (s *State) tryRivals(move []Change) (penalty float64) {
	mark := len(s.recoded)
	for _, change := range move {
		for id, end := s.operandFrom[rivals][change.Variable], s.operandFrom[rivals][change.Variable+1]; id < end; id++ {
			from, to := s.codes[id], s.codeOf(id, change.Option)
			if s.operands[id].indexed && len(s.recoded) == mark {
				penalty += s.pressureAt(id, to) - s.pressureAt(id, from)
			} else {
				// Pressures do not know of the changes before this one.
				penalty += s.scanRivals(id, to) - s.scanRivals(id, from)
			}
			s.recoded = append(s.recoded, recode{id, from})
			s.codes[id] = to
		}
	}
	for _, r := range s.recoded[mark:] {
		s.codes[r.operand] = r.code
	}
	s.recoded = s.recoded[:mark]
	return penalty
}

func (s *State) pressureAt(id, code int32) float64 {
	if code == none {
		return 0
	}
	return s.pressure[s.operands[id].base+code]
}

// scanRivals is the slow twin of pressureAt.
func (s *State) scanRivals(id, code int32) (pressure float64) {
	if code == none {
		return 0
	}
	links := s.linksOf(id)
	for _, l := range links {
		if s.codes[l.other] == code {
			pressure += s.weights[l.target] * float64(l.amount)
		}
	}
	s.Work += int64(len(links) / 4)
	return pressure
}

func (s *State) commitRivals(variable int32) {
	for id, end := s.operandFrom[rivals][variable], s.operandFrom[rivals][variable+1]; id < end; id++ {
		from, to := s.codes[id], s.codeOf(id, s.cells[variable].value)
		if from == to {
			continue
		}
		s.codes[id] = to
		first, last := s.linkFrom[id], s.linkFrom[id+1]
		s.Work += int64(last-first) / 4
		mine := s.rivals[first-s.firstRival : last-s.firstRival]
		pulls, pressure, codes := s.pulls[first-s.firstRival:][:len(mine)], s.pressure, s.codes
		switch {
		case !s.operands[id].indexed:
		case from != none && to != none:
			for i, r := range mine {
				pressure[r.base+from] -= pulls[i]
				pressure[r.base+to] += pulls[i]
			}
		case from == none:
			s.press(id, to, 1)
		default:
			s.press(id, from, -1)
		}
		for i, r := range mine {
			if code := codes[r.other]; (code == from || code == to) && code != none {
				if l := &s.links[int(first)+i]; code == from {
					s.addCost(l.target, -l.amount)
				} else {
					s.addCost(l.target, l.amount)
				}
			}
		}
	}
}

// press adds, with a sign, the pressure that an operand with a code puts on its rivals.
func (s *State) press(id, code int32, sign float64) {
	for i := s.linkFrom[id] - s.firstRival; i < s.linkFrom[id+1]-s.firstRival; i++ {
		s.pressure[s.rivals[i].base+code] += sign * s.pulls[i]
	}
}

func (s *State) rebuildPressure() {
	clear(s.pressure)
	for i, l := range s.links[s.firstRival:] {
		s.pulls[i] = s.weights[l.target] * float64(l.amount)
	}
	for id := s.operandFrom[rivals][0]; int(id) < len(s.operands); id++ {
		if s.operands[id].indexed && s.codes[id] != none {
			s.press(id, s.codes[id], 1)
		}
	}
}

// weighRivalry changes the pressure that the two sides of a cause put on each other.
func (s *State) weighRivalry(cause int32, weight float64) {
	for side, at := range s.sides[cause].links {
		l, pull := &s.links[at], &s.pulls[at-s.firstRival]
		before, owner := *pull, s.links[s.sides[cause].links[1-side]].other
		*pull = weight * float64(l.amount)
		if o := &s.operands[l.other]; o.indexed && s.codes[owner] != none {
			s.pressure[o.base+s.codes[owner]] += *pull - before
		}
	}
}
