package circuit

import (
	"context"
	"hash/maphash"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	tableSpan   = 1 << 16 // the widest curve that is listed out
	shortSpan   = 1 << 10 // a curve is listed out up to here, however few pieces it has
	tableBudget = 1 << 23 // entries for all curves together
	hitPoints   = 256     // the most hits that one term becomes
)

// wiring is what New needs while it works.
type wiring struct {
	*Circuit
	ctx   context.Context
	steps int

	isHard   []bool  // by node
	readers  []int32 // by node
	shapes   map[*model.Curve]int32
	wireList [2][]placed[wire]
	hitList  [2][]placed[valuedHit]
	fineList []placed[wire]
	pairing  pairing
}

func (w *wiring) step() {
	if w.steps++; w.steps%4096 == 0 && w.ctx.Err() != nil {
		model.Abort(w.ctx.Err())
	}
}

// survey finds the hard nodes, and the nodes that something other than a plain addition reads.
func (w *wiring) survey() (stored []bool) {
	m := w.Model
	w.isHard, w.readers, stored = make([]bool, len(m.Nodes)), make([]int32, len(m.Nodes)), make([]bool, len(m.Nodes))
	read := func(t model.Term, isHard, adds bool) {
		if !t.IsConstant() {
			w.readers[t.Node]++
			w.isHard[t.Node] = w.isHard[t.Node] || isHard
			stored[t.Node] = stored[t.Node] || !adds || !t.IsLinear()
		}
	}
	for _, c := range m.Causes {
		read(c.Cost, true, w.forbidsMeeting(c.Cost))
	}
	for _, level := range m.Levels {
		read(level, false, true)
	}
	for _, t := range m.Watched {
		read(t, false, false)
	}
	for i := len(m.Nodes) - 1; i >= len(m.Variables); i-- {
		node := &m.Nodes[i]
		if w.readers[i] == 0 {
			continue
		}
		for _, t := range node.Inputs {
			read(t, w.isHard[i], node.Kind == model.SumNode)
		}
		// A match that few read is cheaper as a link to each of them than as a cell.
		stored[i] = stored[i] || node.Kind == model.CallNode || w.readers[i] > 2 || w.readers[i] > 1 && node.Kind == model.SumNode
	}
	return stored
}

// forbidsMeeting reports whether a cause only says that two variables must not meet.
func (w *wiring) forbidsMeeting(cost model.Term) bool {
	return !cost.IsConstant() && w.Model.Nodes[cost.Node].Kind == model.MatchNode && cost.Offset == 0 && cost.Scale > 0
}

func (w *wiring) placeCells() {
	m := w.Model
	stored := w.survey()
	w.cellOf = slices.Repeat([]int32{none}, len(m.Nodes))
	for i := range m.Nodes {
		if i < len(m.Variables) || stored[i] {
			w.cellOf[i] = int32(len(w.nodeOf))
			w.nodeOf, w.calls = append(w.nodeOf, int32(i)), append(w.calls, m.Nodes[i].Kind == model.CallNode)
		}
	}
	w.objective = int32(len(w.nodeOf))
	for range m.Levels {
		w.nodeOf, w.calls = append(w.nodeOf, none), append(w.calls, false)
	}
}

func (w *wiring) layerOf(node int32) int {
	if w.isHard[node] {
		return hard
	}
	return soft
}

func (w *wiring) connect() {
	m := w.Model
	for cell := int32(len(m.Variables)); cell < w.objective; cell++ {
		node, in := &m.Nodes[w.nodeOf[cell]], w.layerOf(w.nodeOf[cell])
		if node.Kind != model.CallNode {
			w.feedFrom(node, 1, cell, in)
			continue
		}
		for _, t := range node.Inputs {
			if !t.IsConstant() {
				w.wireList[in] = append(w.wireList[in], placed[wire]{wire{target: cell, shape: wake}, w.cellOf[t.Node]})
			}
		}
	}
	for i, level := range m.Levels {
		w.feed(level, 1, w.objective+int32(i), soft)
	}
	for i, c := range m.Causes {
		switch t := c.Cost; {
		case t.IsConstant():
		case w.cellOf[t.Node] == none:
			w.pairing.add(&m.Nodes[t.Node], rivals, int32(i), t.Scale)
		default:
			w.fineList = append(w.fineList, placed[wire]{wire{t.Scale, int32(i), w.shapeOf(t.Curve)}, w.cellOf[t.Node]})
		}
	}
}

// feedFrom has scale times a sum or a match added to the target cell.
func (w *wiring) feedFrom(node *model.Node, scale int64, target int32, in int) {
	if node.Kind == model.MatchNode {
		w.pairing.add(node, role(in), target, scale)
		return
	}
	for _, t := range node.Inputs {
		w.feed(t, scale, target, in)
	}
}

func (w *wiring) feed(t model.Term, scale int64, target int32, in int) {
	w.step()
	if t.IsConstant() {
		return
	}
	scale *= t.Scale
	source := w.cellOf[t.Node]
	if source == none {
		w.feedFrom(&w.Model.Nodes[t.Node], scale, target, in)
		return
	}
	background, points := backgroundOf(t.Curve)
	// A count dwells on a few low values, so hits save it work only where it has many readers.
	rare := points <= hitPoints && 3*points <= t.Curve.Span+1
	if !rare || int(source) >= len(w.Model.Variables) && w.readers[t.Node] <= 6 {
		w.wireList[in] = append(w.wireList[in], placed[wire]{wire{scale, target, w.shapeOf(t.Curve)}, source})
		return
	}
	for _, p := range t.Curve.Pieces {
		for x := p.First; x <= p.Last && (p.Slope != 0 || p.Value != background); x++ {
			if value := p.At(x); value != background {
				w.hitList[in] = append(w.hitList[in], placed[valuedHit]{valuedHit{x, hit{scale * (value - background), target}}, source})
			}
		}
	}
}

// backgroundOf returns whichever extreme the curve takes more often, and how many points differ from it.
func backgroundOf(c *model.Curve) (background, points int64) {
	var atZero, atMax int64
	for _, p := range c.Pieces {
		low, high, count := min(p.Value, p.At(p.Last)), max(p.Value, p.At(p.Last)), int64(1)
		if p.Slope == 0 {
			count = p.Last - p.First + 1
		}
		if low == 0 {
			atZero += count
		}
		if high == c.Max {
			atMax += count
		}
	}
	if atMax > atZero {
		return c.Max, c.Span + 1 - atMax
	}
	return 0, c.Span + 1 - atZero
}

func (w *wiring) shapeOf(c *model.Curve) int32 {
	if c.Linear {
		return linear
	}
	shape, known := w.shapes[c]
	if known {
		return shape
	}
	if c.Span <= min(tableSpan, max(shortSpan, 128*int64(len(c.Pieces)))) && len(w.tables) < tableBudget {
		shape = int32(len(w.tables))
		for _, p := range c.Pieces {
			for x := p.First; x <= p.Last; x++ {
				w.tables = append(w.tables, p.At(x))
			}
		}
	} else {
		shape = firstCurve - int32(len(w.curves))
		w.curves = append(w.curves, bendOf(c))
	}
	w.shapes[c] = shape
	return shape
}

func (w *wiring) packWires() {
	cells := len(w.nodeOf)
	w.fines, w.fineFrom = pack(cells, w.fineList)
	for in := range w.layers {
		l := &w.layers[in]
		var from []int32
		l.wires, from = pack(cells, w.wireList[in])
		l.ports = make([]port, cells)
		for cell := range l.ports {
			l.ports[cell] = port{wireFrom: from[cell], wireTo: from[cell+1], hitBase: none}
		}
	}
}

// packHits lets cells with the same hits share them, as the rows of one class do, which keeps them in the cache.
func (w *wiring) packHits() {
	seed := maphash.MakeSeed()
	for in := range w.layers {
		l := &w.layers[in]
		all, from := pack(len(w.nodeOf), w.hitList[in])
		hitsOf := func(cell int) []valuedHit { return all[from[cell]:from[cell+1]] }
		spanOf := func(cell int) int64 { return w.Model.Nodes[w.nodeOf[cell]].Span }
		first := map[uint64]int{}
		for cell := range l.ports {
			hits, p := hitsOf(cell), &l.ports[cell]
			if len(hits) == 0 {
				continue
			}
			w.step()
			slices.SortStableFunc(hits, byValue)
			var hash uint64
			for _, h := range hits {
				hash = 31*hash + maphash.Comparable(seed, h)
			}
			if twin, known := first[hash]; known && spanOf(twin) == spanOf(cell) && slices.Equal(hitsOf(twin), hits) {
				p.hitBase, p.sparse = l.ports[twin].hitBase, l.ports[twin].sparse
				continue
			}
			first[hash] = cell
			l.addHits(p, hits, spanOf(cell))
		}
	}
}

func (l *layer) addHits(p *port, hits []valuedHit, span int64) {
	p.hitBase = int32(len(l.hitFrom))
	sparse := span > 64+16*int64(len(hits))
	open := func(value int64) {
		l.hitFrom = append(l.hitFrom, int32(len(l.hits)))
		if sparse {
			l.hitValues = append(l.hitValues, make([]int64, len(l.hitFrom)-len(l.hitValues))...)
			l.hitValues[len(l.hitValues)-1] = value
			p.sparse++
		}
	}
	next := int64(0)
	for _, h := range hits {
		if sparse && next <= h.value {
			next = h.value
		}
		for ; next <= h.value; next++ {
			open(next)
		}
		l.hits = append(l.hits, h.hit)
	}
	for ; !sparse && next <= span; next++ {
		open(next)
	}
	l.hitFrom = append(l.hitFrom, int32(len(l.hits)))
}

// traceCalls finds the variables that a call rests on, whose options cannot be scored in one pass.
func (w *wiring) traceCalls() {
	m := w.Model
	for in := range w.feedsCall {
		feeds := make([]bool, len(m.Nodes))
		for i := len(m.Nodes) - 1; i >= len(m.Variables); i-- {
			if feeds[i] || m.Nodes[i].Kind == model.CallNode && (in == soft || w.isHard[i]) {
				for _, t := range m.Nodes[i].Inputs {
					if !t.IsConstant() {
						feeds[t.Node] = true
					}
				}
			}
		}
		w.feedsCall[in] = slices.Clone(feeds[:len(m.Variables)])
	}
}
