package ilp

import (
	"cmp"
	"slices"
)

// largestLifting limits the sum of the coefficients that a lifting keeps track of.
const largestLifting = 2000

// lifting is an inequality that is valid for a knapsack in which only its items are free.
type lifting struct {
	items    []item
	limit    int64
	capacity int64   // what the items held at one leave
	lightest []int64 // the least weight at which the left side is at least the index
}

// most returns the greatest left side within a capacity that is not negative.
func (l *lifting) most(capacity int64) int64 {
	k, _ := slices.BinarySearch(l.lightest, capacity+1)
	return int64(k - 1)
}

func (l *lifting) add(it item, coefficient int64) {
	if coefficient <= 0 {
		return
	}
	l.items = append(l.items, item{it.literal, coefficient})
	known := int64(len(l.lightest))
	for range coefficient {
		l.lightest = append(l.lightest, noHigh)
	}
	for v := known + coefficient - 1; v > 0; v-- {
		l.lightest[v] = min(l.lightest[v], l.lightest[max(v-coefficient, 0)]+it.weight)
	}
}

// up frees an item that was held at zero and that fits.
func (l *lifting) up(it item) { l.add(it, l.limit-l.most(l.capacity-it.weight)) }

// down frees an item that was held at one.
func (l *lifting) down(it item) {
	l.capacity += it.weight
	coefficient := max(l.most(l.capacity)-l.limit, 0)
	l.limit += coefficient
	l.add(it, coefficient)
}

// liftedCover returns an inequality that x may break, by the sequential lifting of Gu, Nemhauser and Savelsbergh.
// The items are in the order in which they should enter the cover.
func liftedCover(r *run, items []item, capacity int64, x []float64) (Row, bool) {
	size, weight := 0, int64(0)
	for ; size < len(items) && weight <= capacity && items[size].literal.value(x) > integrality; size++ {
		weight += items[size].weight
	}
	if weight <= capacity || capacity < 0 {
		return Row{}, false
	}
	l := lifting{limit: -1, capacity: capacity, lightest: []int64{0}}
	var held, waiting []item
	for _, it := range slices.Backward(items[:size]) {
		switch {
		case weight-it.weight > capacity:
			weight -= it.weight
			waiting = append(waiting, it)
		case it.literal.value(x) > 1-integrality && len(l.items) > 0:
			held = append(held, it)
			l.capacity -= it.weight
		default:
			l.add(it, 1)
			l.limit++
		}
	}
	slices.Reverse(waiting)
	for _, it := range append(waiting, items[size:]...) {
		for len(held) > 0 && (it.weight > l.capacity || it.literal.value(x) <= integrality) && len(l.lightest) <= largestLifting {
			l.down(held[0])
			held = held[1:]
		}
		if !r.spend(int64(3+len(l.lightest)/8)) || len(l.lightest) > largestLifting {
			break
		}
		if it.weight <= l.capacity {
			l.up(it)
		}
	}
	for _, it := range held {
		if len(l.lightest) > 2*largestLifting {
			return Row{}, false
		}
		l.down(it)
	}
	return rowOf(l.items, l.limit), true
}

// coverCuts tries two covers for each limit of each row that is not itself a cut.
func (s *search) coverCuts() (cuts []Row) {
	var items []item
	for _, row := range s.Rows[:s.firstCut] {
		s.spend(int64(1 + len(row.Columns)/2))
		if !slices.ContainsFunc(row.Columns, func(j int32) bool { return fractional(s.x[j]) }) {
			continue
		}
		for _, sign := range [2]int64{1, -1} {
			var capacity int64
			items, capacity = row.knapsack(sign, s.domain.lower, s.domain.upper, items[:0])
			if !slices.ContainsFunc(items, func(it item) bool { return it.weight != items[0].weight }) {
				continue
			}
			for _, key := range [2]func(item) float64{
				func(it item) float64 { return -it.literal.value(s.x) },
				func(it item) float64 {
					if value := it.literal.value(s.x); value > integrality {
						return (1 - value) / float64(it.weight)
					}
					return 2
				},
			} {
				slices.SortFunc(items, func(a, b item) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(b.weight, a.weight)) })
				s.spend(int64(8 * len(items)))
				if cut, found := liftedCover(s.run, items, capacity, s.x); found {
					cuts = append(cuts, cut)
				}
			}
		}
	}
	return cuts
}
