package server

import (
	"database/sql"
	"strings"
	"testing"
)

func TestPreparedStatements(t *testing.T) {
	config, secure := newTLS(t)
	for way, parameters := range map[string]string{"plain": "", "TLS": secure} {
		t.Run(way, func(t *testing.T) {
			_, s, other := startWith(t, Options{TLS: config})
			db := connect(t, s, "root", parameters)
			db.SetMaxOpenConns(1)
			must(db.Exec("CREATE TABLE t (n INT); INSERT INTO t VALUES (3), (5)"))
			must(must(db.Prepare(`CREATE SPECIFICATION s (CREATE VIEW v AS SELECT n, CHOOSE(BETWEEN 0 TO n AS x) FROM t WHERE '?' <> '';
				MAXIMIZE (SELECT SUM(x) FROM v));`)).Exec())

			solve := must(db.Prepare("\n SOLVE s WITH (seed = ?, time_limit = ?, start = ?);"))
			for _, want := range []string{"8", "9"} {
				var objective string
				var x any
				if err := solve.QueryRow(1, 60.5, "fresh").Scan(&x, &objective, &x, &x, &x, &x, &x, &x); err != nil || objective != want {
					t.Errorf("got %s, %v; want %s", objective, err, want)
				}
				must(other.Exec("INSERT INTO t VALUES (1)"))
			}
			if _, err := solve.Exec(1, -1, "fresh"); err == nil || !strings.Contains(err.Error(), "time_limit cannot be") {
				t.Errorf("got %v", err)
			}
			for _, text := range []string{"SHOW SPECIFICATIONS", "SHOW SCORE FOR s", "EXPLAIN SOLVE s", "SHOW CREATE SPECIFICATION s"} {
				if out := must(must(db.Prepare(text)).Query()); !out.Next() || out.Close() != nil {
					t.Errorf("%s gave no row", text)
				}
			}

			count := must(db.Prepare("SELECT COUNT(*) FROM t"))
			must(other.Exec("INSERT INTO t VALUES (2)"))
			if n := 0; count.QueryRow().Scan(&n) != nil || n != 5 {
				t.Errorf("a statement saw %d rows: those of when it was prepared", n)
			}
			const quantified = "SELECT CONCAT(':v1?', MIN(n), ?) FROM t WHERE n + ? > ALL (SELECT n FROM t WHERE n < ?) AND n < ANY (SELECT ?)"
			if got := scalar(t, db, quantified, "!", 1, 5, 9); got != ":v1?3!" {
				t.Errorf("got %s", got)
			}
			checkRefusals(t, db)
		})
	}
}

func checkRefusals(t *testing.T, db *sql.DB) {
	connection := scalar(t, db, "SELECT CONNECTION_ID()")
	for text, want := range map[string]string{
		"SELECT ?" + strings.Repeat("+1", 5e6):   "limit",
		"SELECT " + strings.Repeat("(", 1e5):     "limit",
		"SELECT ?" + strings.Repeat(",?", 1<<16): "too many placeholders",
		"SELECT 1; DROP TABLE t":                 "only one statement",
		"SOLVE s WITH (sed = ?)":                 "did you mean seed?",
	} {
		if _, err := db.Prepare(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v", text, err)
		}
	}
	if got := scalar(t, db, "SELECT LENGTH('"+strings.Repeat("x", 1e5)+"') + LENGTH(?)", strings.Repeat("\x16", 1e5)); got != "200000" {
		t.Errorf("got %s", got)
	}
	if scalar(t, db, "SELECT CONNECTION_ID()") != connection {
		t.Error("the connection was lost")
	}
}

func TestSolvingFromAProcedure(t *testing.T) {
	_, s, db := start(t)
	must(db.Exec(`CREATE TABLE t (n INT); CREATE USER ann; GRANT EXECUTE ON main.* TO ann;
		CREATE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(BETWEEN 0 TO n AS x) FROM t MAXIMIZE (SELECT SUM(x) FROM v))`))
	must(db.Exec("CREATE PROCEDURE add_and_solve(k INT) BEGIN INSERT INTO t VALUES (k); CALL choosedb_solve('main.s', 'seed = 1'); END"))
	must(db.Exec("CALL add_and_solve(7)"))
	if got := scalar(t, connect(t, s, "root", ""), "SELECT SUM(x) FROM v"); got != "7" {
		t.Errorf("got %s", got)
	}
	must(db.Exec("INSERT INTO t VALUES (2)"))
	var objective string
	var x any
	if err := db.QueryRow("CALL choosedb_solve(?, ?)", "s", "seed = 2, threads = 1").Scan(&x, &objective, &x, &x, &x, &x, &x, &x); objective != "9" {
		t.Errorf("got %s, %v", objective, err)
	}
	if got := scalar(t, connect(t, s, "root", ""), "SELECT SUM(x) FROM v"); got != "9" {
		t.Errorf("got %s", got)
	}
	for _, args := range [][]any{{"s`; DROP TABLE t; -- ", ""}, {"s", "seed = 1); DROP TABLE t; SOLVE s WITH (seed = 1"}} {
		if _, err := db.Exec("CALL choosedb_solve(?, ?)", args...); err == nil || scalar(t, db, "SELECT COUNT(*) FROM t") != "2" {
			t.Errorf("%q: got %v", args, err)
		}
	}
	if _, err := connect(t, s, "ann", "").Exec("CALL choosedb_solve('s')"); err == nil || !strings.Contains(err.Error(), "denied") {
		t.Errorf("a user without privileges got %v", err)
	}
}
