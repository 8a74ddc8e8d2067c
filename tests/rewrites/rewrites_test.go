// Package rewrites checks, through the public API, that the analyzer's rewrites change no result, and measures them.
package rewrites

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

var (
	queries = flag.Int("queries", 3000, "how many random statements to run")
	seed    = flag.Uint64("seed", 1, "the seed of the random schemas and statements")
)

const (
	statementsPerRound = 200
	maxFailures        = 5
)

// tally sums up the rounds, which run in parallel.
type tally struct {
	sync.Mutex
	compared, skipped, withRows, rewritten, failures int
	actions                                          map[string]int
}

func (c *tally) update(change func()) {
	c.Lock()
	defer c.Unlock()
	change()
}

func (c *tally) seenEnough() (enough bool) {
	c.update(func() { enough = c.failures >= maxFailures })
	return enough
}

// A round depends only on the seed and its number, so -run 'TestRewritesChangeNoResult/round/^7$' repeats one.
func TestRewritesChangeNoResult(t *testing.T) {
	counts := &tally{actions: map[string]int{}}
	t.Run("round", func(t *testing.T) {
		for round := 0; round*statementsPerRound < *queries; round++ {
			t.Run(fmt.Sprint(round), func(t *testing.T) {
				t.Parallel()
				g := &generator{Rand: rand.New(rand.NewPCG(*seed, uint64(round)))}
				runRound(t, g, min(statementsPerRound, *queries-round*statementsPerRound), counts)
			})
		}
	})

	share := func(n int) float64 { return 100 * float64(n) / float64(max(counts.compared, 1)) }
	t.Logf("seed %d: %d statements compared, %d skipped; %.1f%% gave or changed rows, %.1f%% were rewritten",
		*seed, counts.compared, counts.skipped, share(counts.withRows), share(counts.rewritten))
	for _, action := range slices.Sorted(maps.Keys(counts.actions)) {
		t.Logf("%5.1f%% %s", share(counts.actions[action]), action)
	}
	if t.Failed() {
		return
	}
	if share(counts.rewritten) < 20 {
		t.Error("less than a fifth of the statements were rewritten")
	}
	if share(counts.skipped) > 3 {
		t.Error("more than 3% of the statements fail with rewrites off")
	}
}

func runRound(t *testing.T, g *generator, statements int, counts *tally) {
	if counts.seenEnough() {
		return
	}
	p := openPair(t)
	var script strings.Builder
	g.schema(func(statement string) bool {
		_, err := p.on.ExecContext(t.Context(), statement)
		// The second is a CHECK that compares an ENUM with a number: see docs/limits.md.
		if errors.Is(err, engine.ErrConstraint) || err != nil && strings.Contains(err.Error(), "Truncated incorrect int value") {
			return false
		}
		script.WriteString(statement + ";\n")
		if err != nil {
			t.Fatalf("%v\n%s", err, &script)
		}
		return true
	}, func(query string) bool {
		r, err := p.query(p.off, query)
		return err == nil && len(r.rows) > 0
	})
	for i := 0; i < statements && !counts.seenEnough(); i++ {
		s := g.statement()
		if fault := compare(p, s, counts); fault != "" {
			counts.update(func() { counts.failures++ })
			t.Errorf("seed %d\n%s%s;\n%s", *seed, &script, s.text, fault)
		}
	}
}

// compare describes how rewrites change what a statement does, or returns "".
func compare(p pair, s statement, counts *tally) string {
	want, err := p.outcome(p.off, s)
	if err != nil {
		counts.update(func() {
			if counts.skipped++; counts.skipped <= 10 {
				p.tb.Logf("skipped %s: %v", s.text, err)
			}
		})
		return ""
	}
	explained, explainErr := p.query(p.on, "EXPLAIN REWRITES "+s.prepared, s.arguments...)
	actions := map[string]bool{}
	for _, row := range explained.rows {
		actions[row[0]] = true
	}
	counts.update(func() {
		counts.compared++
		if want.changed > 0 || s.changes == "" && len(want.rows) > 0 {
			counts.withRows++
		}
		if len(actions) > 0 {
			counts.rewritten++
		}
		for action := range actions {
			counts.actions[action]++
		}
	})

	fault := difference(p, s, want)
	if fault == "" && len(s.arguments) > 0 {
		// What was proved for one set of arguments must not be kept for the next.
		s.arguments = shifted(s.arguments)
		if want, err := p.outcome(p.off, s); err == nil {
			fault = difference(p, s, want)
		}
	}
	if explainErr != nil {
		fault += fmt.Sprintf("EXPLAIN REWRITES fails: %v\n", explainErr)
	}
	if fault == "" {
		return ""
	}
	if len(s.arguments) > 0 {
		fault += fmt.Sprintf("run as %s with %#v\n", s.prepared, s.arguments)
	}
	return fault + fmt.Sprintf("rewrites: %q", explained.rows)
}

func difference(p pair, s statement, want result) string {
	got, err := p.outcome(p.on, s)
	switch {
	case err != nil:
		return fmt.Sprintf("off: %v\non fails: %v\n", want, err)
	case !got.equal(want):
		return fmt.Sprintf("off: %v\non:  %v\n", want, got)
	}
	return ""
}

func shifted(arguments []any) []any {
	arguments = slices.Clone(arguments)
	for i, value := range arguments {
		if n, ok := value.(int64); ok {
			arguments[i] = 2 - n
		}
	}
	return arguments
}
