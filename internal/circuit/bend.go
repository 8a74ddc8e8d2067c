package circuit

import "github.com/choosedb/choosedb/internal/model"

// bend is a curve that is too wide to list. Most are 0 between two bounds and straight outside, which takes no search.
type bend struct {
	low, high  int64
	fall, rise int64        // the slopes below and above
	curve      *model.Curve // nil for those
}

func (b *bend) at(x int64) int64 { return b.fall*max(b.low-x, 0) + b.rise*max(x-b.high, 0) }

func bendOf(c *model.Curve) bend {
	general := bend{curve: c}
	if len(c.Pieces) > 3 {
		return general
	}
	b := bend{low: c.Span}
	for _, p := range c.Pieces {
		for _, x := range [2]int64{p.First, p.Last} {
			if p.At(x) == 0 {
				b.low, b.high = min(b.low, x), max(b.high, x)
			}
		}
	}
	b.fall, b.rise = c.At(max(0, b.low-1)), c.At(min(c.Span, b.high+1))
	_, fits := model.Product(max(b.fall, b.rise), c.Span)
	// The bend is convex, so it is straight along a piece if it agrees with it at both ends and next to one.
	for _, p := range c.Pieces {
		for _, x := range [3]int64{p.First, min(p.First+1, p.Last), p.Last} {
			if !fits || b.at(x) != p.At(x) {
				return general
			}
		}
	}
	return b
}
