package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// eachRow measures the rows of a query that must have none. It looks through whatever only packs those rows up, so
// that each is a cause of its own, and keeps its slope.
func eachRow(ctx *sql.Context, query sql.Node) *Measure {
	switch n := query.(type) {
	case *plan.Distinct:
		return eachRow(ctx, n.Child).merging()
	case *plan.SetOp:
		if n.SetOpType == plan.UnionType && n.Limit == nil && n.Offset == nil {
			return &Measure{Kind: Total, Parts: []*Measure{
				eachRow(ctx, WithoutCasts(n.Left())).merging(), eachRow(ctx, WithoutCasts(n.Right())).merging()}}
		}
	case *plan.SubqueryAlias:
		// The binder leaves out a select list that only repeats a view's.
		if view, rows := opened(ctx, n); view != nil {
			return eachRow(ctx, rows).showing(ctx, columnsOf(ctx, view), view)
		}
	case *plan.Project:
		if view, rows := opened(ctx, n.Child); view != nil {
			return eachRow(ctx, rows).showing(ctx, n.Projections, view)
		}
		if joined := unnested(ctx, n); joined != nil {
			return selected(ctx, joined).merging()
		}
		if ways := eachWay(ctx, n); ways != nil {
			all := &Measure{Kind: Total}
			for _, way := range ways {
				all.Parts = append(all.Parts, selected(ctx, way))
			}
			return all
		}
		return selected(ctx, n)
	}
	if rows := WithoutLimit(query); rows != query {
		return eachRow(ctx, rows)
	}
	return &Measure{Kind: EachRow, Source: query, Forbids: true, Parts: []*Measure{{Kind: Least}}}
}

// opened returns the view over choices that a node reads, and a query of the node's rows that does not name it. That
// needs the node to take all rows of the view, or those in which a condition that the view selects holds or fails.
func opened(ctx *sql.Context, node sql.Node) (*plan.SubqueryAlias, sql.Node) {
	filter, filters := node.(*plan.Filter)
	if filters {
		node = filter.Child
	}
	view, ok := node.(*plan.SubqueryAlias)
	if !ok || !view.Correlated.Empty() || len(ViewsIn(view)) == 0 {
		return nil, nil
	}
	if !filters {
		return view, view.Child
	}
	flag, holds := filter.Expression, true
	if not, ok := flag.(*expression.Not); ok {
		flag, holds = not.Child, false
	} else if equals, ok := flag.(*expression.Equals); ok && (isLiteral(equals.Right(), 0) || isLiteral(equals.Right(), 1)) {
		flag, holds = equals.Left(), isLiteral(equals.Right(), 1)
	}
	project, ok := view.Child.(*plan.Project)
	at := placeOf(flag, columnsOf(ctx, view))
	if !ok || at < 0 || at >= len(project.Projections) {
		return nil, nil
	}
	condition := Unaliased(project.Projections[at])
	if aliases, ok := project.Child.(*plan.Project); ok && isField(condition) {
		if at := placeOf(condition, aliases.Projections); at >= 0 {
			condition = Unaliased(aliases.Projections[at])
		}
	}
	if !isCondition(condition) {
		return nil, nil
	}
	if !holds {
		condition = expression.NewNot(condition)
	}
	return view, plan.NewProject(ctx, project.Projections, plan.NewFilter(ctx, condition, project.Child))
}

// placeOf returns which of some columns e reads, or -1.
func placeOf(e sql.Expression, columns []sql.Expression) int {
	field, isField := e.(*expression.GetField)
	return slices.IndexFunc(columns, func(column sql.Expression) bool {
		named, ok := column.(sql.IdExpression)
		return ok && isField && field.Id() != 0 && named.Id() == field.Id()
	})
}

// isCondition reports whether e is 0, 1 or NULL.
func isCondition(e sql.Expression) bool {
	switch e.(type) {
	case expression.Comparer, *expression.And, *expression.Or, *expression.Not, *expression.Between:
		return true
	}
	return false
}

// selected measures the rows of one SELECT. A row costs the least gap that would remove it, among those of its
// conditions that depend on what is chosen, and 1 where it has none.
func selected(ctx *sql.Context, project *plan.Project) *Measure {
	least := &Measure{Kind: Least}
	m := &Measure{Kind: EachRow, Source: project, Forbids: true, Parts: []*Measure{least}}
	chosen := lineage{}
	chosen.trace(project)
	for _, condition := range conditionsOf(project.Child) {
		if cost := distance(ctx, condition, true, nil); cost.slopes(chosen) {
			least.Parts, m.Measured = append(least.Parts, cost), append(m.Measured, condition)
		}
	}
	if len(least.Parts) > 0 {
		m.Source, m.Shown = project.Child, project.Projections
	}
	return m
}

func (m *Measure) merging() *Measure {
	if m.Merges = true; m.Kind == Total {
		for _, part := range m.Parts {
			part.merging()
		}
	}
	return m
}

// showing makes the measure of a view's rows show those of its columns that a query selects, or all of them if that
// selects anything else.
func (m *Measure) showing(ctx *sql.Context, wanted []sql.Expression, view *plan.SubqueryAlias) *Measure {
	if m.Kind == Total {
		for _, part := range m.Parts {
			part.showing(ctx, wanted, view)
		}
		return m
	}
	source, own, columns := m.Source, m.Shown, columnsOf(ctx, view)
	if project, ok := source.(*plan.Project); ok && own == nil {
		source, own = project.Child, project.Projections
	}
	if len(own) != len(columns) {
		return m
	}
	if slices.ContainsFunc(wanted, func(e sql.Expression) bool { return placeOf(e, columns) < 0 }) {
		wanted = columns
	}
	m.Source, m.Shown = source, nil
	for _, e := range wanted {
		m.Shown = append(m.Shown, expression.NewAlias(ctx, e.(*expression.GetField).Name(), Unaliased(own[placeOf(e, columns)])))
	}
	return m
}

// columnsOf returns the columns of the tables and views that a FROM clause names.
func columnsOf(ctx *sql.Context, node sql.Node) (columns []sql.Expression) {
	switch n := node.(type) {
	case *plan.Filter:
		return columnsOf(ctx, n.Child)
	case *plan.JoinNode:
		return append(columnsOf(ctx, n.Left()), columnsOf(ctx, n.Right())...)
	case plan.TableIdNode:
		if schema := n.Schema(ctx); n.Columns().Len() == len(schema) {
			n.Columns().ForEach(func(id sql.ColumnId) {
				c := schema[len(columns)]
				columns = append(columns, expression.NewGetFieldWithTable(int(id), int(n.Id()), c.Type, "", n.Name(), c.Name, true).WithId(id))
			})
		}
	}
	return columns
}

// conditionsOf returns the conjuncts that each row of a node meets and that can be evaluated above it.
func conditionsOf(node sql.Node) []sql.Expression {
	switch n := node.(type) {
	case *plan.Having:
		return Conjuncts(n.Cond)
	case *plan.Filter:
		return append(Conjuncts(n.Expression), conditionsOf(n.Child)...)
	case *plan.JoinNode:
		if n.Op == plan.JoinTypeInner || n.Op == plan.JoinTypeCross {
			return slices.Concat(Conjuncts(n.Filter), conditionsOf(n.Left()), conditionsOf(n.Right()))
		}
	case *plan.Sort:
		return conditionsOf(n.Child)
	case *plan.Project:
		// This one adds the aliases of the select list to the columns below.
		return conditionsOf(n.Child)
	}
	return nil
}

// Conjuncts splits a condition, which may be nil, at each AND, and drops a double NOT.
func Conjuncts(e sql.Expression) []sql.Expression {
	switch e := e.(type) {
	case nil:
		return nil
	case *expression.And:
		return append(Conjuncts(e.LeftChild), Conjuncts(e.RightChild)...)
	case *expression.Not:
		if twice, ok := e.Child.(*expression.Not); ok {
			return Conjuncts(twice.Child)
		}
	}
	return []sql.Expression{e}
}

// WithoutLimit drops a LIMIT that cannot decide whether there is a row.
func WithoutLimit(node sql.Node) sql.Node {
	if limit, ok := node.(*plan.Limit); ok {
		if n, ok := wholeLiteral(limit.Limit); ok && n > 0 {
			return limit.Child
		}
	}
	return node
}

func wholeLiteral(e sql.Expression) (int64, bool) {
	if literal, ok := e.(*expression.Literal); ok {
		return sqlvalue.Integer(literal.Value())
	}
	return 0, false
}

// WithoutCasts skips the projection by which the binder brings one side of a set operation to the other's
// types. Its casts lose collations and digits; the mended engine skips them too.
func WithoutCasts(side sql.Node) sql.Node {
	project, ok := side.(*plan.Project)
	if !ok {
		return side
	}
	schema, casts := project.Child.Schema(nil), false
	if len(schema) != len(project.Projections) {
		return side
	}
	for i, e := range project.Projections {
		if alias, ok := e.(*expression.Alias); ok && alias.Id() == 0 && !alias.Unreferencable() {
			e, casts = alias.Child, true
			if cast, ok := e.(*expression.Convert); ok {
				e = cast.Child
			}
		}
		if field, ok := e.(*expression.GetField); !ok || field.TableId() != 0 || field.Name() != schema[i].Name {
			return side
		}
	}
	if !casts {
		return side
	}
	return project.Child
}
