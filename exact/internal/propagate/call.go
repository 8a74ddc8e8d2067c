package propagate

import "github.com/choosedb/choosedb/internal/model"

// calls evaluates each function once all variables beneath it are fixed. Inputs that are only required to have some
// value would not do, since a function may fail on arguments that no state gives it.
type calls struct {
	above   [][]int32 // by node: its readers that are, or are beneath, a call; nil without calls
	waiting []int32   // by node: its inputs that still rest on an open variable
	ready   agenda
	nodes   []model.Node

	// The costs that rest on assumed ranges count only once all calls that have such a range are evaluated.
	assumed    []bool // by node
	unproved   int32
	looseCosts []ref
	looseLevel bool
}

// spread notes that a node has been opened (1) or settled (-1).
func (c *calls) spread(id, change int32) {
	for _, reader := range c.above[id] {
		before := c.waiting[reader]
		if c.waiting[reader] += change; before != 0 && c.waiting[reader] != 0 {
			continue
		}
		if change < 0 && c.nodes[reader].Kind == model.CallNode {
			c.ready.add(reader)
		}
		c.spread(reader, change)
	}
}

func markNode(marked []bool, t model.Term) {
	if !t.IsConstant() {
		marked[t.Node] = true
	}
}

// markBeneath extends a set of nodes by all that they rest on.
func markBeneath(nodes []model.Node, marked []bool) {
	for id := len(nodes) - 1; id >= 0; id-- {
		for i := 0; marked[id] && i < len(nodes[id].Inputs); i++ {
			markNode(marked, nodes[id].Inputs[i])
		}
	}
}

func (e *engine) addCalls() {
	c, nodes := &e.calls, e.model.Nodes
	c.nodes, c.ready = nodes, newAgenda(len(nodes))
	feeds := make([]bool, len(nodes))
	for id := range nodes {
		feeds[id] = nodes[id].Kind == model.CallNode
	}
	markBeneath(nodes, feeds)
	for id := len(e.model.Variables); id < len(nodes); id++ {
		if !feeds[id] {
			continue
		}
		if c.above == nil {
			c.above, c.waiting = make([][]int32, len(nodes)), make([]int32, len(nodes))
		}
		for _, t := range nodes[id].Inputs {
			if !t.IsConstant() && (c.waiting[t.Node] > 0 || nodes[t.Node].Kind == model.VariableNode && nodes[t.Node].Span > 0) {
				c.above[t.Node] = append(c.above[t.Node], int32(id))
				c.waiting[id]++
			}
		}
		if c.waiting[id] == 0 && nodes[id].Kind == model.CallNode {
			c.ready.add(int32(id))
		}
	}
}

// addCosts returns the costs that must be 0 from the start, and keeps the loose ones for later.
func (e *engine) addCosts() (costs []ref) {
	m, c := e.model, &e.calls
	c.assumed = make([]bool, len(m.Nodes))
	for _, t := range m.Watched {
		markNode(c.assumed, t)
	}
	markBeneath(m.Nodes, c.assumed)
	tainted := make([]bool, len(m.Nodes))
	isTainted := func(t model.Term) bool { return !t.IsConstant() && tainted[t.Node] }
	for id, node := range m.Nodes {
		tainted[id] = c.assumed[id] && node.Kind == model.CallNode
		for _, t := range node.Inputs {
			tainted[id] = tainted[id] || isTainted(t)
		}
	}
	for i := 0; i < len(m.Causes) && e.spend(10); i++ {
		if cause := m.Causes[i]; int(cause.Check) < len(m.LooseChecks) && m.LooseChecks[cause.Check] || isTainted(cause.Cost) {
			markNode(c.assumed, cause.Cost)
			c.looseCosts = append(c.looseCosts, e.refer(cause.Cost))
		} else {
			costs = append(costs, e.refer(cause.Cost))
		}
	}
	if len(m.Levels) > 0 {
		e.level = e.refer(m.Levels[0])
		if c.looseLevel = m.LooseLevels || isTainted(m.Levels[0]); c.looseLevel {
			markNode(c.assumed, m.Levels[0])
		}
	}
	markBeneath(m.Nodes, c.assumed)
	for id, node := range m.Nodes {
		if c.assumed[id] && node.Kind == model.CallNode {
			c.unproved++
		}
	}
	if c.unproved == 0 {
		costs = append(costs, c.looseCosts...)
	}
	return costs
}

func (e *engine) require(costs []ref) bool {
	for _, cost := range costs {
		if !e.limit(cost, 0, 0) || !e.spend(2) {
			return false
		}
	}
	return true
}

// evaluate runs when nothing else is left to do, and lower calls first, so that its inputs have their true values.
func (e *engine) evaluate(id int32) bool {
	e.culprit, e.scratch = id, e.scratch[:0]
	for _, input := range e.inputs[id] {
		value, _ := e.bounds(input)
		e.scratch = append(e.scratch, value)
	}
	value, err := e.model.Nodes[id].Function.Call(e.scratch)
	if err != nil {
		e.stopped = true
		return false
	}
	if e.work += 50; e.model.Costly {
		e.work += pauseWork
	}
	if c := &e.calls; c.assumed[id] {
		if e.trail.set(&c.unproved, c.unproved-1); c.unproved == 0 && !e.require(c.looseCosts) {
			return false
		}
	}
	return e.narrow(id, value, value)
}

// trustsLevel reports whether there is a level whose bounds now prove something.
func (e *engine) trustsLevel() bool {
	return len(e.model.Levels) > 0 && (!e.calls.looseLevel || e.calls.unproved == 0)
}
