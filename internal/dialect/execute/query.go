// Package execute runs bound, unoptimised plans of go-mysql-server that join, group or have subqueries.
//
// A running query has one frame: a row with a slot for each column of each table in it. Operators write their slots
// and call their consumer, so no rows are concatenated, and a subquery reads outer columns as it reads its own.
// Filters, projections, inner joins and views are flattened into blocks. A block joins its inputs in a greedy order,
// and reaches each through its equalities with whatever is already known. A correlated subquery, or the right side of
// an outer join, is just a block that starts with more slots known; its hash tables outlive the outer row.
package execute

import (
	"errors"
	"io"
	"iter"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// ErrUnsupported says that a plan has something that only the library can run.
var ErrUnsupported = errors.New("the plan is left to go-mysql-server")

// Library is what we ask of go-mysql-server.
type Library interface {
	// Validate checks a query, but not the subqueries in its expressions.
	Validate(ctx *sql.Context, query sql.Node) error
	// ValidateGrouping applies ONLY_FULL_GROUP_BY, if the session has it, which Validate does not.
	ValidateGrouping(ctx *sql.Context, query sql.Node) error
	// Optimise makes a plan that reads one table ready for Build.
	Optimise(ctx *sql.Context, n sql.Node) (sql.Node, error)
	Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error)
}

// Query is a plan node that runs a whole bound plan. It may be run many times, also at once: runs share nothing.
type Query struct {
	bound   sql.Node
	library Library
	schema  sql.Schema
	outputs []sql.Expression
	likes   []sql.Expression
	// unused is the program made to learn the schema, until a run takes it.
	unused atomic.Pointer[program]
}

var _ sql.ExecSourceRel = (*Query)(nil)

type program struct {
	run     operator
	columns []column
	width   int
}

// NewQuery returns a node that runs bound, or ErrUnsupported.
func NewQuery(ctx *sql.Context, bound sql.Node, library Library) (*Query, error) {
	q := &Query{bound: bound, library: library}
	p, err := q.compile(ctx)
	if err != nil {
		return nil, err
	}
	if q.schema, err = schemaOf(ctx, bound, p.columns); err != nil {
		return nil, err
	}
	for i, col := range q.schema {
		q.outputs = append(q.outputs, expression.NewGetField(int(p.columns[i].id), col.Type, col.Name, col.Nullable))
	}
	q.likes = valuesOf(p.columns)
	q.unused.Store(p)
	return q, nil
}

// schemaOf returns the bound plan's schema with the types of its compiled columns.
func schemaOf(ctx *sql.Context, bound sql.Node, columns []column) (schema sql.Schema, err error) {
	declared := bound.Schema(ctx)
	if len(declared) != len(columns) {
		return nil, ErrUnsupported
	}
	for i, col := range columns {
		retyped := *declared[i]
		retyped.Type = col.typ(ctx)
		retyped.Nullable = retyped.Nullable || col.value.IsNullable(ctx)
		schema = append(schema, &retyped)
	}
	return schema, nil
}

func (q *Query) compile(ctx *sql.Context) (*program, error) {
	c := &compiler{ctx: ctx, library: q.library}
	r, err := c.query(q.bound, nil)
	if err != nil {
		return nil, err
	}
	return &program{run: r.operator(), columns: r.columns, width: c.width}, nil
}

func (q *Query) Resolved() bool                 { return true }
func (q *Query) IsReadOnly() bool               { return true }
func (q *Query) Schema(*sql.Context) sql.Schema { return q.schema }

// ProjectedExprs tells the library the ids of the columns.
func (q *Query) ProjectedExprs() []sql.Expression { return q.outputs }

// Likes has, for each column, an expression of its type whose collation yields to others as the column's does.
// They must not be evaluated.
func (q *Query) Likes() []sql.Expression { return q.likes }

// Children holds an empty table, since the library knows a SELECT by finding a table under it.
func (q *Query) Children() []sql.Node { return []sql.Node{plan.NewResolvedDualTable()} }

func (q *Query) WithChildren(*sql.Context, ...sql.Node) (sql.Node, error) { return q, nil }

func (q *Query) String() string {
	printer := sql.NewTreePrinter()
	_ = printer.WriteNode("AdaptiveQuery (join order and access paths are chosen as it runs)")
	_ = printer.WriteChildren(q.bound.String())
	return printer.String()
}

// RowIter starts a run.
func (q *Query) RowIter(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	p := q.unused.Swap(nil)
	if p == nil {
		var err error
		if p, err = q.compile(ctx); err != nil {
			return nil, err
		}
	}
	return &rowIter{program: p}, nil
}

// rowIter turns the program's calls into the library's pulls. It starts a coroutine at the first Next.
type rowIter struct {
	program *program
	next    func() (sql.Row, error, bool)
	stop    func()
}

func (it *rowIter) Next(ctx *sql.Context) (sql.Row, error) {
	if it.next == nil {
		it.next, it.stop = iter.Pull2(it.program.rows(ctx))
	}
	row, err, more := it.next()
	if !more {
		return nil, io.EOF
	}
	if err != nil {
		it.stop()
	}
	return row, err
}

func (it *rowIter) Close(*sql.Context) error {
	if it.stop != nil {
		it.stop()
	}
	return nil
}

func (p *program) rows(ctx *sql.Context) iter.Seq2[sql.Row, error] {
	return func(yield func(sql.Row, error) bool) {
		frame, values, closed := make(sql.Row, p.width), valuesOf(p.columns), newStop()
		err := p.run(ctx, frame, func() error {
			row, err := evaluate(ctx, values, frame)
			if err == nil && !yield(row, nil) {
				return closed
			}
			return err
		})
		if err = except(err, closed); err != nil {
			yield(nil, err)
		}
	}
}
