package search

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// mostPeaks is the most maxima that an objective is taken to be about.
const mostPeaks = 4

// peaksOf returns the terms of each MAX, and the negated ones of each MIN, if the model has just a few.
func peaksOf(m *model.Model) (peaks [][]model.Term) {
	var greatest []model.Term
	for _, order := range m.Orders {
		at := slices.Index(greatest, order.Greater)
		if at < 0 && len(greatest) == mostPeaks {
			return nil
		} else if at < 0 {
			at, greatest, peaks = len(greatest), append(greatest, order.Greater), append(peaks, nil)
		}
		peaks[at] = append(peaks[at], order.Lesser)
	}
	return peaks
}

// capping lowers a maximum by asking for a solution in which all of its terms are below a cap. Few moves change a
// maximum, but each term above the cap is a cause with a slope.
type capping struct {
	*worker
	peaks [][]model.Term
	// cut is how far below the present maximum the next cap lies. It grows while caps are met.
	cut      int64
	patience int64
	turn     int
}

func (c *capping) step(more func() bool) {
	c.cut, c.patience = max(1, c.cut), max(c.patience, c.firstBudget())
	energy := c.energy()
	if d := c.capped(); d != nil {
		d.do(func() {
			d.start()
			d.satisfy(func() bool {
				c.moves = d.moves
				return d.Work < c.patience && more()
			})
		})
	} else {
		c.heat(0, true)
	}
	switch {
	case c.energy() < energy:
		c.cut = min(2*c.cut, model.Limit/4)
	case c.cut > 1:
		c.cut /= 4
	default:
		c.patience = min(2*c.patience, mostPatience)
		c.turn++
	}
}

// capped returns a delegate for the checks and the caps, or nil if those plainly cannot hold.
func (c *capping) capped() *delegate {
	whole := *c.Model
	whole.Goal = model.Goal{Watched: slices.Concat(c.peaks...), LooseChecks: whole.LooseChecks}
	whole.Notes = model.Notes{}
	var variables []int32
	var capped *model.Model
	err := model.Try(func() {
		part := model.Reopen(&whole)
		terms, check := part.Goal.Watched, int32(len(whole.LooseChecks))
		for i, peak := range c.peaks {
			limit, unit := int64(math.MinInt64), int64(math.MaxInt64)
			for _, t := range peak {
				limit, unit = max(limit, c.Value(t)), min(unit, max(t.Scale, -t.Scale))
			}
			if i == c.turn%len(c.peaks) {
				limit -= model.Multiply(c.cut, unit)
			}
			for _, t := range terms[:len(peak)] {
				part.Require(check, t.Plus(-limit))
			}
			terms = terms[len(peak):]
		}
		variables = part.Variables
		capped = part.Finish(model.Goal{LooseChecks: append(slices.Clone(whole.LooseChecks), false)})
	})
	if err != nil {
		return nil
	}
	return c.newDelegate(capped, variables, c.Options(nil))
}
