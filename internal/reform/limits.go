package reform

import "github.com/choosedb/choosedb/internal/model"

// limits are the least and the most that a sum may be, each with the one check that says so, or none.
type limits struct {
	least, most       int64
	whyLeast, whyMost int32
}

func (l *limits) tighten(to limits) {
	if to.least > l.least {
		l.least, l.whyLeast = to.least, to.whyLeast
	}
	if to.most < l.most {
		l.most, l.whyMost = to.most, to.whyMost
	}
}

// sumLimits returns, by node, what the checks leave of the values of sums. It looks through a check on all groups
// at once: a count of offenders that must be 0, or a bound on the greatest or the least of some sums.
func sumLimits(d *draft) []limits {
	m := d.from
	all := make([]limits, len(m.Nodes))
	for i := range all {
		all[i] = limits{0, m.Nodes[i].Span, none, none}
	}
	lessers := map[int32][]model.Order{}
	for _, order := range m.Orders {
		if !order.Greater.IsConstant() {
			lessers[order.Greater.Node] = append(lessers[order.Greater.Node], order)
		}
	}
	var bound func(t model.Term, low, high int64, check int32)
	bound = func(t model.Term, low, high int64, check int32) {
		if d.Work(1); t.IsConstant() || m.Nodes[t.Node].Kind != model.SumNode {
			return
		}
		first, last := t.Hull(low, high)
		node, before := &m.Nodes[t.Node], all[t.Node]
		if all[t.Node].tighten(limits{first, last, check, check}); all[t.Node] == before || first > last {
			return
		}
		for _, order := range lessers[t.Node] {
			bound(order.Lesser, order.Lesser.Min(), order.Greater.Highest(first, last), check)
		}
		for i := 0; i < len(node.Inputs) && (last == 0 || first == node.Span); i++ {
			value := min(first, node.Inputs[i].Max())
			bound(node.Inputs[i], value, value, check)
		}
	}
	for _, c := range m.Causes {
		if !m.LooseChecks[c.Check] {
			bound(c.Cost, 0, 0, c.Check)
		}
	}
	return all
}
