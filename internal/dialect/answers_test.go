package dialect_test

import (
	"strings"
	"testing"
)

var fixture = []string{
	"CREATE TABLE a (id INT PRIMARY KEY, k INT, v INT, d DECIMAL(6, 2), s VARCHAR(9) COLLATE utf8mb4_0900_ai_ci, KEY (k), KEY (s))",
	"INSERT INTO a VALUES (1, 1, 5, 1.00, 'x'), (2, 1, 7, 0.30, 'X'), (3, 2, NULL, -2.50, 'é'), (4, NULL, 2, NULL, 'e'), (5, 2, 9, 2.00, NULL)",
	"CREATE TABLE b (id INT, k INT, v BIGINT, d DECIMAL(4, 1), s VARCHAR(9) COLLATE utf8mb4_0900_ai_ci)",
	"INSERT INTO b VALUES (1, 1, 6, 1.0, 'X'), (2, 1, 6, 0.3, 'y'), (3, 2, 1, NULL, 'E'), (4, NULL, NULL, 2.0, NULL)",
	"CREATE TABLE vacant (v INT)",
	"CREATE TABLE kinds (e ENUM('lo', 'hi'), s VARCHAR(3), day DATE)",
	"INSERT INTO kinds VALUES ('lo', '1', '2020-01-01'), ('hi', 'hi', NULL)",
	"CREATE VIEW sums AS SELECT k, SUM(v) AS total, AVG(d) AS mean FROM a GROUP BY k",
}

// answers holds what MariaDB gives, with rows joined by "; ".
var answers = map[string][]struct{ query, want string }{
	"exact sums": {
		{"SELECT SUM(v), AVG(v), SUM(d), AVG(d) FROM a", "23 5.7500 0.80 0.200000"},
		{"SELECT SUM(v), AVG(v), COUNT(v) FROM vacant", "NULL NULL 0"},
		{"SELECT SUM(DISTINCT v), AVG(DISTINCT v), AVG(-v) FROM b", "7 3.5000 -4.3333"},
		{"SELECT SUM(x), AVG(x) FROM (SELECT 9223372036854775807 AS x UNION ALL SELECT 9223372036854775807 UNION ALL SELECT 1) t",
			"18446744073709551615 6148914691236517205.0000"},
		{"SELECT SUM(9007199254740992 + id) FROM a", "45035996273704975"},
		{"SELECT k, total * 2, mean + 1, GREATEST(total, 10.5), COALESCE(mean, 0), CASE WHEN k = 1 THEN total ELSE mean END FROM sums ORDER BY k",
			"NULL 4 NULL 10.5 0.000000 NULL; 1 24 1.650000 12.0 0.650000 12.000000; 2 18 0.750000 10.5 -0.250000 -0.250000"},
		{"SELECT id, SUM(d) OVER (ORDER BY id), AVG(v) OVER (PARTITION BY k), SUM(v) OVER (ORDER BY id ROWS 1 PRECEDING) FROM a ORDER BY id",
			"1 1.00 6.0000 5; 2 1.30 6.0000 12; 3 -1.20 9.0000 7; 4 -1.20 2.0000 2; 5 0.80 9.0000 11"},
		{"SELECT id, COUNT(v) OVER (ORDER BY k), MAX(v) OVER (ORDER BY k, id), SUM(v) OVER (ORDER BY k DESC) FROM a ORDER BY id",
			"1 3 5 21; 2 3 7 21; 3 4 7 9; 4 1 2 23; 5 4 9 9"},
		{"SELECT SUM(v > 4), SUM(s), SUM(0.5e0) FROM a", "3 0 2.5"},
	},
	"arithmetic": {
		{"SELECT 1 / 3, -2 / 3, 1.00 / 3, 1 / 3 * 3, 100 * (1 / 3), 1 / 3 / 3, 1 / 0",
			"0.3333 -0.6667 0.333333 1.0000 33.3333 0.11111111 NULL"},
		{"SELECT 200 - 250, -7 % 3, 7.5 % 2, 7 DIV 2, -7.5 DIV 2, 1.5 * 1.25, 5 % 0", "-50 -1 1.5 3 -3 1.875 NULL"},
		{"SELECT 18446744073709551615 - 1, -(-9223372036854775808), 9223372036854775807 = 9223372036854775808, ABS(-128)",
			"18446744073709551614 9223372036854775808 0 128"},
		{"SELECT GREATEST(1, 2.50), LEAST(1, NULL), LEAST(0.1, 0.25, 3), GREATEST('a', 'b')", "2.50 NULL 0.10 b"},
		{"SELECT CEIL(d), FLOOR(d), SIGN(d), ROUND(d), ROUND(d, 1), TRUNCATE(d, 0), d FROM a WHERE id IN (2, 3) ORDER BY id",
			"1 0 1 0 0.3 0 0.30; -2 -3 -1 -3 -2.5 -2 -2.50"},
		{"SELECT CEIL(a.d), a.d FROM b JOIN a ON a.k = b.k AND a.id = 2", "1 0.30; 1 0.30"},
		{"SELECT id FROM a WHERE d > 0.295 AND d < 100000.5 AND d <> 1.001 ORDER BY id", "1; 2; 5"},
		{"SELECT COUNT(*) FROM a WHERE d = 0.304", "0"},
		{"SELECT id FROM a WHERE v IN (2, 4.6, 7.0) ORDER BY id", "2; 4"},
	},
	"HAVING": {
		{"SELECT a.k FROM a JOIN b ON b.k = a.k GROUP BY a.k HAVING SUM(a.v * b.v) > 50", "1"},
		{"SELECT a.k FROM a JOIN b ON b.k = a.k GROUP BY a.k HAVING SUM(b.v) < SUM(a.v) AND MAX(b.v) = 1", "2"},
		{"SELECT COUNT(*) FROM a, b WHERE a.id = b.id GROUP BY a.k, b.v HAVING b.v > 1 AND a.k = 1", "2"},
		{"SELECT a.id FROM a JOIN b ON b.id = a.k GROUP BY a.id, b.v HAVING b.v > 1 AND a.id > 2 ORDER BY 1", "3; 5"},
		{"SELECT COUNT(*) FROM a, b HAVING SUM(a.v * b.v) > 50", "20"},
		{"SELECT k FROM a GROUP BY k HAVING SUM(v) > (SELECT SUM(v) / 2 FROM a)", "1"},
		{"SELECT SUM(BINARY s = 'x'), SUM(BINARY s = 'X' OR id = 5), SUM(BINARY s = 'E'), SUM(BINARY s = 'e') FROM a",
			"1 2 0 1"},
		{"SELECT k, (SELECT COUNT(*) FROM b WHERE b.k = a.k) FROM a GROUP BY k ORDER BY k", "NULL 0; 1 2; 2 1"},
		{"SELECT (SELECT SUM(b.v) + a.id FROM b) FROM a ORDER BY id", "14; 15; 16; 17; 18"},
		{"SELECT CONCAT(COALESCE(@unset, '-'), MIN(id)) FROM a", "-1"},
	},
	"quantifiers": {
		{"SELECT 1 > ALL (SELECT v FROM vacant), NULL > ALL (SELECT v FROM vacant), 1 > ANY (SELECT v FROM vacant), '> all ('",
			"1 1 0 > all ("},
		{"SELECT v > ALL (SELECT v FROM b), v > SOME (SELECT v FROM b), v <> ANY (SELECT v FROM b WHERE k = 1) FROM a ORDER BY id",
			"0 1 1; NULL 1 1; NULL NULL NULL; 0 1 1; NULL 1 1"},
		{"SELECT id FROM a WHERE v >= ALL (SELECT v FROM b WHERE b.k = a.k) ORDER BY id", "2; 4; 5"},
		{"SELECT a.k FROM a JOIN b ON b.k = a.k GROUP BY a.k HAVING SUM(b.v) + 1 = ALL (SELECT 3 UNION ALL SELECT 3.0)",
			"2"},
		{"SELECT k FROM a GROUP BY k HAVING COUNT(*) >= ALL (SELECT COUNT(*) FROM a GROUP BY k) ORDER BY k", "1; 2"},
	},
	"subqueries": {
		{"SELECT EXISTS (SELECT COUNT(*) FROM vacant), EXISTS (SELECT 1 FROM a LIMIT 0), EXISTS (SELECT 1 FROM a LIMIT 1 OFFSET 5)",
			"1 0 0"},
		{"SELECT COUNT(*) FROM a WHERE EXISTS (SELECT COUNT(*) FROM b WHERE b.k = a.id)", "5"},
		{"SELECT COUNT(*) FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k LIMIT 0)", "0"},
		{"SELECT v NOT IN (SELECT v FROM b), v NOT IN (SELECT v FROM vacant), k NOT IN (SELECT k FROM b WHERE b.id = a.id) FROM a ORDER BY id",
			"NULL 1 0; NULL 1 0; NULL 1 0; NULL 1 NULL; NULL 1 1"},
		{"SELECT (k, d) IN (SELECT k, d FROM b) FROM a ORDER BY id", "1; 1; NULL; NULL; NULL"},
		{"SELECT id FROM b WHERE NOT EXISTS (SELECT * FROM sums WHERE sums.k = b.k AND total > 10) ORDER BY id", "3; 4"},
		{"SELECT 1 AS x, (SELECT x) AS y", "1 1"},
		{"SELECT MIN(k), (SELECT MAX(k) FROM a), (SELECT COUNT(*) FROM a), (SELECT MAX(v) FROM vacant) FROM a",
			"1 2 5 NULL"},
		{"SELECT a.id, t.one FROM a LEFT JOIN (SELECT id, 1 AS one FROM b) t ON t.id = a.id + 2 ORDER BY a.id",
			"1 1; 2 1; 3 NULL; 4 NULL; 5 NULL"},
		{"WITH RECURSIVE n (i) AS (SELECT 1 UNION SELECT a.id + 1 FROM n x JOIN a ON a.id = x.i) SELECT SUM(p.i * q.i) FROM n p JOIN n q ON p.i = q.i",
			"91"},
	},
	"equal values": {
		{"SELECT COUNT(DISTINCT s), COUNT(DISTINCT CONCAT(s, '!')), (SELECT COUNT(*) FROM (SELECT DISTINCT s FROM a) t) FROM a",
			"2 2 3"},
		{"SELECT COUNT(*) FROM a GROUP BY s ORDER BY MIN(id)", "2; 2; 1"},
		{"SELECT COUNT(*) FROM (SELECT s FROM a UNION SELECT 'Y' UNION SELECT s FROM b) t", "4"},
		{"SELECT a.id, b.id FROM a JOIN b ON a.s = b.s ORDER BY a.id", "1 1; 2 1; 3 3; 4 3"},
		{"SELECT id FROM a WHERE s IN ('X', 'E') ORDER BY id", "1; 2; 3; 4"},
		{"SELECT id FROM a WHERE COALESCE(s, 'n') NOT IN ('X', 'E')", "5"},
		{"SELECT s IN (SELECT s FROM b WHERE s IS NOT NULL) FROM a ORDER BY id", "1; 1; 1; 1; NULL"},
		{"SELECT MIN(s), MAX(s) FROM b", "E y"},
		{"SELECT LOCATE('I', s), LOCATE('i', s, 2), LOCATE('h', s, 2), FIELD(s, 'HI', 'hi'), FIELD(1.0, 2, 1) FROM kinds WHERE s = 'hi'",
			"0 2 0 2 2"},
		{"SELECT INSTR(s, 'x') FROM b ORDER BY id", "1; 0; 0; NULL"},
		{"SELECT COUNT(*), COUNT(DISTINCT d) FROM (SELECT d FROM a UNION SELECT d FROM b UNION SELECT k FROM b) t",
			"5 4"},
		{"SELECT a.id, b.id FROM a JOIN b ON a.d = b.d ORDER BY a.id", "1 1; 2 2; 5 4"},
		{"SELECT id FROM a WHERE d IN (SELECT k FROM b) ORDER BY id", "1; 5"},
		{"SELECT id FROM a WHERE k IN (SELECT d FROM b WHERE id = 2)", ""},
		{"SELECT k FROM a INTERSECT ALL SELECT k FROM b ORDER BY k", "NULL; 1; 1; 2"},
		{"SELECT d FROM a EXCEPT SELECT d FROM b", "-2.50"},
	},
	"labels and dates as text": {
		{"SELECT COALESCE(e, 'x'), COALESCE(day, 'never'), e = s, e IN (SELECT s FROM kinds) FROM kinds ORDER BY s",
			"lo 2020-01-01 0 0; hi never 1 1"},
		{"SELECT MIN(e), MAX(e) FROM kinds", "hi lo"},
		{"SELECT day FROM kinds UNION SELECT '2020-01-01' ORDER BY 1", "NULL; 2020-01-01"},
	},
	"former panics": {
		{"SELECT SUBSTRING('abc', 2, 9223372036854775807), SUBSTRING('abc', -9223372036854775808, 2), INSERT('abc', 2, 9223372036854775807, 'x')",
			"bc  ax"},
		{"SELECT DATE('2020-01-01') + INTERVAL v DAY FROM a WHERE id = 3", "NULL"},
	},
}

func TestAnswers(t *testing.T) {
	db := open(t, fixture...)
	for kind, cases := range answers {
		t.Run(kind, func(t *testing.T) {
			for _, c := range cases {
				if got := strings.Join(db.must(t, c.query), "; "); got != c.want {
					t.Errorf("%s\n got: %s\nwant: %s", c.query, got, c.want)
				}
			}
		})
	}
}
