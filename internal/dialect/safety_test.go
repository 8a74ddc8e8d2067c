package dialect_test

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"testing"
	"time"
)

// Each script's last statement must be refused, and the session must work afterwards.
func TestRunawayStatementsAreRefused(t *testing.T) {
	const table = "CREATE TABLE t (n INT)"
	for name, c := range map[string]struct {
		script []string
		want   string
	}{
		"repeat":  {[]string{"SELECT REPEAT(REPEAT('x', 1000000), 2000000000)"}, "longer than"},
		"space":   {[]string{"SELECT SPACE(9223372036854775807)"}, "longer than"},
		"lpad":    {[]string{"SELECT LPAD('a', 99999999999, 'b')"}, "longer than"},
		"rpad":    {[]string{"SELECT RPAD('a', 99999999999, 'b')"}, "longer than"},
		"replace": {[]string{"SELECT REPLACE(SPACE(1000000), ' ', SPACE(1000000))"}, "longer than"},
		"hex":     {[]string{"SELECT " + strings.Repeat("HEX(", 40) + "SPACE(40000000)" + strings.Repeat(")", 40)}, "longer than"},
		"cast":    {[]string{"SELECT CAST('a' AS BINARY(99999999999))"}, "length in a CAST"},
		"default": {[]string{"CREATE TABLE d (n BIGINT, s LONGTEXT AS (SPACE(n)) STORED)", "INSERT INTO d (n) VALUES (99999999999)"}, "longer than"},
		"doubling": {[]string{
			"CREATE PROCEDURE p() BEGIN SET @s = SPACE(9000000); WHILE TRUE DO SET @s = CONCAT(@s, @s); END WHILE; END", "CALL p()",
		}, "longer than"},
		"cycle of views": {[]string{
			"CREATE VIEW a AS SELECT 1 AS n", "CREATE VIEW b AS SELECT n FROM a", "CREATE OR REPLACE VIEW a AS SELECT n FROM b", "SELECT * FROM a",
		}, "cycle of views"},
		"procedure":         {[]string{"CREATE PROCEDURE p() CALL p()", "CALL p()"}, "nested more than"},
		"mutual procedures": {[]string{"CREATE PROCEDURE p() BEGIN CALL q(); END", "CREATE PROCEDURE q() BEGIN CALL p(); END", "CALL p()"}, "nested more than"},
		"trigger and procedure": {[]string{
			table, "CREATE PROCEDURE p() INSERT INTO t VALUES (1)", "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW CALL p()", "INSERT INTO t VALUES (1)",
		}, "nested more than"},
		"mutual triggers": {[]string{
			table, "CREATE TABLE u (n INT)", "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW INSERT INTO u VALUES (1)",
			"CREATE TRIGGER h AFTER INSERT ON u FOR EACH ROW INSERT INTO t VALUES (1)", "INSERT INTO t VALUES (1)",
		}, "already used"},
		"recursive query": {[]string{"WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT COUNT(*) FROM r"}, "limit"},
		"sleep":           {[]string{"SET max_execution_time = 20", "SELECT SLEEP(600)"}, "execution time exceeded"},
		"long join": {[]string{
			"SET max_execution_time = 20",
			"WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 1000) SELECT SUM(a.n * b.n * c.n * d.n) FROM r a, r b, r c, r d",
		}, "execution time exceeded"},
	} {
		t.Run(name, func(t *testing.T) {
			last := len(c.script) - 1
			db := open(t, c.script[:last]...)
			if _, err := db.query(c.script[last]); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %.300v, want an error with %q", err, c.want)
			}
			db.must(t, "SET max_execution_time = 0")
			db.must(t, "SELECT COUNT(*) FROM information_schema.columns")
		})
	}
}

func TestEndlessProcedureCanBeCancelled(t *testing.T) {
	db := open(t, "CREATE PROCEDURE p() BEGIN DECLARE n INT DEFAULT 0; WHILE TRUE DO SET n = 1; END WHILE; END")
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := db.ExecContext(ctx, "CALL p()"); err == nil {
		t.Fatal("the call succeeded")
	}
}

func TestTimeLimitSparesWritesAndQuickQueries(t *testing.T) {
	db := open(t, "CREATE TABLE t (n INT PRIMARY KEY)", "SET max_execution_time = 1", "INSERT INTO t SELECT SLEEP(0.02)",
		"CREATE TABLE u AS SELECT SLEEP(0.02) AS n", "SET max_execution_time = 600000")
	for _, query := range []string{"SELECT n FROM t WHERE n = 0", "SELECT n FROM t JOIN u USING (n)"} {
		if got := db.must(t, query); !slices.Equal(got, []string{"0"}) {
			t.Errorf("%s: got %q", query, got)
		}
	}
}

func TestPaddingCountsCharacters(t *testing.T) {
	got := open(t).must(t, "SELECT LPAD('é', 4, 'üx'), RPAD('éé', 1, 'x'), LPAD('a', -1, 'x'), LPAD(7, 3, 0), LENGTH(REPEAT('a', -1))")
	if want := []string{"üxüé é NULL 007 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLockingReads(t *testing.T) {
	const lockOne, changeOne = "SELECT v FROM t WHERE id = 1 FOR UPDATE", "UPDATE t SET v = 5 WHERE id = 1"
	for _, c := range []struct {
		mine, others string
		conflict     bool
	}{
		{lockOne, changeOne, true},
		{lockOne, lockOne, true},
		{lockOne, "DELETE FROM t WHERE id = 1", true},
		{lockOne, "UPDATE t SET v = 5 WHERE id = 2", false},
		{lockOne, "SELECT v FROM t WHERE id = 2 FOR UPDATE", false},
		{"SELECT v FROM t WHERE id = 1", changeOne, false},
		{"SELECT v FROM t WHERE k = 10 FOR UPDATE", changeOne, true},
		{"SELECT v FROM t WHERE k = 10 FOR UPDATE", "UPDATE t SET v = 5 WHERE id = 2", false},
		{"SELECT v FROM t WHERE id = 3 FOR UPDATE", "INSERT INTO t VALUES (3, 30, 0)", true},
		{"SELECT COUNT(*) FROM t FOR UPDATE", "INSERT INTO t VALUES (3, 30, 0)", true},
		{"SELECT a.v FROM t a JOIN t b USING (id) FOR UPDATE", changeOne, true},
		{"SELECT v FROM t WHERE id = 1 LOCK IN SHARE MODE", changeOne, true},
		{"SELECT v FROM t WHERE id = 1 LOCK IN SHARE MODE", "SELECT v FROM t WHERE id = 1 LOCK IN SHARE MODE", false},
	} {
		db := open(t, "CREATE TABLE t (id INT PRIMARY KEY, k INT, v INT, KEY (k))", "INSERT INTO t VALUES (1, 10, 0), (2, 20, 0)", "CREATE TABLE log (n INT)")
		db.SetMaxOpenConns(2)
		begin := func(statement string) *sql.Tx {
			tx, err := db.Begin()
			if err == nil {
				_, err = tx.Exec(statement + "; INSERT INTO log VALUES (1)")
			}
			if err != nil {
				t.Fatalf("%s: %v", statement, err)
			}
			return tx
		}
		mine := begin(c.mine)
		if err := begin(c.others).Commit(); err != nil {
			t.Fatal(err)
		}
		if err := mine.Commit(); (err != nil) != c.conflict || err != nil && !strings.Contains(err.Error(), "restarting transaction") {
			t.Errorf("%s beside %s: the commit gave %v", c.mine, c.others, err)
		}
	}
}
