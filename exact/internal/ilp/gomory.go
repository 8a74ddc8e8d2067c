package ilp

import (
	"cmp"
	"math"
	"slices"
)

const (
	gomoryRounds   = 15
	gomoryAttempts = 50 // in each round
	// finestRounding limits the denominators of a cut's multipliers, and so the growth of its coefficients.
	finestRounding = 100_000
	// safeMagnitude keeps every intermediate value of a cut clear of overflow, and its coefficients fit for the simplex.
	safeMagnitude = 1 << 40
)

// gomoryCuts rounds the rows of the tableau whose multipliers are simple fractions, as they are in combinatorial
// programs. The simplex only suggests the multipliers: the cut is derived from them in integers.
func (s *search) gomoryCuts(round int) (cuts []Row) {
	if round >= gomoryRounds || !s.optimal {
		return nil
	}
	columns := slices.Clone(s.fractions)
	nearness := func(j int32) float64 { return math.Abs(s.x[j] - math.Floor(s.x[j]) - 0.5) }
	slices.SortStableFunc(columns, func(a, b int32) int { return cmp.Compare(nearness(a), nearness(b)) })
	multipliers, weights := make([]float64, len(s.rows)), make([]int64, len(s.rows))
	for _, j := range columns[:min(len(columns), gomoryAttempts)] {
		if !s.spend(int64(len(s.rows))) || !s.lp.Multipliers(j, multipliers) {
			continue
		}
		if divisor := wholeMultiples(multipliers, weights); divisor > 1 {
			if cut, found := s.roundingCut(weights, divisor); found && len(cut.Columns) <= 30+len(s.x)/8 {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

// wholeMultiples fills weights with the values times their common denominator, which it returns; 0 if none is small.
func wholeMultiples(values []float64, weights []int64) int64 {
	denominator := int64(1)
	for _, v := range values {
		if !(math.Abs(v) < 1e6) {
			return 0
		}
		if denominator *= denominatorOf(v * float64(denominator)); denominator > finestRounding {
			return 0
		}
	}
	for i, v := range values {
		weights[i] = int64(math.Round(v * float64(denominator)))
	}
	return denominator
}

// denominatorOf expands v as a continued fraction until it fits, or the denominator exceeds finestRounding.
func denominatorOf(v float64) int64 {
	previous, denominator := 0.0, 1.0
	for rest := v; denominator <= finestRounding && fractional(v*denominator); {
		rest = 1 / (rest - math.Floor(rest))
		previous, denominator = denominator, math.Floor(rest)*denominator+previous
	}
	return int64(min(denominator, finestRounding+1))
}

// combination is a sum of multiples of rows: a dense left side and a right side. Its size bounds the magnitudes
// of all that has been added, anywhere within the problem's bounds.
type combination struct {
	left  []int64
	right int64
	size  float64
}

// add reports false, and leaves the combination useless, if that would be too large.
func (c *combination) add(s *search, row Row, limit, factor int64) bool {
	size := math.Abs(float64(limit))
	for k, j := range row.Columns {
		size += math.Abs(float64(row.Coefficients[k])) * float64(max(1, -s.Lower[j], s.Upper[j]))
		c.left[j] += factor * row.Coefficients[k]
	}
	c.right += factor * limit
	c.size += size * math.Abs(float64(factor))
	s.spend(int64(1 + len(row.Columns)/2))
	return c.size < safeMagnitude
}

// nearerLimit returns the limit of row that the relaxation's point is nearer to, and the sign with which the row's
// slack from it is not negative.
func (s *search) nearerLimit(row Row) (limit, sign int64) {
	sum := 0.0
	for k, j := range row.Columns {
		sum += float64(row.Coefficients[k]) * s.x[j]
	}
	if row.Low == noLow || row.High != noHigh && float64(row.High)-sum <= sum-float64(row.Low) {
		return row.High, 1
	}
	return row.Low, -1
}

// roundingCut returns the mixed-integer rounding of the weighted sum of the rows, with their slacks, over divisor.
// Each column is measured from its nearer bound, so that all terms are whole and not negative.
func (s *search) roundingCut(weights []int64, divisor int64) (Row, bool) {
	d := s.domain
	sum := combination{left: make([]int64, len(s.x))}
	for i, weight := range weights {
		if weight != 0 {
			if limit, _ := s.nearerLimit(s.rows[i]); !sum.add(s, s.rows[i], limit, weight) {
				return Row{}, false
			}
		}
	}
	s.spend(int64(len(s.x)))
	nearerBound := func(j int) (bound, sign int64) {
		if s.x[j]-float64(d.lower[j]) <= float64(d.upper[j])-s.x[j] {
			return d.lower[j], 1
		}
		return d.upper[j], -1
	}
	for j, a := range sum.left {
		bound, _ := nearerBound(j)
		sum.right -= a * bound
	}
	remainder := sum.right - floorDivide(sum.right, divisor)*divisor
	if remainder == 0 {
		return Row{}, false
	}
	round := func(a int64) int64 {
		quotient := floorDivide(a, divisor)
		return quotient*(divisor-remainder) + max(a-quotient*divisor-remainder, 0)
	}
	// No rounded coefficient exceeds its original by more than divisor, so the size grows by that factor at most.
	cut := combination{left: sum.left, right: round(sum.right), size: sum.size}
	for j, a := range sum.left {
		if a != 0 {
			bound, sign := nearerBound(j)
			cut.left[j] = sign * round(sign*a)
			cut.right += cut.left[j] * bound
			cut.size += math.Abs(float64(cut.left[j])) * float64(max(1, -s.Lower[j], s.Upper[j]))
		}
	}
	for i, weight := range weights {
		if weight != 0 {
			if limit, sign := s.nearerLimit(s.rows[i]); !cut.add(s, s.rows[i], limit, -sign*round(sign*weight)) {
				return Row{}, false
			}
		}
	}
	row := Row{Low: noLow, High: cut.right}
	for j, a := range cut.left {
		if d.fixed(int32(j)) {
			row.High -= a * d.lower[j]
		} else if a != 0 {
			row.Columns, row.Coefficients = append(row.Columns, int32(j)), append(row.Coefficients, a)
		}
	}
	row.divide()
	return row, true
}
