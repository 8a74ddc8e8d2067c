package reform

import (
	"cmp"
	"iter"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// runs sorts items in place, and yields each stretch of equal ones.
func runs[T any](items []T, compare func(a, b T) int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		slices.SortFunc(items, compare)
		for first, end := 0, 1; first < len(items); end++ {
			if end == len(items) || compare(items[first], items[end]) != 0 {
				if !yield(items[first:end]) {
					return
				}
				first = end
			}
		}
	}
}

// plus returns a + b, or aborts where that passes the model's limit.
func plus(a, b int64) int64 { return model.Multiply(a+b, 1) }

// point is an amount that counts where a bundle takes an option.
type point struct {
	bundle, option int32
	amount         int64
}

// product is an old term that rests on a literal of bundle a and on one other truth: a literal of bundle b, which is
// not below a, or else the guard numbered ^b.
type product struct {
	a, b int32
	term model.Term
}

// addition is a sum of old terms, sorted by what they rest on.
type addition struct {
	rest     model.Sum
	points   []point
	products []product
}

func (m *merger) seatOf(t model.Term) seat {
	if t.IsConstant() || int(t.Node) >= len(m.seats) {
		return seat{bundle: none}
	}
	return m.seats[t.Node]
}

// sides returns the two inputs of a node, first the one of the lower bundle, or the only one that has a bundle.
func (m *merger) sides(n *model.Node) (x, y model.Term) {
	x, y = n.Inputs[0], n.Inputs[1]
	if a, b := m.seatOf(x).bundle, m.seatOf(y).bundle; a == none || b != none && b < a {
		return y, x
	}
	return x, y
}

// corners returns the values of a term of two truths. For a literal, index 1 is where it is set; for a guard,
// where it is at its greatest.
func (m *merger) corners(t model.Term) (values [2][2]int64) {
	n := &m.from.Nodes[t.Node]
	x, y := m.sides(n)
	both := func(t model.Term) [2]int64 {
		if s := m.seatOf(t); s.bundle != none {
			return [2]int64{t.At(int64(1 - s.set)), t.At(int64(s.set))}
		}
		return [2]int64{t.Min(), t.Max()}
	}
	ys := both(y)
	for i, p := range both(x) {
		for j, q := range ys {
			if n.Kind == model.SumNode {
				values[i][j] = t.At(p + q)
			} else {
				values[i][j] = t.At(model.Truth(p == q && p != model.Absent).Offset)
			}
		}
	}
	return values
}

// productOf takes a guard only where the term is the same unless the literal is set and the guard holds.
func (m *merger) productOf(t model.Term) (product, bool) {
	if t.IsConstant() {
		return product{}, false
	}
	n := &m.from.Nodes[t.Node]
	if len(n.Inputs) != 2 || n.Kind == model.CallNode {
		return product{}, false
	}
	x, y := m.sides(n)
	a, b := m.seatOf(x).bundle, m.seatOf(y).bundle
	if a == none || b != none || y.IsConstant() || y.Curve.Max != 1 {
		return product{a, b, t}, b != none
	}
	c := m.corners(t)
	if c[0][0] != c[0][1] || c[1][0] != c[0][0] && c[1][1] != c[0][0] {
		return product{}, false
	}
	guard := model.Term{Curve: y.Curve, Scale: 1, Node: y.Node}
	if (y.Scale > 0) != (c[1][0] == c[0][0]) {
		guard = guard.Not()
	}
	id, known := m.guardIDs[guard]
	if !known {
		id = int32(len(m.guards))
		m.guardIDs[guard], m.guards = id, append(m.guards, guard)
	}
	return product{a, ^id, t}, true
}

// total returns what stands for the sum of some old terms.
func (m *merger) total(terms []model.Term) model.Term {
	var s addition
	for _, t := range terms {
		m.collect(&s, t)
	}
	// The products of one guard stay together, whatever their bundles.
	for run := range runs(s.products, func(p, q product) int {
		if p.b != q.b || p.b < 0 {
			return cmp.Compare(p.b, q.b)
		}
		return cmp.Compare(p.a, q.a)
	}) {
		switch {
		case len(run) == 1 && !m.isDense(run[0]):
			s.rest.Add(m.term(run[0].term))
		case run[0].b < 0:
			m.addGuarded(&s, run)
		default:
			m.addPairs(&s, run)
		}
	}
	m.addPoints(&s.rest, s.points)
	return m.Total(&s.rest)
}

func (m *merger) collect(s *addition, t model.Term) {
	m.Work(1)
	if at := m.seatOf(t); at.bundle != none {
		unset := t.At(int64(1 - at.set))
		s.rest.Add(model.Constant(unset))
		s.points = append(s.points, point{at.bundle, at.option, t.At(int64(at.set)) - unset})
	} else if t.IsLinear() && m.from.Nodes[t.Node].Kind == model.SumNode && m.readers[t.Node] == 1 {
		s.rest.Add(model.Constant(t.Offset))
		for _, input := range m.from.Nodes[t.Node].Inputs {
			m.collect(s, input.Times(t.Scale))
		}
	} else if p, ok := m.productOf(t); ok {
		s.products = append(s.products, p)
	} else {
		s.rest.Add(m.term(t))
	}
}

// addPoints adds one curve for each variable.
func (m *merger) addPoints(sum *model.Sum, points []point) {
	var spots []model.Spot
	for run := range runs(points, func(p, q point) int { return int(p.bundle - q.bundle) }) {
		spots = spots[:0]
		for same := range runs(run, func(p, q point) int { return int(p.option - q.option) }) {
			spot := model.Spot{Option: int64(same[0].option)}
			for _, p := range same {
				spot.Value = plus(spot.Value, p.amount)
			}
			spots = append(spots, spot)
		}
		b := &m.bundles[run[0].bundle]
		for variable := b.first; variable < b.first+b.copies; variable++ {
			sum.Add(m.Spots(variable, spots))
		}
	}
}

// addGuarded takes a guard out of its products.
func (m *merger) addGuarded(s *addition, products []product) {
	var points []point
	for _, p := range products {
		x, _ := m.sides(&m.from.Nodes[p.term.Node])
		c := m.corners(p.term)
		s.rest.Add(model.Constant(c[0][0]))
		points = append(points, point{p.a, m.seatOf(x).option, c[1][0] + c[1][1] - 2*c[0][0]})
	}
	var guarded model.Sum
	m.addPoints(&guarded, points)
	s.rest.Add(m.Multiply(m.term(m.guards[^products[0].b]), m.Total(&guarded)))
}
