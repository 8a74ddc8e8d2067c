package server

import (
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
)

// faulty is a function with a bug.
type faulty struct{ *expression.Literal }

func (faulty) Eval(*sql.Context, sql.Row) (any, error) { panic("a bug") }
func (faulty) IsNonDeterministic() bool                { return true }

func TestAPanicIsAnErrorThatLeavesNothing(t *testing.T) {
	e, _, db := start(t)
	db.SetMaxOpenConns(1)
	backend.Of(e).SQL.Analyzer.Catalog.RegisterFunction(sql.NewEmptyContext(), sql.Function0{
		Name: "faulty", Fn: func(*sql.Context) sql.Expression { return faulty{expression.NewLiteral(int64(0), types.Int64)} },
	})
	session := must(e.NewSession())
	for way, run := range map[string]func(string) error{
		"served": func(text string) error {
			_, err := db.Exec(text)
			return err
		},
		"embedded": func(text string) error {
			rows, err := session.Execute(t.Context(), engine.Statement{SQL: text})
			if err != nil {
				return err
			}
			for rows.Next() {
			}
			return rows.Close()
		},
	} {
		for _, text := range []string{
			"CREATE TABLE t (n INT)", "INSERT INTO t VALUES (1)", "INSERT INTO t VALUES (10), (faulty())", "SELECT faulty() FROM t",
			"BEGIN", "INSERT INTO t VALUES (2)", "INSERT INTO t VALUES (20), (faulty())", "COMMIT",
		} {
			err, panics := run(text), strings.Contains(text, "faulty")
			if (err != nil) != panics || panics && !strings.HasSuffix(err.Error(), "internal error: a bug") {
				t.Errorf("%s, %s: got %v", way, text, err)
			}
		}
		if got := scalar(t, db, "SELECT SUM(n) FROM t"); got != "3" {
			t.Errorf("%s: the rows add up to %s", way, got)
		}
		must(db.Exec("DROP TABLE t"))
	}
}
