package solver

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
)

// suite returns a public benchmark problem, and skips where the folder of those is not beside the checkout.
func suite(t testing.TB, problem string) fixture {
	t.Helper()
	run := filepath.Join("..", "..", "..", "..", "shared", "suite", "run")
	if _, err := os.Stat(run); err != nil {
		t.Skip("the benchmark suite is not at ../shared/suite")
	}
	text, err := exec.Command(run, "--sql", problem).Output()
	must(t, err)
	var statements []string
	for script := grammar.NewScript(strings.NewReader(string(text))); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return newFixture(t, statements[:len(statements)-1], statements[len(statements)-1])
		}
		must(t, err)
		statements = append(statements, statement.SQL)
	}
}

func search(t testing.TB, m *model.Model, moves int64) {
	result, err := localsearch.Search(context.Background(), m, localsearch.Request{
		Algorithm: solve.AutoAlgorithm, Threads: 1, MoveLimit: moves, Deadline: time.Now().Add(time.Hour),
	})
	if must(t, err); result.Moves != moves {
		t.Fatalf("the search ended by %s after %d of %d moves", result.StoppedBy, result.Moves, moves)
	}
}

// BenchmarkMoves counts one scored move as one operation, on one thread. The graphs get too few colours, so
// that the search goes on.
func BenchmarkMoves(b *testing.B) {
	for _, problem := range []string{"colouring/le450_15a:14", "colouring/DSJC250.5:27", "timetabling/comp01", "timetabling/comp07"} {
		b.Run(problem, func(b *testing.B) {
			m := suite(b, problem).plan(b, solve.AutoEvaluator).Model
			b.ReportAllocs()
			b.ResetTimer()
			search(b, m, int64(b.N))
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "moves/s")
		})
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	for name, problem := range map[string]func() ([]string, string){
		"colouring":   func() ([]string, string) { return frequencies(120, 2000, 12, 6) },
		"timetabling": school,
	} {
		setup, specification := problem()
		m := newFixture(t, setup, specification).plan(t, solve.AutoEvaluator).Model
		allocations := func(moves int64) int64 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			search(t, m, moves)
			runtime.ReadMemStats(&after)
			return int64(after.Mallocs - before.Mallocs)
		}
		// What is left is the threads' meetings, once in 65,536 moves.
		if more := allocations(1_200_000) - allocations(200_000); more > 1000 {
			t.Errorf("%s: a million more moves allocate %d more times", name, more)
		}
	}
}

func TestSuiteIsCompiled(t *testing.T) {
	for _, problem := range []string{
		"colouring/myciel7:8", "timetabling/comp01", "assignment/c10200", "knapsack/mknapcb1-00",
		"setcover/scp41", "tour/berlin52", "rostering/Instance2", "workshops/12",
	} {
		f := suite(t, problem)
		steps, err := f.Explain(f.ctx, solve.Defaults())
		must(t, err)
		for _, step := range steps {
			if step.Evaluator != solve.Compiled {
				t.Errorf("%s: %s is on %s: %s", problem, step.Element, step.Evaluator, step.Detail)
			}
		}
	}
}
