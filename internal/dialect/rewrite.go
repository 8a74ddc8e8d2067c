package dialect

import (
	"errors"

	"github.com/choosedb/choosedb/internal/dialect/execute"
	"github.com/choosedb/choosedb/internal/facts"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	_ "github.com/dolthub/go-mysql-server/sql/variables" // sets sql.SystemVariables
)

const rewritesVariable = "choosedb_rewrites"

// rewrittenFlag lies past the library's flags. The library analyses parts of a statement again, with the same flags.
const rewrittenFlag = 62

func init() {
	sql.SystemVariables.AddSystemVariables([]sql.SystemVariable{&sql.MysqlSystemVariable{
		Name: rewritesVariable, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(rewritesVariable), Default: int8(1),
	}})
}

// Rewriter returns a plan with the same result as a bound SELECT, UPDATE or DELETE, which it must not change.
// With nothing to do, it returns that very plan.
type Rewriter func(ctx *sql.Context, bound sql.Node, log *facts.Log) sql.Node

// UseRewriter has an analyzer from NewAnalyzer rewrite each statement. Call it before any runs.
func UseRewriter(a *analyzer.Analyzer, rewriter Rewriter) { a.Coster.(*library).rewriter = rewriter }

// ExplainRewrites returns what is done to a bound SELECT, UPDATE or DELETE before it runs. It reads no row.
func ExplainRewrites(ctx *sql.Context, a *analyzer.Analyzer, bound sql.Node) ([]facts.Step, error) {
	l, query := a.Coster.(*library), rewritable(bound)
	if query == nil {
		return nil, nil
	}
	if err := l.vet(ctx, query); errors.Is(err, execute.ErrUnsupported) {
		return nil, nil
	} else if err != nil || !l.rewrites(ctx) {
		return nil, err
	}
	var log facts.Log
	l.rewriter(ctx, query, &log)
	return log.Steps, nil
}

func (l *library) rewrites(ctx *sql.Context) bool {
	value, _ := ctx.GetSessionVariable(ctx, rewritesVariable)
	return l.rewriter != nil && value == int8(1)
}

// rewritable returns the part of a statement that is for the rewriter, or nil. The library analyses the query of
// CREATE TABLE ... SELECT as a statement of its own.
func rewritable(n sql.Node) sql.Node {
	switch statement := n.(type) {
	case *plan.Update, *plan.DeleteFrom:
		return n
	case *plan.InsertInto:
		n = statement.Source
	case *plan.Into:
		n = statement.Child
	}
	if _, listed := n.(*plan.Values); listed || !isQuery(n) {
		return nil
	}
	return n
}

// rewrite returns nil for a statement that stays as it is.
func (l *library) rewrite(ctx *sql.Context, n sql.Node, scope *plan.Scope, flags *sql.QueryFlags) sql.Node {
	query := rewritable(n)
	if query == nil || scope != nil || flags == nil || flags.IsSet(rewrittenFlag) || !l.rewrites(ctx) {
		return nil
	}
	flags.Set(rewrittenFlag)
	rewritten := l.rewriter(ctx, query, nil)
	// A mistake may lie in a condition that is gone now.
	if rewritten == query || l.vet(ctx, query) != nil {
		return nil
	}
	var err error
	if !isQuery(rewritten) || !needsExecutor(rewritten) {
		if rewritten, err = skipEmptyParts(ctx, rewritten); err != nil {
			return nil
		}
	}
	switch n := n.(type) {
	case *plan.InsertInto:
		return n.WithSource(rewritten)
	case *plan.Into:
		if rewritten, err = n.WithChildren(ctx, rewritten); err != nil {
			return nil
		}
	}
	return rewritten
}

// vet returns the mistake in a bound plan, without reading a row. It returns execute.ErrUnsupported for a query
// that the library must join or group, whose mistakes show only later.
func (l *library) vet(ctx *sql.Context, n sql.Node) error {
	if isQuery(n) && needsExecutor(n) {
		_, err := execute.NewQuery(ctx, n, l)
		return err
	}
	if err := l.Validate(ctx, n); err != nil {
		return err
	}
	_, err := mender{ctx: ctx, library: l, standalone: true, dry: true}.expressionsIn(n)
	return err
}
