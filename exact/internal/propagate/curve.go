package propagate

import (
	"math"

	"github.com/choosedb/choosedb/internal/model"
)

// blockPieces is the number of pieces that are looked through one by one.
const blockPieces = 8

// curve is a model's curve with an index, which all of its views share.
type curve struct {
	*model.Curve
	// tree has the extremes of each block of pieces in its second half, and above those of each pair of entries.
	tree   []extent
	values []int64 // by argument, where that takes little more room than the pieces
}

type extent struct{ low, high int64 }

var nothing = extent{math.MaxInt64, math.MinInt64}

func (x extent) join(y extent) extent { return extent{min(x.low, y.low), max(x.high, y.high)} }

func (x extent) with(value int64) extent { return extent{min(x.low, value), max(x.high, value)} }

func (x extent) has(value int64) bool { return value >= x.low && value <= x.high }

func (e *engine) index(of *model.Curve) *curve {
	c := e.curves[of]
	if c != nil {
		return c
	}
	c = &curve{Curve: of}
	e.curves[of] = c
	if of.Span < 8*int64(len(of.Pieces)) {
		c.values = make([]int64, 0, of.Span+1)
		for _, p := range of.Pieces {
			for x := p.First; x <= p.Last; x++ {
				c.values = append(c.values, p.At(x))
			}
		}
	}
	if len(of.Pieces) <= blockPieces {
		return c
	}
	blocks := 1
	for blocks*blockPieces < len(of.Pieces) {
		blocks *= 2
	}
	c.tree = make([]extent, 2*blocks)
	for i := 2*blocks - 1; i > 0 && e.spend(4); i-- {
		if i < blocks {
			c.tree[i] = c.tree[2*i].join(c.tree[2*i+1])
		} else {
			c.tree[i] = extentOf(c.block(i-blocks), 0, of.Span)
		}
	}
	return c
}

func (c *curve) block(i int) []model.Piece {
	return c.Pieces[min(i*blockPieces, len(c.Pieces)):min((i+1)*blockPieces, len(c.Pieces))]
}

func (c *curve) at(x int64) int64 {
	if c.values != nil {
		return c.values[x]
	}
	return c.At(x)
}

// pieceOf returns the index of the piece that holds x.
func (c *curve) pieceOf(x int64) int {
	low, high := 0, len(c.Pieces)-1
	for low < high {
		if middle := (low + high) / 2; c.Pieces[middle].Last < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func extentOf(pieces []model.Piece, from, to int64) extent {
	all := nothing
	for _, p := range pieces {
		if first, last := max(p.First, from), min(p.Last, to); first <= last {
			all = all.with(p.At(first)).with(p.At(last))
		}
	}
	return all
}

// over returns the extremes of the curve between two arguments.
func (c *curve) over(from, to int64) extent {
	if c.tree == nil {
		return extentOf(c.Pieces, from, to)
	}
	first, last := c.pieceOf(from)/blockPieces, c.pieceOf(to)/blockPieces
	all := extentOf(c.block(first), from, to).join(extentOf(c.block(last), from, to))
	for left, right := first+1+len(c.tree)/2, last+len(c.tree)/2; left < right; left, right = (left+1)/2, right/2 {
		if left&1 == 1 {
			all = all.join(c.tree[left])
		}
		if right&1 == 1 {
			all = all.join(c.tree[right-1])
		}
	}
	return all
}

// within returns the arguments, out of some, at which a piece has a wanted value.
func within(p model.Piece, arguments, wanted extent) extent {
	first, last := max(p.First, arguments.low), min(p.Last, arguments.high)
	if first > last {
		return nothing
	}
	early, late := wanted.low-p.At(first), p.At(last)-wanted.high
	if p.Slope < 0 {
		early, late = p.At(first)-wanted.high, wanted.low-p.At(last)
	}
	if early > 0 || late > 0 {
		step := max(p.Slope, -p.Slope)
		if step == 0 {
			return nothing
		}
		first, last = first+(max(early, 0)+step-1)/step, last-(max(late, 0)+step-1)/step
	}
	return extent{first, last}
}

// seek returns the least of some arguments, or the greatest, at which the curve has a wanted value; or -1.
func (e *engine) seek(c *curve, arguments, wanted extent, greatest bool) int64 {
	if c.tree == nil {
		return seekIn(c.Pieces, arguments, wanted, greatest)
	}
	blocks, step, start := len(c.tree)/2, 1, arguments.low
	if greatest {
		step, start = -1, arguments.high
	}
	for at := blocks + c.pieceOf(start)/blockPieces; e.spend(2); {
		if x := c.tree[at]; x.low <= wanted.high && x.high >= wanted.low {
			if at < blocks {
				at = 2*at + (1-step)/2
				continue
			}
			pieces := c.block(at - blocks)
			if pieces[0].First > arguments.high || pieces[len(pieces)-1].Last < arguments.low {
				break
			}
			if found := seekIn(pieces, arguments, wanted, greatest); found >= 0 {
				return found
			}
		}
		for at > 1 && at&1 == (1+step)/2 {
			at /= 2
		}
		if at == 1 {
			break
		}
		at += step
	}
	return -1
}

func seekIn(pieces []model.Piece, arguments, wanted extent, greatest bool) int64 {
	for i := range pieces {
		if greatest {
			i = len(pieces) - 1 - i
		}
		if found := within(pieces[i], arguments, wanted); found.low <= found.high {
			if greatest {
				return found.high
			}
			return found.low
		}
	}
	return -1
}
