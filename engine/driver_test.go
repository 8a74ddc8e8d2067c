package engine_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/choosedb/choosedb/engine"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openDB(t *testing.T, dir, script string) *sql.DB {
	db := must(sql.Open("choosedb", dir))
	t.Cleanup(func() { succeed(t, db.Close()) })
	must(db.Exec(script))
	return db
}

func scalar(t *testing.T, db *sql.DB, query string, args ...any) (value string) {
	t.Helper()
	succeed(t, db.QueryRow(query, args...).Scan(&value))
	return value
}

func Example() {
	db := must(sql.Open("choosedb", ""))
	defer func() { _ = db.Close() }()
	must(db.Exec(`
		CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth INT);
		INSERT INTO crate VALUES (1, 3, 4), (2, 4, 5), (3, 5, 6);
		CREATE SPECIFICATION cargo (
			CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate;
			CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8);
			MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take);
		);
		SOLVE cargo WITH (time_limit = ?);`, 60))
	var taken string
	if err := db.QueryRow("SELECT GROUP_CONCAT(id ORDER BY id) FROM packed WHERE take").Scan(&taken); err != nil {
		panic(err)
	}
	fmt.Println(taken)
	// Output: 1,3
}

func TestValuesComeBackAsTheyWentIn(t *testing.T) {
	db := openDB(t, "", `CREATE TABLE t (i BIGINT NOT NULL, u BIGINT UNSIGNED, f DOUBLE, d DECIMAL(30, 10), s VARCHAR(40),
		b BLOB, e BLOB, at DATETIME(6), day DATE, n INT)`)
	want := []any{
		int64(math.MinInt64), uint64(math.MaxUint64), 0.1, "12345678901234567890.0123456789", `é'); DROP TABLE t; -- \?`,
		[]byte{0, 0xff}, []byte{}, time.Date(2031, 2, 3, 4, 5, 6, 7000, time.UTC), time.Date(2031, 2, 3, 0, 0, 0, 0, time.UTC), nil,
	}
	must(db.Exec("INSERT INTO t VALUES (?"+strings.Repeat(", ?", len(want)-1)+") -- ?", want...))
	rows := must(db.Query("SELECT * FROM t WHERE s = ? AND b = ? AND ?", want[4], want[5], true))
	var types []string
	for _, c := range must(rows.ColumnTypes()) {
		types = append(types, c.DatabaseTypeName()+" "+c.ScanType().Name())
	}
	wantTypes := "BIGINT int64,UNSIGNED BIGINT Null[uint64],DOUBLE NullFloat64,DECIMAL NullString,VARCHAR NullString," +
		"BLOB ,BLOB ,DATETIME NullTime,DATE NullTime,INT NullInt64"
	if got := strings.Join(types, ","); got != wantTypes {
		t.Errorf("got types %s", got)
	}
	got, into := make([]any, len(want)), make([]any, len(want))
	for i := range got {
		into[i] = &got[i]
	}
	rows.Next()
	succeed(t, errors.Join(rows.Scan(into...), rows.Close()))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func TestScriptsAndPreparedStatements(t *testing.T) {
	db := openDB(t, "", "CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, n INT)")
	result := must(db.Exec("INSERT INTO t (n) VALUES (?), (?); INSERT INTO t (n) VALUES (?);", 1, 2, 3))
	if n, id := must(result.RowsAffected()), must(result.LastInsertId()); n != 3 || id != 3 {
		t.Errorf("got %d rows and id %d", n, id)
	}
	statement := must(db.Prepare("SELECT n FROM t WHERE id = ?; SET @a = 1; SELECT ? * 10"))
	for id := 1; id <= 3; id++ {
		rows := must(statement.Query(id, id))
		var got []int
		for more := true; more; more = rows.NextResultSet() {
			for n := 0; rows.Next(); got = append(got, n) {
				succeed(t, rows.Scan(&n))
			}
		}
		if succeed(t, rows.Err()); !reflect.DeepEqual(got, []int{id, 10 * id}) {
			t.Errorf("got %v for %d", got, id)
		}
	}
	if _, err := db.Exec("DELETE FROM t; SELECT ?"); err == nil || scalar(t, db, "SELECT COUNT(*) FROM t") != "3" {
		t.Errorf("a missing argument gave %v, or the script ran", err)
	}
	_, err := db.Exec("SELECT 1;\n  INSERT INTO t VALUES (9, 9), (1, 1)")
	if e, ok := errors.AsType[*engine.Error](err); !ok || e.Code != 1062 || e.Line != 2 || e.Column != 3 {
		t.Errorf("got %#v", err)
	}
	if got := scalar(t, db, "SELECT COUNT(*) FROM t"); got != "3" {
		t.Errorf("the failed statement left %s rows", got)
	}
}

func TestAPoolSharesItsOwnDatabase(t *testing.T) {
	db := openDB(t, "", "CREATE TABLE t (n INT); INSERT INTO t VALUES (0)")
	other := openDB(t, "", "CREATE TABLE t (n INT)")
	var writers sync.WaitGroup
	for range 8 {
		writers.Go(func() {
			for range 25 {
				must(db.Exec("UPDATE t SET n = n + ?", 1))
			}
		})
	}
	writers.Wait()
	db.SetMaxIdleConns(0)
	if n, rows := scalar(t, db, "SELECT n FROM t"), scalar(t, other, "SELECT COUNT(*) FROM t"); n != "200" || rows != "0" {
		t.Errorf("got %s and %s", n, rows)
	}
}

func TestTransactions(t *testing.T) {
	dir := t.TempDir()
	db := openDB(t, dir, "CREATE TABLE t (n INT PRIMARY KEY); INSERT INTO t VALUES (1), (2)")
	for _, end := range []func(*sql.Tx) error{(*sql.Tx).Rollback, (*sql.Tx).Commit} {
		tx := must(db.Begin())
		rows := must(tx.Query("SELECT n FROM t"))
		for n := 0; rows.Next(); must(tx.Exec("INSERT INTO t VALUES (?)", n+10)) {
			succeed(t, rows.Scan(&n))
		}
		if got := scalar(t, db, "SELECT COUNT(*) FROM t"); got != "2" {
			t.Errorf("another connection sees %s rows", got)
		}
		succeed(t, errors.Join(rows.Err(), end(tx)))
	}
	tx := must(db.BeginTx(t.Context(), &sql.TxOptions{ReadOnly: true}))
	for _, write := range []string{"DELETE FROM t", "CREATE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(BOOLEAN AS b))"} {
		if _, err := tx.Exec(write); err == nil {
			t.Errorf("a read-only transaction ran %s", write)
		}
	}
	succeed(t, tx.Commit())
	if _, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelSerializable}); err == nil {
		t.Error("serializable isolation was promised")
	}
	succeed(t, db.Close())
	if got := scalar(t, openDB(t, dir, ""), "SELECT GROUP_CONCAT(n ORDER BY n) FROM t"); got != "1,2,11,12" {
		t.Errorf("got %s", got)
	}
}

func TestAContextEndsAQuery(t *testing.T) {
	db := openDB(t, "", ring)
	db.SetMaxOpenConns(1)
	for _, query := range []string{"SELECT SLEEP(600)", "SELECT SUM(a.id * b.id + c.id * d.id + e.id * f.id * g.id) FROM " +
		"pole a, pole b, pole c, pole d, pole e, pole f, pole g"} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := db.ExecContext(ctx, query); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", query, err)
		}
		cancel()
	}
	if got := scalar(t, db, "SELECT COUNT(*) FROM pole"); got != "30" {
		t.Errorf("got %s", got)
	}
}

func TestNoStatementCrashesTheProgram(t *testing.T) {
	db := openDB(t, "", "CREATE TABLE t (s TEXT)")
	db.SetMaxOpenConns(1)
	for _, query := range []string{
		"SELECT INTERVAL 1 DAY",
		"SELECT " + strings.Repeat("(", 1e6) + "1",
		"SELECT 1" + strings.Repeat(" + 1", 1e6),
		"SET @q = CONCAT('SELECT ', REPEAT('NOT ', 1000000), '1'); PREPARE p FROM @q",
	} {
		if _, err := db.Exec(query); err == nil {
			t.Errorf("%.40s succeeded", query)
		}
	}
	if got := scalar(t, db, "SELECT "+strings.Repeat("(", 100)+"1"+strings.Repeat(")", 100)+strings.Repeat(" + 1", 3999)); got != "4000" {
		t.Errorf("at the limits, got %s", got)
	}
}
