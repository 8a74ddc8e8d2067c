package reform

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// trend is how a value may change when one variable of a column goes from option 0 to option 1.
type trend uint8

const (
	rises trend = 1 << iota
	falls
)

func (t trend) turned() trend { return t&rises<<1 | t&falls>>1 }

// several owns a node that rests on more than one variable of the column.
const several = -2

// influence is what the variables of one column do to each node.
type influence struct {
	*model.Model
	trends []trend
	owners []int32 // the one variable of the column that a node rests on, none or several
	dips   map[*model.Curve]bool
}

// influenceOf returns nil unless the column has two options throughout, and all that rests on it is exact and cannot fail.
func influenceOf(d *draft, c column) *influence {
	m, view := d.from, &d.from.Views[c.view]
	for row := range view.Rows {
		if !isBinary(m, view.Variable(row, int(c.choice))) {
			return nil
		}
	}
	if m.LooseLevels || slices.Contains(m.LooseChecks, true) {
		return nil
	}
	in := &influence{m, make([]trend, len(m.Nodes)), slices.Repeat([]int32{none}, len(m.Nodes)), map[*model.Curve]bool{}}
	for row := range view.Rows {
		variable := view.Variable(row, int(c.choice))
		in.trends[variable], in.owners[variable] = rises, variable
	}
	for i := len(m.Variables); i < len(m.Nodes); i++ {
		d.Work(len(m.Nodes[i].Inputs))
		for _, t := range m.Nodes[i].Inputs {
			if t.IsConstant() || in.owners[t.Node] == none {
				continue
			}
			switch m.Nodes[i].Kind {
			case model.CallNode:
				return nil
			case model.MatchNode:
				in.trends[i] = rises | falls
			}
			if in.trends[i] |= in.of(t); in.owners[i] == none {
				in.owners[i] = in.owners[t.Node]
			} else if in.owners[i] != in.owners[t.Node] {
				in.owners[i] = several
			}
		}
	}
	return in
}

func (in *influence) of(t model.Term) trend {
	switch {
	case t.IsConstant() || in.trends[t.Node] == 0:
		return 0
	case !t.IsLinear() && in.hasDip(t.Curve):
		return rises | falls
	case t.Scale < 0:
		return in.trends[t.Node].turned()
	}
	return in.trends[t.Node]
}

// hasDip reports whether a curve falls anywhere. Every curve rises somewhere.
func (in *influence) hasDip(c *model.Curve) bool {
	dips, known := in.dips[c]
	if !known {
		for i, p := range c.Pieces {
			dips = dips || p.Slope < 0 || i > 0 && p.Value < c.Pieces[i-1].At(p.First-1)
		}
		in.dips[c] = dips
	}
	return dips
}

// mayLower reports whether a term may fall when a variable changes to some option.
func (in *influence) mayLower(t model.Term, option int64) bool {
	if option == 0 {
		return in.of(t)&rises != 0
	}
	return in.of(t)&falls != 0
}

func (in *influence) lowersLevels(option int64) bool {
	return slices.ContainsFunc(in.Levels, func(level model.Term) bool { return in.mayLower(level, option) })
}
