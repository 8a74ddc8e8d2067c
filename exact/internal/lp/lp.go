// Package lp is a sparse dual simplex for linear programs in which every column and row has two finite bounds. Any
// basis of such a program is dual feasible, so there is no first phase, and any basis is a warm start.
//
// What Solve finds is approximate. Only SafeBound and Refuted prove anything.
package lp

import "math"

// Row limits a weighted sum of distinct columns on both sides.
type Row struct {
	Columns      []int32
	Coefficients []int64
	Low, High    int64
}

type entry struct {
	index int32
	value float64
}

// LP minimises cost·x subject to A·x + s = 0. Variables are numbered columns first, then one slack for each row.
// All scales are powers of two, so that scaling rounds nothing.
type LP struct {
	n, m          int
	rows, columns [][]entry // columns includes the slacks
	columnScale   []float64 // a column's value is its scaled value times this
	rowScale      []float64
	costScale     float64
	trueCost      []float64
	cost          []float64 // perturbed
	lower, upper  []float64

	x, reduced []float64
	freedom    []float64 // the direction in which a nonbasic variable can move; zero if it is fixed or basic
	weight     []float64 // dual steepest edge, by basic variable
	head       []int32   // the basic variable at each position
	position   []int32   // -1 if not basic
	objective  float64
	factors    factors
	kernel     kernel
	stale      bool      // the factors do not describe head
	shift      []float64 // A·Δx of the nonbasic moves that the basic values have yet to follow
	shifted    bool

	rho, tau, column, alpha []float64
	candidates              []candidate
	safeReduced, reach      []float64
	saved                   snapshot

	work  int64
	pause func(work int64) bool
}

// New returns the program at its slack basis. It reports its work, in units of about 10 ns, to pause, and gives up
// when that returns false.
func New(lower, upper, cost []int64, rows []Row, pause func(work int64) bool) *LP {
	n, m := len(cost), len(rows)
	floats := func(size int) []float64 { return make([]float64, size) }
	p := &LP{
		n: n, m: m, rows: make([][]entry, m), columns: make([][]entry, n+m), columnScale: floats(n), rowScale: floats(m),
		trueCost: floats(n + m), cost: floats(n + m), lower: floats(n + m), upper: floats(n + m),
		x: floats(n + m), reduced: floats(n + m), weight: floats(n + m), alpha: floats(n + m), safeReduced: floats(n + m),
		head: make([]int32, m), position: make([]int32, n+m), stale: true, pause: pause,
		shift: floats(m), rho: floats(m), tau: floats(m), column: floats(m), reach: floats(n + m),
		freedom: floats(n + m), candidates: make([]candidate, n+m+1),
	}
	for j := range n {
		scale := powerOfTwo(min(math.Sqrt(max(1, float64(upper[j]-lower[j]))), 1024))
		p.columnScale[j] = scale
		p.lower[j], p.upper[j] = float64(lower[j])/scale, float64(upper[j])/scale
		p.position[j] = -1
	}
	p.loadRows(rows)
	p.loadCost(cost)
	copy(p.x, p.lower)
	return p
}

// powerOfTwo returns the greatest one that is at most v, which is positive.
func powerOfTwo(v float64) float64 {
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, exponent-1)
}

func (p *LP) loadRows(rows []Row) {
	count, total := make([]int, p.n+p.m), 0
	for i, row := range rows {
		for _, j := range row.Columns {
			count[j]++
		}
		count[p.n+i] = 1
		total += len(row.Columns)
	}
	pool := make([]entry, 2*total+p.m)
	for j, size := range count {
		p.columns[j], pool = pool[:0:size], pool[size:]
	}
	for i, row := range rows {
		largest := 1.0
		for k, j := range row.Columns {
			largest = max(largest, math.Abs(float64(row.Coefficients[k]))*p.columnScale[j])
		}
		scale := 1 / powerOfTwo(largest)
		p.rowScale[i] = scale
		p.rows[i], pool = pool[:len(row.Columns)], pool[len(row.Columns):]
		for k, j := range row.Columns {
			value := float64(row.Coefficients[k]) * p.columnScale[j] * scale
			p.rows[i][k] = entry{j, value}
			p.columns[j] = append(p.columns[j], entry{int32(i), value})
		}
		slack := p.n + i
		p.columns[slack] = append(p.columns[slack], entry{int32(i), 1})
		p.lower[slack], p.upper[slack] = -float64(row.High)*scale, -float64(row.Low)*scale
		p.head[i], p.position[slack], p.weight[slack] = int32(slack), int32(i), 1
	}
	p.work += int64(total + 4*(p.n+p.m))
}

// loadCost perturbs the costs against stalling, by so little that a bound loses a fraction of one unit.
func (p *LP) loadCost(cost []int64) {
	logs, count := 0.0, 0.0
	for j, c := range cost {
		if c != 0 {
			logs += float64(math.Ilogb(float64(c) * p.columnScale[j]))
			count++
		}
	}
	p.costScale = math.Ldexp(1, int(logs/max(count, 1)))
	for j, c := range cost {
		p.trueCost[j] = float64(c) * p.columnScale[j] / p.costScale
		size := 2e-6 * (1 + math.Abs(p.trueCost[j]))
		if count > 0 {
			size = min(size, 0.05/(p.costScale*float64(p.m+1)*max(1, p.upper[j]-p.lower[j])))
		}
		_, noise := math.Modf(float64(j+1) * math.Phi)
		p.cost[j] = p.trueCost[j] + math.Copysign(size*(1+noise)/2, p.trueCost[j])
	}
}

// Inherit starts from the basis of old, which has the same columns. Row i was old's row origin[i]; the rows beyond
// those are new. Only rows that are not Tight may have been dropped.
func (p *LP) Inherit(old *LP, origin []int) {
	p.head = p.head[:0]
	for v := range p.n + p.m {
		from := v
		if i := v - p.n; i >= len(origin) {
			p.head = append(p.head, int32(v))
			continue
		} else if i >= 0 {
			from = old.n + origin[i]
		}
		p.position[v], p.weight[v] = -1, old.weight[from]
		if old.position[from] >= 0 {
			p.head = append(p.head, int32(v))
		} else if old.x[from] == old.upper[from] {
			p.x[v] = p.upper[v]
		} else {
			p.x[v] = p.lower[v]
		}
	}
	p.stale = true
}

// SetBounds changes the bounds of column j and keeps the basis.
func (p *LP) SetBounds(j int32, lower, upper int64) {
	low, high := float64(lower)/p.columnScale[j], float64(upper)/p.columnScale[j]
	if low == p.lower[j] && high == p.upper[j] {
		return
	}
	p.lower[j], p.upper[j] = low, high
	if p.position[j] < 0 {
		p.move(j, p.restingValue(j))
	}
}

// restingValue is the bound at which nonbasic v is dual feasible; the nearer one if both are.
func (p *LP) restingValue(v int32) float64 {
	d := p.reduced[v]
	if d < -dualTolerance || d <= dualTolerance && p.upper[v]-p.x[v] < p.x[v]-p.lower[v] {
		return p.upper[v]
	}
	return p.lower[v]
}

func (p *LP) move(v int32, to float64) {
	if delta := to - p.x[v]; delta != 0 {
		p.objective += delta * p.reduced[v]
		addMultiple(p.shift, p.columns[v], delta)
		p.shifted = true
	}
	p.rest(v, to)
}

// rest records that nonbasic v is at this bound.
func (p *LP) rest(v int32, at float64) {
	p.x[v], p.freedom[v] = at, 0
	if at < p.upper[v] {
		p.freedom[v] = 1
	} else if at > p.lower[v] {
		p.freedom[v] = -1
	}
}

// Value returns column j's value in the current basic solution.
func (p *LP) Value(j int32) float64 { return p.x[j] * p.columnScale[j] }

// Objective estimates the cost of the current basic solution.
func (p *LP) Objective() float64 { return p.objective * p.costScale }

// Tight reports whether the basis holds row i at a bound.
func (p *LP) Tight(i int) bool { return p.position[p.n+i] < 0 }

// Multipliers fills weights with the multiples of the rows that add up to basic column j's row of the tableau, in
// which j's coefficient is one. It reports false if j is not basic. It must follow a Solve that was Optimal.
func (p *LP) Multipliers(j int32, weights []float64) bool {
	if p.position[j] < 0 {
		return false
	}
	clear(weights)
	weights[p.position[j]] = 1
	p.factors.solveTransposed(weights)
	for i := range weights {
		weights[i] *= p.rowScale[i] * p.columnScale[j]
	}
	p.work += int64(p.m + len(p.factors.pool)/4)
	return true
}

func addMultiple(dense []float64, sparse []entry, factor float64) {
	for _, e := range sparse {
		dense[e.index] += factor * e.value
	}
}

func dot(dense []float64, sparse []entry) (sum float64) {
	for _, e := range sparse {
		sum += dense[e.index] * e.value
	}
	return sum
}
