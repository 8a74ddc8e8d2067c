package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
)

// lists is a DISTINCT choice whose options are the places of several queues, such as the turns of each van. The rows
// stand at the head of each queue, and the moves keep them so: others close up and make room.
type lists struct {
	variables []int32
	places    [][]int64 // by queue: its options in order
	queueOf   []int32   // by option
}

// listsOf finds the queues by the matches that tie one row's option to the next one of another, or returns nil.
func (s *space) listsOf(p *pool) *lists {
	domain, id := s.domain(p.variables[0]), s.poolOf[p.variables[0]]
	if domain.Size() > circuit.JointSize || domain.Size() <= int64(len(p.variables)) ||
		slices.ContainsFunc(p.variables, func(v int32) bool { return s.domain(v) != domain }) {
		return nil
	}
	const patience = 6
	var ties []tie
	for i := 0; i < len(s.Model.Nodes) && len(ties) < patience; i++ {
		node := &s.Model.Nodes[i]
		if node.Kind != model.MatchNode || s.poolOf[node.Inputs[0].Node] != id || s.poolOf[node.Inputs[1].Node] != id {
			continue
		}
		t := tie(node.Inputs)
		if t[0].Node, t[1].Node = 0, 0; !slices.Contains(ties, t) {
			ties = append(ties, t)
		}
	}
	for i, first := range ties {
		for _, second := range ties[i:] {
			if l := queuesBy(first, second, domain.Size()); l != nil {
				l.variables = p.variables
				return l
			}
		}
	}
	return nil
}

// tie is the two sides of a match, whatever its variables.
type tie [2]model.Term

// queuesBy chains each option to the one that it meets in both ties, if that is one to one.
func queuesBy(first, second tie, size int64) *lists {
	keyOf := func(side int, option int64) (key [2]int64, isPresent bool) {
		key = [2]int64{first[side].At(option), second[side].At(option)}
		return key, key[0] != model.Absent && key[1] != model.Absent
	}
	optionWith := map[[2]int64]int64{}
	for option := range size {
		if key, isPresent := keyOf(1, option); isPresent {
			if _, isTaken := optionWith[key]; isTaken {
				return nil
			}
			optionWith[key] = option
		}
	}
	next, follows, links := slices.Repeat([]int64{-1}, int(size)), make([]bool, size), int64(0)
	for option := range size {
		key, _ := keyOf(0, option)
		if other, found := optionWith[key]; found {
			if follows[other] || other == option {
				return nil
			}
			next[option], follows[other] = other, true
			links++
		}
	}
	l, listed := &lists{queueOf: make([]int32, size)}, int64(0)
	for head := range size {
		var places []int64
		for option := head; option >= 0 && !follows[head]; option = next[option] {
			places, l.queueOf[option] = append(places, option), int32(len(l.places))
		}
		if len(places) > 0 {
			// Options are listed in the order of their columns, whichever way the match runs.
			if listed += int64(len(places)); places[0] > places[len(places)-1] {
				slices.Reverse(places)
			}
			l.places = append(l.places, places)
		}
	}
	if listed < size || 2*links < size {
		return nil
	}
	return l
}

// queueing makes the moves of some lists.
type queueing struct {
	*lists
	// The rows of the two queues of a move, as they are and as they will be.
	first, second, scratch []int32
}

func (q *queueing) arms() []arm {
	return []arm{
		{propose: func(w *worker) bool { return q.trade(w, 1+w.random.below(3), 0) }},
		{propose: func(w *worker) bool { return q.trade(w, 1+w.random.below(3), 1+w.random.below(3)) }},
		{propose: func(w *worker) bool { return q.trade(w, len(q.variables), len(q.variables)) }},
		{propose: q.turn},
	}
}

func (q *queueing) rowsOf(w *worker, queue int32, rows []int32) []int32 {
	rows = rows[:0]
	for _, option := range q.places[queue] {
		if owner := w.owners.of(q.variables[0], option); owner >= 0 {
			rows = append(rows, owner)
		}
	}
	w.Work += int64(len(q.places[queue]) / 2)
	return rows
}

func (q *queueing) seat(w *worker, queue int32, rows []int32) bool {
	for i, variable := range rows {
		if i == len(q.places[queue]) || !w.put(variable, q.places[queue][i]) {
			return false
		}
	}
	return true
}

// trade exchanges up to so many rows of one queue for up to so many of another, or moves them within their own.
func (q *queueing) trade(w *worker, given, taken int) bool {
	leader := w.random.among(q.variables)
	a, b := q.queueOf[w.Option(leader)], int32(w.random.below(len(q.places)))
	q.first = q.rowsOf(w, a, q.first)
	i := slices.Index(q.first, leader)
	if i < 0 {
		return false
	}
	end := min(len(q.first), i+given)
	if q.scratch = append(q.scratch[:0], q.first[i:end]...); w.random.oneIn(4) {
		slices.Reverse(q.scratch)
	}
	if a == b {
		q.first = slices.Delete(q.first, i, end)
		q.first = slices.Insert(q.first, w.random.below(len(q.first)+1), q.scratch...)
		return q.seat(w, a, q.first)
	}
	q.second = q.rowsOf(w, b, q.second)
	j := w.random.below(len(q.second) + 1)
	q.first = slices.Replace(q.first, i, end, q.second[j:min(len(q.second), j+taken)]...)
	q.second = slices.Replace(q.second, j, min(len(q.second), j+taken), q.scratch...)
	return q.seat(w, a, q.first) && q.seat(w, b, q.second)
}

// turn reverses a stretch of one queue.
func (q *queueing) turn(w *worker) bool {
	queue := q.queueOf[w.Option(w.random.among(q.variables))]
	q.first = q.rowsOf(w, queue, q.first)
	i, j := w.random.below(len(q.first)+1), w.random.below(len(q.first)+1)
	slices.Reverse(q.first[min(i, j):max(i, j)])
	return q.seat(w, queue, q.first)
}
