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
	stderr  io.Writer

	mu         sync.Mutex
	cancel     context.CancelFunc // nil between statements
	received   os.Signal          // during this statement
	spare      int                // presses of Ctrl-C with nothing to cancel that the process still outlives
	terminated bool
}

// watchInterrupts calls tidy before it ends the process.
func watchInterrupts(stderr io.Writer, tidy func()) *interrupts {
	i := &interrupts{signals: make(chan os.Signal, 1), stderr: stderr}
	signal.Notify(i.signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for s := range i.signals {
			if !i.deliver(s) {
				tidy()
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
	i.terminated = i.terminated || s != os.Interrupt
	switch {
	case i.cancel != nil && i.received == nil:
		i.received = s
		i.cancel()
	case s == os.Interrupt && i.spare > 0:
		i.received = s // between statements, it is kept for the next
		if i.spare--; i.spare == 0 {
			say(i.stderr, "\nOne more Ctrl-C ends the shell.")
		}
	default:
		return false
	}
	return true
}

// forgive forgets a Ctrl-C that found nothing to cancel, and outlives the next two. It spares the shell's
// user, whose data may be in memory alone. It returns false after SIGTERM.
func (i *interrupts) forgive() bool {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.received, i.spare = nil, 2
	return !i.terminated
}

// begin returns the context of a statement.
func (i *interrupts) begin() (ctx context.Context) {
	i.mu.Lock()
	defer i.mu.Unlock()
	if ctx, i.cancel = context.WithCancel(context.Background()); i.received != nil {
		i.cancel()
	}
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
