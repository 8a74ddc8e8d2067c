package propagate

import (
	"math/rand/v2"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

// packing puts each item in a bin, and pays for the bins that it uses.
func packing(s sketch, sizes, capacities, prices []int64) *model.Model {
	var paid model.Sum
	for bin, capacity := range capacities {
		var sum model.Sum
		for item, size := range sizes {
			sum.Add(s.Is(s.x[item], int64(bin)).Times(size))
		}
		load := s.Total(&sum)
		s.Require(0, load.Plus(-capacity))
		paid.Add(s.AtLeast(load, 1).Times(prices[bin]))
	}
	return s.finish(s.Total(&paid))
}

func TestBinsAgreeWithBruteForce(t *testing.T) {
	exchanged := 0
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 2))
		items, bins := 3+random.IntN(3), 3+random.Int64N(3)
		s := newSketch(random.IntN(6) == 0, intervals(items, bins)...)
		var sizes, capacities, prices []int64
		for range items {
			sizes = append(sizes, 2+random.Int64N(6))
		}
		// Now and then something sets a bin apart.
		for range bins {
			capacities, prices = append(capacities, 8+random.Int64N(6)/5*6), append(prices, 5-random.Int64N(6)/5*3)
		}
		switch x, y := s.x[0], s.x[1]; random.IntN(6) {
		case 0:
			s.check(s.Equal(x, y).Not())
		case 1:
			s.check(s.Is(x, random.Int64N(bins)).Not())
		case 2:
			s.check(s.Or(s.Is(x, random.Int64N(bins)), s.Is(y, random.Int64N(bins))))
		case 3:
			s.check(s.Equal(x, y.Plus(2)))
		}
		m := packing(s, sizes, capacities, prices)
		host := newJudge(t, m)
		e := newEngine(m, host)
		if want := bruteForce(m, make([]int64, 0, items)); !e.solve() || host.cutoff != want {
			t.Fatalf("seed %d: found %d, want %d", seed, host.cutoff, want)
		}
		if e.palettes != nil && e.palettes[0] != nil {
			exchanged++
		}
	}
	if exchanged < 100 {
		t.Errorf("only %d models had interchangeable bins", exchanged)
	}
}

func TestInterchangeableBins(t *testing.T) {
	const bins = 14
	var sizes, capacities, prices []int64
	for i := range int64(bins) {
		sizes, capacities, prices = append(sizes, 51+i), append(capacities, 100), append(prices, 1)
	}
	m := packing(newSketch(false, intervals(bins+1, bins)...), append(sizes, 70), capacities, prices)
	if prove(t, m, 1e7) != model.NoCutoff {
		t.Error("two large items share a bin")
	}
}
