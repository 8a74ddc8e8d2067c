package propagate

import "github.com/choosedb/choosedb/internal/model"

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
		if failures *= 2; failures > 10_000 {
			failures = min(8*failures, 1<<50)
		}
	}
	return false
}

// descend reports whether the search is over. Otherwise it ends at the root.
func (e *engine) descend(failures int64) bool {
	var path []decision
	for ok := e.improve(); !e.stopped; {
		if ok {
			if len(path) == 0 && e.trustsLevel() {
				low, _ := e.bounds(e.level)
				e.host.Bound(low)
			}
			if failures <= 0 {
				for range path {
					e.pop()
				}
				return false
			}
			if d, open := e.choose(); open {
				path = append(path, d)
				ok = e.try(d)
				continue
			}
			if e.offer() && len(e.model.Levels) == 0 {
				return true
			}
		} else {
			e.blame(e.culprit)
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
	e.work += int64(len(e.cells))
	return e.host.Offer(e.scratch)
}
