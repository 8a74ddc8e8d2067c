package circuit

import (
	"encoding/binary"

	"github.com/choosedb/choosedb/internal/model"
)

// batch is a call whose function has a stateful form. That form is told of moves that were made only when it is
// next asked something.
type batch struct {
	model.Batcher
	node      *model.Node
	positions map[int32]int // of the arguments, by variable
	// foreseen has the function's results, beside the moves of the last Foresee.
	foreseen []int64
}

// batches is the part of a state that serves such calls. It is empty for a compiled model.
type batches struct {
	batchOf map[int32]*batch // by node
	// moveNumbers finds the moves of the last Foresee, until the state changes.
	moveNumbers map[string]int
	moveKey     []byte
}

func (s *State) startBatches() {
	for cell, id := range s.nodeOf {
		if !s.calls[cell] || s.Model.Nodes[id].Function.NewBatcher == nil {
			continue
		}
		node := &s.Model.Nodes[id]
		b := &batch{Batcher: node.Function.NewBatcher(), node: node, positions: map[int32]int{}}
		for at, t := range node.Inputs {
			if !t.IsConstant() {
				b.positions[t.Node] = at
			}
		}
		if s.batchOf == nil {
			s.batchOf = map[int32]*batch{}
		}
		s.batchOf[id] = b
	}
}

// Batches reports whether Foresee saves work.
func (s *State) Batches() bool { return s.batchOf != nil }

// Foresee has each stateful function score some moves together, so that trying one of them calls none of those,
// until a move is made. No move may be on trial.
func (s *State) Foresee(moves [][]Change) {
	s.moveNumbers = make(map[string]int, len(moves))
	for number, move := range moves {
		s.moveNumbers[string(s.keyOf(move))] = number
	}
	for _, b := range s.batchOf {
		b.foreseen = s.scoreBatch(b, moves)
	}
}

func (s *State) keyOf(move []Change) []byte {
	s.moveKey = s.moveKey[:0]
	for _, change := range move {
		s.moveKey = binary.AppendVarint(binary.AppendVarint(s.moveKey, int64(change.Variable)), change.Option)
	}
	return s.moveKey
}

// catchUp commits the options that the variables have apart from the move on trial, and reports whether it could.
func (s *State) catchUp(b *batch) bool {
	s.args = s.args[:0]
	for _, t := range b.node.Inputs {
		value := s.Value(t)
		if !t.IsConstant() {
			value = t.At(s.cells[t.Node].old)
		}
		s.args = append(s.args, value)
	}
	return b.Commit(s.args) == nil
}

// scoreBatch returns nil if the function fails.
func (s *State) scoreBatch(b *batch, moves [][]Change) []int64 {
	if !s.catchUp(b) {
		return nil
	}
	changes := make([][]model.Argument, len(moves))
	for i, move := range moves {
		for _, change := range move {
			if at, read := b.positions[change.Variable]; read {
				changes[i] = append(changes[i], model.Argument{At: at, Value: b.node.Inputs[at].At(change.Option)})
			}
		}
	}
	results, err := b.Score(changes)
	if err != nil {
		return nil
	}
	return results
}

// callBatch returns the value of a call's node in the move on trial, unless only Eval can tell.
func (s *State) callBatch(b *batch) (int64, bool) {
	var move []Change
	for _, variable := range s.queued(0) {
		move = append(move, Change{s.cells[variable].value, variable})
	}
	results := b.foreseen
	number, isForeseen := s.moveNumbers[string(s.keyOf(move))]
	if !isForeseen || results == nil {
		if number, results = 0, s.scoreBatch(b, [][]Change{move}); results == nil {
			return 0, false
		}
	}
	f := b.node.Function
	return results[number] - f.Low, f.Low <= results[number] && results[number] <= f.High
}

// blameBatch walks to the variables that could lower a call, and reports whether its function can name them.
func (s *State) blameBatch(id int32) bool {
	b := s.batchOf[id]
	if b == nil || !s.catchUp(b) {
		return false
	}
	blamed, err := b.Blame()
	for _, at := range blamed {
		s.pull(b.node.Inputs[at], down|up)
	}
	return err == nil
}
