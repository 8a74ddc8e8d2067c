package kv

import (
	"context"
	"slices"
	"sync"
	"time"
)

// lockTimeout is MySQL's default innodb_lock_wait_timeout.
const lockTimeout = 50 * time.Second

// lockTable holds exclusive locks on names. A request gets all of its names at once, in order of arrival, so
// only a transaction that asks for more while it holds some can be part of a deadlock.
type lockTable struct {
	mu      sync.Mutex
	holders map[string]*Txn
	queue   []*lockRequest
}

type lockRequest struct {
	owner   *Txn
	names   []string
	granted chan struct{}
}

func (l *lockTable) acquire(ctx context.Context, owner *Txn, names []string) error {
	request := &lockRequest{owner: owner, names: names, granted: make(chan struct{})}
	l.mu.Lock()
	l.queue = append(l.queue, request)
	l.grant()
	waiting := slices.Contains(l.queue, request)
	deadlock := waiting && len(owner.held) > 0 && l.waitsFor(request, owner)
	if deadlock {
		l.queue = l.queue[:len(l.queue)-1]
	}
	l.mu.Unlock()
	if deadlock {
		return ErrDeadlock
	}
	if !waiting {
		return nil
	}
	timeout := time.NewTimer(lockTimeout)
	defer timeout.Stop()
	select {
	case <-request.granted:
		return nil
	case <-ctx.Done():
		return l.withdraw(request, ctx.Err())
	case <-timeout.C:
		return l.withdraw(request, ErrLockTimeout)
	}
}

// withdraw returns cause, unless the request was granted at the last moment.
func (l *lockTable) withdraw(request *lockRequest, cause error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	place := slices.Index(l.queue, request)
	if place < 0 {
		return nil
	}
	l.queue = slices.Delete(l.queue, place, place+1)
	l.grant()
	return cause
}

func (l *lockTable) release(owner *Txn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, name := range owner.held {
		delete(l.holders, name)
	}
	owner.held = nil
	l.grant()
}

// grant serves every request that it can. One whose owner holds locks may jump the queue, since those
// ahead of it may be waiting for it.
func (l *lockTable) grant() {
	wanted := map[string]bool{}
	l.queue = slices.DeleteFunc(l.queue, func(r *lockRequest) bool {
		blocked := slices.ContainsFunc(r.names, func(name string) bool {
			return l.holders[name] != nil || (wanted[name] && len(r.owner.held) == 0)
		})
		for _, name := range r.names {
			if blocked {
				wanted[name] = true
			} else {
				l.holders[name] = r.owner
			}
		}
		if !blocked {
			r.owner.held = append(r.owner.held, r.names...)
			close(r.granted)
		}
		return !blocked
	})
}

// waitsFor reports whether request waits, however indirectly, for target. No other cycle exists.
func (l *lockTable) waitsFor(request *lockRequest, target *Txn) bool {
	for _, name := range request.names {
		holder := l.holders[name]
		if holder == target {
			return true
		}
		for _, other := range l.queue {
			if other.owner == holder && l.waitsFor(other, target) {
				return true
			}
		}
	}
	return false
}
