package reform

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// literal says that a variable of two options takes one of them. It is then set.
type literal int32

func literalOf(variable int32, option int64) literal { return literal(2*variable + int32(option)) }

func (l literal) variable() int32 { return int32(l >> 1) }
func (l literal) option() int64   { return int64(l & 1) }
func (l literal) not() literal    { return l ^ 1 }

// group is literals of one column, in order, of which the checks let only so many be set.
type group struct {
	literals []literal
	limits
	// The sum node that counts them, or none. If flipped, it counts those that are not set.
	node    int32
	flipped bool
}

func (g *group) flip() {
	size := int64(len(g.literals))
	for i, l := range g.literals {
		g.literals[i] = l.not()
	}
	g.limits, g.flipped = limits{size - g.most, size - g.least, g.whyMost, g.whyLeast}, !g.flipped
}

// isCover reports whether all that is asked of the group is that some literal be set.
func (g *group) isCover() bool { return g.least == 1 && int(g.most) == len(g.literals) && g.most > 1 }

// exclusion is two literals of one column, the lower first, that are never both set.
type exclusion struct{ a, b literal }

// finder reads groups from the causes of a model.
type finder struct {
	*draft
	groups []*group
	byEnds map[[3]literal][]*group
	// budget bounds the work on sums that lie within many others.
	budget int
	parent []literal // by literal, for cliques
}

func findGroups(d *draft) []*group {
	m := d.from
	f := &finder{draft: d, byEnds: map[[3]literal][]*group{}, budget: 64 * len(m.Nodes)}
	exclusions := make([][]exclusion, len(m.LooseChecks))
	var literals []literal
	for node, l := range sumLimits(d) {
		span := m.Nodes[node].Span
		if l.whyLeast == none && l.whyMost == none || l.least > l.most {
			continue
		}
		var counts bool
		if literals, counts = f.counted(int32(node), literals); !counts {
			continue
		}
		g := group{literals: literals, limits: l, node: int32(node)}
		if lacksOne := l.least == 0 && l.most == span-1; span > 2 && lacksOne || l.least+l.most > span && (span == 2 || !g.isCover()) {
			g.flip()
		}
		if f.trim(&g); len(g.literals) < 2 || g.most == 0 {
			continue
		}
		if len(g.literals) == 2 && g.least == 0 && g.most == 1 {
			exclusions[g.whyMost] = append(exclusions[g.whyMost], exclusion{g.literals[0], g.literals[1]})
		} else if g.most == 1 || g.least == g.most || g.isCover() {
			f.add(g)
		}
	}
	for check, pairs := range exclusions {
		if len(pairs) > 0 && !f.addCliques(int32(check), pairs) {
			for _, part := range f.bySharedColumns(pairs) {
				f.addCliques(int32(check), part)
			}
		}
	}
	return f.groups
}

// counted returns, in order, the literals of different variables that a sum counts, if that is all that it does.
func (f *finder) counted(node int32, buffer []literal) ([]literal, bool) {
	literals, ok := f.gather(node, false, buffer[:0])
	if !ok {
		return literals, false
	}
	slices.Sort(literals)
	for i := 1; i < len(literals); i++ {
		if literals[i].variable() == literals[i-1].variable() {
			return literals, false
		}
	}
	return literals, int64(len(literals)) == f.from.Nodes[node].Span
}

func (f *finder) gather(node int32, flipped bool, literals []literal) (_ []literal, ok bool) {
	for _, t := range f.from.Nodes[node].Inputs {
		f.Work(1)
		if f.budget--; f.budget < 0 || !t.IsLinear() || t.Scale != 1 && t.Scale != -1 {
			return literals, false
		}
		switch falls := flipped != (t.Scale < 0); {
		case isBinary(f.from, t.Node):
			literals = append(literals, literalOf(t.Node, model.Truth(!falls).Offset))
		case f.from.Nodes[t.Node].Kind != model.SumNode:
			return literals, false
		default:
			if literals, ok = f.gather(t.Node, falls, literals); !ok {
				return literals, false
			}
		}
	}
	return literals, true
}

// trim keeps the literals that are like the middle one in column and option. A part of a group keeps its upper limit.
func (f *finder) trim(g *group) {
	size, middle := len(g.literals), g.literals[len(g.literals)/2]
	g.literals = slices.DeleteFunc(g.literals, func(l literal) bool {
		return l.option() != middle.option() || columnOf(f.from, l.variable()) != columnOf(f.from, middle.variable())
	})
	if len(g.literals) < size {
		g.least, g.whyLeast, g.node = 0, none, none
	}
}

// add keeps a copy of a group, or adds its limits to those of one with the same literals.
func (f *finder) add(g group) {
	ends := [3]literal{g.literals[0], g.literals[len(g.literals)/2], g.literals[len(g.literals)-1]}
	for _, known := range f.byEnds[ends] {
		if f.Work(1); slices.Equal(known.literals, g.literals) {
			known.tighten(g.limits)
			return
		}
	}
	g.literals = slices.Clone(g.literals)
	f.groups, f.byEnds[ends] = append(f.groups, &g), append(f.byEnds[ends], &g)
}

func (f *finder) root(l literal) literal {
	for f.parent[l] != l {
		f.parent[l] = f.parent[f.parent[l]]
		l = f.parent[l]
	}
	return l
}

// addCliques adds each connected set of literals that all exclude one another. It reports whether every set does.
func (f *finder) addCliques(check int32, pairs []exclusion) (all bool) {
	if f.parent == nil {
		f.parent = make([]literal, 2*len(f.from.Variables))
	}
	f.Work(len(pairs))
	for _, p := range pairs {
		f.parent[p.a], f.parent[p.b] = p.a, p.b
	}
	for _, p := range pairs {
		f.parent[f.root(p.a)] = f.root(p.b)
	}
	type component struct {
		literals []literal
		pairs    []exclusion
	}
	var components []*component
	byRoot, seen := map[literal]*component{}, make([]bool, len(f.parent))
	for _, p := range pairs {
		c := byRoot[f.root(p.a)]
		if c == nil {
			c = &component{}
			byRoot[f.root(p.a)], components = c, append(components, c)
		}
		c.pairs = append(c.pairs, p)
		for _, l := range [...]literal{p.a, p.b} {
			if !seen[l] {
				seen[l], c.literals = true, append(c.literals, l)
			}
		}
	}
	all = true
	for _, c := range components {
		needed := len(c.literals) * (len(c.literals) - 1) / 2
		if len(c.pairs) >= needed {
			slices.SortFunc(c.pairs, func(p, q exclusion) int { return cmp.Or(int(p.a-q.a), int(p.b-q.b)) })
			c.pairs = slices.Compact(c.pairs)
		}
		if all = all && len(c.pairs) == needed; len(c.pairs) == needed {
			slices.Sort(c.literals)
			f.add(group{literals: c.literals, limits: limits{0, 1, none, check}, node: none})
		}
	}
	return all
}

// mostParts is the most kinds of exclusion that are told apart within one check.
const mostParts = 8

// bySharedColumns splits exclusions by the fixed columns in which their two rows agree, since one check may keep
// apart both the rows that share a city and those that share a place. It returns nil if they are all alike.
func (f *finder) bySharedColumns(pairs []exclusion) (parts [][]exclusion) {
	var masks []uint64
	for _, p := range pairs {
		a, b := &f.from.Variables[p.a.variable()], &f.from.Variables[p.b.variable()]
		var mask uint64
		for i, classes := range f.from.Views[a.View].Classes {
			if classes[a.Row] == classes[b.Row] {
				mask |= 1 << i
			}
		}
		if !slices.Contains(masks, mask) && len(masks) < mostParts {
			masks, parts = append(masks, mask), append(parts, nil)
		}
		if i := slices.Index(masks, mask); i >= 0 {
			parts[i] = append(parts[i], p)
		}
	}
	if len(parts) == 1 {
		return nil
	}
	return parts
}
