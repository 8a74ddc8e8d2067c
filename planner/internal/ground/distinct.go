package ground

import (
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// distinctCount is what a COUNT(DISTINCT ...) was made from.
type distinctCount struct {
	items   []item
	groups  []*part
	present model.Term
	// Made on first need: the count without DISTINCT, and by how much that is greater.
	rows, repeats model.Term
	measured      bool
}

// distinct folds the different values among some items. present is false only where there are none.
func (g *Grounder) distinct(a *algebra.Aggregate, items []item, present model.Term) *fold {
	gr := g.newGrouper(a.Domains, nil)
	for _, it := range items {
		g.collect(&gr.partFor(it.values).count, it.weight)
	}
	plain, f := &algebra.Aggregate{Fold: a.Fold}, &fold{}
	var groups []*part
	for _, family := range gr.families() {
		if len(family.parts) == 2 {
			// One match says all, where a sum for each value would hide it.
			groups = append(groups, gr.pairUp(family)...)
		} else {
			groups = append(groups, gr.groupsOf(family)...)
		}
	}
	for _, p := range groups {
		g.fold(plain, f, g.AtLeast(p.rows, 1), p.keys)
	}
	g.closeFold(f)
	if a.Fold == algebra.Count && !f.counted.IsConstant() {
		g.distincts[f.counted] = &distinctCount{items: items, groups: groups, present: present}
	}
	return f
}

// difference returns x - y.
func (g *Grounder) difference(x, y model.Term) model.Term {
	if repeats, ok := g.repeatsBetween(x, y); ok {
		return repeats
	}
	return g.Subtract(x, y)
}

// repeatsBetween returns x - y, if one is a count of distinct values and the other that of their rows. It adds up the
// repeats of each value, so that a rule that all must differ has a cause for each value, as with GROUP BY.
func (g *Grounder) repeatsBetween(x, y model.Term) (model.Term, bool) {
	if len(g.distincts) == 0 {
		return model.False, false
	}
	for _, sign := range [...]int64{1, -1} {
		if d := g.distincts[y]; d != nil {
			if d.measure(g); x == d.rows {
				return d.repeats.Times(sign), true
			}
			// Rows whose value is NULL count on one side only.
			if x.IsConstant() && x.Offset == d.rows.Max() {
				return g.Add(g.Subtract(x, d.rows), d.repeats).Times(sign), true
			}
		}
		x, y = y, x
	}
	return model.False, false
}

func (d *distinctCount) measure(g *Grounder) {
	if d.measured {
		return
	}
	var rows, repeats model.Sum
	for _, it := range d.items {
		g.collect(&rows, it.weight)
	}
	for _, p := range d.groups {
		g.collect(&repeats, g.Positive(p.rows.Plus(-1)))
	}
	d.rows, d.repeats, d.measured = g.Total(&rows), g.Total(&repeats), true
	g.NoteZeroUnless(d.repeats, d.present)
}
