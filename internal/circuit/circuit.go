// Package circuit evaluates a model incrementally, over flat arrays.
//
// Each sum that must be stored is a cell. A change runs from a cell along its edges, level by level, so that
// a cell passes its own change on once, after all of its inputs have. There are three kinds of edge:
//
//   - a wire carries the change in a function of the cell;
//   - a hit fires only when the cell enters or leaves one value, which is how a row finds its group;
//   - a link fires when two variables meet in a value or part.
//
// Edges form two layers. The hard layer is all that a check rests on, and runs first, so that a move can
// be given up before its objective is computed in the soft layer. Most cells of a layer have just one way out, to a
// cause or to the objective; those come last in it, and run in a loop without branches.
package circuit

import (
	"cmp"
	"context"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// Circuit is the wiring of a model. It is immutable, and so shared between threads.
type Circuit struct {
	Model *model.Model

	cellOf    []int32 // by node; none for a node that is folded into what reads it
	nodeOf    []int32 // by cell; none for a level of the objective
	stage     []int32 // by cell
	calls     []bool  // by cell
	objective int32   // the cell of the first level; the others follow
	// The cells of a stage queue from queueStart[stage], and feed only later stages. Variables have stage 0, and the
	// objective is alone in the last one. The two ends are the stages of the cells that have one way out.
	queueStart       []int32
	hardEnd, softEnd int32
	exits            []wire // by cell, for those

	layers   [2]layer
	fines    []wire  // their targets are causes
	fineFrom []int32 // by cell
	// finedAt has, by variable, a bit for each option that some fine is not 0 at. Options share bits, modulo 64.
	finedAt []uint64
	tables  []int64
	curves  []bend
	pairs
	rivalries

	feedsCall [2][]bool // by variable, for the hard layer and for both
}

const (
	none = -1
	hard = 0
	soft = 1
)

type layer struct {
	ports     []port // by cell
	wires     []wire
	hits      []hit
	hitFrom   []int32
	hitValues []int64 // beside hitFrom, for sparse ports
}

// port is where the edges of one cell lie in a layer.
type port struct {
	wireFrom, wireTo int32
	hitBase          int32 // none without hits
	sparse           int32 // how many values have hits, where they are searched for and not indexed
}

type wire struct {
	scale  int64
	target int32
	// shape is an offset in tables, or linear, or wake, or firstCurve less an index in curves.
	shape int32
}

const (
	linear     = -1
	wake       = -2 // carries nothing, but has a call evaluated again
	firstCurve = -3
)

type hit struct {
	amount int64
	target int32
}

// rise returns how much a wire's function grows from one value of its cell to another.
func (c *Circuit) rise(shape int32, from, to int64) int64 {
	if shape >= 0 {
		return c.tables[int64(shape)+to] - c.tables[int64(shape)+from]
	}
	return c.untabledRise(shape, from, to)
}

func (c *Circuit) untabledRise(shape int32, from, to int64) int64 {
	switch shape {
	case linear:
		return to - from
	case wake:
		return 0
	}
	b := &c.curves[firstCurve-shape]
	if b.curve != nil {
		return b.curve.At(to) - b.curve.At(from)
	}
	return b.at(to) - b.at(from)
}

// hitsAt returns the hits of a port's cell at one value.
func (l *layer) hitsAt(p *port, value int64) []hit {
	if p.sparse > 0 {
		return l.sparseHitsAt(p, value)
	}
	return l.hitsFrom(int64(p.hitBase) + value)
}

func (l *layer) hitsFrom(at int64) []hit { return l.hits[l.hitFrom[at]:l.hitFrom[at+1]] }

func (l *layer) sparseHitsAt(p *port, value int64) []hit {
	i, found := slices.BinarySearch(l.hitValues[p.hitBase:p.hitBase+p.sparse], value)
	if !found {
		return nil
	}
	return l.hitsFrom(int64(p.hitBase) + int64(i))
}

// New wires a model. It fails only if ctx ends.
func New(ctx context.Context, m *model.Model) (*Circuit, error) {
	w := &wiring{Circuit: &Circuit{Model: m}, ctx: ctx, shapes: map[*model.Curve]int32{}}
	err := model.Try(func() {
		w.placeCells()
		w.connect()
		w.packWires()
		w.packHits()
		w.packPairs()
		w.placeStages()
		w.markFines()
		w.packRivals()
		w.traceCalls()
	})
	return w.Circuit, err
}

// pack sorts items into buckets, keeping their order, and returns them with where each bucket starts.
func pack[T any](buckets int, items []placed[T]) ([]T, []int32) {
	from := make([]int32, buckets+2)
	for i := range items {
		from[items[i].bucket+2]++
	}
	for i := 2; i < len(from); i++ {
		from[i] += from[i-1]
	}
	packed := make([]T, len(items))
	for i := range items {
		packed[from[items[i].bucket+1]] = items[i].item
		from[items[i].bucket+1]++
	}
	return packed, from[:buckets+1]
}

type placed[T any] struct {
	item   T
	bucket int32
}

type valuedHit struct {
	value int64
	hit
}

func byValue(a, b valuedHit) int { return cmp.Compare(a.value, b.value) }
