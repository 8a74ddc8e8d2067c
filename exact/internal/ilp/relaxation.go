package ilp

import (
	"cmp"
	"math"
	"slices"

	"github.com/choosedb/choosedb/exact/internal/lp"
)

// manyRows is the number from which inequalities may wait outside the relaxation.
const manyRows = 400

// relaxation holds the rows that the simplex sees. A pivot costs time for each, and where there are far more than
// columns most are slack: those wait until the relaxation's point breaks them. Propagation always sees them all.
type relaxation struct {
	lp      *lp.LP
	rows    []Row
	isCut   []bool
	lazy    bool
	waiting []Row
	lean    int // the number of rows after slack ones were last dropped
}

func (s *search) startRelaxation() {
	s.lazy = s.firstCut > max(manyRows, len(s.Cost))
	for i, row := range s.Rows {
		if cut := i >= s.firstCut; s.lazy && !cut && row.Low != row.High {
			s.waiting = append(s.waiting, row)
		} else {
			s.rows, s.isCut = append(s.rows, row), append(s.isCut, cut)
		}
	}
	s.buildLP()
}

// buildLP gives each row two limits: a missing one lies just outside the row's range.
func (s *search) buildLP() {
	rows := make([]lp.Row, len(s.rows))
	for i, row := range s.rows {
		least, most := row.span(s.Lower, s.Upper)
		rows[i] = lp.Row(row)
		if row.Low == noLow {
			rows[i].Low = min(least, row.High) - 1
		}
		if row.High == noHigh {
			rows[i].High = max(most, row.Low) + 1
		}
		s.spend(int64(2 + len(row.Columns)))
	}
	s.lp = lp.New(s.Lower, s.Upper, s.Cost, rows, s.spend)
	for j := range int32(len(s.Cost)) {
		s.lp.SetBounds(j, s.domain.lower[j], s.domain.upper[j])
	}
}

// reload adds rows to the relaxation and keeps its basis. With dropSlack, slack cuts go and slack rows may wait again.
func (s *search) reload(dropSlack bool, added []Row, areCuts bool) {
	old := s.lp
	var origin []int
	for i, row := range s.rows {
		switch {
		case !dropSlack || old.Tight(i) || !s.isCut[i] && (!s.lazy || row.Low == row.High):
			s.rows[len(origin)], s.isCut[len(origin)] = row, s.isCut[i]
			origin = append(origin, i)
		case !s.isCut[i]:
			s.waiting = append(s.waiting, row)
		}
	}
	s.rows = append(s.rows[:len(origin)], added...)
	s.isCut = append(s.isCut[:len(origin)], slices.Repeat([]bool{areCuts}, len(added))...)
	if dropSlack {
		s.lean = len(s.rows)
	}
	s.buildLP()
	s.lp.Inherit(old, origin)
}

func (s *search) cuts() (cuts []Row) {
	for i, row := range s.rows {
		if s.isCut[i] {
			cuts = append(cuts, row)
		}
	}
	return cuts
}

// loadBrokenRows loads the waiting rows that the relaxation's point breaks most, and reports whether there were any.
func (s *search) loadBrokenRows(mayDrop bool) bool {
	type breach struct {
		row   int
		depth float64
	}
	var breaches []breach
	for i, row := range s.waiting {
		sum, norm := 0.0, 0.0
		for k, j := range row.Columns {
			c := float64(row.Coefficients[k])
			sum += c * s.x[j]
			norm += c * c
		}
		if excess := max(sum-float64(row.High), float64(row.Low)-sum); excess > 0 && excess*excess > 1e-12*norm {
			breaches = append(breaches, breach{i, excess / math.Sqrt(norm) * (1 + 0.1*s.random.Float64())})
		}
		s.spend(int64(1 + len(row.Columns)/8))
	}
	if len(breaches) == 0 {
		return false
	}
	slices.SortFunc(breaches, func(a, b breach) int { return cmp.Compare(b.depth, a.depth) })
	breaches = breaches[:min(len(breaches), 100+len(s.rows)/2)]
	slices.SortFunc(breaches, func(a, b breach) int { return b.row - a.row })
	added := make([]Row, len(breaches))
	for k, b := range breaches {
		last := len(s.waiting) - 1
		added[k], s.waiting[b.row] = s.waiting[b.row], s.waiting[last]
		s.waiting = s.waiting[:last]
	}
	s.reload(mayDrop && len(s.rows) > 2*s.lean, added, false)
	return true
}
