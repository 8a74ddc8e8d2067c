package inequality

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Brute force counts in ticks. Its grid is so fine that all the variables fit between any two constants or
// multiples of a step, and so wide that they fit beyond them.
const ticksPerUnit = 8

type smallCase struct {
	System
	grids [][]int
}

func ticks(r *big.Rat) int { return int(r.Num().Int64() * ticksPerUnit / r.Denom().Int64()) }

func drawAtom(t *rapid.T, variables int) Atom {
	variable := rapid.IntRange(0, variables-1)
	a := Atom{Left: variable.Draw(t, "left"), Op: rapid.SampledFrom(append(allOps, logic.NotEqual)).Draw(t, "op")}
	if rapid.Bool().Draw(t, "constant") {
		a.Constant = big.NewRat(rapid.Int64Range(-2, 2).Draw(t, "halves"), 2)
	} else {
		a.Right = (a.Left + 1 + variable.Draw(t, "right")) % variables
	}
	return a
}

// drawCase gives three variables, free or between bounds, each with one of the steps.
func drawCase(t *rapid.T, steps []*big.Rat, reach int) smallCase {
	var c smallCase
	for v := range 3 {
		step := rapid.SampledFrom(steps).Draw(t, "step")
		c.Steps = append(c.Steps, step)
		var grid []int
		for value := -reach * ticksPerUnit; value <= reach*ticksPerUnit; value++ {
			if step == nil || value%ticks(step) == 0 {
				grid = append(grid, value)
			}
		}
		c.grids = append(c.grids, grid)
		if len(steps) > 1 || rapid.Bool().Draw(t, "bounded") {
			c.Atoms = append(c.Atoms, atoms(fmt.Sprintf("%c >= -1, %[1]c <= %d", 'a'+v, min(reach, 2)-len(steps)%2))...)
		}
	}
	for range rapid.IntRange(0, 6).Draw(t, "atoms") {
		c.Atoms = append(c.Atoms, drawAtom(t, 3))
	}
	return c
}

func inTicks(a Atom) func([3]int) bool {
	if a.Constant == nil {
		return func(v [3]int) bool { return a.Op.Holds(max(-1, min(1, v[a.Left]-v[a.Right]))) }
	}
	constant := ticks(a.Constant)
	return func(v [3]int) bool { return a.Op.Holds(max(-1, min(1, v[a.Left]-constant))) }
}

func (c smallCase) solutions() (all [][3]int) {
	var tests []func([3]int) bool
	for _, a := range c.Atoms {
		tests = append(tests, inTicks(a))
	}
	for _, x := range c.grids[0] {
		for _, y := range c.grids[1] {
		candidates:
			for _, z := range c.grids[2] {
				for _, test := range tests {
					if !test([3]int{x, y, z}) {
						continue candidates
					}
				}
				all = append(all, [3]int{x, y, z})
			}
		}
	}
	return all
}

func answerOf(yes bool) logic.Answer {
	if yes {
		return logic.Yes
	}
	return logic.No
}

func (c smallCase) check(t *rapid.T) {
	solutions := c.solutions()
	if got := satisfiable(t, c.System); got != answerOf(len(solutions) > 0) {
		t.Fatalf("%v: got %v with %d solutions", c.System, got, len(solutions))
	}
	for range 8 {
		claim := drawAtom(t, 3)
		test, want := inTicks(claim), true
		for _, solution := range solutions {
			want = want && test(solution)
		}
		if got := Implies(c.System, claim); got != answerOf(want) {
			t.Fatalf("%v => %v: got %v, want %v", c.System, claim, got, want)
		}
	}
	ranges, ok := Ranges(c.System)
	if !ok && len(solutions) > 0 {
		t.Fatalf("%v has solutions but no ranges", c.System)
	}
	for v, r := range ranges {
		for inward, end := range map[logic.Op]logic.End{logic.Greater: r.Low, logic.Less: r.High} {
			if end.Value == nil {
				continue
			}
			if !end.Open {
				inward |= logic.Equal
			}
			within := inTicks(Atom{Left: v, Op: inward, Constant: end.Value})
			for _, solution := range solutions {
				if !within(solution) {
					t.Fatalf("%v: variable %d of %v is outside %s", c.System, v, solution, describe(r))
				}
			}
		}
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	for _, domain := range []struct {
		name  string
		steps []*big.Rat
		reach int
	}{
		{"integers", []*big.Rat{one}, 5},
		{"reals", []*big.Rat{nil}, 2},
		{"mixed", []*big.Rat{nil, one, big.NewRat(1, 2), big.NewRat(3, 2)}, 2},
	} {
		t.Run(domain.name, rapid.MakeCheck(func(t *rapid.T) { drawCase(t, domain.steps, domain.reach).check(t) }))
	}
}

// planted returns random atoms that hold for hidden values.
func planted(random *rand.Rand, size int, steps ...*big.Rat) System {
	var s System
	var hidden []*big.Rat
	for range size/3 + 1 {
		s.Steps = append(s.Steps, steps[random.IntN(len(steps))])
		hidden = append(hidden, big.NewRat(random.Int64N(int64(size)*10), 1))
	}
	for len(s.Atoms) < size {
		a := Atom{Left: random.IntN(len(hidden)), Right: random.IntN(len(hidden)), Op: allOps[random.IntN(len(allOps))]}
		if random.IntN(3) == 0 {
			a.Constant = big.NewRat(random.Int64N(int64(size)*10), 1)
		}
		if holds(a, hidden) {
			s.Atoms = append(s.Atoms, a)
		}
	}
	return s
}

func TestFindsPlantedSolutions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size <= 300; size++ {
		for _, steps := range [][]*big.Rat{{nil}, {one}, {nil, one, big.NewRat(1, 100)}} {
			s := planted(random, size, steps...)
			if satisfiable(t, s) != logic.Yes || Implies(s, s.Atoms...) != logic.Yes {
				t.Fatalf("failed on %v", s)
			}
		}
	}
}

func BenchmarkSatisfiable(b *testing.B) {
	for i, domain := range []string{"integer", "real"} {
		for _, size := range []int{300, 3_000, 30_000} {
			s := planted(rand.New(rand.NewPCG(1, 2)), size, []*big.Rat{one, nil}[i])
			b.Run(fmt.Sprintf("%s/%d", domain, size), func(b *testing.B) {
				for b.Loop() {
					if answer, _ := Satisfiable(s); answer != logic.Yes {
						b.Fatalf("got %v", answer)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size), "ns/inequality")
			})
		}
	}
}

// BenchmarkSmall has the size of a typical WHERE clause.
func BenchmarkSmall(b *testing.B) {
	s := system(one, example421)
	claim := atoms("c < 2")
	for name, call := range map[string]func(){
		"Ranges":      func() { Ranges(s) },
		"Satisfiable": func() { Satisfiable(s) },
		"Implies":     func() { Implies(s, claim...) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				call()
			}
		})
	}
}
