package prove

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// dominanceWork bounds the evaluations that finding dominated options may take.
const dominanceWork = 20_000_000

// withoutDominated returns a model in which no variable has an option that enough others beat: others that are alike
// to every check and cost no more. One is enough; under DISTINCT it takes as many as there are rows, since the other
// rows cannot hold them all. Some best solution is left.
func withoutDominated(m *model.Model) *model.Model {
	costs, others := termsByVariable(m)
	narrowed := *m
	narrowed.Variables = slices.Clone(m.Variables)
	work := int64(0)
	for i, v := range m.Variables {
		enough := int64(1)
		if view := m.Views[v.View]; view.Distinct[v.Choice] {
			enough = int64(view.Rows)
		}
		count, terms := v.Allowed.Count(), int64(1+len(costs[i])+len(others[i]))
		if count <= max(2, enough) || count > dominanceWork/terms || v.Domain.IsInterval() && count > 4096 {
			continue
		}
		if work += count * terms; work > dominanceWork {
			break
		}
		if kept := undominated(v.Allowed, costs[i], others[i], enough); int64(len(kept)) < count {
			narrowed.Variables[i].Allowed = model.OptionsOf(kept)
		}
	}
	return &narrowed
}

// termsByVariable returns the terms of each variable that only add to the objective, and all its others.
func termsByVariable(m *model.Model) (costs, others [][]model.Term) {
	costs, others = make([][]model.Term, len(m.Variables)), make([][]model.Term, len(m.Variables))
	readers := make([]int, len(m.Nodes))
	count := func(t *model.Term) {
		if !t.IsConstant() {
			readers[t.Node]++
		}
	}
	plain := *m
	plain.Surcharge = model.False
	plain.Roots(count)
	for i := range m.Nodes {
		for j := range m.Nodes[i].Inputs {
			count(&m.Nodes[i].Inputs[j])
		}
	}
	// weights has, for a sum that only the objective reads, its factor there.
	weights := make([]int64, len(m.Nodes))
	note := func(t model.Term, weight int64) {
		switch {
		case t.IsConstant():
		case int(t.Node) >= len(m.Variables):
			if t.IsLinear() && readers[t.Node] == 1 && m.Nodes[t.Node].Kind == model.SumNode {
				weights[t.Node] = weight * t.Scale
			}
		case weight == 0:
			others[t.Node] = append(others[t.Node], t)
		default:
			t.Scale, t.Offset = t.Scale*weight, 0
			costs[t.Node] = append(costs[t.Node], t)
		}
	}
	for _, level := range m.Levels {
		note(level, 1)
	}
	for _, c := range m.Causes {
		note(c.Cost, 0)
	}
	for i := len(m.Nodes) - 1; i >= len(m.Variables); i-- {
		for _, t := range m.Nodes[i].Inputs {
			note(t, weights[i])
		}
	}
	return costs, others
}

func undominated(allowed *model.Options, costs, others []model.Term, enough int64) (kept []int64) {
	type priced struct{ option, cost int64 }
	alike := map[string][]priced{}
	var key []byte
	for rank := range allowed.Count() {
		p := priced{option: allowed.At(rank)}
		for _, t := range costs {
			p.cost += t.At(p.option)
		}
		key = key[:0]
		for _, t := range others {
			key = binary.AppendVarint(key, t.At(p.option))
		}
		alike[string(key)] = append(alike[string(key)], p)
	}
	for _, class := range alike {
		slices.SortStableFunc(class, func(a, b priced) int { return cmp.Compare(a.cost, b.cost) })
		for _, p := range class[:min(int64(len(class)), enough)] {
			kept = append(kept, p.option)
		}
	}
	slices.Sort(kept)
	return kept
}
