package attached

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/choosedb/choosedb/internal/dialect/execute"
)

// narrower tells the attached tables of a bound plan which rows and columns matter. It changes no node in place, and
// leaves the tables under a node that it does not know whole.
type narrower struct {
	ctx      *sql.Context
	fields   []*expression.GetField // all that the plan reads
	rowsOnly bool
	targets  []string // the tables that it changes, by their names in the plan
}

// demand is what the nodes above ask of a node's rows.
type demand struct {
	conditions []condition // a row that fails one can be left out
	projected  bool        // its columns are seen only through fields
	changed    bool        // they are the rows of an UPDATE or DELETE
}

// condition is an expression of a node further up.
type condition struct {
	sql.Expression
	// field returns the field that a part of it stands for down here, or nil.
	field func(sql.Expression) *expression.GetField
}

func asField(e sql.Expression) *expression.GetField {
	if alias, ok := e.(*expression.Alias); ok {
		e = alias.Child
	}
	field, _ := e.(*expression.GetField)
	return field
}

func (d demand) with(e sql.Expression) demand {
	if e != nil {
		d.conditions = append(slices.Clip(d.conditions), condition{e, asField})
	}
	return d
}

func (d demand) unconditional() demand {
	d.conditions = nil
	return d
}

func narrow(ctx *sql.Context, root sql.Node, targets []string) (sql.Node, error) {
	n := &narrower{ctx: ctx, targets: targets}
	n.collect(root)
	return n.node(root, demand{})
}

// Narrow serves the planner, which takes a plan apart and may show any column of an offending row.
func (*table) Narrow(ctx *sql.Context, bound sql.Node) (sql.Node, error) {
	return (&narrower{ctx: ctx, rowsOnly: true}).node(bound, demand{})
}

// Whole undoes Narrow.
func (t *table) Whole() sql.Table { return newTable(t.db, t.definition) }

func (n *narrower) collect(node sql.Node) {
	if holder, ok := node.(sql.Expressioner); ok {
		n.collectFields(holder.Expressions())
	}
	for _, child := range node.Children() {
		n.collect(child)
	}
	if source := sourceOf(node); source != nil {
		n.collect(source)
	}
}

func sourceOf(node sql.Node) sql.Node {
	if insert, ok := node.(*plan.InsertInto); ok {
		return insert.Source
	}
	return nil
}

func (n *narrower) collectFields(exprs []sql.Expression) {
	for _, e := range exprs {
		switch e := e.(type) {
		case nil:
			continue
		case *expression.GetField:
			n.fields = append(n.fields, e)
		case *plan.Subquery:
			n.collect(e.Query)
		case *execute.RowsOf:
			n.collect(e.Subquery.Query)
		}
		n.collectFields(e.Children())
	}
}

func (n *narrower) node(node sql.Node, d demand) (sql.Node, error) {
	var demands []demand // for its children
	switch node := node.(type) {
	case *plan.ResolvedTable:
		return n.table(node, node, d), nil
	case *plan.TableAlias:
		if scan, ok := node.Child.(*plan.ResolvedTable); ok {
			if narrowed := n.table(node, scan, d); narrowed != scan {
				return node.WithChildren(n.ctx, narrowed)
			}
		}
		return node, nil
	case *plan.InsertInto:
		source, err := n.node(node.Source, demand{})
		if err != nil || source == node.Source {
			return node, err
		}
		return node.WithSource(source), nil
	case *plan.SubqueryAlias:
		return n.derived(node, d)
	case *plan.Filter:
		demands = []demand{d.with(node.Expression)}
	case *plan.JoinNode:
		demands = joinDemands(node, d)
	case *plan.Project, *plan.GroupBy, *plan.Window:
		demands = []demand{{projected: true, changed: d.changed}}
	case *plan.Update, *plan.DeleteFrom:
		demands = []demand{{changed: true}}
	case *plan.Sort, *plan.Limit, *plan.Offset, *plan.Having, *plan.UpdateSource, *plan.UpdateJoin:
		demands = []demand{d.unconditional()}
	case *plan.Distinct, *plan.Into, *plan.SetOp, *plan.Values, *plan.Set:
		demands = make([]demand, len(node.Children()))
	default:
		return node, nil
	}
	return n.parts(node, demands)
}

// joinDemands keeps WHERE from the side that may be filled with NULLs, and ON from the side whose rows all stay.
func joinDemands(join *plan.JoinNode, d demand) []demand {
	switch join.Op {
	case plan.JoinTypeCross, plan.JoinTypeInner, plan.JoinTypeLateralCross, plan.JoinTypeLateralInner:
		return []demand{d.with(join.Filter), d.with(join.Filter)}
	case plan.JoinTypeLeftOuter, plan.JoinTypeLateralLeft:
		return []demand{d, d.unconditional().with(join.Filter)}
	}
	return []demand{d.unconditional(), d.unconditional()}
}

// parts narrows a node's children and subqueries.
func (n *narrower) parts(node sql.Node, demands []demand) (_ sql.Node, err error) {
	children := slices.Clone(node.Children())
	if len(children) != len(demands) {
		return node, nil
	}
	for i, child := range children {
		if children[i], err = n.node(child, demands[i]); err != nil {
			return nil, err
		}
	}
	if !slices.Equal(children, node.Children()) {
		if node, err = node.WithChildren(n.ctx, children...); err != nil {
			return nil, err
		}
	}
	holder, ok := node.(sql.Expressioner)
	if !ok {
		return node, nil
	}
	exprs, changed := slices.Clone(holder.Expressions()), false
	for i, e := range exprs {
		if e == nil {
			continue
		}
		var same transform.TreeIdentity
		if exprs[i], same, err = transform.Expr(n.ctx, e, n.subquery); err != nil {
			return nil, err
		}
		changed = changed || same == transform.NewTree
	}
	if !changed {
		return node, nil
	}
	return holder.WithExpressions(n.ctx, exprs...)
}

func (n *narrower) subquery(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	subquery, _ := e.(*plan.Subquery)
	rows, listed := e.(*execute.RowsOf)
	if listed {
		subquery = rows.Subquery
	}
	if subquery == nil {
		return e, transform.SameTree, nil
	}
	query, err := n.node(subquery.Query, demand{})
	switch {
	case err != nil || query == subquery.Query:
		return e, transform.SameTree, err
	case listed:
		return &execute.RowsOf{Subquery: subquery.WithQuery(query)}, transform.NewTree, nil
	}
	return subquery.WithQuery(query), transform.NewTree, nil
}

// derived passes conditions into a view or derived table, for the columns that it merely hands on.
func (n *narrower) derived(alias *plan.SubqueryAlias, d demand) (_ sql.Node, err error) {
	var child sql.Node
	if project, ok := alias.Child.(*plan.Project); ok && len(project.Projections) == alias.Columns().Len() {
		inner := demand{projected: true}
		for _, c := range d.conditions {
			inner.conditions = append(inner.conditions, condition{c.Expression, func(e sql.Expression) *expression.GetField {
				if place := n.placeOf(alias, c.field(e)); place >= 0 {
					return asField(project.Projections[place])
				}
				return nil
			}})
		}
		child, err = n.parts(project, []demand{inner})
	} else {
		child, err = n.node(alias.Child, demand{})
	}
	if err != nil || child == alias.Child {
		return alias, err
	}
	return alias.WithChildren(n.ctx, child)
}

// placeOf returns the column of a table that a field surely is, or -1. The binder's ids alone are not unique.
func (n *narrower) placeOf(named plan.TableIdNode, field *expression.GetField) int {
	if field == nil || !strings.EqualFold(field.Table(), named.Name()) {
		return -1
	}
	schema := named.Schema(n.ctx)
	place := slices.Index(idsOf(named, len(schema)), field.Id())
	if place < 0 || field.Id() == 0 || !strings.EqualFold(schema[place].Name, field.Name()) {
		return -1
	}
	return place
}

// idsOf gives zeros where the binder left the ids out.
func idsOf(named plan.TableIdNode, width int) (ids []sql.ColumnId) {
	if named.Columns().Len() != width {
		return make([]sql.ColumnId, width)
	}
	named.Columns().ForEach(func(id sql.ColumnId) { ids = append(ids, id) })
	return ids
}

func (n *narrower) table(named plan.TableIdNode, scan *plan.ResolvedTable, d demand) *plan.ResolvedTable {
	whole, ok := scan.Table.(*table)
	if !ok || whole.planned {
		return scan
	}
	t := *whole
	if where := n.filter(named, whole, d); where.text != t.where {
		t.where = where.and(filter{text: t.where}).text
	}
	if t.planned = !n.rowsOnly; n.rowsOnly {
		narrowed := *scan
		narrowed.Table = &t
		return &narrowed
	}
	t.locks = d.changed && slices.Contains(n.targets, strings.ToLower(named.Name()))
	ids := idsOf(named, len(t.columns))
	t.fetched = slices.DeleteFunc(slices.Clone(t.fetched), func(place int) bool {
		c := t.columns[place]
		if d.changed && c.kind != unsupported || !d.changed && !d.projected {
			return false
		}
		return !slices.ContainsFunc(n.fields, func(f *expression.GetField) bool { // any field that may be this column
			return f.Id() == ids[place] && f.Id() != 0 || strings.EqualFold(f.Name(), c.name) &&
				(f.Table() == "" || strings.EqualFold(f.Table(), named.Name()) || strings.EqualFold(f.Table(), t.name))
		})
	})
	narrowed := *scan
	narrowed.Table = &t
	return &narrowed
}

func (n *narrower) filter(named plan.TableIdNode, t *table, d demand) filter {
	all := filter{exact: true}
	for _, c := range d.conditions {
		all = all.and(translator{n.ctx, func(e sql.Expression) *column {
			if place := n.placeOf(named, c.field(e)); place >= 0 {
				return t.columns[place]
			}
			return nil
		}}.filter(c.Expression))
	}
	return all
}
