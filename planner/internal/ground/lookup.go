package ground

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// lookupSpan bounds the combinations of several chosen keys.
const lookupSpan = 1 << 56

// lookup joins data to chosen values without a row for each row of the data: the columns become functions
// of the chosen values. Where a key has several rows, the first of each makes one layer, the second another.
type lookup struct {
	keys   []int          // the step's keys that are chosen
	ranks  []*model.Table // with several keys: from each to its place among its values, from 1
	radix  []int64
	layers []layer
	parts  []*lookup // of a split, which has nothing else
}

type layer struct {
	weight  *model.Table
	columns []*columnTable // beside step.needed
}

type lookupName struct {
	step   *step
	bucket int32
	shapes string // the kinds and scales of the probes
}

// lookupIn returns nil where the rows must be joined one by one.
func (g *Grounder) lookupIn(s *step, x *index, bucket int32, rows []int32) *lookup {
	var shapes []byte
	for i := range s.probes {
		if s.probes[i].kind == rounded {
			return nil
		}
		shapes = append(shapes, byte(s.probes[i].kind), byte(s.probes[i].scale))
	}
	name := lookupName{s, bucket, string(shapes)}
	l, known := x.lookups[name]
	if !known {
		keys, rows := g.matchable(s, rows)
		if l = g.newLookup(s, keys, rows); g.maySplit(s, l) {
			l = cmp.Or(g.splitLookup(s, keys, rows), l)
		}
		x.lookups[name] = l
	}
	return l
}

// isNumeric reports whether a key's probe is compared as a number, and not by its class.
func (s *step) isNumeric(key int) bool {
	return s.probes[key].isNumber() && s.keys[key].equality.Domain.Exact
}

// wanted returns what a probe must be to match a row.
func (g *Grounder) wanted(s *step, key int, row int32) (int64, bool) {
	d := s.keys[key].column.data[row]
	if d.kind == null {
		return 0, false
	}
	if s.isNumeric(key) {
		return d.at(s.probes[key].scale)
	}
	return g.class(d, s.keys[key].equality.Domain), true
}

// matchable returns a step's keys that are chosen, and the rows that some choice could match.
func (g *Grounder) matchable(s *step, rows []int32) (keys []int, _ []int32) {
	for key := range s.keys {
		if s.mask>>key&1 == 0 {
			keys = append(keys, key)
		}
	}
	return keys, slices.DeleteFunc(slices.Clone(rows), func(row int32) bool {
		return slices.ContainsFunc(keys, func(key int) bool { _, ok := g.wanted(s, key, row); return !ok })
	})
}

// newLookup returns nil if the keys have too many combinations.
func (g *Grounder) newLookup(s *step, keys []int, rows []int32) *lookup {
	l := &lookup{keys: keys}
	selectors, span := make([]int64, len(rows)), int64(1)
	for _, key := range l.keys {
		g.Work(len(rows))
		wanted := make([]int64, len(rows))
		for i, row := range rows {
			wanted[i], _ = g.wanted(s, key, row)
		}
		if len(l.keys) == 1 {
			selectors = wanted
			break
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(wanted)))
		ranks := make([]int64, len(distinct))
		for i := range ranks {
			ranks[i] = int64(i) + 1
		}
		if span > lookupSpan/(int64(len(distinct))+1) {
			return nil
		}
		for i := range rows {
			rank, _ := slices.BinarySearch(distinct, wanted[i])
			selectors[i] += span * ranks[rank]
		}
		l.ranks, l.radix = append(l.ranks, model.NewSparseTable(distinct, ranks)), append(l.radix, span)
		span *= int64(len(distinct)) + 1
	}
	g.addLayers(l, s, rows, selectors)
	return l
}

func (g *Grounder) addLayers(l *lookup, s *step, rows []int32, selectors []int64) {
	g.Charge(200 + 64*len(rows)*(1+len(s.needed)))
	for matches, depth := g.bySelector(rows, selectors), 0; len(matches) > 0; depth++ {
		keys, weights := make([]int64, len(matches)), slices.Repeat([]int64{1}, len(matches))
		for i := range matches {
			if keys[i] = matches[i].selector; len(s.needed) == 0 {
				weights[i], matches[i].rows = int64(len(matches[i].rows)), nil
			}
		}
		next := layer{weight: model.NewSparseTable(keys, weights)}
		data := make([]datum, len(keys))
		for _, c := range s.needed {
			g.Work(len(keys))
			for i, m := range matches {
				data[i] = s.rows.columns[c].data[m.rows[depth]]
			}
			numbers, nulls, k, scale := g.encode(data)
			table := &columnTable{number: model.NewSparseTable(keys, numbers), kind: k, scale: scale}
			if nulls != nil {
				table.null = model.NewSparseTable(keys, nulls)
			}
			next.columns = append(next.columns, table)
		}
		l.layers = append(l.layers, next)
		matches = slices.DeleteFunc(matches, func(m match) bool { return len(m.rows) <= depth+1 })
	}
}

// match is the rows that have one value of a selector.
type match struct {
	selector int64
	rows     []int32
}

// bySelector groups rows by rising selector, and keeps their order within a group.
func (g *Grounder) bySelector(rows []int32, selectors []int64) []match {
	order := make([]int32, len(rows))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(selectors[i], selectors[j]), cmp.Compare(i, j)) })
	matches := make([]match, 0, len(rows))
	for first, end := 0, 0; first < len(order); first = end {
		g.Work(1)
		selector := selectors[order[first]]
		for ; end < len(order) && selectors[order[end]] == selector; end++ {
			order[end] = rows[order[end]]
		}
		matches = append(matches, match{selector, order[first:end]})
	}
	return matches
}

// selectorOf returns what a step's probes select. It matches nothing unless known holds.
func (g *Grounder) selectorOf(l *lookup, s *step) (selector, known model.Term) {
	var sum model.Sum
	known = model.True
	for i, key := range l.keys {
		probe := s.probes[key]
		t := probe.number
		if !s.isNumeric(key) {
			t = g.classOf(probe, s.keys[key].equality.Domain)
		}
		if l.ranks == nil {
			known = probe.null.Not()
		} else {
			t = g.weigh(probe.null.Not(), g.Lookup(l.ranks[i], t)).Times(l.radix[i])
		}
		sum.Add(t)
	}
	return g.Total(&sum), known
}

func (g *Grounder) joinByLookup(l *lookup, steps []step, weight model.Term, visit visitor) bool {
	s := &steps[0]
	if l.parts != nil {
		return g.proceed(s.conditions, steps[1:], g.weigh(weight, g.inParts(l, s)), visit)
	}
	selector, known := g.selectorOf(l, s)
	for _, next := range l.layers {
		matched := g.weigh(known, g.Lookup(next.weight, selector))
		for i := 0; i < len(s.needed) && matched != model.False; i++ {
			v := g.lookUp(next.columns[i], selector)
			g.slots[s.rows.columns[s.needed[i]].slot] = v
		}
		if !g.proceed(s.conditions, steps[1:], g.weigh(weight, matched), visit) {
			return false
		}
	}
	return true
}
