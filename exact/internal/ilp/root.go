package ilp

import (
	"cmp"
	"math"
	"slices"
)

// cutEffort is the work that rounds of cuts may take even where the first relaxation took none.
const cutEffort = 50_000_000

// solveRoot solves the relaxation and strengthens it by rounds of cuts. It reports false if nothing is left to search.
func (s *search) solveRoot() bool {
	rounds := 30
	if !s.whole() {
		rounds = 5
	}
	var firstWork int64
	var cliques *conflicts
	first, last, stalls := 0.0, 0.0, 0
	for round := 0; ; round++ {
		if !s.relax() {
			return false
		}
		s.reportBound(s.roundUp(s.relaxed))
		if round == 0 {
			first, firstWork = s.relaxed, s.work-s.began
		} else if s.relaxed-last <= 0.01*(s.relaxed-first) {
			stalls++
		}
		last = s.relaxed
		if round == rounds || stalls == 3 || !s.optimal || len(s.fractions) == 0 || !s.going() {
			break
		}
		if !s.fixByReducedCost(s.relaxed, s.reduced, s.domain.lower, s.domain.upper) {
			return false
		}
		if s.worthShrinking() {
			break
		}
		if cliques == nil {
			cliques = findConflicts(s.run, &s.restricted(nil).Program)
		}
		if s.work-s.began > 20*firstWork+cutEffort {
			break
		}
		cuts := s.selectCuts(slices.Concat(s.coverCuts(), cliques.separate(s.x), s.gomoryCuts(round)))
		if len(cuts) == 0 {
			break
		}
		s.reload(true, cuts, true)
	}
	if s.lazy || slices.Contains(s.isCut, true) {
		s.reload(true, nil, false)
	}
	if !s.relax() {
		return false
	}
	d := s.domain
	s.root = rootRelaxation{s.relaxed, slices.Clone(s.x), slices.Clone(s.reduced), slices.Clone(d.lower), slices.Clone(d.upper), noHigh}
	return true
}

// worthShrinking must be called at the root.
func (s *search) worthShrinking() bool {
	return s.domain.free*3 < len(s.Cost)*2
}

// selectCuts keeps the deepest cuts that are not nearly parallel to one another.
func (s *search) selectCuts(cuts []Row) (selected []Row) {
	type scored struct {
		Row
		norm, depth float64
	}
	var deep []scored
	for _, cut := range cuts {
		norm, excess := 0.0, -float64(cut.High)
		for k, j := range cut.Columns {
			c := float64(cut.Coefficients[k])
			norm += c * c
			excess += c * s.x[j]
		}
		if norm = math.Sqrt(norm); norm > 0 && excess > 0.005*norm {
			deep = append(deep, scored{cut, norm, excess / norm})
		}
	}
	slices.SortStableFunc(deep, func(a, b scored) int { return cmp.Compare(b.depth, a.depth) })
	direction := make([]float64, len(s.x))
	for len(deep) > 0 && len(selected) < 200 {
		best := deep[0]
		selected = append(selected, best.Row)
		for k, j := range best.Columns {
			direction[j] = float64(best.Coefficients[k]) / best.norm
		}
		deep = slices.DeleteFunc(deep[1:], func(other scored) bool {
			product := 0.0
			for k, j := range other.Columns {
				product += direction[j] * float64(other.Coefficients[k])
			}
			s.spend(int64(1 + len(other.Columns)/8))
			return product > 0.95*other.norm
		})
		for _, j := range best.Columns {
			direction[j] = 0
		}
	}
	return selected
}

// fixAtRoot narrows the root's bounds for good, if the goal has fallen. It reports false if nothing is left.
func (s *search) fixAtRoot() bool {
	if s.readCutoff(); s.goal == s.root.goal {
		return true
	}
	s.root.goal = s.goal
	feasible := s.fixByReducedCost(s.root.bound, s.root.reduced, s.root.lower, s.root.upper) && s.domain.propagate()
	s.domain.trail = s.domain.trail[:0]
	return feasible
}
