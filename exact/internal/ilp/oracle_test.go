package ilp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

// builder adds columns and rows to a program, as its families below need.
type builder struct{ Program }

func (b *builder) column(upper, cost int64) int32 {
	b.Lower, b.Upper, b.Cost = append(b.Lower, 0), append(b.Upper, upper), append(b.Cost, cost)
	return int32(len(b.Cost) - 1)
}

func (b *builder) row(low, high int64, columns []int32, coefficients ...int64) {
	if coefficients == nil {
		coefficients = ones(len(columns))
	}
	b.Rows = append(b.Rows, Row{columns, coefficients, low, high})
}

// families of programs that are too large for brute force, by size.
var families = []struct {
	name string
	make func(r *rand.Rand, size int) *Program
}{
	{"independent set", func(r *rand.Rand, size int) *Program {
		var b builder
		for range 6 * size {
			for j, other := b.column(1, -1-r.Int64N(9)), int32(0); other < j; other++ {
				if r.IntN(4) == 0 {
					b.row(noLow, 1, []int32{other, j})
				}
			}
		}
		return &b.Program
	}},
	{"colouring", func(r *rand.Rand, size int) *Program {
		var b builder
		for v := range 3 * size {
			for c := range size {
				b.column(1, int64(c))
			}
			b.row(1, 1, sequence(v*size, 1, size))
			for other := range v {
				for c := range size * (r.IntN(3) / 2) {
					b.row(noLow, 1, []int32{int32(other*size + c), int32(v*size + c)})
				}
			}
		}
		return &b.Program
	}},
	{"lot sizing", func(r *rand.Rand, size int) *Program {
		var b builder
		stock := b.column(0, 0)
		for range 3 * size {
			setUp, made, left, demand := b.column(1, 200+r.Int64N(300)), b.column(10_000, r.Int64N(4)), b.column(10_000, 1), r.Int64N(100)
			b.row(noLow, 0, []int32{made, setUp}, 1, -10_000)
			b.row(demand, demand, []int32{stock, made, left}, 1, 1, -1)
			stock = left
		}
		return &b.Program
	}},
	{"facilities", func(r *rand.Rand, size int) *Program {
		var b builder
		clients, demands := 3*size, []int64{-160}
		for range clients {
			demands = append(demands, 5+r.Int64N(30))
		}
		for site := range size {
			b.column(1, 100+r.Int64N(200))
			for range clients {
				b.column(1, r.Int64N(100))
			}
			b.row(noLow, 0, sequence(site*(clients+1), 1, clients+1), demands...)
		}
		for client := range clients {
			b.row(1, 1, sequence(1+client, clients+1, size))
		}
		return &b.Program
	}},
	{"general", func(r *rand.Rand, size int) *Program { return randomProgram(r, 5*size, 30) }},
}

func lpFormat(p *Program) string {
	var text strings.Builder
	write := func(format string, values ...any) { fmt.Fprintf(&text, format+"\n", values...) }
	write("Minimize\ncost:")
	for j, c := range p.Cost {
		write(" %+d x%d", c, j)
	}
	write("Subject To\n x0 >= %d", p.Lower[0])
	for _, row := range p.Rows {
		var sum strings.Builder
		for k, j := range row.Columns {
			fmt.Fprintf(&sum, " %+d x%d", row.Coefficients[k], j)
		}
		if row.Low != noLow {
			write("%s >= %d", &sum, row.Low)
		}
		if row.High != noHigh {
			write("%s <= %d", &sum, row.High)
		}
	}
	write("Bounds")
	for j := range p.Cost {
		write(" %d <= x%d <= %d", p.Lower[j], j, p.Upper[j])
	}
	write("Generals")
	for j := range p.Cost {
		write(" x%d", j)
	}
	write("End")
	return text.String()
}

func optimumByCBC(t *testing.T, p *Program) int64 {
	problem, answer := filepath.Join(t.TempDir(), "p.lp"), filepath.Join(t.TempDir(), "answer")
	if err := os.WriteFile(problem, []byte(lpFormat(p)), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command("cbc", problem, "preprocess", "off", "solve", "solution", answer).CombinedOutput(); err != nil {
		t.Fatalf("cbc: %v\n%s", err, output)
	}
	text, err := os.ReadFile(answer)
	if err != nil {
		t.Fatal(err)
	}
	verdict, _, _ := strings.Cut(string(text), "\n")
	if strings.Contains(verdict, "nfeasible") {
		return model.NoCutoff
	}
	var optimum float64
	if _, err := fmt.Sscanf(verdict, "Optimal - objective value %g", &optimum); err != nil {
		t.Fatalf("cbc says %q: %v", verdict, err)
	}
	return int64(math.Round(optimum))
}

func TestAgreesWithCBC(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not on the PATH")
	}
	for _, family := range families {
		for seed := range uint64(8) {
			t.Run(fmt.Sprint(family.name, " ", seed), func(t *testing.T) {
				p := family.make(rand.New(rand.NewPCG(seed, 2)), 4+int(seed%2))
				h, want := newJudge(t, p), optimumByCBC(t, p)
				if complete := Solve(p, h); !complete || h.cutoff != want || h.bound > want {
					t.Errorf("complete %v, cost %d, bound %d; want %d", complete, h.cutoff, h.bound, want)
				}
			})
		}
	}
}

func TestClaimsNothingOnceStopped(t *testing.T) {
	for _, family := range families[:4] {
		p := family.make(rand.New(rand.NewPCG(1, 3)), 20)
		for _, allowed := range []int{0, 1, 3, 10, 30} {
			h, pauses, bound := newJudge(t, p), 0, int64(0)
			h.pause = func(int64) bool {
				pauses, bound = pauses+1, h.bound
				return pauses <= allowed
			}
			if complete := Solve(p, h); complete != (pauses <= allowed) || pauses > allowed+1 || !complete && h.bound != bound {
				t.Errorf("%s: complete %v after %d of %d pauses; bound %d, then %d", family.name, complete, pauses, allowed, bound, h.bound)
			}
		}
	}
}

// Scaling the costs and adding a tie-break leaves the optimum known, at magnitudes that no oracle in floating point handles.
func TestHugeCostsKeepTheOptimum(t *testing.T) {
	const scale = 1e10
	for _, family := range families {
		for seed := range uint64(10) {
			p := family.make(rand.New(rand.NewPCG(seed, 4)), 5)
			small := newJudge(t, p)
			Solve(p, small)
			q := *p
			q.Cost = make([]int64, len(p.Cost))
			for j, c := range p.Cost {
				q.Cost[j] = c*scale + int64(j%3)
			}
			huge := newJudge(t, &q)
			if !Solve(&q, huge) || (huge.best == nil) != (small.best == nil) {
				t.Fatalf("%s, seed %d: %v against %v", family.name, seed, huge.best, small.best)
			}
			if huge.best != nil {
				plain, _ := evaluate(p, huge.best)
				if rival, _ := evaluate(&q, small.best); plain != small.cutoff || rival < huge.cutoff {
					t.Errorf("%s, seed %d: cost %d, want %d", family.name, seed, plain, small.cutoff)
				}
			}
		}
	}
}

func TestWideColumns(t *testing.T) {
	var b builder
	x, y, z := b.column(1e12, -1), b.column(1e12, -1), b.column(1e12, 3)
	b.row(1, 1, []int32{x, y}, 7, -11)
	b.row(noLow, 5, []int32{x, z}, 1, -1)
	h := newJudge(t, &b.Program)
	if complete := Solve(&b.Program, h); !complete || h.cutoff != -4 { // at 8, 5, 3
		t.Errorf("complete %v at %v", complete, h.best)
	}

	b.row(noLow, -1, []int32{y, z}, 1, -1)
	b.row(noLow, -1, []int32{z, y}, 1, -1)
	h = newJudge(t, &b.Program)
	if complete := Solve(&b.Program, h); !complete || h.best != nil {
		t.Errorf("y < z < y: complete %v at %v", complete, h.best)
	}
}

func BenchmarkFamilies(b *testing.B) {
	for _, family := range families {
		for _, size := range []int{15, 40} {
			b.Run(fmt.Sprint(family.name, " ", size), func(b *testing.B) {
				measure(b, family.make(rand.New(rand.NewPCG(1, 5)), size), 2e8)
			})
		}
	}
}
