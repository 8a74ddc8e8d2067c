package propagate

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

// judge is a host that evaluates each offer from scratch.
type judge struct {
	t             testing.TB
	model         *model.Model
	cutoff, bound int64
	hint          []int64
	work, limit   int64
}

func newJudge(t testing.TB, m *model.Model) *judge {
	return &judge{t: t, model: m, cutoff: model.NoCutoff, bound: -model.Limit, limit: 1e9}
}

func (j *judge) Pause(work int64) bool { j.work += work; return j.work < j.limit }
func (j *judge) Cutoff() int64         { return j.cutoff }
func (j *judge) Hint() []int64         { return j.hint }
func (j *judge) Bound(lower int64)     { j.bound = max(j.bound, min(lower, j.cutoff)) }

func (j *judge) Offer(state []int64) bool {
	cost := costOf(j.model, state)
	if cost >= j.cutoff {
		j.t.Fatalf("offered %v, which costs %d against a cutoff of %d", state, cost, j.cutoff)
	}
	j.cutoff, j.hint = cost, slices.Clone(state)
	return true
}

// costOf returns NoCutoff for a state that is no solution.
func costOf(m *model.Model, state []int64) int64 {
	values, err := m.Evaluate(state)
	if err != nil || slices.ContainsFunc(m.Causes, func(c model.Cause) bool { return c.Cost.In(values) != 0 }) {
		return model.NoCutoff
	}
	for i, v := range m.Variables {
		for k, w := range m.Variables[:i] {
			if v.View == w.View && v.Choice == w.Choice && m.Views[v.View].Distinct[v.Choice] &&
				state[i] != v.Domain.Null() && state[k] != w.Domain.Null() && v.Domain.Key(state[i]) == w.Domain.Key(state[k]) {
				return model.NoCutoff
			}
		}
	}
	if len(m.Levels) == 0 {
		return 0
	}
	return m.Levels[0].In(values)
}

func bruteForce(m *model.Model, state []int64) int64 {
	if len(state) == len(m.Variables) {
		return costOf(m, state)
	}
	best, allowed := int64(model.NoCutoff), m.Variables[len(state)].Allowed
	for rank := range allowed.Count() {
		best = min(best, bruteForce(m, append(state, allowed.At(rank))))
	}
	return best
}

// sketch is a model with one choose view, while it is built.
type sketch struct {
	*model.Builder
	x []model.Term
}

func newSketch(distinct bool, domains ...*model.Domain) sketch {
	s := sketch{Builder: model.NewBuilder(context.Background(), 1<<32)}
	s.AddView(model.View{Rows: int32(len(domains)), Distinct: []bool{distinct}}, domains)
	for v := range domains {
		s.x = append(s.x, s.Option(int32(v)))
	}
	return s
}

func intervals(count int, size int64) []*model.Domain {
	return slices.Repeat([]*model.Domain{model.Interval(0, 1, size, false)}, count)
}

func (s sketch) check(truth model.Term) { s.Require(0, truth.Not()) }

func (s sketch) finish(levels ...model.Term) *model.Model {
	return s.Finish(model.Goal{Levels: levels, LooseChecks: []bool{false, false}})
}

func set(keys []int64) *model.Table {
	keys = slices.Compact(slices.Sorted(slices.Values(keys)))
	return model.NewSparseTable(keys, slices.Repeat([]int64{1}, len(keys)))
}

// member returns whether some terms are a row of a table, in the form that the planner gives it.
func (s sketch) member(terms []model.Term, rows [][]int64) model.Term {
	var selector model.Sum
	points, place := make([]int64, len(rows)), int64(1)
	for i, t := range terms {
		var keys, ranks []int64
		for _, row := range rows {
			keys = append(keys, row[i])
		}
		for r, rank := range model.Ranks(keys) {
			points[r] += place * int64(rank+1)
		}
		keys = slices.Compact(slices.Sorted(slices.Values(keys)))
		for rank := range keys {
			ranks = append(ranks, int64(rank)+1)
		}
		selector.Add(s.Lookup(model.NewSparseTable(keys, ranks), t).Times(place))
		place *= int64(len(keys)) + 1
	}
	return s.Lookup(set(points), s.Total(&selector))
}

// inventor makes random terms.
type inventor struct {
	sketch
	*rand.Rand
	domains []*model.Domain
	states  [][]int64 // some random ones, from which constants are taken so that they matter
}

func (g *inventor) sample(t model.Term) int64 { return g.Value(t, g.states[g.IntN(len(g.states))]) }

func (g *inventor) number(depth int) model.Term {
	if depth == 0 {
		return g.x[g.IntN(len(g.x))]
	}
	x, y := g.number(depth-1), g.number(g.IntN(depth))
	switch g.IntN(9) {
	case 0, 1:
		return g.Add(x.Times(g.Int64N(9)-4), y.Times(g.Int64N(30)))
	case 2:
		return g.Max(x, y)
	case 3:
		return g.Abs(g.Subtract(x, y))
	case 4:
		return g.If(g.truth(depth-1), x, y)
	case 5:
		rest := func(args []int64) (int64, error) { return (args[0]*args[1]%7 + 7) % 7, nil }
		return g.Call(&model.Function{Eval: rest, High: 6}, []model.Term{x, y})
	case 6, 7:
		var keys, values []int64
		for range 40 {
			keys = append(keys, g.sample(x))
		}
		keys = slices.Compact(slices.Sorted(slices.Values(keys)))
		for range keys {
			values = append(values, g.Int64N(20)-5)
		}
		return g.Lookup(model.NewSparseTable(keys, values), x)
	}
	return x
}

func (g *inventor) truth(depth int) model.Term {
	x, y := g.number(depth), g.number(g.IntN(depth+1))
	switch kind := g.IntN(8); {
	case kind == 0 && depth > 0:
		return g.Or(g.truth(depth-1), g.truth(depth-1))
	case kind == 1 && depth > 0:
		return g.And(g.truth(depth-1), g.Equal(x, y)).Not()
	case kind == 2:
		return g.Equal(x, y)
	case kind == 3:
		return g.Equal(x, y).Not()
	case kind == 4 || kind == 5:
		terms := []model.Term{x, y, g.number(0), g.number(0)}[:2+g.IntN(3)]
		rows := make([][]int64, 1+g.IntN(40))
		for i := range rows {
			for _, t := range terms {
				rows[i] = append(rows[i], g.Value(t, g.states[i]))
			}
		}
		if in := g.member(terms, rows); g.IntN(4) > 0 {
			return in
		}
		return g.member(terms, rows).Not()
	}
	return g.AtLeast(g.Subtract(x, y), g.sample(g.Subtract(x, y)))
}

func randomModel(seed uint64) *model.Model {
	g := &inventor{Rand: rand.New(rand.NewPCG(seed, 1))}
	shape := g.IntN(5)
	switch shape {
	case 0:
		g.domains = intervals(2+g.IntN(2), 1e6)
	case 1:
		g.domains = append(intervals(1, 33+g.Int64N(100)), intervals(1, 2+g.Int64N(40))...)
	case 2:
		for range 2 + g.IntN(4) {
			g.domains = append(g.domains, model.List([]int64{3, 1, g.Int64N(2) * 2, 4}[g.IntN(3):], g.IntN(3) == 0))
		}
	default:
		g.domains = slices.Repeat([]*model.Domain{model.Interval(0, 1, 1+g.Int64N(4), g.IntN(4) == 0)}, 3+g.IntN(3))
	}
	g.sketch = newSketch(g.IntN(4) == 0, g.domains...)
	g.states = make([][]int64, 40)
	for v, d := range g.domains {
		options := make([]int64, 14)
		for i := range options {
			options[i] = g.Int64N(d.Size()) >> (g.IntN(2) * 17)
		}
		for i := range g.states {
			if g.states[i] = append(g.states[i], g.Int64N(d.Size())); shape == 0 {
				g.states[i][v] = options[g.IntN(len(options))]
			}
		}
		if shape == 0 {
			g.Require(1, g.Lookup(set(options), g.x[v]).Not())
		}
	}
	// Equalities alone leave the options interchangeable.
	var equalities model.Sum
	for i := 0; shape == 4 && i < 8; i++ {
		if same := g.Equal(g.number(0), g.number(0)); i%2 == 0 && same != model.True {
			g.check(same.Not())
		} else {
			equalities.Add(same.Times(g.Int64N(7) - 3))
		}
	}
	if shape == 4 && g.IntN(2) == 0 {
		equalities.Add(g.Is(g.number(0), g.Int64N(3)).Times(g.Int64N(7) - 3))
		return g.finish(g.Total(&equalities))
	}
	for range 1 + g.IntN(3) {
		g.check(g.truth(g.IntN(3)))
	}
	goal := model.Goal{LooseChecks: []bool{g.IntN(8) == 0, false}, LooseLevels: g.IntN(8) == 0}
	if g.IntN(4) > 0 {
		goal.Levels = []model.Term{g.number(g.IntN(4)).Times([]int64{1, -1, -1000}[g.IntN(3)])}
	}
	return g.Finish(goal)
}

func TestAgreesWithBruteForce(t *testing.T) {
	feasible := 0
	const seeds = 4000
	for seed := range uint64(seeds) {
		m := randomModel(seed)
		best := bruteForce(m, make([]int64, 0, len(m.Variables)))
		if best != model.NoCutoff {
			feasible++
		}
		// Small models end in the first round, and crawl little, so half of the runs start with the second
		// round, and look for cycles all the time.
		for round := range 2 {
			host := newJudge(t, m)
			e := newEngine(m, host)
			e.round, e.usualSteps = round, round*(2+int(seed%9))
			if complete := e.solve(); !complete || host.cutoff != best || host.bound > best {
				t.Fatalf("seed %d, round %d: complete %v with %d and bound %d, want %d", seed, round, complete, host.cutoff, host.bound, best)
			}
		}
	}
	if feasible < seeds/4 || feasible > seeds*9/10 {
		t.Errorf("%d of %d models have a solution", feasible, seeds)
	}
}

func TestExample3IsRefutedWithoutBranching(t *testing.T) {
	for _, size := range []int64{10, 1e9} {
		s := newSketch(false, intervals(2, size)...)
		s.check(s.Equal(s.x[0], s.x[1]))
		s.check(s.member(s.x, [][]int64{{1, 2}, {2, 4}, {3, 6}, {4, 8}}))
		m := s.finish()
		if e := newEngine(m, newJudge(t, m)); e.start() && e.propagate() || e.stopped {
			t.Errorf("with %d options, propagation does not refute it", size)
		}
	}
}

// prove solves a model within some work, and returns its optimum.
func prove(t *testing.T, m *model.Model, work int64) int64 {
	t.Helper()
	host := newJudge(t, m)
	if host.limit = work; !Solve(m, host) {
		t.Fatalf("no proof within %d units of work", work)
	}
	return host.cutoff
}

func TestChainOfKeysTakesLinearWork(t *testing.T) {
	const lines = 2000
	for _, count := range []int64{lines - 1, lines} {
		var keys []int64
		for i := range count {
			keys = append(keys, i*i+i%2)
		}
		s, employees := newSketch(false, intervals(lines, 1e9)...), set(keys)
		for i, x := range s.x {
			if s.check(s.Lookup(employees, x)); i > 0 {
				s.check(s.AtLeast(s.Subtract(x, s.x[i-1]), 1))
			}
		}
		if found := prove(t, s.finish(), 2000*lines) == 0; found != (count == lines) {
			t.Errorf("%d keys: found is %v", count, found)
		}
	}
}

func colouring(nodes int, colours int64, edges [][2]int) *model.Model {
	s := newSketch(false, intervals(nodes, colours)...)
	for _, edge := range edges {
		s.check(s.Equal(s.x[edge[0]], s.x[edge[1]]).Not())
	}
	return s.finish()
}

func TestCliqueWithTooFewValues(t *testing.T) {
	var edges [][2]int
	for x := range 30 {
		for y := range x {
			edges = append(edges, [2]int{x, y})
		}
	}
	m := colouring(30, 29, edges)
	if e := newEngine(m, newJudge(t, m)); !e.start() || !e.propagate() || !e.lacksValues() {
		t.Error("the clique is not found")
	}
	if prove(t, colouring(30, 30, edges), 1e6) != 0 {
		t.Error("30 colours do not suffice")
	}
}

// Each step of Mycielski's construction needs one more colour, and makes no triangle.
func TestInterchangeableColours(t *testing.T) {
	nodes, edges := 2, [][2]int{{0, 1}}
	for range 4 {
		for _, edge := range slices.Clone(edges) {
			edges = append(edges, [2]int{edge[0], nodes + edge[1]}, [2]int{nodes + edge[0], edge[1]})
		}
		for x := range nodes {
			edges = append(edges, [2]int{nodes + x, 2 * nodes})
		}
		nodes = 2*nodes + 1
	}
	if prove(t, colouring(nodes, 5, edges), 1e9) == 0 || prove(t, colouring(nodes, 6, edges), 1e6) != 0 {
		t.Error("the graph does not need exactly 6 colours")
	}
}

func TestAssumedRangeProvesNothing(t *testing.T) {
	s := newSketch(false, intervals(2, 10)...)
	product := s.Call(&model.Function{High: 50, Eval: func(args []int64) (int64, error) { return args[0] * args[1], nil }}, s.x)
	s.check(s.AtLeast(product, 60))
	m := s.Finish(model.Goal{LooseChecks: []bool{true}, Watched: []model.Term{product}})
	if Solve(m, newJudge(t, m)) {
		t.Error("claimed that no product reaches 60")
	}
}

func TestFailedFunctionProvesNothing(t *testing.T) {
	s := newSketch(false, intervals(2, 10)...)
	s.check(s.Call(&model.Function{High: 1, Eval: func([]int64) (int64, error) { return 0, errors.New("failed") }}, s.x))
	if m := s.finish(); Solve(m, newJudge(t, m)) {
		t.Error("claimed a proof")
	}
}

func TestStopsWithoutAClaim(t *testing.T) {
	s := newSketch(false, intervals(2, 1e9)...)
	s.check(s.Call(&model.Function{High: 1, Eval: func([]int64) (int64, error) { return 0, nil }}, s.x))
	m := s.finish()
	host := newJudge(t, m)
	if host.limit = 1e6; Solve(m, host) || host.work > host.limit+2*pauseWork {
		t.Errorf("went on for %d units of work, or claimed a proof", host.work)
	}
}

func TestDistantOptimumIsReachedInLeaps(t *testing.T) {
	s := newSketch(false, intervals(2, 1e9)...)
	var taken [][]int64
	for i := range int64(400) {
		if i != 7*20+9 {
			taken = append(taken, []int64{i / 20, i % 20})
		}
	}
	s.check(s.member(s.x, taken).Not())
	m := s.finish(s.Max(s.x...))
	host := newJudge(t, m)
	host.limit = 1e7
	if host.Offer([]int64{9e8, 8e8}); !Solve(m, host) || host.cutoff != 9 {
		t.Errorf("ended with %d, want a proof of 9", host.cutoff)
	}
}
