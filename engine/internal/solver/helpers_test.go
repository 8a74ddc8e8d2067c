package solver

import (
	"context"
	"math/rand/v2"

	gms "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/dialect"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner"
)

// tester is what tests, benchmarks and property tests have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// fixture is a database with one bound specification.
type fixture struct {
	*Problem
	ctx    *sql.Context
	engine *gms.Engine
}

func (f fixture) query(t tester, statement string) []sql.Row {
	t.Helper()
	_, iter, _, err := f.engine.Query(f.ctx, statement)
	must(t, err)
	rows, err := sql.RowIterToRows(f.ctx, iter)
	must(t, err)
	return rows
}

// begin takes the snapshot that solves read.
func (f fixture) begin(t tester) {
	t.Helper()
	transaction, err := f.ctx.Session.(sql.TransactionSession).StartTransaction(f.ctx, sql.ReadOnly)
	must(t, err)
	f.ctx.SetTransaction(transaction)
}

func newFixture(t tester, setup []string, specification string) fixture {
	t.Helper()
	f, err := tryFixture(t, setup, specification)
	must(t, err)
	return f
}

// tryFixture returns the error of binding the specification.
func tryFixture(t tester, setup []string, specification string) (fixture, error) {
	t.Helper()
	store, err := storage.Open(storage.Options{})
	must(t, err)
	session := store.NewSession(sql.NewBaseSession())
	t.Cleanup(func() {
		session.Close()
		must(t, store.Close())
	})
	must(t, store.EnsureDatabase("main"))
	engine := gms.New(dialect.NewAnalyzer(store, dialect.Parser()), nil)
	ctx := sql.NewContext(context.Background(), sql.WithSession(session))
	ctx.SetCurrentDatabase("main")
	f := fixture{ctx: ctx, engine: engine}
	for _, statement := range setup {
		f.query(t, statement)
	}
	f.begin(t)
	parsed, err := grammar.ParseSpecification(specification)
	must(t, err)
	f.Problem, err = Bind(ctx, engine.Analyzer, "main", parsed)
	return f, err
}

// plan returns nil if some row has no option.
func (f fixture) plan(t tester, evaluator solve.Evaluator) *planner.Plan {
	t.Helper()
	snapshot, err := planner.Read(f.ctx, f.bound, f.memory)
	must(t, err)
	starved, _, err := snapshot.Starved(f.ctx)
	if must(t, err); starved != nil {
		return nil
	}
	plan, err := snapshot.Build(f.ctx, planner.Settings{Evaluator: evaluator})
	must(t, err)
	return plan
}

func (f fixture) solve(t tester, change func(*Request)) *Answer {
	t.Helper()
	r := Request{Options: solve.Defaults()}
	r.Options.TimeLimit *= 30
	if change != nil {
		change(&r)
	}
	answer, err := f.Solve(f.ctx, r)
	must(t, err)
	return answer
}

// pointOf evaluates a state from scratch.
func pointOf(m *model.Model, options []int64) (*model.Point, error) {
	values, err := m.Evaluate(options)
	if err != nil {
		return nil, err
	}
	point := &model.Point{Options: options, Surcharge: m.Surcharge.In(values)}
	for _, cause := range m.Causes {
		point.Violations += cause.Cost.In(values)
	}
	for _, level := range m.Levels {
		point.Levels = append(point.Levels, level.In(values))
	}
	return point, nil
}

// keepsDistinct reports whether no two rows share the option of a DISTINCT choice.
func keepsDistinct(m *model.Model, options []int64) bool {
	taken := map[[3]int64]bool{}
	for i, v := range m.Variables {
		if m.Views[v.View].Distinct[v.Choice] && options[i] != v.Domain.Null() {
			key := [3]int64{int64(v.View), int64(v.Choice), v.Domain.Key(options[i])}
			if taken[key] {
				return false
			}
			taken[key] = true
		}
	}
	return true
}

// drawOption prefers the low end of a wide interval, where the data is.
func drawOption(random *rand.Rand, domain *model.Domain) int64 {
	if size := domain.Size(); size > 100 && random.IntN(8) > 0 {
		return (random.Int64N(13) + size - 1) % size
	}
	return random.Int64N(domain.Size())
}

// drawState returns nil if it finds no state that keeps DISTINCT.
func drawState(random *rand.Rand, m *model.Model) []int64 {
	options := make([]int64, 0, len(m.Variables))
	for i, v := range m.Variables {
		options = append(options, 0)
		partial := &model.Model{Views: m.Views, Variables: m.Variables[:i+1]}
		for try := 0; try == 0 || !keepsDistinct(partial, options); try++ {
			if options[i] = drawOption(random, v.Domain); try > 200 {
				return nil
			}
		}
	}
	return options
}
