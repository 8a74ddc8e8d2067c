package attached_test

import (
	stdsql "database/sql"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/server"
)

const everyType = `CREATE TABLE every (id INT PRIMARY KEY, u BIGINT UNSIGNED, z INT(5) UNSIGNED ZEROFILL, d DECIMAL(40,10), f FLOAT,
	g DOUBLE, day DATE, dt DATETIME(6), ts TIMESTAMP NULL, tm TIME(3), y YEAR, e ENUM('b','it''s'), s SET('x','y'), b BIT(12), j JSON,
	raw VARBINARY(9), ci VARCHAR(20) COLLATE utf8mb4_general_ci, old VARCHAR(9) CHARSET latin1, flag BOOL);
	INSERT INTO every VALUES (1, 18446744073709551615, 7, 123456789012345678901234567890.0123456789, 16777216, 0.1, '2026-03-04',
	'2026-03-04 05:06:07.000008', '2026-03-04 12:00:00', '-100:02:03.5', 2026, 'it''s', 'x,y', 2050, '{"a": [1, 2]}', X'00FF27',
	'Zoë\😀''', 'é', 1);
	INSERT INTO every (id) VALUES (2);`

func TestTypes(t *testing.T) {
	f := newFixture(t, everyType+`CREATE TABLE again LIKE every; CREATE VIEW Seen AS SELECT id, d * 2 AS twice, ci FROM every;
		CREATE TABLE odd (id INT PRIMARY KEY, place POINT, day DATE, u UUID, n INT);
		INSERT INTO odd VALUES (1, POINT(1, 2), '0000-00-00', '123e4567-e89b-12d3-a456-426655440000', 0), (2, NULL, '2026-00-05', NULL, 0)`)
	f.gives("SELECT CONCAT(u), z, d, f = 16777216, g FROM hr.every WHERE id = 1", "18446744073709551615,7,123456789012345678901234567890.0123456789,1,0.1")
	f.gives("SELECT DATE_FORMAT(day, '%Y-%m-%d'), CONCAT(dt), CONCAT(ts), tm = CAST('-100:02:03.5' AS TIME), y FROM hr.every WHERE id = 1",
		"2026-03-04,2026-03-04 05:06:07.000008,2026-03-04 10:00:00,1,2026")
	f.gives("SELECT e, s, b + 0, JSON_LENGTH(j, '$.a'), HEX(raw), ci, old, flag FROM hr.every WHERE id = 1", `it's,x,y,2050,2,00FF27,Zoë\😀',é,1`)
	f.gives(`SELECT id FROM hr.SEEN WHERE ci = 'ZOE\\😀''' AND twice > 0`, "1")
	f.gives("SHOW TABLES FROM hr", "Seen again every odd")
	f.gives("SELECT COUNT(*) FROM information_schema.columns WHERE table_schema = 'hr' AND table_name = 'odd'", "5")
	assert.Contains(t, f.run("SHOW CREATE TABLE hr.every"), "decimal(40,10)")

	f.run("INSERT INTO hr.again SELECT * FROM hr.every")
	server := connect(t, f.admin)
	server.run("USE " + f.schema)
	server.gives("SELECT COUNT(*) FROM (SELECT * FROM every INTERSECT SELECT * FROM again) same", "2")

	f.gives("SELECT id, place IS NULL, u FROM hr.odd ORDER BY id", "1,0,123e4567-e89b-12d3-a456-426655440000 2,1,<nil>")
	f.fails("SELECT place FROM hr.odd", "hr.odd.place: its type point is not supported")
	f.fails("SELECT COUNT(*) FROM hr.odd WHERE place = 'a'", "is not supported")
	f.fails("CREATE TABLE kept AS SELECT place FROM hr.odd", "is not supported")
	f.gives("SELECT day < '1000-01-01' FROM hr.odd WHERE id = 1", "1")
	f.fails("SELECT day FROM hr.odd", `"2026-00-05" of hr.odd.day`)
	f.run("UPDATE hr.odd SET n = 1 WHERE id = 1")
	server.gives("SELECT n, ST_X(place) FROM odd WHERE id = 1", "1,1")
}

func TestTwoScansShareAConnection(t *testing.T) {
	f := newFixture(t, `CREATE VIEW big AS SELECT seq AS id, REPEAT('x', 2000) AS pad FROM seq_1_to_6000;
		CREATE TABLE small (id INT); INSERT INTO small VALUES (1), (6000)`)
	f.gives("SELECT SUM(LENGTH(pad)), SUM(b.id), COUNT(s.id) FROM hr.big b LEFT JOIN hr.small s ON s.id = b.id", "12000000,18003000,2")
	f.run("BEGIN", "SELECT id, pad FROM hr.big LIMIT 1")
	f.gives("SELECT COUNT(*) FROM hr.small", "2")
	f.run("COMMIT", "SELECT id, pad FROM hr.big LIMIT 1")
	f.gives("SELECT COUNT(*) FROM hr.small", "2")
}

func TestATransactionReadsOneSnapshot(t *testing.T) {
	f := newFixture(t, "CREATE TABLE a (n INT); CREATE TABLE b (n INT)")
	f.run("BEGIN", "SELECT * FROM hr.a")
	f.remote(t, "INSERT INTO a VALUES (1); INSERT INTO b VALUES (1)")
	f.gives("SELECT COUNT(*) FROM hr.b", "0")
	f.run("COMMIT")
	f.gives("SELECT COUNT(*) FROM hr.b", "1")
	f.remote(t, "SET lock_wait_timeout = 5; ALTER TABLE b ADD m INT DEFAULT 2")
	f.gives("SELECT * FROM hr.b", "1,2")
}

func TestALostConnectionIsAnError(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t SELECT seq FROM seq_1_to_20000")
	f.run("CREATE TABLE kept (id INT)")
	for i, statement := range []string{
		"SELECT id FROM hr.t", "SELECT SUM(id) FROM hr.t", "INSERT INTO kept SELECT id FROM hr.t", "INSERT INTO hr.t SELECT -id FROM hr.t",
		"SELECT 1 WHERE 0 NOT IN (SELECT id FROM hr.t)", "UPDATE hr.t SET id = -id", "DELETE FROM hr.t WHERE id % 2 = 1",
	} {
		f.proxy.budget.Store(int64(20_000 + 20_001*i))
		f.fails(statement, "lost the connection to the attached database hr")
		f.gives("SELECT COUNT(*), MIN(id), (SELECT COUNT(*) FROM kept) FROM hr.t", "20000,1,0")
	}

	f.run("BEGIN", "DELETE FROM hr.t", "INSERT INTO kept VALUES (1)")
	f.proxy.cut()
	f.fails("INSERT INTO hr.t VALUES (0)", "lost the connection")
	f.fails("INSERT INTO hr.t VALUES (0)", "run ROLLBACK")
	f.fails("COMMIT", "nothing was committed")
	f.gives("SELECT COUNT(*), (SELECT COUNT(*) FROM kept) FROM hr.t", "20000,0")

	f.proxy.down.Store(true)
	f.proxy.cut()
	f.run("BEGIN")
	f.fails("SELECT * FROM hr.t", "cannot reach the attached database hr")
	f.proxy.down.Store(false)
	f.gives("SELECT COUNT(*) FROM hr.t", "20000")
}

func TestOpening(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (n INT)")
	address := f.proxy.Addr().String()
	place := "@tcp(" + address + ")/" + f.schema
	for _, a := range []engine.Attachment{
		{Name: "hr", DSN: "ann" + place + "?parseTime=true&charset=latin1&sql_select_limit=0", Password: password},
		{Name: "hr", DSN: "mysql://" + url.UserPassword("ann", password).String() + "@" + address + "/" + f.schema + "?timeout=30s"},
	} {
		_, c := open(t, engine.Options{Attach: []engine.Attachment{a}})
		c.gives("SELECT COUNT(*) FROM hr.t", "0")
	}
	good := "ann:" + password + place
	for _, c := range []struct{ name, dsn, want string }{
		{"hr", "ann:s3same" + place, "Access denied"},
		{"hr", good + "x", "Unknown database"},
		{"hr", good + "?allowAllFiles=true", "allowAllFiles is refused"},
		{"hr", good + "?strict=true", "malformed"},
		{"hr", "ann:s3same@tcp(" + address + ")/", "names no database"},
		{"hr", "ann:s3same/%zz@tcp(" + address + ")", "malformed"},
		{"hr", "ann:s3same/x@tcp(" + address + ")", "malformed"},
		{"hr", "mysql://ann:" + password + "@" + address + "/d", "malformed"},
		{"MAIN", good, "a local database has that name"},
		{"mysql", good, "a local database has that name"},
		{good, good, "needs a name"},
	} {
		_, err := engine.Open(engine.Options{Attach: []engine.Attachment{{Name: c.name, DSN: c.dsn}}})
		if assert.ErrorContains(t, err, c.want) {
			assert.NotContains(t, err.Error(), "s3same")
		}
	}
}

func serve(t *testing.T, e *engine.Engine) string {
	s, err := server.Start(e, server.Options{Address: "127.0.0.1:0"})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s.Addr().String()
}

func TestPrivilegesApply(t *testing.T) {
	f := newFixture(t, "CREATE TABLE shown (n INT PRIMARY KEY); CREATE TABLE pay (n INT); INSERT INTO shown VALUES (1)")
	f.run("CREATE USER bob IDENTIFIED BY 'b'", "GRANT SELECT ON hr.shown TO bob", "GRANT ALL ON main.* TO bob")
	db, err := stdsql.Open("mysql", "bob:b@tcp("+serve(t, f.engine)+")/main")
	require.NoError(t, err)
	bob := connect(t, db)
	bob.gives("SELECT * FROM hr.shown", "1")
	for _, statement := range []string{
		"SELECT * FROM hr.pay", "INSERT INTO hr.shown VALUES (2)", "DELETE FROM hr.shown", "UPDATE hr.shown SET n = 3",
		"CREATE SPECIFICATION s (CREATE VIEW v AS SELECT n, CHOOSE(SELECT 1) AS c FROM hr.pay)",
	} {
		bob.fails(statement, "denied")
	}
	f.run("GRANT INSERT ON hr.* TO bob")
	bob.fails("INSERT INTO hr.shown SELECT n FROM hr.pay", "denied")
	bob.fails("INSERT INTO hr.shown VALUES (2), (1)", "1062")
	result, err := db.Exec("INSERT INTO hr.shown VALUES (?), (?)", 2, 3)
	require.NoError(t, err)
	affected, _ := result.RowsAffected()
	assert.EqualValues(t, 2, affected)
	bob.gives("SELECT * FROM hr.shown", "1 2 3")
}

func TestAttachingChooseDB(t *testing.T) {
	e, far := open(t, engine.Options{})
	far.run(strings.Split(strings.TrimSuffix(strings.NewReplacer(`\`, "", "TIME(3)", "TIME(6)").Replace(everyType), ";"), ";")...)
	far.run("CREATE VIEW seen AS SELECT id, ci FROM every")
	_, near := open(t, engine.Options{Attach: []engine.Attachment{{Name: "hr", DSN: "mysql://root@" + serve(t, e) + "/main"}}})
	near.gives("SELECT * FROM hr.every", far.run("SELECT * FROM every"))
	near.gives("SELECT * FROM hr.seen WHERE id = 1", "1,Zoë😀'")
	near.run("CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(SELECT id FROM hr.seen) AS c FROM hr.every)", "SOLVE s")
	near.gives("SHOW SPECIFICATIONS", far.run("SELECT 's', 'idle', '"+strings.Split(near.run("SOLVE s"), ",")[0]+"', NULL, 0, NULL"))
	near.run("BEGIN", "DELETE FROM hr.every WHERE id = 2", "INSERT INTO hr.every (id) SELECT id + 10 FROM v", "UPDATE hr.every SET z = 9 WHERE id = 1")
	near.fails("INSERT INTO hr.every (id) VALUES (5), (1)", "1062")
	near.run("COMMIT")
	far.gives("SELECT id, z FROM every", "1,9 11,<nil> 12,<nil>")
	assert.Contains(t, near.run("SHOW SPECIFICATIONS"), "<nil>,1,<nil>")
}
