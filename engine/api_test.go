package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/choosedb/choosedb/engine"
)

const cargo = `
	CREATE TABLE crate (id INT PRIMARY KEY, kg INT NOT NULL, worth DECIMAL(5, 2) NOT NULL CHECK (worth > 0));
	INSERT INTO crate VALUES (1, 3, 4.10), (2, 4, 5.20), (3, 5, 6.05);
	CREATE SPECIFICATION cargo (
		CREATE VIEW packed AS SELECT id, kg, worth, CHOOSE(BOOLEAN AS take) FROM crate
		CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= @limit)
		MAXIMIZE worth (SELECT SUM(worth) FROM packed WHERE take))`

func openWith(t *testing.T, options engine.Options, script string) (*engine.Engine, *engine.Session) {
	e := must(engine.Open(options))
	t.Cleanup(func() { succeed(t, e.Close()) })
	s := must(e.NewSession())
	must(lastRow(t.Context(), s, script))
	return e, s
}

func TestTypedResults(t *testing.T) {
	_, s := openWith(t, engine.Options{}, cargo+"; SET @limit = 8")
	all := engine.SolveOptions{
		TimeLimit: time.Minute, MoveLimit: 1000, Seed: -3, Threads: 2, Target: "99.5", Gap: 0.001, Fresh: true,
		ChangeCost: "0.01", AcceptViolations: true, Engine: "local", Algorithm: "auto", Evaluator: "compiled",
	}
	r := must(s.Solve(t.Context(), "cargo", all))
	if !r.Solved() || r.Status != engine.Optimal || r.Objective != "10.15" || r.Objective.Float64() != 10.15 || r.Moves == 0 {
		t.Errorf("got %+v", r)
	}
	if got := fmt.Sprint(must(s.Scores(t.Context(), "cargo"))); got != "[{light check 0} {worth maximize 10.15}]" {
		t.Errorf("the scores are %s", got)
	}
	must(lastRow(t.Context(), s, "SET @limit = -1"))
	r = must(s.Solve(t.Context(), "cargo", engine.SolveOptions{}))
	if r.Solved() || r.Status != engine.Infeasible || fmt.Sprint(r.Conflict) != "[light]" || !math.IsNaN(r.Objective.Float64()) {
		t.Errorf("got %+v", r)
	}
	if got := fmt.Sprint(must(s.Violations(t.Context(), "cargo"))); got != `[{light 1 {"value": 0, "limit": -1}}]` {
		t.Errorf("the violations are %s", got)
	}
	if _, err := s.Solve(t.Context(), "cargo`; DROP TABLE crate; --", engine.SolveOptions{}); !errors.Is(err, engine.ErrNotFound) {
		t.Errorf("a name with SQL in it gives %v", err)
	}
}

func TestKindsOfError(t *testing.T) {
	e, s := openWith(t, engine.Options{}, cargo+`; CREATE TABLE label (crate INT, FOREIGN KEY (crate) REFERENCES crate (id));
		CREATE SPECIFICATION huge (CREATE VIEW h AS SELECT CHOOSE(BOOLEAN AS b) MAXIMIZE (SELECT b * 90000000000000000000000.5 FROM h))`)
	kinds := []error{
		engine.ErrSyntax, engine.ErrNotFound, engine.ErrExists, engine.ErrDuplicate, engine.ErrConstraint,
		engine.ErrRetry, engine.ErrUnsolved, engine.ErrTooLarge, engine.ErrClosed,
	}
	expectKind := func(statement string, want error) {
		t.Helper()
		_, err := lastRow(t.Context(), s, statement)
		for _, kind := range kinds {
			if errors.Is(err, kind) != (kind == want) {
				t.Errorf("%s: errors.Is(%v, %q) = %v", statement, err, kind, kind != want)
			}
		}
	}
	for want, statements := range map[error][]string{
		engine.ErrSyntax:     {"SELEC 1", "SOLVE cargo WITH"},
		engine.ErrNotFound:   {"SELECT * FROM nowhere", "SELECT nothing FROM crate", "USE nowhere", "SOLVE nothing", "CREATE SPECIFICATION x (CREATE VIEW y AS SELECT CHOOSE(BOOLEAN AS b) FROM nowhere)"},
		engine.ErrExists:     {"CREATE TABLE crate (id INT)", "CREATE DATABASE main", "CREATE SPECIFICATION cargo (CREATE VIEW y AS SELECT CHOOSE(BOOLEAN AS b))"},
		engine.ErrDuplicate:  {"INSERT INTO crate VALUES (1, 1, 1)"},
		engine.ErrConstraint: {"INSERT INTO crate VALUES (4, NULL, 1)", "INSERT INTO crate VALUES (4, 1, -1)", "INSERT INTO label VALUES (9)"},
		engine.ErrUnsolved:   {"SELECT * FROM packed", "SHOW SCORE FOR cargo"},
		engine.ErrTooLarge:   {"SOLVE huge"},
	} {
		for _, statement := range statements {
			expectKind(statement, want)
		}
	}
	must(lastRow(t.Context(), s, "BEGIN; UPDATE crate SET kg = kg + 1"))
	must(lastRow(t.Context(), must(e.NewSession()), "UPDATE crate SET kg = kg + 2"))
	expectKind("COMMIT", engine.ErrRetry)
	succeed(t, e.Close())
	expectKind("SELECT 1", engine.ErrClosed)
}

func TestFoldersThatCannotBeOpened(t *testing.T) {
	held, foreign := t.TempDir(), t.TempDir()
	openWith(t, engine.Options{Dir: held}, "")
	succeed(t, os.WriteFile(filepath.Join(foreign, "notes.txt"), nil, 0o600))
	for dir, want := range map[string]error{held: engine.ErrInUse, foreign: engine.ErrForeignFolder} {
		if _, err := engine.Open(engine.Options{Dir: dir}); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestFunctions(t *testing.T) {
	errOdd := errors.New("odd")
	options := engine.Options{Functions: map[string]engine.Function{
		"Half": engine.Func1(func(n int64) (int64, error) {
			if n%2 != 0 {
				return 0, errOdd
			}
			return n / 2, nil
		}),
		"pick":    engine.Func3(func(first bool, a, b string) (string, error) { return map[bool]string{true: a, false: b}[first], nil }),
		"later":   engine.Func2(func(t time.Time, days int64) (time.Time, error) { return t.AddDate(0, 0, int(days)), nil }),
		"norm":    engine.FuncN(func(xs ...float64) (float64, error) { return math.Hypot(xs[0], xs[1]), nil }),
		"is_even": engine.Func1(func(n int64) (bool, error) { return n%2 == 0, nil }),
	}}
	_, s := openWith(t, options, "")
	for call, want := range map[string]string{
		"HALF(10)": "5", "half('12')": "6", "half(NULL) IS NULL": "1", "pick(0, 'a', 1.50)": "1.50", "norm(3, 4.0)": "5",
		"DATE(later('2026-02-27', 2))": "2026-03-01", "is_even(4) + is_even(5)": "1",
	} {
		expect(t, s, "SELECT "+call+" AS v", "v", want)
	}
	for call, want := range map[string]string{"half(3)": "function half: odd", "half(1, 2)": "expected 1 arguments", "norm(1)": "index out of range", "half('x')": "argument 1 of half"} {
		if _, err := lastRow(t.Context(), s, "SELECT "+call); err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, errOdd) != (call == "half(3)") {
			t.Errorf("%s gives %v, want %q", call, err, want)
		}
	}
	// Too wide for a table, so the search calls the function; and the guard keeps it from the odd numbers that fail.
	expect(t, s, `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO 9000 AS n)
		MINIMIZE (SELECT ABS(norm(n, 3) - 5) FROM v)); SOLVE s; SELECT n FROM v`, "n", "4")
	expect(t, s, `CREATE OR REPLACE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO 9 AS n)
		MAXIMIZE (SELECT CASE WHEN is_even(n) THEN half(n) END FROM v)); SOLVE s`, "objective", "4")

	_, other := openWith(t, engine.Options{}, "")
	if _, err := lastRow(t.Context(), other, "SELECT half(2)"); err == nil {
		t.Error("another engine knows the function")
	}
	for _, name := range []string{"sum", "concat", "two words", ""} {
		if _, err := engine.Open(engine.Options{Functions: map[string]engine.Function{name: options.Functions["pick"]}}); err == nil {
			t.Errorf("a function may be called %q", name)
		}
	}
}

func TestTwoEnginesKeepTheirDataApart(t *testing.T) {
	_, first := openWith(t, engine.Options{}, cargo+"; SET @limit = 8; SOLVE cargo; CREATE DATABASE only_first; CREATE USER only_first")
	_, second := openWith(t, engine.Options{}, cargo+"; DELETE FROM crate WHERE id = 3; SET @limit = 4; SOLVE cargo")
	expect(t, first, "SELECT SUM(kg * take) AS kg FROM packed", "kg", "8")
	expect(t, second, "SELECT SUM(kg * take) AS kg FROM packed", "kg", "4")
	expect(t, second, "SELECT COUNT(*) AS n FROM information_schema.schemata WHERE schema_name = 'only_first'", "n", "0")
	expect(t, second, "SELECT COUNT(*) AS n FROM mysql.user WHERE user = 'only_first'", "n", "0")
}

// The library's whole life runs in a process of its own, whose output and goroutines are then all its doing.
func TestTheLibraryIsSilentAndLeavesNoGoroutine(t *testing.T) {
	const child = "CHOOSEDB_TEST_FOLDER"
	dir := os.Getenv(child)
	if dir == "" {
		command := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		command.Env = append(os.Environ(), child+"="+t.TempDir())
		output, err := command.CombinedOutput()
		if before, _, _ := strings.Cut(string(output), "PASS"); err != nil || before != "" {
			t.Errorf("%v; the output is:\n%s", err, output)
		}
		return
	}
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	for _, dir := range []string{"", dir, dir} {
		e := must(engine.Open(engine.Options{Dir: dir}))
		s := must(e.NewSession())
		must(lastRow(t.Context(), s, "DROP DATABASE IF EXISTS d; CREATE DATABASE d; USE d;"+ring+"; SOLVE ring WITH (move_limit = 200000, threads = 3)"))
		if _, err := lastRow(t.Context(), s, "SELECT 1 / 0; SELECT INTERVAL 1 DAY"); err == nil {
			t.Error("an interval was selected")
		}
		unread := must(s.Execute(context.Background(), engine.Statement{SQL: "SELECT * FROM flag a, flag b"}))
		unread.Next()
		db := e.DB()
		succeed(t, must(db.Begin()).Rollback())
		succeed(t, db.Close())
		succeed(t, e.Close())
	}
}
