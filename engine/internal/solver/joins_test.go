package solver

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/randomspec"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/localsearch"
)

// joinsTally counts the rules that are calls, and the batches of moves that were put to them.
type joinsTally struct{ rules, joined, batches, scored int }

// compare walks through states, and checks each rule on `joins` against running it as SQL.
func (tally *joinsTally) compare(t tester, m *model.Model, random *rand.Rand, steps int) {
	t.Helper()
	for _, node := range m.Nodes {
		if node.Kind != model.CallNode {
			continue
		}
		if tally.rules++; node.Function.NewBatcher == nil || len(node.Inputs) == 0 {
			continue
		}
		tally.joined++
		draw := func(at int) int64 {
			if input := node.Inputs[at]; !input.IsConstant() {
				return drawOption(random, m.Variables[input.Node].Domain)
			}
			return 0
		}
		args := make([]int64, len(node.Inputs))
		for at := range args {
			args[at] = draw(at)
		}
		batcher := node.Function.NewBatcher()
		for range steps {
			moves := make([][]model.Argument, 6)
			for i := range moves {
				for _, at := range random.Perm(len(args))[:min(len(args), 1+i%3)] {
					moves[i] = append(moves[i], model.Argument{At: at, Value: draw(at)})
				}
			}
			tally.compareBatch(t, node.Function, batcher, args, moves)
			args = argsAfter(args, moves[random.IntN(len(moves))])
		}
	}
}

func argsAfter(args []int64, move []model.Argument) []int64 {
	args = slices.Clone(args)
	for _, change := range move {
		args[change.At] = change.Value
	}
	return args
}

func (tally *joinsTally) compareBatch(t tester, f *model.Function, batcher model.Batcher, args []int64, moves [][]model.Argument) {
	t.Helper()
	now, err := f.Eval(args)
	if err != nil {
		return
	}
	if tally.batches++; batcher.Commit(args) != nil {
		return
	}
	blamed, err := batcher.Blame()
	must(t, err)
	scores, err := batcher.Score(moves)
	if err != nil {
		return
	}
	tally.scored++
	for i, move := range moves {
		want, err := f.Eval(argsAfter(args, move))
		if errors.Is(err, model.ErrOverflow) && (scores[i] < f.Low || scores[i] > f.High) {
			continue
		}
		if err != nil || scores[i] != want {
			t.Fatalf("move %v from %v scores %d, but SQL gives %d, %v", move, args, scores[i], want, err)
		}
		if want < now && !slices.ContainsFunc(move, func(a model.Argument) bool { return slices.Contains(blamed, a.At) }) {
			t.Fatalf("move %v from %v improves, but only %v are blamed", move, args, blamed)
		}
	}
}

func TestJoinsScoreAsSQLDoes(t *testing.T) {
	var tally joinsTally
	rapid.Check(t, func(t *rapid.T) {
		problem := randomspec.Draw(t, randomspec.Medium)
		t.Log(problem)
		plan := newFixture(t, problem.Setup, problem.Specification).plan(t, solve.Joins)
		if plan == nil {
			t.Skip("a row has no option")
		}
		tally.compare(t, plan.Model, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), 4)
	})
	t.Logf("%+v", tally)
	if 2*tally.joined < tally.rules || 10*tally.scored < 9*tally.batches {
		t.Errorf("too little ran on joins: %+v", tally)
	}
}

// Proposition 2 of Mancini, Flener and Pearson: a view after a move is the view, less its dnd⁻, with its dnd⁺.
// The objective is a checksum of the view's rows, to which `joins` applies just those two sets.
func TestViewsAfterMovesFollowFromTheirDeltas(t *testing.T) {
	setup := table("item (id INT PRIMARY KEY, kind VARCHAR(5), price DECIMAL(5, 2))", 9, func(i int) string {
		return fmt.Sprintf("%d, 'k%d', NULLIF(%d, 2) / 4", i, i%3, i*5%7-3)
	})
	for _, view := range []string{
		"SELECT x.id AS a, y.id AS b FROM v x JOIN v y ON x.box = y.box",
		"SELECT x.id AS a, z.id AS b FROM v x, v y, v z WHERE x.box = y.id AND y.box = z.box",
		"SELECT box AS a, COUNT(price) AS b FROM v GROUP BY box",
		"SELECT box AS a, SUM(price) AS b FROM v GROUP BY box HAVING COUNT(*) > 1",
		"SELECT box % 2 AS a, AVG(price) AS b FROM v GROUP BY box % 2",
		"SELECT MIN(price) AS a, MAX(kind) AS b FROM v GROUP BY box",
		"SELECT COUNT(DISTINCT box) AS a, SUM(DISTINCT box) AS b FROM v GROUP BY kind",
		"SELECT n AS a, MAX(box) AS b FROM (SELECT box, COUNT(*) AS n FROM v GROUP BY box) g GROUP BY n",
		"SELECT DISTINCT kind AS a, box AS b FROM v",
		"SELECT id AS a, SUM(id / 3 * box) AS b FROM v GROUP BY id",
		"SELECT i.id AS a, v.kind AS b FROM item i LEFT JOIN v ON v.box = i.id",
		"SELECT kind AS a, box AS b FROM v x WHERE NOT EXISTS (SELECT 1 FROM v y WHERE y.box = x.box + 1 AND y.kind = x.kind)",
		"SELECT kind AS a, (SELECT SUM(y.price) FROM v y WHERE y.box = x.box) AS b FROM v x",
		"SELECT id AS a, id NOT IN (SELECT box FROM v WHERE kind = 'k1') AS b FROM item",
		"SELECT id AS a, (SELECT box FROM v WHERE id = x.box) AS b FROM v x",
	} {
		t.Run(view, func(t *testing.T) {
			f := newFixture(t, slices.Concat(setup, numbers("box", 4)), `CREATE SPECIFICATION s (
				CREATE VIEW v AS SELECT id, kind, price, CHOOSE(SELECT id AS box FROM box) FROM item
				CREATE VIEW w AS `+view+`
				MINIMIZE (SELECT SUM(CRC32(CONCAT(IFNULL(CAST(a AS CHAR), 'null'), ' ', IFNULL(CAST(b AS CHAR), 'null')))) FROM w))`)
			var tally joinsTally
			tally.compare(t, f.plan(t, solve.Joins).Model, rand.New(rand.NewPCG(1, 2)), 20)
			if tally.scored != 20 {
				steps, err := f.Explain(f.ctx, solve.Options{Evaluator: solve.Joins})
				t.Errorf("not all batches ran on joins: %+v, %v, %v", tally, steps, err)
			}
		})
	}
}

// descend returns the local minimum that steepest descent reaches.
func descend(m *model.Model, seed int64, start []int64) (*localsearch.Result, error) {
	return localsearch.Search(context.Background(), m, localsearch.Request{
		Algorithm: solve.Steepest, Seed: seed, Threads: 1, Start: start, KeepBroken: true, MoveLimit: 500, Deadline: time.Now().Add(time.Hour),
	})
}

// Ties abound in these problems, so two descents that once part do not end in the same state.
func TestSteepestDescentIsTheSameUnderAllEvaluators(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem := randomspec.Draw(t, rapid.SampledFrom([]randomspec.Size{randomspec.Tiny, randomspec.Tiny, randomspec.Medium}).Draw(t, "size"))
		t.Log(problem)
		f, seed := newFixture(t, problem.Setup, problem.Specification), rapid.Int64().Draw(t, "seed")
		steps, err := f.Explain(f.ctx, solve.Defaults())
		skipIfTooLarge(t, err)
		if slices.ContainsFunc(steps, func(s Step) bool { return strings.Contains(s.Detail, "floating-point") }) {
			t.Skip("evaluators round floating-point sums differently")
		}
		var want []int64
		for _, evaluator := range []solve.Evaluator{solve.Compiled, solve.Joins, solve.Recompute} {
			plan := f.plan(t, evaluator)
			if plan == nil {
				t.Skip("a row has no option")
			}
			result, err := descend(plan.Model, seed, nil)
			if _, demoted := plan.Demote(err); demoted {
				t.Skip(err)
			}
			if skipIfTooLarge(t, err); result.Best == nil || result.StoppedBy == solve.ByMoveLimit {
				t.Skip("no local minimum is in reach")
			}
			if want == nil {
				want = result.Best.Options
			}
			if !slices.Equal(result.Best.Options, want) {
				t.Fatalf("%s ends at %v, but compiled at %v", evaluator, result.Best.Options, want)
			}
		}
	})
}

func evaluatorsOf(t *testing.T, f fixture, evaluator solve.Evaluator) map[string]string {
	t.Helper()
	steps, err := f.Explain(f.ctx, solve.Options{Evaluator: evaluator})
	must(t, err)
	described := map[string]string{}
	for _, step := range steps {
		if step.Kind != spec.ChooseView {
			described[step.Element] = fmt.Sprintf("%s: %s", step.Evaluator, step.Detail)
		}
	}
	return described
}

func TestThePapersProblemsRunOnJoins(t *testing.T) {
	for _, problem := range []string{"colouring/myciel7:8", "timetabling/comp01", "workshops/12"} {
		f := suite(t, problem)
		for element, how := range evaluatorsOf(t, f, solve.Joins) {
			if !strings.HasPrefix(how, "joins") {
				t.Errorf("%s: %s is on %s", problem, element, how)
			}
		}
		var tally joinsTally
		if tally.compare(t, f.plan(t, solve.Joins).Model, rand.New(rand.NewPCG(1, 2)), 1); tally.scored != tally.rules {
			t.Errorf("%s: some rule was not scored by joins: %+v", problem, tally)
		}
	}
}

func TestJoinsTakeARuleThatPassesTheMemoryLimit(t *testing.T) {
	specification := func(pairs string) string {
		return `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 999 AS n) FROM t
			CHECK spaced (NOT EXISTS (SELECT 1 FROM v a, v b WHERE a.id < b.id AND ABS(a.n - b.n) < 3` + pairs + `))
			CHECK small ((SELECT SUM(n) FROM v) > 5))`
	}
	f := newFixture(t, numbers("t", 40), specification(""))
	f.memory = 128 << 10
	how := evaluatorsOf(t, f, solve.AutoEvaluator)
	if !strings.HasPrefix(how["spaced"], "joins") || !strings.Contains(how["spaced"], "memory limit") || !strings.HasPrefix(how["small"], "compiled") {
		t.Errorf("the evaluators are %v", how)
	}
	if answer := f.solve(t, limited(200_000)); answer.Status != solve.Feasible {
		t.Errorf("the status is %s, want feasible", answer.Status)
	}

	f = newFixture(t, numbers("t", 40), specification(" AND a.n NOT IN (SELECT 1 UNION ALL SELECT n + 7 FROM v WHERE id = 7)"))
	if how := evaluatorsOf(t, f, solve.Joins)["spaced"]; !strings.HasPrefix(how, "recompute") || !strings.Contains(how, "UNION") {
		t.Errorf("a union is on %s", how)
	}
	f.memory = 128 << 10
	if _, err := f.Explain(f.ctx, solve.Defaults()); !errors.Is(err, model.ErrMemory) {
		t.Errorf("got %v for a rule that joins cannot take, want the memory limit", err)
	}
}

func TestEveryStrategyRunsOnJoins(t *testing.T) {
	setup, specification := frequencies(24, 50, 3, 5)
	f := newFixture(t, setup, specification)
	for _, algorithm := range []solve.Algorithm{solve.AutoAlgorithm, solve.Tabu, solve.Annealing, solve.Steepest, solve.MinConflicts} {
		answer := f.solve(t, func(r *Request) {
			r.Options.Evaluator, r.Options.Algorithm, r.Options.MoveLimit = solve.Joins, algorithm, 20_000
		})
		if answer.Status != solve.Feasible {
			t.Errorf("%s: the status is %s, want feasible", algorithm, answer.Status)
		}
	}
}

func TestJoinsBlameOnlyTheRowsOfCauses(t *testing.T) {
	for _, offending := range []string{
		"SELECT a.id FROM v a, v b WHERE a.id < b.id AND a.n = b.n",
		"SELECT n FROM v GROUP BY n HAVING COUNT(*) > 1",
	} {
		f := newFixture(t, numbers("t", 5), `CREATE SPECIFICATION s (
			CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 0 TO 9 AS n) FROM t CHECK apart (NOT EXISTS (`+offending+`)))`)
		c, err := circuit.New(context.Background(), f.plan(t, solve.Joins).Model)
		must(t, err)
		state := c.NewState()
		state.Reset([]int64{1, 7, 2, 7, 3})
		if got := state.Improvers(); !slices.Equal(got, []int32{1, 3}) {
			t.Errorf("%s blames %v, want the rows 1 and 3; it is on %v", offending, got, evaluatorsOf(t, f, solve.Joins))
		}
	}
}
