package model

import (
	"context"
	"math"
	"slices"
)

// Subset returns a model of the same variables that has only some causes, given by their indexes. In place of the
// objective it has a level for each list of wishes: how many of those causes are broken or, for one, its cost.
func (m *Model) Subset(ctx context.Context, causes []int32, wishes ...[]int32) (subset *Model, err error) {
	b := NewBuilder(ctx, math.MaxInt64)
	b.model = *m
	b.model.Variables, b.model.Nodes = slices.Clone(m.Variables), cloneNodes(m.Nodes)
	for i, v := range m.Variables {
		b.model.Variables[i].Allowed = v.Domain.All()
	}
	b.model.Causes = make([]Cause, len(causes))
	for i, cause := range causes {
		b.model.Causes[i] = m.Causes[cause]
	}
	goal := m.Goal
	goal.Levels, goal.Surcharge, goal.LooseLevels = nil, False, m.Costly || slices.Contains(m.LooseChecks, true)
	err = Try(func() {
		for _, wished := range wishes {
			var broken Sum
			for _, cause := range wished {
				cost := m.Causes[cause].Cost
				if len(wished) > 1 {
					cost = b.AtLeast(cost, 1)
				}
				broken.Add(cost)
			}
			goal.Levels = append(goal.Levels, b.Total(&broken))
		}
		subset = b.Finish(goal)
	})
	return subset, err
}

// cloneNodes copies the inputs too, since pruning renumbers them in place.
func cloneNodes(nodes []Node) []Node {
	count := 0
	for i := range nodes {
		count += len(nodes[i].Inputs)
	}
	inputs, clones := make([]Term, 0, count), slices.Clone(nodes)
	for i := range clones {
		first := len(inputs)
		inputs = append(inputs, clones[i].Inputs...)
		clones[i].Inputs = slices.Clip(inputs[first:])
	}
	return clones
}
