package statements

import (
	"context"
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/dialect"
)

var rewriteColumns = sql.Schema{{Name: "action", Type: types.Text}, {Name: "detail", Type: types.LongText}}

// explainRewrites is EXPLAIN REWRITES as a plan. It binds its query anew each time that it runs.
type explainRewrites struct {
	query    ast.Statement
	text     string
	analyzer *analyzer.Analyzer
	values   map[string]sql.Expression // of the placeholders
}

var _ sql.ExecSourceRel = (*explainRewrites)(nil)

func placeholderName(i int) string { return fmt.Sprintf("v%d", i+1) }

func (p *Parser) explainRewrites(ctx context.Context, text string, options ast.ParserOptions) (ast.Statement, error) {
	query, _, _, err := p.ParseWithOptions(ctx, text, ';', false, options)
	if err != nil {
		return nil, err
	}
	switch query.(type) {
	case ast.SelectStatement, *ast.Update, *ast.Delete:
	default:
		return nil, errors.New("EXPLAIN REWRITES takes a SELECT, UPDATE or DELETE")
	}
	injected := ast.InjectedStatement{
		Auth:      ast.AuthInformation{AuthType: ast.AuthType_IGNORE}, // binding the query checks
		Statement: &explainRewrites{query: query, text: text, analyzer: p.Analyzer},
	}
	for i := range grammar.CountPlaceholders(text) {
		injected.Children = append(injected.Children, ast.NewValArg([]byte(":"+placeholderName(i))))
	}
	return injected, nil
}

func (n *explainRewrites) WithResolvedChildren(_ context.Context, children []any) (any, error) {
	resolved := *n
	resolved.values = map[string]sql.Expression{}
	for i, child := range children {
		value, ok := child.(sql.Expression)
		if !ok {
			return nil, fmt.Errorf("the value of a placeholder is a %T, not an expression", child)
		}
		resolved.values[placeholderName(i)] = value
	}
	return &resolved, nil
}

func (n *explainRewrites) Resolved() bool                 { return true }
func (n *explainRewrites) IsReadOnly() bool               { return true }
func (n *explainRewrites) String() string                 { return "EXPLAIN REWRITES" }
func (n *explainRewrites) Schema(*sql.Context) sql.Schema { return rewriteColumns }
func (n *explainRewrites) Children() []sql.Node           { return nil }

func (n *explainRewrites) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	return plan.NillaryWithChildren(n, children...)
}

func (n *explainRewrites) RowIter(ctx *sql.Context, _ sql.Row) (_ sql.RowIter, err error) {
	defer backend.Recover(&err)
	bound, err := n.bind(ctx)
	if err != nil {
		return nil, err
	}
	steps, err := dialect.ExplainRewrites(ctx, n.analyzer, bound)
	if err != nil {
		return nil, err
	}
	rows := make([]sql.Row, len(steps))
	for i, step := range steps {
		rows[i] = sql.Row{string(step.Action), step.Detail}
	}
	return sql.RowsToRowIter(rows...), nil
}

// bind asks for the query's privileges and, since the steps quote the conditions of views, for SHOW VIEW on each.
func (n *explainRewrites) bind(ctx *sql.Context) (sql.Node, error) {
	var views []storage.Name
	watched := storage.WatchViews(ctx, func(view storage.Name) { views = append(views, view) })
	builder := planbuilder.New(watched, n.analyzer.Catalog, nil)
	if len(n.values) > 0 {
		builder.SetBindingsWithExpr(n.values)
	}
	bound, _, err := builder.BindOnly(n.query, n.text, nil)
	if err != nil {
		return nil, err
	}
	for _, view := range views {
		for _, privilege := range []sql.PrivilegeType{sql.PrivilegeType_Select, sql.PrivilegeType_ShowView} {
			const why = ", whose conditions EXPLAIN REWRITES would show"
			if err := accounts.Require(ctx, n.analyzer.Catalog.MySQLDb, privilege, view.Database, view.Name, why); err != nil {
				return nil, err
			}
		}
	}
	return bound, nil
}
