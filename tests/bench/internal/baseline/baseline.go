// Package baseline has searches that are each written for one problem, as the speed for a general solver to approach.
// Each uses one thread.
package baseline

import (
	"math/bits"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// Limits end a search. At least one of Time and Moves must be set.
type Limits struct {
	Time  time.Duration
	Moves int64 // a search that ends here is repeatable
	Seed  uint64
}

// Point is the best cost at some time.
type Point struct{ Seconds, Cost float64 }

// Result is what a search found, and how much work it did.
type Result struct {
	Picks   []problem.Pick
	Score   problem.Score // of Picks, by the search's own running totals
	Curve   []Point
	Elapsed time.Duration
	Moves   int64 // scored
	Costed  int64 // of those, the ones that were scored in full, not given up once a hard rule decided them
	Steps   int64 // moves applied
}

// spent is the share of the limits that is used up.
func (l Limits) spent(began time.Time, moves int64) (share float64) {
	if l.Time > 0 {
		share = float64(time.Since(began)) / float64(l.Time)
	}
	if l.Moves > 0 {
		share = max(share, float64(moves)/float64(l.Moves))
	}
	return share
}

// random is the generator wyrand, which the compiler inlines.
type random uint64

func (r *random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

func (r *random) below(n int) int { return int(r.next() >> 32 * uint64(n) >> 32) }
