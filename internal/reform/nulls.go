package reform

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// nullOption is the third option of a choice BETWEEN 0 TO 1 that lacks NOT NULL.
const nullOption = 2

// dropNulls takes NULL from the choices of two values where a check forbids it, or where nothing tells it from the
// first value. It returns nil if there is no such choice.
func dropNulls(d *draft) *step {
	m := d.from
	isTernary := func(v model.Variable) bool {
		return v.Domain.Null() == nullOption && !m.Views[v.View].Distinct[v.Choice]
	}
	if !slices.ContainsFunc(m.Variables, isTernary) {
		return nil
	}
	told, banned := make([]bool, len(m.Variables)), slices.Repeat([]int32{none}, len(m.Variables))
	read := func(t *model.Term) {
		if d.Work(1); !t.IsConstant() && int(t.Node) < len(told) && t.Curve.Span == nullOption && t.At(nullOption) != t.At(0) {
			told[t.Node] = true
		}
	}
	m.Roots(read)
	for i := range m.Nodes {
		for j := range m.Nodes[i].Inputs {
			read(&m.Nodes[i].Inputs[j])
		}
	}
	for _, c := range m.Causes {
		if m.Narrows(c) && c.Cost.Curve.Span == nullOption && c.Cost.At(nullOption) > 0 {
			banned[c.Cost.Node] = c.Check
		}
	}
	var consumed []int32
	drops, narrower := make([]bool, len(m.Variables)), map[*model.Domain]*model.Domain{}
	domains := make([]*model.Domain, len(m.Variables))
	for i, v := range m.Variables {
		if domains[i] = v.Domain; !isTernary(v) || told[i] && banned[i] == none {
			continue
		}
		if narrower[v.Domain] == nil {
			narrower[v.Domain] = model.List([]int64{v.Domain.Key(0), v.Domain.Key(1)}, false)
		}
		if domains[i], drops[i] = narrower[v.Domain], true; told[i] {
			consumed = append(consumed, banned[i])
		}
	}
	if len(narrower) == 0 {
		return nil
	}
	for v, view := range m.Views {
		d.addView(v, view, domains[view.First:view.Variable(view.Rows, 0)])
	}
	for i := range int32(len(m.Variables)) {
		d.places = append(d.places, i)
	}
	c := d.newCopier(nil)
	for _, cause := range m.Causes {
		d.Require(cause.Check, c.term(cause.Cost))
	}
	s := d.newStep(c.finish(), func(_, _ []int64) error { return nil }, func(_, narrow []int64) {
		for i, option := range narrow {
			if drops[i] && option == nullOption {
				narrow[i] = 0
			}
		}
	})
	s.consumed = consumed
	return s
}
