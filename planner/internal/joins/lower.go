package joins

import (
	"fmt"
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/binding"
)

// firstID is past the ids that the binder gives to columns.
const firstID = 1 << 15

// lowering is the state of Compile. Its methods abort, under model.Try.
type lowering struct {
	*Program
	ctx    *sql.Context
	lastID sql.ColumnId
	needed map[sql.ColumnId]bool
	chosen []*input
}

func (l *lowering) newField(t sql.Type) *expression.GetField {
	if l.lastID++; l.lastID == math.MaxUint16 {
		unsupported("it has too many columns")
	}
	return expression.NewGetField(int(l.lastID), t, fmt.Sprint("field ", l.lastID), true).WithId(l.lastID).(*expression.GetField)
}

// newInput comes after its fields are made, so that the ids of the extra columns are the last.
func (l *lowering) newInput(fields []*expression.GetField) *input {
	in := &input{fields: fields, identity: l.newField(types.Int64), weight: l.newField(types.Int64), move: l.newField(types.Int64)}
	in.name = fmt.Sprint("input ", l.lastID)
	return in
}

// lower returns the rows of a plan for each row of base, whose columns the plan sees through outer.
func (l *lowering) lower(node sql.Node, base block, outer *scope) block {
	switch n := node.(type) {
	case *plan.ResolvedTable:
		if plan.IsDualTable(n.Table) {
			return base.times(block{columns: []column{{table: "dual", value: expression.NewLiteral(nil, types.Null)}}})
		}
		return base.times(l.table(n))
	case *plan.TableAlias:
		return l.renamed(n, l.lower(n.Child, base, outer))
	case *plan.SubqueryAlias:
		switch {
		case n.IsLateral || !n.Correlated.Empty():
			return l.renamed(n, l.lower(n.Child, base, outer))
		case len(binding.ViewsIn(n)) == 0:
			return base.times(l.table(n))
		}
		return base.times(l.renamed(n, l.lower(n.Child, block{}, sealed(outer))))
	case *plan.JoinNode:
		return l.join(n, base, outer)
	case *plan.Filter:
		return l.restrict(l.lower(n.Child, base, outer), n.Expression, outer)
	case *plan.Having:
		return l.restrict(l.lower(n.Child, base, outer), n.Cond, outer)
	case *plan.Sort:
		return l.lower(n.Child, base, outer)
	case *plan.Project:
		return l.project(n, base, outer)
	case *plan.GroupBy:
		return l.groupBy(n, base, outer)
	case *plan.Distinct:
		return base.times(l.distinct(l.lower(n.Child, block{}, sealed(outer))))
	case *plan.SetOp:
		unsupported("it has UNION, INTERSECT or EXCEPT")
	case *plan.Window:
		unsupported("it has a window function")
	case *plan.Limit, *plan.Offset:
		unsupported("it has LIMIT")
	case *plan.RecursiveCte, *plan.RecursiveTable:
		unsupported("it is recursive")
	}
	unsupported("it reads rows that come from no table or view")
	return block{}
}

// table returns the rows of a choose view, or of a source that no choice affects.
func (l *lowering) table(n plan.TableIdNode) (b block) {
	var fields []*expression.GetField
	var declared []sql.Type
	for _, c := range n.Schema(l.ctx) {
		field := l.newField(c.Type)
		fields, declared, b.columns = append(fields, field), append(declared, c.Type), append(b.columns, column{value: field})
	}
	in := l.newInput(fields)
	if view := binding.ViewOf(n); view != nil {
		in.view, l.chosen = slices.Index(l.rule.Views, view), append(l.chosen, in)
		in.describe(declared)
	} else {
		in.fixed = n
	}
	return l.renamed(n, b.over(in))
}

// renamed gives the columns of b the names and ids of a table or alias.
func (l *lowering) renamed(n plan.TableIdNode, b block) block {
	schema := n.Schema(l.ctx)
	if len(schema) != len(b.columns) {
		unsupported("the columns of %s are not those of its query", n.Name())
	}
	b.columns, b.hidden = slices.Clone(b.columns), nil
	var id sql.ColumnId
	for i, declared := range schema {
		if n.Columns().Len() == len(schema) {
			id, _ = n.Columns().Next(id + 1)
		}
		b.columns[i] = column{id: id, table: n.Name(), name: declared.Name, value: b.columns[i].value}
	}
	return b
}

func (l *lowering) project(n *plan.Project, base block, outer *scope) block {
	b := l.lower(n.Child, base, outer)
	s := b.scope(outer)
	b.columns, b.hidden = make([]column, len(n.Projections)), s.columns
	for i, e := range n.Projections {
		b.columns[i] = columnFor(e, l.expression(e, &b, s))
		if _, named := e.(*expression.Alias); named && b.columns[i].id != 0 { // a later subquery may read it
			s.columns = append(slices.Clip(s.columns), b.columns[i])
		}
	}
	return b
}

// restrict takes the conjuncts without subqueries first, so that subqueries are kept for fewer rows.
func (l *lowering) restrict(b block, condition sql.Expression, outer *scope) block {
	if condition == nil {
		return b
	}
	s, conjuncts := b.scope(outer), expression.SplitConjunction(l.ctx, condition)
	for _, nested := range []bool{false, true} {
		for _, e := range conjuncts {
			if contains(e, isSubquery) != nested {
				continue
			}
			if in, ok := e.(*plan.InSubquery); ok {
				e = l.in(in, &b, s, false)
			} else {
				e = l.expression(e, &b, s)
			}
			b = l.where(b, e)
		}
	}
	return b
}

func (l *lowering) where(b block, condition sql.Expression) block {
	l.need(condition)
	b.conditions = append(slices.Clip(b.conditions), condition)
	return b
}

func (l *lowering) join(n *plan.JoinNode, base block, outer *scope) block {
	left, sees := l.lower(n.Left(), base, outer), outer
	if n.Op.IsLateral() {
		sees = left.scope(outer)
	}
	both := l.lower(n.Right(), left, sees)
	both.columns, both.hidden = slices.Concat(left.columns, both.columns), nil
	both = l.restrict(both, n.Filter, outer)
	switch n.Op {
	case plan.JoinTypeCross, plan.JoinTypeInner, plan.JoinTypeLateralCross, plan.JoinTypeLateralInner:
	case plan.JoinTypeLeftOuter, plan.JoinTypeLateralLeft:
		return l.orNulls(left, both)
	default:
		unsupported("it has a full outer join")
	}
	return both
}

// orNulls adds to the matched rows those of left that have no match.
func (l *lowering) orNulls(left, matched block) block {
	lonely, matches := l.countFor(left, matched)
	lonely = l.where(lonely, expression.NewEquals(matches, zero()))
	r := &relation{feeds: []feed{{block: matched, members: true}, {block: lonely, members: true}}, keys: keysOf(left)}
	columns := slices.Clone(matched.columns)
	for i := len(left.columns); i < len(columns); i++ {
		field := l.newField(columns[i].value.Type(l.ctx))
		r.keys = append(r.keys, &key{field: field, values: [2]sql.Expression{columns[i].value, expression.NewLiteral(nil, types.Null)}})
		columns[i].value = field
	}
	return block{columns: columns}.over(l.add(r))
}

func zero() sql.Expression { return expression.NewLiteral(int64(0), types.Int64) }
