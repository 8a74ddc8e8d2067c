package syntax

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// The parser knows no quantifiers, so each is replaced by prefix operators that it reads but the library would refuse
// to bind. They have the keyword's length, so that every position in the text stays true.
const (
	allMask = "~~~"
	anyMask = "~-~"
)

// Quantified is the alias of the subquery of an ALL or an ANY, in the comparison that stands for it.
const Quantified = "quantified rows"

// mostNestedQuantifiers bounds the work: each level binds its subquery up to four times.
const mostNestedQuantifiers = 4

// maskQuantifiers masks each ALL, ANY or SOME that stands between a comparison and a parenthesis.
func maskQuantifiers(text string) string {
	masked := []byte(text)
	var before, word token
	for t := range tokens(text) {
		if t.text == "(" && (before.text == "=" || before.text == "<" || before.text == ">") {
			switch strings.ToLower(word.text) {
			case "all":
				copy(masked[word.start:], allMask)
			case "any":
				copy(masked[word.start:], anyMask)
			case "some":
				copy(masked[word.start:], anyMask+" ")
			}
		}
		before, word = word, t
	}
	return string(masked)
}

// restoreColumnNames names unaliased columns after what the user wrote.
func restoreColumnNames(stmt sqlparser.Statement, text, masked string) {
	visit(stmt, func(node any) bool {
		if item, ok := node.(*sqlparser.AliasedExpr); ok && strings.Contains(item.InputExpression, "~") {
			from := min(max(item.StartParsePos, 0), len(masked))
			if at := strings.Index(masked[from:], item.InputExpression); at >= 0 {
				item.InputExpression = text[from+at:][:len(item.InputExpression)]
			}
		}
		return true
	})
}

// expandQuantifiers rewrites each masked comparison, innermost first.
func expandQuantifiers(stmt sqlparser.Statement) (err error) {
	depth := 0
	masked := func(node any) (comparison *sqlparser.ComparisonExpr, rows *sqlparser.Subquery, all bool) {
		if comparison, _ = node.(*sqlparser.ComparisonExpr); comparison != nil {
			rows, all = quantified(comparison.Right)
		}
		return comparison, rows, all
	}
	w := walker{
		enter: func(node any) bool {
			if _, rows, _ := masked(node); rows != nil {
				if depth++; depth > mostNestedQuantifiers {
					err = fmt.Errorf("ALL, ANY and SOME can be nested at most %d deep", mostNestedQuantifiers)
				}
			}
			return err == nil
		},
		replace: func(e sqlparser.Expr) (expanded sqlparser.Expr) {
			if comparison, rows, all := masked(e); rows != nil && err == nil {
				depth--
				expanded, err = unquantify(comparison.Left, comparison.Operator, all, rows)
			}
			return expanded
		},
	}
	w.walk(reflect.ValueOf(stmt))
	return err
}

// quantified returns the subquery behind a mask, or nil.
func quantified(e sqlparser.Expr) (subquery *sqlparser.Subquery, all bool) {
	mask := ""
	for len(mask) < len(allMask) {
		unary, ok := e.(*sqlparser.UnaryExpr)
		if !ok {
			return nil, false
		}
		mask, e = mask+unary.Operator, unary.Expr
	}
	for paren, ok := e.(*sqlparser.ParenExpr); ok; paren, ok = e.(*sqlparser.ParenExpr) {
		e = paren.Expr
	}
	if mask == allMask || mask == anyMask {
		subquery, _ = e.(*sqlparser.Subquery)
	}
	return subquery, mask == allMask
}

var opposites = map[string]string{
	sqlparser.EqualStr: sqlparser.NotEqualStr, sqlparser.NotEqualStr: sqlparser.EqualStr,
	sqlparser.LessThanStr: sqlparser.GreaterEqualStr, sqlparser.GreaterEqualStr: sqlparser.LessThanStr,
	sqlparser.GreaterThanStr: sqlparser.LessEqualStr, sqlparser.LessEqualStr: sqlparser.GreaterThanStr,
}

// unquantify rewrites left op ALL|ANY (rows). left stays outside every subquery, so it may hold aggregates.
func unquantify(left sqlparser.Expr, op string, all bool, rows *sqlparser.Subquery) (sqlparser.Expr, error) {
	_, isRow := left.(sqlparser.ValTuple)
	switch {
	case op == sqlparser.EqualStr && !all:
		return &sqlparser.ComparisonExpr{Left: left, Operator: sqlparser.InStr, Right: rows}, nil
	case op == sqlparser.NotEqualStr && all:
		return &sqlparser.ComparisonExpr{Left: left, Operator: sqlparser.NotInStr, Right: rows}, nil
	case opposites[op] == "":
		return nil, fmt.Errorf("%s cannot be used with ALL, ANY or SOME", op)
	case isRow:
		return nil, fmt.Errorf("a row can be compared with a subquery only by = ANY or <> ALL")
	case all:
		return forAll(left, op, rows), nil
	}
	return &sqlparser.ParenExpr{Expr: &sqlparser.NotExpr{Expr: forAll(left, opposites[op], rows)}}, nil
}

// forAll is true without rows, false if the comparison with an extreme value is, and else NULL if any value is.
func forAll(left sqlparser.Expr, op string, rows *sqlparser.Subquery) sqlparser.Expr {
	value := &sqlparser.ColName{Name: sqlparser.NewColIdent("value")}
	over := func(item sqlparser.Expr, where *sqlparser.Where) *sqlparser.Subquery {
		return &sqlparser.Subquery{Select: &sqlparser.Select{
			SelectExprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: item}},
			From: sqlparser.TableExprs{&sqlparser.AliasedTableExpr{
				Expr: &sqlparser.Subquery{Select: rows.Select, Columns: sqlparser.Columns{value.Name}},
				As:   sqlparser.NewTableIdent(Quantified),
				Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE},
			}},
			Where: where,
		}}
	}
	extreme := func(name string) sqlparser.Expr {
		return over(&sqlparser.FuncExpr{Name: sqlparser.NewColIdent(name), Exprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: value}}}, nil)
	}
	none := func(rows *sqlparser.Subquery) sqlparser.Expr {
		return &sqlparser.NotExpr{Expr: &sqlparser.ExistsExpr{Subquery: rows}}
	}
	var holds sqlparser.Expr
	switch op {
	case sqlparser.LessThanStr, sqlparser.LessEqualStr:
		holds = &sqlparser.ComparisonExpr{Left: left, Operator: op, Right: extreme("min")}
	case sqlparser.EqualStr:
		holds = &sqlparser.RangeCond{Left: left, Operator: sqlparser.BetweenStr, From: extreme("max"), To: extreme("min")}
	default:
		holds = &sqlparser.ComparisonExpr{Left: left, Operator: op, Right: extreme("max")}
	}
	nulls := over(value, sqlparser.NewWhere(sqlparser.WhereStr, &sqlparser.IsExpr{Expr: value, Operator: sqlparser.IsNullStr}))
	certain := &sqlparser.ParenExpr{Expr: &sqlparser.OrExpr{Left: none(nulls), Right: &sqlparser.NullVal{}}}
	return &sqlparser.ParenExpr{Expr: &sqlparser.OrExpr{Left: none(rows), Right: &sqlparser.AndExpr{Left: holds, Right: certain}}}
}
