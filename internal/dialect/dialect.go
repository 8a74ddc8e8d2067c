// Package dialect mends go-mysql-server from the outside, so that ordinary SQL gives MySQL's answers in reasonable time.
//
// A statement is mended three times: as text and syntax tree (package syntax), while it is bound (our functions, from
// package scalar), and in the analyzer's first rule. That rule hands any query that joins, groups or has a subquery
// to package execute, and in other statements replaces single expressions. Before that it applies the Rewriter.
// docs/limits.md lists what is left.
package dialect

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/execute"
	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/internal/dialect/syntax"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// Parser returns the MySQL parser with our mends of text and syntax tree.
func Parser() sql.Parser { return syntax.Parser{} }

// MendTree applies the mends of the syntax tree alone, in place. It is idempotent.
func MendTree(stmt sqlparser.Statement) (sqlparser.Statement, error) { return stmt, syntax.Mend(stmt) }

// MendExpression returns what a full query evaluates in place of the node e, whose children are mended already.
func MendExpression(ctx *sql.Context, e sql.Expression) sql.Expression { return scalar.Mend(ctx, e) }

// RowsOf returns an expression, to be put into a bound plan, whose value is all the rows of the subquery as a
// []sql.Row. After analysis the expression in its place has a method Columns() sql.Schema.
func RowsOf(subquery *plan.Subquery) sql.Expression { return &execute.RowsOf{Subquery: subquery} }

// NewAnalyzer returns an analyzer with the given parser, our functions and our rules.
func NewAnalyzer(databases sql.DatabaseProvider, parser sql.Parser) *analyzer.Analyzer {
	overrides := sql.EngineOverrides{Builder: sql.BuilderOverrides{Parser: parser}}
	a := analyzer.NewBuilder(provider{DatabaseProvider: databases}).AddOverrides(overrides).Build()
	a.Catalog.MySQLDb.SetPersister(&mysql_db.NoopPersister{}) // without one, CREATE USER panics
	a.Coster = newLibrary(a)
	for _, batch := range a.Batches {
		batch.Rules = slices.DeleteFunc(slices.Clone(batch.Rules), func(rule analyzer.Rule) bool { return rule.Id == mendRule.Id })
		for i, rule := range batch.Rules {
			if rule.Id.String() == "interpreter" {
				rule.Apply = withProcedureRunner(rule.Apply)
			}
			batch.Rules[i].Apply = whereNeeded(rule)
		}
	}
	a.Batches[0].Rules = []analyzer.Rule{mendRule}
	return a
}
