package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// interrupts cancels the running statement on Ctrl-C or SIGTERM. A signal that finds nothing left to cancel
// ends the process, which loses only what was not committed.
type interrupts struct {
	signals chan os.Signal

	mu       sync.Mutex
	cancel   context.CancelFunc // nil between statements
	received os.Signal          // during this statement
}

func watchInterrupts(stderr io.Writer) *interrupts {
	i := &interrupts{signals: make(chan os.Signal, 1)}
	signal.Notify(i.signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for s := range i.signals {
			if !i.deliver(s) {
				say(stderr, "choosedb: interrupted")
				os.Exit(exitError)
			}
		}
	}()
	return i
}

func (i *interrupts) deliver(s os.Signal) bool {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.cancel == nil || i.received != nil {
		return false
	}
	i.received = s
	i.cancel()
	return true
}

// begin returns the context of a statement.
func (i *interrupts) begin() (ctx context.Context) {
	i.mu.Lock()
	defer i.mu.Unlock()
	ctx, i.cancel = context.WithCancel(context.Background())
	return ctx
}

// end returns the signal that came since begin, or nil.
func (i *interrupts) end() os.Signal {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.cancel()
	received := i.received
	i.cancel, i.received = nil, nil
	return received
}

func (i *interrupts) stop() {
	signal.Stop(i.signals)
	close(i.signals)
}
