package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage"
)

// ErrTimeLimit says that AWAIT gave up. The repair goes on.
var ErrTimeLimit = errors.New("has not caught up within the time_limit")

// Await returns the row of the last repair, once a live specification reflects every commit before the call.
// The transaction of ctx then sees that repair. A limit of 0 is none.
func (s *Scheduler) Await(ctx *sql.Context, name catalog.Name, limit time.Duration) ([]sql.Row, error) {
	if err := s.store.Refresh(ctx); errors.Is(err, storage.ErrSnapshotInUse) {
		return nil, fmt.Errorf("AWAIT SPECIFICATION follows commits, but %w; run COMMIT or ROLLBACK first", err)
	} else if err != nil {
		return nil, err
	}
	if err := s.catalog.MayRead(ctx, name); err != nil {
		return nil, err
	}
	if limit > 0 {
		limited, cancel := context.WithTimeoutCause(ctx.Context, limit,
			fmt.Errorf("specification %s %w; its repair goes on", name.Name, ErrTimeLimit))
		defer cancel()
		ctx = ctx.WithContext(limited)
	}
	if err := s.awaitChain(ctx, name, map[catalog.Name]bool{}); err != nil {
		return nil, err
	}
	return s.catalog.LastRow(ctx, name)
}

// awaitChain also waits for the live specifications that one reads. Only its repair tells for sure which they are.
func (s *Scheduler) awaitChain(ctx *sql.Context, name catalog.Name, seen map[catalog.Name]bool) error {
	if seen[catalog.Key(name)] {
		return nil
	}
	seen[catalog.Key(name)] = true
	failure := s.awaitOne(ctx, name)
	_, upstream, err := s.catalog.Due(ctx, name)
	if err != nil {
		return err
	}
	if len(upstream) == 0 {
		return failure
	}
	for _, other := range upstream {
		if err := s.awaitChain(ctx, other, seen); errors.Is(err, ErrTimeLimit) {
			return err
		} else if err != nil && !errors.Is(err, catalog.ErrNotLive) {
			return fmt.Errorf("specification %s reads %s, which cannot catch up: %w", name.Name, other.Name, err)
		}
	}
	return s.awaitOne(ctx, name)
}

func (s *Scheduler) awaitOne(ctx *sql.Context, name catalog.Name) error {
	if due, _, err := s.catalog.Due(ctx, name); err != nil || !due {
		return err
	}
	done := make(chan error, 1)
	s.mu.Lock()
	w := s.workerFor(name)
	w.waiters = append(w.waiters, done)
	w.wake()
	s.mu.Unlock()
	select {
	case failure := <-done:
		if err := s.store.Refresh(ctx); err != nil {
			return err
		}
		return failure
	case <-ctx.Done():
		return context.Cause(ctx.Context)
	case <-s.closing.Done():
		return storage.ErrClosed
	}
}
