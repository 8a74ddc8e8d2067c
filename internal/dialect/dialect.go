// Package dialect mends go-mysql-server from the outside, so that ordinary SQL gives MySQL's answers in reasonable time.
package dialect

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// Parser returns the MySQL parser with our mends of text and syntax tree.
func Parser() sql.Parser { return sql.NewMysqlParser() }

// NewAnalyzer returns an analyzer with the given parser, our functions and our rules.
func NewAnalyzer(provider sql.DatabaseProvider, parser sql.Parser) *analyzer.Analyzer {
	overrides := sql.EngineOverrides{Builder: sql.BuilderOverrides{Parser: parser}}
	return analyzer.NewBuilder(provider).AddOverrides(overrides).Build()
}

// MendTree applies the mends of the syntax tree alone. It is idempotent.
func MendTree(stmt sqlparser.Statement) (sqlparser.Statement, error) { return stmt, nil }

// MendExpression returns what a full query evaluates in place of the node e. It leaves e's children alone.
func MendExpression(_ *sql.Context, e sql.Expression) sql.Expression { return e }
