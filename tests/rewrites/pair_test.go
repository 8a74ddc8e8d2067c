package rewrites

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

// pair is one database in memory, seen with rewrites on and off.
type pair struct {
	tb      testing.TB
	on, off *sql.Conn
}

func openPair(tb testing.TB) pair {
	database, err := engine.Open(engine.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	pool := database.DB()
	tb.Cleanup(func() {
		if err := errors.Join(pool.Close(), database.Close()); err != nil {
			tb.Error(err)
		}
	})
	connect := func() *sql.Conn {
		conn, err := pool.Conn(tb.Context())
		if err != nil {
			tb.Fatal(err)
		}
		tb.Cleanup(func() { _ = conn.Close() })
		return conn
	}
	p := pair{tb, connect(), connect()}
	p.must(p.off, "SET choosedb_rewrites = OFF")
	return p
}

func (p pair) must(conn *sql.Conn, statement string) {
	p.tb.Helper()
	if _, err := conn.ExecContext(p.tb.Context(), statement); err != nil {
		p.tb.Fatalf("%.500s: %v", statement, err)
	}
}

type result struct {
	columns []string
	rows    [][]string
	changed int64
}

func (p pair) query(conn *sql.Conn, query string, arguments ...any) (r result, err error) {
	rows, err := conn.QueryContext(p.tb.Context(), query, arguments...)
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	if r.columns, err = rows.Columns(); err != nil {
		return r, err
	}
	values, targets := make([]sql.NullString, len(r.columns)), make([]any, len(r.columns))
	for i := range values {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return r, err
		}
		row := make([]string, len(values))
		for i, value := range values {
			if row[i] = value.String; !value.Valid {
				row[i] = "NULL"
			}
		}
		r.rows = append(r.rows, row)
	}
	return r, rows.Err()
}

var oneSpelling = strings.NewReplacer("A", "a", "á", "a", "B", "b")

// outcome is what a statement does, in a form that is the same for all right answers. It leaves the data as it was.
func (p pair) outcome(conn *sql.Conn, s statement) (result, error) {
	if s.changes != "" {
		return p.change(conn, s)
	}
	r, err := p.query(conn, s.prepared, s.arguments...)
	// SELECT * has more columns than the generator knows, so there it folds them all.
	known := len(s.outputs) == len(r.columns)
	ambiguous := slices.ContainsFunc(s.outputs, func(t term) bool { return t.kind == anyCase })
	for _, row := range r.rows {
		for i := range row {
			if ambiguous && (!known || s.outputs[i].kind == anyCase) {
				row[i] = oneSpelling.Replace(row[i])
			}
		}
	}
	slices.SortFunc(r.rows, slices.Compare)
	return r, err
}

func (p pair) change(conn *sql.Conn, s statement) (result, error) {
	p.must(conn, "BEGIN")
	defer p.must(conn, "ROLLBACK")
	done, err := conn.ExecContext(p.tb.Context(), s.prepared, s.arguments...)
	if err != nil {
		return result{}, err
	}
	r, err := p.query(conn, "SELECT * FROM "+s.changes+" ORDER BY id")
	if err != nil {
		return r, err
	}
	r.changed, err = done.RowsAffected()
	return r, err
}

func (r result) equal(other result) bool {
	return r.changed == other.changed && slices.Equal(r.columns, other.columns) && slices.EqualFunc(r.rows, other.rows, slices.Equal)
}

func (r result) String() string {
	return fmt.Sprintf("%q, %d changed, %d rows: %q", r.columns, r.changed, len(r.rows), r.rows[:min(len(r.rows), 30)])
}
