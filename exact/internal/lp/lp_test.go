package lp

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	oracle "gonum.org/v1/gonum/optimize/convex/lp"
)

type program struct {
	lower, upper, cost []int64
	rows               []Row
	planted            []int64 // satisfies the rows and the first bounds
}

func always(int64) bool { return true }

func randomProgram(r *rand.Rand, largest int64) program {
	var p program
	for range 1 + r.IntN(12) {
		low, width := r.Int64N(10)-5, 1+r.Int64N(20)
		p.lower, p.upper, p.planted = append(p.lower, low), append(p.upper, low+width), append(p.planted, low+r.Int64N(width+1))
		p.cost = append(p.cost, r.Int64N(2*largest)-largest)
	}
	for range 1 + r.IntN(10) {
		var row Row
		sum := int64(0)
		for j, v := range p.planted {
			if c := r.Int64N(2*largest) - largest; c != 0 && r.IntN(2) == 0 {
				row.Columns, row.Coefficients = append(row.Columns, int32(j)), append(row.Coefficients, c)
				sum += c * v
			}
		}
		row.Low, row.High = sum-1-r.Int64N(5*largest), sum+1+r.Int64N(5*largest)
		p.rows = append(p.rows, row)
	}
	return p
}

// byGonum states p in standard form: columns from their lower bounds, and a slack for each upper bound and limit.
func (p program) byGonum() (float64, error) {
	n := len(p.cost)
	m := n + 2*len(p.rows)
	a, b, c, offset := mat.NewDense(m, n+m, nil), make([]float64, m), make([]float64, n+m), 0.0
	for i := range m {
		a.Set(i, n+i, 1)
	}
	for j := range n {
		a.Set(j, j, 1)
		b[j], c[j] = float64(p.upper[j]-p.lower[j]), float64(p.cost[j])
		offset += float64(p.cost[j] * p.lower[j])
	}
	for k, row := range p.rows {
		i := n + 2*k
		b[i], b[i+1] = float64(row.High), -float64(row.Low)
		for at, j := range row.Columns {
			value := float64(row.Coefficients[at])
			a.Set(i, int(j), value)
			a.Set(i+1, int(j), -value)
			b[i] -= value * float64(p.lower[j])
			b[i+1] += value * float64(p.lower[j])
		}
	}
	optimum, _, err := oracle.Simplex(c, a, b, 1e-9, nil)
	return optimum + offset, err
}

func TestAgreesWithGonumAsBoundsChange(t *testing.T) {
	solved, refuted := 0, 0
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := randomProgram(r, 50)
		lp := New(p.lower, p.upper, p.cost, p.rows, always)
		for range 4 {
			status := lp.Solve(math.Inf(1), 1000)
			j := r.Int32N(int32(len(p.cost)))
			low := r.Int64N(16) - 5
			high := low + 1 + r.Int64N(8)
			switch want, err := p.byGonum(); {
			case errors.Is(err, oracle.ErrInfeasible):
				if refuted++; status != Infeasible || !lp.Refuted() {
					t.Fatalf("seed %d: status %d, want a refutation", seed, status)
				}
			case err == nil:
				lp.Probe(j, low, high, math.Inf(1), 5) // must leave no trace
				bound := lp.SafeBound(nil)
				if solved++; status != Optimal || bound > want+1e-7 || bound < want-0.05 {
					t.Fatalf("seed %d: status %d and bound %v, want %v", seed, status, bound, want)
				}
			}
			p.lower[j], p.upper[j] = low, high
			lp.SetBounds(j, low, high)
		}
	}
	if solved < 300 || refuted < 50 {
		t.Fatalf("gonum solved only %d and refuted %d", solved, refuted)
	}
}

// With every column fixed the bound is as tight as rounding lets it be, so that one without a margin would overshoot.
func TestBoundIsSafeAtLargeMagnitudes(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 1))
		p := randomProgram(r, 1e15)
		lp := New(p.lower, p.upper, p.cost, p.rows, always)
		lp.Solve(math.Inf(1), r.IntN(10))
		cost := int64(0)
		for j, v := range p.planted {
			lp.SetBounds(int32(j), v, v)
			cost += p.cost[j] * v
		}
		if lp.Solve(math.Inf(1), r.IntN(30)) == Infeasible && lp.Refuted() {
			t.Fatalf("seed %d: refuted a point that holds", seed)
		}
		if bound := lp.SafeBound(nil); big.NewFloat(bound).Cmp(new(big.Float).SetInt64(cost)) > 0 {
			t.Fatalf("seed %d: bound %f exceeds the cost %d", seed, bound, cost)
		}
	}
}
