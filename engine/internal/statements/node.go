package statements

import (
	"context"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/live"
)

// node is one of ChooseDB's statements as a plan. It is never changed, so a prepared statement can run it again.
type node struct {
	statement *grammar.Statement
	catalog   *catalog.Catalog
	live      *live.Scheduler
	analyzer  *analyzer.Analyzer
	values    []sql.Expression // of statement.Parameters
}

var _ sql.ExecSourceRel = (*node)(nil)

var columns = map[grammar.Verb]sql.Schema{
	grammar.Create:             types.OkResultSchema,
	grammar.Drop:               types.OkResultSchema,
	grammar.ShowCreate:         catalog.DefinitionColumns,
	grammar.Solve:              catalog.SolveColumns,
	grammar.SetSolution:        catalog.JudgementColumns,
	grammar.ExplainSolve:       catalog.ExplainColumns,
	grammar.ShowScore:          catalog.ScoreColumns,
	grammar.ShowViolations:     catalog.ViolationColumns,
	grammar.ShowSpecifications: catalog.ListColumns,
	grammar.Start:              types.OkResultSchema,
	grammar.ShowDependencies:   dependencyColumns,
	grammar.ShowReformulation:  reformulationColumns,
	grammar.Await:              catalog.SolveColumns,
	grammar.Stop:               types.OkResultSchema,
}

func (n *node) WithResolvedChildren(_ context.Context, children []any) (any, error) {
	resolved := &node{statement: n.statement, catalog: n.catalog, live: n.live, analyzer: n.analyzer}
	for _, child := range children {
		value, ok := child.(sql.Expression)
		if !ok {
			return nil, fmt.Errorf("the value of an option is a %T, not an expression", child)
		}
		resolved.values = append(resolved.values, value)
	}
	return resolved, nil
}

func (n *node) Resolved() bool                 { return true }
func (n *node) String() string                 { return string(n.statement.Verb) + " " + n.statement.Name }
func (n *node) Schema(*sql.Context) sql.Schema { return columns[n.statement.Verb] }
func (n *node) Children() []sql.Node           { return nil }

func (n *node) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	return plan.NillaryWithChildren(n, children...)
}

func (n *node) IsReadOnly() bool {
	switch n.statement.Verb {
	case grammar.Create, grammar.Drop, grammar.Solve, grammar.SetSolution, grammar.Start, grammar.Stop:
		return false
	}
	return true
}
