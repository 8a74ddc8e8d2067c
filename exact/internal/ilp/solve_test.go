package ilp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/choosedb/choosedb/internal/model"
)

// judge is a host that checks all that it is told.
type judge struct {
	t             testing.TB
	program       *Program
	cutoff, bound int64
	best          []int64
	refuses       func(point []int64) bool
	pause         func(work int64) bool
}

func newJudge(t testing.TB, p *Program) *judge {
	return &judge{t: t, program: p, cutoff: model.NoCutoff, bound: noLow}
}

func (h *judge) Pause(work int64) bool { return h.pause == nil || h.pause(work) }
func (h *judge) Cutoff() int64         { return h.cutoff }
func (h *judge) Hint() []int64         { return h.best }
func (h *judge) Bound(lower int64)     { h.bound = max(h.bound, min(lower, h.cutoff)) }

func (h *judge) Offer(point []int64) bool {
	cost, feasible := evaluate(h.program, point)
	if !feasible || cost >= h.cutoff {
		h.t.Fatalf("offered %v: feasible %v, cost %d, cutoff %d", point, feasible, cost, h.cutoff)
	}
	if h.refuses != nil && h.refuses(point) {
		return false
	}
	h.cutoff, h.best = cost, slices.Clone(point)
	return true
}

func evaluate(p *Program, point []int64) (cost int64, feasible bool) {
	for j, v := range point {
		if v < p.Lower[j] || v > p.Upper[j] {
			return 0, false
		}
		cost += p.Cost[j] * v
	}
	for _, row := range p.Rows {
		sum := int64(0)
		for k, j := range row.Columns {
			sum += row.Coefficients[k] * point[j]
		}
		if sum < row.Low || sum > row.High {
			return 0, false
		}
	}
	return cost, true
}

// eachPoint visits the whole box.
func eachPoint(p *Program, visit func(point []int64)) {
	point := slices.Clone(p.Lower)
	for {
		visit(point)
		j := 0
		for ; j < len(point) && point[j] == p.Upper[j]; j++ {
			point[j] = p.Lower[j]
		}
		if j == len(point) {
			return
		}
		point[j]++
	}
}

// randomProgram has a box of about 2^bits points, and rows that mostly hold at one of them, some only just.
func randomProgram(r *rand.Rand, bits int, largest int64) *Program {
	p := &Program{}
	style, general := r.IntN(4), r.IntN(3) == 0
	number := func() int64 {
		switch style {
		case 0:
			return 1 + r.Int64N(min(largest, 30))
		case 1:
			return 1 + r.Int64N(largest)
		case 2:
			return largest/4*(1+r.Int64N(3)) + r.Int64N(3)
		}
		return 1 + r.Int64N(1+largest>>r.IntN(48))
	}
	var planted []int64
	for bits > 0 {
		low, width := int64(0), int64(1)
		if bits--; general && r.IntN(2) == 0 {
			low, width = r.Int64N(9)-5, r.Int64N(8)
			bits -= 2
		}
		p.Lower, p.Upper = append(p.Lower, low), append(p.Upper, low+width)
		p.Cost, p.Implied = append(p.Cost, number()*(r.Int64N(5)-3)), append(p.Implied, r.IntN(8) == 0)
		planted = append(planted, low+r.Int64N(width+1))
	}
	n := len(planted)
	for range r.IntN(n + 2) {
		row := Row{Low: noLow, High: noHigh}
		size, unit, mixed := 1+r.IntN(n), r.IntN(3) == 0, r.IntN(2) == 0
		if unit {
			size = min(n, 2+r.IntN(2))
		}
		sum := int64(0)
		for _, j := range r.Perm(n)[:size] {
			c := int64(1)
			if !unit {
				c = number()
			}
			if mixed && r.IntN(3) == 0 {
				c = -c
			}
			row.Columns, row.Coefficients = append(row.Columns, int32(j)), append(row.Coefficients, c)
			sum += c * planted[j]
		}
		room := r.Int64N(1+abs(row.Coefficients[0])) * r.Int64N(2)
		if r.IntN(25) == 0 {
			sum--
		}
		switch r.IntN(10) {
		case 0:
			row.Low, row.High = sum-room, sum+room
		case 1, 2:
			row.Low = sum - room
		default:
			row.High = sum + room
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := randomProgram(r, 1+r.IntN(13), []int64{10, 1e3, 1e9, 1e14}[r.IntN(4)])
		h := newJudge(t, p)
		if seed%5 == 0 {
			h.refuses = func(point []int64) bool { return (point[0]+point[len(point)/2])%2 == 0 }
		}
		want := int64(model.NoCutoff)
		eachPoint(p, func(point []int64) {
			if cost, feasible := evaluate(p, point); feasible && (h.refuses == nil || !h.refuses(point)) {
				want = min(want, cost)
			}
		})
		if seed%3 == 0 && want != model.NoCutoff {
			h.cutoff = want + 1
		}
		if complete := Solve(p, h); !complete || h.cutoff != want || h.bound > want {
			t.Fatalf("seed %d: complete %v, cost %d, bound %d; want %d", seed, complete, h.cutoff, h.bound, want)
		}
	}
}

func TestCutsKeepEveryPoint(t *testing.T) {
	count := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 1))
		p := randomProgram(r, 10, []int64{10, 1e14}[r.IntN(2)])
		s := newSearch(&run{host: newJudge(t, p)}, &problem{Program: *p, firstCut: len(p.Rows)}, noHigh)
		for j := range s.x {
			s.x[j] = min(max(1.6*r.Float64()-0.2, 0), 1)
		}
		cuts := *p
		cuts.Rows = append(s.coverCuts(), findConflicts(s.run, p).separate(s.x)...)
		if s.relax() {
			cuts.Rows = append(cuts.Rows, s.gomoryCuts(0)...)
		}
		weights := make([]int64, len(s.rows))
		for i := range weights {
			weights[i] = r.Int64N(9) - 4
		}
		if cut, found := s.roundingCut(weights, 2+r.Int64N(20)); found {
			cuts.Rows = append(cuts.Rows, cut)
		}
		count += len(cuts.Rows)
		eachPoint(p, func(point []int64) {
			if _, feasible := evaluate(p, point); feasible {
				if _, kept := evaluate(&cuts, point); !kept {
					t.Fatalf("seed %d: %v is cut off", seed, point)
				}
			}
		})
	}
	if count < 1000 {
		t.Fatalf("only %d cuts were tried", count)
	}
}

func TestWaitingRowsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(8) {
		r := rand.New(rand.NewPCG(seed, 6))
		var b builder
		for range 13 {
			b.column(1, -1-r.Int64N(100))
		}
		for range 2 * manyRows {
			weights := make([]int64, len(b.Cost))
			for j := range weights {
				weights[j] = 1 + r.Int64N(100)
			}
			b.row(noLow, 450+r.Int64N(50), sequence(0, 1, len(weights)), weights...)
		}
		want := int64(model.NoCutoff)
		eachPoint(&b.Program, func(point []int64) {
			if cost, feasible := evaluate(&b.Program, point); feasible {
				want = min(want, cost)
			}
		})
		if h := newJudge(t, &b.Program); !Solve(&b.Program, h) || h.cutoff != want || h.bound > want {
			t.Fatalf("seed %d: cost %d, bound %d; want %d", seed, h.cutoff, h.bound, want)
		}
	}
}
