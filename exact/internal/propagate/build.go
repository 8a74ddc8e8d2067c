package propagate

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// listedSize is the most options of a variable whose domain is a bitset, and listedWords bounds all of those.
	listedSize  = 8192
	listedWords = 4 << 20
)

type viewName struct {
	node  int32
	curve *model.Curve
}

func newEngine(m *model.Model, host model.Host) *engine {
	e := &engine{
		model: m, host: host, cells: make([]cell, len(m.Nodes)+1, 2*len(m.Nodes)+1), sums: make([]sum, len(m.Nodes)),
		inputs: make([][]ref, len(m.Nodes)), views: map[viewName]int32{}, curves: map[*model.Curve]*curve{},
		light: newAgenda(len(m.Nodes)),
	}
	e.cells[len(m.Nodes)].node = int32(len(m.Nodes))
	for id := 0; id < len(m.Nodes) && e.spend(10); id++ {
		e.cells[id].node, e.cells[id].high = int32(id), m.Nodes[id].Span
		for _, t := range m.Nodes[id].Inputs {
			e.inputs[id] = append(e.inputs[id], e.refer(t))
			e.spend(20)
		}
		if m.Nodes[id].Kind == model.SumNode {
			e.addSum(int32(id))
		}
	}
	return e
}

// refer returns a term as a multiple of a cell. It may move the cells.
func (e *engine) refer(t model.Term) ref {
	switch {
	case t.IsConstant():
		return ref{int32(len(e.model.Nodes)), 1, t.Offset}
	case t.IsLinear():
		return ref{t.Node, t.Scale, t.Offset}
	}
	id, known := e.views[viewName{t.Node, t.Curve}]
	if !known {
		id = int32(len(e.cells))
		e.views[viewName{t.Node, t.Curve}] = id
		e.cells = append(e.cells, cell{high: t.Curve.Max, node: t.Node, curve: e.index(t.Curve)})
		node := &e.cells[t.Node]
		node.views, node.live = append(node.views, id), node.live+1
	}
	return ref{id, t.Scale, t.Offset}
}

func (e *engine) addSum(id int32) {
	s := &e.sums[id]
	width := func(r ref) int64 { low, high := e.bounds(r); return high - low }
	slices.SortStableFunc(e.inputs[id], func(x, y ref) int { return cmp.Compare(width(y), width(x)) })
	s.widths = make([]int64, len(e.inputs[id]))
	for i, input := range e.inputs[id] {
		low, high := e.bounds(input)
		s.low, s.high, s.widths[i] = s.low+low, s.high+high, high-low
		if c := &e.cells[input.cell]; low < high {
			s.open++
			c.readers = append(c.readers, reader{id, input.scale})
		}
	}
}

// start finishes the network, states what is required, and puts everything on the agendas.
func (e *engine) start() bool {
	costs := e.addCosts()
	e.views, e.usualSteps = nil, cmp.Or(e.usualSteps, 50+8*len(e.cells))
	e.addCalls()
	e.listVariables()
	e.addGroups()
	e.addTables()
	e.heavy = newAgenda(len(e.tables) + len(e.groups))
	e.watch()
	for id := len(e.model.Nodes) - 1; id >= 0; id-- {
		e.enqueue(int32(id))
		e.wake(e.cells[id].onChange)
		if kind := e.model.Nodes[id].Kind; kind == model.SumNode || kind == model.MatchNode {
			e.light.add(int32(id))
		}
	}
	for id, v := range e.model.Variables {
		switch count := v.Allowed.Count(); {
		case count == 0 || !e.spend(5):
			return false
		case count == v.Domain.Size():
		case !e.narrow(int32(id), v.Allowed.At(0), v.Allowed.At(count-1)):
			return false
		case e.cells[id].options != nil && !e.retain(int32(id), v.Allowed.Has):
			return false
		}
	}
	return e.require(costs)
}

func (e *engine) listVariables() {
	words := 0
	for id := range e.model.Variables {
		c := &e.cells[id]
		if c.high >= listedSize || c.high >= 64 && words > listedWords {
			continue
		}
		c.size = int32(c.high) + 1
		c.options = newBitset(int(c.size))
		for i := range c.options {
			c.options[i] = ^uint64(0)
		}
		c.options[c.high>>6] >>= 63 - c.high&63
		words += len(c.options)
	}
}

// watch says which changes wake each match, table and group. It serves the root's bounds and all within them.
func (e *engine) watch() {
	for id := range e.cells {
		e.cells[id].onChange, e.cells[id].onFix = e.cells[id].onChange[:0], e.cells[id].onFix[:0]
	}
	onChange := func(id, task int32) {
		c := &e.cells[id]
		if c.onChange = append(c.onChange, task); c.node != id {
			e.cells[c.node].onChange = append(e.cells[c.node].onChange, task)
		}
	}
	for id, inputs := range e.inputs {
		for i := 0; e.spend(1) && e.model.Nodes[id].Kind == model.MatchNode && i < len(inputs); i++ {
			if c := &e.cells[inputs[i].cell]; e.cells[id].high == 0 {
				c.onFix = append(c.onFix, int32(id))
			} else {
				onChange(inputs[i].cell, int32(id))
			}
		}
	}
	for task, t := range e.tables {
		for _, input := range e.inputs[t.selector] {
			onChange(input.cell, ^int32(task))
		}
		for _, view := range t.views {
			onChange(view, ^int32(task))
		}
	}
	for i, g := range e.groups {
		for j := 0; g.union != nil && j < len(g.members); j++ {
			onChange(g.members[j], ^int32(len(e.tables)+i))
		}
	}
}
