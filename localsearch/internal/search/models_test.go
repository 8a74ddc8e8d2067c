package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
)

type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

// draft builds a model with one view, whose rows have one choice.
type draft struct {
	*model.Builder
	choices []model.Term
}

func newDraft(rows int, domain *model.Domain, distinct bool) *draft {
	d := &draft{Builder: model.NewBuilder(context.Background(), 1<<32)}
	d.AddView(model.View{Rows: int32(rows), Distinct: []bool{distinct}}, slices.Repeat([]*model.Domain{domain}, rows))
	for row := range int32(rows) {
		d.choices = append(d.choices, d.Option(row))
	}
	return d
}

func interval(size int) *model.Domain { return model.Interval(0, 1, int64(size), false) }

func list(size int) *model.Domain { return model.List(count(size), false) }

func count(size int) (numbers []int64) {
	for i := range int64(size) {
		numbers = append(numbers, i)
	}
	return numbers
}

func (d *draft) sum(terms func(add func(model.Term))) model.Term {
	var sum model.Sum
	terms(sum.Add)
	return d.Total(&sum)
}

// load adds up the sizes of the rows that take an option.
func (d *draft) load(option int, size func(row int) int64) model.Term {
	return d.sum(func(add func(model.Term)) {
		for row, choice := range d.choices {
			add(d.Is(choice, int64(option)).Times(size(row)))
		}
	})
}

func (d *draft) greatest(terms []model.Term) model.Term {
	greatest := d.Max(terms...)
	d.NoteGreatest(greatest, terms)
	return greatest
}

func (d *draft) minimise(levels ...model.Term) *model.Model {
	return d.Finish(model.Goal{Levels: levels, LooseChecks: []bool{false}})
}

// cutUp returns some positive numbers that add up to a total.
func cutUp(random *rand.Rand, total, parts int) (sizes []int64) {
	cuts := append(random.Perm(total - 1)[:parts-1], -1, total-1)
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		sizes = append(sizes, int64(cuts[i]-cuts[i-1]))
	}
	return sizes
}

func request(seed uint64, moves int64) Request {
	return Request{Algorithm: solve.AutoAlgorithm, Seed: int64(seed), Threads: 1, MoveLimit: moves, Deadline: time.Now().Add(time.Hour)}
}

// best searches, and returns the objective of a solution, evaluated from scratch.
func best(t tester, m *model.Model, moves int64) int64 {
	t.Helper()
	result, err := Run(context.Background(), m, request(1, moves))
	if err != nil || !result.Best.IsSolution() || result.Moves > moves {
		t.Fatalf("the search gave %+v, %v; want a solution within %d moves", result, err, moves)
	}
	violations, objective := evaluate(t, m, result.Best.Options)
	if violations != 0 || objective != result.Best.Levels[0] {
		t.Fatalf("the best state has %d violations and the objective %d, but is reported as %+v", violations, objective, result.Best)
	}
	return objective
}

func evaluate(t tester, m *model.Model, options []int64) (violations, objective int64) {
	t.Helper()
	values, err := m.Evaluate(options)
	if err != nil {
		t.Fatalf("%v", err)
	}
	for _, cause := range m.Causes {
		violations += cause.Cost.In(values)
	}
	for _, level := range m.Levels {
		objective += level.In(values)
	}
	return violations, objective
}

// lone returns a worker in a random state, outside any round.
func lone(t tester, m *model.Model, seed uint64) *worker {
	t.Helper()
	c, err := circuit.New(context.Background(), m)
	if err != nil {
		t.Fatalf("%v", err)
	}
	team := &team{ctx: context.Background(), Request: request(seed, math.MaxInt64)}
	w := newWorker(team, newSpace(team.ctx, c, true), 0, math.MaxInt64, func() bool { return true })
	w.isDelegate = true
	w.begin()
	w.resetWeights()
	w.calibrate()
	return w
}
