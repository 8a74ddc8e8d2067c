package execute

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
)

// grouping emits one row for each group, in the order in which the groups were first met.
type grouping struct {
	source  *block
	key     *keyer
	kept    slots // restored from each group's first row
	buffers []func(*sql.Context) (sql.AggregationBuffer, error)
	results slots
}

type group struct {
	first   sql.Row
	buffers []sql.AggregationBuffer
}

func (c *compiler) groupBy(n *plan.GroupBy, outer *scope) (relation, error) {
	if onlyAnyValues(n) {
		return c.project(withoutGrouping(c.ctx, n), outer)
	}
	m, volatile := c.mark(), c.volatile
	r, err := c.relation(n.Child, outer)
	if err != nil {
		return r, err
	}
	s, own, joined := r.scope(outer), r.slots(), c.mark()
	keys, err := c.expressions(n.GroupByExprs, s)
	if err != nil {
		return r, err
	}
	g := &grouping{source: &block{relation: r}, key: newKeyer(c.ctx, keys)}
	var only sql.Expression
	columns, err := c.selection(n.SelectDeps, s, func(f sql.WindowAdaptableExpression, slot int) {
		only = f
		g.buffers, g.results = append(g.buffers, scalar.Buffers(c.ctx, f.(sql.Aggregation))), append(g.results, slot)
	})
	if err != nil {
		return r, err
	}
	if len(keys) == 0 && len(columns) == 1 && len(g.results) == 1 {
		if run := c.shortcut(r, only, g); run != nil {
			return relation{inputs: []*input{{run: run, slots: g.results, estimate: 1}}, columns: columns}, nil
		}
	}
	g.kept = slotsOf(append(valuesOf(columns), keys...)...).only(func(slot int) bool { return slices.Contains(own, slot) })
	g.source.merges, g.source.wanted = c.volatile == volatile, slices.Concat(g.kept, c.reads[joined.reads:])
	in := &input{run: g.run, slots: slices.Concat(g.kept, g.results), needs: c.needsSince(m), estimate: 1}
	if len(keys) > 0 {
		in.estimate = max(1, r.estimate()*conditionSelectivity)
	}
	hidden := slices.DeleteFunc(s.columns, func(col column) bool { return !slotsOf(col.value).within(g.kept) })
	return relation{inputs: []*input{in}, columns: columns, hidden: hidden}, nil
}

// onlyAnyValues finds what the binder made a grouping although ANY_VALUE, unlike an aggregate, does not start one.
func onlyAnyValues(n *plan.GroupBy) bool {
	return len(n.GroupByExprs) == 0 && !slices.ContainsFunc(n.SelectDeps, func(e sql.Expression) bool {
		_, anyValue := e.(*aggregation.AnyValue)
		_, aggregates := e.(sql.Aggregation)
		return aggregates && !anyValue
	})
}

func withoutGrouping(ctx *sql.Context, n *plan.GroupBy) *plan.Project {
	selected := slices.Clone(n.SelectDeps)
	for i, e := range selected {
		if anyValue, ok := e.(*aggregation.AnyValue); ok {
			selected[i] = expression.NewAlias(ctx, e.String(), anyValue.Child).WithId(anyValue.Id())
		}
	}
	return plan.NewProject(ctx, selected, n.Child)
}

// selection compiles the outputs of a grouping or a window. Each aggregate or window function gets a fresh slot,
// and is passed to take.
func (c *compiler) selection(selected []sql.Expression, s *scope, take func(f sql.WindowAdaptableExpression, slot int)) ([]column, error) {
	columns := make([]column, 0, len(selected))
	for _, e := range selected {
		col, before := columnFor(e), c.mark()
		if i := slices.IndexFunc(columns, func(other column) bool { return col.id != 0 && other.id == col.id }); i >= 0 {
			columns = append(columns, columns[i])
			continue
		}
		var err error
		if col.value, err = c.expression(e, s); err != nil {
			return nil, err
		}
		if f, ok := col.value.(sql.WindowAdaptableExpression); ok {
			if f.Window() == nil && len(c.reads) > before.reads && readsOnlyOuterColumns(e, s) {
				return nil, mysql.NewSQLError(mysql.ERNotSupportedYet, "42000",
					"%s aggregates only columns of an outer query: compute it in that query, outside the subquery", e)
			}
			var slot int
			col, slot = c.inSlot(col, col.typ(c.ctx), true)
			take(f, slot)
		} else if _, passedOn := e.(*expression.GetField); passedOn {
			c.reads = c.reads[:before.reads] // listing an outer column does not make the rows depend on it
		}
		columns = append(columns, col)
	}
	return columns, nil
}

// readsOnlyOuterColumns finds an aggregate that SQL assigns to an outer query, and the binder to this one.
func readsOnlyOuterColumns(aggregate sql.Expression, s *scope) bool {
	return !contains(aggregate, func(e sql.Expression) bool {
		field, ok := e.(*expression.GetField)
		if !ok {
			return isReference(e)
		}
		col, _ := s.find(field)
		return slices.ContainsFunc(s.columns, func(own column) bool { return own.id == col.id })
	})
}

func (g *grouping) start(ctx *sql.Context, first sql.Row) (started group, err error) {
	started = group{first: first, buffers: make([]sql.AggregationBuffer, len(g.buffers))}
	for i, newBuffer := range g.buffers {
		if started.buffers[i], err = newBuffer(ctx); err != nil {
			return started, err
		}
	}
	return started, nil
}

func (g *grouping) collect(ctx *sql.Context, frame sql.Row) (groups []group, err error) {
	index := map[string]int{}
	err = g.source.run(ctx, frame, func() error {
		key, _, err := g.key.key(ctx, frame)
		if err != nil {
			return err
		}
		position, ok := index[string(key)]
		if !ok {
			started, err := g.start(ctx, g.kept.save(frame))
			if err != nil {
				return err
			}
			position = len(groups)
			index[string(key)], groups = position, append(groups, started)
		}
		for _, buffer := range groups[position].buffers {
			for range g.source.copies {
				if err := buffer.Update(ctx, frame); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil || len(groups) > 0 || len(g.key.values) > 0 {
		return groups, err
	}
	empty, err := g.start(ctx, make(sql.Row, len(g.kept)))
	return []group{empty}, err
}

func (g *grouping) run(ctx *sql.Context, frame sql.Row, emit func() error) error {
	groups, err := g.collect(ctx, frame)
	defer func() {
		for _, each := range groups {
			for _, buffer := range each.buffers {
				if buffer != nil {
					buffer.Dispose(ctx)
				}
			}
		}
	}()
	if err != nil {
		return err
	}
	for _, each := range groups {
		g.kept.restore(frame, each.first)
		for i, buffer := range each.buffers {
			if frame[g.results[i]], err = buffer.Eval(ctx); err != nil {
				return err
			}
		}
		if err := emit(); err != nil {
			return err
		}
	}
	return nil
}
