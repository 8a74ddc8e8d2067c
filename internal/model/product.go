package model

// pointLimit is the most points of a product of two slopes that are listed one by one.
const pointLimit = 4096

// If returns x where the truth holds, and y elsewhere.
func (b *Builder) If(truth, x, y Term) Term {
	switch {
	case truth == True || x == y:
		return x
	case truth == False:
		return y
	}
	chosen := b.Add(b.Multiply(truth, x), b.Multiply(truth.Not(), y))
	return b.Clamp(chosen, min(x.Min(), y.Min()), max(x.Max(), y.Max()))
}

// Multiply returns x * y.
func (b *Builder) Multiply(x, y Term) Term {
	switch {
	case x.IsConstant():
		return y.Times(x.Offset)
	case y.IsConstant():
		return x.Times(y.Offset)
	}
	corners := [...]int64{
		Multiply(x.Min(), y.Min()), Multiply(x.Min(), y.Max()), Multiply(x.Max(), y.Min()), Multiply(x.Max(), y.Max()),
	}
	if x.Node == y.Node {
		if product, ok := b.multiplyCurves(x, y); ok {
			return product
		}
	}
	if y.Curve.Max == 1 && (x.Curve.Max > 1 || y.IsTruth()) {
		x, y = y, x
	}
	if x.Curve.Max == 1 {
		// x has two values: x = low + (high - low) * truth.
		truth := b.AtLeast(x, x.Max())
		if x.Max() == 0 {
			return b.gate(truth.Not(), y).Times(x.Min())
		}
		return b.Add(y.Times(x.Min()), b.gate(truth, y).Times(x.Max()-x.Min()))
	}
	low, high := min(corners[0], corners[1], corners[2], corners[3]), max(corners[0], corners[1], corners[2], corners[3])
	return b.Apply(times, low, high, x, y)
}

var times = &Operation{Eval: func(args []int64) int64 { return args[0] * args[1] }}

var quotient = &Operation{Eval: func(args []int64) int64 { return args[0] / args[1] }}

// Divide returns t / k, truncated, for a positive k.
func (b *Builder) Divide(t Term, k int64) Term {
	if k == 1 {
		return t
	}
	return b.Apply(quotient, t.Min()/k, t.Max()/k, t, Constant(k))
}

// Ceiling returns t / k, rounded up, for a positive k. Where that is not positive, it may be any such number.
func (b *Builder) Ceiling(t Term, k int64) Term {
	if t.Scale%k != 0 {
		return b.Divide(b.Positive(t).Plus(k-1), k)
	}
	whole := t.Offset / k
	if t.Offset%k > 0 {
		whole++
	}
	t.Scale, t.Offset = t.Scale/k, whole
	return t
}

// gate returns truth * t, for terms of different nodes, without a multiplying node.
func (b *Builder) gate(truth, t Term) Term {
	switch {
	case b.vanishesWithout(t, truth):
		return t
	case t.Max() <= 0:
		return b.gate(truth, t.Times(-1)).Times(-1)
	}
	low, width := t.Min(), t.Max()-t.Min()
	var above Term
	if t.Curve.Max == 1 {
		above = b.And(truth, b.AtLeast(t, t.Max())).Times(width)
	} else {
		above = b.Positive(b.Subtract(t.Plus(-low), truth.Not().Times(width)))
	}
	return b.Clamp(b.Add(truth.Times(low), above), min(0, low), t.Max())
}

// multiplyCurves multiplies two terms of one node, unless both slope over a long stretch.
func (b *Builder) multiplyCurves(x, y Term) (Term, bool) {
	key := [2]Term{x.shape(), y.shape()}
	if shape, known := b.products[key]; known {
		return shape.on(x.Node), true
	}
	s := b.sketch()
	for at := int64(0); at <= x.Curve.Span; {
		p, q := x.pieceAt(at), y.pieceAt(at)
		last := min(p.Last, q.Last)
		switch {
		case p.Value == 0 && p.Slope == 0:
			last = p.Last
			s.add(Piece{First: at, Last: last})
		case q.Value == 0 && q.Slope == 0:
			last = q.Last
			s.add(Piece{First: at, Last: last})
		case p.Slope == 0 || q.Slope == 0:
			s.add(Piece{First: at, Last: last, Value: p.Value * q.Value, Slope: p.Slope*q.Value + q.Slope*p.Value})
		case last-at > pointLimit:
			return False, false
		default:
			for point := at; point <= last; point++ {
				s.point(point, p.At(point)*q.At(point))
			}
		}
		at = last + 1
	}
	shape := b.shapeOf(s)
	b.products[key] = shape
	b.Charge(120)
	return shape.on(x.Node), true
}

// Operation is a cheap function of integers that cannot fail.
type Operation struct {
	Eval func(args []int64) int64
}

type application struct {
	operation *Operation
	split     *Split
}

// Apply returns operation(args), which lies between low and high: as a table where the arguments have
// few combinations, and as a call otherwise.
func (b *Builder) Apply(operation *Operation, low, high int64, args ...Term) Term {
	split, selector := b.Split(args, b.TableLimit())
	if split == nil {
		eval := func(args []int64) (int64, error) { return operation.Eval(args), nil }
		return b.Call(&Function{Eval: eval, Low: low, High: high}, args)
	}
	table := b.applied[application{operation, split}]
	if table == nil {
		results := make([]int64, split.Count)
		values := make([]int64, len(args))
		for k := range results {
			results[k] = operation.Eval(split.Case(k, values))
		}
		table = b.Tabulate(results)
		b.applied[application{operation, split}] = table
	}
	return b.Lookup(table, selector)
}

// TableLimit is the most cases that a function should now be tabulated for. It falls once many
// tables have been made, since a call is then cheaper than one more table that nothing shares.
func (b *Builder) TableLimit() int {
	if b.tabulated > 1<<20 {
		return 64
	}
	return pointLimit
}

// Tabulate is NewTable for the results of a split's cases, counted against the limits.
func (b *Builder) Tabulate(results []int64) *Table {
	table := NewTable(results)
	b.tabulated += len(results)
	b.Work(len(results))
	b.Charge(150 + 32*len(table.pieces))
	return table
}

// Call returns f(args), computed during the search.
func (b *Builder) Call(f *Function, args []Term) Term {
	span := checked(checked(f.High) - checked(f.Low))
	return b.node(Node{Kind: CallNode, Function: f, Inputs: args, Span: span}).Plus(f.Low)
}
