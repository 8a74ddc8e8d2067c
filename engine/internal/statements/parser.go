// Package statements makes ChooseDB's own statements part of go-mysql-server's SQL.
package statements

import (
	"context"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/live"
)

// Parser reads ChooseDB's statements, and hands any other that is within the limits to MySQL.
type Parser struct {
	MySQL    sql.Parser
	Catalog  *catalog.Catalog   // what the statements work on; it must be set before one runs
	Live     *live.Scheduler    // likewise
	Analyzer *analyzer.Analyzer // likewise
}

// ParseSimple implements sql.Parser.
func (p *Parser) ParseSimple(query string) (ast.Statement, error) {
	statement, _, _, err := p.ParseWithOptions(context.Background(), query, ';', false, ast.ParserOptions{})
	return statement, err
}

// Parse implements sql.Parser.
func (p *Parser) Parse(ctx *sql.Context, query string, multi bool) (ast.Statement, string, string, error) {
	return p.ParseWithOptions(ctx, query, ';', multi, sql.LoadSqlMode(ctx).ParserOptions())
}

// ParseWithOptions implements sql.Parser.
func (p *Parser) ParseWithOptions(ctx context.Context, query string, delimiter rune, multi bool, options ast.ParserOptions) (
	statement ast.Statement, parsed, remainder string, err error,
) {
	if multi {
		length, next := grammar.Cut(query)
		if !grammar.IsBlank(query[next:]) {
			remainder = query[next:]
		}
		query = query[:length]
	}
	if explained, err := grammar.ExplainedQuery(query); err != nil {
		return nil, query, "", err
	} else if explained != "" {
		statement, err = p.explainRewrites(ctx, explained, options)
		return statement, query, remainder, err
	}
	own, err := grammar.Parse(query)
	if err != nil {
		return nil, query, "", err
	}
	if own != nil {
		return p.inject(own), query, remainder, nil
	}
	if err := grammar.CheckLimits(query); err != nil {
		return nil, query, "", err
	}
	statement, parsed, _, err = p.MySQL.ParseWithOptions(ctx, query, delimiter, false, options)
	leaveToGuard(statement)
	if err == nil {
		accounts.MendMarks(statement, query)
	}
	return statement, parsed, remainder, err
}

// ParseOneWithOptions implements sql.Parser.
func (p *Parser) ParseOneWithOptions(ctx context.Context, query string, options ast.ParserOptions) (ast.Statement, int, error) {
	length, next := grammar.Cut(query)
	statement, _, _, err := p.ParseWithOptions(ctx, query[:length], ';', false, options)
	return statement, next, err
}

func (p *Parser) inject(s *grammar.Statement) ast.Statement {
	injected := ast.InjectedStatement{
		Auth:      ast.AuthInformation{AuthType: ast.AuthType_IGNORE}, // the catalog checks, each time that it runs
		Statement: &node{statement: s, catalog: p.Catalog, live: p.Live, analyzer: p.Analyzer},
	}
	placeholders := 0
	for _, parameter := range s.Parameters {
		if parameter.Variable != "" {
			injected.Children = append(injected.Children, ast.NewColName(parameter.Variable))
			continue
		}
		placeholders++
		injected.Children = append(injected.Children, ast.NewValArg(fmt.Appendf(nil, ":v%d", placeholders)))
	}
	return injected
}
