package search

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

// colouring joins that percentage of the nodes whose numbers differ modulo the planted colours.
func colouring(seed uint64, nodes, colours, planted, percent int) *draft {
	d, random := newDraft(nodes, list(colours), false), rand.New(rand.NewPCG(seed, 1))
	for a := range nodes {
		for b := range a {
			if a%planted != b%planted && random.IntN(100) < percent {
				d.Require(0, d.Equal(d.choices[a], d.choices[b]))
			}
		}
	}
	return d
}

func TestPressedStepsPickAsJointScoresDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const nodes, colours = 14, 5
		seed := rapid.Uint64().Draw(t, "seed")
		d := colouring(seed, nodes, colours, nodes, 80)
		for _, choice := range d.choices[:rapid.IntRange(0, nodes).Draw(t, "narrowed")] {
			d.Require(0, d.Is(choice, rapid.Int64Range(0, colours-1).Draw(t, "barred")))
		}
		w := lone(t, d.minimise(), seed)
		defer w.startTabu()()
		for ; w.tabu.now < 20 && len(w.Broken()) > 0; w.tabu.now++ {
			w.SetWeight(w.random.among(w.Broken()), float64(1+w.random.below(4)))
			variables := w.sample(nil, w.Blame(w.Broken()...), nodes)
			w.aspiration = float64(-w.random.below(3))
			w.startJudging(feasibility)
			for _, variable := range variables {
				w.consider(variable, false)
			}
			cost, equals := w.cost, w.equals
			if w.startJudging(feasibility); w.considerPressed(variables) != len(variables) || w.cost != cost || w.equals != equals {
				t.Fatalf("%d moves cost %v, want %d that cost %v", w.equals, w.cost, equals, cost)
			}
			if len(w.picked) > 0 && w.Try(w.picked) != cost {
				t.Fatalf("the pick %v does not cost %v", w.picked, cost)
			}
			w.Undo()
			w.applyPicked(5)
		}
	})
}

func TestBreedingFindsAPlantedPartition(t *testing.T) {
	m := colouring(1, 150, 10, 10, 33).minimise()
	w := lone(t, m, 1)
	if !w.isPartition() {
		t.Fatal("the model is not taken for a partition")
	}
	b := &breeding{worker: w}
	b.run(200_000_000)
	if violations, _ := evaluate(t, m, w.best.Options); violations > 0 || b.born < 3 {
		t.Errorf("%d edges clash after %d children, of which the third is the first with parents", violations, b.born)
	}
}

func BenchmarkTabuSteps(b *testing.B) {
	for name, m := range map[string]*model.Model{
		"dense":  colouring(1, 125, 16, 125, 50).minimise(),
		"sparse": colouring(1, 450, 8, 450, 8).minimise(),
	} {
		b.Run(name, func(b *testing.B) {
			lone(b, m, 1).tabuSteps(feasibility, b.Loop)
		})
	}
}
