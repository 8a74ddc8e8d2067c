package circuit

import "slices"

// JointSize is the most options that ScoreOptions takes.
const JointSize = 1 << 13

// Scores says what each option of one variable would add to the costs.
type Scores struct {
	Penalty []float64 // by option
	Rises   [][]int64 // by level, then by option; set only if the objective was asked for
}

// joint is the scratch space of joint evaluation, the JINE of Mancini, Flener and Pearson: the relation of
// moves goes through the circuit once. What all moves share, leaving the old option, changes the cells'
// values as a move on trial does. What only some do is a list of exceptions for each cell.
type joint struct {
	Scores
	layers     int
	shared     float64 // the penalty of all options
	heads      []int32 // by cell; 0 ends a list
	exceptions []exception
	merged     []exception
	slot       []int32 // by option: 1 + its index in merged
	// The options that give an operand a code, as lists that start at 1 + an option.
	firstOption, nextOption []int32
}

// exception says that with one option a cell is amount above its value.
type exception struct {
	amount       int64
	option, next int32
}

// ScoreOptions scores every option of a variable with at most JointSize of them. No move may be on trial.
// The result is valid until the next call.
func (s *State) ScoreOptions(variable int32, objective bool) *Scores {
	j := &s.joint
	j.prepare(s, int(s.Model.Nodes[variable].Span+1), objective)
	s.Work += int64(len(j.Penalty) / 2)
	if s.feedsCall[j.layers-1][variable] {
		s.scoreEach(variable, objective)
		return &j.Scores
	}
	s.spreadRivals(variable)
	s.spreadVariable(variable)
	last := s.hardEnd
	if objective {
		last, s.finished = s.softEnd, true
	}
	for stage := int32(1); stage <= last; stage++ {
		for _, id := range s.queued(stage) {
			s.spread(id, j.merge(id))
		}
	}
	if j.shared != 0 {
		for option := range j.Penalty {
			j.Penalty[option] += j.shared
		}
	}
	if objective {
		for level, rises := range j.Rises {
			shared := s.Rise(level)
			for option := range rises {
				rises[option] = shared
			}
			for _, e := range j.merge(s.objective + int32(level)) {
				rises[e.option] += e.amount
			}
		}
	}
	s.Work += int64(len(j.exceptions))
	s.Undo()
	return &j.Scores
}

func (j *joint) prepare(s *State, options int, objective bool) {
	if j.heads == nil {
		j.heads, j.firstOption = make([]int32, len(s.cells)), make([]int32, s.codeCount)
		j.Rises = make([][]int64, len(s.Model.Levels))
	}
	if len(j.slot) < options {
		j.slot, j.nextOption = make([]int32, options), make([]int32, options)
	}
	j.Penalty = slices.Grow(j.Penalty[:0], options)[:options]
	clear(j.Penalty)
	j.layers, j.shared = 1, 0
	if objective {
		j.layers = 2
		for level := range j.Rises {
			j.Rises[level] = slices.Grow(j.Rises[level][:0], options)[:options]
		}
	}
	j.exceptions = append(j.exceptions[:0], exception{})
}

// scoreEach is the slow twin of the joint pass, and serves where a function must be called.
func (s *State) scoreEach(variable int32, objective bool) {
	j := &s.joint
	for option := range j.Penalty {
		j.Penalty[option] = s.Try([]Change{{int64(option), variable}})
		if objective {
			s.Finish()
			for level := range j.Rises {
				j.Rises[level][option] = s.Rise(level)
			}
		}
		s.Undo()
	}
}

func (s *State) except(target, option int32, amount int64) {
	j := &s.joint
	s.add(target, 0)
	j.exceptions = append(j.exceptions, exception{amount, option, j.heads[target]})
	j.heads[target] = int32(len(j.exceptions) - 1)
}

// merge empties a cell's list, and returns its total for each option that is in it.
func (j *joint) merge(id int32) []exception {
	merged := j.merged[:0]
	for at := j.heads[id]; at != 0; at = j.exceptions[at].next {
		e := &j.exceptions[at]
		if slot := j.slot[e.option]; slot != 0 {
			merged[slot-1].amount += e.amount
		} else {
			merged = append(merged, *e)
			j.slot[e.option] = int32(len(merged))
		}
	}
	for _, e := range merged {
		j.slot[e.option] = 0
	}
	j.heads[id], j.merged = 0, merged
	return merged
}

// spreadVariable starts the pass: the variable leaves its option, and is bound to none.
func (s *State) spreadVariable(variable int32) {
	j := &s.joint
	now, options := s.cells[variable].value, int32(len(j.Penalty))
	for _, f := range s.finesOf(variable) {
		for option := range j.Penalty {
			j.Penalty[option] += s.weights[f.target] * float64(f.scale*s.rise(f.shape, now, int64(option)))
		}
	}
	for in := range j.layers {
		l := &s.layers[in]
		p := &l.ports[variable]
		for _, w := range l.wires[p.wireFrom:p.wireTo] {
			for option := range options {
				if rise := s.rise(w.shape, now, int64(option)); rise != 0 {
					s.except(w.target, option, rise*w.scale)
				}
			}
		}
		if p.hitBase != none {
			for _, h := range l.hitsAt(p, now) {
				s.add(h.target, -h.amount)
			}
			for option := range options {
				for _, h := range l.hitsAt(p, int64(option)) {
					s.except(h.target, option, h.amount)
				}
			}
		}
		for id := s.operandFrom[in][variable]; id < s.operandFrom[in][variable+1]; id++ {
			s.fire(id, s.codes[id], -1)
			s.spreadLinks(id)
		}
	}
}

func (s *State) spreadLinks(id int32) {
	j, o := &s.joint, &s.operands[id]
	codes := s.codeTables[o.codes : int(o.codes)+len(j.Penalty)]
	if o.indexed {
		for option, code := range codes {
			if code == none {
				continue
			}
			for other := s.heads[o.base+code]; other != none; other = s.next[other] {
				for _, l := range s.between(id, other) {
					s.except(l.target, int32(option), l.amount)
				}
			}
		}
		return
	}
	j.chain(codes)
	for _, l := range s.linksOf(id) {
		if code := s.codes[l.other]; code != none {
			for at := j.firstOption[code]; at != 0; at = j.nextOption[at-1] {
				s.except(l.target, at-1, l.amount)
			}
		}
	}
	j.unchain(codes)
}

func (s *State) spreadRivals(variable int32) {
	j := &s.joint
	for id := s.operandFrom[rivals][variable]; id < s.operandFrom[rivals][variable+1]; id++ {
		o := &s.operands[id]
		codes := s.codeTables[o.codes : int(o.codes)+len(j.Penalty)]
		if o.indexed {
			now := s.pressureAt(id, s.codes[id])
			for option, code := range codes {
				j.Penalty[option] -= now
				if code != none {
					j.Penalty[option] += s.pressure[o.base+code]
				}
			}
			continue
		}
		j.shared -= s.scanRivals(id, s.codes[id])
		j.chain(codes)
		for _, l := range s.linksOf(id) {
			if code := s.codes[l.other]; code != none {
				for at := j.firstOption[code]; at != 0; at = j.nextOption[at-1] {
					j.Penalty[at-1] += s.weights[l.target] * float64(l.amount)
				}
			}
		}
		j.unchain(codes)
	}
}

func (j *joint) chain(codes []int32) {
	for option, code := range codes {
		if code != none {
			j.nextOption[option], j.firstOption[code] = j.firstOption[code], int32(option)+1
		}
	}
}

func (j *joint) unchain(codes []int32) {
	for _, code := range codes {
		if code != none {
			j.firstOption[code] = 0
		}
	}
}

// spread passes on the shared change of a cell and its exceptions.
func (s *State) spread(id int32, exceptions []exception) {
	j := &s.joint
	old, shared := s.cells[id].old, s.cells[id].value
	for _, f := range s.finesOf(id) {
		weight := s.weights[f.target] * float64(f.scale)
		j.shared += weight * float64(s.rise(f.shape, old, shared))
		for _, e := range exceptions {
			j.Penalty[e.option] += weight * float64(s.rise(f.shape, shared, shared+e.amount))
		}
	}
	for in := range j.layers {
		l := &s.layers[in]
		p := &l.ports[id]
		if old != shared {
			s.emit(l, id, old, shared)
		}
		for _, w := range l.wires[p.wireFrom:p.wireTo] {
			for _, e := range exceptions {
				if rise := s.rise(w.shape, shared, shared+e.amount); rise != 0 {
					s.except(w.target, e.option, rise*w.scale)
				}
			}
		}
		if p.hitBase == none {
			continue
		}
		left := l.hitsAt(p, shared)
		for _, e := range exceptions {
			for _, h := range left {
				s.except(h.target, e.option, -h.amount)
			}
			for _, h := range l.hitsAt(p, shared+e.amount) {
				s.except(h.target, e.option, h.amount)
			}
		}
	}
}
