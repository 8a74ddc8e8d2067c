package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// A membership of fewer columns explains itself, and one of more does not fit a set of bits.
const narrowestClash, widestClash = 3, 64

// membership is a condition that some columns, the probes, occur together in a row of a table.
type membership struct {
	probes []sql.Expression
	table  sql.Node // has a column for each probe
}

func newMembership(probes []sql.Expression, table sql.Node) *membership {
	if len(probes) < narrowestClash || len(probes) > widestClash || slices.ContainsFunc(probes, func(e sql.Expression) bool { return !isField(e) }) {
		return nil
	}
	return &membership{probes, table}
}

func isField(e sql.Expression) bool {
	_, ok := e.(*expression.GetField)
	return ok
}

// membershipIn reads a row IN, or a correlated EXISTS of equalities. It returns nil for anything else.
func membershipIn(ctx *sql.Context, e sql.Expression) *membership {
	switch e := e.(type) {
	case *plan.InSubquery:
		row, isRow := e.LeftChild.(expression.Tuple)
		if query, ok := e.RightChild.(*plan.Subquery); ok && isRow && query.Correlated().Empty() {
			return newMembership(row, query.Query)
		}
	case *plan.ExistsSubquery:
		if j := flatten(e.Query.Query); len(j.chosen) == 0 {
			m, _ := j.membership(ctx)
			return m
		}
	}
	return nil
}

// missedBy returns a membership that each row of a node fails, or nil.
func missedBy(ctx *sql.Context, rows sql.Node) *membership {
	for _, condition := range conditionsOf(rows) {
		if not, ok := condition.(*expression.Not); ok {
			if m := membershipIn(ctx, not.Child); m != nil {
				return m
			}
		}
	}
	return nil
}

// soughtBy returns the membership that a query asks of rows of choose views, with those rows, or nil.
func soughtBy(ctx *sql.Context, query sql.Node) (*membership, sql.Node) {
	j := flatten(query)
	if len(j.chosen) == 0 {
		return nil, nil
	}
	for i, condition := range j.conditions {
		if m := membershipIn(ctx, condition); m != nil {
			return m, joined(ctx, slices.Concat(j.chosen, j.data), slices.Delete(j.conditions, i, i+1))
		}
	}
	m, others := j.membership(ctx)
	return m, joined(ctx, j.chosen, others)
}

// innerJoin is a query as inputs and conditions.
type innerJoin struct {
	chosen, data []sql.Node
	conditions   []sql.Expression
}

func flatten(query sql.Node) *innerJoin {
	j := &innerJoin{}
	j.add(query)
	return j
}

func (j *innerJoin) add(node sql.Node) {
	switch n := node.(type) {
	case *plan.Project:
		j.add(n.Child)
		return
	case *plan.Filter:
		j.add(n.Child)
		j.conditions = append(j.conditions, Conjuncts(n.Expression)...)
		return
	case *plan.JoinNode:
		if n.Op == plan.JoinTypeInner || n.Op == plan.JoinTypeCross {
			j.add(n.Left())
			j.add(n.Right())
			j.conditions = append(j.conditions, Conjuncts(n.Filter)...)
			return
		}
	}
	if len(ViewsIn(node)) > 0 {
		j.chosen = append(j.chosen, node)
	} else {
		j.data = append(j.data, node)
	}
}

// membership returns the equalities between the data and the rest, if nothing else links the two. It also returns
// the conditions that read no data.
func (j *innerJoin) membership(ctx *sql.Context) (m *membership, others []sql.Expression) {
	var own sql.ColSet
	for _, node := range j.data {
		table, ok := node.(plan.TableIdNode)
		if alias, isAlias := node.(*plan.SubqueryAlias); !ok || isAlias && !alias.Correlated.Empty() {
			return nil, nil
		}
		own = own.Union(table.Columns())
	}
	reads := func(e sql.Expression) (data, rest bool) {
		inspectExpression(e, func(sql.Node) {}, func(e sql.Expression) {
			if field, ok := e.(*expression.GetField); ok {
				data, rest = data || own.Contains(field.Id()), rest || !own.Contains(field.Id())
			}
		})
		return data, rest
	}
	var probes, columns, filters []sql.Expression
	for _, condition := range j.conditions {
		switch data, rest := reads(condition); {
		case !data:
			others = append(others, condition)
		case !rest:
			filters = append(filters, condition)
		default:
			equality, ok := condition.(*expression.Equals)
			if !ok {
				return nil, nil
			}
			column, probe := equality.Left(), equality.Right()
			if data, _ := reads(probe); data {
				column, probe = probe, column
			}
			if _, rest := reads(column); rest {
				return nil, nil
			}
			probes, columns = append(probes, probe), append(columns, column)
		}
	}
	if len(probes) == 0 {
		return nil, nil
	}
	return newMembership(probes, plan.NewProject(ctx, columns, joined(ctx, j.data, filters))), others
}

func joined(ctx *sql.Context, inputs []sql.Node, conditions []sql.Expression) sql.Node {
	node := inputs[0]
	for _, input := range inputs[1:] {
		node = plan.NewCrossJoin(ctx, node, input)
	}
	if len(conditions) > 0 {
		node = plan.NewFilter(ctx, expression.JoinAnd(conditions...), node)
	}
	return node
}
