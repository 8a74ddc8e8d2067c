package lp

import "math"

// SafeBound returns a value that no point within the bounds and rows undercuts, however inexact the simplex was
// (Neumaier and Shcherbina, 2004). It also fills reduced: a point whose column j lies t above its lower bound costs at
// least t·reduced[j] more, and one that lies t below its upper bound at least -t·reduced[j] more.
func (p *LP) SafeBound(reduced []float64) float64 {
	for i := range p.tau {
		p.tau[i] = -p.reduced[p.n+i]
	}
	copy(p.safeReduced, p.trueCost)
	least, _ := p.enclose(p.tau)
	for j := range reduced {
		reduced[j] = p.safeReduced[j] * p.costScale / p.columnScale[j]
	}
	if least *= p.costScale; math.IsNaN(least) || math.IsInf(least, 0) {
		clear(reduced)
		return math.Inf(-1)
	}
	return least
}

// Refuted reports whether the row at which Solve said Infeasible proves it.
func (p *LP) Refuted() bool {
	clear(p.safeReduced)
	least, most := p.enclose(p.rho)
	return least > 0 && !math.IsInf(least, 0) || most < 0 && !math.IsInf(most, 0)
}

// enclose subtracts y·(A·x + s), which is zero, from the linear form in safeReduced, and bounds the result over the box.
//
// Each product passes through fewer than n + 2m + 8 roundings of relative size 2⁻⁵³, the conversion of the data
// included, so the error is below that many times the sum of the products' magnitudes. The margin is twice as much,
// which also covers the error of that sum itself, and of a reduced cost times the width of its column.
func (p *LP) enclose(y []float64) (least, most float64) {
	d, lower, upper := p.safeReduced, p.lower, p.upper
	reach := p.reach
	magnitude, size := 0.0, 0
	for v := range reach {
		reach[v] = math.Abs(lower[v]) + math.Abs(upper[v])
		magnitude += math.Abs(d[v]) * reach[v]
	}
	for i, t := range y {
		if !(math.Abs(t) > 1e-30) { // no product may underflow
			continue
		}
		d[p.n+i] = -t
		sum := reach[p.n+i]
		for _, e := range p.rows[i] {
			d[e.index] -= t * e.value
			sum += math.Abs(e.value) * reach[e.index]
		}
		magnitude += math.Abs(t) * sum
		size += len(p.rows[i])
	}
	for v, slope := range d {
		a, b := slope*lower[v], slope*upper[v]
		if slope < 0 {
			a, b = b, a
		}
		least += a
		most += b
	}
	p.work += int64(size/6 + len(d)/2)
	margin := magnitude * float64(p.n+2*p.m+8) * 0x1p-52
	return least - margin, most + margin
}
