package model

import (
	"context"
	"math"
	"slices"
)

// Require says that cost, which is never negative, must be 0 for a check to hold. A plain sum is taken
// apart, so that search can weigh and trace each of its parts alone.
func (b *Builder) Require(check int32, cost Term) {
	b.takeApart(cost, func(part Term) {
		b.Charge(100)
		b.model.Causes = append(b.model.Causes, Cause{Cost: part, Check: check})
	})
}

func (b *Builder) takeApart(cost Term, visit func(part Term)) {
	switch cost = b.Positive(cost); {
	case cost == False:
	case cost.IsLinear() && b.model.Nodes[cost.Node].Kind == SumNode:
		b.takeApart(Constant(cost.Min()), visit)
		for _, input := range b.model.Nodes[cost.Node].Inputs {
			part := input.Times(cost.Scale)
			b.takeApart(part.Plus(-part.Min()), visit)
		}
	default:
		visit(b.asMatch(cost))
	}
}

// asMatch returns a cost as a multiple of a match, if it arises just where two like variables do not differ.
func (b *Builder) asMatch(cost Term) Term {
	if cost.IsConstant() || cost.Min() != 0 || cost.Curve.Max != 1 {
		return cost
	}
	node := b.model.Nodes[cost.Node]
	if node.Kind != SumNode || len(node.Inputs) != 2 {
		return cost
	}
	x, y := node.Inputs[0], node.Inputs[1]
	if x.Curve != y.Curve || x.Curve.Max == 1 || x.Scale != -y.Scale || !b.canMatch(x) || !b.canMatch(y) ||
		cost != b.Is(b.identity(cost.Node), x.Offset+y.Offset).Times(cost.Max()) {
		return cost
	}
	return b.match(Term{Curve: x.Curve, Scale: 1, Node: x.Node}, Term{Curve: x.Curve, Scale: 1, Node: y.Node}).Times(cost.Max())
}

// Finish returns the model, without the nodes that no cost rests on. It uses the builder up.
func (b *Builder) Finish(goal Goal) *Model {
	m := b.model
	m.Goal = goal
	m.Levels, m.Watched = slices.Clone(m.Levels), slices.Clone(m.Watched)
	b.ctx, b.limit = context.Background(), math.MaxInt64
	b.narrow(&m)
	*b = Builder{}
	m.prune()
	return &m
}

// Narrows reports whether a cause rules out some options of one variable, whatever else is chosen.
func (m *Model) Narrows(c Cause) bool {
	return !c.Cost.IsConstant() && int(c.Cost.Node) < len(m.Variables) && c.Cost.Min() == 0 && !m.LooseChecks[c.Check]
}

// narrow takes from each variable the options that break a check by themselves.
func (b *Builder) narrow(m *Model) {
	costs := make([]Sum, len(m.Variables))
	for _, c := range m.Causes {
		if m.Narrows(c) {
			costs[c.Cost.Node].Add(b.AtLeast(c.Cost, 1))
		}
	}
	shared := map[Term]*Options{}
	for v := range costs {
		broken := b.AtLeast(b.Total(&costs[v]), 1)
		if broken == False {
			continue
		}
		if shared[broken.shape()] == nil {
			shared[broken.shape()] = zeros(broken)
		}
		m.Variables[v].Allowed = shared[broken.shape()]
	}
}

// zeros returns the values of its node at which a truth is false.
func zeros(truth Term) *Options {
	set := &Options{}
	for at := int64(0); !truth.IsConstant() && at <= truth.Curve.Span; {
		p := truth.pieceAt(at)
		if p.Slope != 0 {
			p.Last = at
		}
		if p.Value == 0 {
			set.add(at, p.Last)
		}
		at = p.Last + 1
	}
	return set
}

// Roots calls visit with each term that is a cost.
func (m *Model) Roots(visit func(*Term)) {
	for i := range m.Causes {
		visit(&m.Causes[i].Cost)
	}
	for i := range m.Levels {
		visit(&m.Levels[i])
	}
	for i := range m.Watched {
		visit(&m.Watched[i])
	}
	visit(&m.Surcharge)
}

func (m *Model) prune() {
	live := make([]bool, len(m.Nodes))
	mark := func(t *Term) {
		if !t.IsConstant() {
			live[t.Node] = true
		}
	}
	m.Roots(mark)
	count := len(m.Variables)
	for i := len(m.Nodes) - 1; i >= len(m.Variables); i-- {
		if live[i] {
			count++
			for j := range m.Nodes[i].Inputs {
				mark(&m.Nodes[i].Inputs[j])
			}
		}
	}
	renumbered := make([]int32, len(m.Nodes))
	renumber := func(t *Term) {
		if !t.IsConstant() {
			t.Node = renumbered[t.Node]
		}
	}
	kept := make([]Node, 0, count)
	for i, node := range m.Nodes {
		if live[i] || i < len(m.Variables) {
			for j := range node.Inputs {
				renumber(&node.Inputs[j])
			}
			renumbered[i] = int32(len(kept))
			kept = append(kept, node)
		}
	}
	m.Nodes = kept
	m.Roots(renumber)
	m.Notes = m.carry(m, func(t Term) (Term, bool) {
		isKept := t.IsConstant() || live[t.Node] || int(t.Node) < len(m.Variables)
		renumber(&t)
		return t, isKept
	})
}
