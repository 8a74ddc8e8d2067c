package lp

import "math"

const (
	primalTolerance = 1e-8
	dualTolerance   = 1e-9
	reportEvery     = 10_000
)

// Status says why Solve stopped.
type Status int

// The outcomes of Solve. SafeBound holds after any of them.
const (
	Optimal    Status = iota
	Infeasible        // apparently: see Refuted
	AboveLimit
	Unfinished // out of pivots, interrupted, or in numerical trouble
)

// candidate is a variable that could enter the basis. Its slope is positive and its room is not negative.
type candidate struct {
	variable    int32
	slope, room float64
}

// Solve pivots until the basis is optimal or its objective exceeds limit.
func (p *LP) Solve(limit float64, pivots int) Status {
	status := p.iterate(limit/p.costScale, pivots, true)
	p.report()
	return status
}

func (p *LP) report() bool {
	work := p.work
	p.work = 0
	return p.pause(work)
}

func (p *LP) iterate(limit float64, pivots int, mayFactorise bool) Status {
	for ; ; pivots-- {
		if p.stale && !mayFactorise || mayFactorise && (p.stale || p.worn()) && !p.refresh() {
			return Unfinished
		}
		p.followShift()
		if p.objective > limit {
			return AboveLimit
		}
		r := p.leavingPosition()
		if r < 0 {
			return Optimal
		}
		if pivots <= 0 || p.work >= reportEvery && !p.report() {
			return Unfinished
		}
		if !p.pivot(r) {
			return Infeasible
		}
	}
}

// refresh factorises the basis and computes both solutions anew.
func (p *LP) refresh() bool {
	going := p.factorise()
	for i, v := range p.head {
		p.rho[i] = p.cost[v]
	}
	p.factors.solveTransposed(p.rho)
	clear(p.shift)
	p.objective = 0
	for v, column := range p.columns {
		if p.position[v] >= 0 {
			p.x[v], p.reduced[v], p.freedom[v] = 0, 0, 0
			continue
		}
		p.reduced[v] = p.cost[v] - dot(p.rho, column)
		p.rest(int32(v), p.restingValue(int32(v)))
		if p.x[v] != 0 {
			addMultiple(p.shift, column, p.x[v])
			p.objective += p.reduced[v] * p.x[v]
		}
		p.work += int64(1 + len(column)/8)
	}
	p.shifted, p.stale = true, false
	return going
}

func (p *LP) followShift() {
	if !p.shifted {
		return
	}
	p.factors.solve(p.shift)
	for i, v := range p.head {
		p.x[v] -= p.shift[i]
	}
	clear(p.shift)
	p.shifted = false
	p.work += int64(p.m/4 + len(p.factors.pool)/16)
}

func (p *LP) leavingPosition() int32 {
	r, best := int32(-1), 0.0
	for i, v := range p.head {
		x := p.x[v]
		excess := p.lower[v] - x
		if excess <= 0 {
			excess = x - p.upper[v]
		}
		if excess > primalTolerance && excess > 1e-13*math.Abs(x) && excess*excess > best*p.weight[v] {
			r, best = int32(i), excess*excess/p.weight[v]
		}
	}
	return r
}

// priceRow computes row r of the inverse in rho and of the tableau in alpha, and returns rho's squared norm.
func (p *LP) priceRow(r int32) (norm float64) {
	alpha := p.alpha
	clear(alpha)
	clear(p.rho)
	p.rho[r] = 1
	p.factors.solveTransposed(p.rho)
	size := 0
	for i, t := range p.rho {
		if math.Abs(t) > negligible {
			norm += t * t
			addMultiple(alpha, p.rows[i], t)
			size += len(p.rows[i])
			if slack := p.n + i; p.position[slack] < 0 {
				alpha[slack] = t
			}
		}
	}
	p.work += int64(30 + size/6 + p.n/3 + 3*p.m/2 + len(p.factors.pool)/3)
	return norm
}

// entering is the bound-flipping ratio test. It passes breakpoints, a group of near ties at a time, while flipping
// them leaves some of the excess, and takes the largest pivot of the last group. Those passed are returned too.
func (p *LP) entering(sign, excess float64) (q int32, passed []candidate) {
	all, count := p.candidates, 0
	freedom, reduced := p.freedom[:len(p.alpha)], p.reduced[:len(p.alpha)]
	for v, a := range p.alpha { // written so that it compiles without a branch
		slope := sign * a * freedom[v]
		all[count].variable = int32(v)
		if slope > smallestPivot {
			count++
		}
	}
	all = all[:count]
	step := math.Inf(1)
	for k := range all {
		c := &all[k]
		c.slope, c.room = math.Abs(p.alpha[c.variable]), max(reduced[c.variable]*freedom[c.variable], 0)
		if c.room+dualTolerance < step*c.slope {
			step = (c.room + dualTolerance) / c.slope
		}
	}
	p.work += int64(count / 2)
	for done, groups := 0, 0; done < len(all); groups++ {
		start, best, next := done, candidate{variable: -1}, math.Inf(1)
		for k := done; k < len(all); k++ {
			c := all[k]
			if c.room <= step*c.slope*(1+1e-15) {
				all[k], all[done] = all[done], c
				done++
				excess -= c.slope * (p.upper[c.variable] - p.lower[c.variable])
				if c.slope > best.slope {
					best = c
				}
			} else if c.room+dualTolerance < next*c.slope {
				next = (c.room + dualTolerance) / c.slope
			}
		}
		p.work += int64(len(all)-start) / 4
		if excess <= primalTolerance || done == start || groups == 200 {
			return best.variable, all[:start]
		}
		step = next
	}
	return -1, nil
}

// pivot takes the variable at position r out of the basis. It reports false if nothing can replace it.
func (p *LP) pivot(r int32) bool {
	leaving := p.head[r]
	sign, target := 1.0, p.upper[leaving]
	if p.x[leaving] < p.lower[leaving] {
		sign, target = -1, p.lower[leaving]
	}
	norm := p.priceRow(r)
	q, passed := p.entering(sign, sign*(p.x[leaving]-target))
	if q < 0 {
		return false
	}
	clear(p.column)
	addMultiple(p.column, p.columns[q], 1)
	p.factors.solve(p.column)
	pivot := p.column[r]
	if !(math.Abs(pivot-p.alpha[q]) <= 1e-6*math.Abs(pivot)) {
		if p.stale = true; len(p.factors.updates) > 0 || !(math.Abs(pivot) > negligible) {
			return true
		}
	}
	for _, c := range passed {
		if v := c.variable; p.x[v] == p.lower[v] {
			p.move(v, p.upper[v])
		} else {
			p.move(v, p.lower[v])
		}
	}
	p.followShift()

	dualStep, primalStep := p.reduced[q]/pivot, (p.x[leaving]-target)/pivot
	if dualStep*sign < 0 { // wrong within the tolerance: shift the cost rather than step back
		p.cost[q] -= p.reduced[q]
		p.reduced[q], dualStep = 0, 0
	}
	p.objective += p.reduced[q] * primalStep
	reduced := p.reduced[:len(p.alpha)]
	for v, a := range p.alpha {
		reduced[v] -= dualStep * a
	}
	p.reduced[q], p.reduced[leaving] = 0, -dualStep

	copy(p.tau, p.rho)
	p.factors.solve(p.tau)
	for i, a := range p.column {
		if a != 0 {
			v, ratio := p.head[i], a/pivot
			p.x[v] -= primalStep * a
			if p.weight[v] += ratio * (ratio*norm - 2*p.tau[i]); !(p.weight[v] > 1e-4) {
				p.weight[v] = 1e-4
			}
		}
	}
	p.x[q] += primalStep
	p.rest(leaving, target)
	p.freedom[q], p.weight[q] = 0, max(norm/(pivot*pivot), 1e-4)
	p.head[r], p.position[q], p.position[leaving] = q, r, -1
	p.factors.update(r, p.column)
	return true
}

type snapshot struct {
	x, reduced, weight, freedom []float64
	head, position              []int32
}

// Probe estimates, by a few pivots that it takes back, the objective if column j had these bounds. The estimate is
// infinite if it exceeds limit. Probe must follow a Solve that was Optimal.
func (p *LP) Probe(j int32, lower, upper int64, limit float64, pivots int) float64 {
	s, f := &p.saved, &p.factors
	s.x, s.reduced, s.weight = append(s.x[:0], p.x...), append(s.reduced[:0], p.reduced...), append(s.weight[:0], p.weight...)
	s.freedom = append(s.freedom[:0], p.freedom...)
	s.head, s.position = append(s.head[:0], p.head...), append(s.position[:0], p.position...)
	low, high, objective, updates, pool := p.lower[j], p.upper[j], p.objective, len(f.updates), len(f.pool)

	p.SetBounds(j, lower, upper)
	status := p.iterate(limit/p.costScale, pivots, false)
	estimate := p.Objective()
	if status == Infeasible || status == AboveLimit {
		estimate = math.Inf(1)
	}

	p.x, s.x, p.reduced, s.reduced, p.weight, s.weight = s.x, p.x, s.reduced, p.reduced, s.weight, p.weight
	p.freedom, s.freedom = s.freedom, p.freedom
	p.head, s.head, p.position, s.position = s.head, p.head, s.position, p.position
	p.lower[j], p.upper[j], p.objective, p.stale = low, high, objective, false
	f.updates, f.pool = f.updates[:updates], f.pool[:pool]
	p.work += int64(p.n+p.m) / 8
	return estimate
}
