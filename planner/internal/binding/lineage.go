package binding

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// lineage holds the columns of a plan whose values may change with what is chosen.
type lineage map[sql.ColumnId]bool

// trace notes the columns of a plan, and says for each of its output whether it may change.
func (l lineage) trace(node sql.Node) []bool {
	return l.traceFrom(node, func(*Choice) bool { return true })
}

// traceFrom is trace where only some choices change.
func (l lineage) traceFrom(node sql.Node, varies func(*Choice) bool) (changes []bool) {
	for _, child := range node.Children() {
		below := l.traceFrom(child, varies)
		if _, isSetOp := node.(*plan.SetOp); isSetOp && len(changes) == len(below) {
			for i := range below {
				changes[i] = changes[i] || below[i]
			}
		} else {
			changes = append(changes, below...)
		}
	}
	if view := ViewOf(node); view != nil {
		for _, column := range view.Columns {
			changes = append(changes, column.Choice != nil && varies(column.Choice))
		}
	}
	switch n := node.(type) {
	case *plan.ResolvedTable, *plan.SubqueryAlias:
		i := 0
		n.(plan.TableIdNode).Columns().ForEach(func(id sql.ColumnId) {
			l[id] = i < len(changes) && changes[i]
			i++
		})
	case sql.Projector:
		changes = changes[:0]
		for _, e := range n.ProjectedExprs() {
			_, gathers := Unaliased(e).(sql.WindowAdaptableExpression)
			changes = append(changes, l.changes(e) || gathers && len(ViewsIn(node)) > 0)
			if named, ok := e.(sql.IdExpression); ok && named.Id() != 0 {
				l[named.Id()] = l[named.Id()] || changes[len(changes)-1]
			}
		}
	}
	return changes
}

func (l lineage) changes(e sql.Expression) (changes bool) {
	inspectExpression(e, func(n sql.Node) { changes = changes || ViewOf(n) != nil }, func(e sql.Expression) {
		if field, ok := e.(*expression.GetField); ok && l[field.Id()] {
			changes = true
		}
	})
	return changes
}
