package dialect

import (
	"context"
	"errors"
	"io"
	"math"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
)

const errQueryTimeout = 3024

// beingTimed marks the context in which the query under a timed node is analysed.
type beingTimed struct{}

// timeLimit returns max_execution_time if it applies: as in MySQL, to a SELECT that is a client's whole statement.
func timeLimit(ctx *sql.Context, n sql.Node, scope *plan.Scope, flags *sql.QueryFlags) time.Duration {
	if scope != nil || flags == nil || !isQuery(n) {
		return 0
	}
	value, _ := ctx.GetSessionVariable(ctx, "max_execution_time")
	milliseconds, _ := value.(int64)
	if milliseconds <= 0 || flags.DmlIsSet() || flags.IsSet(sql.QFlagDDL) || ctx.Value(beingTimed{}) != nil || ctx.Value(callDepth{}) != nil {
		return 0
	}
	return time.Duration(min(milliseconds, math.MaxUint32)) * time.Millisecond
}

// timed runs an analysed query under a time limit.
type timed struct {
	query   sql.Node
	library *library
	limit   time.Duration
}

var _ sql.ExecSourceRel = (*timed)(nil)

func newTimed(ctx *sql.Context, l *library, n sql.Node, flags *sql.QueryFlags, limit time.Duration) (sql.Node, error) {
	query, err := l.analyzer.Analyze(ctx.WithContext(context.WithValue(ctx.Context, beingTimed{}, true)), n, nil, flags)
	return &timed{query, l, limit}, err
}

func (t *timed) Resolved() bool                     { return t.query.Resolved() }
func (t *timed) IsReadOnly() bool                   { return t.query.IsReadOnly() }
func (t *timed) String() string                     { return t.query.String() }
func (t *timed) Schema(ctx *sql.Context) sql.Schema { return t.query.Schema(ctx) }
func (t *timed) Children() []sql.Node               { return []sql.Node{t.query} }

func (t *timed) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(t, len(children), 1)
	}
	return &timed{children[0], t.library, t.limit}, nil
}

func (t *timed) RowIter(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	exceeded := mysql.NewSQLError(errQueryTimeout, mysql.SSUnknownSQLState, "Query execution was interrupted, maximum statement execution time exceeded")
	limited, cancel := context.WithTimeoutCause(ctx.Context, t.limit, exceeded)
	it := &timedIter{ctx: ctx.WithContext(limited), cancel: cancel}
	var err error
	if it.rows, err = t.library.Build(it.ctx, t.query, row); err != nil {
		defer cancel()
		return nil, it.explain(err)
	}
	return it, nil
}

type timedIter struct {
	rows   sql.RowIter
	ctx    *sql.Context
	cancel context.CancelFunc
}

func (it *timedIter) Next(*sql.Context) (sql.Row, error) {
	row, err := it.rows.Next(it.ctx)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, it.explain(err)
	}
	return row, err
}

func (it *timedIter) explain(err error) error {
	if cause := context.Cause(it.ctx.Context); cause != nil {
		return cause
	}
	return err
}

func (it *timedIter) Close(ctx *sql.Context) error {
	defer it.cancel()
	return it.rows.Close(ctx)
}
