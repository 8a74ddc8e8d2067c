package dialect_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// LIMIT keeps a join from merging rows for the grouping above it, and IS TRUE keeps an OR whole.
func TestMergedTailsAndAlternativesAgreeWithPlainJoins(t *testing.T) {
	db := open(t, "CREATE TABLE p (id INT PRIMARY KEY, k INT, d DECIMAL(4, 1), s VARCHAR(4) COLLATE utf8mb4_0900_ai_ci)")
	rapid.Check(t, func(t *rapid.T) {
		var rows []string
		for id := range 60 {
			rows = append(rows, fmt.Sprintf("(%d, %s, %s, %s)", id,
				pick(t, "0", "1", "2", "NULL"), pick(t, "1.0", "1.5", "2", "NULL"), pick(t, "'a'", "'A'", "'b'", "NULL")))
		}
		db.must(t, "DELETE FROM p")
		db.must(t, "INSERT INTO p VALUES "+strings.Join(rows, ", "))
		link := pick(t, "b.k = a.k AND c.id = b.id + 1", "b.s <> a.s AND c.id = b.k", "c.id = a.id AND b.d > c.k",
			"c.id = a.k AND b.id IN (a.id, a.k, c.k)", "(b.id = a.k AND c.id = a.id OR b.id = a.id AND c.id = a.k)")
		columns := fmt.Sprintf("%s AS x, %s AS y, %s AS z", pick(t, "a.id", "a.k"), pick(t, "b.k", "c.d", "1"), pick(t, "b.k", "b.d", "a.id", "c.id"))
		query := func(rest string) string {
			return "SELECT x, y, COUNT(*), COUNT(DISTINCT z), SUM(z), MIN(z) FROM (SELECT " + columns + " FROM p a, p b, p c WHERE " + rest +
				") j GROUP BY x, y ORDER BY x, y"
		}
		first, second, _ := strings.Cut(link, " AND ")
		plain := first + " AND (" + second + ") IS TRUE"
		if link[0] == '(' {
			plain = "c.id IN (SELECT a.id UNION SELECT a.k) AND " + link + " IS TRUE"
		}
		if got, want := db.must(t, query(link)), db.must(t, query(plain+" LIMIT 1000000")); !slices.Equal(got, want) {
			t.Fatalf("%s\n%q\nwant %q", query(link), got, want)
		}
	})
}
