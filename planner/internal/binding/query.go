package binding

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/internal/dialect/execute"
	"github.com/choosedb/choosedb/internal/spec"
)

// Filling has the rows of each choose view, in the order of Bound.Views. Nil stands for no rows.
type Filling [][]sql.Row

func (f Filling) rows(view int) []sql.Row {
	if f == nil {
		return nil
	}
	return f[view]
}

// parse parses text of an element, between the words before and after, as a query.
func (b *Bound) parse(ctx *sql.Context, element *spec.Element, before string, text spec.Text, after string) (sqlparser.SelectStatement, error) {
	statement, _, _, err := b.parser.ParseWithOptions(ctx, before+text.SQL+after, ';', false, b.mode.ParserOptions())
	if err != nil {
		return nil, syntaxMistake(element, text, len(before), err)
	}
	query, ok := statement.(sqlparser.SelectStatement)
	if !ok || query.GetInto() != nil {
		return nil, element.Mistake(text.At, errors.New("expected a SELECT, without INTO"))
	}
	return query, nil
}

// bind resolves the names of one query. The plan is not optimised, and may be run once.
func (b *Bound) bind(ctx *sql.Context, o *overlay, query sqlparser.SelectStatement) (node sql.Node, err error) {
	defer recoverInto(&err)
	o.Catalog, o.bound, o.expanded = b.analyzer.Catalog, b, map[Name]int{}
	ctx = ctx.WithContext(ctx.Context)
	ctx.Session = ownPrivileges{ctx.Session}
	builder := planbuilder.New(ctx, o, nil)
	builder.ViewCtx().DbName = b.database
	if node, _, err = builder.BindOnly(query, "", nil); err != nil {
		return nil, err
	}
	var remote RemoteTable
	Inspect(node, func(n sql.Node) {
		if scan, ok := n.(*plan.ResolvedTable); ok && remote == nil {
			remote, _ = scan.Table.(RemoteTable)
		}
	}, func(sql.Expression) {})
	if remote == nil {
		return node, nil
	}
	return remote.Narrow(ctx, node)
}

// RemoteTable is a table on another server.
type RemoteTable interface {
	// Narrow returns a plan whose remote tables, all of them, leave out rows that its conditions reject.
	Narrow(ctx *sql.Context, bound sql.Node) (sql.Node, error)
	// Whole returns the table with all its rows.
	Whole() sql.Table
}

// Run runs a bound plan, or a part of one that refers to nothing around it, as ordinary SQL.
func (b *Bound) Run(ctx *sql.Context, node sql.Node, each func(sql.Row) error) (err error) {
	defer recoverInto(&err)
	if node, err = b.analyzer.Analyze(ctx, node, nested(), anyQuery()); err != nil {
		return err
	}
	rows, err := b.analyzer.ExecBuilder.Build(ctx, node, nil)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := rows.Close(ctx); err == nil {
			err = closeErr
		}
		// A division by zero in one of a million candidates is nothing to tell the user.
		ctx.ClearWarnings()
	}()
	for {
		row, err := rows.Next(ctx)
		if errors.Is(err, io.EOF) {
			// Some operators take a cancelled input for a finished one.
			return ctx.Err()
		}
		if err == nil {
			err = each(row)
		}
		if err != nil {
			return err
		}
	}
}

// nested is the scope of our queries. A statement's own scope would cut them short at sql_select_limit.
func nested() *plan.Scope { return new(plan.Scope).NewScopeFromSubqueryAlias(new(plan.SubqueryAlias)) }

// anyQuery returns flags under which the analyzer skips no rule that a part of a query may need.
func anyQuery() *sql.QueryFlags {
	flags := &sql.QueryFlags{}
	for _, flag := range []int{
		sql.QFlagScalarSubquery, sql.QFlagRelSubquery, sql.QFlgNotExpr, sql.QFlagCount, sql.QFlagCountStar, sql.QFlagStar,
		sql.QFlagInnerJoin, sql.QFlagCrossJoin, sql.QFlagAggregation, sql.QFlagAnyAgg, sql.QFlagInterval,
	} {
		flags.Set(flag)
	}
	return flags
}

// SchemaOf returns the columns of a bound plan with their true types, which only analysis works out.
func (b *Bound) SchemaOf(ctx *sql.Context, node sql.Node) (schema sql.Schema, err error) {
	defer recoverInto(&err)
	if node, err = b.analyzer.Analyze(ctx, node, nested(), anyQuery()); err != nil {
		return nil, err
	}
	return node.Schema(ctx), nil
}

// LikesOf returns execute.Query.Likes for a bound plan, or nil if it is left to the library.
func (b *Bound) LikesOf(ctx *sql.Context, node sql.Node) (likes []sql.Expression, err error) {
	defer recoverInto(&err)
	node, err = b.analyzer.Analyze(ctx, plan.NewSubqueryAlias("likes", "", node), nested(), anyQuery())
	if query, ok := node.(*execute.Query); ok {
		likes = query.Likes()
	}
	return likes, err
}

// recoverInto turns a panic of the SQL engine into an error, since queries also run on the search's threads.
func recoverInto(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("the SQL engine failed on this query: %v", r)
	}
}

// Inspect calls the functions with every node and every expression of a plan, subqueries included.
func Inspect(node sql.Node, onNode func(sql.Node), onExpression func(sql.Expression)) {
	onNode(node)
	if holder, ok := node.(sql.Expressioner); ok {
		for _, e := range holder.Expressions() {
			inspectExpression(e, onNode, onExpression)
		}
	}
	for _, child := range node.Children() {
		Inspect(child, onNode, onExpression)
	}
}

func inspectExpression(e sql.Expression, onNode func(sql.Node), onExpression func(sql.Expression)) {
	if e == nil {
		return
	}
	onExpression(e)
	switch e := e.(type) {
	case *plan.Subquery:
		Inspect(e.Query, onNode, onExpression)
	case *execute.RowsOf:
		Inspect(e.Subquery.Query, onNode, onExpression)
	}
	for _, child := range e.Children() {
		inspectExpression(child, onNode, onExpression)
	}
}

// ViewOf returns the choose view that a node scans, or nil.
func ViewOf(node sql.Node) *ChooseView {
	if resolved, ok := node.(*plan.ResolvedTable); ok {
		if table, ok := resolved.Table.(*Table); ok {
			return table.View
		}
	}
	return nil
}

// ViewsIn returns the choose views that a plan reads, each as often as it does.
func ViewsIn(node sql.Node) (views []*ChooseView) {
	Inspect(node, func(n sql.Node) {
		if view := ViewOf(n); view != nil {
			views = append(views, view)
		}
	}, func(sql.Expression) {})
	return views
}

// unsteady are the functions that can give two results for one snapshot, or that act.
var unsteady = map[string]bool{
	"rand": true, "uuid": true, "uuid_short": true, "random_bytes": true, "sysdate": true, "sleep": true,
	"get_lock": true, "release_lock": true, "release_all_locks": true, "is_free_lock": true, "is_used_lock": true,
	"last_insert_id": true, "last_insert_uuid": true, "found_rows": true, "row_count": true, "load_file": true,
}

func refuseUnsteady(node sql.Node) (err error) {
	Inspect(node, func(sql.Node) {}, func(e sql.Expression) {
		if f, ok := e.(interface{ FunctionName() string }); ok && unsteady[strings.ToLower(f.FunctionName())] && err == nil {
			name := strings.ToUpper(f.FunctionName())
			err = &wordError{name, fmt.Errorf(
				"%s() may give another value each time, so no answer could be checked; store its values in a table first", name)}
		}
	})
	return err
}
