package solver

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/randomspec"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner"
)

// following is a live specification without a catalog.
type following struct {
	fixture
	*Follower
	published Solution
}

func follow(f fixture, regionsFrom int) *following {
	follower := f.Follow()
	follower.regionsFrom = regionsFrom
	return &following{fixture: f, Follower: follower}
}

// change runs a statement on a table, and returns what that did to its rows.
func (f *following) change(t tester, table, statement string) []Change {
	f.ctx.SetTransaction(nil)
	c := Change{Table: TableName{"main", table}, Removed: f.query(t, "SELECT * FROM "+table)}
	f.query(t, statement)
	for _, row := range f.query(t, "SELECT * FROM "+table) {
		if i := slices.IndexFunc(c.Removed, func(old sql.Row) bool { return fmt.Sprint(old) == fmt.Sprint(row) }); i >= 0 {
			c.Removed = slices.Delete(c.Removed, i, i+1)
		} else {
			c.Added = append(c.Added, row)
		}
	}
	f.begin(t)
	return []Change{c}
}

// repair publishes the answer as a catalog would, and returns it with the number of rows that changed.
func (f *following) repair(t tester, changes []Change) (answer *Answer, moved int, err error) {
	r := Request{Options: solve.Defaults()}
	r.Options.TimeLimit, r.Options.MoveLimit, r.Options.Threads = 30*r.Options.TimeLimit, 100_000, 1
	answer, err = f.Repair(f.ctx, r, func() (Solution, error) { return f.published, nil }, changes)
	if err != nil || answer.Solution == nil {
		return answer, 0, err
	}
	now := Solution{}
	for view, rows := range answer.Solution {
		now[view] = slices.Clone(rows)
		for at, row := range rows {
			if at < len(f.published[view]) && reflect.DeepEqual(row, f.published[view][at]) {
				continue
			}
			if moved++; answer.Changed != nil && !slices.Contains(answer.Changed[view], at) {
				t.Fatalf("row %d of %s changed, but only %v are named", at, view, answer.Changed)
			}
		}
	}
	f.published = now
	return answer, moved, nil
}

// A model that was changed in place gives every state the cost that SQL gives it, and its repairs hold.
func TestModelsFollowTheirData(t *testing.T) {
	var repairs, rebuilt, regional int
	rapid.Check(t, func(t *rapid.T) {
		f := follow(drawFixture(t, randomspec.Medium), rapid.SampledFrom([]int{0, 1 << 30}).Draw(t, "regionsFrom"))
		if !slices.Contains(f.bound.Reads(), planner.Name{Database: "main", Name: "item"}) {
			t.Skip("not a random problem")
		}
		var changes []Change
		for step := range 5 {
			answer, _, err := f.repair(t, changes)
			skipIfTooLarge(t, err)
			if repairs++; answer.Solution != nil {
				f.holdsAfresh(t, answer)
			}
			if f.live != nil && f.live.Options() != nil {
				plan, err := f.live.Whole(f.ctx)
				must(t, err)
				if options := drawState(newRandom(t), plan.Model); options != nil {
					point, err := pointOf(plan.Model, options)
					skipIfTooLarge(t, err)
					_, err = plan.Verify(f.ctx, point)
					skipIfTooLarge(t, err)
				}
			}
			table := rapid.SampledFrom([]string{"link", "link", "link", "slot", "item"}).Draw(t, "table")
			statement := rapid.SampledFrom([]string{
				"INSERT INTO " + table + " VALUES " + randomspec.Row(t, table, 20+step), "DELETE FROM " + table + " LIMIT 1",
				"UPDATE " + table + map[string]string{"link": " SET b = b + 1", "slot": " SET cap = 2", "item": " SET size = 3"}[table] + " LIMIT 2",
			}).Draw(t, "statement")
			changes = f.change(t, table, statement)
		}
		rebuilt, regional = rebuilt+f.rebuilt, regional+f.regional
	})
	if 4*rebuilt > 3*repairs || regional == 0 {
		t.Errorf("of %d repairs, %d built a model and %d stayed in a region", repairs, rebuilt, regional)
	}
}

// holdsAfresh checks the published solution with a new model whose rules all run as SQL.
func (f *following) holdsAfresh(t *rapid.T, answer *Answer) {
	snapshot, err := planner.Read(f.ctx, f.bound, f.memory)
	must(t, err)
	options, err := snapshot.Match(f.ctx, f.published)
	must(t, err)
	plan, err := snapshot.Build(f.ctx, planner.Settings{Evaluator: solve.Recompute})
	must(t, err)
	point, err := pointOf(plan.Model, options)
	skipIfTooLarge(t, err)
	report, err := plan.Verify(f.ctx, point)
	skipIfTooLarge(t, err)
	if !point.IsSolution() || answer.Objective != nil && report.Objective.Cmp(answer.Objective) != 0 {
		t.Fatalf("the repair is %s, but its state costs %d and has the objective %v", answer.summary(), point.Violations, report.Objective)
	}
}

func TestARepairStaysNearTheChange(t *testing.T) {
	setup, specification := frequencies(3000, 9000, 4, 5)
	f := follow(newFixture(t, setup, specification), 1000)
	_, _, err := f.repair(t, nil)
	must(t, err)
	for mast := 0; mast < 5; mast++ {
		tuned := f.published["tuned"]
		other := 100 + slices.IndexFunc(tuned[100:], func(row sql.Row) bool { return row[1] == tuned[mast][1] })
		f.ctx.SetTransaction(nil)
		f.query(t, fmt.Sprintf("INSERT INTO disturbs VALUES (%d, %d)", mast, other))
		f.begin(t)
		answer, moved, err := f.repair(t, []Change{{Table: TableName{"main", "disturbs"}, Added: []sql.Row{{int32(mast), int32(other)}}}})
		if must(t, err); answer.Status != solve.Feasible || moved < 1 || moved > 3 {
			t.Errorf("the repair is %s, and moved %d masts", answer.Status, moved)
		}
	}
	if compiled := f.live.Recompiled(); compiled != 0 {
		t.Errorf("the check was compiled again %d times", compiled)
	}
	if f.rebuilt != 1 || f.regional != 5 {
		t.Errorf("%d repairs built a model and %d stayed in a region; want 1 and 5", f.rebuilt, f.regional)
	}
}

func TestRowsMoveOnlyForAGainThatPays(t *testing.T) {
	f := follow(newFixture(t, append(numbers("job", 30), table("price (job INT, way INT, cost INT)", 60, func(i int) string {
		return fmt.Sprint(i/2, ", ", i%2, ", ", 100+i%2)
	})...), `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS way) FROM job
		MINIMIZE (SELECT SUM(p.cost) FROM v JOIN price p ON p.job = v.id AND p.way = v.way))`), 1<<30)
	var changes []Change
	for i, want := range []string{"optimal 3000, 30 moved", "feasible 3000, 0 moved", "feasible 2940, 1 moved"} {
		answer, moved, err := f.repair(t, changes)
		if must(t, err); fmt.Sprintf("%s, %d moved", answer.summary(), moved) != want {
			t.Errorf("got %s, %d moved; want %s", answer.summary(), moved, want)
		}
		changes = f.change(t, "price", fmt.Sprintf("UPDATE price SET cost = %d WHERE job = %d AND way = 1", 90-50*i, i))
	}
	if f.rebuilt != 1 {
		t.Errorf("%d repairs built a model, want only the first", f.rebuilt)
	}
}
