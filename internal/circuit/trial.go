package circuit

// Try puts a move on trial and returns the change in the weighted cost of the causes. Undo or Commit must
// follow. A move changes each variable at most once.
func (s *State) Try(move []Change) (penalty float64) {
	cells, l := s.cells, &s.layers[hard]
	for i, change := range move {
		id, c := change.Variable, &cells[change.Variable]
		c.value, c.idle, s.queue[i] = change.Option, 0, id
		s.emit(l, id, c.old, c.value)
		if fined := s.finedAt[id]; (fined>>(c.old&63)|fined>>(c.value&63))&1 != 0 {
			penalty += s.fine(id, c.old, c.value)
		}
	}
	s.queueEnd[0] = int32(len(move))
	if len(s.links) > 0 {
		s.meet(hard)
		penalty += s.tryRivals(move)
	}
	for stage := int32(1); stage < s.hardEnd; stage++ {
		for _, id := range s.queued(stage) {
			c := &cells[id]
			if s.calls[id] {
				s.call(id)
			}
			if c.value != c.old {
				s.emit(l, id, c.old, c.value)
				penalty += s.fine(id, c.old, c.value)
			}
		}
	}
	exits, tables, weights := s.exits, s.tables, s.weights
	for _, id := range s.queued(s.hardEnd) {
		c, e := &cells[id], &exits[id]
		penalty += weights[e.target] * float64(e.scale*(tables[int64(e.shape)+c.value]-tables[int64(e.shape)+c.old]))
	}
	return penalty
}

func (s *State) queued(stage int32) []int32 { return s.queue[s.queueStart[stage]:s.queueEnd[stage]] }

// fine returns what the change of a cell adds to the weighted cost of the causes that read it.
func (s *State) fine(id int32, from, to int64) (penalty float64) {
	for _, f := range s.finesOf(id) {
		penalty += s.weights[f.target] * float64(f.scale*s.rise(f.shape, from, to))
	}
	return penalty
}

// Finish carries the move on trial through to the objective, after which Rise may be read.
func (s *State) Finish() {
	s.finished = true
	cells, l := s.cells, &s.layers[soft]
	if len(s.links) > 0 {
		s.meet(soft)
	}
	for stage := range s.softEnd {
		for _, id := range s.queued(stage) {
			c := &cells[id]
			if stage > s.hardEnd && s.calls[id] {
				s.call(id)
			}
			if c.value != c.old {
				s.emit(l, id, c.old, c.value)
			}
		}
	}
	for id := s.objective; int(id) < len(cells); id++ {
		s.add(id, 0)
	}
	exits, tables := s.exits, s.tables
	for _, id := range s.queued(s.softEnd) {
		c, e := &cells[id], &exits[id]
		cells[e.target].value += e.scale * (tables[int64(e.shape)+c.value] - tables[int64(e.shape)+c.old])
	}
}

// Rise returns how much the finished move on trial adds to a level of the objective.
func (s *State) Rise(level int) int64 {
	c := &s.cells[int(s.objective)+level]
	return c.value - c.old
}

// IsIdle reports whether the finished move on trial only has variables stand in for each other: it reaches sums that
// the costs rest on, and leaves each as it was.
func (s *State) IsIdle() bool {
	reached := 0
	for _, stage := range [2]int32{s.hardEnd, s.softEnd} {
		for _, id := range s.queued(stage) {
			if reached++; s.cells[id].value != s.cells[id].old {
				return false
			}
		}
	}
	return reached > 0
}

// Undo takes the move on trial back.
func (s *State) Undo() {
	cells, ends := s.cells, s.queueEnd
	if !s.finished {
		ends = ends[:s.hardEnd+1]
	}
	for stage, end := range ends {
		start := s.queueStart[stage]
		for _, id := range s.queue[start:end] {
			c := &cells[id]
			c.value, c.idle = c.old, 1
		}
		s.Work += int64(end - start)
		ends[stage] = start
	}
	for _, r := range s.recoded {
		s.setCode(r.operand, r.code)
	}
	s.recoded, s.finished = s.recoded[:0], false
}

// Commit makes the move on trial.
func (s *State) Commit() {
	if !s.finished {
		s.Finish()
	}
	s.moveNumbers = nil
	if len(s.rivals) > 0 {
		for _, variable := range s.queued(0) {
			s.commitRivals(variable)
		}
	}
	for stage, end := range s.queueEnd {
		start := s.queueStart[stage]
		for _, id := range s.queue[start:end] {
			c := &s.cells[id]
			if int32(stage) <= s.hardEnd {
				for _, f := range s.finesOf(id) {
					if rise := s.rise(f.shape, c.old, c.value); rise != 0 {
						s.addCost(f.target, f.scale*rise)
					}
				}
			}
			c.old, c.idle = c.value, 1
		}
		s.Work += int64(end - start)
		s.queueEnd[stage] = start
	}
	s.recoded, s.finished = s.recoded[:0], false
}

// add changes a cell, and queues it to pass the change on. It has no branch, since none could be predicted.
func (s *State) add(id int32, amount int64) {
	c := &s.cells[id]
	end := &s.queueEnd[c.stage]
	s.queue[*end] = id
	*end += c.idle
	c.value, c.idle = c.value+amount, 0
}

// emit passes on the change of a cell from one value to another.
func (s *State) emit(l *layer, id int32, from, to int64) {
	p := &l.ports[id]
	for _, w := range l.wires[p.wireFrom:p.wireTo] {
		rise := to - from
		if w.shape >= 0 {
			rise = s.tables[int64(w.shape)+to] - s.tables[int64(w.shape)+from]
		} else if w.shape != linear {
			rise = s.untabledRise(w.shape, from, to)
		}
		if rise != 0 || w.shape == wake {
			s.add(w.target, rise*w.scale)
		}
	}
	if p.hitBase == none {
		return
	}
	var left, entered []hit
	if p.sparse == 0 {
		left, entered = l.hitsFrom(int64(p.hitBase)+from), l.hitsFrom(int64(p.hitBase)+to)
	} else {
		left, entered = l.sparseHitsAt(p, from), l.sparseHitsAt(p, to)
	}
	for _, h := range left {
		s.add(h.target, -h.amount)
	}
	for _, h := range entered {
		s.add(h.target, h.amount)
	}
}

func (s *State) call(id int32) {
	if s.err != nil {
		return
	}
	node := &s.Model.Nodes[s.nodeOf[id]]
	if node.Function.NewBatcher != nil {
		if value, known := s.callBatch(s.batchOf[s.nodeOf[id]]); known {
			s.Work += 8
			s.cells[id].value = value
			return
		}
	}
	s.args = s.args[:0]
	for _, t := range node.Inputs {
		s.args = append(s.args, s.Value(t))
	}
	s.Work += 8
	s.cells[id].value, s.err = node.Function.Call(s.args)
}
