package execute

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// validate applies the library's checks. Its ONLY_FULL_GROUP_BY refuses correlated subqueries and outer columns in a
// grouped select list, and pairs a derived table's GROUP BY with the select list of the query around it. So each
// grouping is checked alone, without those.
func (c *compiler) validate(n sql.Node, outer *scope) error {
	if err := c.library.Validate(c.ctx, n); err != nil {
		return err
	}
	return c.validateParts(n, n, outer)
}

// validateParts looks at n, which is part of the SELECT whose topmost node is top.
func (c *compiler) validateParts(n, top sql.Node, outer *scope) error {
	if join, ok := n.(*plan.JoinNode); ok {
		if err := distinctNames(join); err != nil {
			return err
		}
	}
	if grouping, ok := n.(*plan.GroupBy); ok && !onlyAnyValues(grouping) {
		alone, err := c.groupingAlone(top, grouping, outer)
		if err == nil {
			err = c.library.ValidateGrouping(c.ctx, alone)
		}
		if err != nil {
			return err
		}
	}
	for _, child := range n.Children() {
		switch n.(type) {
		case *plan.Project, *plan.Sort, *plan.Having, *plan.Distinct:
		default:
			top = child
		}
		if err := c.validateParts(child, top, outer); err != nil {
			return err
		}
	}
	return nil
}

func distinctNames(join *plan.JoinNode) error {
	left := namesIn(join.Left())
	for _, name := range namesIn(join.Right()) {
		for _, other := range left {
			if strings.EqualFold(name.table, other.table) &&
				(name.database == "" || other.database == "" || strings.EqualFold(name.database, other.database)) {
				return sql.ErrDuplicateAliasOrTable.New(name.table)
			}
		}
	}
	return nil
}

type tableName struct{ database, table string }

func namesIn(n sql.Node) []tableName {
	switch n := n.(type) {
	case *plan.JoinNode:
		return append(namesIn(n.Left()), namesIn(n.Right())...)
	case *plan.ResolvedTable:
		if db := n.Database(); db != nil {
			return []tableName{{db.Name(), n.Name()}}
		}
	case sql.Nameable:
		return []tableName{{table: n.Name()}}
	}
	return nil
}

// groupingAlone copies the nodes from n down to the grouping. Outer columns become constants, subqueries become calls
// on the columns that they read, and derived tables lose their insides.
func (c *compiler) groupingAlone(n sql.Node, grouping *plan.GroupBy, outer *scope) (sql.Node, error) {
	var child sql.Node
	var err error
	if n == sql.Node(grouping) {
		child, _, err = transform.Node(c.ctx, grouping.Child, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
			if _, derived := n.(*plan.SubqueryAlias); derived {
				return plan.NewEmptyTableWithSchema(n.Schema(ctx)), transform.NewTree, nil
			}
			return n, transform.SameTree, nil
		})
	} else {
		child, err = c.groupingAlone(n.Children()[0], grouping, outer)
	}
	if err != nil {
		return nil, err
	}
	if n, err = n.WithChildren(c.ctx, child); err != nil {
		return nil, err
	}
	holder, ok := n.(sql.Expressioner)
	if !ok || len(holder.Expressions()) == 0 {
		return n, nil
	}
	exprs, err := c.overOwnColumns(holder.Expressions(), outer)
	if err != nil {
		return nil, err
	}
	return holder.WithExpressions(c.ctx, exprs...)
}

func (c *compiler) overOwnColumns(exprs []sql.Expression, outer *scope) (reduced []sql.Expression, err error) {
	constant := expression.NewLiteral(nil, types.Null)
	for _, e := range exprs {
		parts, rebuild := e.Children(), e.WithChildren
		switch e := e.(type) {
		case *expression.Literal, sql.Aggregation:
			reduced = append(reduced, e)
			continue
		case *expression.GetField:
			if _, outside := outer.first(func(col column) bool { return col.id != 0 && col.id == e.Id() }); !outside {
				reduced = append(reduced, e)
				continue
			}
		case *plan.Subquery, *plan.ExistsSubquery, *plan.InSubquery:
			parts, rebuild = nil, function.NewCoalesce
			for _, field := range outerFields(c.ctx, e) {
				parts = append(parts, field)
			}
		}
		if e = constant; len(parts) > 0 {
			if parts, err = c.overOwnColumns(parts, outer); err == nil {
				e, err = rebuild(c.ctx, parts...)
			}
		}
		if err != nil {
			return nil, err
		}
		reduced = append(reduced, e)
	}
	return reduced, nil
}
