package rewrite

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

const unlimited = math.MaxInt64

// part is a node of a plan, with what holds of each of its rows.
type part struct {
	node    sql.Node
	columns []column
	// hidden columns are no longer selected, but the binder still refers to them.
	hidden       []column
	blind        bool
	facts        []fact
	fewest, most int64 // rows
	// isFrom marks a table, a derived table or a join. indexed has the leading columns of its own tables' indexes.
	isFrom  bool
	indexed []indexed
	// empty, if set, says why there are no rows.
	empty func() string
	// rewrite returns nil to leave the node as it is.
	rewrite func(demand) sql.Node
	// rewritten is the result of that, for a whole query.
	rewritten sql.Node
}

// demand is what a row must meet to matter to the result. Other rows may go.
type demand struct {
	facts []fact
	// doom, if set, says why no row matters.
	doom func() string
}

func (d demand) and(facts []fact) demand { return demand{slices.Concat(d.facts, facts), d.doom} }

// whole reads and rewrites a query of which every row matters.
func (r *rewriter) whole(node sql.Node, outer *scope) *part {
	p := r.read(node, outer)
	p.useAll()
	p.rewritten = r.apply(p, demand{})
	return p
}

func (p *part) useAll() {
	for _, c := range p.columns {
		c.value.use()
	}
}

// apply rewrites a part that is not an operand of a join or a filter.
func (r *rewriter) apply(p *part, d demand) sql.Node {
	if !p.isFrom {
		return p.rewrite(d)
	}
	if r.isEmpty(p, d) {
		return plan.NewFilter(r.ctx, falsehood(), p.node)
	}
	node := p.rewrite(d)
	if bounds := r.indexBounds(p, d); len(bounds) > 0 {
		return plan.NewFilter(r.ctx, expression.JoinAnd(bounds...), p.or(node))
	}
	return node
}

// or returns a rewritten node, or the original where that is nil.
func (p *part) or(rewritten sql.Node) sql.Node {
	if rewritten == nil {
		return p.node
	}
	return rewritten
}

// read works out, from the tables up, what holds of a node's rows.
func (r *rewriter) read(node sql.Node, outer *scope) *part {
	switch n := node.(type) {
	case *plan.ResolvedTable:
		return r.table(n, n)
	case *plan.TableAlias:
		if table, ok := n.Child.(*plan.ResolvedTable); ok {
			return r.table(n, table)
		}
	case *plan.SubqueryAlias:
		return r.derived(n, r.read(n.Child, outer))
	case *plan.JoinNode:
		if n.Op == plan.JoinTypeCross || n.Op == plan.JoinTypeInner || n.Op == plan.JoinTypeLeftOuter {
			return r.join(n, outer)
		}
	case *plan.Filter:
		return r.filter(n, n.Expression, outer)
	case *plan.Having:
		return r.filter(n, n.Cond, outer)
	case *plan.Project:
		return r.project(n, n.Projections, outer, true)
	case *plan.Window:
		return r.project(n, n.SelectExprs, outer, false)
	case *plan.GroupBy:
		if len(n.GroupByExprs) > 0 || slices.ContainsFunc(n.SelectDeps, func(e sql.Expression) bool { return functionOf(e) != "" }) {
			return r.group(n, outer)
		}
	case *plan.SetOp:
		return r.setOperation(n, outer)
	case *plan.Sort:
		child := r.read(n.Child, outer)
		r.scopeOf(outer, child).visitAll(n.Expressions())
		return r.over(n, child, true)
	case *plan.Distinct:
		p := r.over(n, r.read(n.Child, outer), true)
		p.useAll()
		p.fewest = min(p.fewest, 1)
		return p
	case *plan.Limit, *plan.Offset, *plan.Update, *plan.UpdateSource, *plan.DeleteFrom:
		p := r.over(n, r.read(n.Children()[0], outer), false)
		p.fewest = 0
		return p
	}
	return &part{node: node, blind: true, most: unlimited, rewrite: func(demand) sql.Node { return nil }}
}

// over returns a part whose rows are some of its child's. If it is porous, it treats each row by itself.
func (r *rewriter) over(node sql.Node, child *part, porous bool) *part {
	p := *child
	p.node, p.isFrom, p.indexed = node, false, nil
	p.rewrite = func(d demand) sql.Node {
		if !porous {
			d.facts = nil
		}
		return r.rebuilt(p.node, node, r.apply(child, d))
	}
	return &p
}

// rebuilt returns a node over a rewritten child, or nil if neither has changed.
func (r *rewriter) rebuilt(node, original, child sql.Node) sql.Node {
	if child == nil {
		if node == original {
			return nil
		}
		return node
	}
	if deletion, ok := node.(*plan.DeleteFrom); ok {
		changed := *deletion // WithChildren forgets its flags
		changed.Child = child
		return &changed
	}
	return r.check(node.WithChildren(r.ctx, child))
}

func (r *rewriter) check(node sql.Node, err error) sql.Node {
	if err != nil {
		r.failed = true
		return nil
	}
	return node
}

func (r *rewriter) derived(n *plan.SubqueryAlias, child *part) *part {
	child.useAll()
	p := r.over(n, child, true)
	p.isFrom, p.columns, p.hidden, p.blind = true, r.namedColumns(n), nil, false
	for i := range p.columns {
		if p.columns[i].value = r.unknown(); len(child.columns) == len(p.columns) {
			p.columns[i].value = child.columns[i].value
		}
	}
	return p
}

// namedColumns returns the columns of a table or alias, without values.
func (r *rewriter) namedColumns(n plan.TableIdNode) []column {
	schema := n.Schema(r.ctx)
	columns := make([]column, len(schema))
	var id sql.ColumnId
	for i, declared := range schema {
		if columns[i] = (column{table: n.Name(), name: declared.Name}); n.Columns().Len() == len(schema) {
			id, _ = n.Columns().Next(id + 1)
			columns[i].id = id
		}
	}
	return columns
}

func (r *rewriter) project(node sql.Node, selected []sql.Expression, outer *scope, porous bool) *part {
	child := r.read(node.Children()[0], outer)
	p, s := r.over(node, child, porous), r.scopeOf(outer, child)
	p.columns, p.hidden = nil, s.columns
	visited, changed := slices.Clone(selected), false
	for i, e := range selected {
		if _, passedOn := e.(*expression.GetField); !passedOn {
			var differs bool
			visited[i], differs = s.visit(e)
			changed = changed || differs
		}
		v := s.value(e)
		if v.term == nil && v.constant.kind > exact {
			v = r.unknown() // as a column, it may compare otherwise than as a literal
		}
		p.columns = append(p.columns, columnFor(e, v))
		if _, named := e.(*expression.Alias); named && p.columns[i].id != 0 {
			// Definitions that are still to be made keep the scope that they have seen.
			later := *s
			later.columns = append(slices.Clip(s.columns), p.columns[i])
			s = &later
		}
	}
	if holder, ok := node.(*plan.Project); ok && changed {
		p.node = p.or(r.check(holder.WithExpressions(r.ctx, visited...)))
	}
	return p
}

func (r *rewriter) setOperation(n *plan.SetOp, outer *scope) *part {
	left, right := r.read(n.Left(), outer), r.read(n.Right(), outer)
	left.useAll()
	right.useAll()
	p := &part{node: n, most: unlimited, blind: left.blind || right.blind}
	// Each row comes from one side, which a term of its own tells.
	side := r.newTerm(domain{})
	sides := [2]*formula{isNull(side), isPresent(side)}
	p.facts = slices.Concat(unless(sides[1], left.facts), unless(sides[0], right.facts))
	for i, c := range left.columns {
		if c.value = r.unknown(); len(left.columns) == len(right.columns) {
			a, b := left.columns[i].value, right.columns[i].value
			if c.value = plain(r.either(a, b)); c.value.term.kind != opaque {
				p.facts = append(p.facts, fact{formula: some(sides[1], r.same(c.value, a))}, fact{formula: some(sides[0], r.same(c.value, b))})
			}
		}
		p.columns = append(p.columns, c)
	}
	if n.SetOpType != plan.UnionType {
		p.facts = append(p.facts, fact{formula: sides[0]})
	}
	p.rewrite = func(d demand) sql.Node {
		var nodes [2]sql.Node
		for i, operand := range []*part{left, right} {
			own := demand{doom: d.doom}
			if own.doom == nil && len(d.facts) > 0 && n.SetOpType == plan.UnionType && n.Limit == nil && n.Offset == nil {
				own = d.and(p.facts).and([]fact{{formula: sides[i]}})
				own.doom = r.contradiction(own.facts)
			}
			nodes[i] = r.apply(operand, own)
		}
		if nodes[0] == nil && nodes[1] == nil {
			return nil
		}
		return r.check(n.WithChildren(r.ctx, left.or(nodes[0]), right.or(nodes[1])))
	}
	return p
}
