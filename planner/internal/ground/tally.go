package ground

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

const (
	// tallyRows is the fewest rows of a family that are worth counting by value.
	tallyRows = 3
	// pairRows is the fewest rows of a family whose pairs are counted. Fewer are better paired, since a
	// pair is then a cause of its own.
	pairRows = 12
	// valuesPerRow is how many more values than rows a family may have, for counting to pay.
	valuesPerRow = 8
)

// tally computes the rows of a Tally input.
func (g *Grounder) tally(r *relation, input *algebra.Input) {
	gr := g.newGrouper(make([]*algebra.Domain, len(input.Slots)), nil)
	gr.take(input.Branches[0], nil)
	for _, f := range gr.families() {
		parts := f.parts
		if len(parts) >= tallyRows {
			if dealt := gr.deal(f, valuesPerRow*len(parts)); dealt != nil {
				parts, g.rule.Counted = dealt, true
			}
		}
		for _, p := range parts {
			g.addRow(r, input, p.rows, func(column int) value { return p.keys[column] })
		}
	}
}

// countPairs visits one row for each value at which two like sides meet, weighted by the number of pairs
// there. It reports false, having visited none, where that does not apply or does not pay.
func (g *Grounder) countPairs(pairs *algebra.Pairs, visit visitor) bool {
	rows, others := g.rowsOf(pairs, 0), g.rowsOf(pairs, 1)
	alike := slices.EqualFunc(rows, others, func(x, y item) bool { return x.weight == y.weight && slices.Equal(x.values, y.values) })
	width := pairs.Keys
	if min(len(rows), len(others)) < pairRows || !alike && pairs.Tie != algebra.Literal {
		return false
	}
	if !alike {
		return g.countProducts(rows, others, pairs.Domains, visit)
	}
	// Rows can differ in one column though another is NULL.
	if slices.ContainsFunc(rows, func(row item) bool { return g.anyNull(row.values[width:]) != model.False }) {
		return false
	}
	meetings := g.meetings(rows, pairs.Domains[:width])
	if meetings == nil {
		return false
	}
	var ties []*part
	if pairs.Tie != algebra.Literal {
		var ok bool
		if ties, ok = g.ties(rows, pairs.Domains); !ok {
			return false
		}
	}
	g.rule.Counted = true
	lost := map[string]*model.Sum{}
	for _, p := range ties {
		name := g.nameOf(p.keys[:width], pairs.Domains)
		if lost[name] == nil {
			lost[name] = &model.Sum{}
		}
		g.collect(lost[name], g.pairsAmong(p.rows).Times(-1))
	}
	for _, p := range meetings {
		count := g.pairsAmong(p.rows)
		if sum := lost[g.nameOf(p.keys, pairs.Domains)]; sum != nil {
			count = g.Positive(g.Add(count, g.Total(sum)))
		}
		switch pairs.Tie {
		case algebra.Not:
			count = count.Times(2)
		case algebra.Literal:
			count = g.Add(count.Times(2), p.rows)
		}
		if count != model.False && !visit(count) {
			break
		}
	}
	return true
}

// countProducts is countPairs for sides that differ, and have no tie-break.
func (g *Grounder) countProducts(rows, others []item, domains []*algebra.Domain, visit visitor) bool {
	left, right := g.meetings(rows, domains), g.meetings(others, domains)
	if left == nil || right == nil {
		return false
	}
	g.rule.Counted = true
	counts := make(map[string]model.Term, len(right))
	for _, p := range right {
		counts[g.nameOf(p.keys, domains)] = p.rows
	}
	for _, p := range left {
		if count := g.weigh(p.rows, counts[g.nameOf(p.keys, domains)]); count != model.False && !visit(count) {
			break
		}
	}
	return true
}

// rowsOf lists the rows of a side whose keys are not NULL, nor their tie-break if that is a single value.
func (g *Grounder) rowsOf(pairs *algebra.Pairs, which int) (rows []item) {
	side, needed := pairs.Sides[which], pairs.Keys
	if len(side.Columns) == needed+1 {
		needed++
	}
	g.each(side.Block, func(weight model.Term) bool {
		values := make([]value, len(side.Columns))
		for i, e := range side.Columns {
			values[i] = g.eval(e)
		}
		if weight = g.weigh(weight, g.anyNull(values[:needed]).Not()); weight != model.False {
			g.Charge(60 + 72*len(values))
			rows = append(rows, item{weight, values})
		}
		return true
	})
	return rows
}

// counted groups rows by their first keys.
func (g *Grounder) counted(rows []item, domains []*algebra.Domain) *grouper {
	gr := g.newGrouper(domains, nil)
	for _, row := range rows {
		g.collect(&gr.partFor(row.values[:len(domains)]).count, row.weight)
	}
	return gr
}

// meetings counts the rows at each value of the keys. It returns nil where that does not pay.
func (g *Grounder) meetings(rows []item, domains []*algebra.Domain) (groups []*part) {
	gr := g.counted(rows, domains)
	families := gr.families()
	if len(rows) < pairRows*len(families) {
		return nil
	}
	for _, f := range families {
		dealt := gr.deal(f, valuesPerRow*len(f.parts))
		if dealt == nil {
			return nil
		}
		groups = append(groups, dealt...)
	}
	return groups
}

// ties counts, at each value of the keys, the rows that share a tie-break and so make no pair.
func (g *Grounder) ties(rows []item, domains []*algebra.Domain) (groups []*part, ok bool) {
	gr := g.counted(rows, domains)
	for _, f := range gr.families() {
		if len(f.parts) > 1 || f.parts[0].rows.Max() > 1 {
			dealt := gr.deal(f, valuesPerRow*len(rows))
			if dealt == nil {
				return nil, false
			}
			groups = append(groups, dealt...)
		}
	}
	return groups, true
}

func (g *Grounder) nameOf(keys []value, domains []*algebra.Domain) string {
	var name []byte
	for i := range keys {
		name = g.appendConstant(name, &keys[i], domains[i])
	}
	return string(name)
}

// pairTable maps n to n(n-1)/2.
type pairTable struct {
	*model.Table
	size int64
}

func (g *Grounder) pairsAmong(count model.Term) model.Term {
	if count.Max() > caseLimit {
		model.Abort(model.ErrOverflow)
	}
	if g.pairCount == nil || g.pairCount.size <= count.Max() {
		counts := make([]int64, 2*count.Max()+2)
		for n := range int64(len(counts)) {
			counts[n] = n * (n - 1) / 2
		}
		g.pairCount = &pairTable{g.Tabulate(counts), int64(len(counts))}
	}
	return g.Lookup(g.pairCount.Table, count)
}
