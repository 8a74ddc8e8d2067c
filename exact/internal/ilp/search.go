package ilp

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/exact/internal/lp"
)

// integrality is how near a whole number a value of the relaxation must be to count as one.
const integrality = 1e-6

func fractional(v float64) bool { return math.Abs(v-math.RoundToEven(v)) > integrality }

// search is the branch and cut of one presolved problem. Its costs and bounds leave out the problem's offset.
type search struct {
	*run
	*problem
	deadline int64
	domain   *domain // over the problem's rows and, last, its cost
	step     int64   // divides every cost
	goal     int64   // the greatest cost of interest

	// The last relaxation solved.
	optimal    bool
	x, reduced []float64
	relaxed    float64 // its safe bound
	fractions  []int32

	relaxation
	root      rootRelaxation
	candidate []int64
	tree
}

// rootRelaxation is kept to fix more columns whenever the goal falls, and to guide the heuristics.
type rootRelaxation struct {
	bound        float64
	x, reduced   []float64
	lower, upper []int64
	goal         int64 // for which columns were last fixed
}

func newSearch(r *run, p *problem, deadline int64) *search {
	n := len(p.Cost)
	cost := Row{Low: noLow, High: noHigh}
	for j, c := range p.Cost {
		if c != 0 {
			cost.Columns, cost.Coefficients = append(cost.Columns, int32(j)), append(cost.Coefficients, c)
		}
	}
	s := &search{
		run: r, problem: p, deadline: deadline, step: commonDivisor(p.Cost), goal: beyond,
		domain: newDomain(r, p.Lower, p.Upper, append(slices.Clip(p.Rows), cost)),
		x:      make([]float64, n), reduced: make([]float64, n), candidate: make([]int64, n),
	}
	s.startRelaxation()
	return s
}

func (s *search) whole() bool { return s.deadline == noHigh }

func (s *search) going() bool { return s.spend(1) && s.work < s.deadline }

// restricted returns the problem within the current bounds, with these cuts for its own.
func (s *search) restricted(cuts []Row) *problem {
	p := *s.problem
	p.Lower, p.Upper, p.Rows = s.domain.lower, s.domain.upper, append(s.Rows[:s.firstCut:s.firstCut], cuts...)
	return &p
}

// readCutoff brings the goal up to date.
func (s *search) readCutoff() {
	if cutoff := clamp(s.host.Cutoff()); cutoff < beyond {
		s.goal = floorDivide(clamp(cutoff-1-s.offset), s.step) * s.step
	}
	s.domain.activities[len(s.Rows)].high = clamp(s.goal)
}

// roundUp returns the least possible cost that is at least bound.
func (s *search) roundUp(bound float64) int64 {
	return clamp(-floorDivide(-int64(math.Ceil(min(max(bound, -beyond), beyond))), s.step) * s.step)
}

// reportBound takes a bound of all that is left to search.
func (s *search) reportBound(bound int64) {
	if bound = min(bound, s.goal+1) + s.offset; s.whole() && !s.stopped && bound > s.reported && bound > -beyond/2 {
		s.reported = bound
		s.host.Bound(bound)
	}
}

// limit is the objective at which the simplex may stop.
func (s *search) limit() float64 {
	return float64(s.goal) + 0.06 + 1e-10*math.Abs(float64(s.goal))
}

// relax propagates and solves the relaxation. It reports false if no point of interest lies within the bounds.
func (s *search) relax() bool {
	d := s.domain
	s.readCutoff()
	if d.enqueue(int32(len(s.Rows))); !d.propagate() {
		return false
	}
	for _, j := range d.moved {
		s.lp.SetBounds(j, d.lower[j], d.upper[j])
		d.isMoved[j] = false
	}
	s.spend(int64(20 + len(d.moved) + len(s.x)))
	d.moved = d.moved[:0]
	for round := 0; s.solveLoaded(); round++ {
		if !s.optimal || !s.going() || !s.loadBrokenRows(round == 0) {
			return true
		}
		if s.root.x == nil {
			s.reportBound(s.roundUp(s.relaxed))
		}
	}
	return false
}

// solveLoaded solves the relaxation with the rows that it has. It reports false if that rules out the bounds.
func (s *search) solveLoaded() bool {
	d := s.domain
	var status lp.Status
	for _, limit := range [2]float64{s.limit(), math.Inf(1)} {
		status = s.lp.Solve(limit, 200+10*len(s.rows)+len(s.x))
		if status == lp.Infeasible && s.lp.Refuted() {
			return false
		}
		if s.relaxed = s.lp.SafeBound(s.reduced); s.roundUp(s.relaxed) > s.goal {
			return false
		}
		if status != lp.AboveLimit {
			break
		}
	}
	s.optimal, s.fractions = status == lp.Optimal, s.fractions[:0]
	for j := range int32(len(s.x)) {
		v := s.lp.Value(j)
		if low, high := float64(d.lower[j]), float64(d.upper[j]); !(v > low) {
			v = low
		} else if v >= high {
			v = high
		} else if fractional(v) {
			s.fractions = append(s.fractions, j)
		}
		s.x[j] = v
	}
	return true
}

// fixByReducedCost narrows the columns that cannot stray far, from the bounds at which a relaxation had this bound
// and these reduced costs, without passing the goal. It reports false if that leaves nothing.
func (s *search) fixByReducedCost(bound float64, reduced []float64, lower, upper []int64) bool {
	if s.roundUp(bound) > s.goal {
		return false
	}
	goal := float64(s.goal)
	gap := goal - bound + (math.Abs(goal)+math.Abs(bound))*0x1p-48 // never too small, even after a division
	for j, slope := range reduced {
		width := upper[j] - lower[j]
		if math.Abs(slope)*float64(width) <= gap {
			continue
		}
		low, high, reach := lower[j], upper[j], min(int64(gap/math.Abs(slope)), width)
		if slope > 0 {
			high = low + reach
		} else {
			low = high - reach
		}
		if !s.domain.narrow(int32(j), low, high) {
			return false
		}
	}
	return true
}

// offerRounded offers the point nearest to the relaxation's, if in exact arithmetic it is one of interest.
func (s *search) offerRounded() {
	d := s.domain
	for j, v := range s.x {
		s.candidate[j] = min(max(int64(math.Round(v)), d.lower[j]), d.upper[j])
	}
	for i, row := range d.rows {
		s.spend(int64(1 + len(row.Columns)/4))
		if sum, _ := row.span(s.candidate, s.candidate); sum < d.activities[i].low || sum > d.activities[i].high {
			return
		}
	}
	copy(s.point, s.base)
	for j, original := range s.origin {
		s.point[original] = s.candidate[j]
	}
	if s.spend(int64(len(s.point))) && s.host.Offer(s.point) {
		s.improvements++
		s.readCutoff()
	}
}
