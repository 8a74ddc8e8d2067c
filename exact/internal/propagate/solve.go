// Package propagate is the exact engine that works by bounds propagation and table membership.
//
// Each node of the model, and each curve of a node, is a cell with bounds. A row of data never becomes a variable: it
// is a piece of a curve, or a point of a selector, and bounds come from the rows that still match.
package propagate

import "github.com/choosedb/choosedb/internal/model"

// pauseWork is the work between two pauses.
const pauseWork = 40_000

// Solve offers the host ever better solutions. It reports true when no solution has its first level below the
// host's cutoff; without levels, the first solution ends the search.
func Solve(m *model.Model, host model.Host) (complete bool) {
	return newEngine(m, host).solve()
}

// engine is the state of one solve. Its methods that narrow something report false where nothing is left.
type engine struct {
	model *model.Model
	host  model.Host
	work  int64
	// stopped says that the host has had enough, or that a function failed. Nothing is claimed after that.
	stopped bool

	cells  []cell // the nodes, then a cell that is always 0, then the views
	sums   []sum  // by node
	inputs [][]ref
	views  map[viewName]int32
	curves map[*model.Curve]*curve
	trail  trail

	changed      []int32 // cells whose views, or whose node, may lag behind
	light, heavy agenda  // sums and matches by node; tables and then groups
	culprit      int32   // the node that was last worked on

	tables []*table
	groups []group
	calls  calls
	level  ref
	crawl  crawl
	// usualSteps is the length of a propagation from which on it may be a crawl.
	usualSteps int

	marks   []int64 // scratch for tables
	tick    int64
	scratch []int64
	binding []int32

	branching
}

func (e *engine) solve() bool {
	if e.stopped {
		return false
	}
	if !e.start() || !e.propagate() || e.lacksValues() {
		return !e.stopped
	}
	e.watch()
	e.prepareBranching()
	return e.search() && !e.stopped
}

// spend counts work, and reports whether to go on.
func (e *engine) spend(work int) bool {
	if e.work += int64(work); e.work >= pauseWork && !e.stopped {
		e.stopped, e.work = !e.host.Pause(e.work), 0
	}
	return !e.stopped
}

// propagate narrows the cells until nothing more follows. Cheap steps come first.
func (e *engine) propagate() bool {
	e.crawl.recording = false
	for ok, steps, due := true, 0, e.usualSteps; ok && e.spend(3); steps++ {
		switch e.crawl.acting = -1; {
		case steps == due && !e.crawl.recording:
			e.crawl.recording, due = true, due+e.usualSteps
		case steps == due:
			e.crawl.recording, due = false, due+max(e.usualSteps, due/4)
			ok = e.endCrawl()
		case len(e.changed) > 0:
			id := e.changed[len(e.changed)-1]
			e.changed, e.cells[id].queued = e.changed[:len(e.changed)-1], false
			ok = e.follow(id)
		case e.light.count > 0:
			if e.culprit = e.light.take(); e.model.Nodes[e.culprit].Kind == model.SumNode {
				ok = e.propagateSum(e.culprit)
			} else {
				ok = e.propagateMatch(e.culprit)
			}
		case e.heavy.count > 0:
			if task := int(e.heavy.take()); task < len(e.tables) {
				ok = e.propagateTable(e.tables[task])
			} else {
				ok = e.hasEnoughOptions(&e.groups[task-len(e.tables)])
			}
		case e.calls.ready.count > 0:
			ok = e.evaluate(e.calls.ready.takeLeast())
		default:
			return true
		}
	}
	return false
}

// forget drops the work that a failure has left undone.
func (e *engine) forget() {
	for _, id := range e.changed {
		e.cells[id].queued = false
	}
	e.changed = e.changed[:0]
	e.light.clear()
	e.heavy.clear()
	e.calls.ready.clear()
}
