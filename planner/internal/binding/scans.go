package binding

import (
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// NameOf returns the name of the table or choose view that a node scans, or false.
func NameOf(node sql.Node) (Name, bool) {
	table, ok := node.(*plan.ResolvedTable)
	if !ok || table.SqlDatabase == nil || plan.IsDualTable(table.Table) {
		return Name{}, false
	}
	return nameOf(table.SqlDatabase.Name(), table.Name()), true
}

// inputs is what an element's value depends on.
type inputs struct {
	// Tables are the tables that it reads, also through views, each as often as it does.
	Tables []Name
	// Restless says that it also depends on something that no change of rows announces, such as the time.
	Restless bool
}

func inputsOf(node sql.Node) (in inputs) {
	Inspect(node, func(n sql.Node) {
		if name, ok := NameOf(n); ok && ViewOf(n) == nil {
			in.Tables = append(in.Tables, name)
			_, virtual := n.(*plan.ResolvedTable).Table.(*plan.VirtualColumnTable)
			in.Restless = in.Restless || virtual || name.Database == sql.InformationSchemaDatabaseName
		}
	}, func(e sql.Expression) {
		switch e := e.(type) {
		case *plan.Subquery:
		case *expression.UserVar, *expression.SystemVar, *expression.MatchAgainst:
			in.Restless = true
		case sql.NonDeterministicExpression:
			in.Restless = in.Restless || e.IsNonDeterministic()
		case sql.FunctionExpression:
			in.Restless = in.Restless || slices.Contains(clocks, strings.ToLower(e.FunctionName()))
		}
	})
	return in
}

// clocks are the functions that may read the time without saying so.
var clocks = []string{"unix_timestamp", "utc_timestamp", "utc_date", "utc_time", "current_timestamp", "current_date", "current_time"}

// HoldsOver runs a check as ordinary SQL, with each table and choose view in its FROM clauses replaced. It calls
// replace for each in turn, in the same order every time. The check has no subquery other than its NOT EXISTS.
func (b *Bound) HoldsOver(ctx *sql.Context, check *Rule, replace func(*plan.ResolvedTable) (sql.Table, error)) (bool, error) {
	m, err := b.Measure(ctx, check, nil)
	if err != nil {
		return false, err
	}
	query, _, err := transform.NodeWithOpaque(ctx, m.Source, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		if _, ok := NameOf(n); !ok {
			return n, transform.SameTree, nil
		}
		replaced := *n.(*plan.ResolvedTable)
		table, err := replace(&replaced)
		replaced.Table = table
		return &replaced, transform.NewTree, err
	})
	if err != nil {
		return false, err
	}
	offends := errors.New("a row offends")
	if err = b.Run(ctx, query, func(sql.Row) error { return offends }); errors.Is(err, offends) {
		return false, nil
	}
	return err == nil, err
}
