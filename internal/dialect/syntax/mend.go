package syntax

import (
	"bytes"
	"errors"
	"reflect"

	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// Mend changes a statement's tree, in place, into one that the library binds rightly. It is idempotent.
func Mend(stmt sqlparser.Statement) error {
	if _, foreign := stmt.(sqlparser.InjectedStatement); foreign {
		return nil
	}
	m := &mender{}
	if ddl, ok := stmt.(*sqlparser.DDL); ok {
		m.interpreted = ddl.ProcedureSpec != nil
	}
	(&walker{enter: m.enter, leave: m.leave}).walk(reflect.ValueOf(stmt))
	return m.err
}

// mostLengthDigits bounds CAST(x AS BINARY(n)), which pads x to n bytes.
const mostLengthDigits = 7

type mender struct {
	// interpreted statements belong to a procedure, whose variables the library finds only in its own kinds of node.
	interpreted bool
	aggregates  aggregateNames
	err         error
}

func (m *mender) enter(node any) bool {
	switch node := node.(type) {
	case *sqlparser.Select:
		m.aggregates.enter(node)
		markLock(node, node.Lock)
		if mixesWindowsAndGroups(node) {
			m.err = errors.New("a window function cannot stand beside GROUP BY or an aggregate: group in a derived table, and apply it to that")
		}
	case *sqlparser.SetOp:
		if last, ok := node.Right.(*sqlparser.Select); ok {
			markLock(last, node.Lock)
		}
		// The binder panics before it comes to its own check.
		if left, right := width(node.Left), width(node.Right); left > 0 && right > 0 && left != right {
			m.err = planbuilder.ErrUnionSchemasDifferentLength.New(left, right)
		}
	case *sqlparser.ConvertType:
		if node != nil && node.Length != nil && len(bytes.TrimLeft(node.Length.Val, "0")) > mostLengthDigits {
			m.err = errors.New("the length in a CAST must be below 10,000,000")
		}
	case *sqlparser.Explain:
		node.Plan = true // the library's tabular form is one fixed row, with text in a column of numbers
	case *sqlparser.FuncExpr:
		if node.Distinct && node.Over != nil {
			m.err = errors.New("DISTINCT cannot be used in a window function")
		}
	case *sqlparser.ComparisonExpr:
		keepDigits(node.Left, node.Right)
		keepDigits(node.Right, node.Left)
	}
	return true
}

func (m *mender) leave(node any) {
	if query, ok := node.(*sqlparser.Select); ok {
		m.aggregates.leave()
		if !m.interpreted {
			relayHaving(query)
		}
	}
}

// width returns a query's number of columns, or 0 if a star hides it.
func width(query sqlparser.SelectStatement) int {
	switch query := query.(type) {
	case *sqlparser.ParenSelect:
		return width(query.Select)
	case *sqlparser.SetOp:
		return width(query.Right)
	case *sqlparser.Select:
		for _, item := range query.SelectExprs {
			if _, star := item.(*sqlparser.StarExpr); star {
				return 0
			}
		}
		return len(query.SelectExprs)
	}
	return 0
}

// keepDigits pads a decimal literal that is compared with a column with leading zeros. The binder would otherwise
// round it to the column's scale, or refuse it as too large, whenever the column's type is the longer one.
func keepDigits(column, literal sqlparser.Expr) {
	switch unwrap(column).(type) {
	case *sqlparser.ColName, *sqlparser.FuncExpr: // an aggregate is bound as a column
	default:
		return
	}
	value, ok := unwrap(literal).(*sqlparser.SQLVal)
	if !ok || value.Type != sqlparser.FloatVal || bytes.ContainsAny(value.Val, "eE") {
		return
	}
	digits, negative := bytes.CutPrefix(value.Val, []byte("-"))
	if missing := types.DecimalTypeMaxPrecision + len(".") - len(digits); missing > 0 {
		if value.Val = append(bytes.Repeat([]byte("0"), missing), digits...); negative {
			value.Val = append([]byte("-"), value.Val...)
		}
	}
}

func unwrap(e sqlparser.Expr) sqlparser.Expr {
	if paren, ok := e.(*sqlparser.ParenExpr); ok {
		return unwrap(paren.Expr)
	}
	return e
}
