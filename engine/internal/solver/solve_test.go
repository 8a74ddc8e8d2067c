package solver

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
)

func limited(moves int64) func(*Request) {
	return func(r *Request) { r.Options.MoveLimit, r.Options.Threads = moves, 2 }
}

func (a *Answer) summary() string {
	if a.Objective == nil {
		return strings.TrimSpace(fmt.Sprint(a.Status, " ", strings.Join(a.Conflict, ",")))
	}
	var objective apd.Decimal
	objective.Reduce(a.Objective)
	return fmt.Sprint(a.Status, " ", objective.Text('f'))
}

func TestAnswers(t *testing.T) {
	floats := []string{"CREATE TABLE t (id INT, x DOUBLE)", "INSERT INTO t VALUES (1, 0.1), (2, 0.2), (3, 0.7)"}
	huge := []string{"CREATE TABLE t (id BIGINT, x DECIMAL(30, 2))",
		"INSERT INTO t VALUES (9000000000000000001, 400000000000.01), (9000000000000000002, 400000000000.02), (7, 0.01)"}
	const taking = "CREATE VIEW v AS SELECT id, x, CHOOSE(BOOLEAN AS take) FROM t "
	for _, c := range []struct {
		name     string
		setup    []string
		elements string
		want     string
	}{
		{"0.1 + 0.2 is above 0.3 in floats", floats,
			taking + "CHECK ((SELECT SUM(x) FROM v WHERE take) <= 0.3e0) MAXIMIZE (SELECT COUNT(*) FROM v WHERE take)", "optimal 1"},
		{"and so 0.3 is no sum of them", floats, taking + "CHECK exactly ((SELECT SUM(x) FROM v WHERE take) = 0.3e0)", "infeasible exactly"},
		{"a float objective", floats, taking + "MINIMIZE (SELECT SUM(SQRT(x * 10) - 1.5) FROM v WHERE take AND id = 1)", "optimal -0.5"},
		{"a function of a sum of floats", floats, taking + "MINIMIZE (SELECT ROUND(POW(SUM(x * take) - 0.75, 2), 6) FROM v)", "optimal 0.0025"},
		{"a standard deviation", numbers("t", 4), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 0 TO 3 AS n) FROM t
			MAXIMIZE (SELECT ROUND(VARIANCE(n * id), 6) FROM v)`, "optimal 14.25"},
		{"a literal in a subquery or a view takes a column's collation",
			[]string{"CREATE TABLE t (tag VARCHAR(3) COLLATE utf8mb4_0900_ai_ci)", "INSERT INTO t VALUES ('A'), ('b')"},
			`CREATE VIEW v AS SELECT CHOOSE(NOT NULL SELECT tag FROM t) CREATE VIEW w AS SELECT 'a' AS wanted FROM v
			CHECK (SELECT tag IN (SELECT 'a' FROM v) FROM v) CHECK (EXISTS (SELECT 1 FROM v, w WHERE tag = wanted))`, "feasible"},
		{"cents beside hundreds of billions", huge,
			taking + "CHECK ((SELECT SUM(x) FROM v WHERE take) <= 400000000000.02) MAXIMIZE (SELECT SUM(x * 3 - 0.01) FROM v WHERE take)", "optimal 1200000000000.05"},
		{"keys near the end of BIGINT", huge,
			`CREATE VIEW v AS SELECT CHOOSE(NOT NULL SELECT id AS pick FROM t) MAXIMIZE (SELECT t.x FROM v JOIN t ON t.id = v.pick)`, "optimal 400000000000.02"},
		{"a function beyond the bound assumed for it", nil, `CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO 5000 AS n)
			CHECK ((SELECT CAST(CONCAT(n, '000000000000') AS SIGNED) FROM v) >= 4999000000000000) MINIMIZE (SELECT n FROM v)`, "optimal 4999"},
		{"one value in a billion", nil, `CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 0 TO 1000000000 AS x), CHOOSE(NOT NULL BETWEEN 0 TO 1000000000 AS y)
			CHECK ((SELECT x + y FROM v) = 1234567890) CHECK ((SELECT x - y FROM v) >= 700000000)`, "feasible"},
		{"groups of wide values", numbers("t", 4), `CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 1000000000 AS n) FROM t
			CHECK (NOT EXISTS (SELECT n FROM v GROUP BY n HAVING COUNT(*) > 2)) CHECK (NOT EXISTS (SELECT 1 FROM v WHERE n > 50))
			MAXIMIZE (SELECT COUNT(DISTINCT n) FROM v)`, "optimal 4"},
		{"DISTINCT with one filling", numbers("t", 40), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 0 TO id AS n) FROM t
			MAXIMIZE (SELECT SUM(n * id) FROM v)`, "optimal 20540"},
		{"DISTINCT with none", numbers("t", 40), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO GREATEST(id, 1) AS n) FROM t`, "infeasible v"},
		{"pins that crowd DISTINCT", numbers("t", 40), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO 40 AS n) FROM t
			CHECK other (NOT EXISTS (SELECT 1 FROM v WHERE id = 9 AND n = 9)) CHECK early (NOT EXISTS (SELECT 1 FROM v WHERE id < 3 AND n > 2))`, "infeasible early"},
		{"a conflict leaves out the bystanders", numbers("t", 4), `CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS take) FROM t
			CHECK many ((SELECT SUM(take) FROM v) >= 3) CHECK pin ((SELECT take FROM v WHERE id = 0)) CHECK few ((SELECT SUM(take) FROM v) <= 2)`, "infeasible many,few"},
		{"a subquery that DISTINCT keeps to one row", numbers("t", 5), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO 5 AS n) FROM t
			MAXIMIZE ((SELECT id FROM v WHERE n = 1) - (SELECT id FROM v WHERE n = 2))`, "optimal 4"},
		{"LIMIT", numbers("t", 4), `CREATE VIEW v AS SELECT id, CHOOSE(DISTINCT BETWEEN 1 TO 4 AS n) FROM t
			MAXIMIZE (SELECT SUM(id * n) FROM (SELECT id, n FROM v ORDER BY n LIMIT 2) front)`, "optimal 8"},
		{"recursion", numbers("t", 3), `CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL SELECT id AS onward FROM t) FROM t
			MAXIMIZE (WITH RECURSIVE r (id) AS (SELECT 0 UNION SELECT v.onward FROM r JOIN v ON v.id = r.id) SELECT COUNT(*) FROM r)`, "optimal 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := newFixture(t, c.setup, "CREATE SPECIFICATION s ("+c.elements+")").solve(t, limited(2_000_000)).summary(); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestFunctionsOfFloatsAreCompiled(t *testing.T) {
	f := newFixture(t, table("t (id INT, x DOUBLE)", 30, func(i int) string { return fmt.Sprintf("%d, SQRT(%d)", i, i) }), `CREATE SPECIFICATION s (
		CREATE VIEW v AS SELECT x, CHOOSE(NOT NULL BETWEEN 1 TO 3 AS team) FROM t
		CREATE VIEW teams AS SELECT SUM(x) AS total, AVG(x) AS mean FROM v GROUP BY team
		MINIMIZE (SELECT SUM(POW(total - 35.5, 2)) FROM teams) MINIMIZE (SELECT MAX(mean) - MIN(mean) FROM teams))`)
	if f.plan(t, solve.AutoEvaluator).Model.Costly {
		t.Error("an objective is recomputed")
	}
	if a := f.solve(t, limited(200_000)); a.Objective.Cmp(apd.New(1, -1)) > 0 {
		t.Errorf("got %s, want less than 0.1", a.summary())
	}
}

func TestOverflowIsRefusedByName(t *testing.T) {
	f := newFixture(t, numbers("t", 3), `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS take) FROM t
		MAXIMIZE riches (SELECT SUM(take * 90000000000000000000000.5) FROM v))`)
	_, err := f.Solve(f.ctx, Request{Options: solve.Defaults()})
	if !errors.Is(err, model.ErrOverflow) || !strings.Contains(err.Error(), "objective riches") {
		t.Errorf("got %v, want an overflow in objective riches", err)
	}
}

func TestMemoryLimitNamesTheElement(t *testing.T) {
	f := newFixture(t, numbers("t", 3000), `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 99999 AS n) FROM t
		CHECK small ((SELECT SUM(n) FROM v) > 5) CHECK spaced (NOT EXISTS (SELECT 1 FROM v a, v b WHERE a.id < b.id AND ABS(a.n - b.n) < 3)))`)
	for memory, want := range map[int64]string{8 << 20: "check spaced", 1 << 10: "view v"} {
		f.memory = memory
		options := solve.Defaults()
		options.Evaluator = solve.Compiled
		_, err := f.Solve(f.ctx, Request{Options: options})
		var placed *spec.Error
		if !errors.Is(err, model.ErrMemory) || !errors.As(err, &placed) || placed.Element != want {
			t.Errorf("with %d bytes: got %v, want the memory limit in %s", memory, err, want)
		}
	}
}

func TestRowsThatMeetOnAValueAreNotPaired(t *testing.T) {
	f := newFixture(t, numbers("t", 5000), `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 20 AS n) FROM t
		MINIMIZE (SELECT COUNT(*) FROM v a, v b WHERE a.n = b.n AND a.id < b.id))`)
	if nodes := len(f.plan(t, solve.AutoEvaluator).Model.Nodes); nodes > 5100 {
		t.Errorf("the model has %d nodes, want about one for each row", nodes)
	}
	if got, want := f.solve(t, limited(500_000)).summary(), fmt.Sprint("feasible ", 20*250*249/2); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOrdersAreRearranged(t *testing.T) {
	setup, specification := roundTrip()
	// The stops lie on a line, so the best trip goes to its end and back.
	if got := newFixture(t, setup, specification).solve(t, limited(1_000_000)).summary(); got != "feasible 58" {
		t.Errorf("got %s, want feasible 58", got)
	}
}

func TestEachAlgorithm(t *testing.T) {
	setup, specification := frequencies(90, 200, 3, 5)
	colouring := newFixture(t, setup, specification)
	setup, specification = school()
	timetable := newFixture(t, setup, specification)
	for algorithm, stop := range map[solve.Algorithm]solve.Stop{
		solve.Steepest: solve.ByLocalMinimum, solve.MinConflicts: solve.ByLocalMinimum,
		solve.Tabu: solve.ByMoveLimit, solve.Annealing: solve.ByMoveLimit, solve.AutoAlgorithm: solve.ByMoveLimit,
	} {
		options := func(r *Request) {
			limited(400_000)(r)
			r.Options.Algorithm, r.Options.AcceptViolations = algorithm, true
		}
		if a := colouring.solve(t, options); a.Status != solve.Feasible && (stop == solve.ByMoveLimit || a.Violations.Cmp(apd.New(3, 0)) > 0) {
			t.Errorf("%s leaves %s conflicts among the masts", algorithm, a.Violations)
		}
		// A random week crowds about 250 pupils.
		a := timetable.solve(t, options)
		if a.StoppedBy != stop || a.Moves > 400_000 || a.Objective.Cmp(apd.New(190, 0)) > 0 || stop == solve.ByMoveLimit && a.Status != solve.Feasible {
			t.Errorf("%s ends by %s after %d moves with %s", algorithm, a.StoppedBy, a.Moves, a.summary())
		}
	}
}

func TestMoveLimitMakesThreadsRepeatable(t *testing.T) {
	setup, specification := school()
	f := newFixture(t, setup, specification)
	seeded := func(seed int64) *Answer {
		return f.solve(t, func(r *Request) { r.Options.MoveLimit, r.Options.Threads, r.Options.Seed = 300_001, 3, seed })
	}
	first := seeded(1)
	if first.Moves != 300_001 {
		t.Errorf("%d moves were made, want 300001", first.Moves)
	}
	if !reflect.DeepEqual(seeded(1).Solution, first.Solution) {
		t.Error("one seed gave two answers")
	}
	if reflect.DeepEqual(seeded(2).Solution, first.Solution) {
		t.Error("two seeds gave one answer")
	}
}

func TestPreviousSolutionIsNeverWorsened(t *testing.T) {
	setup, specification := school()
	f := newFixture(t, setup, specification)
	good := f.solve(t, limited(400_000))
	again := f.solve(t, func(r *Request) { r.Previous, r.Options.MoveLimit, r.Options.Seed = good.Solution, 50, 7 })
	if again.Objective == nil || again.Objective.Cmp(good.Objective) > 0 {
		t.Errorf("from %s, a short solve gives %s", good.summary(), again.summary())
	}
}

func TestCancelling(t *testing.T) {
	setup, specification := school()
	f := newFixture(t, setup, specification)
	for phase, want := range map[string]solve.Status{"building": solve.Unknown, "searching": solve.Feasible} {
		ctx, cancel := context.WithCancel(f.ctx)
		r := Request{Options: solve.Defaults(), Progress: func(p solve.Progress) {
			if p.Phase == phase && p.Violations == 0 {
				cancel()
			}
		}}
		r.Options.TimeLimit = time.Hour
		a, err := f.Solve(f.ctx.WithContext(ctx), r)
		cancel()
		if must(t, err); a.Status != want || a.StoppedBy != solve.ByCancel || (a.Solution != nil) != (want == solve.Feasible) {
			t.Errorf("cancelled while %s: %s, stopped by %s", phase, a.Status, a.StoppedBy)
		}
	}
}

func TestTimeLimitEndsTheSearch(t *testing.T) {
	setup, specification := school()
	if a := newFixture(t, setup, specification).solve(t, func(r *Request) { r.Options.TimeLimit = 200 * time.Millisecond }); a.StoppedBy != solve.ByTimeLimit {
		t.Errorf("stopped by %s", a.StoppedBy)
	}
}

func TestTimeLimitEndsModelBuilding(t *testing.T) {
	f := newFixture(t, numbers("t", 2000), `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS take) FROM t
		MAXIMIZE (SELECT COUNT(*) FROM v, t a, t b, t c WHERE v.take AND v.id + a.id + b.id < c.id))`)
	a := f.solve(t, func(r *Request) { r.Options.TimeLimit = 50 * time.Millisecond })
	if a.Status != solve.Unknown || a.StoppedBy != solve.ByTimeLimit || !slices.ContainsFunc(a.Warnings, func(w string) bool { return strings.Contains(w, "built") }) {
		t.Errorf("got %s, stopped by %s, with warnings %q", a.Status, a.StoppedBy, a.Warnings)
	}
}

func TestDisagreementIsNeverAnAnswer(t *testing.T) {
	setup, specification := school()
	f := newFixture(t, setup, specification)
	plan := f.plan(t, solve.AutoEvaluator)
	point, err := pointOf(plan.Model, make([]int64, len(plan.Model.Variables)))
	must(t, err)
	_, err = plan.Verify(f.ctx, point)
	must(t, err)
	for name, falsify := range map[string]func(*model.Point){
		"checks":    func(p *model.Point) { p.Violations = 0 },
		"objective": func(p *model.Point) { p.Levels[0]-- },
		"option":    func(p *model.Point) { p.Options[0] = 20 },
	} {
		claim := point.Clone()
		falsify(claim)
		if _, err := plan.Verify(f.ctx, claim); err == nil || !strings.Contains(err.Error(), "internal error") {
			t.Errorf("a false claim about the %s gives %v", name, err)
		}
	}
}
