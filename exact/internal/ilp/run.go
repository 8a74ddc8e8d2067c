package ilp

import (
	"math/rand/v2"

	"github.com/choosedb/choosedb/internal/model"
)

// run is what the searches of one Solve share: those that follow restarts, and those of neighbourhoods.
type run struct {
	host           model.Host
	random         *rand.Rand
	work, paused   int64
	stopped        bool
	point          []int64
	reported       int64 // the last bound that the host was told
	improvements   int
	neighbourhoods []neighbourhood
	heuristicWork  int64
	failures       int // of heuristics, since the last success
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// spend accounts for work and reports whether to go on.
func (r *run) spend(work int64) bool {
	r.work += work
	if !r.stopped && r.work-r.paused >= pauseEvery {
		r.stopped = !r.host.Pause(r.work - r.paused)
		r.paused = r.work
	}
	return !r.stopped
}

// outcome says how a search ended.
type outcome int

const (
	exhausted outcome = iota
	abandoned
	shrunk // so many columns are fixed that it pays to start again without them
)

// solve searches p until the run's work reaches deadline, and reports whether it exhausted it. A search with a
// deadline is of a neighbourhood: its bounds say nothing of the whole.
func (r *run) solve(p *problem, deadline int64) bool {
	for {
		var feasible bool
		if p, feasible = r.presolve(p); r.stopped || !feasible {
			return !r.stopped
		}
		s := newSearch(r, p, deadline)
		if result := s.explore(); result != shrunk {
			return result == exhausted
		}
		p = s.restricted(s.cuts())
	}
}
