package attached_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/choosedb/choosedb/engine"
)

func TestInsertIsAllOrNothing(t *testing.T) {
	f := newFixture(t, `CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT NOT NULL DEFAULT 7, pad TEXT);
		CREATE VIEW many AS SELECT seq FROM seq_1_to_2000`)
	f.run("INSERT INTO hr.t (pad) VALUES ('a')", "INSERT INTO hr.t VALUES (NULL, DEFAULT, CONCAT('b', (SELECT MAX(n) FROM hr.t)))")
	f.gives("SELECT LAST_INSERT_ID(), ROW_COUNT()", "2,1")
	f.run("SET sql_select_limit = 1", "INSERT INTO hr.t (n, pad) SELECT n + 1, pad FROM hr.t", "SET sql_select_limit = 100")
	const all = "1,7,a 2,7,b7 3,8,a 4,8,b7"
	f.gives("SELECT * FROM hr.t", all)

	const lateDuplicate = "INSERT INTO hr.t SELECT 2004 - seq, 1, REPEAT('x', 1000) FROM hr.many"
	f.fails(lateDuplicate, "Duplicate entry '4'")
	f.gives("SELECT * FROM hr.t", all)
	f.run("BEGIN", "DELETE FROM hr.t WHERE id = 1")
	_, err := f.try(lateDuplicate)
	assert.ErrorIs(t, err, engine.ErrDuplicate)
	f.run("SAVEPOINT p", "DELETE FROM hr.t", "ROLLBACK TO p", "REPLACE INTO hr.t VALUES (2, 0, 'r')", "INSERT IGNORE INTO hr.t VALUES (3, 0, '')", "COMMIT")
	f.gives("SELECT * FROM hr.t", "2,0,r 3,8,a 4,8,b7")
}

func TestReplacingAPlan(t *testing.T) {
	f := newFixture(t, "CREATE TABLE rota (week INT, who INT); INSERT INTO rota VALUES (1, 1), (2, 2)")
	other := connect(t, f.engine.DB())
	f.run("CREATE TABLE notes (n INT PRIMARY KEY)")
	replace := []string{"BEGIN", "DELETE FROM hr.rota WHERE week = 2", "INSERT INTO hr.rota SELECT 2, 5", "INSERT INTO notes VALUES (1)"}
	const both = "SELECT week, who, (SELECT COUNT(*) FROM notes) FROM hr.rota"
	f.run(replace...)
	f.gives(both, "1,1,1 2,5,1")
	other.gives(both, "1,1,0 2,2,0")
	f.run("ROLLBACK")
	f.gives(both, "1,1,0 2,2,0")
	f.run(append(replace, "COMMIT")...)
	other.gives(both, "1,1,1 2,5,1")

	f.run("BEGIN", "DELETE FROM hr.rota", "INSERT INTO notes VALUES (2)")
	other.run("INSERT INTO notes VALUES (2)")
	_, err := f.try("COMMIT")
	assert.ErrorContains(t, err, "hr are committed, but the local ones are not")
	assert.NotErrorIs(t, err, engine.ErrRetry)
}

func TestUpdateAndDeleteByKey(t *testing.T) {
	f := newFixture(t, `CREATE TABLE t (a INT, b VARCHAR(5), n INT NOT NULL, u INT UNIQUE, PRIMARY KEY (a, b));
		INSERT INTO t VALUES (1, 'x', 0, 1), (1, 'y''', 0, 2), (2, 'x', 0, 3), (3, 'z', 0, 4)`)
	f.run("CREATE TABLE picks (a INT PRIMARY KEY, n INT)", "INSERT INTO picks VALUES (2, 20)", "BEGIN", "SELECT * FROM hr.t")
	f.remote(t, "UPDATE t SET n = 5 WHERE a = 1")
	f.run("UPDATE hr.t SET n = n + 1 WHERE a = 1", "COMMIT", "UPDATE hr.t AS r JOIN picks p ON p.a = r.a SET r.n = p.n")
	f.gives("SELECT n FROM hr.t ORDER BY a, b", "6 6 20 0")
	f.fails("UPDATE hr.t SET u = 9", "Duplicate entry")
	f.gives("SELECT u FROM hr.t ORDER BY u", "1 2 3 4")
	f.run("UPDATE picks p JOIN hr.t r ON r.a = p.a SET p.n = r.u")
	f.gives("SELECT n FROM picks", "3")
	f.run("DELETE FROM hr.t WHERE b LIKE 'y%'", "DELETE r FROM hr.t r JOIN picks p ON p.a = r.a", "DELETE FROM hr.t ORDER BY a DESC LIMIT 1")
	f.gives("SELECT a, b FROM hr.t", "1,x")
	f.run("USE hr", "DELETE FROM t WHERE a IN (SELECT n - 2 FROM main.picks)")
	f.gives("SELECT COUNT(*) FROM t", "0")
}

func TestRefusals(t *testing.T) {
	f := newFixture(t, `CREATE TABLE t (id INT PRIMARY KEY, n INT DEFAULT 3); CREATE TABLE bare (n INT); CREATE VIEW v AS SELECT * FROM t;
		CREATE TABLE old (n INT) ENGINE = MyISAM; INSERT INTO t VALUES (1, 1)`)
	for _, statement := range []string{
		"CREATE TABLE hr.x (n INT)", "CREATE TABLE hr.x AS SELECT 1 AS n", "DROP TABLE hr.t", "ALTER TABLE hr.t ADD m INT", "TRUNCATE hr.t",
		"CREATE INDEX i ON hr.t (n)", "CREATE VIEW hr.w AS SELECT 1", "DROP DATABASE hr", "ALTER TABLE hr.t ALTER n SET DEFAULT 1",
		"CREATE SPECIFICATION hr.s (CREATE VIEW w AS SELECT CHOOSE(SELECT 1) AS c)",
	} {
		f.fails(statement, "hr is an attached database")
	}
	f.fails("CREATE DATABASE HR", "exists")
	f.fails("UPDATE hr.bare SET n = 1", "no primary key")
	f.fails("DELETE FROM hr.bare WHERE n % 2 = 1", "no primary key")
	f.fails("INSERT INTO hr.old VALUES (1)", "MyISAM could not undo")
	f.fails("DELETE FROM hr.v", "is a view")
	f.fails("UPDATE hr.t SET n = DEFAULT", "not supported")
	f.fails("INSERT INTO hr.t VALUES (1, 1) ON DUPLICATE KEY UPDATE n = 2", "not supported")
	f.run("CREATE TABLE l (n INT)", "CREATE TABLE alike LIKE hr.t", "CREATE TRIGGER g AFTER INSERT ON l FOR EACH ROW DELETE FROM hr.t")
	f.fails("INSERT INTO l VALUES (1)", "trigger")
	f.fails("UPDATE hr.t, l SET t.n = 1, l.n = 1", "several tables")
	f.run("START TRANSACTION READ ONLY")
	f.fails("DELETE FROM hr.t", "READ ONLY")
	f.run("ROLLBACK")
	f.gives("SELECT * FROM hr.t", "1,1")

	f.options.Attach = append(f.options.Attach, engine.Attachment{Name: "again", DSN: f.options.Attach[0].DSN})
	_, c := open(t, f.options)
	c.run("BEGIN", "DELETE FROM hr.t")
	c.fails("INSERT INTO again.bare VALUES (1)", "two attached databases")
}
