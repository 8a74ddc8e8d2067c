package ground

import (
	"errors"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

var errTie = errors.New("rows tie in an order that decides its value")

// sequence is the rows of a window that may share a partition. Where data orders them, a frame is a stretch of them.
// Otherwise each pair is compared.
type sequence struct {
	*Grounder
	over *algebra.Over
	rows []*windowRow

	whole    bool // they always share a partition
	full     bool // all of them always exist
	sorted   bool // they are whole, and stand in their order
	permutes bool // they are whole and full, and each chooses its place among them with DISTINCT

	ranks  map[*windowRow][]model.Term // rise with the keys of the order
	places []model.Term                // made on first need
	// For sorted rows: where the peers of each row begin and end.
	firstPeer, peersEnd []int
}

func (g *Grounder) newSequence(over *algebra.Over, rows []*windowRow) *sequence {
	s := &sequence{Grounder: g, over: over, rows: rows, ranks: map[*windowRow][]model.Term{}}
	varies := func(v value) bool { return !v.isConstant() }
	s.whole = !slices.ContainsFunc(rows, func(row *windowRow) bool {
		return slices.ContainsFunc(row.partition, varies) || s.together(rows[0], row) != model.True
	})
	s.full = !slices.ContainsFunc(rows, func(row *windowRow) bool { return row.exists != model.True })
	s.sorted = s.whole && !slices.ContainsFunc(rows, func(row *windowRow) bool { return slices.ContainsFunc(row.order, varies) })
	for k, key := range over.Order {
		values := make([]value, len(rows))
		for i, row := range rows {
			values[i] = row.order[k]
			g.noteComparison(&values[i])
		}
		terms, _ := g.scaleOf(values, key.Domain)
		for i, row := range rows {
			s.ranks[row] = append(s.ranks[row], terms[i])
		}
	}
	if s.sorted {
		s.sort()
	}
	s.permutes = s.whole && s.full && s.choosesDistinct() && rows[0].order[0].number.IsLinear() &&
		rows[0].order[0].number.Curve.Span+1 == int64(len(rows))
	return s
}

func (s *sequence) sort() {
	slices.SortStableFunc(s.rows, func(x, y *windowRow) int { return int(s.before(y, x, false).Offset - s.before(x, y, false).Offset) })
	for first, end := 0, 1; first < len(s.rows); end++ {
		if end == len(s.rows) || s.before(s.rows[first], s.rows[end], false) == model.True {
			for range end - first {
				s.firstPeer, s.peersEnd = append(s.firstPeer, first), append(s.peersEnd, end)
			}
			first = end
		}
	}
}

// choosesDistinct reports whether the first key of each row is its own number from one DISTINCT choice.
func (s *sequence) choosesDistinct() bool {
	if len(s.over.Order) == 0 {
		return false
	}
	numbers := make([]model.Term, len(s.rows))
	for i, row := range s.rows {
		key := row.order[0]
		if numbers[i] = key.number; key.kind != exact || key.null != model.False || key.scale != s.rows[0].order[0].scale {
			return false
		}
	}
	return s.AlwaysDiffer(numbers)
}

func (s *sequence) together(x, y *windowRow) model.Term {
	all := model.True
	for k, key := range s.over.Partition {
		if x != y {
			all = s.And(all, s.same(x.partition[k], y.partition[k], key.Domain))
		}
	}
	return all
}

// before returns whether x comes before y, given the answer for a tie.
func (s *sequence) before(x, y *windowRow, onTie bool) model.Term {
	s.Work(4)
	result := model.Truth(onTie)
	for k, key := range slices.Backward(s.over.Order) {
		low, high := x, y
		if key.Descending {
			low, high = y, x
		}
		a, b := low.order[k], high.order[k]
		gap := s.Subtract(s.ranks[high][k], s.ranks[low][k])
		less, notGreater := s.AtLeast(gap, 1), s.AtLeast(gap, 0)
		if !a.isNumber() || !b.isNumber() {
			// Values that differ in rank may still be equal under a collation.
			equal := s.equal(a, b, key.Domain).number
			less, notGreater = s.And(less, equal.Not()), s.Or(notGreater, equal)
		}
		// NULL is the least value.
		less, notGreater = s.And(b.null.Not(), s.Or(a.null, less)), s.Or(a.null, s.And(b.null.Not(), notGreater))
		if result == model.True {
			result = notGreater
		} else {
			result = s.Or(less, s.And(notGreater, result))
		}
	}
	return result
}

// with returns whether row j exists, in the partition of row i.
func (s *sequence) with(i, j int) model.Term {
	if i == j {
		return model.True // nothing looks at the result of a row that does not exist
	}
	if s.whole {
		return s.rows[j].exists
	}
	return s.And(s.rows[j].exists, s.together(s.rows[i], s.rows[j]))
}

// place counts the rows before a row.
func (s *sequence) place(i int) model.Term {
	if s.places == nil {
		s.number()
	}
	return s.places[i]
}

func (s *sequence) number() {
	s.places = make([]model.Term, len(s.rows))
	var prefix model.Term
	for i, row := range s.rows {
		var count model.Sum
		switch {
		case s.permutes:
			option := s.Option(row.order[0].number.Node)
			if (row.order[0].number.Scale < 0) != s.over.Order[0].Descending {
				option = option.Times(-1).Plus(option.Max())
			}
			count.Add(option)
		case s.sorted:
			count.Add(prefix)
			for _, earlier := range s.rows[max(0, i-1)/prefixRows*prefixRows : i] {
				count.Add(earlier.exists)
			}
		default:
			for j, other := range s.rows {
				if j != i {
					s.collect(&count, s.And(s.with(i, j), s.before(other, row, j < i)))
				}
			}
		}
		if s.places[i] = s.Total(&count); i%prefixRows == 0 {
			prefix = s.places[i]
		}
	}
	if !s.over.Stable && !s.choosesDistinct() {
		s.forbidTies()
	}
}

// forbidTies fails the rule in any state where two rows tie, since the SQL engine alone knows which comes first.
func (s *sequence) forbidTies() {
	var ties model.Sum
	for i, row := range s.rows {
		if s.sorted && s.firstPeer[i] == i {
			var peers model.Sum
			for _, peer := range s.rows[i:s.peersEnd[i]] {
				s.collect(&peers, peer.exists)
			}
			s.collect(&ties, s.AtLeast(s.Total(&peers), 2))
		}
		for j := 0; j < i && !s.sorted; j++ {
			tie := s.And(s.before(row, s.rows[j], true), s.before(s.rows[j], row, true))
			s.collect(&ties, s.And(tie, s.And(row.exists, s.with(i, j))))
		}
	}
	if total := s.Total(&ties); total.Min() > 0 {
		unsupported("%v", errTie)
	} else if total != model.False {
		s.rule.Guesses = append(s.rule.Guesses, s.atMost(total, 0, func() error { return errTie }))
	}
}

// rank counts the rows that come strictly before a row or, if dense, their different keys.
func (s *sequence) rank(i int, dense bool) model.Term {
	switch {
	case s.permutes:
		return s.place(i)
	case s.sorted && s.full && !dense:
		return model.Constant(int64(s.firstPeer[i]))
	}
	var count model.Sum
	var items []item
	for j, other := range s.rows {
		if j == i {
			continue
		}
		earlier := s.And(s.with(i, j), s.before(other, s.rows[i], false))
		if s.collect(&count, earlier); earlier != model.False {
			items = append(items, item{earlier, other.order})
		}
	}
	if !dense {
		return s.Total(&count)
	}
	var keys model.Sum
	for _, p := range s.counted(items, domainsOf(s.over.Order)).groups() {
		s.collect(&keys, s.AtLeast(p.rows, 1))
	}
	return s.Total(&keys)
}

// reach returns the stretch of rows that may be in a row's frame.
func (s *sequence) reach(i int) (from, to int) {
	count := int64(len(s.rows))
	first, last := int64(i)+s.over.From, int64(i)+s.over.To
	switch {
	case !s.sorted:
		return 0, len(s.rows)
	case s.over.Peers:
		return 0, s.peersEnd[i]
	case s.over.From != -algebra.Unbounded || s.over.To != algebra.Unbounded:
		s.place(i) // which rules out ties
	}
	if !s.full && s.over.From < 0 {
		first = 0
	} else if !s.full {
		first = int64(i)
	}
	if !s.full && s.over.To > 0 {
		last = count
	} else if !s.full {
		last = int64(i)
	}
	return int(min(max(0, first), count)), int(min(max(0, last+1), count))
}

// inFrame returns whether row j is in the frame of row i.
func (s *sequence) inFrame(i, j int) model.Term {
	with, from, to := s.with(i, j), s.over.From, s.over.To
	switch {
	case from == -algebra.Unbounded && to == algebra.Unbounded:
		return with
	case i == j:
		return model.Truth(from <= 0 && to >= 0)
	case s.over.Peers:
		return s.And(with, s.before(s.rows[j], s.rows[i], true))
	case from == to:
		return s.And(with, s.Equal(s.place(j).Plus(-from), s.place(i)))
	}
	gap := s.Subtract(s.place(j), s.place(i))
	return s.And(with, s.And(s.AtLeast(gap, from), s.AtLeast(gap, to+1).Not()))
}

// endsFrame returns whether row j, if it is in the frame of row i, is the first or the last one there.
func (s *sequence) endsFrame(i, j int, last bool) model.Term {
	if !last {
		if s.over.From == -algebra.Unbounded {
			return s.Is(s.place(j), 0)
		}
		return s.Equal(s.place(j), s.Positive(s.place(i).Plus(s.over.From)))
	}
	if s.permutes && s.over.To == algebra.Unbounded {
		return s.Is(s.place(j), int64(len(s.rows))-1)
	}
	var size model.Sum
	for k := range s.rows {
		if s.over.Peers {
			s.collect(&size, s.inFrame(i, k))
		} else {
			s.collect(&size, s.with(i, k))
		}
	}
	end := s.Total(&size).Plus(-1)
	if !s.over.Peers && s.over.To != algebra.Unbounded {
		end = s.Min(end, s.place(i).Plus(s.over.To))
	}
	return s.Equal(s.place(j), end)
}
