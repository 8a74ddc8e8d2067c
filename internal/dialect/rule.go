package dialect

import (
	"errors"
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/execute"
	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// mendRule has an id past those of the library's rules.
var mendRule = analyzer.Rule{Id: 1 << 10, Apply: mend}

// Simple statements skip an analyzer's own rules and see only this process-wide list. The rule leaves the
// statements of any other analyzer in the process as they are.
func init() { analyzer.AlwaysBeforeDefault = append(analyzer.AlwaysBeforeDefault, mendRule) }

func mend(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, selector analyzer.RuleSelector,
	flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
	l, ours := a.Coster.(*library)
	if !ours {
		return n, transform.SameTree, nil
	}
	if limit := timeLimit(ctx, n, scope, flags); limit > 0 {
		n, err := newTimed(ctx, l, n, flags, limit)
		return n, transform.NewTree, err
	}
	if rewritten := l.rewrite(ctx, n, scope, flags); rewritten != nil {
		vetted := *l // the original has passed the validations
		vetted.validations, vetted.grouping = nil, nil
		if mended, _, err := vetted.mend(ctx, rewritten, scope, selector, flags); err == nil {
			return mended, transform.NewTree, nil
		}
	}
	return l.mend(ctx, n, scope, selector, flags)
}

func (l *library) mend(ctx *sql.Context, n sql.Node, scope *plan.Scope, selector analyzer.RuleSelector,
	flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
	m := mender{ctx: ctx, library: l, standalone: isStandalone(scope, flags)}
	if m.standalone && isQuery(n) && needsExecutor(n) {
		limited, _, err := l.selectLimit(ctx, l.analyzer, n, scope, selector, flags)
		if err != nil {
			return nil, transform.SameTree, err
		}
		if query, err := execute.NewQuery(ctx, limited, l); !errors.Is(err, execute.ErrUnsupported) {
			return query, transform.NewTree, err
		}
		n, err = m.expressionsIn(n)
		return n, transform.NewTree, err
	}
	n, err := m.statement(n)
	return n, transform.NewTree, err
}

// isStandalone reports whether the library will run the plan without an outer row. A view in a trigger has an empty
// scope and still gets one; it is known by its lack of flags.
func isStandalone(scope *plan.Scope, flags *sql.QueryFlags) bool {
	inTrigger := scope.RecursionDepth() > 0 && flags == nil
	return scope.IsEmpty() && !scope.InJoin() && !scope.InLateralJoin() && !inTrigger
}

// mender mends a plan that the library will run.
type mender struct {
	ctx     *sql.Context
	library *library
	// standalone plans run once and see no outer row. A trigger's body is not one.
	standalone bool
	// dry menders only look for mistakes, and read no row.
	dry bool
}

// statement leaves definitions alone: their expressions are stored, not run.
func (m mender) statement(n sql.Node) (sql.Node, error) {
	switch n := n.(type) {
	case *plan.InsertInto:
		source, err := m.source(n.Source)
		if err != nil {
			return nil, err
		}
		return m.expressionsIn(n.WithSource(source))
	case *plan.Into:
		source, err := m.source(n.Child)
		if err != nil {
			return nil, err
		}
		return n.WithChildren(m.ctx, source)
	case *plan.CreateTable:
		return n, m.retypeColumns(n)
	case *plan.Update, *plan.DeleteFrom, *plan.Set:
		return m.expressionsIn(n)
	}
	if isQuery(n) {
		return m.expressionsIn(n)
	}
	return n, nil
}

// retypeColumns gives the columns that CREATE TABLE took from its SELECT the types that the mended query has.
func (m mender) retypeColumns(n *plan.CreateTable) error {
	if n.Select() == nil {
		return nil
	}
	source, err := m.source(n.Select())
	if err != nil {
		return err
	}
	columns, bound, mended := n.PkSchema().Schema, n.Select().Schema(m.ctx), source.Schema(m.ctx)
	for i := range min(len(columns), len(bound)) {
		if columns[i].Name != bound[i].Name || !columns[i].Type.Equals(bound[i].Type) {
			continue
		}
		retyped := *columns[i]
		retyped.Type, retyped.Nullable = mended[i].Type, retyped.Nullable || mended[i].Nullable
		if !retyped.Type.Equals(columns[i].Type) || retyped.Nullable != columns[i].Nullable {
			columns[i] = &retyped
		}
	}
	return nil
}

func (m mender) source(n sql.Node) (sql.Node, error) {
	if m.standalone && isQuery(n) && needsExecutor(n) {
		if query, err := execute.NewQuery(m.ctx, n, m.library); !errors.Is(err, execute.ErrUnsupported) {
			return query, err
		}
	}
	return m.statement(n)
}

func isQuery(n sql.Node) bool {
	switch n.(type) {
	case *plan.Project, *plan.Filter, *plan.Having, *plan.Sort, *plan.Limit, *plan.Offset, *plan.Values, *plan.TableAlias, *noRows:
		return true
	}
	return combinesRows(n)
}

func combinesRows(n sql.Node) bool {
	switch n.(type) {
	case *plan.JoinNode, *plan.SubqueryAlias, *plan.SetOp, *plan.GroupBy, *plan.Distinct, *plan.Window:
		return true
	}
	return false
}

// needsExecutor is false for a plain reading of one table, which the library does well.
func needsExecutor(n sql.Node) bool {
	if holder, ok := n.(sql.Expressioner); ok && slices.ContainsFunc(holder.Expressions(), hasSubquery) {
		return true
	}
	return combinesRows(n) || slices.ContainsFunc(n.Children(), needsExecutor)
}

func hasSubquery(e sql.Expression) bool {
	switch e.(type) {
	case *plan.Subquery, *execute.RowsOf:
		return true
	}
	return e != nil && slices.ContainsFunc(e.Children(), hasSubquery)
}

func (m mender) expressionsIn(n sql.Node) (sql.Node, error) {
	n, _, err := transform.Node(m.ctx, n, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		holder, ok := n.(sql.Expressioner)
		if _, declares := n.(*plan.InsertDestination); declares || !ok {
			return n, transform.SameTree, nil
		}
		mended, err := m.expressions(holder.Expressions())
		if mended == nil || err != nil {
			return n, transform.SameTree, err
		}
		n, err = holder.WithExpressions(ctx, mended...)
		return n, transform.NewTree, err
	})
	return n, err
}

// expressions returns nil if none needs mending.
func (m mender) expressions(exprs []sql.Expression) (mended []sql.Expression, err error) {
	for i, e := range exprs {
		changed, err := m.expression(e)
		if err != nil {
			return nil, err
		}
		if changed == nil {
			continue
		}
		if mended == nil {
			mended = slices.Clone(exprs)
		}
		mended[i] = changed
	}
	return mended, nil
}

// expression returns nil if e needs no mending.
func (m mender) expression(e sql.Expression) (sql.Expression, error) {
	switch e.(type) {
	case nil, *expression.Literal, *expression.GetField, *expression.Wrapper, *sql.ColumnDefaultValue:
		return nil, nil
	case *plan.Subquery, *plan.ExistsSubquery, *plan.InSubquery:
		if !m.standalone {
			return nil, nil
		}
		if list := m.listed(e); list != nil {
			return list, nil
		}
		detached, err := execute.Detach(m.ctx, e, m.library)
		if errors.Is(err, execute.ErrUnsupported) {
			return nil, nil
		}
		return detached, err
	}
	children, err := m.expressions(e.Children())
	if children != nil {
		e, err = e.WithChildren(m.ctx, children...)
	}
	if err != nil {
		return nil, err
	}
	if mended, changed := scalar.MendForLibrary(m.ctx, e); changed || children != nil {
		return mended, nil
	}
	return nil, nil
}

// listed turns column IN (small, uncorrelated subquery) into a list, for which the library can use an index.
// It returns nil for anything else, and leaves errors to the statement's run.
func (m mender) listed(e sql.Expression) sql.Expression {
	const mostListed = 500
	in, ok := e.(*plan.InSubquery)
	if !ok || m.dry {
		return nil
	}
	_, column := in.LeftChild.(*expression.GetField)
	subquery, ok := in.RightChild.(*plan.Subquery)
	if !column || !ok || !subquery.Correlated().Empty() || !types.IsInteger(in.LeftChild.Type(m.ctx)) {
		return nil
	}
	query, err := execute.NewQuery(m.ctx, plan.NewLimit(expression.NewLiteral(mostListed+1, types.Int64), subquery.Query), m.library)
	if err != nil || len(query.Schema(m.ctx)) != 1 {
		return nil
	}
	iter, err := query.RowIter(m.ctx, nil)
	if err != nil {
		return nil
	}
	rows, err := sql.RowIterToRows(m.ctx, iter)
	if err != nil || len(rows) == 0 || len(rows) > mostListed {
		return nil
	}
	values := make(expression.Tuple, len(rows))
	for i, row := range rows {
		if row[0] == nil {
			return nil
		}
		values[i] = expression.NewLiteral(row[0], query.Schema(m.ctx)[0].Type)
	}
	list, _ := scalar.MendForLibrary(m.ctx, expression.NewInTuple(in.LeftChild, values))
	return list
}
