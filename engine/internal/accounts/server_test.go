package accounts_test

import (
	"database/sql"
	"errors"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/server"
)

func TestAClientNeedsItsPasswordAndItsPrivileges(t *testing.T) {
	e, root := open(t, "")
	root.does("CREATE TABLE pay (n INT)", "INSERT INTO pay VALUES (7)",
		"CREATE SPECIFICATION s (CREATE VIEW v AS SELECT n, CHOOSE(BOOLEAN AS b) FROM pay)", "SOLVE s WITH (move_limit = 10)",
		"CREATE USER ann IDENTIFIED BY 'sesame'", "GRANT SELECT ON main.v TO ann", "GRANT SELECT ON main.pay TO ann")
	s, err := server.Start(e, server.Options{Address: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	connect := func(account string) *sql.DB {
		db, err := sql.Open("mysql", account+"@tcp("+s.Addr().String()+")/main")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = db.Close() })
		return db
	}
	refused := func(err error, code uint16) {
		t.Helper()
		if coded, ok := errors.AsType[*mysql.MySQLError](err); !ok || coded.Number != code {
			t.Errorf("got %v; want error %d", err, code)
		}
	}
	for _, account := range []string{"ann", "ann:wrong", "nobody"} {
		refused(connect(account).Ping(), 1045)
	}

	ann := connect("ann:sesame")
	read, err := ann.Prepare("SELECT n FROM v WHERE n > ?")
	if err != nil {
		t.Fatal(err)
	}
	var n int
	if err := read.QueryRow(0).Scan(&n); err != nil || n != 7 {
		t.Fatalf("got %d, %v; want 7", n, err)
	}
	explain, err := ann.Prepare("EXPLAIN REWRITES SELECT n FROM pay WHERE n > ?")
	if err != nil {
		t.Fatal(err)
	}
	if err := explain.QueryRow(0).Scan(); !errors.Is(err, sql.ErrNoRows) {
		t.Errorf("got %v; want no rewrite", err)
	}
	root.does("REVOKE SELECT ON main.pay FROM ann", "GRANT INSERT ON main.pay TO ann")
	if err := explain.QueryRow(0).Scan(); err == nil || errors.Is(err, sql.ErrNoRows) {
		t.Errorf("got %v; want a refusal", err)
	}
	refused(read.QueryRow(0).Scan(&n), 1142)
	refused(ann.QueryRow("SHOW SCORE FOR s").Scan(&n), 1142)
	if err := ann.QueryRow("WITH main AS (SELECT 1) SELECT n FROM main.pay WHERE n > ?", 0).Scan(&n); err == nil {
		t.Error("a prepared statement read a table without SELECT")
	}
}
