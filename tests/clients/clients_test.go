// Package clients drives a server through real MySQL clients.
package clients

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	_ "github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/server"
)

const password = "a test's password"

// step is a statement whose placeholders all take whole numbers.
type step struct {
	text string
	args []int
}

// inline returns the statement with its arguments written in.
func (s step) inline() string {
	text := s.text
	for _, arg := range s.args {
		text = strings.Replace(text, "?", fmt.Sprint(arg), 1)
	}
	return text
}

// The search cannot prove that 45 is the best for ring, so its last solve runs until it is cancelled.
var steps = []step{
	{"CREATE TABLE crate (id INT PRIMARY KEY, kg INT, worth DECIMAL(5, 2))", nil},
	{"INSERT INTO crate VALUES (1, ?, 4.10), (2, ?, 5.20), (3, ?, 6.05)", []int{3, 4, 5}},
	{"CREATE SPECIFICATION cargo (CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate " +
		"CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= 8) MAXIMIZE income (SELECT SUM(worth) FROM packed WHERE take))", nil},
	{"SOLVE cargo WITH (seed = ?, move_limit = ?)", []int{1, 100000}},
	{"SELECT 'taken', id, worth FROM packed WHERE take = ? ORDER BY id", []int{1}},
	{"SELECT 'heaviest', id FROM crate WHERE kg >= ALL (SELECT kg FROM crate WHERE id <> ?) AND id < ?", []int{3, 3}},
	{"SHOW SCORE FOR cargo", nil},
	{"CREATE TABLE pole (id INT PRIMARY KEY)", nil},
	{"INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n", nil},
	{"CREATE SPECIFICATION ring (CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole " +
		"CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = MOD(a.id + 1, 30) WHERE a.colour = b.colour)) " +
		"MINIMIZE (SELECT SUM(colour) FROM flag))", nil},
	{"SOLVE ring WITH (time_limit = ?, threads = ?, engine = 'local')", []int{600, 1}},
	{"SELECT 'flags', COUNT(colour) FROM flag WHERE id >= ?", []int{0}},
}

// wanted are parts of the rows that the steps give, in order.
var wanted = []string{"optimal\t10.15\t", "taken\t1\t4.10\ntaken\t3\t6.05\nheaviest\t2\n", "income\t", "\nfeasible\t", "\tcancel\t", "flags\t30\n"}

// A client runs the steps on one connection to the port, and returns their rows with tabs between the values.
type client func(t *testing.T, port string, prepared bool) (string, error)

func TestClients(t *testing.T) {
	for name, run := range map[string]client{"mariadb": mariadb, "go": goDriver, "pymysql": pyMySQL, "mysql2": mysql2, "jdbc": jdbc} {
		for _, way := range []string{"text", "prepared"} {
			t.Run(name+"/"+way, func(t *testing.T) {
				port := serve(t)
				out, err := run(t, port, way == "prepared")
				if err != nil {
					t.Fatalf("%v\n%s", err, out)
				}
				rest := out
				for _, want := range wanted {
					var found bool
					if _, rest, found = strings.Cut(rest, want); !found {
						t.Fatalf("%q is missing from\n%s", want, out)
					}
				}
			})
		}
	}
}

func serve(t *testing.T) (port string) {
	e, err := engine.Open(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := server.Start(e, server.Options{Address: "127.0.0.1:0", RootPassword: password})
	if err != nil {
		t.Fatal(errors.Join(err, e.Close()))
	}
	t.Cleanup(func() {
		if err := errors.Join(s.Close(), e.Close()); err != nil {
			t.Error(err)
		}
	})
	return fmt.Sprint(s.Addr().(*net.TCPAddr).Port)
}

// cancelSolve does what each client does on a second connection: it waits until the process list shows a solution
// to the long solve, and kills that statement. query returns rows as a client does.
func cancelSolve(ctx context.Context, query func(string) (string, error)) error {
	for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		list, err := query("SHOW PROCESSLIST")
		if err != nil {
			return err
		}
		for line := range strings.Lines(list) {
			if strings.Contains(line, "objective") && strings.Contains(line, " ring") {
				id, _, _ := strings.Cut(line, "\t")
				_, err := query("KILL QUERY " + id)
				return err
			}
		}
	}
	return nil
}

// whileCancelling runs the steps beside cancelSolve.
func whileCancelling(t *testing.T, query func(string) (string, error), run func(context.Context) (string, error)) (string, error) {
	ctx, stop := context.WithCancel(t.Context())
	cancelled := make(chan error, 1)
	go func() {
		err := cancelSolve(ctx, query)
		if cancelled <- err; err != nil {
			stop()
		}
	}()
	out, err := run(ctx)
	stop()
	return out, errors.Join(err, <-cancelled)
}

func goDriver(t *testing.T, port string, prepared bool) (string, error) {
	db, err := sql.Open("mysql", "root:"+password+"@tcp(127.0.0.1:"+port+")/main")
	if err != nil {
		return "", err
	}
	defer func() { _ = db.Close() }()
	query := func(text string) (string, error) { return format(db.Query(text)) }
	return whileCancelling(t, query, func(ctx context.Context) (string, error) {
		var all strings.Builder
		for _, s := range steps {
			out, err := goStep(ctx, db, s, prepared)
			if all.WriteString(out); err != nil {
				return all.String(), fmt.Errorf("%s: %w", s.text, err)
			}
		}
		return all.String(), nil
	})
}

func goStep(ctx context.Context, db *sql.DB, s step, prepared bool) (string, error) {
	if !prepared {
		return format(db.QueryContext(ctx, s.inline()))
	}
	statement, err := db.PrepareContext(ctx, s.text)
	if err != nil {
		return "", err
	}
	defer func() { _ = statement.Close() }()
	var args []any
	for _, arg := range s.args {
		args = append(args, arg)
	}
	return format(statement.QueryContext(ctx, args...))
}

func format(rows *sql.Rows, err error) (string, error) {
	if err != nil {
		return "", err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	var out strings.Builder
	for err == nil && rows.Next() {
		cells, texts := make([]any, len(columns)), slices.Clone(columns)
		for i := range cells {
			cells[i] = new(sql.NullString)
		}
		err = rows.Scan(cells...)
		for i, cell := range cells {
			texts[i] = cell.(*sql.NullString).String
		}
		out.WriteString(strings.Join(texts, "\t") + "\n")
	}
	return out.String(), errors.Join(err, rows.Err())
}
