package ground

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// relation is the rows of an input, in the columns that are read.
type relation struct {
	count   int
	weights []model.Term // nil where each row exists once
	columns []column
	keys    map[keyName]*keyColumn
	indexes map[string]*index
}

// column has data if it is constant, and values otherwise.
type column struct {
	slot   int
	data   []datum
	values []value
}

func (c *column) at(row int32) value {
	if c.values != nil {
		return c.values[row]
	}
	return constant(c.data[row])
}

func (r *relation) weight(row int32) model.Term {
	if r.weights == nil {
		return model.True
	}
	return r.weights[row]
}

// isConstant reports whether nothing about the relation depends on a choice.
func (r *relation) isConstant() bool {
	return r.weights == nil && !slices.ContainsFunc(r.columns, func(c column) bool { return c.values != nil })
}

// bind puts a row's values in their slots.
func (g *Grounder) bind(r *relation, row int32) {
	for i := range r.columns {
		g.slots[r.columns[i].slot] = r.columns[i].at(row)
	}
}

// newRelation returns a relation without rows, for the slots of an input that are read.
func (g *Grounder) newRelation(input *algebra.Input) *relation {
	r := &relation{}
	for _, slot := range input.Slots {
		if g.used[slot] {
			r.columns = append(r.columns, column{slot: slot})
		}
	}
	return r
}

// addRow appends a row, given a value for each slot of the input that is read.
func (g *Grounder) addRow(r *relation, input *algebra.Input, weight model.Term, valueOf func(column int) value) {
	if weight == model.False {
		return
	}
	if weight != model.True && r.weights == nil {
		r.weights = append([]model.Term{}, slices.Repeat([]model.Term{model.True}, r.count)...)
	}
	if r.weights != nil {
		r.weights = append(r.weights, weight)
	}
	next := 0
	for i, slot := range input.Slots {
		if !g.used[slot] {
			continue
		}
		c, v := &r.columns[next], valueOf(i)
		if next++; v.isConstant() && c.values == nil {
			c.data = append(c.data, g.datum(&v))
			continue
		}
		c.values = slices.Grow(c.values, len(c.data)+1)
		for _, d := range c.data {
			c.values = append(c.values, constant(d))
		}
		c.data, c.values = nil, append(c.values, v)
	}
	r.count++
	if len(input.Free) == 0 {
		g.Charge(32 + 48*len(r.columns))
	}
}

// relationOf returns the rows of an input, given the slots that are bound.
func (g *Grounder) relationOf(input *algebra.Input) *relation {
	r := g.relations[input]
	if r != nil {
		return r
	}
	r = g.newRelation(input)
	switch input.Kind {
	case algebra.Data:
		g.read(r, input, g.run(input.Plan))
	case algebra.Chosen:
		g.read(r, input, g.chosen[input.View.Index])
	case algebra.Union:
		for _, branch := range input.Branches {
			g.copyRows(r, input, branch)
		}
	case algebra.Optional:
		g.optional(r, input)
	case algebra.Group:
		g.group(r, input)
	case algebra.Tally:
		g.tally(r, input)
	case algebra.Window:
		g.window(r, input)
	}
	if len(input.Free) == 0 {
		g.relations[input] = r
	}
	return r
}

func (g *Grounder) copyRows(r *relation, input *algebra.Input, branch algebra.Branch) {
	g.each(branch.Block, func(weight model.Term) bool {
		g.addRow(r, input, weight, func(column int) value { return g.eval(branch.Columns[column]) })
		return true
	})
}

func (g *Grounder) optional(r *relation, input *algebra.Input) {
	g.copyRows(r, input, input.Branches[0])
	var count model.Sum
	for row := range int32(r.count) {
		g.collect(&count, r.weight(row))
	}
	unmatched := g.Is(g.Total(&count), 0)
	if r.count != 1 || !r.weight(0).IsTruth() {
		g.addRow(r, input, unmatched, func(int) value { return nullValue })
		return
	}
	// With one candidate the row always exists, which keeps a chain of outer joins from doubling each time.
	matched := *r
	*r = *g.newRelation(input)
	next := 0
	g.addRow(r, input, model.True, func(int) value {
		v := matched.columns[next].at(0)
		v.null, next = g.Or(v.null, unmatched), next+1
		return v
	})
}

// stored is rows that are read from the SQL engine once, whatever the number of rules that use them.
type stored struct {
	rows    []sql.Row
	schema  sql.Schema
	at      []int    // for each column, its place in rows
	columns []column // made on first need
}

func newStored(schema sql.Schema, rows []sql.Row) *stored {
	s := &stored{rows: rows, schema: schema, columns: make([]column, len(schema))}
	for i := range schema {
		s.at = append(s.at, i)
	}
	return s
}

func (g *Grounder) run(query sql.Node) *stored {
	name, isTable := binding.NameOf(query)
	if known := g.stored[name]; known != nil {
		return known
	}
	schema, err := g.bound.SchemaOf(g.ctx, query)
	check(err)
	s := newStored(schema, nil)
	check(g.bound.Run(g.ctx, query, func(row sql.Row) error {
		s.rows = append(s.rows, row.Copy())
		return model.Try(func() { g.Charge(24 + 48*len(row)) })
	}))
	if isTable {
		g.stored[name] = s
	}
	return s
}

func (g *Grounder) read(r *relation, input *algebra.Input, s *stored) {
	r.count = len(s.rows)
	for i := range r.columns {
		c := g.storedColumn(s, slices.Index(input.Slots, r.columns[i].slot))
		r.columns[i].data, r.columns[i].values = c.data, c.values
	}
}

func (g *Grounder) storedColumn(s *stored, at int) *column {
	c := &s.columns[at]
	if c.data == nil && c.values == nil {
		c.data = g.dataOf(s.rows, s.at[at], s.schema[at].Type)
	}
	return c
}

func (g *Grounder) dataOf(rows []sql.Row, at int, t sql.Type) []datum {
	data, plain := make([]datum, len(rows)), isPlain(t)
	for i, row := range rows {
		g.Work(1)
		data[i] = g.datumOf(row[at], plain)
	}
	return data
}

// AddView makes the variables of a choose view, and the values of its columns. No row may lack options.
// Call it under model.Try.
func (g *Grounder) AddView(listing *binding.Listing) {
	bound := listing.View
	s := &stored{rows: listing.Fixed, schema: bound.Schema, columns: make([]column, len(bound.Schema))}
	view := model.View{Rows: int32(len(listing.Fixed))}
	for _, choice := range bound.Choices {
		view.Distinct = append(view.Distinct, choice.Distinct)
	}
	for i, c := range bound.Columns {
		if s.at = append(s.at, c.At); c.Choice == nil {
			view.Classes = append(view.Classes, g.classesOf(g.storedColumn(s, i).data))
		}
	}
	g.views, g.chosen = append(g.views, g.Builder.AddView(view, g.domainsFor(listing))), append(g.chosen, s)
	view = g.views[len(g.views)-1]
	for i, c := range bound.Columns {
		if c.Choice == nil {
			continue
		}
		tables := map[*binding.Options]*columnTable{}
		s.columns[i].values = make([]value, view.Rows)
		g.Charge(72 * int(view.Rows))
		for row := range view.Rows {
			variable := view.Variable(row, c.Choice.Index)
			options := listing.Options[variable-view.First]
			if c.Choice.IsInterval() {
				s.columns[i].values[row] = g.inInterval(options.Domain, g.Option(variable), int8(c.Choice.Scale))
				continue
			}
			if tables[options] == nil {
				data := g.dataOf(options.Rows, c.At, bound.Schema[i].Type)
				tables[options] = g.tabulate(append(data, make([]datum, int(options.Domain.Size())-len(data))...))
			}
			s.columns[i].values[row] = g.lookUp(tables[options], g.Option(variable))
		}
	}
}

func (g *Grounder) inInterval(domain *model.Domain, option model.Term, scale int8) value {
	v := value{kind: exact, scale: scale}
	if last := domain.Null() - 1; last >= -1 {
		v.null, option = g.Is(option, domain.Null()), g.Clamp(option, 0, max(0, last))
	}
	v.number = option.Times(domain.Key(1) - domain.Key(0)).Plus(domain.Key(0))
	return v
}

// classesOf numbers the values of a column: numbers in their order, and others in the order first seen.
func (g *Grounder) classesOf(data []datum) []int32 {
	numbers, _, _, _ := g.encode(data)
	return model.Ranks(numbers)
}

// View returns the shape of a choose view.
func (g *Grounder) View(view *binding.ChooseView) model.View { return g.views[view.Index] }
