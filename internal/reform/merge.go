package reform

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// bundle is a group as it stands in the new model: copies variables from first on, whose options are its literals.
// A literal counts the copies that take it, which is right wherever they differ.
type bundle struct {
	literals      []literal
	domain        *model.Domain
	first, copies int32
}

// seat is the place of an old variable: it has the option set where its bundle takes option.
type seat struct{ bundle, option, set int32 }

// merger replaces groups by variables.
type merger struct {
	*copier
	bundles []bundle
	seats   []seat  // by old variable; the bundle is none if it stays
	readers []uint8 // by old node, up to 2
	pools   map[column]*layout
	counter finder

	guards   []model.Term
	guardIDs map[model.Term]int32
	covers   map[coverKey][]meeting
	joints   map[[2]int32]int // by two bundles: how many nodes join them; nil until it is needed
}

// merge returns nil if there is nothing to merge. The grids are new views whose options are pairs.
func merge(d *draft) (*step, []grid) {
	if !slices.ContainsFunc(d.from.Nodes[:len(d.from.Variables)], func(n model.Node) bool { return n.Span == 1 }) {
		return nil, nil
	}
	layouts := choose(d, findGroups(d))
	if len(layouts) == 0 {
		return nil, nil
	}
	m := &merger{
		seats: slices.Repeat([]seat{{bundle: none}}, len(d.from.Variables)), pools: map[column]*layout{},
		counter: finder{draft: d, budget: 64 * len(d.from.Nodes)}, guardIDs: map[model.Term]int32{}, covers: map[coverKey][]meeting{},
	}
	m.copier = d.newCopier(func(t model.Term) model.Term { return m.total([]model.Term{t}) })
	m.addUp = m.total
	d.keepViews(func(variable int32) bool {
		return slices.ContainsFunc(layouts, func(l *layout) bool { return l.has(literalOf(variable, 0)) || l.has(literalOf(variable, 1)) })
	})
	firstView := len(d.origins)
	var grids []grid
	var changes []Change
	var consumed []int32
	for _, o := range outlines(layouts) {
		if width := o.layouts[0].width; width > 0 {
			grids = append(grids, grid{len(d.origins), width})
		}
		changes = append(changes, m.addOutline(o)...)
	}
	for _, l := range layouts {
		consumed = append(consumed, l.consumed...)
	}
	m.countReaders()
	m.copyCauses()
	m.keepCopiesApart(layouts)
	to := m.finish()
	markIntervals(to, firstView)
	s := d.newStep(to, bundles(m.bundles).expand, bundles(m.bundles).contract)
	s.changes, s.consumed = changes, consumed
	s.loosens = slices.ContainsFunc(m.bundles, func(b bundle) bool { return b.copies > 1 })
	return s, grids
}

// outline is a new view that has not been added yet. Its choices are layouts, whose groups have the same fixed values.
type outline struct {
	model.View
	layouts []*layout
}

// outlines gives one view to layouts that differ only in what they choose, such as a slot and a room for each lecture.
func outlines(layouts []*layout) (all []*outline) {
	isPlain := func(o *outline) bool { return o.layouts[0].width == 0 && int(o.Rows) == len(o.layouts[0].groups) }
	for _, l := range layouts {
		o := &outline{l.newView(), []*layout{l}}
		if i := slices.IndexFunc(all, func(other *outline) bool {
			return isPlain(o) && isPlain(other) && o.Rows == other.Rows && len(o.Classes) > 0 && slices.EqualFunc(o.Classes, other.Classes, slices.Equal)
		}); i >= 0 {
			all[i].Distinct, all[i].layouts = append(all[i].Distinct, l.distinct), append(all[i].layouts, l)
		} else {
			all = append(all, o)
		}
	}
	return all
}

func (m *merger) addOutline(o *outline) (changes []Change) {
	var domains []*model.Domain
	var keys []int64
	merged := make([]int, len(o.layouts))
	for i := range o.layouts[0].groups {
		for choice, l := range o.layouts {
			g := l.groups[i]
			keys, merged[choice] = keys[:0], merged[choice]+len(g.literals)
			for option, member := range g.literals {
				keys = append(keys, l.keyOf(member))
				m.seats[member.variable()] = seat{int32(len(m.bundles)), int32(option), int32(member.option())}
			}
			b := bundle{g.literals, m.domainOf(keys, g.least == 0), int32(m.count + len(domains)), int32(g.most)}
			for range b.copies {
				domains = append(domains, b.domain)
			}
			m.bundles = append(m.bundles, b)
		}
	}
	m.addView(int(o.layouts[0].view), o.View, domains)
	for choice, l := range o.layouts {
		text := fmt.Sprintf("the search merges %d two-way choices into %d", merged[choice], o.Rows)
		if l.distinct {
			m.pools[l.column], text = l, text+", distinct"
		}
		changes = append(changes, Change{int(l.view), text})
	}
	return changes
}

func (m *merger) countReaders() {
	m.readers = make([]uint8, len(m.from.Nodes))
	read := func(t *model.Term) {
		if !t.IsConstant() {
			m.readers[t.Node] = min(2, m.readers[t.Node]+1)
		}
	}
	m.from.Roots(read)
	for i := range m.from.Nodes {
		for j := range m.from.Nodes[i].Inputs {
			read(&m.from.Nodes[i].Inputs[j])
		}
	}
}

// copyCauses makes one cause of all that a check says about one bundle, or about the same two things.
func (m *merger) copyCauses() {
	type filed struct{ check, a, b, cause int32 }
	var file []filed
	var literals []literal
	for i, cause := range m.from.Causes {
		m.Work(1)
		t := cause.Cost
		if len(m.pools) > 0 && !t.IsConstant() && m.from.Nodes[t.Node].Kind == model.SumNode {
			var counts bool
			if literals, counts = m.counter.counted(t.Node, literals); counts {
				if pool := m.pools[columnOf(m.from, literals[0].variable())]; pool != nil && pool.settles(t, literals) {
					continue
				}
			}
		}
		if s := m.seatOf(t); s.bundle != none {
			file = append(file, filed{cause.Check, s.bundle, s.bundle, int32(i)})
		} else if p, ok := m.productOf(t); ok {
			file = append(file, filed{cause.Check, p.a, p.b, int32(i)})
		} else {
			m.Require(cause.Check, m.term(t))
		}
	}
	var costs []model.Term
	for run := range runs(file, func(p, q filed) int { return cmp.Or(int(p.check-q.check), int(p.a-q.a), int(p.b)-int(q.b)) }) {
		costs = costs[:0]
		for _, f := range run {
			costs = append(costs, m.from.Causes[f.cause].Cost)
		}
		m.Require(run[0].check, m.total(costs))
	}
}

// keepCopiesApart blames a clash of two copies on the check that wanted more literals set.
func (m *merger) keepCopiesApart(layouts []*layout) {
	for _, l := range layouts {
		for i := 0; i < len(l.groups) && !l.distinct; i++ {
			g := l.groups[i]
			b := m.bundles[m.seats[g.literals[0].variable()].bundle]
			for x := b.first; x < b.first+b.copies; x++ {
				for y := b.first; y < x; y++ {
					m.Require(g.whyLeast, m.Equal(m.Option(x), m.Option(y)))
				}
			}
		}
	}
}

type bundles []bundle

func (all bundles) expand(narrow, wide []int64) error {
	for _, b := range all {
		for _, member := range b.literals {
			wide[member.variable()] = member.not().option()
		}
		for _, option := range narrow[b.first : b.first+b.copies] {
			if option != b.domain.Null() {
				wide[b.literals[option].variable()] = b.literals[option].option()
			}
		}
	}
	return nil
}

func (all bundles) contract(wide, narrow []int64) {
	for _, b := range all {
		next, known := b.first, false
		for option, member := range b.literals {
			known = known || wide[member.variable()] >= 0
			if wide[member.variable()] == member.option() && next < b.first+b.copies {
				narrow[next], next = int64(option), next+1
			}
		}
		if next == b.first && known && b.domain.Null() >= 0 {
			narrow[next] = b.domain.Null()
		}
	}
}
