package dialect

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// deepestCall is MySQL's greatest max_sp_recursion_depth.
const deepestCall = 255

const errRecursionLimit = 1456

// callDepth is the context's key for the number of procedures under way.
type callDepth struct{}

// withProcedureRunner changes the library's rule that gives each CALL the engine to run its statements on.
func withProcedureRunner(rule analyzer.RuleFunc) analyzer.RuleFunc {
	return func(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, selector analyzer.RuleSelector,
		flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
		return rule(ctx, &analyzer.Analyzer{Runner: procedureRunner{a.Runner}}, n, scope, selector, flags)
	}
}

// procedureRunner runs the statements of a procedure. It bounds the nesting of procedures, also through triggers,
// which would otherwise overflow the stack and end the process.
type procedureRunner struct{ engine sql.StatementRunner }

func (r procedureRunner) QueryWithBindings(ctx *sql.Context, query string, parsed sqlparser.Statement,
	bindings map[string]sqlparser.Expr, flags *sql.QueryFlags) (sql.Schema, sql.RowIter, *sql.QueryFlags, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, nil, err
	}
	depth, _ := ctx.Value(callDepth{}).(int)
	if depth >= deepestCall {
		return nil, nil, nil, mysql.NewSQLError(errRecursionLimit, mysql.SSUnknownSQLState, "procedures are nested more than %d deep", deepestCall)
	}
	ctx = ctx.WithContext(context.WithValue(ctx.Context, callDepth{}, depth+1))
	schema, iter, flags, err := r.engine.QueryWithBindings(ctx, query, parsed, bindings, flags)
	if err != nil {
		return nil, nil, nil, err
	}
	if _, isQuery := parsed.(sqlparser.SelectStatement); !isQuery {
		return schema, nestedIter{iter, ctx}, flags, nil
	}
	// A cursor holds the rows as they are at OPEN; the library would read them at FETCH.
	rows, err := sql.RowIterToRows(ctx, iter)
	return schema, sql.RowsToRowIter(rows...), flags, err
}

// nestedIter keeps the depth for the triggers that fire while its rows are read.
type nestedIter struct {
	sql.RowIter
	ctx *sql.Context
}

func (it nestedIter) Next(*sql.Context) (sql.Row, error) { return it.RowIter.Next(it.ctx) }
