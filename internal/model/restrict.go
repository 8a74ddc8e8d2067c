package model

import (
	"context"
	"slices"
)

// Part is a model in which some rows are free, and all others keep their options.
type Part struct {
	*Builder
	// Variables has, for each variable of the part, the one that it stands for.
	Variables []int32
	Goal      Goal
}

// Restrict builds the part whose free rows are those of some variables, and all of a view that has DISTINCT. It has
// the causes that rest on those rows; or, with nil for the variables, everything. The others keep the given options.
func (g *Growing) Restrict(ctx context.Context, goal Goal, variables []int32, options []int64) *Part {
	whole := &g.model
	p := &Part{Builder: NewBuilder(ctx, g.limit), Goal: goal}
	for v := range whole.Views {
		p.addRows(whole, &whole.Views[v], variables)
	}
	c := &copying{Part: p, whole: whole, fixed: g.valuesIn(options), copies: map[int32]Term{}, tables: map[*Curve]*Table{}}
	for i, variable := range p.Variables {
		c.copies[variable] = p.Option(int32(i))
	}
	causes := whole.Causes
	if variables != nil {
		var indexes []int32
		c.free, indexes = g.above(p.Variables)
		causes = nil
		for _, i := range indexes {
			causes = append(causes, whole.Causes[i])
		}
	}
	for _, cause := range causes {
		p.Require(cause.Check, c.term(cause.Cost))
	}
	p.Goal.Levels, p.Goal.Watched = c.terms(goal.Levels), c.terms(goal.Watched)
	if variables == nil {
		p.model.Notes = whole.carry(&p.model, func(t Term) (Term, bool) {
			if _, copied := c.copies[t.Node]; !copied && !t.IsConstant() {
				return t, false
			}
			return c.term(t), true
		})
	}
	return p
}

func (p *Part) addRows(whole *Model, view *View, variables []int32) {
	var rows []int32
	if variables == nil || slices.Contains(view.Distinct, true) {
		for row := range view.Rows {
			rows = append(rows, row)
		}
	} else {
		for _, variable := range variables {
			if variable >= view.First && variable < view.Variable(view.Rows, 0) {
				rows = append(rows, whole.Variables[variable].Row)
			}
		}
		rows = slices.Compact(rows)
	}
	part := View{Rows: int32(len(rows)), Distinct: view.Distinct}
	for _, classes := range view.Classes {
		kept := make([]int32, len(rows))
		for i, row := range rows {
			kept[i] = classes[row]
		}
		part.Classes = append(part.Classes, Ranks(kept))
	}
	var domains []*Domain
	for _, row := range rows {
		for choice := range view.Distinct {
			variable := view.Variable(row, choice)
			p.Variables, domains = append(p.Variables, variable), append(domains, whole.Variables[variable].Domain)
		}
	}
	p.AddView(part, domains)
}

// Ranks returns, for each number, how many different ones are less.
func Ranks[N int32 | int64](numbers []N) []int32 {
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	ranks := make([]int32, len(numbers))
	for i, n := range numbers {
		rank, _ := slices.BinarySearch(distinct, n)
		ranks[i] = int32(rank)
	}
	return ranks
}

// copying builds the terms of a whole model again in a part.
type copying struct {
	*Part
	whole  *Model
	free   []bool // by node of the whole; nil if all are
	fixed  *lazyValues
	copies map[int32]Term
	tables map[*Curve]*Table
}

func (c *copying) terms(terms []Term) []Term {
	copies := make([]Term, len(terms))
	for i, t := range terms {
		copies[i] = c.term(t)
	}
	return copies
}

func (c *copying) term(t Term) Term {
	if t.IsConstant() || c.free != nil && !c.free[t.Node] {
		return Constant(c.fixed.of(t))
	}
	node, known := c.copies[t.Node]
	if !known {
		node = c.node(&c.whole.Nodes[t.Node])
		c.copies[t.Node] = node
	}
	if !t.Curve.Linear {
		if c.tables[t.Curve] == nil {
			c.tables[t.Curve] = newTable(slices.Concat(
				[]Piece{{First: -far, Last: -1}}, t.Curve.Pieces, []Piece{{First: t.Curve.Span + 1, Last: far}})...)
		}
		node = c.Lookup(c.tables[t.Curve], node)
	}
	return node.Times(t.Scale).Plus(t.Offset)
}

func (c *copying) node(n *Node) Term {
	inputs := c.terms(n.Inputs)
	switch n.Kind {
	case MatchNode:
		return c.match(inputs[0], inputs[1])
	case CallNode:
		return c.Call(n.Function, inputs).Plus(-n.Function.Low)
	}
	var sum Sum
	for _, t := range inputs {
		sum.Add(t)
	}
	return c.Total(&sum)
}

// NoOption, in an earlier state, marks a variable of a row that was not there.
const NoOption = -1

// Changed counts the rows that were in an earlier state, and now choose otherwise. Any other negative number
// there stands for an option that is gone.
func (b *Builder) Changed(earlier []int64) Term {
	var changed Sum
	for _, view := range b.model.Views {
		for row := range view.Rows {
			var kept Sum
			for choice := range view.Distinct {
				if variable := view.Variable(row, choice); earlier[variable] == NoOption {
					kept.Add(True)
				} else {
					kept.Add(b.Is(b.Option(variable), earlier[variable]))
				}
			}
			changed.Add(b.AtLeast(b.Total(&kept), int64(len(view.Distinct))).Not())
		}
	}
	return b.Total(&changed)
}
