package dialect_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestRefusals(t *testing.T) {
	db := open(t, fixture...)
	for query, want := range map[string]string{
		"SELECT 9223372036854775807 + 1":                           "BIGINT value is out of range",
		"SELECT -9223372036854775807 - id FROM a":                  "BIGINT value is out of range",
		"SELECT SUM(a.v * 4611686018427387904) FROM a, b":          "BIGINT value is out of range",
		"UPDATE b SET v = v + 9223372036854775807":                 "BIGINT value is out of range",
		"INSERT INTO b (v) VALUES (4294967296 * 4294967296)":       "BIGINT value is out of range",
		"SELECT CAST(1 AS UNSIGNED) - 2":                           "BIGINT UNSIGNED value is out of range",
		"SELECT (SELECT SUM(a.v)) FROM a":                          "only columns of an outer query",
		"SELECT (SELECT MAX(a.v) FROM b) FROM a":                   "only columns of an outer query",
		"SELECT SUM(DISTINCT v) OVER () FROM a":                    "DISTINCT cannot be used in a window function",
		"SELECT RANK() OVER (ORDER BY COUNT(*)) FROM a GROUP BY k": "group in a derived table",
		"SELECT 1, 2 UNION SELECT 1":                               "different lengths",
		"SELECT INTERVAL 1 DAY":                                    "invalid use of an interval",
		"SELECT (SELECT v FROM a)":                                 "more than 1 row",
		"SELECT 1 FROM a WHERE k IN (SELECT k, v FROM b)":          "operand should have 1 column",
		"SELECT (1, 2) > ALL (SELECT k, v FROM b)":                 "only by = ANY or <> ALL",
		"SELECT 1 FROM a t, b t":                                   "Not unique table/alias",
		"SELECT v FROM a GROUP BY k":                               "not in GROUP BY",
		"SELECT (SELECT a.v) FROM a GROUP BY k":                    "not in GROUP BY",
		"SELECT 1 FROM a, (SELECT v FROM b GROUP BY k) t":          "not in GROUP BY",
		"SELECT plan FROM a":                                       "put it in backticks: `plan`",
		"CREATE TABLE plan (id INT)":                               "put it in backticks: `plan`",
		"SELECT " + nested("1 > ALL (SELECT ", "1", ")", 100):      "nested at most",
	} {
		if _, err := db.query(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s: got %v, want an error with %q", query, err, want)
		}
	}
}

func nested(before, inside, after string, depth int) string {
	return strings.Repeat(before, depth) + inside + strings.Repeat(after, depth)
}

func TestStatementsThatWrite(t *testing.T) {
	for _, c := range []struct {
		statements  []string
		query, want string
	}{
		{[]string{"UPDATE a SET v = (SELECT SUM(v) FROM b WHERE b.s = a.s) WHERE id IN (SELECT id FROM b)"},
			"SELECT v FROM a ORDER BY id", "6; 6; 1; 1; 9"},
		{[]string{"DELETE FROM a WHERE v > ALL (SELECT v FROM b WHERE b.k = a.k) OR k NOT IN (SELECT k FROM b)"},
			"SELECT id FROM a ORDER BY id", "1; 3"},
		{[]string{"INSERT INTO vacant SELECT COUNT(DISTINCT s) FROM a"}, "SELECT v FROM vacant", "2"},
		{[]string{"CREATE TABLE c AS SELECT id * 70 % 500 AS n, d * 10000 AS m FROM a WHERE id = 5"}, "SELECT * FROM c", "350 20000.00"},
		{[]string{"CREATE VIEW top AS SELECT id FROM a WHERE id >= ALL (SELECT id FROM b)"}, "SELECT * FROM top ORDER BY id", "4; 5"},
		{[]string{"SET @total = (SELECT SUM(d) FROM a)"}, "SELECT @total", "0.80"},
		{[]string{"SET sql_select_limit = 1"}, "SELECT a.id FROM a, b ORDER BY a.id DESC", "5"},
		{[]string{
			"CREATE VIEW pairs AS SELECT a.id, b.v FROM a JOIN b ON b.id = a.id",
			"CREATE TRIGGER copying AFTER UPDATE ON a FOR EACH ROW INSERT INTO vacant SELECT v FROM pairs WHERE id = NEW.id",
			"UPDATE a SET v = 0 WHERE id IN (2, 3)",
		}, "SELECT v FROM vacant ORDER BY v", "1; 6"},
	} {
		db := open(t, slices.Concat(fixture, c.statements)...)
		if got := strings.Join(db.must(t, c.query), "; "); got != c.want {
			t.Errorf("after %s\n got: %s\nwant: %s", c.statements, got, c.want)
		}
	}
}

func TestExplainShowsThePlan(t *testing.T) {
	db := open(t, fixture...)
	for query, want := range map[string]string{
		"EXPLAIN SELECT * FROM a WHERE id = 1":          "IndexedTableAccess(a)",
		"EXPLAIN SELECT * FROM a WHERE s IN ('x', 'y')": "IndexedTableAccess(a)",
		"EXPLAIN SELECT * FROM a JOIN b ON a.id = b.id": "AdaptiveQuery",
	} {
		if got := strings.Join(db.must(t, query), "\n"); !strings.Contains(got, want) {
			t.Errorf("%s has no %s:\n%s", query, want, got)
		}
	}
}

func TestPreparedStatementIsBoundAgain(t *testing.T) {
	db := open(t, fixture...)
	db.must(t, "PREPARE heavy FROM 'SELECT a.k FROM a JOIN b ON b.k = a.k GROUP BY a.k HAVING SUM(a.v * b.v) > ? ORDER BY 1'")
	for limit, want := range map[string]string{"0": "1; 2", "50": "1", "500": ""} {
		db.must(t, "SET @most = "+limit)
		if got := strings.Join(db.must(t, "EXECUTE heavy USING @most"), "; "); got != want {
			t.Errorf("above %s: got %q, want %q", limit, got, want)
		}
	}
}

func TestCancellationEndsAnEndlessJoin(t *testing.T) {
	db := open(t, fixture...)
	query := "SELECT COUNT(*) FROM a"
	for _, alias := range strings.Split("bcdefghijklmnopqrstuvwxyz", "") {
		query += ", a " + alias
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	var count int
	if err := db.QueryRowContext(ctx, query).Scan(&count); err == nil {
		t.Fatalf("counted %d rows", count)
	}
}
