package crash

import (
	"context"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

var (
	rounds = flag.Int("rounds", 6, "how many times each test crashes")
	seed   = flag.Uint64("seed", 1, "seeds the moments of the crashes")
)

// The workload has three writers that run at once. Each takes steps 1, 2, 3 and so on, and what the database
// holds follows from the number of steps.
type writer struct {
	name  string
	step  func(n int) []string
	check func(t *testing.T, s session) (steps int) // fails unless the data are those of a whole number of steps
}

var writers = []writer{
	{"notes", noteStep, checkNotes},
	{"transfers", transferStep, checkTransfers},
	{"solves", solveStep, checkSolves},
}

const slots = 20

var schema = []string{
	"CREATE TABLE note (id INT PRIMARY KEY, tag INT NOT NULL, body LONGTEXT, KEY (tag))",
	"CREATE TABLE account (id INT PRIMARY KEY, balance INT NOT NULL, KEY (balance))",
	"INSERT INTO account VALUES (1, 0), (2, 0)",
	"CREATE TABLE transfer (id INT AUTO_INCREMENT PRIMARY KEY, step INT NOT NULL, UNIQUE (step))",
	"CREATE TABLE goal (step INT NOT NULL)",
	"INSERT INTO goal VALUES (0)",
	"CREATE TABLE slot (id INT PRIMARY KEY)",
	fmt.Sprintf("INSERT INTO slot WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i FROM n", slots),
	`CREATE SPECIFICATION pair (
	  CREATE VIEW up AS SELECT id, CHOOSE(NOT NULL BETWEEN step TO step + 1 AS n) FROM slot, goal
	  CREATE VIEW down AS SELECT id, CHOOSE(NOT NULL BETWEEN -step - 1 TO -step AS n) FROM slot, goal
	  CHECK (NOT EXISTS (SELECT * FROM up, goal WHERE n <> step))
	  CHECK (NOT EXISTS (SELECT * FROM down, goal WHERE n <> -step))
	  MINIMIZE (SELECT SUM(n) FROM up))`,
	solve,
}

const solve = "SOLVE pair WITH (move_limit = 5000, threads = 1, start = 'fresh')"

// Notes are large, so that logs fill up and tables are flushed and compacted. Only the newest keep their bodies.
const keptBodies, bodyRepeats = 20, 4000

func noteStep(n int) []string {
	return []string{fmt.Sprintf(`INSERT INTO note VALUES (%d, %d, REPEAT(MD5('%[1]d'), %[3]d)), (%d, 0, NULL)
		ON DUPLICATE KEY UPDATE body = NULL, tag = -tag`, n, n%7, bodyRepeats, max(n-keptBodies, 0))}
}

func checkNotes(t *testing.T, s session) int {
	n := s.number(t, "SELECT COALESCE(MAX(id + 0), 0) FROM note")
	s.expect(t, "SELECT COUNT(tag) FROM note WHERE id > 0", n)
	s.expect(t, fmt.Sprintf("SELECT COUNT(tag) FROM note WHERE id > 0 AND body = REPEAT(MD5(CONCAT(id)), %d)", bodyRepeats), min(n, keptBodies))
	s.expect(t, "SELECT COUNT(tag) FROM note WHERE id > 0 AND tag <> IF(body IS NULL, -1, 1) * (id % 7)", 0)
	s.checkIndex(t, "note", "tag")
	return n
}

func transferStep(n int) []string {
	return []string{
		"BEGIN",
		"UPDATE account SET balance = balance - 1 WHERE id = 1",
		fmt.Sprintf("INSERT INTO transfer (step) VALUES (%d)", n),
		"SAVEPOINT s", "INSERT INTO transfer (step) VALUES (-1)", "ROLLBACK TO SAVEPOINT s",
		"UPDATE account SET balance = balance + 1 WHERE id = 2",
		"COMMIT",
	}
}

func checkTransfers(t *testing.T, s session) int {
	n := s.number(t, "SELECT balance FROM account WHERE id = 2")
	s.expect(t, "SELECT balance FROM account WHERE id = 1", -n)
	s.expect(t, "SELECT COUNT(*), COALESCE(SUM(step), 0) FROM transfer", fmt.Sprintf("%d,%d", n, n*(n+1)/2))
	s.checkIndex(t, "account", "balance")
	s.checkIndex(t, "transfer", "step")
	return n
}

// Every other solve shares a transaction with the change of its data.
func solveStep(n int) []string {
	statements := []string{fmt.Sprintf("UPDATE goal SET step = %d", n), solve}
	if n%2 == 0 {
		return []string{"BEGIN", statements[0], solve, "COMMIT"}
	}
	return statements
}

func checkSolves(t *testing.T, s session) int {
	n := s.number(t, "SELECT MAX(n) FROM up")
	s.expect(t, "SELECT COUNT(n), MIN(n), MAX(n) FROM up", fmt.Sprintf("%d,%d,%[2]d", slots, n))
	s.expect(t, "SELECT COUNT(n), MIN(n), MAX(n) FROM down", fmt.Sprintf("%d,%d,%[2]d", slots, -n))
	stale := s.number(t, "SELECT step FROM goal") - n
	if stale != 0 && (stale != 1 || n%2 != 0) {
		t.Fatalf("the goal is %d steps ahead of solution %d", stale, n)
	}
	got := strings.Replace(s.text(t, "SHOW SPECIFICATIONS"), "optimal", "feasible", 1)
	if want := fmt.Sprintf("pair,idle,feasible,%d,%d,", slots*n, stale); got != want {
		t.Fatalf("the outcome is %s, but the views hold %s", got, want)
	}
	return n
}

// progress holds each writer's number of steps.
type progress map[string]int

// recovered checks all data. Besides the acknowledged steps, each writer's next one may be there.
func recovered(t *testing.T, e *engine.Engine, acknowledged progress) progress {
	t.Helper()
	s, found := connect(t, e), progress{}
	for _, w := range writers {
		found[w.name] = w.check(t, s)
		if extra := found[w.name] - acknowledged[w.name]; extra < 0 || extra > 1 {
			t.Fatalf("%d %s were acknowledged, and %d are there", acknowledged[w.name], w.name, found[w.name])
		}
	}
	must(t, s.Close())
	return found
}

// work takes the steps after done, until one fails or acknowledge returns false.
func (w writer) work(e *engine.Engine, done int, acknowledge func(n int) bool) error {
	s, err := e.NewSession()
	for n := done + 1; err == nil; n++ {
		if err = (session{s}).run(w.step(n)...); err == nil && !acknowledge(n) {
			break
		}
	}
	return err
}

func create(t *testing.T, dir string) {
	e := open(t, dir)
	must(t, connect(t, e).run(schema...))
	must(t, e.Close())
}

func open(t *testing.T, dir string) *engine.Engine {
	t.Helper()
	e, err := engine.Open(engine.Options{Dir: dir})
	must(t, err)
	t.Cleanup(func() { _ = e.Close() }) // a test that cares about this error has closed it already
	return e
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type session struct{ *engine.Session }

func connect(t *testing.T, e *engine.Engine) session {
	s, err := e.NewSession()
	must(t, err)
	return session{s}
}

// query returns the rows as "1,a;2,b", with nothing for NULL.
func (s session) query(statement string) (string, error) {
	rows, err := s.Execute(context.Background(), engine.Statement{SQL: statement})
	if err != nil {
		return "", fmt.Errorf("%s: %w", statement, err)
	}
	var lines []string
	for rows.Next() {
		var cells []string
		for _, cell := range rows.Row() {
			cells = append(cells, cell.String)
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, ";"), rows.Close()
}

func (s session) run(statements ...string) error {
	for _, statement := range statements {
		if _, err := s.query(statement); err != nil {
			return err
		}
	}
	return nil
}

func (s session) text(t *testing.T, statement string) string {
	t.Helper()
	text, err := s.query(statement)
	must(t, err)
	return text
}

func (s session) number(t *testing.T, statement string) int {
	t.Helper()
	n, err := strconv.Atoi(s.text(t, statement))
	must(t, err)
	return n
}

func (s session) expect(t *testing.T, statement string, want any) {
	t.Helper()
	if got := s.text(t, statement); got != fmt.Sprint(want) {
		t.Fatalf("%s:\n got %.300s\nwant %.300s", statement, got, fmt.Sprint(want))
	}
}

// checkIndex compares an index, and the stored row count, with a scan.
func (s session) checkIndex(t *testing.T, table, column string) {
	t.Helper()
	const query = "SELECT id, %[2]s FROM %[1]s WHERE %[2]s%[3]s > -1000000000 ORDER BY id + 0"
	byIndex, byScan := fmt.Sprintf(query, table, column, ""), fmt.Sprintf(query, table, column, " + 0")
	if !strings.Contains(s.text(t, "EXPLAIN PLAN "+byIndex), "index: ["+table+"."+column+"]") ||
		strings.Contains(s.text(t, "EXPLAIN PLAN "+byScan), "index:") {
		t.Fatalf("the queries on %s no longer compare its index with a scan", table)
	}
	s.expect(t, byIndex, s.text(t, byScan))
	s.expect(t, "SELECT COUNT(*) FROM "+table, s.text(t, "SELECT COUNT(id + 0) FROM "+table))
}
