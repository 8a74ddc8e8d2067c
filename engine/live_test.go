package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

// In doubling, each row must choose twice its number.
const doubling = `CREATE TABLE t (id INT PRIMARY KEY, n INT NOT NULL); INSERT INTO t VALUES (1, 1), (2, 1);
	CREATE SPECIFICATION s (
		CREATE VIEW v AS SELECT id, n, CHOOSE(NOT NULL BETWEEN 0 TO 40 AS twice) FROM t
		CHECK (NOT EXISTS (SELECT 1 FROM v WHERE twice <> 2 * n)))`

// openHeld starts a specification whose repair, for a row with n = 7, waits until release is called.
func openHeld(t *testing.T) (e *engine.Engine, s *engine.Session, release func()) {
	entered, released := make(chan struct{}), make(chan struct{})
	enter, release := sync.OnceFunc(func() { close(entered) }), sync.OnceFunc(func() { close(released) })
	hold := engine.Func1(func(n int64) (int64, error) {
		if n == 7 {
			enter()
			<-released
		}
		return n, nil
	})
	e, s = openWith(t, engine.Options{Functions: map[string]engine.Function{"hold": hold}},
		strings.Replace(doubling, "SELECT id, n,", "SELECT id, hold(n) AS n,", 1)+
			"; START SPECIFICATION s; AWAIT SPECIFICATION s; UPDATE t SET n = 7")
	t.Cleanup(release)
	<-entered
	return e, s, release
}

func TestWritersGoOnDuringARepairAndTheirCommitsAreMerged(t *testing.T) {
	e, s, release := openHeld(t)
	for n := 8; n <= 20; n++ {
		must(lastRow(t.Context(), s, fmt.Sprint("UPDATE t SET n = ", n)))
	}
	expect(t, s, "SHOW SPECIFICATIONS", "stale", "1")
	expect(t, s, "SELECT SUM(twice) AS total FROM v", "total", "4")
	if _, err := lastRow(t.Context(), s, "AWAIT SPECIFICATION s WITH (time_limit = 0.001)"); !errors.Is(err, engine.ErrNotCaughtUp) {
		t.Errorf("got %v", err)
	}
	results := e.Subscribe(t.Context(), "MAIN", "S")
	release()
	must(s.Await(t.Context(), "s"))
	expect(t, s, "SELECT SUM(twice) AS total FROM v", "total", "80")
	expect(t, s, "SHOW SPECIFICATIONS", "stale", "0")
	succeed(t, e.Close())
	received := 0
	for r := range results {
		if received++; !r.Solved() {
			t.Errorf("got %+v", r)
		}
	}
	if received != 1 {
		t.Errorf("a subscriber that fell behind got %d results", received)
	}
}

func TestARepairPublishesNothingAfterStop(t *testing.T) {
	e, s, release := openHeld(t)
	results := e.Subscribe(t.Context(), "main", "s")
	succeed(t, s.Stop(t.Context(), "s"))
	release()
	for hasWorker() {
		runtime.Gosched()
	}
	if _, err := s.Await(t.Context(), "s"); !errors.Is(err, engine.ErrNotLive) || len(results) > 0 {
		t.Errorf("got %v and %d results", err, len(results))
	}
	expect(t, s, "SELECT SUM(twice) AS total FROM v", "total", "4")
}

func hasWorker() bool {
	stacks := make([]byte, 1<<20)
	return strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "(*Scheduler).work(")
}

func TestARepairThatASolveOvertookBeginsAgain(t *testing.T) {
	_, s, release := openHeld(t)
	must(lastRow(t.Context(), s, "UPDATE t SET n = 9; SOLVE s"))
	release()
	must(s.Await(t.Context(), "s"))
	expect(t, s, "SELECT SUM(twice) AS total FROM v", "total", "36")
}

func TestRepairsComeUnaskedAndResumeAfterARestart(t *testing.T) {
	options := engine.Options{Dir: t.TempDir()}
	e, s := openWith(t, options, doubling)
	succeed(t, s.Start(t.Context(), "s", engine.SolveOptions{MoveLimit: 10000}))
	must(s.Await(t.Context(), "s"))
	succeed(t, e.Close())
	if hasWorker() {
		t.Error("Close left a goroutine")
	}
	e, s = openWith(t, options, "")
	ctx, cancel := context.WithCancel(t.Context())
	results := e.Subscribe(ctx, "main", "s")
	for _, n := range []int{5, 30, 6} {
		must(lastRow(ctx, s, fmt.Sprint("UPDATE t SET n = ", n)))
		if r := <-results; r.Solved() != (n <= 20) {
			t.Errorf("for %d: got %+v", n, r)
		}
	}
	expect(t, s, "SELECT SUM(twice) AS total FROM v", "total", "24")
	cancel()
	if r, open := <-results; open {
		t.Errorf("got %+v without a change", r)
	}
}

func TestSteadyWritesStarveNoOneAndReadersSeeWholeSolutions(t *testing.T) {
	e, s := openWith(t, engine.Options{}, doubling+"; START SPECIFICATION s")
	ctx, cancel := context.WithCancel(t.Context())
	var writers sync.WaitGroup
	defer writers.Wait()
	defer cancel()
	for _, statement := range []string{"UPDATE t SET n = (n + 1) % 20", "SOLVE s"} {
		writer := must(e.NewSession())
		writers.Go(func() {
			for i := 0; ctx.Err() == nil && (i < 20 || statement != "SOLVE s"); i++ {
				if _, err := lastRow(t.Context(), writer, statement); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	for range 30 {
		must(s.Await(ctx, "s"))
		expect(t, s, "SELECT MIN(twice) = 2 * MAX(n) AND MAX(twice) = 2 * MIN(n) AS whole FROM v", "whole", "1")
	}
}
