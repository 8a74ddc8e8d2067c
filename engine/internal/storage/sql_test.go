package storage

import (
	"context"
	"fmt"
	"strings"
	"testing"
)

func TestEveryTypeSurvivesARestart(t *testing.T) {
	options := Options{Dir: t.TempDir()}
	c := open(t, options).connect().run(`CREATE TABLE t (
		id BIGINT UNSIGNED PRIMARY KEY, a BOOLEAN, b MEDIUMINT, c FLOAT, d DOUBLE, e DECIMAL(30,4) DEFAULT 1.5,
		f CHAR(3) COLLATE utf8mb4_0900_ai_ci DEFAULT 'a''b', g TEXT, h VARBINARY(4), i DATE, j DATETIME(6), k TIME, l YEAR,
		m ENUM('x','y''z'), n SET('p','q'), o BIT(3), p JSON, q POINT SRID 0, r MEDIUMTEXT CHARACTER SET latin1, s TINYBLOB,
		u INT AS (b + 1) VIRTUAL, KEY (u), UNIQUE (f, e), CHECK (b < 0)) COMMENT 'all'`,
		`INSERT INTO t VALUES (18446744073709551615, TRUE, -5, 1.5, 1e300, DEFAULT, DEFAULT, 'é', 'ab', '1000-01-01',
		'2024-02-29 01:02:03.000004', '-12:00:01', 1999, 'y''z', 'p,q', 5, '{"a": [1, 2.5, null, true], "b": "c"}',
		POINT(1, 2), '', '', DEFAULT)`)
	const everything = "SELECT id, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o + 0, p, ST_AsText(q), r, s, u FROM t WHERE u = -4"
	const want = `18446744073709551615,1,-5,1.5,1e+300,1.5000,a'b,é,ab,1000-01-01,2024-02-29 01:02:03.000004,-12:00:01.000000,1999,` +
		`y'z,p,q,5,{"a": [1, 2.5, null, true], "b": "c"},POINT(1 2),,,-4`
	c.expect(everything, want)
	definition, err := c.query(c.context(), "SHOW CREATE TABLE t")
	must(t, err)
	for _, part := range []string{"tinyint(1)", "decimal(30,4)", "`g` text", "mediumtext CHARACTER SET latin1", "tinyblob", "SRID 0"} {
		if !strings.Contains(definition, part) {
			t.Errorf("%q is missing from %s", part, definition)
		}
	}
	c.close()

	c = open(t, options).connect()
	c.expect(everything, want)
	c.expect("SHOW CREATE TABLE t", definition)
	c.refuse("INSERT INTO t (id, f) VALUES (1, 'A''B')", "duplicate unique key")
	c.refuse("INSERT INTO t (id, b, f) VALUES (1, 1, 'z')", "Check constraint")
}

func TestAStatementDoesNotMeetItsOwnRows(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, k INT, KEY (k))", "INSERT INTO t VALUES (1, 1)")
	for n := 1; n < 1024; n *= 2 {
		c.run(fmt.Sprintf("INSERT INTO t SELECT id + %d, k + %d FROM t", n, n))
	}
	c.run("UPDATE t SET k = k + 5000 WHERE k > 0")
	c.expect("SELECT COUNT(*), MIN(k), MAX(k) FROM t", "1024,5001,6024")
	c.run("INSERT INTO t SELECT /*+ LOOKUP_JOIN(a,b) JOIN_ORDER(a,b) */ b.id + 1024, 0 FROM t a JOIN t b ON b.id = a.id + 1023")
	c.expect("SELECT id FROM t WHERE id > 1024", "2048")
}

func TestKeylessTables(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT, b TEXT, KEY (a))", "INSERT INTO t VALUES (3,'x'), (1,'y'), (2,'y'), (1,'y'), (NULL,NULL)")
	c.run("UPDATE t SET a = a + 1 WHERE b = 'y'")
	c.expect("SELECT * FROM t", "3,x;2,y;3,y;2,y;NULL,NULL")
	c.run("DELETE FROM t WHERE a = 2 LIMIT 1")
	c.expect("SELECT * FROM t", "3,x;3,y;2,y;NULL,NULL")
	c.run("UPDATE t SET a = 9 WHERE b IS NOT NULL ORDER BY b DESC, a LIMIT 2")
	c.expect("SELECT * FROM t", "3,x;9,y;9,y;NULL,NULL")
}

func TestIndexesServeRangesAndOrder(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, a INT, s VARCHAR(9) COLLATE utf8mb4_0900_ai_ci, KEY (a), KEY (s))",
		"INSERT INTO t VALUES (1, 2, 'b'), (2, NULL, 'Á'), (3, 1, 'C'), (4, 3, 'a')")
	for query, want := range map[string]string{
		"SELECT id FROM t WHERE a > 1.5":      "1;4",
		"SELECT id FROM t WHERE a IS NULL":    "2",
		"SELECT id FROM t WHERE s = 'A'":      "2;4",
		"SELECT id FROM t ORDER BY id DESC":   "4;3;2;1",
		"SELECT id FROM t WHERE id IN (4, 1)": "1;4",
	} {
		c.expect(query, want)
		plan, err := c.query(c.context(), "EXPLAIN PLAN "+query)
		if err != nil || !strings.Contains(plan, "IndexedTableAccess") || strings.Contains(plan, "Sort") {
			t.Errorf("%s is planned as %s, %v", query, plan, err)
		}
	}
}

func TestDeclaredIndexesGiveRightAnswers(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, p POINT NOT NULL SRID 0, SPATIAL KEY (p))",
		"INSERT INTO t VALUES (1, POINT(1, 1)), (2, POINT(2, 2))")
	c.expect("SELECT id FROM t WHERE ST_Intersects(p, POINT(2, 2))", "2")
	c.expect("SELECT id FROM t WHERE p = POINT(2, 2)", "2")
	c.expect("SELECT a.id FROM t a JOIN t b ON a.p = b.p ORDER BY a.id", "1;2")
}

func TestUniquePrefix(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, s TEXT, UNIQUE (s(2)))", "INSERT INTO t VALUES (1, 'ééz'), (2, 'é')")
	c.refuse("INSERT INTO t VALUES (3, 'ééa')", "duplicate unique key")
	c.expect("SELECT id FROM t WHERE s > 'ééa'", "1")
}

func TestAutoIncrement(t *testing.T) {
	options := Options{Dir: t.TempDir()}
	c := open(t, options).connect().run("CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY)",
		"INSERT INTO t VALUES (NULL), (10), (NULL)", "DELETE FROM t WHERE id = 11")
	c.close()
	c = open(t, options).connect().run("INSERT INTO t VALUES ()")
	c.expect("SELECT * FROM t", "1;10;12")
	c.run("ALTER TABLE t AUTO_INCREMENT = 2", "INSERT INTO t VALUES ()")
	c.expect("SELECT MAX(id) FROM t", "13")
	c.run("TRUNCATE t", "INSERT INTO t VALUES ()")
	c.expect("SELECT * FROM t", "1")
	c.run("INSERT INTO t VALUES (2147483647)").refuse("INSERT INTO t VALUES ()", "duplicate primary key")
}

func TestAFailedRewriteLeavesNothing(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (e ENUM('a','b'), n INT)", "INSERT INTO t VALUES ('a', 1), ('b', NULL)")
	c.refuse("ALTER TABLE t MODIFY e ENUM('a')", "Data truncated")
	c.refuse("ALTER TABLE t ADD PRIMARY KEY (n)", "non-nullable")
	c.expect("SELECT COUNT(*) FROM t", "2")
}

func TestAlterTable(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT, b VARCHAR(5), KEY ab (a, b))", "INSERT INTO t VALUES (2, '10'), (1, '9'), (3, '9')")
	c.refuse("ALTER TABLE t ADD COLUMN z INT, ADD UNIQUE (b)", "duplicate unique key")
	c.refuse("ALTER TABLE t ADD PRIMARY KEY (b)", "duplicate primary key")
	c.expect("SELECT * FROM t", "2,10;1,9;3,9")
	c.run("ALTER TABLE t ADD PRIMARY KEY (a)", "ALTER TABLE t MODIFY b INT", "ALTER TABLE t ADD c INT DEFAULT 7 FIRST",
		"ALTER TABLE t RENAME COLUMN b TO bb", "RENAME TABLE t TO u")
	c.expect("SELECT * FROM u", "7,1,9;7,2,10;7,3,9")
	c.run("ALTER TABLE u DROP PRIMARY KEY", "ALTER TABLE u DROP COLUMN a")
	c.expect("SELECT bb FROM u WHERE bb > 9", "10")
	c.expect("SELECT COUNT(*) FROM u", "3")
}

func TestForeignKeysTriggersAndProcedures(t *testing.T) {
	c := fresh(t, "CREATE TABLE p (id INT PRIMARY KEY)", "CREATE TABLE c (p INT, FOREIGN KEY (p) REFERENCES p (id) ON DELETE CASCADE)",
		"CREATE TABLE log (n INT CHECK (n < 4))", "CREATE TRIGGER tr AFTER INSERT ON p FOR EACH ROW INSERT INTO log SELECT COUNT(*) FROM p",
		"CREATE PROCEDURE adopt(x INT) INSERT INTO c VALUES (x), (x)", "INSERT INTO p VALUES (1), (2)", "CALL adopt(1)", "CALL adopt(2)")
	c.expect("SELECT * FROM log", "1;2")
	c.refuse("CALL adopt(3)", "Foreign key violation")
	c.run("RENAME TABLE p TO parent", "CREATE VIEW p AS SELECT * FROM parent")
	c.refuse("INSERT INTO parent VALUES (3), (4)", "Check constraint")
	c.run("DELETE FROM parent WHERE id = 1")
	c.expect("SELECT (SELECT COUNT(*) FROM log), p FROM c", "2,2;2,2")
}

func TestAProcedureRunsInItsCallersTransaction(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT PRIMARY KEY)", "CREATE TABLE log (n INT)",
		"CREATE PROCEDURE note() INSERT INTO log SELECT COUNT(*) FROM t", "CREATE PROCEDURE twice() BEGIN CALL note(); CALL note(); END")
	c.run("BEGIN", "INSERT INTO t VALUES (1)", "CALL note()", "COMMIT", "BEGIN", "CALL note()", "ROLLBACK")
	c.run("SET autocommit = 0", "CALL note()", "ROLLBACK", "SET autocommit = 1")
	c.expect("SELECT * FROM log", "1")
	c.run("CREATE TRIGGER tr AFTER INSERT ON t FOR EACH ROW CALL twice()", "INSERT INTO t VALUES (2), (3)")
	c.refuse("INSERT INTO t VALUES (4), (1)", "duplicate")
	c.connect().expect("SELECT * FROM log", "1;2;2;3;3")
	c.connect().expect("SELECT * FROM t", "1;2;3")
}

func TestAProcedureReadsBetweenItsStatements(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT)", "INSERT INTO t VALUES (4)", `CREATE PROCEDURE p() BEGIN
		DECLARE x INT; DECLARE c CURSOR FOR SELECT a FROM t;
		OPEN c; FETCH c INTO x; INSERT INTO t VALUES (x + 1); CLOSE c; END`, "CALL p()")
	c.expect("SELECT * FROM t", "4;5")
}

func TestFullText(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, s TEXT, FULLTEXT (s))",
		"INSERT INTO t VALUES (1, 'local search'), (2, 'query planning'), (3, 'search trees')",
		"UPDATE t SET s = 'balanced trees' WHERE id = 3", "ALTER TABLE t ADD n INT FIRST")
	c.expect("SELECT id FROM t WHERE MATCH (s) AGAINST ('search')", "1")
	c.expect("SHOW TABLES", "t")
	c.expect("SELECT id FROM t ORDER BY s DESC", "2;1;3")
	for _, hint := range []string{"LOOKUP_JOIN", "MERGE_JOIN"} {
		c.expect("SELECT /*+ "+hint+"(a,b) */ a.id, b.id FROM t a JOIN t b ON a.s = b.s ORDER BY a.id", "1,1;2,2;3,3")
	}
}

func TestDroppingADatabaseLeavesNothing(t *testing.T) {
	c := fresh(t, "CREATE DATABASE d", "CREATE TABLE d.t (a INT)", "INSERT INTO d.t VALUES (1)", "DROP DATABASE D", "CREATE DATABASE d")
	c.expect("SHOW TABLES FROM d", "")
	c.run("CREATE TABLE d.t (a INT)")
	c.expect("SELECT COUNT(*) FROM d.t", "0")
}

// expiringContext is cancelled once it has been asked often enough.
type expiringContext struct {
	context.Context
	cancel func()
	left   int
}

func (c *expiringContext) Done() <-chan struct{} {
	if c.left--; c.left == 0 {
		c.cancel()
	}
	return c.Context.Done()
}

func TestACancelledStatementWritesAllOrNothing(t *testing.T) {
	for _, insert := range []string{"INSERT", "INSERT IGNORE"} {
		c := fresh(t, "CREATE TABLE t (a INT PRIMARY KEY)")
		for calls, err := 1, context.Canceled; err != nil; calls++ {
			inner, cancel := context.WithCancel(context.Background())
			_, err = c.query(c.context().WithContext(&expiringContext{inner, cancel, calls}), insert+" INTO t VALUES (1), (2), (3)")
			cancel()
			if err != nil {
				c.expect("SELECT * FROM t", "")
			}
		}
		c.expect("SELECT * FROM t", "1;2;3")
	}
}
