package search

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/choosedb/choosedb/internal/solve"
)

const (
	// roundTime is how long the threads run between two meetings.
	roundTime = 20 * time.Millisecond
	// roundMoves takes its place under a move limit, so that what a thread hears from the others does not
	// depend on how fast they ran.
	roundMoves = 1 << 16
)

// team runs workers in rounds. Between rounds they all rest, and only then does its state change.
type team struct {
	ctx context.Context
	Request
	Result
	began    time.Time
	roundEnd time.Time
	// hurry ends the round early, since one worker has found what was asked for.
	hurry atomic.Bool
}

// member is a worker as a coroutine, which rests at the end of each round.
type member struct {
	*worker
	resume func() (struct{}, bool)
	end    func()
	done   bool
	err    error
}

// run has each thread follow a strategy until the search is over.
func (t *team) run(s *space, strategy func(*worker)) error {
	threads := t.Threads
	if s.Model.Costly || s.isSmall(t.Request) {
		threads = 1
	}
	t.began, t.StoppedBy = time.Now(), ""
	members := make([]*member, threads)
	for i := range members {
		m := &member{}
		m.resume, m.end = iter.Pull(func(rest func(struct{}) bool) {
			m.worker = newWorker(t, s, i, threads, func() bool { return rest(struct{}{}) })
			strategy(m.worker)
		})
		defer m.end()
		members[i] = m
	}
	for before := t.Moves; t.StoppedBy == ""; {
		t.roundEnd = time.Now().Add(roundTime)
		var running sync.WaitGroup
		for _, m := range members[1:] {
			running.Go(m.play)
		}
		members[0].play()
		running.Wait()
		t.Moves = before
		if err := t.meet(members); err != nil {
			return err
		}
	}
	return nil
}

func (m *member) play() {
	defer func() {
		if r := recover(); r != nil {
			m.done, m.err = true, fmt.Errorf("internal error in the search: %v\n%s", r, debug.Stack())
		}
	}()
	if !m.done {
		_, more := m.resume()
		m.done, m.err = !more, m.Err()
	}
}

// meet gathers the round's results, in the order of the workers, and decides whether to go on.
func (t *team) meet(members []*member) error {
	allDone, allSpent := true, t.MoveLimit > 0
	for _, m := range members {
		if m.err != nil && !errors.Is(m.err, context.Canceled) && !errors.Is(m.err, context.DeadlineExceeded) {
			return m.err
		}
		if t.Moves += m.moves; m.hasBest && m.best.Beats(t.Best) {
			t.Best = m.best.Clone()
		}
		if t.StoppedBy == "" && m.reached != "" {
			t.StoppedBy = m.reached
		}
		allDone, allSpent = allDone && (m.done || m.moves >= m.moveLimit), allSpent && (m.done || m.moves >= m.moveLimit)
	}
	if t.StoppedBy == "" && t.Observe != nil && t.Best != nil && !t.isOver() && !allDone {
		var err error
		if t.Deadline, err = t.Observe(t.Best, t.Moves); err != nil {
			return err
		}
	}
	switch {
	case t.StoppedBy != "":
		t.Proved = t.Proved || t.StoppedBy == solve.ByProof
	case t.ctx.Err() != nil:
		t.StoppedBy = stopFor(t.ctx.Err())
	case allSpent && !allFinished(members):
		t.StoppedBy = solve.ByMoveLimit
	case t.isOver():
		t.StoppedBy = solve.ByTimeLimit
	case allDone:
		t.StoppedBy = solve.ByLocalMinimum
	}
	return nil
}

func allFinished(members []*member) bool {
	for _, m := range members {
		if !m.done {
			return false
		}
	}
	return true
}

func (t *team) isOver() bool { return t.ctx.Err() != nil || !time.Now().Before(t.Deadline) }

// moveLimitOf returns a worker's share of the moves that are left.
func (t *team) moveLimitOf(id, threads int) int64 {
	if t.MoveLimit == 0 {
		return math.MaxInt64
	}
	return (t.MoveLimit - t.Moves + int64(threads-1-id)) / int64(threads)
}
