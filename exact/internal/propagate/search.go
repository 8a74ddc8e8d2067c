package propagate

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// fewVariables is the most for which a new order of variables is not worth a new start.
	fewVariables = 3
	// After a streak of solutions that leaves more than leapGap to the bound, a search over intervals starts again and leaps.
	streak, leapGap = 4, 64
	endless         = 1 << 50
)

// decision keeps a cell within some bounds, and after that out of them. Unless the cell is a listed variable, they
// reach to one of its ends.
type decision struct {
	cell      int32
	low, high int64
	// only says that the other values can be no better.
	only bool
}

// search runs rounds of depth-first search, each allowed more failures, until one is complete.
func (e *engine) search() bool {
	for failures := int64(100); !e.stopped; e.round++ {
		if e.descend(failures) {
			return true
		}
		// Early rounds teach the weights. Later ones would mostly repeat each other.
		if failures *= 2; e.unfixed <= fewVariables {
			failures = endless
		} else if failures > 10_000 {
			failures = min(8*failures, endless)
		}
	}
	return false
}

// descend reports whether the search is over. Otherwise it ends at the root.
func (e *engine) descend(failures int64) bool {
	var path []decision
	offers, bound, hasIntervals := 0, int64(model.NoCutoff), slices.Contains(e.wide, true)
	for ok := e.improve(); !e.stopped; {
		if ok {
			if len(path) == 0 && e.trustsLevel() {
				bound, _ = e.bounds(e.level)
				e.host.Bound(bound)
			}
			leaps := hasIntervals && offers >= streak && bound < e.host.Cutoff()-leapGap
			if (leaps || failures <= 0) && len(path) > 0 {
				for range path {
					e.pop()
				}
				path, ok = path[:0], e.improve()
				continue
			}
			if failures <= 0 {
				return false
			}
			if leaps {
				offers, path = 0, append(path, e.leap())
				ok = e.try(path[0])
				continue
			}
			if d, open := e.choose(); open {
				path = append(path, d)
				ok = e.try(d)
				continue
			}
			if offers++; e.offer() && len(e.model.Levels) == 0 {
				return true
			}
		} else {
			e.blame(e.culprit)
			e.fruitless++
		}
		for failures--; len(path) > 0 && path[len(path)-1].only; path = path[:len(path)-1] {
			e.pop()
		}
		if len(path) == 0 {
			return true
		}
		d := path[len(path)-1]
		path = path[:len(path)-1]
		e.pop()
		ok = e.refute(d) && e.improve()
	}
	return false
}

// leap demands the better half of what is left for the level, where small gains would take too many steps.
func (e *engine) leap() decision {
	c := &e.cells[e.level.cell]
	half := (c.high - c.low) / 2
	if e.level.scale > 0 {
		return decision{cell: e.level.cell, low: c.low, high: c.low + half}
	}
	return decision{cell: e.level.cell, low: c.high - half, high: c.high}
}

func (e *engine) try(d decision) bool {
	e.trail.push()
	if int(d.cell) < len(e.palettes) && e.palettes[d.cell] != nil {
		e.trail.set(&e.palettes[d.cell].taken[d.low], 1)
	}
	return e.narrow(d.cell, d.low, d.high) && e.improve()
}

func (e *engine) refute(d decision) bool {
	c := &e.cells[d.cell]
	switch e.culprit = c.node; {
	case c.options != nil && d.low == d.high:
		return e.reject(d.cell, d.low)
	case d.low == c.low:
		return e.narrow(d.cell, d.high+1, c.high)
	}
	return e.narrow(d.cell, c.low, d.low-1)
}

// improve propagates, with the demand to beat the cutoff as soon as the level can be trusted.
func (e *engine) improve() bool {
	if !e.trustsLevel() && !e.propagate() {
		return false
	}
	if cutoff := e.host.Cutoff(); e.trustsLevel() && cutoff != model.NoCutoff && !e.limit(e.level, -model.Limit, cutoff-1) {
		return false
	}
	return e.propagate()
}

func (e *engine) offer() bool {
	if e.stopped {
		return false
	}
	e.scratch = e.scratch[:0]
	for v := range e.model.Variables {
		e.scratch = append(e.scratch, e.cells[v].low)
	}
	e.work, e.fruitless = e.work+int64(len(e.cells)), 0
	return e.host.Offer(e.scratch)
}
