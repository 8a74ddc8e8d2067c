package dialect

import (
	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// skipEmptyParts keeps the library from reading what a FALSE condition empties. Left to itself it scans the table of
// an UPDATE or DELETE, and in a join loses the table that is to be changed.
func skipEmptyParts(ctx *sql.Context, n sql.Node) (sql.Node, error) {
	empty := isEmpty(n)
	if _, join := n.(*plan.JoinNode); empty || join {
		hidden, err := hideFalse(ctx, n)
		if empty {
			hidden = &noRows{hidden}
		}
		return hidden, err
	}
	if _, opaque := n.(sql.OpaqueNode); opaque || len(n.Children()) != 1 {
		return n, nil
	}
	child, err := skipEmptyParts(ctx, n.Children()[0])
	if err != nil {
		return nil, err
	}
	return n.WithChildren(ctx, child)
}

func isEmpty(n sql.Node) bool {
	switch n := n.(type) {
	case *plan.Filter:
		return scalar.IsFalse(n.Expression) || isEmpty(n.Child)
	case *plan.Having:
		return scalar.IsFalse(n.Cond)
	case *plan.JoinNode:
		switch n.Op {
		case plan.JoinTypeCross, plan.JoinTypeInner:
			return scalar.IsFalse(n.Filter) || isEmpty(n.Left()) || isEmpty(n.Right())
		case plan.JoinTypeLeftOuter:
			return isEmpty(n.Left())
		}
	}
	return false
}

// hideFalse replaces each FALSE condition by one that the library does not simplify.
func hideFalse(ctx *sql.Context, n sql.Node) (sql.Node, error) {
	n, _, err := transform.Node(ctx, n, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		switch n := n.(type) {
		case *plan.Filter:
			if scalar.IsFalse(n.Expression) {
				return plan.NewFilter(ctx, never{}, n.Child), transform.NewTree, nil
			}
		case *plan.JoinNode:
			if scalar.IsFalse(n.Filter) {
				return n.WithFilter(never{}), transform.NewTree, nil
			}
		}
		return n, transform.SameTree, nil
	})
	return n, err
}

// never is FALSE. It claims to vary, or the library would evaluate it ahead.
type never struct{}

var _ sql.NonDeterministicExpression = never{}

func (never) Resolved() bool                          { return true }
func (never) String() string                          { return "false" }
func (never) Type(*sql.Context) sql.Type              { return types.Boolean }
func (never) IsNullable(*sql.Context) bool            { return false }
func (never) IsNonDeterministic() bool                { return true }
func (never) Children() []sql.Expression              { return nil }
func (never) Eval(*sql.Context, sql.Row) (any, error) { return false, nil }

func (e never) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return sql.NillaryWithChildren(ctx, e, children...)
}

// noRows never runs its child, which only tells the library the tables and columns.
type noRows struct{ child sql.Node }

var _ sql.ExecSourceRel = (*noRows)(nil)

func (n *noRows) Resolved() bool                     { return n.child.Resolved() }
func (n *noRows) IsReadOnly() bool                   { return true }
func (n *noRows) String() string                     { return "NoRows (proved empty)" }
func (n *noRows) Schema(ctx *sql.Context) sql.Schema { return n.child.Schema(ctx) }
func (n *noRows) Children() []sql.Node               { return []sql.Node{n.child} }

func (n *noRows) RowIter(*sql.Context, sql.Row) (sql.RowIter, error) { return sql.RowsToRowIter(), nil }

func (n *noRows) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(n, len(children), 1)
	}
	return &noRows{children[0]}, nil
}
