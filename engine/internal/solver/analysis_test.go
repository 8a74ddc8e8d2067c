package solver

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/randomspec"
	"github.com/choosedb/choosedb/internal/solve"
)

// isNoAnalysis reports whether a warning is other than a finding about checks from before the search.
func isNoAnalysis(warning string) bool {
	return !strings.Contains(warning, " can never ") && !strings.Contains(warning, " cannot hold together: ")
}

// checkDeduction compares what follows from a model's checks with all of its states.
func checkDeduction(t *rapid.T, m *model.Model) (d model.Deduction, solvable bool) {
	all := make([]int32, len(m.Causes))
	for i := range all {
		all[i] = int32(i)
	}
	m, err := m.Subset(context.Background(), all)
	must(t, err)
	d = m.Deduce(context.Background(), true)
	everyState(t, m, func(options, values []int64) {
		broken := slices.DeleteFunc(slices.Clone(m.Causes), func(c model.Cause) bool { return c.Cost.In(values) == 0 })
		solvable = solvable || len(broken) == 0
		if d.Refuted != 0 && !slices.ContainsFunc(broken, func(c model.Cause) bool { return d.Refuted.Has(c.Check) }) {
			t.Fatalf("%v meets the refuted checks %b", options, d.Refuted)
		}
		if slices.ContainsFunc(broken, func(c model.Cause) bool { return d.Narrowing.Has(c.Check) || m.Narrows(c) }) {
			return
		}
		for i, v := range m.Variables {
			if !v.Allowed.Has(options[i]) {
				t.Fatalf("%v meets the checks %b, but is not allowed", options, d.Narrowing)
			}
		}
	})
	return d, solvable
}

func TestDeductionsKeepEverySolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if plan := drawFixture(t, randomspec.Tiny).plan(t, solve.AutoEvaluator); plan != nil {
			checkDeduction(t, plan.Model)
		}
	})
}

func TestCountingEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(low, high int) int { return rapid.IntRange(low, high).Draw(t, "number") }
		setup := []string{"CREATE TABLE person (id INT, kg INT)", "CREATE TABLE room (id INT, most INT, fewest INT)"}
		people := number(4, 6)
		for id := range people {
			setup = append(setup, fmt.Sprintf("INSERT INTO person VALUES (%d, %d)", id, number(-1, 4)))
		}
		for id := range number(2, 4) {
			setup = append(setup, fmt.Sprintf("INSERT INTO room VALUES (%d, %d, %d)", id, number(1, 4), number(0, 2)))
		}
		checks := []string{
			"NOT EXISTS (SELECT 1 FROM room r WHERE (SELECT COUNT(*) FROM seat WHERE room = r.id) > r.most)",
			fmt.Sprintf("NOT EXISTS (SELECT room FROM seat GROUP BY room HAVING COUNT(*) > %d)", number(1, 3)),
			fmt.Sprintf("(SELECT COUNT(DISTINCT room) FROM seat) <= %d", number(1, 3)),
			// Counting alone settles any mix of the checks above.
			"NOT EXISTS (SELECT 1 FROM room r WHERE (SELECT COUNT(*) FROM seat WHERE room = r.id) < r.fewest)",
			"NOT EXISTS (SELECT 1 FROM room r WHERE (SELECT SUM(kg) FROM seat WHERE room = r.id) > r.most)",
			fmt.Sprintf("NOT EXISTS (SELECT room FROM seat GROUP BY room HAVING COUNT(*) < %d)", number(2, 3)),
			fmt.Sprintf("(SELECT COUNT(DISTINCT room) FROM seat) >= %d", number(2, 3)),
			fmt.Sprintf("(SELECT MAX(n) FROM (SELECT SUM(kg) AS n FROM seat GROUP BY room) g) <= %d", number(1, 6)),
		}
		null := rapid.SampledFrom([]string{"NOT NULL", "NOT NULL", "NULL"}).Draw(t, "null")
		text := "CREATE SPECIFICATION s (CREATE VIEW seat AS SELECT id, kg, CHOOSE(" + null + " SELECT id AS room FROM room) FROM person"
		picked := rapid.SliceOfNDistinct(rapid.IntRange(0, len(checks)-1), 1, 3, rapid.ID).Draw(t, "checks")
		for _, i := range picked {
			text += " CHECK (" + checks[i] + ")"
		}
		d, solvable := checkDeduction(t, newFixture(t, setup, text+")").plan(t, solve.Compiled).Model)
		if null == "NOT NULL" && slices.Max(picked) < 3 && len(picked) < 3 && !solvable && d.Refuted == 0 {
			t.Fatalf("counting does not refute %s over %q", text, setup)
		}
	})
}
