package model

import "slices"

// Growing is a builder that stays open, so that causes can be added and taken away as the data changes.
// Its nodes are never removed; those that no cost rests on any more are left out of each Restrict.
type Growing struct {
	*Builder
	// Lists of what reads each node. They cover the first nodes and causes of the builder.
	heads         []int32 // by node; 0 ends a list
	readers       []reader
	nodes, causes int
}

// reader is a node or, where it is negative, the complement of a cause.
type reader struct{ next, of int32 }

// Keep returns b as a builder that stays open.
func Keep(b *Builder) *Growing {
	g := &Growing{Builder: b, readers: []reader{{}}}
	g.catchUp()
	return g
}

func (g *Growing) catchUp() {
	m := &g.model
	g.heads = append(g.heads, make([]int32, len(m.Nodes)-len(g.heads))...)
	note := func(t Term, of int32) {
		if !t.IsConstant() {
			g.readers = append(g.readers, reader{g.heads[t.Node], of})
			g.heads[t.Node] = int32(len(g.readers) - 1)
		}
	}
	for ; g.nodes < len(m.Nodes); g.nodes++ {
		for _, t := range m.Nodes[g.nodes].Inputs {
			note(t, int32(g.nodes))
		}
	}
	for ; g.causes < len(m.Causes); g.causes++ {
		note(m.Causes[g.causes].Cost, ^int32(g.causes))
	}
}

// Mark returns a place in the list of causes. Any cause that is added or changed later comes after it.
func (g *Growing) Mark() int { return len(g.model.Causes) }

// Withdraw takes away all that was required for a check.
func (g *Growing) Withdraw(check int32) {
	for i := range g.model.Causes {
		if c := &g.model.Causes[i]; c.Check == check {
			c.Cost = False
		}
	}
}

// Release takes away a cost that is a part of what was required for a check. If it reports false, the check is
// in no known state, and must be withdrawn.
func (g *Growing) Release(check int32, cost Term) bool {
	g.catchUp()
	causes, constant, found := &g.model.Causes, int64(0), true
	g.takeApart(cost, func(part Term) {
		if part.IsConstant() {
			constant -= part.Offset
			return
		}
		rest := part.Times(-1)
		for at := g.heads[part.Node]; at != 0; at = g.readers[at].next {
			if of := g.readers[at].of; of < 0 && (*causes)[^of].Check == check {
				rest, (*causes)[^of].Cost = g.Add(rest, (*causes)[^of].Cost), False
			}
		}
		// The rest may be nothing but the mirror of a part that the whole had merged into other nodes.
		found = found && rest != part.Times(-1)
		if constant += rest.Min(); !rest.IsConstant() {
			*causes = append(*causes, Cause{rest.Plus(-rest.Min()), check})
			g.catchUp()
		}
	})
	for i := 0; constant != 0 && i < len(*causes); i++ {
		if c := &(*causes)[i]; c.Check == check && c.Cost.IsConstant() {
			constant, c.Cost = constant+c.Cost.Offset, False
		}
	}
	g.Require(check, Constant(max(0, constant)))
	return found && constant >= 0
}

// Culprits returns the variables under the causes after a mark that have a cost in a state, and whether any has.
func (g *Growing) Culprits(mark int, options []int64) (variables []int32, broken bool) {
	values := g.valuesIn(options)
	var roots []int32
	for _, c := range g.model.Causes[mark:] {
		if values.of(c.Cost) > 0 {
			if broken = true; !c.Cost.IsConstant() {
				roots = append(roots, c.Cost.Node)
			}
		}
	}
	return g.variablesUnder(roots), broken
}

// Neighbours returns the variables that share a cause with one of the given ones, and those too.
func (g *Growing) Neighbours(variables []int32) []int32 {
	roots := slices.Clone(variables)
	_, causes := g.above(variables)
	for _, cause := range causes {
		roots = append(roots, g.model.Causes[cause].Cost.Node)
	}
	return g.variablesUnder(roots)
}

func (g *Growing) variablesUnder(nodes []int32) (variables []int32) {
	seen := map[int32]bool{}
	for len(nodes) > 0 {
		node := nodes[len(nodes)-1]
		if nodes = nodes[:len(nodes)-1]; seen[node] {
			continue
		}
		g.Work(1)
		if seen[node] = true; int(node) < len(g.model.Variables) {
			variables = append(variables, node)
		}
		for _, t := range g.model.Nodes[node].Inputs {
			if !t.IsConstant() {
				nodes = append(nodes, t.Node)
			}
		}
	}
	slices.Sort(variables)
	return variables
}

// above returns the nodes and the causes that rest on some variables.
func (g *Growing) above(variables []int32) (nodes []bool, causes []int32) {
	g.catchUp()
	nodes = make([]bool, len(g.model.Nodes))
	for _, variable := range variables {
		nodes[variable] = true
	}
	for open := slices.Clone(variables); len(open) > 0; {
		node := open[len(open)-1]
		open = open[:len(open)-1]
		for at := g.heads[node]; at != 0; at = g.readers[at].next {
			g.Work(1)
			switch of := g.readers[at].of; {
			case of < 0 && g.model.Causes[^of].Cost != False:
				causes = append(causes, ^of)
			case of >= 0 && !nodes[of]:
				nodes[of], open = true, append(open, of)
			}
		}
	}
	slices.Sort(causes)
	return nodes, causes
}

// Value returns a term in a state.
func (b *Builder) Value(t Term, options []int64) int64 { return b.valuesIn(options).of(t) }

func (b *Builder) valuesIn(options []int64) *lazyValues {
	return &lazyValues{model: &b.model, options: options, known: map[int32]int64{}}
}

// lazyValues computes just the nodes that are asked for. It aborts if a function fails.
type lazyValues struct {
	model   *Model
	options []int64
	known   map[int32]int64
}

func (v *lazyValues) of(t Term) int64 {
	if t.IsConstant() {
		return t.Offset
	}
	if int(t.Node) < len(v.options) {
		return t.At(v.options[t.Node])
	}
	value, known := v.known[t.Node]
	if !known {
		var err error
		if value, _, err = v.model.Nodes[t.Node].compute(v.of, nil); err != nil {
			Abort(err)
		}
		v.known[t.Node] = value
	}
	return t.At(value)
}
