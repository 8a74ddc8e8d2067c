package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
)

// batchSize bounds the memory that the moves scored together take.
const batchSize = 1 << 17

// backlog holds moves until the model's stateful functions score them together.
type backlog struct {
	waiting [][]circuit.Change
	// gathering keeps the moves of one variable waiting for those of the next.
	gathering bool
}

// postpone keeps the move that has been put together for judgeWaiting.
func (w *worker) postpone() {
	w.waiting = append(w.waiting, slices.Clone(w.move))
	if n := int64(len(w.waiting)); n >= batchSize || n >= w.moveLimit-w.moves {
		w.judgeWaiting()
	}
}

func (w *worker) judgeWaiting() {
	moves := w.waiting
	if w.waiting = w.waiting[:0]; len(moves) == 0 || w.over {
		return
	}
	w.Foresee(moves)
	for i := 0; i < len(moves) && w.goesOn(); i++ {
		w.clearMove()
		for _, change := range moves[i] {
			w.put(change.Variable, change.Option)
		}
		w.judgeMove(moves[i][0].Variable, moves[i][0].Option)
	}
}

// lottery makes the random choices of one step of a descent a function of one draw. Evaluators blame different
// variables, and so look at different moves that do not improve; those must leave no trace.
type lottery struct {
	drawing bool
	salt    uint64
	// lowest is the ticket of the picked move.
	lowest uint64
}

// ticket returns a move's place among equally good ones.
func (l *lottery) ticket(variable int32, option int64) uint64 {
	return scramble(scramble(l.salt+uint64(variable)) + uint64(option))
}
