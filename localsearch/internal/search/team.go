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
	hurry   atomic.Bool
	partner *partner // nil without a prover
	// Neither side idles for the other: workers go on while the prover is within its part of a round, or late in a long
	// step, and a prover that has a whole thread goes on while workers do.
	proving atomic.Bool
	working atomic.Int32
}

// member is a worker as a coroutine, which rests at the end of each round.
type member struct {
	*worker
	resume func() (struct{}, bool)
	end    func()
	done   bool
	err    error
	took   time.Duration // in its last round, which slow moves make longer than planned
}

// run has each thread follow a strategy until the search is over.
func (t *team) run(s *space, strategy func(*worker)) error {
	threads := t.Threads
	if s.Model.Costly || s.isSmall(t.Request) || t.ProverOnly {
		threads = 1
	}
	t.began, t.StoppedBy = time.Now(), ""
	var members []*member
	defer func() {
		for _, m := range members {
			m.end()
		}
	}()
	for id := 0; id < threads && !t.ProverOnly; id++ {
		members = append(members, t.newMember(s, id, t.moveLimitOf(id, threads), strategy))
	}
	workers := members
	if t.Prover != nil && !s.isSmall(t.Request) && (!s.Model.Costly || t.ProverOnly) {
		t.partner = &partner{claim: 0.5}
		members = append(members, t.newMember(s, threads, t.moveLimitOf(0, 1), t.partner.prove))
	}
	// The first rounds are short, so that the prover soon hears of a solution, and an easy problem ends soon.
	for before, length := t.Moves, roundTime/16; t.StoppedBy == ""; length = min(roundTime, 2*length) {
		t.roundEnd = time.Now().Add(length)
		var running sync.WaitGroup
		prover := members[len(members)-1]
		proves := t.partner != nil && !prover.done && (t.Best != nil || t.ProverOnly)
		t.proving.Store(proves)
		for _, m := range workers[:max(0, len(workers)-1)] {
			t.working.Add(1)
			running.Go(func() {
				defer t.working.Add(-1)
				m.play()
			})
		}
		taken := false
		if proves {
			taken = t.partner.startRound(t, threads, max(length, longest(workers)))
			t.partner.take(prover)
			t.proving.Store(false)
		}
		if len(workers) > 0 && !taken {
			workers[len(workers)-1].play()
		}
		running.Wait()
		t.Moves = before
		if err := t.meet(members); err != nil {
			return err
		}
	}
	return nil
}

func (t *team) newMember(s *space, id int, moveLimit int64, strategy func(*worker)) *member {
	m := &member{}
	m.resume, m.end = iter.Pull(func(rest func(struct{}) bool) {
		defer func() {
			if r := recover(); r != nil {
				m.done, m.err = true, fmt.Errorf("internal error in the search: %v\n%s", r, debug.Stack())
			}
		}()
		m.worker = newWorker(t, s, id, moveLimit, func() bool { return rest(struct{}{}) })
		strategy(m.worker)
	})
	return m
}

// longest returns the time that a lone worker's last round took, up to a limit that keeps the team responsive.
func longest(workers []*member) time.Duration {
	if len(workers) != 1 {
		return 0
	}
	return min(workers[0].took, 20*roundTime)
}

func (m *member) play() {
	began := time.Now()
	defer func() { m.took = time.Since(began) }()
	if !m.done {
		_, more := m.resume()
		if m.done = !more; m.err == nil {
			m.err = m.Err()
		}
	}
}

// meet gathers the round's results, in the order of the workers, and decides whether to go on.
func (t *team) meet(members []*member) error {
	allDone, allSpent, finished := true, t.MoveLimit > 0, true
	for _, m := range members {
		if m.worker == nil && m.err == nil {
			continue
		}
		if m.err != nil && !errors.Is(m.err, context.Canceled) && !errors.Is(m.err, context.DeadlineExceeded) {
			return m.err
		}
		if t.Moves += m.moves; m.hasBest && m.best.Beats(t.Best) {
			t.Best = m.best.Clone()
		}
		if m.reached == solve.ByProof || t.StoppedBy == "" {
			t.StoppedBy = m.reached
		}
		if t.ProverOnly || t.partner == nil || m.worker != t.partner.worker {
			ended := m.done || m.moves >= m.moveLimit
			allDone, allSpent, finished = allDone && ended, allSpent && ended, finished && m.done
		}
	}
	if t.partner != nil && t.partner.worker != nil {
		t.partner.report(t)
	}
	if t.StoppedBy == "" && t.Enough != nil && t.Bound != nil && t.Best.IsSolution() {
		t.StoppedBy = t.Enough(t.Best.Objective(), t.Bound)
	}
	if t.StoppedBy == "" && t.Observe != nil && t.Best != nil && !t.isOver() && !allDone {
		var err error
		if t.Deadline, err = t.Observe(&t.Result); err != nil {
			return err
		}
	}
	switch {
	case t.StoppedBy != "":
		t.Proved = t.Proved || t.StoppedBy == solve.ByProof
	case t.ctx.Err() != nil:
		t.StoppedBy = stopFor(t.ctx.Err())
	case allSpent && !finished:
		t.StoppedBy = solve.ByMoveLimit
	case t.isOver():
		t.StoppedBy = solve.ByTimeLimit
	case allDone:
		t.StoppedBy = solve.ByLocalMinimum
	}
	return nil
}

func (t *team) isOver() bool { return t.ctx.Err() != nil || !time.Now().Before(t.Deadline) }

// moveLimitOf returns a worker's share of the moves that are left.
func (t *team) moveLimitOf(id, threads int) int64 {
	if t.MoveLimit == 0 {
		return math.MaxInt64
	}
	return (t.MoveLimit - t.Moves + int64(threads-1-id)) / int64(threads)
}
