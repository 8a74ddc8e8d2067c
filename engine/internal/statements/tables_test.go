package statements_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	_ "github.com/choosedb/choosedb/engine"
)

// load returns a database whose table t has the lines of a CSV file without quotes, as text.
func load(t testing.TB, csv string) *sql.DB {
	db, err := sql.Open("choosedb", "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	lines := strings.Fields(csv)
	columns := make([]string, strings.Count(lines[0], ",")+1)
	for c := range columns {
		columns[c] = fmt.Sprintf("c%d VARCHAR(40)", c)
	}
	exec(t, db, "CREATE TABLE t ("+strings.Join(columns, ", ")+")")
	exec(t, db, "INSERT INTO t VALUES ('"+strings.NewReplacer(",", "','", "\n", "'),('").Replace(strings.Join(lines, "\n"))+"')")
	return db
}

func exec(t testing.TB, db *sql.DB, statement string) {
	if _, err := db.Exec(statement); err != nil {
		t.Fatal(err)
	}
}

type querier interface {
	QueryContext(context.Context, string, ...any) (*sql.Rows, error)
}

// query returns each row with spaces between its values.
func query(ctx context.Context, q querier, statement string, arguments ...any) (lines []string, err error) {
	rows, err := q.QueryContext(ctx, statement, arguments...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	columns, err := rows.Columns()
	for err == nil && rows.Next() {
		var values [3]string
		err = rows.Scan([]any{&values[0], &values[1], &values[2]}[:len(columns)]...)
		lines = append(lines, strings.Join(values[:len(columns)], " "))
	}
	return lines, errors.Join(err, rows.Err())
}

// noise has far too many dependencies to list, if it is wide.
func noise(height, width int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var csv strings.Builder
	for range height {
		for range width - 1 {
			fmt.Fprint(&csv, random.IntN(4), ",")
		}
		fmt.Fprintln(&csv, random.IntN(4))
	}
	return csv.String()
}

var publishedCounts = map[string]int{"iris": 4, "chess": 1, "abalone": 137, "bridges": 142, "hepatitis": 8250}

func suiteTable(t testing.TB, name string) *sql.DB {
	csv, err := os.ReadFile("../../../../shared/suite/data/tables/" + name + ".csv")
	if err != nil {
		t.Skipf("the suite's tables are not beside the checkout: %v", err)
	}
	return load(t, string(csv))
}

func checkCount(t testing.TB, db *sql.DB, want int) {
	if got, err := query(t.Context(), db, "SHOW DEPENDENCIES FOR t"); err != nil || len(got) != want {
		t.Errorf("%d dependencies, %v; want %d", len(got), err, want)
	}
}

func TestPublishedCounts(t *testing.T) {
	for name, want := range publishedCounts {
		t.Run(name, func(t *testing.T) { checkCount(t, suiteTable(t, name), want) })
	}
}

func BenchmarkShowDependencies(b *testing.B) {
	for name, want := range publishedCounts {
		b.Run(name, func(b *testing.B) {
			for db := suiteTable(b, name); b.Loop(); {
				checkCount(b, db, want)
			}
		})
	}
}

func TestTooWide(t *testing.T) {
	db := load(t, noise(2, 65))
	for _, statement := range []string{"SHOW DEPENDENCIES FOR t", "SHOW REFORMULATION FOR t"} {
		if _, err := query(t.Context(), db, statement); err == nil || !strings.Contains(err.Error(), "limit of 64") {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	db := load(t, noise(200, 64))
	for _, statement := range []string{"SHOW DEPENDENCIES FOR t", "SHOW REFORMULATION FOR t WITH (time_limit = 1000)"} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if _, err := query(ctx, db, statement); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", statement, err)
		}
		cancel()
	}
}

func TestOutOfTimeForDependencies(t *testing.T) {
	db := load(t, noise(200, 64))
	for _, seconds := range []float64{1e-9, 0.2} {
		parts, err := query(t.Context(), db, "SHOW REFORMULATION FOR t WITH (method = ?, time_limit = ?)", "optimal", seconds)
		if err != nil {
			t.Fatal(err)
		}
		covered := map[string]bool{}
		for _, part := range parts {
			fields := strings.Fields(part)
			for column := range strings.SplitSeq(fields[0], ",") {
				covered[column] = true
			}
			if fields[2] != "0" {
				t.Errorf("%s claims a proof", part)
			}
		}
		if len(covered) != 64 {
			t.Errorf("in %v s, the parts cover %d columns", seconds, len(covered))
		}
	}
}

func TestReadsTheTransactionsSnapshot(t *testing.T) {
	db := load(t, "1,x 2,x 3,y")
	tx, err := db.Begin()
	if err != nil {
		t.Fatal(err)
	}
	expect := func(q querier, want ...string) {
		t.Helper()
		if got, err := query(t.Context(), q, "SHOW DEPENDENCIES FOR t"); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	expect(tx, "c0 c1")
	exec(t, db, "INSERT INTO t VALUES ('1', 'y')")
	expect(tx, "c0 c1")
	expect(db)
	if err := tx.Rollback(); err != nil {
		t.Error(err)
	}
}
