package server

import (
	"database/sql"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine"
)

const ring = `CREATE TABLE pole (id INT PRIMARY KEY);
INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n;
CREATE SPECIFICATION ring (
  CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole;
  CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) % 30 WHERE a.colour = b.colour));
  MINIMIZE (SELECT SUM(colour) FROM flag));
SOLVE ring WITH (target = 120, time_limit = 600); -- so that the next solve starts with a solution`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func start(t *testing.T) (*engine.Engine, *Server, *sql.DB) {
	e := must(engine.Open(engine.Options{}))
	s := must(Start(e, Options{Address: "127.0.0.1:0"}))
	db := must(sql.Open("mysql", "root@tcp("+s.Addr().String()+")/?multiStatements=true"))
	t.Cleanup(func() {
		if err := errors.Join(db.Close(), s.Close(), e.Close()); err != nil {
			t.Error(err)
		}
	})
	return e, s, db
}

func scalar(t *testing.T, db *sql.DB, query string, args ...any) (value string) {
	t.Helper()
	if err := db.QueryRow(query, args...).Scan(&value); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return value
}

func TestOnlyLoopbackAddresses(t *testing.T) {
	for address, allowed := range map[string]bool{
		"": true, "localhost:0": true, "127.0.0.1:0": true, "[::1]:0": true,
		":0": false, "0.0.0.0:0": false, "[::]:0": false, "192.0.2.1:0": false, "localhost.invalid:0": false,
		"127.0.0.1": false, "127.0.0.1:65536": false,
	} {
		if _, err := loopback(address); (err == nil) != allowed {
			t.Errorf("%q: got %v", address, err)
		}
	}
}

func TestMariaDBClient(t *testing.T) {
	client, err := exec.LookPath("mariadb")
	if err != nil {
		t.Skip("the mariadb client is not installed")
	}
	_, s, _ := start(t)
	host, port, _ := net.SplitHostPort(s.Addr().String())
	command := exec.Command(client, "--no-defaults", "--protocol=tcp", "--host", host, "--port", port, "--user", "root", "--batch")
	command.Stdin = strings.NewReader(`
		CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth DECIMAL(5, 2));
		INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
		CREATE SPECIFICATION cargo ( -- a comment
		  CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
		  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8)
		  MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take)
		);
		SOLVE cargo;
		SELECT id FROM packed WHERE take ORDER BY id;
		SHOW SPECIFICATIONS;
		SOLVE cargo WITH (sed = 1);`)
	out, err := command.CombinedOutput()
	for _, want := range []string{"\noptimal\t10.15\t", "\nid\n1\n3\n", "\ncargo\tidle\toptimal\t10.15\t0\tNULL\n", "did you mean seed?"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("%q is missing (%v) from\n%s", want, err, out)
		}
	}
}

// startSolve returns once the search of a solve has begun. Its wait returns the solve's stopped_by.
func startSolve(t *testing.T, db *sql.DB) (connection string, wait func() string) {
	must(db.Exec(ring + "\nUPDATE pole SET id = 40 WHERE id = 0; UPDATE pole SET id = 0 WHERE id = 40"))
	c := must(db.Conn(t.Context()))
	if err := c.QueryRowContext(t.Context(), "SELECT CONNECTION_ID()").Scan(&connection); err != nil {
		t.Fatal(err)
	}
	done := make(chan string, 1)
	var other any
	go func() {
		var stoppedBy string
		var other any
		err := c.QueryRowContext(t.Context(), "SOLVE ring WITH (time_limit = 600, threads = 1, engine = 'local')").
			Scan(&other, &other, &other, &other, &other, &stoppedBy, &other, &other)
		if _ = c.Close(); err != nil {
			stoppedBy = err.Error()
		}
		done <- stoppedBy
	}()
	for state := ""; state != "solving" && len(done) == 0; time.Sleep(time.Millisecond) {
		if err := db.QueryRow("SHOW SPECIFICATIONS").Scan(&other, &state, &other, &other, &other, &other); err != nil {
			t.Fatal(err)
		}
	}
	return connection, func() string { return <-done }
}

func TestKillQueryEndsASolve(t *testing.T) {
	_, _, db := start(t)
	connection, wait := startSolve(t, db)
	must(db.Exec("KILL QUERY " + connection))
	if got := wait(); got != "cancel" {
		t.Errorf("got %s", got)
	}
	var stale int
	var other any
	if err := db.QueryRow("SHOW SPECIFICATIONS").Scan(&other, &other, &other, &other, &stale, &other); err != nil || stale != 0 {
		t.Errorf("the solve's outcome was not committed: %v", err)
	}
}

func TestCloseEndsASolveAndRollsBack(t *testing.T) {
	e, s, db := start(t)
	_, wait := startSolve(t, db)
	tx := must(db.Begin())
	must(tx.Exec("DELETE FROM pole"))
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	if got := wait(); got != "cancel" {
		t.Errorf("got %s", got)
	}
	rows := must(must(e.NewSession()).Execute(t.Context(), engine.Statement{SQL: "SELECT COUNT(*) FROM pole"}))
	if !rows.Next() || rows.Row()[0].String != "30" {
		t.Errorf("got %v, %v", rows.Row(), rows.Close())
	}
}

func TestFilesAreClosed(t *testing.T) {
	_, _, db := start(t)
	dir := filepath.ToSlash(t.TempDir())
	if err := os.WriteFile(dir+"/in", []byte("text\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	must(db.Exec("CREATE TABLE t (s TEXT)"))
	for _, query := range []string{
		"SELECT LOAD_FILE('" + dir + "/in')",
		"LOAD DATA INFILE '" + dir + "/in' INTO TABLE t",
		"SELECT 1 INTO OUTFILE '" + dir + "/out'",
		"SELECT 1 INTO DUMPFILE '" + dir + "/out'",
	} {
		_, err := db.Exec(query)
		if e, ok := errors.AsType[*mysql.MySQLError](err); !ok || e.Number != 1290 {
			t.Errorf("%s: got %v", query, err)
		}
	}
	if _, err := db.Exec("SET GLOBAL secure_file_priv = ''"); err == nil {
		t.Error("a client opened the files")
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAFailureCostsOnlyItsStatement(t *testing.T) {
	_, s, db := start(t)
	db.SetMaxOpenConns(1)
	must(db.Exec("CREATE TABLE t (n INT PRIMARY KEY); SET @kept = 7"))
	other := must(sql.Open("mysql", "root@tcp("+s.Addr().String()+")/main"))
	defer func() { _ = other.Close() }()
	for _, query := range []string{
		"SELECT INTERVAL 1 DAY",
		"INSERT INTO t VALUES (1), (1); INSERT INTO t VALUES (2)",
		"CREATE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(BOOLEAN AS b) FROM nowhere)",
		"CREATE USER visitor",
		"SELECT " + strings.Repeat("(", 1e5),
	} {
		if _, err := db.Exec(query); err == nil || strings.Contains(err.Error(), "goroutine") {
			t.Errorf("%.40s: got %v", query, err)
		}
		must(other.Exec("INSERT INTO t SELECT 100 + COUNT(*) FROM t")) // waits for ever if a lock was left
	}
	if got := scalar(t, db, "SELECT CONCAT(MIN(n), ' ', COUNT(*)) FROM t WHERE @kept = ?", 7); got != "100 5" {
		t.Errorf("got %s", got)
	}
}

func TestASyntaxErrorKeepsTheTransaction(t *testing.T) {
	_, _, db := start(t)
	must(db.Exec("CREATE TABLE t (n INT)"))
	tx := must(db.Begin())
	must(tx.Exec("INSERT INTO t VALUES (1)"))
	if _, err := tx.Prepare("SELECT * FROM nowhere"); err == nil {
		t.Error("a missing table was prepared")
	}
	if _, err := tx.Exec("SELEC 1"); err == nil {
		t.Error("a syntax error ran")
	}
	if err := tx.Commit(); err != nil || scalar(t, db, "SELECT COUNT(*) FROM t") != "1" {
		t.Errorf("the row was lost: %v", err)
	}
}

func TestPreparedStatementsAreHeldToTheLimits(t *testing.T) {
	_, _, db := start(t)
	db.SetMaxOpenConns(1)
	if _, err := db.Prepare("SELECT ?" + strings.Repeat("+1", 5e6)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
	if got := scalar(t, db, "SELECT LENGTH('"+strings.Repeat("x", 1e5)+"') + LENGTH(?)", strings.Repeat("\x16", 1e5)); got != "200000" {
		t.Errorf("got %s", got)
	}
}
