package prove

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/choosedb/choosedb/exact/internal/ilp"
	"github.com/choosedb/choosedb/exact/internal/linear"
	"github.com/choosedb/choosedb/exact/internal/order"
	"github.com/choosedb/choosedb/exact/internal/propagate"
	"github.com/choosedb/choosedb/internal/model"
	"pgregory.net/rapid"
)

// Run stops at the first proof, which for small models hides the slower engine. So each is also tried alone.
func TestEachEngineAgreesWithBruteForce(t *testing.T) {
	engines := map[string]func(*model.Model, model.Host) (complete, applies bool){
		"propagation": func(m *model.Model, h model.Host) (bool, bool) { return propagate.Solve(m, h), true },
		"branch and cut": func(m *model.Model, h model.Host) (bool, bool) {
			translation := linear.Translate(m, true)
			return translation != nil && ilp.Solve(translation.Program, translation.HostOf(h)), translation != nil
		},
	}
	for name, solve := range engines {
		t.Run(name, func(t *testing.T) {
			applied := 0
			rapid.Check(t, func(t *rapid.T) {
				m := drawModel(t)
				want := optimumOf(m)
				for _, given := range []*model.Model{m, withoutDominated(m)} {
					j := &judge{model: m, cutoff: model.NoCutoff, bound: math.MinInt64}
					complete, applies := solve(given, j)
					if !applies {
						return
					}
					if !complete || j.cutoff != want || j.bound > want {
						t.Fatalf("complete %v, optimum %d, bound %d; want the optimum %d", complete, j.cutoff, j.bound, want)
					}
				}
				applied++
			})
			if applied < 20 {
				t.Errorf("only %d models were tried", applied)
			}
		})
	}
}

// judge is a host that has no search of its own.
type judge struct {
	model               *model.Model
	cutoff, bound, work int64
	best                []int64
}

func (j *judge) Pause(work int64) bool { j.work += work; return j.work < 20*second }
func (j *judge) Cutoff() int64         { return j.cutoff }
func (j *judge) Hint() []int64         { return j.best }
func (j *judge) Bound(lower int64)     { j.bound = max(j.bound, min(lower, j.cutoff)) }

func (j *judge) Offer(state []int64) bool {
	m, taken := j.model, map[int64]bool{}
	for i, v := range m.Variables {
		key := v.Domain.Key(state[i])
		if !v.Allowed.Has(state[i]) || m.Views[0].Distinct[0] && taken[key] {
			return false
		}
		taken[key] = true
	}
	values, err := m.Evaluate(state)
	if err != nil || slices.ContainsFunc(m.Causes, func(c model.Cause) bool { return c.Cost.In(values) > 0 }) {
		return false
	}
	if cost := m.Levels[0].In(values); cost < j.cutoff {
		j.cutoff, j.best = cost, slices.Clone(state)
	}
	return true
}

func optimumOf(m *model.Model) int64 {
	j, state := &judge{model: m, cutoff: model.NoCutoff}, make([]int64, len(m.Variables))
	for at := 0; at < len(state); {
		j.Offer(state)
		for at = 0; at < len(state); at++ {
			if state[at]++; state[at] < m.Variables[at].Domain.Size() {
				break
			}
			state[at] = 0
		}
	}
	return j.cutoff
}

func drawModel(t *rapid.T) (m *model.Model) {
	if model.Try(func() { m = buildModel(t) }) != nil {
		t.Skip("the numbers overflow")
	}
	return m
}

func buildModel(t *rapid.T) *model.Model {
	b := model.NewBuilder(context.Background(), 1<<30)
	domains := make([]*model.Domain, rapid.IntRange(2, 4).Draw(t, "rows"))
	for i := range domains {
		domains[i] = model.Interval(0, 1, rapid.SampledFrom([]int64{2, 3, 5, 14}).Draw(t, "options"), false)
	}
	b.AddView(model.View{Rows: int32(len(domains)), Distinct: []bool{rapid.IntRange(0, 3).Draw(t, "distinct") == 0}}, domains)
	var terms []model.Term
	for i := range domains {
		terms = append(terms, b.Option(int32(i)))
	}
	pick := func() model.Term { return terms[len(terms)-1-rapid.IntRange(0, len(terms)-1).Draw(t, "term")] }
	within := func(x model.Term) int64 { return rapid.Int64Range(x.Min(), x.Max()).Draw(t, "limit") }
	// At two decimal places, these are the coefficients from 0.01 to 10^12.
	coefficients := rapid.SampledFrom([]int64{1, -1, 2, -3, 7, 100, -101, 1e9 + 7, -1e14, 1e14 - 1})
	sum := func() (total model.Term) {
		for range rapid.IntRange(2, 4).Draw(t, "parts") {
			total = b.Add(total, pick().Times(coefficients.Draw(t, "coefficient")))
		}
		return total
	}
	makers := []func(x model.Term) model.Term{
		func(model.Term) model.Term { return sum() },
		func(x model.Term) model.Term { return b.AtLeast(x, within(x)) },
		func(x model.Term) model.Term { return b.Is(x, within(x)) },
		func(x model.Term) model.Term { return b.Abs(x.Plus(-within(x))) },
		func(x model.Term) model.Term { return b.Max(x, pick()) },
		func(x model.Term) model.Term { return b.Min(x, pick()) },
		func(x model.Term) model.Term { return b.Equal(x, pick()) },
		func(x model.Term) model.Term { return b.If(b.AtLeast(x, within(x)), pick(), pick()) },
		func(x model.Term) model.Term { return b.Multiply(x, pick()) },
		func(model.Term) model.Term {
			i := rapid.IntRange(0, len(domains)-1).Draw(t, "variable")
			size := int(domains[i].Size())
			return b.Lookup(model.NewTable(rapid.SliceOfN(rapid.Int64Range(-9, 9), size, size).Draw(t, "table")), b.Option(int32(i)))
		},
	}
	for range rapid.IntRange(1, 7).Draw(t, "steps") {
		terms = append(terms, makers[rapid.IntRange(0, len(makers)-1).Draw(t, "kind")](pick()))
	}
	for range rapid.IntRange(0, 3).Draw(t, "checks") {
		x := pick()
		x = x.Plus(-within(x))
		b.Require(0, []model.Term{b.Positive(x), b.Positive(x.Times(-1)), b.Abs(x), b.Is(x, 0)}[rapid.IntRange(0, 3).Draw(t, "sense")])
	}
	return b.Finish(model.Goal{Levels: []model.Term{sum()}, LooseChecks: []bool{false}})
}

func TestOrdersAgreeWithBruteForce(t *testing.T) {
	applied := 0
	rapid.Check(t, func(t *rapid.T) {
		m := drawOrder(t)
		j := &judge{model: m, cutoff: model.NoCutoff}
		if !order.Solve(m, j) {
			return
		}
		if applied++; j.cutoff != optimumOf(m) {
			t.Fatalf("the optimum is given as %d, want %d", j.cutoff, optimumOf(m))
		}
	})
	if applied < 20 {
		t.Errorf("only %d models were tried", applied)
	}
}

// drawOrder draws a permutation with costs for steps, and now and then with something that those cannot express.
func drawOrder(t *rapid.T) *model.Model {
	b, size := model.NewBuilder(context.Background(), 1<<30), rapid.Int64Range(4, 5).Draw(t, "size")
	b.AddView(model.View{Rows: int32(size), Distinct: []bool{true}}, slices.Repeat([]*model.Domain{model.Interval(0, 1, size, false)}, int(size)))
	table := func(length int64) *model.Table {
		return model.NewTable(rapid.SliceOfN(rapid.Int64Range(-9, 30), int(length), int(length)).Draw(t, "table"))
	}
	row := func() model.Term { return b.Option(rapid.Int32Range(0, int32(size-1)).Draw(t, "row")) }
	next := []int64{1, 2, 3, 4, 5}[:size]
	if rapid.Bool().Draw(t, "cyclic") {
		next[size-1] = 0
	}
	var cost model.Sum
	rowsArePlaces, steps, following := rapid.Bool().Draw(t, "rows are places"), table(size*size), model.NewTable(next)
	for i := range size * size {
		x, y := b.Option(int32(i/size)), b.Option(int32(i%size))
		if rowsArePlaces && next[i/size] == i%size {
			cost.Add(b.Lookup(steps, b.Add(x.Times(size), y)))
		} else if !rowsArePlaces && x != y {
			cost.Add(b.Equal(b.Lookup(following, x), y).Times(rapid.Int64Range(-9, 30).Draw(t, "step")))
		}
	}
	for range rapid.IntRange(0, 2).Draw(t, "extras") {
		switch x := row(); rapid.IntRange(0, 5).Draw(t, "extra") {
		case 0:
			cost.Add(b.Lookup(table(size), x))
		case 1:
			b.Require(0, b.Is(x, rapid.Int64Range(0, size-1).Draw(t, "barred")))
		case 2:
			b.Require(0, b.Is(x, 0).Not())
		case 3:
			cost.Add(b.Lookup(table(size*size), b.Add(x.Times(size), row())))
		case 4:
			cost.Add(b.Max(x, row(), row()).Times(20))
		default:
			b.Require(0, b.Subtract(x, row()))
		}
	}
	return b.Finish(model.Goal{Levels: []model.Term{b.Total(&cost)}, LooseChecks: []bool{false}})
}
