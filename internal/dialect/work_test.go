package dialect_test

import (
	"testing"

	"github.com/choosedb/choosedb/internal/dialect"
	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	"github.com/dolthub/go-mysql-server/sql"
)

// counted is its argument, and counts its evaluations.
type counted struct {
	sql.Expression
	calls *int
}

func (c counted) Children() []sql.Expression { return []sql.Expression{c.Expression} }

func (c counted) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return counted{children[0], c.calls}, nil
}

func (c counted) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	*c.calls++
	return c.Expression.Eval(ctx, row)
}

// Each query would call counted about rows² times under a nested loop, a needless product or a repeated subquery.
func TestWorkGrowsWithTheRows(t *testing.T) {
	const rows, mostCalls = 400, 5 * 400
	databases := memory.NewDBProvider(memory.NewDatabase("main"))
	engine := sqle.New(dialect.NewAnalyzer(databases, dialect.Parser()), nil)
	ctx := sql.NewContext(t.Context(), sql.WithSession(memory.NewSession(sql.NewBaseSession(), databases)))
	ctx.SetCurrentDatabase("main")
	var calls int
	engine.Analyzer.Catalog.RegisterFunction(ctx, sql.Function1{Name: "counted", Fn: func(_ *sql.Context, e sql.Expression) sql.Expression {
		return counted{e, &calls}
	}})
	run := func(query string) []sql.Row {
		t.Helper()
		_, iter, _, err := engine.Query(ctx, query)
		if err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		result, err := sql.RowIterToRows(ctx, iter)
		if err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		return result
	}
	run("CREATE TABLE t (id INT, k INT)")
	run("INSERT INTO t WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 399) SELECT i, i DIV 2 FROM n")
	run("CREATE VIEW sizes AS SELECT k, SUM(counted(1)) AS size FROM t GROUP BY k")
	for query, want := range map[string]int{
		"FROM t a JOIN t b ON counted(a.id < b.id) AND a.k = b.k":                                        rows / 2,
		"FROM t a, t b WHERE counted(a.id < b.id) AND b.id = a.id % (SELECT COUNT(*) FROM t) + 1":        rows - 1,
		"FROM t a JOIN t b ON counted(a.id < b.id) AND (a.k = b.k OR b.id = a.id + 1)":                   rows - 1,
		"FROM t a LEFT JOIN t b ON counted(a.id < b.id) AND a.k = b.k":                                   rows,
		"FROM t a, t b, t link WHERE counted(a.id <= b.id) AND a.id = link.k AND b.id = link.id":         rows,
		"FROM t a WHERE NOT EXISTS (SELECT * FROM sizes s WHERE s.k = a.id)":                             rows / 2,
		"FROM t a WHERE EXISTS (SELECT k FROM t GROUP BY k HAVING SUM(counted(1)) = 2 AND k = a.id)":     rows / 2,
		"FROM t a WHERE a.id NOT IN (SELECT counted(k) FROM t)":                                          rows / 2,
		"FROM t a WHERE a.id IN (SELECT b.id FROM (SELECT * FROM t) b WHERE b.k = counted(a.k) + 0)":     rows,
		"FROM t a WHERE a.id = (SELECT MAX(b.id) FROM t b WHERE counted(b.id >= a.k) AND b.k = a.k)":     rows / 2,
		"FROM t a WHERE a.id >= ALL (SELECT b.id FROM t b WHERE counted(b.id >= a.k) AND b.k = a.k + 0)": rows / 2,
	} {
		calls = 0
		if got := run("SELECT COUNT(*) " + query)[0][0]; got != int64(want) || calls == 0 || calls > mostCalls {
			t.Errorf("%s: %v rows in %d calls, want %d in at most %d", query, got, calls, want, mostCalls)
		}
	}
}
