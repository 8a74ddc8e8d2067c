package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

// pieces cuts some full containers up.
func pieces(containers, capacity, each int) (sizes []int64) {
	random := rand.New(rand.NewPCG(1, 1))
	for range containers {
		sizes = append(sizes, cutUp(random, capacity, each)...)
	}
	return sizes
}

func TestFewestBins(t *testing.T) {
	const bins, capacity = 12, 100
	sizes := pieces(bins, capacity, 4)
	for _, byLast := range []bool{false, true} {
		d := newDraft(len(sizes), list(2*bins), false)
		objective := d.sum(func(add func(model.Term)) {
			for bin := range 2 * bins {
				d.Require(0, d.load(bin, func(row int) int64 { return sizes[row] }).Plus(-capacity))
				add(d.AtLeast(d.load(bin, func(int) int64 { return 1 }), 1))
			}
		})
		if byLast {
			objective = d.greatest(d.choices).Plus(1)
		}
		if got := best(t, d.minimise(objective), 3_000_000); got != bins {
			t.Errorf("counted by the last %v, %d bins are used, want %d", byLast, got, bins)
		}
	}
}

func TestLoadsAreLevelled(t *testing.T) {
	const workers, share = 8, 200
	sizes := pieces(workers, share, 5)
	d := newDraft(len(sizes), list(workers), false)
	var loads []model.Term
	for worker := range workers {
		loads = append(loads, d.load(worker, func(row int) int64 { return sizes[row] }))
	}
	if got := best(t, d.minimise(d.greatest(loads)), 2_000_000); got != share {
		t.Errorf("the greatest load is %d, want %d", got, share)
	}
}

// Towns lie in three clumps of twenty along a road, and a depot costs more than any one town gains by it.
func TestDepotsOpenAndCloseForAllTheirRows(t *testing.T) {
	const towns, depots, rent = 60, 30, 2000
	d := newDraft(towns, list(depots), false)
	m := d.minimise(d.sum(func(add func(model.Term)) {
		for town, choice := range d.choices {
			var km []int64
			for depot := range depots {
				km = append(km, int64(math.Abs(float64(500*(town%3)-50*depot))))
			}
			add(d.Lookup(model.NewTable(km), choice))
		}
		for depot := range depots {
			add(d.AtLeast(d.load(depot, func(int) int64 { return 1 }), 1).Times(rent))
		}
	}))
	if got := best(t, m, 300_000); got != 3*rent {
		t.Errorf("the cost is %d, want %d", got, 3*rent)
	}
}

// assignment returns a model in which the cheap agent of a job is the slow one.
func assignment(random *rand.Rand, jobs, agents int, capacity int64) *model.Model {
	d := newDraft(jobs, list(agents), false)
	hours := make([][]int64, jobs)
	objective := d.sum(func(add func(model.Term)) {
		for job, choice := range d.choices {
			var prices []int64
			for range agents {
				h := 1 + random.Int64N(100)
				hours[job], prices = append(hours[job], h), append(prices, 101-h+random.Int64N(21))
			}
			add(d.Lookup(model.NewTable(prices), choice))
		}
	})
	for agent := range agents {
		d.Require(0, d.load(agent, func(job int) int64 { return hours[job][agent] }).Plus(-capacity))
	}
	return d.minimise(objective)
}

// boundOf returns the market's bound on the objective.
func boundOf(t tester, w *worker) float64 {
	m := w.readMarket()
	if m == nil {
		t.Fatalf("no market was found")
	}
	constant := float64(w.Level(0))
	for variable, option := range w.Options(nil) {
		constant -= m.optionsOf(m.costs, variable)[option]
	}
	return constant + m.findPrices(w.Options(nil), func(int64) bool { return true })
}

func TestPricesBoundEverySolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const jobs, agents = 6, 3
		m := assignment(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), jobs, agents, 90)
		if len(m.Causes) < agents || slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Allowed.Count() == 0 }) {
			t.Skip("an agent has no limit, or a job no agent")
		}
		bound, options := boundOf(t, lone(t, m, 1)), make([]int64, jobs)
		for state := range int64(math.Pow(agents, jobs)) {
			for job := range options {
				options[job], state = state%agents, state/agents
			}
			if violations, objective := evaluate(t, m, options); violations == 0 && float64(objective) < bound-0.01 {
				t.Fatalf("%v costs %d, below the bound %v", options, objective, bound)
			}
		}
	})
}

func TestCoresComeNearTheBound(t *testing.T) {
	m := assignment(rand.New(rand.NewPCG(1, 1)), 400, 10, 1600)
	if got, bound := best(t, m, 3_000_000), boundOf(t, lone(t, m, 1)); float64(got) > 1.005*bound {
		t.Errorf("the cost is %d, more than 0.5%% above the bound %.0f", got, bound)
	}
}
