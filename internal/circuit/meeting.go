package circuit

// meet moves the operands of the changed variables in one layer to their new codes, and fires their links.
func (s *State) meet(in role) {
	for _, variable := range s.queued(0) {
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
