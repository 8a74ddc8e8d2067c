package engine_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

// Local search finds a solution of ring at once, and can never prove one best.
const (
	ringSpecification = `SPECIFICATION ring (
		CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole
		CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) % 30 WHERE a.colour = b.colour))
		MINIMIZE (SELECT SUM(colour) FROM flag))`
	ring = `CREATE TABLE pole (id INT PRIMARY KEY);
		INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n;
		CREATE ` + ringSpecification
	endlessSolve = "SOLVE ring WITH (time_limit = 600, threads = 1, engine = 'local')"
)

// lastRow runs a script, and returns the last row that it gave, by column name.
func lastRow(ctx context.Context, s *engine.Session, text string) (map[string]string, error) {
	row := map[string]string{}
	for script := engine.NewScript(strings.NewReader(text)); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return row, nil
		}
		rows, err := s.Execute(ctx, must(statement, err))
		if err != nil {
			return nil, err
		}
		for rows.Next() {
			for i, c := range rows.Columns() {
				row[c.Name] = rows.Row()[i].String
			}
		}
		if err := rows.Close(); err != nil {
			return nil, err
		}
	}
}

func expect(t *testing.T, s *engine.Session, text, column, want string) {
	t.Helper()
	if row, err := lastRow(t.Context(), s, text); err != nil || row[column] != want {
		t.Fatalf("%s: got %v, %v; want %s = %q", text, row, err, column, want)
	}
}

func openRing(t *testing.T, dir string) (*engine.Engine, *engine.Session) {
	e := must(engine.Open(engine.Options{Dir: dir}))
	t.Cleanup(func() { succeed(t, e.Close()) })
	s := must(e.NewSession())
	must(lastRow(t.Context(), s, ring))
	return e, s
}

// startSolve returns once the solve has a solution. Its finish cancels it and returns its row.
func startSolve(t *testing.T, s *engine.Session) (finish func() (map[string]string, error)) {
	found, done := make(chan struct{}), make(chan struct{})
	announce := sync.OnceFunc(func() { close(found) })
	s.OnProgress(func(p engine.Progress) {
		if p.Objective != "" {
			announce()
		}
	})
	ctx, cancel := context.WithCancel(t.Context())
	var row map[string]string
	var err error
	go func() {
		defer close(done)
		row, err = lastRow(ctx, s, endlessSolve)
	}()
	select {
	case <-found:
	case <-done:
		t.Fatalf("the solve ended early: %v, %v", row, err)
	}
	return func() (map[string]string, error) {
		cancel()
		<-done
		return row, err
	}
}

func TestACancelledSolvePublishesAndBlocksNoWriter(t *testing.T) {
	for _, begin := range []string{"", "BEGIN", "SET autocommit = 0"} {
		e, other := openRing(t, "")
		s := must(e.NewSession())
		must(lastRow(t.Context(), s, begin))
		finish := startSolve(t, s)
		expect(t, other, "INSERT INTO pole VALUES (30); SHOW SPECIFICATIONS", "state", "solving")
		row, err := finish()
		if err != nil || row["status"] != "feasible" || row["stopped_by"] != "cancel" {
			t.Fatalf("%s: got %v, %v", begin, row, err)
		}
		if begin != "" {
			expect(t, other, "SHOW SPECIFICATIONS", "status", "")
			must(lastRow(t.Context(), s, "COMMIT"))
		}
		expect(t, other, "SELECT SUM(colour) AS total FROM flag HAVING COUNT(*) = 30", "total", row["objective"])
		expect(t, other, "SHOW SPECIFICATIONS", "stale", "1")
		expect(t, other, "SHOW SPECIFICATIONS", "state", "idle")
	}
}

func TestTwoSolvesAtOnce(t *testing.T) {
	e, s := openRing(t, "")
	finishOld := startSolve(t, must(e.NewSession()))
	must(lastRow(t.Context(), s, "DELETE FROM pole WHERE id = 0"))
	finishNew := startSolve(t, must(e.NewSession()))
	must(finishNew())
	expect(t, s, "SELECT COUNT(*) AS n FROM flag", "n", "29")
	expect(t, s, "SHOW SPECIFICATIONS", "stale", "0")
	must(finishOld())
	expect(t, s, "SELECT COUNT(*) AS n FROM flag", "n", "30")
	expect(t, s, "SHOW SPECIFICATIONS", "stale", "1")
}

func TestASolveOfASpecificationThatHasGonePublishesNothing(t *testing.T) {
	for _, change := range []string{"DROP SPECIFICATION ring", "CREATE OR REPLACE " + ringSpecification} {
		e, s := openRing(t, "")
		finish := startSolve(t, must(e.NewSession()))
		must(lastRow(t.Context(), s, change))
		if row, err := finish(); err == nil || !strings.Contains(err.Error(), "dropped or replaced") {
			t.Errorf("%.20s: got %v, %v", change, row, err)
		}
		if _, err := lastRow(t.Context(), s, "SELECT * FROM flag"); err == nil {
			t.Errorf("%.20s: the view can be read", change)
		}
		expect(t, s, "SHOW SPECIFICATIONS", "status", "")
		expect(t, s, "CREATE OR REPLACE "+ringSpecification+"; SHOW SPECIFICATIONS", "state", "idle")
	}
}

func TestCloseEndsASolveAndKeepsItsAnswer(t *testing.T) {
	dir := t.TempDir()
	e, s := openRing(t, dir)
	finish := startSolve(t, s)
	succeed(t, e.Close())
	objective := must(finish())["objective"]
	if _, err := lastRow(t.Context(), s, "SELECT 1"); !errors.Is(err, engine.ErrClosed) {
		t.Errorf("after Close, got %v", err)
	}
	if got := scalar(t, openDB(t, dir, ""), "SELECT SUM(colour) FROM flag"); got != objective {
		t.Errorf("got %s, want %s", got, objective)
	}
}
