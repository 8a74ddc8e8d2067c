package syntax

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// asAggregate returns the node as a call of an aggregate that is no window function, or nil.
func asAggregate(node any) *sqlparser.FuncExpr {
	if call, ok := node.(*sqlparser.FuncExpr); ok && call.Over == nil {
		if aggregates, _ := planbuilder.IsMySQLAggregateFuncName(nil, call.Name.Lowered()); aggregates {
			return call
		}
	}
	return nil
}

func isSubquery(node any) bool {
	_, ok := node.(*sqlparser.Subquery)
	return ok
}

// mixesWindowsAndGroups finds a SELECT from which the binder would drop the window functions.
func mixesWindowsAndGroups(query *sqlparser.Select) bool {
	windows, groups := false, len(query.GroupBy) > 0
	note := func(node any) bool {
		if call, ok := node.(*sqlparser.FuncExpr); ok {
			windows, groups = windows || call.Over != nil, groups || asAggregate(call) != nil
		}
		return !isSubquery(node)
	}
	visit(query.SelectExprs, note)
	visit(query.OrderBy, note)
	return windows && groups
}

// aggregateNames keeps the binder from taking one aggregate for another. It knows them by their text in lower case,
// also across queries, so SUM(x) in a subquery would be the outer SUM(x), and SUM(s = 'a') would be SUM(s = 'A').
// An alias on the argument tells them apart.
type aggregateNames struct {
	// levels holds, for each enclosing SELECT, the function names of its aggregates.
	levels  [][]string
	queries int // entered so far
}

func (a *aggregateNames) leave() { a.levels = a.levels[:len(a.levels)-1] }

func (a *aggregateNames) enter(query *sqlparser.Select) {
	a.queries++
	var names []string
	spellings := map[string][]string{}
	note := func(node any) bool {
		call := asAggregate(node)
		if call == nil || len(call.Exprs) == 0 {
			return !isSubquery(node)
		}
		name := call.Name.Lowered()
		names = append(names, name)
		arg, ok := call.Exprs[0].(*sqlparser.AliasedExpr)
		if !ok || !arg.As.IsEmpty() {
			return false
		}
		texts := quotedTexts(call)
		alike := strings.ToLower(texts)
		if !slices.Contains(spellings[alike], texts) {
			spellings[alike] = append(spellings[alike], texts)
		}
		spelling := slices.Index(spellings[alike], texts)
		if spelling > 0 || slices.ContainsFunc(a.levels, func(outer []string) bool { return slices.Contains(outer, name) }) {
			arg.As = sqlparser.NewColIdent(fmt.Sprintf("query%d_%d", a.queries, spelling))
		}
		return false
	}
	visit(query.SelectExprs, note)
	visit(query.Having, note)
	visit(query.OrderBy, note)
	a.levels = append(a.levels, names)
}

func quotedTexts(call *sqlparser.FuncExpr) (texts string) {
	w := walker{enter: func(any) bool { return true }, replace: func(e sqlparser.Expr) sqlparser.Expr {
		if value, ok := e.(*sqlparser.SQLVal); ok && value.Type == sqlparser.StrVal {
			texts += string(value.Val) + "\x00"
		}
		return nil
	}}
	w.walk(reflect.ValueOf(call))
	return texts
}

// relayHaving works around the binder, which looks up the columns in HAVING's aggregates by their bare names and so
// loses b.v if a.v exists. Each such aggregate is bound along with a select item, where all of FROM is in scope, and
// HAVING is handed the result. The bound plan shows no trace of it.
func relayHaving(query *sqlparser.Select) {
	if query.Having == nil || len(query.From) == 0 {
		return
	}
	if _, single := query.From[0].(*sqlparser.AliasedTableExpr); single && len(query.From) == 1 {
		return
	}
	var moved []*relay
	var calls sqlparser.Exprs
	w := walker{
		enter: func(node any) bool { return !isSubquery(node) && asAggregate(node) == nil },
		replace: func(e sqlparser.Expr) sqlparser.Expr {
			if asAggregate(e) == nil || !hasQualifiedColumn(e) {
				return nil
			}
			receiver := &relay{text: sqlparser.String(e)}
			moved, calls = append(moved, receiver), append(calls, e)
			return injected(receiver)
		},
	}
	if w.walk(reflect.ValueOf(query.Having)); len(moved) == 0 {
		return
	}
	carrier := carrierIn(query)
	*carrier = injected(&relay{text: sqlparser.String(*carrier), receivers: moved}, append(sqlparser.Exprs{*carrier}, calls...)...)
}

func hasQualifiedColumn(e sqlparser.Expr) (found bool) {
	visit(e, func(node any) bool {
		column, ok := node.(*sqlparser.ColName)
		found = found || ok && !column.Qualifier.IsEmpty()
		return !found
	})
	return found
}

// carrierIn returns the last select item or, if there are only stars, the WHERE condition.
func carrierIn(query *sqlparser.Select) *sqlparser.Expr {
	for _, item := range slices.Backward(query.SelectExprs) {
		if item, ok := item.(*sqlparser.AliasedExpr); ok {
			return &item.Expr
		}
	}
	if query.Where == nil {
		query.Where = sqlparser.NewWhere(sqlparser.WhereStr, sqlparser.BoolVal(true))
	}
	return &query.Where.Expr
}

func injected(r *relay, children ...sqlparser.Expr) sqlparser.Expr {
	return sqlparser.InjectedExpr{Expression: r, Children: children, Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE}}
}

// relay passes bound expressions from one place in a query to a later one. With receivers it binds as its first
// child, and gives them the others. Without, it binds as what it was given.
type relay struct {
	text      string
	receivers []*relay
	given     sync.Map // by context, since one tree may be bound by several sessions at once
}

func (r *relay) String() string { return r.text }

func (r *relay) WithResolvedChildren(ctx context.Context, children []any) (any, error) {
	for i, receiver := range r.receivers {
		receiver.given.Store(ctx, children[i+1])
	}
	if len(r.receivers) > 0 {
		return children[0], nil
	}
	if bound, ok := r.given.Load(ctx); ok {
		r.given.Delete(ctx)
		return bound, nil
	}
	return nil, errors.New("cannot bind " + r.text + " in HAVING")
}
