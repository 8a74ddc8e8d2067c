package propagate

import (
	"math/rand/v2"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

func TestCycleOfInequalitiesIsRefutedAtOnce(t *testing.T) {
	s := newSketch(false, intervals(5, 1e15)...)
	for i, x := range s.x {
		s.check(s.AtLeast(s.Subtract(x, s.x[(i+1)%len(s.x)]), 1))
	}
	if prove(t, s.finish(), 1e5) != model.NoCutoff {
		t.Error("found a solution")
	}
}

func TestCyclesAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(500) {
		random, s := rand.New(rand.NewPCG(seed, 3)), newSketch(false, intervals(3, 16)...)
		term := func() model.Term {
			x, y := s.x[random.IntN(3)], s.x[random.IntN(3)].Plus(random.Int64N(5)-2)
			return []model.Term{x, y, x.Times(2), s.Max(x, y), s.Min(x, y), s.Abs(s.Subtract(x, y)), s.Clamp(x, 3, 11)}[random.IntN(7)]
		}
		for range 2 + random.IntN(3) {
			s.check(s.AtLeast(s.Subtract(term(), term()), random.Int64N(4)-1))
		}
		m := s.finish(s.Subtract(term(), term()))
		want := bruteForce(m, make([]int64, 0, 3))
		for steps := 2; steps < 20; steps += 3 {
			host := newJudge(t, m)
			e := newEngine(m, host)
			if e.usualSteps = steps; !e.solve() || host.cutoff != want {
				t.Fatalf("seed %d, %d steps: found %d, want %d", seed, steps, host.cutoff, want)
			}
		}
	}
}
