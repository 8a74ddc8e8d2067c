package server

import (
	"database/sql"
	"errors"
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

func start(t *testing.T) (*engine.Engine, *Server, *sql.DB) { return startWith(t, Options{}) }

func startWith(t *testing.T, options Options) (*engine.Engine, *Server, *sql.DB) {
	options.Address = "127.0.0.1:0"
	e := must(engine.Open(engine.Options{}))
	s := must(Start(e, options))
	t.Cleanup(func() {
		if err := errors.Join(s.Close(), e.Close()); err != nil {
			t.Error(err)
		}
	})
	return e, s, connect(t, s, "root:"+options.RootPassword, "")
}

// connect takes user:password, and more parameters of the driver, each after an &.
func connect(t *testing.T, s *Server, user, parameters string) *sql.DB {
	db := must(sql.Open("mysql", user+"@tcp("+s.Addr().String()+")/?multiStatements=true"+parameters))
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// code returns MySQL's number for an error: 0 for none, and -1 for one that is not the server's.
func code(err error) int {
	if coded, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return int(coded.Number)
	} else if err != nil {
		return -1
	}
	return 0
}

func wantCode(t *testing.T, db *sql.DB, want int, queries ...string) {
	t.Helper()
	for _, query := range queries {
		if _, err := db.Exec(query); code(err) != want {
			t.Errorf("%s: got %v, want error %d", query, err, want)
		}
	}
}

func scalar(t *testing.T, db *sql.DB, query string, args ...any) (value string) {
	t.Helper()
	if err := db.QueryRow(query, args...).Scan(&value); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return value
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
		"SELECT " + strings.Repeat("(", 1e5),
	} {
		if _, err := db.Exec(query); err == nil || strings.Contains(err.Error(), "goroutine") {
			t.Errorf("%.40s: got %v", query, err)
		}
		must(other.Exec("INSERT INTO t SELECT 100 + COUNT(*) FROM t")) // waits for ever if a lock was left
	}
	if got := scalar(t, db, "SELECT CONCAT(MIN(n), ' ', COUNT(*)) FROM t WHERE @kept = ?", 7); got != "100 4" {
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
