package attached_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestFiltersAndColumnsReachTheServer(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (id INT, n INT, day DATE, name VARCHAR(9), wide TEXT)")
	f.run("CREATE TABLE l (id INT)", "INSERT INTO l VALUES (1)", "CREATE VIEW v AS SELECT id, n AS m FROM hr.t")
	for query, want := range map[string]string{
		"SELECT id FROM hr.t WHERE n > -5 AND RAND() < 2":                                "SELECT `id`, `n` FROM `t` WHERE `n` > -5",
		"SELECT COUNT(*) FROM hr.t":                                                      "SELECT 1 FROM `t`",
		"SELECT id FROM hr.t WHERE day IS NULL OR n IS NOT NULL":                         "WHERE (`day` IS NULL OR (NOT (`n` IS NULL)))",
		"SELECT l.id FROM l JOIN hr.t r ON r.id = l.id WHERE r.name IN ('a', 'b')":       "SELECT `id`, `name` FROM `t` WHERE `name` IN ('a', 'b')",
		"SELECT l.id FROM l LEFT JOIN hr.t r ON r.id = l.id AND r.day = '2026-01-02'":    "SELECT `id`, `day` FROM `t` WHERE `day` = '2026-01-02'",
		"SELECT id FROM l WHERE EXISTS (SELECT 1 FROM hr.t WHERE t.id = l.id AND 3 < n)": "SELECT `id`, `n` FROM `t` WHERE `n` > 3",
		"SELECT id FROM v WHERE m = 4":                                                   "SELECT `id`, `n` FROM `t` WHERE `n` = 4",
		"INSERT INTO l SELECT id FROM hr.t WHERE n = 6":                                  "SELECT `id`, `n` FROM `t` WHERE `n` = 6",
		"CREATE TABLE c AS SELECT id FROM hr.t WHERE n = 7":                              "SELECT `id`, `n` FROM `t` WHERE `n` = 7",
	} {
		f.proxy.heard()
		f.run(query)
		assert.Contains(t, f.proxy.heard(), want, query)
	}
}

var (
	numbers = []string{"0", "1", "-1", "2", "1.5", "-0.50", "127", "128", "9007199254740993", "18446744073709551615", "1e0", "0.1", "'1'", "TRUE", "NULL"}
	texts   = []string{"'a'", "'A'", "'a '", "'á'", "''", "'b'", "'ss'", "'ß'", "'s'", "'😀'", "'1'", "'it''s'", "NULL"}
	days    = []string{"'2026-01-02'", "'2026-01-02 00:00:00'", "'2026-01-02 10:00:00'", "'2026-01-03'", "'2026-01-02 10:00:00.5'", "NULL"}
	samples = []struct {
		name, typ        string
		stored, compared []string
	}{
		{"i", "TINYINT", []string{"0", "1", "-1", "2", "127", "NULL"}, numbers},
		{"u", "BIGINT UNSIGNED", []string{"0", "1", "9007199254740992", "9007199254740993", "18446744073709551615", "NULL"}, numbers},
		{"d", "DECIMAL(6,2)", []string{"0", "1.5", "-0.5", "0.1", "NULL"}, numbers},
		{"f", "FLOAT", []string{"0", "1.5", "0.1", "NULL"}, numbers},
		{"ci", "VARCHAR(5) COLLATE utf8mb4_general_ci", texts, texts},
		{"uca", "VARCHAR(5) COLLATE utf8mb4_unicode_ci", texts, texts},
		{"bin", "VARCHAR(5) COLLATE utf8mb4_bin", texts, texts},
		{"lat", "VARCHAR(5) CHARSET latin1", texts[:9], texts},
		{"e", "ENUM('b','a','1')", []string{"'a'", "'b'", "'1'", "NULL"}, []string{"'a'", "'b'", "'A'", "'1'", "1"}},
		{"day", "DATE NOT NULL", []string{"'2026-01-02'", "'2026-01-03'", "'0000-00-00'"}, days},
		{"dt", "DATETIME(1)", days, days},
		{"ts", "TIMESTAMP NULL", days, days},
	}
)

func condition(t *rapid.T, tables []string, depth int) string {
	pick := func(from ...string) string { return rapid.SampledFrom(from).Draw(t, "part") }
	if depth > 0 && rapid.Bool().Draw(t, "nested") {
		return pick("", "NOT ") + "(" + condition(t, tables, depth-1) + pick(" AND ", " OR ") + condition(t, tables, depth-1) + ")"
	}
	c := samples[rapid.IntRange(0, len(samples)-1).Draw(t, "column")]
	name, x, y, op := pick(tables...)+"."+c.name, pick(c.compared...), pick(c.compared...), pick(" = ", " <> ", " < ", " <= ", " > ", " >= ", " <=> ")
	return pick(name+op+x, x+op+name, name+" = "+x, name+pick(" IS NULL", " IS NOT NULL"),
		name+pick("", " NOT")+" IN ("+x+", "+y+")", name+pick("", " NOT")+" BETWEEN "+x+" AND "+y)
}

// The twin is a local copy, made by a reading without a filter.
func TestPushedFiltersChangeNoResult(t *testing.T) {
	setup, random := "CREATE TABLE t (id INT PRIMARY KEY", rand.New(rand.NewPCG(1, 2))
	for _, c := range samples {
		setup += ", " + c.name + " " + c.typ
	}
	setup += ");"
	for id := range 40 {
		setup += fmt.Sprint("INSERT INTO t VALUES (", id)
		for _, c := range samples {
			setup += ", " + c.stored[random.IntN(len(c.stored))]
		}
		setup += ");"
	}
	f := newFixture(t, setup)
	f.run("CREATE TABLE twin LIKE hr.t", "INSERT INTO twin SELECT * FROM hr.t", "BEGIN")
	pushed := 0
	rapid.Check(t, func(t *rapid.T) {
		a, b, ab := condition(t, []string{"a"}, 2), condition(t, []string{"b"}, 1), condition(t, []string{"a", "b"}, 2)
		for _, query := range []string{
			"SELECT id FROM $ a WHERE " + a + " ORDER BY id",
			"SELECT a.id, b.ci FROM $ a JOIN $ b ON b.id = a.id + 1 AND " + b + " WHERE " + ab + " ORDER BY a.id",
			"SELECT a.id, b.id FROM $ a LEFT JOIN $ b ON b.id = a.id + 1 AND " + ab + " WHERE " + b + " ORDER BY a.id",
			"SELECT a.id, b.id FROM $ b RIGHT JOIN $ a ON b.id = a.id + 1 AND " + ab + " ORDER BY a.id",
			"SELECT id FROM $ a WHERE NOT EXISTS (SELECT 1 FROM $ b WHERE b.id = a.id + 1 AND " + ab + ") ORDER BY id",
			"WITH w AS (SELECT * FROM $) SELECT a.id FROM w a JOIN w b ON b.id = a.id + 1 WHERE " + ab + " ORDER BY a.id",
			"SELECT COUNT(*), SUM(id) FROM (SELECT * FROM $ ORDER BY id LIMIT 20) a WHERE " + a,
			"SELECT a.i, COUNT(*) FROM $ a WHERE " + a + " GROUP BY a.i HAVING MAX(a.d) > 0 ORDER BY MIN(a.id)",
		} {
			want, err := f.try(strings.ReplaceAll(query, "$", "twin"))
			if err != nil {
				continue // a row that fails a comparison need not be read
			}
			got, err := f.try(strings.ReplaceAll(query, "$", "hr.t"))
			require.NoError(t, err, query)
			require.Equal(t, want, got, query)
		}
		pushed += strings.Count(f.proxy.heard(), "FROM `t` WHERE")
		if want, err := f.try("SELECT id FROM twin a WHERE (" + a + ") IS NOT TRUE ORDER BY id"); err == nil {
			f.run("SAVEPOINT whole", "DELETE FROM hr.t WHERE "+strings.ReplaceAll(" "+strings.ReplaceAll(a, "(", "( "), " a.", " "))
			got := f.run("SELECT id FROM hr.t ORDER BY id")
			f.run("ROLLBACK TO whole")
			require.Equal(t, want, got, "DELETE WHERE "+a)
		}
	})
	assert.Positive(t, pushed)
}

// Equality under this collation is pushed as it is, so no character may equal an ASCII one here alone.
func TestGeneralCollationAgreesWithTheServer(t *testing.T) {
	f := newFixture(t, `CREATE VIEW chars AS SELECT seq, CONVERT(CHAR(seq USING utf32) USING utf8mb4) COLLATE utf8mb4_general_ci AS c
		FROM seq_0_to_66000 WHERE seq NOT BETWEEN 0xD800 AND 0xDFFF`)
	const pairs = "SELECT a.seq, b.seq FROM $ a JOIN $ b ON a.c = b.c WHERE a.seq BETWEEN 32 AND 126 ORDER BY 1, 2"
	f.gives(strings.ReplaceAll(pairs, "$", "hr.chars"), connect(t, f.admin).run("USE "+f.schema,
		"CREATE TEMPORARY TABLE k (KEY (c(1))) AS SELECT * FROM chars WHERE c <= '~'", strings.ReplaceAll(pairs, "$", "k")))
}
