package execute

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// expression compiles a bound expression into a mended one over the frame.
func (c *compiler) expression(e sql.Expression, s *scope) (sql.Expression, error) {
	switch e := e.(type) {
	case *expression.GetField:
		col, found := s.find(e)
		if !found {
			return nil, ErrUnsupported
		}
		return c.refer(col), nil
	case *expression.Alias:
		// The binder repeats an alias wherever it is used, also above the node that computed it.
		if i := slices.IndexFunc(s.columns, func(col column) bool { return col.id != 0 && col.id == e.Id() }); i >= 0 {
			return c.refer(s.columns[i]), nil
		}
		return c.expression(e.Child, s)
	case *plan.Subquery:
		return c.scalarSubquery(e, s)
	case *RowsOf:
		return c.rowsOf(e, s)
	case *plan.ExistsSubquery:
		return c.exists(e, s)
	case *plan.InSubquery:
		test, err := c.membership(e, s)
		if err != nil {
			return nil, err
		}
		return c.in(e, test), nil
	case *expression.BindVar, *expression.ProcedureParam, *expression.Star:
		return nil, ErrUnsupported
	}
	if isVolatileCall(e) {
		c.volatile++
	}
	if len(e.Children()) == 0 {
		return e, nil
	}
	children, err := c.expressions(e.Children(), s)
	if err != nil {
		return nil, err
	}
	if e, err = e.WithChildren(c.ctx, children...); err != nil {
		return nil, err
	}
	return scalar.Mend(c.ctx, e), nil
}

func (c *compiler) expressions(exprs []sql.Expression, s *scope) (compiled []sql.Expression, err error) {
	compiled = make([]sql.Expression, len(exprs))
	for i, e := range exprs {
		if compiled[i], err = c.expression(e, s); err != nil {
			return nil, err
		}
	}
	return compiled, nil
}

// refer returns a column's value. A computed one goes under an alias, so that arithmetic sees it rounded, as it would
// if the column were stored.
func (c *compiler) refer(col column) sql.Expression {
	c.reads = append(c.reads, slotsOf(col.value)...)
	switch col.value.(type) {
	case *expression.GetField, *expression.Alias:
		return col.value
	}
	return expression.NewAlias(c.ctx, col.name, col.value)
}

func contains(e sql.Expression, test func(sql.Expression) bool) bool {
	return test(e) || slices.ContainsFunc(e.Children(), func(child sql.Expression) bool { return contains(child, test) })
}

func hasSubquery(e sql.Expression) bool {
	return contains(e, func(e sql.Expression) bool {
		switch e.(type) {
		case *subquery, *allRows:
			return true
		}
		return false
	})
}

// isLarge keeps views over views from doubling an expression at each level.
func isLarge(e sql.Expression) bool {
	const mostNodes = 32
	nodes := 0
	return contains(e, func(sql.Expression) bool {
		nodes++
		return nodes > mostNodes
	})
}

func isVolatile(e sql.Expression) bool { return contains(e, isVolatileCall) }

func isVolatileCall(e sql.Expression) bool {
	switch e := e.(type) {
	case *subquery:
		return e.volatile
	case *function.Sleep, *function.Rand:
		return true
	case sql.NonDeterministicExpression:
		return e.IsNonDeterministic()
	}
	return false
}
