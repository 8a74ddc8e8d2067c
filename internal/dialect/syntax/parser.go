// Package syntax mends statements as text and as syntax trees, before go-mysql-server binds them.
package syntax

import (
	"context"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
	"github.com/dolthub/vitess/go/vt/vterrors"
)

// Parser is the library's MySQL parser with ALL, ANY and SOME, mended trees, and a hint about reserved words.
type Parser struct{}

var _ sql.Parser = Parser{}

// ParseSimple parses one statement under the default SQL mode.
func (p Parser) ParseSimple(query string) (sqlparser.Statement, error) {
	stmt, _, err := parse(context.Background(), query, false, sqlparser.ParserOptions{})
	return stmt, err
}

// Parse parses under the session's SQL mode.
func (p Parser) Parse(ctx *sql.Context, query string, multi bool) (sqlparser.Statement, string, string, error) {
	return p.ParseWithOptions(ctx, query, ';', multi, sql.LoadSqlMode(ctx).ParserOptions())
}

// ParseWithOptions returns a statement, its text and, if multi is set, the text after it.
func (Parser) ParseWithOptions(ctx context.Context, query string, delimiter rune, multi bool,
	options sqlparser.ParserOptions) (stmt sqlparser.Statement, parsed, remainder string, err error) {
	query = sql.RemoveSpaceAndDelimiter(query, delimiter)
	stmt, end, err := parse(ctx, query, multi, options)
	if end > 0 && end < len(query) {
		return stmt, sql.RemoveSpaceAndDelimiter(query[:end], delimiter), query[end:], err
	}
	return stmt, query, "", err
}

// ParseOneWithOptions returns the first statement and the offset of the next.
func (Parser) ParseOneWithOptions(ctx context.Context, query string, options sqlparser.ParserOptions) (sqlparser.Statement, int, error) {
	return parse(ctx, query, true, options)
}

func parse(ctx context.Context, text string, firstOnly bool, options sqlparser.ParserOptions) (sqlparser.Statement, int, error) {
	read := func(text string) (sqlparser.Statement, int, error) {
		if firstOnly {
			return sqlparser.ParseOneWithOptions(ctx, text, options)
		}
		stmt, err := sqlparser.ParseWithOptions(ctx, text, options)
		return stmt, 0, err
	}
	stmt, end, err := read(text)
	masked := text
	if _, syntactic := vterrors.AsSyntaxError(err); syntactic {
		if masked = maskQuantifiers(text); masked != text {
			if stmt, end, err = read(masked); err == nil {
				restoreColumnNames(stmt, text, masked)
				err = expandQuantifiers(stmt)
			}
		}
	}
	if err != nil {
		return nil, end, withReservedWordHint(err, masked, func(text string) error {
			_, _, err := read(text)
			return err
		})
	}
	return stmt, end, Mend(stmt)
}

// withReservedWordHint adds a hint if the parser stopped at a keyword, and gets further with a name in its place.
func withReservedWordHint(err error, text string, read func(string) error) error {
	fault, ok := vterrors.AsSyntaxError(err)
	if !ok {
		return err
	}
	// Positions are rough, and a keyword that starts a longer form fails only at the token after it.
	var suspects []token
	for t := range tokens(text) {
		if t.start >= fault.Position-1 {
			break
		}
		suspects = append(suspects[max(0, len(suspects)-1):], t)
	}
	for i := len(suspects) - 1; i >= 0; i-- {
		word := suspects[i]
		if !isWordByte(word.text[0]) || isClauseWord(word.text) || isName(word.text) {
			continue
		}
		again := read(text[:word.start] + strings.Repeat("x", len(word.text)) + text[word.start+len(word.text):])
		if later, failed := vterrors.AsSyntaxError(again); again == nil || failed && later.Position > fault.Position+len(word.text) {
			fault.Message = fmt.Sprintf("%s: %s is a reserved word; to use it as a name, put it in backticks: `%s`", err, word.text, word.text)
			return vterrors.NewWithCause(vterrors.Code(err), fault.Message, fault)
		}
	}
	return err
}

func isName(word string) bool {
	kind, _ := sqlparser.NewStringTokenizer(word).Scan()
	return kind == sqlparser.ID || word[0] <= '9'
}

// isClauseWord is true for words that nobody means as a name: an error there has another cause.
func isClauseWord(word string) bool {
	switch strings.ToLower(word) {
	case "select", "from", "where", "and", "or", "not", "on", "as", "join", "having", "by", "null", "in", "set":
		return true
	}
	return false
}
