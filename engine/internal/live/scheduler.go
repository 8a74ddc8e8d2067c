// Package live runs the repairs of live specifications in the background, one goroutine for each.
package live

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage"
)

// Scheduler is safe for concurrent use.
type Scheduler struct {
	store    *storage.Store
	catalog  *catalog.Catalog
	sessions catalog.Sessions

	closing context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu          sync.Mutex
	workers     map[catalog.Name]*worker // by catalog.Key
	subscribers map[*subscriber]struct{}
}

// worker repairs one specification, in rounds that each begin with a new snapshot.
type worker struct {
	signal chan struct{} // holds one request for a round, however many were made

	// Guarded by the scheduler's mutex:
	waiters   []chan<- error     // for the end of the next round to begin
	interrupt context.CancelFunc // ends the round under way
}

func (w *worker) wake() {
	select {
	case w.signal <- struct{}{}:
	default:
	}
}

type subscriber struct {
	name    catalog.Name
	deliver func(sql.Row)
}

// New returns the scheduler of a catalog. It runs nothing before Resume or a START.
func New(store *storage.Store, c *catalog.Catalog, sessions catalog.Sessions) *Scheduler {
	s := &Scheduler{
		store: store, catalog: c, sessions: sessions,
		workers: map[catalog.Name]*worker{}, subscribers: map[*subscriber]struct{}{},
	}
	s.closing, s.cancel = context.WithCancel(context.Background())
	c.Listen(s)
	return s
}

// Resume takes up the specifications that were live when the store was last closed.
func (s *Scheduler) Resume() error {
	session := s.sessions.Open(sql.Client{})
	defer session.Close()
	names, err := s.catalog.Started(s.sessions.Context(s.closing, session))
	for _, name := range names {
		s.Switched(name)
	}
	return err
}

// Poll looks for changes in attached databases until Close, and rests for the interval after each look.
func (s *Scheduler) Poll(interval time.Duration) {
	if !s.store.HasAttachments() {
		return
	}
	s.running.Go(func() {
		session := s.sessions.Open(sql.Client{})
		defer session.Close()
		for {
			select {
			case <-s.closing.Done():
				return
			case <-time.After(interval):
				s.store.PollAttachments(s.sessions.Context(s.closing, session))
			}
		}
	})
}

// Close abandons the repairs under way, and waits for their goroutines.
func (s *Scheduler) Close() {
	s.mu.Lock()
	s.cancel()
	s.mu.Unlock()
	s.running.Wait()
}

// Switched implements catalog.Listener.
func (s *Scheduler) Switched(name catalog.Name) {
	s.mu.Lock()
	defer s.mu.Unlock()
	w := s.workerFor(name)
	w.interrupt()
	w.wake()
}

// Solved implements catalog.Listener.
func (s *Scheduler) Solved(name catalog.Name, row sql.Row) {
	s.mu.Lock()
	defer s.mu.Unlock()
	name = catalog.Key(name)
	if w := s.workers[name]; w != nil {
		w.wake() // a SOLVE may have had an older snapshot than the last repair
	}
	for sub := range s.subscribers {
		if sub.name == name {
			sub.deliver(row)
		}
	}
}

// Subscribe passes on the row of each solve and repair of a specification, one at a time, until cancel has returned.
// Deliver must not block.
func (s *Scheduler) Subscribe(name catalog.Name, deliver func(sql.Row)) (cancel func()) {
	sub := &subscriber{catalog.Key(name), deliver}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.subscribers[sub] = struct{}{}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.subscribers, sub)
	}
}

// workerFor needs the mutex. After Close the worker that it returns never runs.
func (s *Scheduler) workerFor(name catalog.Name) *worker {
	w := s.workers[catalog.Key(name)]
	if w == nil {
		w = &worker{signal: make(chan struct{}, 1), interrupt: func() {}}
		if s.closing.Err() == nil {
			s.workers[catalog.Key(name)] = w
			s.running.Go(func() { s.work(name, w) })
		}
	}
	return w
}

func (s *Scheduler) work(name catalog.Name, w *worker) {
	repairer := s.catalog.NewRepairer(name, s.sessions, w.wake)
	defer repairer.Close()
	for {
		select {
		case <-s.closing.Done():
			return
		case <-w.signal:
		}
		if err := s.round(w, repairer); errors.Is(err, catalog.ErrNotLive) && s.retire(name, w) {
			return
		}
	}
}

// round is not interrupted by new data, so steady writes cannot starve a specification.
func (s *Scheduler) round(w *worker, repairer *catalog.Repairer) error {
	ctx, cancel := context.WithCancel(s.closing)
	defer cancel()
	s.mu.Lock()
	waiters := w.waiters
	w.waiters, w.interrupt = nil, cancel
	s.mu.Unlock()

	err := repairer.CatchUp(ctx)
	if ctx.Err() != nil { // whoever interrupted has asked for another round
		s.mu.Lock()
		defer s.mu.Unlock()
		w.waiters = append(w.waiters, waiters...)
		return ctx.Err()
	}
	for _, waiter := range waiters {
		waiter <- err
	}
	return err
}

// retire removes a worker, unless there has been a request since its round began.
func (s *Scheduler) retire(name catalog.Name, w *worker) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(w.signal) > 0 {
		return false
	}
	delete(s.workers, catalog.Key(name))
	return true
}
