package ilp

import (
	"cmp"
	"math"
	"slices"
)

const (
	probePivots = 15
	lookahead   = 6 // probes without a better column before probing stops
)

// pseudoCost sums the rises of the bound for each unit by which a column was moved down (0) and up (1).
type pseudoCost struct {
	sum, count [2]float64
}

type rankedColumn struct {
	column int32
	score  float64
}

func (s *search) learn(j int32, distance, rise float64) {
	if !(math.Abs(rise) < beyond) {
		return
	}
	side := 0
	if distance > 0 {
		side = 1
	}
	for _, c := range [2]*pseudoCost{&s.costs[j], &s.averageCost} {
		c.sum[side] += max(rise, 0) / max(math.Abs(distance), 0.01)
		c.count[side]++
	}
}

func (s *search) expectedRise(j int32, side int) float64 {
	if c := &s.costs[j]; c.count[side] > 0 {
		return c.sum[side] / c.count[side]
	}
	return (s.averageCost.sum[side] + 1) / (s.averageCost.count[side] + 1)
}

func branchScore(down, up float64) float64 { return max(down, 1e-4) * max(up, 1e-4) }

// chooseBranch returns a free column, and the greatest value of its lower part.
func (s *search) chooseBranch() (column int32, split int64, upFirst bool) {
	d := s.domain
	s.ranked = s.ranked[:0]
	takeImplied := s.onlyImpliedFractions()
	for _, j := range s.fractions {
		if v := s.x[j]; s.Implied[j] == takeImplied && v > float64(d.lower[j]) && v < float64(d.upper[j]) {
			part := v - math.Floor(v)
			s.ranked = append(s.ranked, rankedColumn{j, branchScore(part*s.expectedRise(j, 0), (1-part)*s.expectedRise(j, 1))})
		}
	}
	s.spend(int64(6 * len(s.fractions)))
	if len(s.ranked) == 0 {
		return s.blindBranch()
	}
	slices.SortFunc(s.ranked, func(a, b rankedColumn) int { return cmp.Compare(b.score, a.score) })
	best, idle := rankedColumn{s.ranked[0].column, -1}, 0
	for _, c := range s.ranked {
		count := s.costs[c.column].count
		if min(count[0], count[1]) < s.reliable() && s.optimal && len(s.ranked) > 1 && s.mayProbe() {
			c.score = s.probe(c.column)
		}
		if idle++; c.score > best.score {
			best, idle = c, 0
		}
		if idle == lookahead || math.IsInf(best.score, 1) {
			break
		}
	}
	v := s.x[best.column]
	return best.column, int64(math.Floor(v)), v-math.Floor(v) > 0.4
}

// reliable is the number of observations after which a pseudo-cost is trusted.
func (s *search) reliable() float64 {
	if s.whole() {
		return 4
	}
	return 1
}

func (s *search) mayProbe() bool { return 2*s.probeWork < s.work-s.began && s.going() }

// probe scores column j by strong branching.
func (s *search) probe(j int32) float64 {
	before, objective, floor := s.work, s.lp.Objective(), math.Floor(s.x[j])
	down := s.lp.Probe(j, s.domain.lower[j], int64(floor), s.limit(), probePivots) - objective
	up := s.lp.Probe(j, int64(floor)+1, s.domain.upper[j], s.limit(), probePivots) - objective
	gap := math.Inf(1)
	if s.goal < beyond {
		gap = s.limit() - objective
	}
	s.learn(j, floor-s.x[j], min(down, gap))
	s.learn(j, floor+1-s.x[j], min(up, gap))
	s.probeWork += s.work - before
	return branchScore(down, up)
}

// blindBranch halves a column where the relaxation has no fraction to offer: the simplex failed, its point was wrong
// in exact arithmetic or refused, or the margin of its bound was too wide. It takes the column that moves the
// cost most.
func (s *search) blindBranch() (column int32, split int64, upFirst bool) {
	d, best := s.domain, math.Inf(-1)
	for j := range int32(len(s.x)) {
		if d.fixed(j) {
			continue
		}
		score := float64(abs(s.Cost[j]) * (d.upper[j] - d.lower[j]))
		if s.Implied[j] {
			score = -1 / (1 + score)
		}
		if score > best {
			column, best = j, score
		}
	}
	split = d.middle(column)
	return column, split, s.x[column] > float64(split)
}
