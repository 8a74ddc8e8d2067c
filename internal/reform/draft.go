package reform

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const none = -1

// column is one choice of all rows of a view.
type column struct{ view, choice int32 }

func columnOf(m *model.Model, variable int32) column {
	return column{m.Variables[variable].View, m.Variables[variable].Choice}
}

func isBinary(m *model.Model, node int32) bool {
	if int(node) >= len(m.Variables) || m.Nodes[node].Span != 1 {
		return false
	}
	v := &m.Variables[node]
	return !m.Views[v.View].Distinct[v.Choice]
}

// draft is the model that a step is building.
type draft struct {
	*model.Builder
	from    *model.Model
	places  []int32 // by variable of from: the new one, or none
	count   int     // of new variables
	origins []int
	domains map[string]*model.Domain
	tables  map[*model.Curve]*model.Table
}

func newDraft(ctx context.Context, from *model.Model, limit int64) *draft {
	return &draft{
		Builder: model.NewBuilder(ctx, limit), from: from,
		domains: map[string]*model.Domain{}, tables: map[*model.Curve]*model.Table{},
	}
}

func (d *draft) addView(origin int, view model.View, domains []*model.Domain) model.View {
	d.origins, d.count = append(d.origins, origin), d.count+len(domains)
	return d.AddView(view, domains)
}

// keepViews adds the variables that stay. What is left of a choice that loses some rows is a view of its own.
func (d *draft) keepViews(goes func(variable int32) bool) {
	d.places = slices.Repeat([]int32{none}, len(d.from.Variables))
	for v := range d.from.Views {
		view := &d.from.Views[v]
		var whole []int
		var all []int32
		for choice := range view.Distinct {
			var rows []int32
			for row := range view.Rows {
				if !goes(view.Variable(row, choice)) {
					rows = append(rows, row)
				}
			}
			if len(rows) == int(view.Rows) {
				whole, all = append(whole, choice), rows
			} else {
				d.keepRows(v, rows, []int{choice})
			}
		}
		d.keepRows(v, all, whole)
	}
}

func (d *draft) keepRows(v int, rows []int32, choices []int) {
	if len(rows) == 0 {
		return
	}
	view, kept := &d.from.Views[v], model.View{Rows: int32(len(rows))}
	for _, choice := range choices {
		kept.Distinct = append(kept.Distinct, view.Distinct[choice])
	}
	for _, classes := range view.Classes {
		kept.Classes = append(kept.Classes, classesAt(classes, rows))
	}
	var domains []*model.Domain
	for _, row := range rows {
		for _, choice := range choices {
			variable := view.Variable(row, choice)
			d.places[variable] = int32(d.count + len(domains))
			domains = append(domains, d.from.Variables[variable].Domain)
		}
	}
	d.addView(v, kept, domains)
}

func classesAt(classes, rows []int32) []int32 {
	picked := make([]int32, len(rows))
	for i, row := range rows {
		picked[i] = classes[row]
	}
	return model.Ranks(picked)
}

// domainOf returns a domain that all rows with the same keys share.
func (d *draft) domainOf(keys []int64, nullable bool) *model.Domain {
	name := []byte{byte(model.Truth(nullable).Offset)}
	for _, key := range keys {
		name = binary.AppendVarint(name, key)
	}
	if d.domains[string(name)] == nil {
		d.Charge(64 * len(keys))
		d.domains[string(name)] = model.List(slices.Clone(keys), nullable)
	}
	return d.domains[string(name)]
}

// apply returns t, where its node has the given value.
func (d *draft) apply(t, value model.Term) model.Term {
	if !t.IsLinear() {
		if d.tables[t.Curve] == nil {
			d.tables[t.Curve] = t.Curve.Table()
		}
		value = d.Lookup(d.tables[t.Curve], value)
	}
	return value.Times(t.Scale).Plus(t.Offset)
}

// newStep returns a step that carries over the variables that stay, and leaves the others to the given functions.
func (d *draft) newStep(to *model.Model, expand func(narrow, wide []int64) error, contract func(wide, narrow []int64)) *step {
	places := d.places
	return &step{
		from: d.from, to: to, origins: d.origins,
		expand: func(narrow []int64) ([]int64, error) {
			wide := make([]int64, len(places))
			for variable, place := range places {
				if place != none {
					wide[variable] = narrow[place]
				}
			}
			return wide, expand(narrow, wide)
		},
		contract: func(wide []int64) []int64 {
			narrow := slices.Repeat([]int64{model.NoOption}, len(to.Variables))
			for variable, place := range places {
				if place != none {
					narrow[place] = wide[variable]
				}
			}
			contract(wide, narrow)
			return narrow
		},
	}
}

// copier builds terms of the old model again in a draft.
type copier struct {
	*draft
	// replace returns what stands for a term of a variable that does not stay.
	replace func(model.Term) model.Term
	// addUp returns what stands for the sum of some terms.
	addUp  func([]model.Term) model.Term
	copies []model.Term // by node
	known  []bool
}

func (d *draft) newCopier(replace func(model.Term) model.Term) *copier {
	c := &copier{draft: d, replace: replace, copies: make([]model.Term, len(d.from.Nodes)), known: make([]bool, len(d.from.Nodes))}
	c.addUp = func(terms []model.Term) model.Term {
		var sum model.Sum
		for _, t := range terms {
			sum.Add(c.term(t))
		}
		return c.Total(&sum)
	}
	return c
}

func (c *copier) term(t model.Term) model.Term {
	switch {
	case t.IsConstant():
		return t
	case int(t.Node) >= len(c.places):
		if !c.known[t.Node] {
			c.copies[t.Node], c.known[t.Node] = c.node(&c.from.Nodes[t.Node]), true
		}
		return c.apply(t, c.copies[t.Node])
	case c.places[t.Node] == none:
		return c.replace(t)
	}
	return c.apply(t, c.Option(c.places[t.Node]))
}

func (c *copier) terms(terms []model.Term) (copies []model.Term) {
	for _, t := range terms {
		copies = append(copies, c.term(t))
	}
	return copies
}

func (c *copier) node(n *model.Node) model.Term {
	switch n.Kind {
	case model.MatchNode:
		return c.Meet(c.term(n.Inputs[0]), c.term(n.Inputs[1]))
	case model.CallNode:
		return c.Call(n.Function, c.terms(n.Inputs)).Plus(-n.Function.Low)
	}
	return c.addUp(n.Inputs)
}

// finish copies the goal and the notes, once the causes are in, and returns the model.
func (c *copier) finish() *model.Model {
	goal := c.from.Goal
	goal.Levels, goal.Watched, goal.Surcharge = c.terms(goal.Levels), c.terms(goal.Watched), c.term(goal.Surcharge)
	isCopied := func(t model.Term) bool { return t.IsConstant() || int(t.Node) < len(c.places) || c.known[t.Node] }
	for _, tally := range c.from.Tallies {
		if !isCopied(tally.Value) {
			continue
		}
		present := model.True
		if isCopied(tally.Present) {
			present = c.term(tally.Present)
		}
		c.NoteTally(c.term(tally.Value), present, tally.Places)
	}
	for _, order := range c.from.Orders {
		if isCopied(order.Greater) && isCopied(order.Lesser) {
			c.NoteGreatest(c.term(order.Greater), []model.Term{c.term(order.Lesser)})
		}
	}
	return c.Finish(goal)
}

// markIntervals makes intervals of the domains of some new views, where their keys are runs whose order means
// something: the choice is DISTINCT, or some cost rises or falls steadily with it.
func markIntervals(m *model.Model, firstView int) {
	ordered := map[column]bool{}
	note := func(t *model.Term) {
		if t.IsConstant() || t.Node < m.Views[firstView].First || int(t.Node) >= len(m.Variables) || len(t.Curve.Pieces) > 3 {
			return
		}
		for _, p := range t.Curve.Pieces {
			if p.Slope != 0 && p.Last-p.First >= max(3, t.Curve.Span/2) {
				ordered[columnOf(m, t.Node)] = true
			}
		}
	}
	m.Roots(note)
	for _, n := range m.Nodes {
		if n.Kind == model.MatchNode || numbersPairs(n) {
			continue
		}
		for j := range n.Inputs {
			note(&n.Inputs[j])
		}
	}
	intervals := map[*model.Domain]*model.Domain{}
	for i := m.Views[firstView].First; int(i) < len(m.Variables); i++ {
		v := &m.Variables[i]
		if !isRun(v.Domain) || !ordered[columnOf(m, i)] && !m.Views[v.View].Distinct[v.Choice] {
			continue
		}
		if intervals[v.Domain] == nil {
			intervals[v.Domain] = model.Interval(v.Domain.Key(0), 1, keyCount(v.Domain), v.Domain.Null() >= 0)
		}
		if v.Allowed == v.Domain.All() {
			v.Allowed = intervals[v.Domain].All()
		}
		v.Domain = intervals[v.Domain]
	}
}

// numbersPairs reports whether a node has a value of its own for each pair of values of two others.
func numbersPairs(n model.Node) bool {
	if n.Kind != model.SumNode || len(n.Inputs) != 2 {
		return false
	}
	pairs, fits := model.Product(n.Inputs[0].Curve.Span+1, n.Inputs[1].Curve.Span+1)
	return fits && pairs == n.Span+1
}

func keyCount(d *model.Domain) int64 { return d.Size() - model.Truth(d.Null() >= 0).Offset }

// isRun reports whether the keys of a domain, which rise, have no gap.
func isRun(d *model.Domain) bool { return d.Key(keyCount(d)-1)-d.Key(0) == keyCount(d)-1 }
