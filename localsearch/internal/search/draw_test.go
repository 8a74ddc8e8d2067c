package search

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

func TestExponentialDrawsHaveTheirTail(t *testing.T) {
	const draws = 1_000_000
	d, limits := newDice(1, 0), []float64{0.1, 1, 3, 7}
	above := make([]float64, len(limits))
	for range draws {
		x := d.exponential()
		for i, limit := range limits {
			if x > limit {
				above[i]++
			}
		}
	}
	for i, limit := range limits {
		if want := draws * math.Exp(-limit); math.Abs(above[i]-want) > 0.005*want+4*math.Sqrt(want) {
			t.Errorf("%v draws are above %v, want about %.0f", above[i], limit, want)
		}
	}
}

func TestMenusEqualTheirSets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{2, 9, 63, 64, 65, 200}).Draw(t, "size")
		options := rapid.SliceOfNDistinct(rapid.Int64Range(0, int64(size-1)), 1, size, rapid.ID).Draw(t, "options")
		slices.Sort(options)
		m := newMenu(interval(size), model.OptionsOf(options))
		for option := range int64(size + 70) {
			rank, isMember := slices.BinarySearch(options, option)
			if m.has(option) != isMember || option < int64(size) && m.rank(option) != int64(rank) {
				t.Fatalf("option %d: has %v, rank %d; want %v, %d", option, m.has(option), m.rank(option), isMember, rank)
			}
			if rank < len(options) && (m.at(int64(rank)) != options[rank] || m.from(option) != options[rank]) {
				t.Fatalf("option %d: at %d, from %d; want %d", option, m.at(int64(rank)), m.from(option), options[rank])
			}
		}
	})
}
