package circuit

// Try puts a move on trial and returns the change in the weighted cost of the causes. Undo or Commit must
// follow. A move changes each variable at most once.
func (s *State) Try(move []Change) (penalty float64) {
	for _, change := range move {
		s.add(change.Variable, change.Option-s.cells[change.Variable].value)
		s.meet(hard, change.Variable)
	}
	if len(s.links) > 0 {
		penalty = s.tryRivals(move)
	}
	l := &s.layers[hard]
	for depth := range s.softDepth {
		for _, id := range s.queue[s.queueStart[depth]:s.queueEnd[depth]] {
			c := &s.cells[id]
			if s.calls[id] {
				s.call(id)
			}
			if c.value == c.old {
				continue
			}
			s.emit(l, id, c.old, c.value)
			for _, f := range s.fines[s.fineFrom[id]:s.fineFrom[id+1]] {
				if rise := s.rise(f.shape, c.old, c.value); rise != 0 {
					penalty += s.weights[f.target] * float64(rise*f.scale)
				}
			}
		}
	}
	return penalty
}

// Finish carries the move on trial through to the objective, after which Rise may be read.
func (s *State) Finish() {
	s.finished = true
	for _, variable := range s.queue[:s.queueEnd[0]] {
		s.meet(soft, variable)
	}
	l := &s.layers[soft]
	for depth := range int32(len(s.queueEnd) - 1) {
		for _, id := range s.queue[s.queueStart[depth]:s.queueEnd[depth]] {
			c := &s.cells[id]
			if depth >= s.softDepth && s.calls[id] {
				s.call(id)
			}
			if c.value != c.old {
				s.emit(l, id, c.old, c.value)
			}
		}
	}
}

// Rise returns how much the finished move on trial adds to a level of the objective.
func (s *State) Rise(level int) int64 {
	if c := &s.cells[int(s.objective)+level]; c.touched {
		return c.value - c.old
	}
	return 0
}

// Undo takes the move on trial back.
func (s *State) Undo() {
	for depth, end := range s.queueEnd {
		start := s.queueStart[depth]
		for _, id := range s.queue[start:end] {
			c := &s.cells[id]
			c.value, c.touched = c.old, false
		}
		s.Work += int64(end - start)
		s.queueEnd[depth] = start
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
	for _, variable := range s.queue[:s.queueEnd[0]] {
		s.commitRivals(variable)
	}
	for depth, end := range s.queueEnd {
		start := s.queueStart[depth]
		for _, id := range s.queue[start:end] {
			c := &s.cells[id]
			c.touched = false
			for _, f := range s.fines[s.fineFrom[id]:s.fineFrom[id+1]] {
				s.addCost(f.target, f.scale*s.rise(f.shape, c.old, c.value))
			}
		}
		s.Work += int64(end - start)
		s.queueEnd[depth] = start
	}
	s.recoded, s.finished = s.recoded[:0], false
}

// add changes a cell, and queues it to pass the change on.
func (s *State) add(id int32, amount int64) {
	c := &s.cells[id]
	if !c.touched {
		c.touched, c.old = true, c.value
		s.queue[s.queueEnd[c.depth]] = id
		s.queueEnd[c.depth]++
	}
	c.value += amount
}

// emit passes on the change of a cell from one value to another.
func (s *State) emit(l *layer, id int32, from, to int64) {
	p := &l.ports[id]
	s.emitWires(l.wires[p.wireFrom:p.wireTo], from, to)
	if p.hitBase != none {
		for _, h := range l.hitsAt(p, from) {
			s.add(h.target, -h.amount)
		}
		for _, h := range l.hitsAt(p, to) {
			s.add(h.target, h.amount)
		}
	}
}

func (s *State) emitWires(wires []wire, from, to int64) {
	for _, w := range wires {
		if w.shape == linear {
			s.add(w.target, (to-from)*w.scale)
		} else if rise := s.rise(w.shape, from, to); rise != 0 || w.shape == wake {
			s.add(w.target, rise*w.scale)
		}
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
