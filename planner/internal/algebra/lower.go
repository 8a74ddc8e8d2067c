package algebra

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// lowerer turns the bound plan of one rule into algebra. It aborts with *Unsupported.
type lowerer struct {
	ctx    *sql.Context
	bound  *binding.Bound
	owners []owner // by slot
	used   []bool
	// lookedUp says of each slot whether it holds data that is joined on a chosen key.
	lookedUp []bool
	// measured are the conditions that the cost of a row stands in for.
	measured []sql.Expression
	// sorts says that an ORDER BY was dropped, so that the SQL engine may meet rows in another order.
	sorts bool
}

type owner struct {
	input  *Input
	column int
	expr   *Expr // that reads the slot
}

// relation is a plan node, lowered: a block that is still open to more inputs and conditions.
type relation struct {
	block   *Block
	columns []column
	// keys are the expressions grouped by, which the plan above the grouping spells out again.
	keys []column
}

type column struct {
	id   sql.ColumnId
	name string
	expr *Expr
}

// scope is the columns that an expression can see.
type scope struct {
	relation
	outer *scope
}

// Objective lowers the plan of an objective. Call it under model.Try.
func Objective(ctx *sql.Context, bound *binding.Bound, root *plan.Project) *Query {
	l := &lowerer{ctx: ctx, bound: bound}
	return l.finish(l.scalar(l.lower(root, nil)))
}

// Cost lowers the measure of a check, in units of its finest scale. Call it under model.Try.
func Cost(ctx *sql.Context, bound *binding.Bound, m *binding.Measure) *Query {
	l := &lowerer{ctx: ctx, bound: bound}
	return l.finish(l.measure(m, m.Finest(), nil))
}

func unsupported(format string, args ...any) {
	model.Abort(&Unsupported{fmt.Sprintf(format, args...)})
}

func (l *lowerer) measure(m *binding.Measure, finest int, in *scope) *Expr {
	unit := l.integer(int64(math.Pow10(finest - m.Scale)))
	var parts []*Expr
	switch m.Kind {
	case binding.EachRow:
		l.measured = m.Measured
		rows := l.lower(m.Source, nil)
		l.measured = nil
		return l.over(Total, rows.block, l.measure(m.Parts[0], finest, &scope{relation: rows}))
	case binding.Total, binding.Least:
		for _, part := range m.Parts {
			parts = append(parts, l.measure(part, finest, in))
		}
		if len(parts) == 0 {
			return unit
		}
		if m.Kind == binding.Total {
			return native(Add, types.Int64, parts...)
		}
		return native(Least, types.Int64, parts...)
	}
	parts = l.exprs(m.Operands, in)
	cost := native(Gap, types.Int64, parts...)
	switch cost.Measure = m; m.Kind {
	case binding.Holds:
		cost = logic(IsTrue, parts[0])
	case binding.Fails:
		cost = logic(IsTrue, logic(Not, parts[0]))
	}
	return native(Multiply, types.Int64, cost, unit)
}

func (l *lowerer) lower(node sql.Node, outer *scope) relation {
	switch n := node.(type) {
	case *plan.ResolvedTable:
		return l.table(n)
	case *plan.TableAlias:
		return l.named(l.lower(n.Child, outer), n)
	case *plan.SubqueryAlias:
		return l.named(l.query(n.Child, outer), n)
	case *plan.Project:
		rows := l.lower(n.Child, outer)
		rows.columns = l.project(n.Projections, &scope{rows, outer})
		return rows
	case *plan.Filter:
		return l.filter(l.lower(n.Child, outer), n.Expression, outer)
	case *plan.Having:
		return l.filter(l.lower(n.Child, outer), n.Cond, outer)
	case *plan.Sort:
		l.sorts = true
		return l.lower(n.Child, outer)
	case *plan.JoinNode:
		return l.join(n, outer)
	case *plan.GroupBy:
		return l.groupBy(n, outer)
	case *plan.Distinct:
		return l.distinct(l.lower(n.Child, outer))
	case *plan.SetOp:
		return l.setOperation(n, outer)
	}
	if !isData(node, outer) {
		return l.ordered(node, outer)
	}
	rows := l.data(node)
	if table, ok := node.(plan.TableIdNode); ok {
		return l.named(rows, table)
	}
	if window, ok := node.(sql.Projector); ok {
		for i, e := range window.ProjectedExprs() {
			rows.columns[i].id = idOf(e)
		}
	}
	return rows
}

func describe(node sql.Node) string {
	switch node.(type) {
	case *plan.Offset, *plan.TopN:
		return "LIMIT"
	case *plan.RecursiveCte, *plan.RecursiveTable:
		return "recursion"
	case *plan.JSONTable:
		return "JSON_TABLE"
	}
	return strings.TrimPrefix(fmt.Sprintf("%T", node), "*plan.")
}

// query lowers a whole view or subquery, and leaves it to the SQL engine if nothing in it changes.
func (l *lowerer) query(node sql.Node, outer *scope) relation {
	if isData(node, outer) {
		return l.data(node)
	}
	return l.lower(node, outer)
}

func isData(node sql.Node, outer *scope) bool {
	data := true
	binding.Inspect(node, func(n sql.Node) {
		data = data && binding.ViewOf(n) == nil
	}, func(e sql.Expression) {
		if field, ok := e.(*expression.GetField); ok && outer.byID(field.Id()) != nil {
			data = false
		}
	})
	return data
}

func (l *lowerer) data(node sql.Node) relation {
	schema, err := l.bound.SchemaOf(l.ctx, node)
	if err != nil {
		model.Abort(err)
	}
	rows := l.scan(&Input{Kind: Data, Plan: node}, schema, func(int) bool { return false })
	if !slices.ContainsFunc(schema, func(c *sql.Column) bool { return types.IsTextOnly(c.Type) }) {
		return rows
	}
	// A selected literal still yields its collation to a column's, and a selected COLLATE still prevails.
	likes, err := l.bound.LikesOf(l.ctx, node)
	if err != nil {
		model.Abort(err)
	}
	for i, like := range likes {
		if _, plain := like.(*expression.GetField); !plain && types.IsTextOnly(schema[i].Type) {
			rows.columns[i].expr.Like = &operand{like: like}
		}
	}
	return rows
}

func (l *lowerer) scan(input *Input, schema sql.Schema, dynamic func(column int) bool) relation {
	rows := relation{block: &Block{Inputs: []*Input{input}}}
	for i, c := range schema {
		rows.columns = append(rows.columns, column{name: c.Name, expr: l.newSlot(input, c.Type, dynamic(i))})
	}
	return rows
}

func (l *lowerer) newSlot(input *Input, t sql.Type, dynamic bool) *Expr {
	slot := len(l.owners)
	e := &Expr{Op: Column, Slot: slot, Like: columnOfType(t), Dynamic: dynamic}
	l.owners = append(l.owners, owner{input, len(input.Slots), e})
	input.Slots = append(input.Slots, slot)
	return e
}

func (l *lowerer) table(n *plan.ResolvedTable) relation {
	if plan.IsDualTable(n.Table) {
		return relation{block: &Block{}, columns: []column{{expr: l.literal(expression.NewLiteral(nil, types.Null))}}}
	}
	if view := binding.ViewOf(n); view != nil {
		input := &Input{Kind: Chosen, View: view, Dynamic: true}
		return l.named(l.scan(input, view.Schema, func(i int) bool { return view.Columns[i].Choice != nil }), n)
	}
	return l.named(l.data(n), n)
}

// named gives a relation the column ids of a table or an alias.
func (l *lowerer) named(rows relation, table plan.TableIdNode) relation {
	if table.Columns().Len() != len(rows.columns) {
		unsupported("the columns of %s are not known", table.Name())
	}
	named := relation{block: rows.block}
	schema := table.Schema(l.ctx)
	table.Columns().ForEach(func(id sql.ColumnId) {
		i := len(named.columns)
		named.columns = append(named.columns, column{id, schema[i].Name, rows.columns[i].expr})
	})
	return named
}

func idOf(e sql.Expression) sql.ColumnId {
	if named, ok := e.(sql.IdExpression); ok {
		return named.Id()
	}
	return 0
}

func nameOf(e sql.Expression) string {
	if named, ok := e.(sql.Nameable); ok {
		return named.Name()
	}
	return e.String()
}

func (l *lowerer) project(exprs []sql.Expression, in *scope) []column {
	columns := make([]column, len(exprs))
	for i, e := range exprs {
		columns[i] = column{idOf(e), nameOf(e), l.expr(e, in)}
	}
	return columns
}

func (s *scope) byID(id sql.ColumnId) *Expr {
	for ; s != nil && id != 0; s = s.outer {
		if i := slices.IndexFunc(s.columns, func(c column) bool { return c.id == id }); i >= 0 {
			return s.columns[i].expr
		}
	}
	return nil
}

// resolve finds a column by its id or, since some have none, by a name that only one column has.
func (s *scope) resolve(field *expression.GetField) *Expr {
	if e := s.byID(field.Id()); e != nil {
		return e
	}
	for ; s != nil; s = s.outer {
		var found *Expr
		for _, c := range s.columns {
			if strings.EqualFold(c.name, field.Name()) {
				if found != nil && found != c.expr {
					unsupported("the column %s is ambiguous", field)
				}
				found = c.expr
			}
		}
		if found != nil {
			return found
		}
	}
	unsupported("the column %s is out of reach", field)
	return nil
}

func (l *lowerer) filter(rows relation, condition sql.Expression, outer *scope) relation {
	for _, part := range binding.Conjuncts(condition) {
		if !slices.Contains(l.measured, part) {
			rows.block.require(l.expr(part, &scope{rows, outer}))
		}
	}
	return rows
}

func (b *Block) require(condition *Expr) {
	if condition.Op == And || condition.Op == IsTrue {
		for _, part := range condition.Args {
			b.require(part)
		}
		return
	}
	b.Conditions = append(b.Conditions, condition)
}

func (l *lowerer) join(n *plan.JoinNode, outer *scope) relation {
	left := l.lower(n.Left(), outer)
	right := l.lower(n.Right(), &scope{left, outer})
	both := relation{block: left.block, columns: slices.Concat(left.columns, right.columns)}
	switch n.Op {
	case plan.JoinTypeInner, plan.JoinTypeCross, plan.JoinTypeLateralInner, plan.JoinTypeLateralCross:
		both.block.Inputs = append(both.block.Inputs, right.block.Inputs...)
		both.block.Conditions = append(both.block.Conditions, right.block.Conditions...)
		return l.filter(both, n.Filter, outer)
	case plan.JoinTypeLeftOuter, plan.JoinTypeLateralLeft:
		l.filter(relation{block: right.block, columns: both.columns}, n.Filter, outer)
		input := &Input{Kind: Optional, Branches: []Branch{right.branch()}}
		input.Dynamic = right.block.isDynamic() || anyDynamic(input.Branches[0].Columns)
		for i, c := range right.columns {
			both.columns[len(left.columns)+i].expr = l.newSlot(input, l.typeOf(c.expr), input.Dynamic)
		}
		both.block.Inputs = append(both.block.Inputs, input)
		return both
	}
	unsupported("it uses a %s", n.Op)
	return relation{}
}

func (r relation) branch() Branch {
	branch := Branch{Block: r.block}
	for _, c := range r.columns {
		branch.Columns = append(branch.Columns, c.expr)
	}
	return branch
}

func (l *lowerer) typeOf(e *Expr) sql.Type { return scalar.TypeOf(l.ctx, e.Like) }

// domainOf returns the domain in which some expressions compare, or nil.
func (l *lowerer) domainOf(exprs ...*Expr) *Domain {
	domain, ok := scalar.CommonDomain(l.ctx, likes(exprs)...)
	if !ok {
		return nil
	}
	exact := !slices.ContainsFunc(exprs, func(e *Expr) bool {
		t := e.Like.Type(l.ctx)
		return t != types.Null && !sqlvalue.IsExact(t)
	})
	return &Domain{Domain: domain, Exact: exact}
}

func (l *lowerer) domainsOf(exprs []*Expr) []*Domain {
	domains := make([]*Domain, len(exprs))
	for i, e := range exprs {
		if domains[i] = l.domainOf(e); domains[i] == nil {
			unsupported("it groups or aggregates values of type %s", l.typeOf(e))
		}
	}
	return domains
}

func likes(exprs []*Expr) []sql.Expression {
	likes := make([]sql.Expression, len(exprs))
	for i, e := range exprs {
		likes[i] = e.Like
	}
	return likes
}
