package circuit

// meet moves a variable's operands in one layer to the codes of its present option, and fires their links.
func (s *State) meet(in role, variable int32) {
	for id, end := s.operandFrom[in][variable], s.operandFrom[in][variable+1]; id < end; id++ {
		from, to := s.codes[id], s.codeOf(id, s.cells[variable].value)
		if from == to {
			continue
		}
		s.recoded = append(s.recoded, recode{id, from})
		s.fire(id, from, -1)
		s.fire(id, to, 1)
		s.setCode(id, to)
	}
}

// fire adds, with a sign, the links of an operand to the others that have a code.
func (s *State) fire(id, code int32, sign int64) {
	if code == none {
		return
	}
	if o := &s.operands[id]; o.indexed {
		for other := s.heads[o.base+code]; other != none; other = s.next[other] {
			for _, l := range s.between(id, other) {
				s.add(l.target, sign*l.amount)
			}
			s.Work++
		}
		return
	}
	links := s.linksOf(id)
	for _, l := range links {
		if s.codes[l.other] == code {
			s.add(l.target, sign*l.amount)
		}
	}
	s.Work += int64(len(links) / 4)
}

func (s *State) setCode(id, code int32) {
	if o := &s.operands[id]; o.indexed && s.codes[id] != none {
		next, prev := s.next[id], s.prev[id]
		if prev == none {
			s.heads[o.base+s.codes[id]] = next
		} else {
			s.next[prev] = next
		}
		if next != none {
			s.prev[next] = prev
		}
	}
	s.codes[id] = code
	s.enlist(id)
}

func (s *State) enlist(id int32) {
	if o := &s.operands[id]; o.indexed && s.codes[id] != none {
		head := &s.heads[o.base+s.codes[id]]
		s.next[id], s.prev[id] = *head, none
		if *head != none {
			s.prev[*head] = id
		}
		*head = id
	}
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
		links, indexed := s.linksOf(id), s.operands[id].indexed
		for _, l := range links {
			if indexed {
				base, weight := s.operands[l.other].base, s.weights[l.target]*float64(l.amount)
				if from != none {
					s.pressure[base+from] -= weight
				}
				if to != none {
					s.pressure[base+to] += weight
				}
			}
			switch s.codes[l.other] {
			case none:
			case from:
				s.addCost(l.target, -l.amount)
			case to:
				s.addCost(l.target, l.amount)
			}
		}
		s.Work += int64(len(links) / 2)
	}
}

func (s *State) rebuildPressure() {
	clear(s.pressure)
	for id := s.operandFrom[rivals][0]; int(id) < len(s.operands); id++ {
		if o := &s.operands[id]; o.indexed {
			for _, l := range s.linksOf(id) {
				if code := s.codes[l.other]; code != none {
					s.pressure[o.base+code] += s.weights[l.target] * float64(l.amount)
				}
			}
		}
	}
}

// shiftRivalry adds weight to the pressure that the two sides of a cause put on each other.
func (s *State) shiftRivalry(cause int32, weight float64) {
	a, b := s.sides[cause][0], s.sides[cause][1]
	for range 2 {
		if s.operands[a].indexed && s.codes[b] != none {
			s.pressure[s.operands[a].base+s.codes[b]] += weight
		}
		a, b = b, a
	}
}
