package reform

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// grid is a view of one choice, whose keys are all pairs of some values of key/width and of key%width.
type grid struct {
	view  int
	width int64
}

// pair is the two variables, first and first+1, that stand for one. Its option is across times the first plus the second.
type pair struct {
	variable, first int32
	across          int64
}

// separation is a curve as the sum of a function of each of two variables.
type separation struct{ down, across *model.Table }

// factor makes two choices of each grid, so that a move can change one and keep the other.
func factor(d *draft, grids []grid) *step {
	m := d.from
	d.keepViews(func(variable int32) bool {
		return slices.ContainsFunc(grids, func(g grid) bool { return g.view == int(m.Variables[variable].View) })
	})
	firstView, pairs := len(d.origins), make([]pair, len(m.Variables))
	var changes []Change
	var split []pair
	for _, g := range grids {
		for _, p := range addGrid(d, g) {
			pairs[p.variable], split = p, append(split, p)
		}
		changes = append(changes, Change{g.view, "each is searched as a pair of choices"})
	}
	type shape struct {
		curve  *model.Curve
		across int64
	}
	separations := map[shape]*separation{}
	c := d.newCopier(func(t model.Term) model.Term {
		p := pairs[t.Node]
		x, y, key := d.Option(p.first), d.Option(p.first+1), shape{t.Curve, p.across}
		s, known := separations[key]
		if !known {
			d.Work(int(t.Curve.Span))
			s = separate(t.Curve, p.across)
			separations[key] = s
		}
		if s == nil {
			return d.apply(t, d.Add(x.Times(p.across), y))
		}
		return d.Add(d.Lookup(s.down, x), d.Lookup(s.across, y)).Times(t.Scale).Plus(t.Offset)
	})
	for i := range m.Nodes {
		if p, q, ok := sameCell(&m.Nodes[i], pairs); ok {
			c.known[i] = true
			c.copies[i] = d.And(d.Equal(d.Option(p.first), d.Option(q.first)), d.Equal(d.Option(p.first+1), d.Option(q.first+1)))
		}
	}
	for _, cause := range m.Causes {
		d.Require(cause.Check, c.term(cause.Cost))
	}
	to := c.finish()
	markIntervals(to, firstView)
	s := d.newStep(to, func(narrow, wide []int64) error {
		for _, p := range split {
			wide[p.variable] = narrow[p.first]*p.across + narrow[p.first+1]
		}
		return nil
	}, func(wide, narrow []int64) {
		for _, p := range split {
			if option := wide[p.variable]; option >= 0 {
				narrow[p.first], narrow[p.first+1] = option/p.across, option%p.across
			}
		}
	})
	s.changes, s.loosens = changes, true
	return s
}

// sameCell returns the two pairs of a node that says whether they take the same option, in rows of one length.
func sameCell(n *model.Node, pairs []pair) (p, q pair, ok bool) {
	if n.Kind != model.MatchNode {
		return p, q, false
	}
	x, y := n.Inputs[0], n.Inputs[1]
	p, q = pairs[x.Node], pairs[y.Node]
	return p, q, p.across > 0 && p.across == q.across && x.IsLinear() && y.IsLinear() && x.Scale == y.Scale && x.Offset == y.Offset && x.Min() > model.Absent
}

func addGrid(d *draft, g grid) (pairs []pair) {
	old := &d.from.Views[g.view]
	var domains []*model.Domain
	sides := map[*model.Domain][]*model.Domain{}
	for row := range old.Rows {
		variable := old.Variable(row, 0)
		whole := d.from.Variables[variable].Domain
		if sides[whole] == nil {
			var down, across []int64
			for option := range whole.Size() {
				if down = append(down, whole.Key(option)/g.width); down[option] == down[0] {
					across = append(across, whole.Key(option)%g.width)
				}
			}
			sides[whole] = []*model.Domain{d.domainOf(slices.Compact(down), false), d.domainOf(across, false)}
		}
		pairs = append(pairs, pair{variable, int32(d.count + len(domains)), sides[whole][1].Size()})
		domains = append(domains, sides[whole]...)
	}
	d.addView(g.view, model.View{Rows: old.Rows, Distinct: []bool{false, false}, Classes: old.Classes}, domains)
	return pairs
}

// separate returns nil unless the curve, laid out in rows of some length, is a value for the row plus one for the column.
func separate(curve *model.Curve, length int64) *separation {
	down, across := make([]int64, (curve.Span+1)/length), make([]int64, length)
	for _, p := range curve.Pieces {
		for x := p.First; x <= p.Last; x++ {
			switch row, at := x/length, x%length; {
			case at == 0:
				down[row] = p.At(x)
			case row == 0:
				across[at] = p.At(x) - down[0]
			case p.At(x) != down[row]+across[at]:
				return nil
			}
		}
	}
	return &separation{model.NewTable(down), model.NewTable(across)}
}
