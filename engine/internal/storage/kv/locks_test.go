package kv

import (
	"context"
	"errors"
	"runtime"
	"testing"
)

func (l *lockTable) waiting() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.queue)
}

func TestLocksDetectDeadlockAndObeyCancellation(t *testing.T) {
	locks, first, second := &lockTable{holders: map[string]*Txn{}}, new(Txn), new(Txn)
	if err := errors.Join(locks.acquire(t.Context(), first, []string{"a"}), locks.acquire(t.Context(), second, []string{"b"})); err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := locks.acquire(cancelled, first, []string{"b"}); !errors.Is(err, context.Canceled) || locks.waiting() != 0 {
		t.Fatalf("a cancelled wait gave %v", err)
	}
	granted := make(chan error)
	go func() { granted <- locks.acquire(t.Context(), first, []string{"b"}) }()
	for locks.waiting() == 0 {
		runtime.Gosched()
	}
	if err := locks.acquire(t.Context(), second, []string{"a"}); !errors.Is(err, ErrDeadlock) {
		t.Fatalf("closing the cycle gave %v", err)
	}
	locks.release(second)
	if err := <-granted; err != nil {
		t.Fatal(err)
	}
}
