package model

import "slices"

// Curve is a piecewise linear function on the integers from 0 to Span. It is kept in one canonical form:
// its least value is 0, its values have no common factor, and its first change is a rise.
type Curve struct {
	Pieces []Piece
	Span   int64
	Max    int64
	Linear bool  // the identity
	ID     int32 // differs between the curves of one builder
}

// Piece gives the value Value + Slope*(x-First) from First to Last.
type Piece struct {
	First, Last, Value, Slope int64
}

// At returns the value at an x of the piece.
func (p Piece) At(x int64) int64 { return p.Value + p.Slope*(x-p.First) }

func findPiece(pieces []Piece, x int64) int {
	low, high := 0, len(pieces)-1
	for low < high {
		if middle := (low + high) / 2; pieces[middle].Last < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// At returns the value at x.
func (c *Curve) At(x int64) int64 {
	if c.Linear {
		return x
	}
	return c.Pieces[findPiece(c.Pieces, x)].At(x)
}

// pieceAt returns the rest of the piece of t that holds x, in t's own units.
func (t Term) pieceAt(x int64) Piece {
	p := t.Curve.Pieces[findPiece(t.Curve.Pieces, x)]
	return Piece{First: x, Last: p.Last, Value: t.Scale*p.At(x) + t.Offset, Slope: t.Scale * p.Slope}
}

// sketch collects a function from left to right. Each piece takes as many points as it can, so the pieces
// depend on the function alone, not on how it was handed in.
type sketch struct{ pieces []Piece }

func (s *sketch) add(p Piece) {
	for p.First <= p.Last {
		if len(s.pieces) == 0 {
			break
		}
		last := &s.pieces[len(s.pieces)-1]
		if last.First == last.Last {
			last.Slope = p.Value - last.Value
		} else if last.At(last.Last)+last.Slope != p.Value {
			break
		}
		if last.Slope == p.Slope {
			last.Last = p.Last
			return
		}
		last.Last = p.First
		p.First, p.Value = p.First+1, p.Value+p.Slope
	}
	if p.First == p.Last {
		p.Slope = 0
	}
	if p.First <= p.Last {
		if len(s.pieces) == cap(s.pieces) {
			// Doubling copies a long curve far less often than append would.
			s.pieces = slices.Grow(s.pieces, len(s.pieces))
		}
		s.pieces = append(s.pieces, p)
	}
}

func (s *sketch) point(x, value int64) { s.add(Piece{First: x, Last: x, Value: value}) }

// shapeOf returns the sketched function as a term without a node. It uses the sketch up.
func (b *Builder) shapeOf(s *sketch) Term {
	pieces := s.pieces
	start := pieces[0].Value
	low, high := start, start
	var factor int64
	note := func(change int64) {
		if factor == 0 {
			factor = change
		} else if change%factor != 0 {
			factor = gcd(factor, change) * (factor / abs(factor))
		}
	}
	for _, p := range pieces {
		end := checked(p.At(p.Last))
		low, high = min(low, checked(p.Value), end), max(high, p.Value, end)
		note(p.Value - start)
		note(p.Slope)
	}
	if factor == 0 {
		return Constant(start)
	}
	offset := low
	if factor < 0 {
		offset = high
	}
	hash := uint64(len(pieces))
	for i := range pieces {
		p := &pieces[i]
		p.Value, p.Slope = (p.Value-offset)/factor, p.Slope/factor
		hash = mix(mix(mix(hash, p.Last), p.Value), p.Slope)
	}
	b.Work(len(pieces))
	for ; ; hash++ {
		known := b.curves[hash]
		if known == nil {
			known = &Curve{
				Pieces: slices.Clone(pieces), Span: pieces[len(pieces)-1].Last, Max: (high - low) / abs(factor),
				Linear: len(pieces) == 1, ID: int32(len(b.curves)),
			}
			b.curves[hash] = known
			b.Charge(100 + 32*len(pieces))
		} else if !slices.Equal(known.Pieces, pieces) {
			continue
		}
		return Term{Curve: known, Scale: factor, Offset: offset}
	}
}

func mix(hash uint64, value int64) uint64 {
	hash = (hash ^ uint64(value)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// Table is a function that Lookup applies to a term.
type Table struct {
	pieces []Piece // cover every value within Limit, and more
	shapes map[Term]Term
}

func newTable(pieces ...Piece) *Table { return &Table{pieces: pieces, shapes: map[Term]Term{}} }

const far = 2 * Limit

// NewTable returns the function that maps i to values[i], and any other number to 0.
func NewTable(values []int64) *Table {
	var s sketch
	s.add(Piece{First: -far, Last: -1})
	for i, value := range values {
		s.point(int64(i), checked(value))
	}
	s.add(Piece{First: int64(len(values)), Last: far})
	return newTable(s.pieces...)
}

// NewSparseTable returns the function that maps keys[i] to values[i], and any other number to 0.
// The keys rise strictly.
func NewSparseTable(keys, values []int64) *Table {
	stretches := 0
	for i, key := range keys {
		if i == 0 || key != keys[i-1]+1 {
			stretches++
		}
	}
	s := sketch{pieces: make([]Piece, 0, 2*stretches+1)}
	next := int64(-far)
	for i, key := range keys {
		s.add(Piece{First: next, Last: key - 1})
		s.point(key, checked(values[i]))
		next = key + 1
	}
	s.add(Piece{First: next, Last: far})
	return newTable(s.pieces...)
}

// Lookup returns table(t).
func (b *Builder) Lookup(table *Table, t Term) Term {
	if t.IsConstant() {
		return Constant(table.pieces[findPiece(table.pieces, t.Offset)].At(t.Offset))
	}
	shape, known := table.shapes[t.shape()]
	if !known {
		shape = b.compose(table.pieces, t)
		table.shapes[t.shape()] = shape
		b.Charge(80)
	}
	return shape.on(t.Node)
}

func (b *Builder) compose(outer []Piece, t Term) Term {
	s, at := b.sketch(), 0
	for _, p := range t.Curve.Pieces {
		value, slope := t.Scale*p.Value+t.Offset, t.Scale*p.Slope
		for x := p.First; x <= p.Last; {
			y := value + slope*(x-p.First)
			// Along a rising piece, the next of the outer pieces is the one.
			if y > outer[at].Last && at+1 < len(outer) && y <= outer[at+1].Last {
				at++
			} else if y < outer[at].First || y > outer[at].Last {
				at = findPiece(outer, y)
			}
			q := outer[at]
			last := p.Last
			if slope > 0 {
				last = min(last, x+(q.Last-y)/slope)
			} else if slope < 0 {
				last = min(last, x+(y-q.First)/-slope)
			}
			if last == x {
				s.point(x, q.At(y))
			} else {
				s.add(Piece{First: x, Last: last, Value: q.At(y), Slope: q.Slope * slope})
			}
			x = last + 1
		}
	}
	b.Work(len(t.Curve.Pieces))
	return b.shapeOf(s)
}
