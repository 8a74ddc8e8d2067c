package reform

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// mostMeetings is the most matches that a function of two variables becomes. Beyond that it is a table.
const mostMeetings = 2

// cell is an amount that counts where one variable takes option i, and another option j.
type cell struct {
	i, j   int32
	amount int64
}

func byPlace(p, q cell) int { return cmp.Or(int(p.i-q.i), int(p.j-q.j)) }

// meeting gives the options of two variables codes, less Absent, that are equal at some cells and nowhere else.
type meeting struct{ left, right *model.Table }

// adder adds a function of two variables' options to a sum.
type adder func(sum *model.Sum, x, y model.Term)

type coverKey struct {
	left, right *model.Domain
	cells       string
}

// addPairs adds the products of two bundles as one function of their options.
func (m *merger) addPairs(s *addition, products []product) {
	a, b := &m.bundles[products[0].a], &m.bundles[products[0].b]
	cells := make([]cell, 0, len(products))
	for _, p := range products {
		x, y := m.sides(&m.from.Nodes[p.term.Node])
		c, i, j := m.corners(p.term), m.seatOf(x).option, m.seatOf(y).option
		s.rest.Add(model.Constant(c[0][0]))
		for _, alone := range [...]point{{p.a, i, c[1][0] - c[0][0]}, {p.b, j, c[0][1] - c[0][0]}} {
			if alone.amount != 0 {
				s.points = append(s.points, alone)
			}
		}
		both := plus(c[1][1]-c[1][0], c[0][0]-c[0][1])
		if cells = append(cells, cell{i, j, both}); a == b {
			cells = append(cells, cell{j, i, both})
		}
	}
	if a == b && a.copies == 1 {
		return
	}
	var function adder
	if cells = fuse(cells); len(products) == 1 {
		function = m.tabulated(b.domain.Size(), cells)
	} else {
		function = m.functionOf(a.domain, b.domain, cells)
	}
	for x := a.first; x < a.first+a.copies; x++ {
		for y := max(b.first, x+1); y < b.first+b.copies; y++ {
			function(&s.rest, m.Option(x), m.Option(y))
		}
	}
}

// fuse returns one cell for each place that has an amount, in order.
func fuse(cells []cell) []cell {
	fused := make([]cell, 0, len(cells))
	for run := range runs(cells, byPlace) {
		for _, c := range run[1:] {
			run[0].amount = plus(run[0].amount, c.amount)
		}
		if run[0].amount != 0 {
			fused = append(fused, run[0])
		}
	}
	return fused
}

// functionOf returns what adds the cells to a sum, in the form that is cheapest to keep up: matches, a curve of
// the difference, or a table.
func (m *merger) functionOf(left, right *model.Domain, cells []cell) adder {
	if meetings, amounts := m.meetingsOf(left, right, cells); len(meetings) <= mostMeetings {
		return func(sum *model.Sum, x, y model.Term) {
			for i, at := range meetings {
				sum.Add(m.Meet(m.Lookup(at.left, x).Plus(model.Absent), m.Lookup(at.right, y).Plus(model.Absent)).Times(amounts[i]))
			}
		}
	}
	if amounts := byDifference(left.Size(), right.Size(), cells); amounts != nil {
		table := tableOf(amounts)
		return func(sum *model.Sum, x, y model.Term) { sum.Add(m.Lookup(table, m.Subtract(y, x))) }
	}
	return m.tabulated(right.Size(), cells)
}

// tabulated reads the cells from one node that numbers all pairs of options.
func (m *merger) tabulated(width int64, cells []cell) adder {
	keys, amounts := make([]int64, len(cells)), make([]int64, len(cells))
	for i, c := range cells {
		keys[i], amounts[i] = int64(c.i)*width+int64(c.j), c.amount
	}
	table := model.NewSparseTable(keys, amounts)
	return func(sum *model.Sum, x, y model.Term) { sum.Add(m.Lookup(table, m.Add(x.Times(width), y))) }
}

// isDense reports whether the two bundles of a product are joined by more nodes than they have options, as a lecture's
// slot and its room are. One node for the pair then serves all of those.
func (m *merger) isDense(p product) bool {
	if p.b < 0 || p.a == p.b {
		return false
	}
	if m.joints == nil {
		m.joints = map[[2]int32]int{}
		for i := range m.from.Nodes {
			if n := &m.from.Nodes[i]; len(n.Inputs) == 2 {
				if x, y := m.sides(n); m.seatOf(y).bundle != none {
					m.joints[[2]int32{m.seatOf(x).bundle, m.seatOf(y).bundle}]++
				}
			}
		}
	}
	return m.joints[[2]int32{p.a, p.b}] > len(m.bundles[p.a].literals)+len(m.bundles[p.b].literals)
}

func tableOf(values map[int64]int64) *model.Table {
	keys := slices.Sorted(maps.Keys(values))
	listed := make([]int64, len(keys))
	for i, key := range keys {
		listed[i] = values[key]
	}
	return model.NewSparseTable(keys, listed)
}

// byDifference returns the amount for each j - i, or nil unless that is all that it depends on.
func byDifference(height, width int64, cells []cell) map[int64]int64 {
	amounts, places := map[int64]int64{}, int64(0)
	for _, c := range cells {
		difference := int64(c.j - c.i)
		if amount, known := amounts[difference]; !known {
			amounts[difference], places = c.amount, places+min(height, width-difference)-max(0, -difference)
		} else if amount != c.amount {
			return nil
		}
	}
	if places != int64(len(cells)) {
		return nil
	}
	return amounts
}

// meetingsOf covers the cells of each amount. It stops once it has more than mostMeetings.
func (m *merger) meetingsOf(left, right *model.Domain, cells []cell) (meetings []meeting, amounts []int64) {
	for _, first := range cells {
		if slices.Contains(amounts, first.amount) {
			continue
		}
		name := make([]byte, 0, 4*len(cells))
		for _, c := range cells {
			if c.amount == first.amount {
				name = binary.AppendUvarint(binary.AppendUvarint(name, uint64(c.i)), uint64(c.j))
			}
		}
		key := coverKey{left, right, string(name)}
		if m.covers[key] == nil {
			m.Charge(400 + 16*len(name))
			m.covers[key] = cover(left, right, slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.amount != first.amount }))
		}
		for _, at := range m.covers[key] {
			meetings, amounts = append(meetings, at), append(amounts, first.amount)
		}
		if len(meetings) > mostMeetings {
			break
		}
	}
	return meetings, amounts
}

// cover returns meetings that together hold at the cells, which are in order: one for all, or one for each step
// from the left key to the right one. Steps go round, so that the last place of a tour leads to the first.
func cover(left, right *model.Domain, cells []cell) (meetings []meeting) {
	low := min(left.Key(0), right.Key(0))
	round := max(left.Key(keyCount(left)-1), right.Key(keyCount(right)-1)) - low + 1
	stepOf := func(c cell) int64 { return (right.Key(int64(c.j)) - left.Key(int64(c.i)) + round) % round }
	// The side that is ahead keeps its keys as codes, so that "a follows b" and "b follows a" share their curves.
	meet := func(cells []cell) (meeting, bool) {
		if 2*stepOf(cells[0]) > round {
			return blocks(cells, func(c cell) int64 { return left.Key(int64(c.i)) })
		}
		return blocks(cells, func(c cell) int64 { return right.Key(int64(c.j)) })
	}
	if whole, ok := meet(cells); ok {
		return []meeting{whole}
	}
	for run := range runs(cells, func(p, q cell) int { return cmp.Compare(stepOf(p), stepOf(q)) }) {
		diagonal, _ := meet(run) // no two of its cells share an option
		if meetings = append(meetings, diagonal); len(meetings) > mostMeetings {
			break
		}
	}
	return meetings
}

// blocks returns the meeting for cells that are whole rectangles, no two of which share an option. The code of a
// rectangle is that of its first cell.
func blocks(cells []cell, codeOf func(cell) int64) (meeting, bool) {
	left, right := map[int64]int64{}, map[int64]int64{}
	heights, widths := map[int64]int{}, map[int64]int{}
	for _, c := range cells {
		i, j := int64(c.i), int64(c.j)
		code := cmp.Or(left[i], right[j], codeOf(c)-model.Absent)
		if left[i] == 0 {
			left[i], heights[code] = code, heights[code]+1
		}
		if right[j] == 0 {
			right[j], widths[code] = code, widths[code]+1
		}
		if left[i] != right[j] {
			return meeting{}, false
		}
	}
	area := 0
	for code, height := range heights {
		area += height * widths[code]
	}
	return meeting{tableOf(left), tableOf(right)}, area == len(cells)
}
