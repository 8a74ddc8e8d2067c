package propagate

import (
	"math/rand/v2"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

// BenchmarkWindow finds the square that holds the most of some clustered points.
func BenchmarkWindow(b *testing.B) {
	random, s := rand.New(rand.NewPCG(1, 1)), newSketch(false, intervals(2, 100_000)...)
	var inside model.Sum
	for range 40 {
		centre := [2]int64{10_000 + random.Int64N(80_000), 10_000 + random.Int64N(80_000)}
		for range 160 {
			holds := model.True
			for axis, x := range s.x {
				at := centre[axis] + int64(2000*random.NormFloat64())
				holds = s.And(holds, s.And(s.AtLeast(x, at-2000), s.AtLeast(x, at+1).Not()))
			}
			inside.Add(holds)
		}
	}
	m := s.finish(s.Total(&inside).Times(-1))
	for b.Loop() {
		host := newJudge(b, m)
		if !Solve(m, host) {
			b.Fatal("no proof")
		}
		b.ReportMetric(float64(host.work), "work/op")
	}
}
