package engine_test

import (
	dbsql "database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/dialect"
	"github.com/choosedb/choosedb/internal/facts"
)

// emptier is a rewriter that takes each WHERE with a 42 in it for FALSE, and counts the rows that reach one.
type emptier struct{ calls, rows int }

type rowCounter struct {
	sql.Expression
	rows *int
}

func (c rowCounter) Children() []sql.Expression { return []sql.Expression{c.Expression} }

func (c rowCounter) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return rowCounter{children[0], c.rows}, nil
}

func (c rowCounter) Eval(*sql.Context, sql.Row) (any, error) {
	*c.rows++
	return true, nil
}

func (e *emptier) rewrite(ctx *sql.Context, bound sql.Node, log *facts.Log) sql.Node {
	e.calls++
	n, _, _ := transform.NodeWithOpaque(ctx, bound, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		filter, ok := n.(*plan.Filter)
		if !ok || !strings.Contains(filter.Expression.String(), "42") {
			return n, transform.SameTree, nil
		}
		if log != nil {
			log.Steps = append(log.Steps, facts.Step{Action: facts.Empty, Detail: filter.Expression.String()})
		}
		counted := plan.NewFilter(ctx, rowCounter{filter.Expression, &e.rows}, filter.Child)
		return plan.NewFilter(ctx, expression.NewLiteral(false, types.Boolean), counted), transform.NewTree, nil
	})
	return n
}

func withEmptier(t *testing.T) (*emptier, *dbsql.DB) {
	e, _ := openWith(t, engine.Options{}, `CREATE TABLE t (id INT PRIMARY KEY, x INT); INSERT INTO t VALUES (1, 42), (2, 42);
		CREATE TABLE u (id INT PRIMARY KEY, y INT, FOREIGN KEY (id) REFERENCES t (id) ON DELETE CASCADE); INSERT INTO u VALUES (1, 1);
		CREATE TABLE log (x INT); CREATE TABLE w (x INT); INSERT INTO w VALUES (42);
		CREATE TRIGGER changed AFTER UPDATE ON w FOR EACH ROW INSERT INTO log VALUES (NEW.x);
		CREATE TRIGGER gone BEFORE DELETE ON w FOR EACH ROW INSERT INTO log VALUES (OLD.x);
		CREATE VIEW v AS SELECT id FROM t WHERE x = 42`)
	rewriter := &emptier{}
	dialect.UseRewriter(backend.Of(e).SQL.Analyzer, rewriter.rewrite)
	db := e.DB()
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	return rewriter, db
}

func TestEmptyPartsAreRewrittenOnceAndReadNoRow(t *testing.T) {
	rewriter, db := withEmptier(t)
	for _, statement := range []string{
		"SELECT * FROM t WHERE x = 42", "SELECT a.x + 1 FROM t a WHERE x = 42 ORDER BY id DESC LIMIT 1", "SELECT * FROM v",
		"SELECT id FROM t WHERE x = 42 UNION SELECT id FROM v", "SELECT * FROM t, u, t b WHERE t.x = 42",
		"SELECT x FROM t WHERE x = 42 INTO @x", "INSERT INTO log SELECT x FROM t WHERE x = 42",
		"INSERT INTO log SELECT x FROM t JOIN u USING (id) WHERE x = 42", "CREATE TABLE copied SELECT x FROM t WHERE x = 42",
		"UPDATE t SET x = 1 WHERE x = 42", "UPDATE t a SET x = 1 WHERE x = 42 ORDER BY id LIMIT 1", "UPDATE w SET x = 1 WHERE x = 42",
		"UPDATE t JOIN u ON t.id = u.id SET y = 5 WHERE x = 42", "UPDATE t SET x = (SELECT MAX(y) FROM u) WHERE x = 42",
		"DELETE FROM t WHERE x = 42", "DELETE FROM w WHERE x = 42", "DELETE u FROM t JOIN u ON t.id = u.id WHERE x = 42",
	} {
		*rewriter = emptier{}
		var count int64
		if strings.HasPrefix(statement, "SELECT") && !strings.Contains(statement, "INTO") {
			if err := db.QueryRow(statement).Scan(); !errors.Is(err, dbsql.ErrNoRows) {
				t.Errorf("%s: %v; want no rows", statement, err)
			}
		} else if result, err := db.Exec(statement); err != nil {
			t.Errorf("%s: %v", statement, err)
		} else {
			count, _ = result.RowsAffected()
		}
		if count != 0 || *rewriter != (emptier{calls: 1}) {
			t.Errorf("%s: %d rows changed, %+v", statement, count, *rewriter)
		}
	}
}

func TestRewritesKeepMistakesAndCanBeTurnedOff(t *testing.T) {
	rewriter, db := withEmptier(t)
	for _, statement := range []string{
		"SELECT * FROM t WHERE x = (42, 1)", "DELETE FROM t WHERE x = 42 AND x = (SELECT id, y FROM u)",
		"SELECT * FROM t WHERE x = 42 AND EXISTS (SELECT x, COUNT(*) FROM w GROUP BY x + 1)",
	} {
		for _, prefix := range []string{"", "EXPLAIN REWRITES "} {
			if _, err := db.Exec(prefix + statement); err == nil {
				t.Errorf("%s%s: no error", prefix, statement)
			}
		}
	}
	if _, err := db.Exec("SET choosedb_rewrites = OFF"); err != nil {
		t.Fatal(err)
	}
	rewriter.calls = 0
	var count int
	if err := db.QueryRow("SELECT COUNT(*) FROM v").Scan(&count); err != nil || count != 2 || rewriter.calls != 0 {
		t.Errorf("got %d rows, %v, %d calls", count, err, rewriter.calls)
	}
	if err := db.QueryRow("EXPLAIN REWRITES SELECT * FROM v").Scan(); !errors.Is(err, dbsql.ErrNoRows) {
		t.Errorf("got %v; want no rows", err)
	}
}

func TestExplainRewrites(t *testing.T) {
	_, db := withEmptier(t)
	for _, statement := range []string{
		"EXPLAIN REWRITES SELECT * FROM t WHERE x = ?", "desc rewrites WITH c AS (SELECT * FROM t WHERE x = ?) SELECT * FROM c;",
		"DESCRIBE REWRITES UPDATE t SET x = 1 WHERE x = ?", "/* why */ EXPLAIN\nREWRITES DELETE FROM t WHERE x = ?",
	} {
		var action, detail string
		if err := db.QueryRow(statement, 42).Scan(&action, &detail); err != nil || action != "empty" || detail != "(t.x = 42)" {
			t.Errorf("%s: got %q, %q, %v", statement, action, detail, err)
		}
	}
	var sum int
	if err := db.QueryRow("SELECT SUM(x) FROM t").Scan(&sum); err != nil || sum != 84 {
		t.Errorf("the table's sum is %d, %v", sum, err)
	}
	for statement, want := range map[string]string{
		"EXPLAIN\nREWRITES SELECT * FROM t WHERE WHERE": "line 2, column 32", "EXPLAIN REWRITES DROP TABLE t": "line 1, column 18",
		"EXPLAIN REWRITES": "table not found: rewrites",
	} {
		if _, err := db.Exec(statement); err == nil || !strings.Contains(strings.ToLower(err.Error()), want) {
			t.Errorf("%s: got %v; want %s", statement, err, want)
		}
	}
}

func TestLoadDataKeepsChecks(t *testing.T) {
	_, db := withEmptier(t)
	file := filepath.Join(t.TempDir(), "rows")
	if err := os.WriteFile(file, []byte("0.4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := db.Exec("CREATE TABLE c (x DECIMAL(3,0) CHECK (x > 0))"); err != nil {
		t.Fatal(err)
	}
	if _, err := db.Exec(fmt.Sprintf("LOAD DATA INFILE '%s' INTO TABLE c", filepath.ToSlash(file))); !errors.Is(err, engine.ErrConstraint) {
		t.Errorf("got %v; want a violated check", err)
	}
}
