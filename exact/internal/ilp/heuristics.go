package ilp

import (
	"cmp"
	"math"
	"slices"
)

// neighbourhoodEffort is the work that the search of one neighbourhood may take.
const neighbourhoodEffort = 3_000_000

// neighbourhood is a way to choose the columns that stay free while the others keep their values in the hint.
type neighbourhood struct {
	// rank fills keys: the columns with the greatest are fixed first.
	rank            func(s *search, centre []int64, keys []float64)
	size            float64 // how many columns stay free; follows what can be exhausted with the effort
	work, successes float64
}

func newNeighbourhoods() []neighbourhood {
	return []neighbourhood{{rank: rankByRelaxation, size: 100}, {rank: rankByRows, size: 100}}
}

// rankByRelaxation frees the columns on which the relaxation disagrees with the centre (RINS), and then those that it
// finds cheap to move.
func rankByRelaxation(s *search, centre []int64, keys []float64) {
	for j := range keys {
		if keys[j] = (math.Abs(s.root.reduced[j]) + 1e-6) * (0.1 + s.random.Float64()); math.Abs(s.root.x[j]-float64(centre[j])) > 0.1 {
			keys[j] = -s.random.Float64()
		}
	}
}

// rankByRows frees the columns of one random inequality after another.
func rankByRows(s *search, _ []int64, keys []float64) {
	for j := range keys {
		keys[j] = float64(2*s.firstCut) + s.random.Float64()
	}
	for rank, i := range s.random.Perm(s.firstCut) {
		row := s.Rows[i]
		if row.Low == row.High {
			rank += s.firstCut
		}
		for _, j := range row.Columns {
			keys[j] = min(keys[j], float64(rank)+s.random.Float64())
		}
	}
}

// runHeuristic, called at the root, runs one if their share of the work allows. The share shrinks while they fail.
func (s *search) runHeuristic(plunges int) bool {
	share := max(0.15, 0.8-0.004*float64(s.failures))
	if !s.whole() || plunges == 0 && s.goal < beyond || float64(s.heuristicWork) > share*float64(s.work) {
		return false
	}
	before, improvements := s.work, s.improvements
	if hint := s.host.Hint(); len(hint) != len(s.point) || s.goal == beyond && s.failures%2 == 0 {
		s.dive()
	} else {
		s.searchNeighbourhood(hint)
	}
	s.domain.undo(0)
	s.spend(100)
	s.heuristicWork += s.work - before
	if s.failures++; s.improvements > improvements {
		s.failures = 0
	}
	return true
}

// dive rounds one column after another, and tries the other side of one that fails.
func (s *search) dive() {
	d := s.domain
	feasible := s.relax()
	for depth := 0; feasible && s.optimal && depth < 2*len(s.x) && s.going(); depth++ {
		if len(s.fractions) == 0 {
			s.offerRounded()
			return
		}
		column, best := int32(0), math.Inf(-1)
		for _, j := range s.fractions {
			score := s.x[j] - math.Floor(s.x[j]) + 0.2*s.random.Float64()
			if s.Implied[j] {
				score -= 2
			}
			if score > best {
				column, best = j, score
			}
		}
		mark, floor := len(d.trail), int64(math.Floor(s.x[column]))
		if feasible = d.narrow(column, floor+1, noHigh) && s.relax(); !feasible {
			d.undo(mark)
			feasible = d.narrow(column, noLow, floor) && s.relax()
		}
	}
}

// searchNeighbourhood fixes columns at their values in the hint, and searches the rest as a problem of its own.
func (s *search) searchNeighbourhood(hint []int64) {
	kind := &s.neighbourhoods[0]
	for k := range s.neighbourhoods {
		if other := &s.neighbourhoods[k]; other.work/(1+other.successes) < kind.work/(1+kind.successes) {
			kind = other
		}
	}
	d, before, improvements := s.domain, s.work, s.improvements
	centre, keys, order := make([]int64, len(s.x)), make([]float64, len(s.x)), make([]int32, len(s.x))
	for j, original := range s.origin {
		centre[j], order[j] = hint[original], int32(j)
	}
	kind.rank(s, centre, keys)
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(keys[b], keys[a]) })
	s.spend(int64(20 * len(order)))
	kind.size = min(kind.size, 0.8*float64(d.free))
	for _, j := range order {
		if float64(d.free) <= kind.size || !s.going() {
			break
		}
		if mark := len(d.trail); !s.Implied[j] && d.narrow(j, centre[j], centre[j]) && !d.propagate() {
			d.undo(mark)
		}
	}
	if s.solve(s.restricted(nil), s.work+min(neighbourhoodEffort, 200_000+s.work/4)) {
		kind.size = kind.size*1.15 + 1
	} else {
		kind.size /= 1.15
	}
	kind.work += float64(s.work - before)
	if kind.successes *= 0.95; s.improvements > improvements {
		kind.successes++
	}
}
