package reform

import (
	"fmt"

	"github.com/choosedb/choosedb/internal/model"
)

// definition is a column whose variables need their costly option only to meet some causes, their demands, each of
// which rests on one of them. No level and no other cause gains from that option. So a solution stays one, and is no
// worse, if each takes it exactly where a demand would otherwise be broken: a bin is used where it holds something.
type definition struct {
	*influence
	column
	costly  int64
	demands []model.Cause
}

// define replaces the first column that has a definition, or returns nil.
func define(d *draft) *step {
	for v, view := range d.from.Views {
		for choice := 0; choice < len(view.Distinct) && view.Rows > 1 && int(view.Rows) < len(d.from.Variables); choice++ {
			c := column{int32(v), int32(choice)}
			in := influenceOf(d, c)
			for costly := int64(1); costly >= 0 && in != nil; costly-- {
				if def := (&definition{influence: in, column: c, costly: costly}); def.holds() {
					return def.apply(d)
				}
			}
		}
	}
	return nil
}

// holds gathers the demands. It reports false, too, if none of them reads another variable.
func (def *definition) holds() (linked bool) {
	if def.lowersLevels(def.costly) {
		return false
	}
	for _, cause := range def.Causes {
		if !def.mayLower(cause.Cost, def.costly) {
			continue
		}
		if def.owners[cause.Cost.Node] == several {
			return false
		}
		def.demands, linked = append(def.demands, cause), linked || int(cause.Cost.Node) >= len(def.Variables)
	}
	return linked
}

func (def *definition) apply(d *draft) *step {
	m, cheap := d.from, 1-def.costly
	d.keepViews(func(variable int32) bool { return columnOf(m, variable) == def.column })
	at := func(option int64) *copier {
		return d.newCopier(func(t model.Term) model.Term { return model.Constant(t.At(option)) })
	}
	without, with := at(cheap), at(def.costly)
	view := &m.Views[def.view]
	needs, options := make([]model.Sum, view.Rows), make([]model.Term, view.Rows)
	var consumed []int32
	for _, demand := range def.demands {
		needs[m.Variables[def.owners[demand.Cost.Node]].Row].Add(without.term(demand.Cost))
		consumed = append(consumed, demand.Check)
	}
	for row := range needs {
		options[row] = d.AtLeast(d.Total(&needs[row]), 1).Times(def.costly - cheap).Plus(cheap)
	}
	c := d.newCopier(func(t model.Term) model.Term { return d.apply(t, options[m.Variables[t.Node].Row]) })
	for _, cause := range m.Causes {
		if def.mayLower(cause.Cost, def.costly) && !def.mayLower(cause.Cost, cheap) {
			// Where the cheap option is taken this demand is met, and so it would be with the costly one.
			d.Require(cause.Check, with.term(cause.Cost))
		} else {
			d.Require(cause.Check, c.term(cause.Cost))
		}
	}
	s := d.newStep(c.finish(), def.expand, func(_, _ []int64) {})
	s.changes = []Change{{int(def.view), fmt.Sprintf("%d two-way choices follow from the others, and are not searched", view.Rows)}}
	s.consumed, s.loosens = consumed, true
	return s
}

func (def *definition) expand(_, wide []int64) error {
	view := &def.Views[def.view]
	for row := range view.Rows {
		wide[view.Variable(row, int(def.choice))] = 1 - def.costly
	}
	values, err := def.Evaluate(wide)
	if err != nil {
		return err
	}
	for _, demand := range def.demands {
		if demand.Cost.In(values) > 0 {
			wide[def.owners[demand.Cost.Node]] = def.costly
		}
	}
	return nil
}
