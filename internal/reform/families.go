package reform

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// mostLayers is the most families that one check gives for a column.
	mostLayers = 4
	// mostCopies is the greatest k for which "exactly k" becomes k variables, and fewestShared the fewest groups of a
	// family that has such. With fewer, an exchange of any two rows already keeps the counts.
	mostCopies, fewestShared = 12, 3
	// mostTies is how many equally good families are compared by their keys.
	mostTies = 4
)

// family is disjoint groups of one column, which one check limits.
type family struct {
	groups []*group
	size   int // in literals
	worth  int
}

// worthOf says how much is gained for each literal of a group, or 0 if it cannot be merged.
func worthOf(g *group, mayCopy bool) int {
	switch size := int64(len(g.literals)); {
	case g.most == 1 && g.least <= 1:
		return 10 + 30*int(g.least)
	case !mayCopy || g.least != g.most || g.most > mostCopies || size < 3*g.most:
		return 0
	case size < 8*g.most:
		return 9
	}
	return 20
}

// choose returns, for each column that is worth merging, the layout of disjoint groups that cover most of it.
func choose(d *draft, groups []*group) (layouts []*layout) {
	m := d.from
	byColumn := map[column][]*group{}
	for _, g := range groups {
		c := columnOf(m, g.literals[0].variable())
		byColumn[c] = append(byColumn[c], g)
	}
	// Copies that clash take a sum past its range, where a call might fail.
	mayCopy := !slices.ContainsFunc(m.Nodes, func(n model.Node) bool { return n.Kind == model.CallNode })
	for v := range m.Views {
		for choice := range m.Views[v].Distinct {
			c := column{int32(v), int32(choice)}
			if len(byColumn[c]) == 0 {
				continue
			}
			if chosen := pack(d, c, rank(d, c, familiesOf(d, c, byColumn[c], mayCopy))); chosen != nil {
				l := newLayout(d, c, chosen)
				l.complete(byColumn[c])
				layouts = append(layouts, l)
			}
		}
	}
	return layouts
}

// familiesOf puts each group into the first family of its check that it does not overlap.
func familiesOf(d *draft, c column, groups []*group, mayCopy bool) (families []*family) {
	type layers struct {
		families [mostLayers]family
		taken    []uint8 // by row: a bit for each family
	}
	rows, byCheck := d.from.Views[c.view].Rows, map[[2]int32]*layers{}
	for _, g := range groups {
		check := [2]int32{g.whyMost, none}
		if g.isCover() {
			check = [2]int32{none, g.whyLeast}
		} else if worthOf(g, mayCopy) == 0 {
			continue
		}
		if byCheck[check] == nil {
			byCheck[check] = &layers{taken: make([]uint8, rows)}
		}
		l, layer := byCheck[check], 0
		var taken uint8
		for _, member := range g.literals {
			taken |= l.taken[d.from.Variables[member.variable()].Row]
		}
		for taken>>layer&1 != 0 {
			layer++
		}
		if d.Work(len(g.literals)); layer == mostLayers {
			continue
		}
		for _, member := range g.literals {
			l.taken[d.from.Variables[member.variable()].Row] |= 1 << layer
		}
		f := &l.families[layer]
		if len(f.groups) == 0 {
			families = append(families, f)
		}
		f.groups, f.size = append(f.groups, g), f.size+len(g.literals)
	}
	for _, f := range families {
		if f.groups[0].isCover() && 2*f.size >= int(rows) && oneSuffices(d, c, f.groups) {
			for i, g := range f.groups {
				f.groups[i] = &group{literals: g.literals, limits: limits{1, 1, g.whyLeast, none}}
			}
		}
		shared := mayCopy && len(f.groups) >= fewestShared
		f.groups, f.size = slices.DeleteFunc(f.groups, func(g *group) bool { return worthOf(g, shared) == 0 }), 0
		for _, g := range f.groups {
			f.size, f.worth = f.size+len(g.literals), f.worth+len(g.literals)*worthOf(g, shared)
		}
	}
	return slices.DeleteFunc(families, func(f *family) bool { return f.size == 0 })
}

// oneSuffices reports whether groups that need at least one literal set can do with exactly one: nothing else gains
// from a second.
func oneSuffices(d *draft, c column, covers []*group) bool {
	in := influenceOf(d, c)
	set := covers[0].literals[0].option()
	if in == nil || in.lowersLevels(set) {
		return false
	}
	one := map[int32]int64{} // by node: its value where one literal is set
	for _, g := range covers {
		if one[g.node] = 1; g.flipped {
			one[g.node] = int64(len(g.literals)) - 1
		}
		if g.literals[0].option() != set {
			return false
		}
	}
	return !slices.ContainsFunc(d.from.Causes, func(cause model.Cause) bool {
		if !in.mayLower(cause.Cost, set) {
			return false
		}
		value, isCover := one[cause.Cost.Node]
		return !isCover || cause.Cost.At(value) != 0
	})
}

// rank puts the best family first. Among equals, such as the rows and the columns of a permutation matrix, that is the
// one whose options are compared only with those near them, as places are and cities are not. Failing that, it is the
// one with the plainest key, and then with the last, since people name last what they choose.
func rank(d *draft, c column, families []*family) []*family {
	slices.SortStableFunc(families, func(f, g *family) int { return cmp.Compare(g.worth, f.worth) })
	ties := 0
	for ties < min(mostTies, len(families)) && families[ties].worth == families[0].worth {
		ties++
	}
	if ties < 2 {
		return families
	}
	marks := map[*family][]int{}
	for _, f := range families[:ties] {
		l := newLayout(d, c, f.groups)
		if marks[f] = []int{l.distances(), mostKeyColumns + 1, 0}; len(l.keyColumns) > 0 {
			marks[f][1], marks[f][2] = len(l.keyColumns), -slices.Max(l.keyColumns)
		}
	}
	slices.SortStableFunc(families[:ties], func(f, g *family) int { return slices.Compare(marks[f], marks[g]) })
	return families
}

// pack takes the first family, and of each later one what is still free, if that is most of it. It returns nil if
// most of the column would be left: a few merged rows would only be cut off from exchanges with the others.
func pack(d *draft, c column, families []*family) (chosen []*group) {
	taken, covered := make([]bool, d.from.Views[c.view].Rows), 0
	isTaken := func(l literal) bool { return taken[d.from.Variables[l.variable()].Row] }
	for _, f := range families {
		var free []*group
		size := 0
		for _, g := range f.groups {
			if !slices.ContainsFunc(g.literals, isTaken) {
				free, size = append(free, g), size+len(g.literals)
			}
		}
		if 2*size < f.size {
			continue
		}
		for _, g := range free {
			for _, l := range g.literals {
				taken[d.from.Variables[l.variable()].Row] = true
			}
		}
		chosen, covered = append(chosen, free...), covered+size
	}
	if 2*covered < len(taken) {
		return nil
	}
	return chosen
}
