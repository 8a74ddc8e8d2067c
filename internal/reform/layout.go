package reform

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// A key has at most mostKeyColumns of the first mostVarying fixed columns that vary within groups.
	mostKeyColumns, mostVarying = 3, 10
	// mostCells is the most options of a group that becomes two choices.
	mostCells = 8192
)

// layout is the view that the chosen groups of a column become.
type layout struct {
	*draft
	column
	old     *model.View
	groups  []*group
	groupOf []int32 // by old row, or none
	// keys has, by old row, what names its option across groups. They are below keyLimit.
	keys       []int64
	keyLimit   int64
	keyColumns []int
	// width is 0, or says that the keys of each group are all pairs of some values of key/width and of key%width.
	width int64

	distinct bool
	full     bool    // of a DISTINCT choice: every key is taken
	takers   []int32 // by key: how many groups have it
	consumed []int32
}

func newLayout(d *draft, c column, groups []*group) *layout {
	l := &layout{draft: d, column: c, old: &d.from.Views[c.view], groups: slices.Clone(groups)}
	l.index()
	l.findKeys()
	return l
}

func (l *layout) rowOf(member literal) int32 { return l.from.Variables[member.variable()].Row }

func (l *layout) keyOf(member literal) int64 { return l.keys[l.rowOf(member)] }

func (l *layout) index() {
	slices.SortFunc(l.groups, func(g, h *group) int { return cmp.Compare(g.literals[0], h.literals[0]) })
	l.groupOf = slices.Repeat([]int32{none}, int(l.old.Rows))
	for i, g := range l.groups {
		for _, member := range g.literals {
			l.groupOf[l.rowOf(member)] = int32(i)
		}
	}
}

// has reports whether a literal, and not just its variable, is in one of the groups.
func (l *layout) has(member literal) bool {
	if columnOf(l.from, member.variable()) != l.column {
		return false
	}
	g := l.groupOf[l.rowOf(member)]
	return g != none && l.groups[g].literals[0].option() == member.option()
}

func (l *layout) varies(classes []int32) bool {
	return slices.ContainsFunc(l.groups, func(g *group) bool {
		first := classes[l.rowOf(g.literals[0])]
		return slices.ContainsFunc(g.literals, func(member literal) bool { return classes[l.rowOf(member)] != first })
	})
}

// findKeys takes the fixed columns with the fewest values that tell apart the rows of each group, or else their order.
func (l *layout) findKeys() {
	type candidate struct {
		columns []int
		limit   int64
	}
	counts, candidates := make([]int64, len(l.old.Classes)), []candidate{{nil, 1}}
	varying := 0
	for i, classes := range l.old.Classes {
		if counts[i] = int64(slices.Max(classes)) + 1; varying == mostVarying || !l.varies(classes) {
			continue
		}
		varying++
		for _, c := range candidates {
			if len(c.columns) < mostKeyColumns && c.limit*counts[i] <= 4*int64(l.old.Rows) {
				candidates = append(candidates, candidate{append(slices.Clone(c.columns), i), c.limit * counts[i]})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.limit, b.limit), len(a.columns)-len(b.columns))
	})
	keyAt := func(columns []int, row int32) (key int64) {
		for _, i := range columns {
			key = key*counts[i] + int64(l.old.Classes[i][row])
		}
		return key
	}
	l.keys = make([]int64, l.old.Rows)
	seenIn, visit := make([]int, candidates[len(candidates)-1].limit), 0
	for _, c := range candidates {
		clashes := slices.ContainsFunc(l.groups, func(g *group) bool {
			visit++
			l.Work(len(g.literals))
			return slices.ContainsFunc(g.literals, func(member literal) bool {
				key := keyAt(c.columns, l.rowOf(member))
				seen := seenIn[key] == visit
				seenIn[key] = visit
				return seen
			})
		})
		if !clashes {
			for row := range l.old.Rows {
				l.keys[row] = keyAt(c.columns, row)
			}
			if l.keyColumns, l.keyLimit = c.columns, c.limit; len(c.columns) > 1 {
				l.width = counts[c.columns[len(c.columns)-1]]
			}
			return
		}
	}
	for _, g := range l.groups {
		for i, member := range g.literals {
			l.keys[l.rowOf(member)], l.keyLimit = int64(i), max(l.keyLimit, int64(i)+1)
		}
	}
}

// distances counts how many different distances there are between the keys of two literals that one node joins.
func (l *layout) distances() (count int) {
	seen := make([]bool, l.keyLimit)
	at := func(t model.Term) (row, group int32) {
		if !isBinary(l.from, t.Node) || columnOf(l.from, t.Node) != l.column {
			return none, none
		}
		return l.from.Variables[t.Node].Row, l.groupOf[l.from.Variables[t.Node].Row]
	}
	for i := range l.from.Nodes {
		inputs := l.from.Nodes[i].Inputs
		if len(inputs) != 2 || inputs[0].IsConstant() || inputs[1].IsConstant() {
			continue
		}
		a, g := at(inputs[0])
		if b, h := at(inputs[1]); g != none && h != none && g != h {
			if distance := max(l.keys[a]-l.keys[b], l.keys[b]-l.keys[a]); !seen[distance] {
				seen[distance], count = true, count+1
			}
		}
	}
	return count
}

// complete settles the form of the view, given all groups that were found in its column.
func (l *layout) complete(found []*group) {
	for i, g := range l.groups {
		sorted := *g
		sorted.literals = slices.Clone(g.literals)
		slices.SortFunc(sorted.literals, func(a, b literal) int { return cmp.Compare(l.keyOf(a), l.keyOf(b)) })
		l.groups[i], l.consumed = &sorted, append(l.consumed, g.whyLeast, g.whyMost)
	}
	if l.width > 0 && slices.ContainsFunc(l.groups, func(g *group) bool { return !l.isGrid(g) }) {
		l.width = 0
	}
	if l.width == 0 {
		l.adoptLoners()
	}
	// Two choices need a free cell to move to. Without one, only exchanges keep the cells apart.
	if checks := l.keptApart(found); checks != nil && (l.width == 0 || l.full) {
		l.distinct, l.width, l.consumed = true, 0, append(l.consumed, checks...)
	}
	l.consumed = slices.DeleteFunc(l.consumed, func(check int32) bool { return check == none })
}

func (l *layout) isGrid(g *group) bool {
	across := 1
	for across < len(g.literals) && l.keyOf(g.literals[across])/l.width == l.keyOf(g.literals[0])/l.width {
		across++
	}
	for i, member := range g.literals {
		if l.keyOf(member) != l.keyOf(g.literals[i-i%across])/l.width*l.width+l.keyOf(g.literals[i%across])%l.width {
			return false
		}
	}
	return g.least > 0 && len(g.literals)%across == 0 && len(g.literals) <= mostCells
}

// adoptLoners makes a group of each row that is in none, if they are few, so that they share the view's moves.
func (l *layout) adoptLoners() {
	var loners []*group
	for row, g := range l.groupOf {
		if variable := l.old.Variable(int32(row), int(l.choice)); g == none && isBinary(l.from, variable) {
			member := literalOf(variable, l.groups[0].literals[0].option())
			loners = append(loners, &group{literals: []literal{member}, limits: limits{0, 1, none, none}})
		}
	}
	if len(loners) > 0 && len(loners) <= 2*len(l.groups) {
		l.groups = append(l.groups, loners...)
		l.index()
	}
}

// keptApart returns the checks that let no two groups take the same key, or nil.
func (l *layout) keptApart(found []*group) (checks []int32) {
	l.takers = make([]int32, l.keyLimit)
	var keys, shared, filled int32
	for _, g := range l.groups {
		filled += int32(g.least)
		for _, member := range g.literals {
			key := l.keyOf(member)
			if l.takers[key]++; l.takers[key] == 1 {
				keys++
			} else if l.takers[key] == 2 {
				shared++
			}
		}
	}
	l.full = filled == keys
	within, guarded := make([]int32, l.keyLimit), make([]bool, l.keyLimit)
	for _, g := range found {
		if g.most != 1 {
			continue
		}
		for _, member := range g.literals {
			if l.has(member) {
				within[l.keyOf(member)]++
			}
		}
		for _, member := range g.literals {
			key := l.keyOf(member)
			if within[key] > 1 && within[key] == l.takers[key] && !guarded[key] {
				guarded[key], shared, checks = true, shared-1, append(checks, g.whyMost)
			}
			within[key] = 0
		}
	}
	if shared > 0 {
		return nil
	}
	return checks
}

// settles reports whether DISTINCT alone keeps a cost on the count of some literals at 0.
func (l *layout) settles(cost model.Term, literals []literal) bool {
	flipped := !l.has(literals[0])
	for _, member := range literals {
		if flipped {
			member = member.not()
		}
		if !l.has(member) || l.keyOf(member) != l.keyOf(literals[0]) {
			return false
		}
	}
	atNone, atOne := cost.At(0), cost.At(1)
	if size := int64(len(literals)); flipped {
		atNone, atOne = cost.At(size), cost.At(size-1)
	}
	return atOne == 0 && (atNone == 0 || l.full && int(l.takers[l.keyOf(literals[0])]) == len(literals))
}

// newView has a row for each variable, and the fixed columns that are the same throughout each group.
func (l *layout) newView() model.View {
	var rows, ordinals []int32
	for _, g := range l.groups {
		for ordinal := range int32(g.most) {
			rows, ordinals = append(rows, l.rowOf(g.literals[0])), append(ordinals, ordinal)
		}
	}
	view := model.View{Rows: int32(len(rows)), Distinct: []bool{l.distinct}}
	for _, classes := range l.old.Classes {
		if !l.varies(classes) {
			view.Classes = append(view.Classes, classesAt(classes, rows))
		}
	}
	if len(rows) > len(l.groups) {
		view.Classes = append(view.Classes, ordinals)
	}
	return view
}
