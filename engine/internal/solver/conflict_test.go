package solver

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/randomspec"
	"github.com/choosedb/choosedb/internal/solve"
)

// everyState visits the states that keep DISTINCT, with the values of the nodes.
func everyState(t *rapid.T, m *model.Model, visit func(options, values []int64)) {
	options := make([]int64, len(m.Variables))
	var fill func(int)
	fill = func(i int) {
		if i < len(options) {
			for options[i] = 0; options[i] < m.Variables[i].Domain.Size(); options[i]++ {
				fill(i + 1)
			}
		} else if keepsDistinct(m, options) {
			values, err := m.Evaluate(options)
			skipIfTooLarge(t, err)
			visit(options, values)
		}
	}
	fill(0)
}

func TestConflictsAreMinimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawFixture(t, randomspec.Tiny)
		plan := f.plan(t, solve.AutoEvaluator)
		if plan == nil {
			return
		}
		if slices.Contains(plan.Model.LooseChecks, true) {
			plan = f.plan(t, solve.Recompute)
		}
		var broken [][]string // by state
		everyState(t, plan.Model, func(_, values []int64) {
			var names []string
			for _, cause := range plan.Model.Causes {
				if cause.Cost.In(values) > 0 {
					names = append(names, plan.CheckName(cause.Check))
				}
			}
			broken = append(broken, names)
		})
		canHold := func(checks []string) bool {
			return slices.ContainsFunc(broken, func(names []string) bool {
				return !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(checks, name) })
			})
		}
		if len(broken) == 0 || slices.ContainsFunc(broken, func(names []string) bool { return names == nil }) {
			return
		}
		answer := f.solve(t, func(r *Request) { r.Options.MoveLimit, r.Options.Threads = 1e9, 1 })
		if answer.Status != solve.Infeasible || canHold(answer.Conflict) || slices.ContainsFunc(answer.Warnings, isNoAnalysis) {
			t.Fatalf("%s, with the conflict %v and the warnings %q", answer.Status, answer.Conflict, answer.Warnings)
		}
		var shown []string
		for _, cause := range answer.Causes {
			shown = append(shown, cause.Element)
		}
		if shown = slices.Compact(shown); !slices.Equal(shown, answer.Conflict) {
			t.Fatalf("the conflict is %v, but the rows are of %v", answer.Conflict, shown)
		}
		for i, name := range answer.Conflict {
			if !canHold(slices.Delete(slices.Clone(answer.Conflict), i, i+1)) {
				t.Fatalf("the conflict %v does not need %s", answer.Conflict, name)
			}
		}
	})
}

func TestSubsetKeepsTheCostsOfItsCauses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan := drawFixture(t, randomspec.Tiny).plan(t, solve.AutoEvaluator)
		if plan == nil {
			return
		}
		m := plan.Model
		var kept, wished []int32
		for i := range int32(len(m.Causes)) {
			if rapid.Bool().Draw(t, "keep") {
				kept = append(kept, i)
			} else {
				wished = append(wished, i)
			}
		}
		subset, err := m.Subset(context.Background(), kept, wished)
		must(t, err)
		everyState(t, m, func(options, values []int64) {
			got, err := pointOf(subset, options)
			must(t, err)
			var violations, level int64
			for i, cause := range m.Causes {
				if cost := cause.Cost.In(values); has(kept, int32(i)) {
					violations += cost
				} else if len(wished) == 1 {
					level += cost
				} else {
					level += min(cost, 1)
				}
			}
			if got.Violations != violations || got.Levels[0] != level {
				t.Fatalf("%v costs %d and %v; want %d and %d", options, got.Violations, got.Levels, violations, level)
			}
			for i, v := range subset.Variables {
				if violations == 0 && !v.Allowed.Has(options[i]) {
					t.Fatalf("the solution %v is not allowed", options)
				}
			}
		})
	})
}

// shortStaffed is a roster in which day 2 needs two of three people, and two are on leave.
func shortStaffed(t *testing.T, moreLeave string) fixture {
	return newFixture(t, []string{
		"CREATE TABLE person (name VARCHAR(5) PRIMARY KEY)", "INSERT INTO person VALUES ('ann'), ('bo'), ('cy')",
		"CREATE TABLE demand (day INT PRIMARY KEY, people INT)", "INSERT INTO demand VALUES (1, 1), (2, 2), (3, 2), (4, 1)",
		"CREATE TABLE away (name VARCHAR(5), day INT)", "INSERT INTO away VALUES ('ann', 1), ('ann', 2), ('cy', 2), ('bo', 3)" + moreLeave,
	}, `CREATE SPECIFICATION s (
		CREATE VIEW duty AS SELECT p.name, d.day, CHOOSE(NOT NULL BETWEEN 0 TO 1 AS works) FROM person p, demand d
		CHECK rested (NOT EXISTS (SELECT name FROM duty GROUP BY name HAVING SUM(works) > 3))
		CHECK covered (NOT EXISTS (SELECT d.day FROM demand d WHERE d.people > (SELECT SUM(works) FROM duty u WHERE u.day = d.day)))
		CHECK on_leave (NOT EXISTS (SELECT u.name, u.day FROM duty u JOIN away a ON a.name = u.name AND a.day = u.day WHERE u.works = 1)))`)
}

func rowsOf(answer *Answer) (rows []string) {
	for _, cause := range answer.Causes {
		rows = append(rows, cause.Element+" "+cause.Row)
	}
	slices.Sort(rows)
	return rows
}

func TestConflictShowsAllSides(t *testing.T) {
	want := []string{`covered {"day": 2}`, `on_leave {"name": "ann", "day": 2}`, `on_leave {"name": "cy", "day": 2}`}
	// With more leave, day 3 is a second conflict, which is not mixed into the first.
	for _, moreLeave := range []string{"", ", ('ann', 3)"} {
		answer := shortStaffed(t, moreLeave).solve(t, func(r *Request) { r.Options.MoveLimit = 1e9 })
		rows := rowsOf(answer)
		if moreLeave != "" && len(rows) > 0 && strings.Contains(rows[0], "3") {
			want = []string{`covered {"day": 3}`, `on_leave {"name": "ann", "day": 3}`, `on_leave {"name": "bo", "day": 3}`}
		}
		if !slices.Equal(answer.Conflict, []string{"covered", "on_leave"}) || !slices.Equal(rows, want) || len(answer.Warnings) > 0 {
			t.Errorf("with %q: conflict %v, rows %q, warnings %q", moreLeave, answer.Conflict, rows, answer.Warnings)
		}
	}
}

func TestConflictKeepsToTheMoveLimit(t *testing.T) {
	f, warned := shortStaffed(t, ""), false
	for limit := int64(16); limit < 100_000; limit *= 2 {
		limited := func(r *Request) { r.Options.MoveLimit, r.Options.Threads = limit, 1 }
		answer := f.solve(t, limited)
		if answer.Status != solve.Infeasible {
			continue
		}
		if again := f.solve(t, limited); !reflect.DeepEqual(answer, again) {
			t.Errorf("with %d moves: first %+v, then %+v", limit, answer, again)
		}
		if answer.Moves > limit+limit/4 || len(answer.Warnings) == 0 && (len(answer.Conflict) != 2 || len(answer.Causes) != 3) {
			t.Errorf("with %d moves: %+v", limit, answer)
		}
		warned = warned || len(answer.Warnings) > 0
	}
	if !warned {
		t.Error("no limit was low enough for a warning")
	}
}

// A ring of five needs three colours, and the paths that hang from it have no part in that.
func TestConflictLeavesOutRowsThatOnlyTouchIt(t *testing.T) {
	f := newFixture(t, []string{
		"CREATE TABLE edge (a INT, b INT)",
		"INSERT INTO edge VALUES (6, 1), (7, 6), (8, 7), (1, 2), (2, 3), (3, 4), (4, 5), (5, 1), (9, 3), (10, 9), (11, 4), (12, 11)",
	}, `CREATE SPECIFICATION s (
		CREATE VIEW painted AS SELECT a AS id, CHOOSE(BOOLEAN AS red) FROM edge
		CHECK differ (NOT EXISTS (SELECT e.a FROM edge e JOIN painted p ON p.id = e.a JOIN painted q ON q.id = e.b WHERE p.red = q.red)))`)
	answer := f.solve(t, func(r *Request) { r.Options.MoveLimit = 1e9 })
	want := []string{`differ {"a": 1}`, `differ {"a": 2}`, `differ {"a": 3}`, `differ {"a": 4}`, `differ {"a": 5}`}
	if rows := rowsOf(answer); !slices.Equal(rows, want) || len(answer.Warnings) > 0 {
		t.Errorf("rows %q, warnings %q", rows, answer.Warnings)
	}
}

func TestCancellingKeepsTheProofOfAConflict(t *testing.T) {
	f := shortStaffed(t, "")
	ctx, cancel := context.WithCancel(f.ctx)
	defer cancel()
	f.ctx = f.ctx.WithContext(ctx)
	answer := f.solve(t, func(r *Request) {
		r.Progress = func(p solve.Progress) {
			if p.Phase == "checking" {
				cancel()
			}
		}
	})
	if answer.Status != solve.Infeasible || !slices.Contains(answer.Conflict, "covered") || !slices.Contains(answer.Conflict, "on_leave") ||
		len(answer.Causes) == 0 || len(answer.Warnings) == 0 {
		t.Errorf("got %+v", answer)
	}
}
