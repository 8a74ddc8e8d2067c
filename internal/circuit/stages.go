package circuit

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// placeStages orders the cells so that each comes after its inputs, and the hard ones before the soft.
func (w *wiring) placeStages() {
	m := w.Model
	w.exits, w.stage = make([]wire, len(w.nodeOf)), make([]int32, len(w.nodeOf))
	ends := make([]bool, len(w.nodeOf))
	height := make([]int32, len(m.Nodes))
	var deepest [2]int32
	for i := len(m.Variables); i < len(m.Nodes); i++ {
		for _, t := range m.Nodes[i].Inputs {
			if !t.IsConstant() && (w.isHard[i] || !w.isHard[t.Node]) {
				height[i] = max(height[i], height[t.Node])
			}
		}
		cell, in := w.cellOf[i], w.layerOf(int32(i))
		if cell == none {
			continue
		}
		height[i]++
		if w.exits[cell], ends[cell] = w.onlyExit(cell, in); !ends[cell] {
			deepest[in] = max(deepest[in], height[i])
		}
	}
	w.hardEnd = deepest[hard] + 1
	w.softEnd = w.hardEnd + deepest[soft] + 1
	for cell := len(m.Variables); cell < len(w.nodeOf); cell++ {
		switch node := w.nodeOf[cell]; {
		case node == none:
			w.stage[cell] = w.softEnd + 1
		case w.isHard[node] && ends[cell]:
			w.stage[cell] = w.hardEnd
		case w.isHard[node]:
			w.stage[cell] = height[node]
		case ends[cell]:
			w.stage[cell] = w.softEnd
		default:
			w.stage[cell] = w.hardEnd + height[node]
		}
	}
	// Each queue has a spare place, which add writes to when the cell is already in it.
	w.queueStart = slices.Repeat([]int32{1}, int(w.softEnd)+3)
	w.queueStart[0] = 0
	for _, stage := range w.stage {
		w.queueStart[stage+1]++
	}
	for stage := range w.softEnd + 2 {
		w.queueStart[stage+1] += w.queueStart[stage]
	}
}

// onlyExit returns the listed function that is all that reads a cell in its layer, if that leads out of the layer.
func (w *wiring) onlyExit(cell int32, in int) (wire, bool) {
	l := &w.layers[in]
	p := &l.ports[cell]
	wires, fines := l.wires[p.wireFrom:p.wireTo], w.finesOf(cell)
	switch {
	case w.calls[cell] || p.hitBase != none || len(wires)+len(fines) != 1:
		return wire{}, false
	case len(fines) == 1:
		return fines[0], fines[0].shape >= 0
	}
	return wires[0], wires[0].shape >= 0 && wires[0].target >= w.objective
}

func (c *Circuit) finesOf(cell int32) []wire { return c.fines[c.fineFrom[cell]:c.fineFrom[cell+1]] }

// markFines lets a trial skip the checks on one row, which the options that a search visits mostly meet.
func (w *wiring) markFines() {
	w.finedAt = make([]uint64, len(w.Model.Variables))
	for _, c := range w.Model.Causes {
		if t := c.Cost; !t.IsConstant() && int(t.Node) < len(w.finedAt) {
			w.finedAt[t.Node] |= bitsOfNonZero(t)
		}
	}
}

// FinedAt returns a bit for each option that may break a check by itself. Options share bits, modulo 64.
func (c *Circuit) FinedAt(variable int32) uint64 { return c.finedAt[variable] }

func bitsOfNonZero(t model.Term) (bits uint64) {
	if t.Curve.Span >= 64 {
		return ^uint64(0)
	}
	for option := range t.Curve.Span + 1 {
		if t.At(option) != 0 {
			bits |= 1 << option
		}
	}
	return bits
}
