package binding

import "github.com/dolthub/vitess/go/vt/sqlparser"

// zeroEmptySums makes the language's one departure from SQL: a scalar subquery whose value is a SUM is 0
// where SQL would give NULL.
func zeroEmptySums(query sqlparser.SelectStatement) {
	// Subqueries that stand for a set of rows, and those that this function made.
	notScalar := map[*sqlparser.Subquery]bool{}
	visit := func(node sqlparser.SQLNode) (bool, error) {
		var rows sqlparser.SQLNode
		switch n := node.(type) {
		case *sqlparser.ExistsExpr:
			rows = n.Subquery
		case *sqlparser.AliasedTableExpr:
			rows = n.Expr
		case *sqlparser.CommonTableExpr:
			rows = n.Expr
		case *sqlparser.ComparisonExpr:
			if n.Operator == sqlparser.InStr || n.Operator == sqlparser.NotInStr {
				rows = n.Right
			}
		case *sqlparser.Subquery:
			if !notScalar[n] {
				zeroEmptySum(n, notScalar)
			}
		}
		if subquery, ok := rows.(*sqlparser.Subquery); ok {
			notScalar[subquery] = true
		}
		return true, nil
	}
	_ = sqlparser.Walk(visit, query) // visit returns no error
}

func zeroEmptySum(subquery *sqlparser.Subquery, done map[*sqlparser.Subquery]bool) {
	query, ok := subquery.Select.(*sqlparser.Select)
	if !ok || len(query.SelectExprs) != 1 {
		return
	}
	item, ok := query.SelectExprs[0].(*sqlparser.AliasedExpr)
	if !ok || !isSum(item.Expr) {
		return
	}
	if len(query.GroupBy) == 0 && query.Having == nil && query.Limit == nil {
		item.Expr = orZero(item.Expr)
		return
	}
	// This query may have no row at all.
	inner := &sqlparser.Subquery{Select: query}
	done[inner] = true
	subquery.Select = &sqlparser.Select{SelectExprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: orZero(inner)}}}
}

func isSum(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		return isSum(e.Expr)
	case *sqlparser.FuncExpr:
		return e.Name.EqualString("sum") && e.Over == nil
	}
	return false
}

func orZero(e sqlparser.Expr) sqlparser.Expr {
	return &sqlparser.FuncExpr{Name: sqlparser.NewColIdent("coalesce"), Exprs: sqlparser.SelectExprs{
		&sqlparser.AliasedExpr{Expr: e}, &sqlparser.AliasedExpr{Expr: sqlparser.NewIntVal([]byte("0"))},
	}}
}
