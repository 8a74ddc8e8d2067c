package solver

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner"
)

func listOf(count int, separator string, item func(i int) string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

// eachColumn repeats a pattern, with each column's number in place of #.
func eachColumn(width int, separator, pattern string) string {
	return listOf(width, separator, func(c int) string { return strings.ReplaceAll(pattern, "#", fmt.Sprint(c)) })
}

// memberships are the ways to say that the row of v is in the table allowed.
func memberships(width int) []string {
	equal := eachColumn(width, " AND ", "t.c# = v.x#")
	return []string{
		"NOT EXISTS (SELECT id FROM v WHERE NOT EXISTS (SELECT 1 FROM allowed t WHERE " + equal + "))",
		"EXISTS (SELECT 1 FROM v, allowed t WHERE " + equal + ")",
		"EXISTS (SELECT 1 FROM v WHERE (" + eachColumn(width, ", ", "x#") + ") IN (SELECT " + eachColumn(width, ", ", "c#") + " FROM allowed))",
	}
}

// planted returns rows whose columns after the free ones are each a function of one or two before.
func planted(random *rand.Rand, count, width, free, values int) [][]int {
	rows := make([][]int, count)
	for c := range width {
		left, right, function := random.IntN(max(c, 1)), random.IntN(max(c, 1)), map[[2]int]int{}
		if random.IntN(3) > 0 {
			right = left
		}
		for r, row := range rows {
			value := random.IntN(values)
			if c >= free {
				key := [2]int{row[left], row[right]}
				if _, known := function[key]; !known {
					function[key] = value
				}
				value = function[key]
			}
			rows[r] = append(row, value)
		}
	}
	return rows
}

func (f fixture) isSplit(t tester) bool {
	steps, err := f.Explain(f.ctx, solve.Defaults())
	must(t, err)
	return slices.ContainsFunc(steps, func(s Step) bool { return strings.Contains(s.Detail, "is split into") })
}

// The tables have repeated rows, NULLs, values that cannot be chosen, and one letter in both cases.
func TestSplitsKeepTheOptimum(t *testing.T) {
	const letters, null = 3, 4
	var cases, split int
	rapid.Check(t, func(t *rapid.T) {
		random, width := newRandom(t), rapid.IntRange(3, 6).Draw(t, "width")
		rows := planted(random, 2+random.IntN(24), width, 1+random.IntN(2), letters)
		for range random.IntN(3) {
			rows[random.IntN(len(rows))][random.IntN(width)] = letters + random.IntN(2)
		}
		prices := planted(random, letters, width, width, 20)
		want, best := "infeasible fits", -1
		for _, row := range rows {
			if slices.Max(row) >= letters {
				continue
			}
			total := 0
			for c, value := range row {
				total += prices[value][c]
			}
			if total > best {
				want, best = fmt.Sprint("optimal ", total), total
			}
		}
		const text = " CHAR(1) COLLATE utf8mb4_0900_ai_ci"
		setup := slices.Concat(
			table("allowed ("+eachColumn(width, ", ", "c#"+text)+")", len(rows), func(r int) string {
				return listOf(width, ", ", func(c int) string {
					if rows[r][c] == null {
						return "NULL"
					}
					return fmt.Sprintf("'%c'", int("aA"[random.IntN(2)])+rows[r][c])
				})
			}),
			table("letter (name"+text+", "+eachColumn(width, ", ", "p# INT")+")", letters, func(l int) string {
				return fmt.Sprintf("'%c', ", 'a'+l) + listOf(width, ", ", func(c int) string { return fmt.Sprint(prices[l][c]) })
			}))
		f := newFixture(t, setup, fmt.Sprintf("CREATE SPECIFICATION s (CREATE VIEW v AS SELECT 1 AS id, %s CHECK fits (%s) MAXIMIZE (SELECT %s FROM v))",
			eachColumn(width, ", ", "CHOOSE(SELECT name AS x#, p# FROM letter)"),
			rapid.SampledFrom(memberships(width)).Draw(t, "check"), eachColumn(width, " + ", "p#")))
		for _, f.splitting = range []solve.Splitting{solve.SplitNever, solve.SplitAlways} {
			if got := f.solve(t, nil).summary(); got != want {
				t.Fatalf("splitting %d: got %s, want %s", f.splitting, got, want)
			}
		}
		if cases++; f.isSplit(t) {
			split++
		}
	})
	if 2*split < cases {
		t.Errorf("only %d of %d tables were split", split, cases)
	}
}

// catalogue has products that each take an allowed row, the first column all different, at the least price.
func catalogue(products, rows, width, values int) ([]string, string) {
	random := rand.New(rand.NewPCG(3, 4))
	allowed := planted(random, rows, width, 3, values)
	setup := slices.Concat(numbers("product", products),
		table("allowed ("+eachColumn(width, ", ", "c# INT")+")", rows, func(r int) string {
			return listOf(width, ", ", func(c int) string { return fmt.Sprint(allowed[r][c]) })
		}),
		table("part (id INT, "+eachColumn(width, ", ", "p# INT")+")", values, func(v int) string {
			return fmt.Sprint(v, ", ", listOf(width, ", ", func(int) string { return fmt.Sprint(random.IntN(100)) }))
		}))
	return setup, fmt.Sprintf(`CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, %s FROM product CHECK fits (%s)
		CHECK varied (NOT EXISTS (SELECT 1 FROM v a, v b WHERE a.id < b.id AND a.x0 = b.x0)) MINIMIZE (SELECT SUM(%s) FROM v))`,
		eachColumn(width, ", ", "CHOOSE(NOT NULL SELECT id AS x#, p# FROM part)"), memberships(width)[0], eachColumn(width, " + ", "p#"))
}

func TestALiveSplitFollowsARowThatBreaksItsDependency(t *testing.T) {
	f := follow(newFixture(t, append(numbers("n", 4), "CREATE TABLE allowed (c0 INT, c1 INT, c2 INT)",
		"INSERT INTO allowed VALUES (0, 0, 3), (0, 1, 3), (1, 0, 1), (1, 1, 1), (2, 3, 1)"),
		fmt.Sprintf("CREATE SPECIFICATION s (CREATE VIEW v AS SELECT 1 AS id, %s CHECK fits (%s) MAXIMIZE (SELECT 100 * (x2 - x1) + x0 FROM v WHERE x0 = 1 OR x1 = 3))",
			eachColumn(3, ", ", "CHOOSE(NOT NULL SELECT id AS x# FROM n)"), memberships(3)[0])), 1<<30)
	f.splitting = solve.SplitAlways
	var changes []Change
	for _, step := range []struct {
		objective int64
		split     bool
		then      string
	}{
		{101, true, "INSERT INTO allowed VALUES (1, 1, 3)"},
		// With c0 still taken to decide c2, the parts would allow (1, 0, 3), for 301.
		{201, false, "DELETE FROM allowed WHERE c0 = 1 AND c2 = 3"},
		{101, true, "DELETE FROM allowed WHERE FALSE"},
	} {
		answer, _, err := f.repair(t, changes)
		must(t, err)
		if got, _ := answer.Objective.Int64(); got != step.objective || f.isSplit(t) != step.split {
			t.Errorf("before %s: got %s, split %t; want %+v", step.then, answer.summary(), f.isSplit(t), step)
		}
		changes = f.change(t, "allowed", step.then)
	}
	if f.rebuilt != 1 {
		t.Errorf("%d repairs built a model, want only the first", f.rebuilt)
	}
}

func TestOnlyATableTooWideForALookUpIsSplit(t *testing.T) {
	for width, want := range map[int]bool{6: false, 14: true} {
		setup, specification := catalogue(1, 300, width, 40)
		if got := newFixture(t, setup, specification).isSplit(t); got != want {
			t.Errorf("%d columns: split %t, want %t", width, got, want)
		}
	}
}

// BenchmarkSplits solves each problem with its tables whole, split, and as the planner likes, for at most 2 s.
func BenchmarkSplits(b *testing.B) {
	generated := func(products, rows, width, values int) func(*testing.B) fixture {
		return func(b *testing.B) fixture {
			setup, specification := catalogue(products, rows, width, values)
			return newFixture(b, setup, specification)
		}
	}
	for _, problem := range []struct {
		name string
		load func(*testing.B) fixture
	}{
		{"megane", func(b *testing.B) fixture { return suite(b, "configuration/megane") }},
		{"narrow", generated(3, 2000, 8, 20)},
		{"wide", generated(3, 2000, 14, 40)},
	} {
		b.Run(problem.name, func(b *testing.B) {
			f := problem.load(b)
			for when, name := range []string{solve.SplitWhereItPays: "auto", solve.SplitNever: "whole", solve.SplitAlways: "split"} {
				f.splitting = solve.Splitting(when)
				b.Run(name, func(b *testing.B) { measureSplit(b, f) })
			}
		})
	}
}

func measureSplit(b *testing.B, f fixture) {
	var building time.Duration
	var plan *planner.Plan
	var answer *Answer
	for b.Loop() {
		b.StopTimer()
		began := time.Now()
		snapshot, err := planner.Read(f.ctx, f.bound, f.memory)
		must(b, err)
		plan, err = snapshot.Build(f.ctx, planner.Settings{Splitting: f.splitting})
		must(b, err)
		building += time.Since(began)
		b.StartTimer()
		answer = f.solve(b, func(r *Request) { r.Options.TimeLimit, r.Options.Threads = 2*time.Second, 1 })
	}
	b.ReportMetric(float64(len(plan.Model.Nodes)), "nodes")
	b.ReportMetric(1000*building.Seconds()/float64(b.N), "build-ms")
	b.Log(answer.summary())
}
