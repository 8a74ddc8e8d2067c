package ground

import (
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// grouper groups symbolic rows, in two rounds. Rows whose keys are the very same terms are in one group
// whatever is chosen, so they are aggregated at once, into a part. Then, among the parts that agree on the
// keys that are data, each is dealt out to a group for each value that its chosen keys can take.
type grouper struct {
	*Grounder
	domains    []*algebra.Domain // a nil one tells apart values that are not identical
	aggregates []*algebra.Aggregate

	parts   []*part
	spare   []*part // to be used again
	byTerms map[string]*part
	varies  []bool // by key: it is not a constant in some part
	// The key of the last row, and its part.
	key, lastKey []byte
	last         *part
}

// family is the parts that agree on the keys that are data.
type family struct{ parts []*part }

type part struct {
	keys  []value
	count model.Sum
	folds []fold
	rows  model.Term // the total of count, once the part is closed
}

func (g *Grounder) newGrouper(domains []*algebra.Domain, aggregates []*algebra.Aggregate) *grouper {
	return &grouper{Grounder: g, domains: domains, aggregates: aggregates, byTerms: map[string]*part{}, varies: make([]bool, len(domains))}
}

func (gr *grouper) partSize() int { return 150 + 80*len(gr.domains) + 150*len(gr.aggregates) }

func (gr *grouper) newPart(keys []value) *part {
	gr.Charge(gr.partSize())
	if n := len(gr.spare) - 1; n >= 0 {
		p := gr.spare[n]
		gr.spare, p.keys = gr.spare[:n], append(p.keys[:0], keys...)
		p.count = model.Sum{}
		clear(p.folds)
		return p
	}
	return &part{keys: slices.Clone(keys), folds: make([]fold, len(gr.aggregates))}
}

// partFor returns the part of the rows with some keys.
func (gr *grouper) partFor(keys []value) *part {
	gr.key = gr.key[:0]
	for i := range keys {
		if key := &keys[i]; key.isConstant() {
			gr.key = gr.appendConstant(append(gr.key, byte(null)), key, gr.domains[i])
		} else {
			gr.key, gr.varies[i] = appendValue(gr.key, key), true
		}
	}
	if gr.last != nil && string(gr.key) == string(gr.lastKey) {
		return gr.last
	}
	p := gr.byTerms[string(gr.key)]
	if p == nil {
		p = gr.newPart(keys)
		gr.byTerms[string(gr.key)], gr.parts = p, append(gr.parts, p)
	}
	gr.last, gr.lastKey = p, append(gr.lastKey[:0], gr.key...)
	return p
}

func (g *Grounder) appendConstant(key []byte, v *value, domain *algebra.Domain) []byte {
	g.noteComparison(v)
	return binary.LittleEndian.AppendUint64(key, uint64(g.key(g.datum(v), domain)))
}

// appendValue appends bytes that are equal only for the very same value. The first is not 0.
func appendValue(key []byte, v *value) []byte {
	return appendTerm(appendTerm(append(key, byte(v.kind)+1, byte(v.scale)), v.number), v.null)
}

func appendTerm(key []byte, t model.Term) []byte {
	key = binary.AppendVarint(binary.AppendVarint(key, t.Scale), t.Offset)
	if t.IsConstant() {
		return key
	}
	return binary.AppendVarint(binary.AppendVarint(key, int64(t.Node)), int64(t.Curve.ID))
}

// families ends the first round.
func (gr *grouper) families() (families []*family) {
	byData := make(map[string]*family, min(len(gr.parts), 4*batchParts))
	for _, p := range gr.parts {
		gr.close(p)
		gr.key = gr.key[:0]
		for i := range p.keys {
			if !gr.varies[i] {
				gr.key = gr.appendConstant(gr.key, &p.keys[i], gr.domains[i])
			}
		}
		f := byData[string(gr.key)]
		if f == nil {
			f = &family{}
			byData[string(gr.key)], families = f, append(families, f)
		}
		f.parts = append(f.parts, p)
	}
	return families
}

// groups returns the closed groups of all rows.
func (gr *grouper) groups() (groups []*part) {
	for _, f := range gr.families() {
		groups = append(groups, gr.groupsOf(f)...)
	}
	return groups
}

func (gr *grouper) groupsOf(f *family) []*part {
	n := len(f.parts)
	if n == 1 {
		return f.parts
	}
	if groups := gr.deal(f, min(caseLimit, max(8*n, caseLimit/n))); groups != nil {
		return groups
	}
	return gr.pairUp(f)
}

// splitAll returns the cases of each part's keys, followed by those of its values that must be the same
// throughout a group. It returns nil if a part has more than limit.
func (gr *grouper) splitAll(f *family, limit int) []*cases {
	splits := make([]*cases, len(f.parts))
	for i, p := range f.parts {
		values := slices.Clone(p.keys)
		for a, aggregate := range gr.aggregates {
			if aggregate.Fold == algebra.Same {
				values = append(values, gr.sameValue(&p.folds[a]))
			}
		}
		if splits[i] = gr.split(values, limit); splits[i] == nil {
			return nil
		}
	}
	return splits
}

// deal makes a group for each value of the keys. A change of a row's keys then touches two groups.
// It returns the groups closed, or nil if a part has more than limit values.
func (gr *grouper) deal(f *family, limit int) []*part {
	splits, groups := gr.splitAll(f, limit), []*part{}
	if splits == nil {
		return nil
	}
	ids, byID := trie{}, map[int32]*part{}
	var data []datum
	var values []value
	for i, p := range f.parts {
		for k := range splits[i].Count {
			gr.Work(4)
			inCase := gr.Is(splits[i].selector, int64(k))
			if gr.weigh(inCase, p.rows) == model.False {
				continue
			}
			data, values = splits[i].data(gr.dictionary, k, data), values[:0]
			var id int32
			for key, d := range data {
				values = append(values, constant(d))
				if key < len(p.keys) && gr.varies[key] {
					gr.noteComparison(&values[key])
					id = ids.add(id, gr.Grounder.key(d, gr.domains[key]))
				}
			}
			if byID[id] == nil {
				byID[id] = gr.newPart(values[:len(p.keys)])
				groups = append(groups, byID[id])
			}
			gr.absorb(byID[id], p, inCase, values[len(p.keys):])
		}
	}
	for _, group := range groups {
		gr.close(group)
	}
	return groups
}

// pairUp serves where the keys have too many values: each part stands for its group if no earlier one does.
func (gr *grouper) pairUp(f *family) (groups []*part) {
	together := func(p, q *part) model.Term {
		all := model.True
		for i := 0; i < len(p.keys) && p != q; i++ {
			if gr.varies[i] {
				all = gr.And(all, gr.same(p.keys[i], q.keys[i], gr.domains[i]))
			}
		}
		return all
	}
	for i, p := range f.parts {
		var earlier model.Sum
		for _, q := range f.parts[:i] {
			gr.collect(&earlier, gr.weigh(together(q, p), q.rows))
		}
		leads := gr.And(gr.AtLeast(p.rows, 1), gr.Is(gr.Total(&earlier), 0))
		group := gr.newPart(p.keys)
		var same []value
		for a, aggregate := range gr.aggregates {
			if aggregate.Fold == algebra.Same {
				same = append(same, gr.sameValue(&p.folds[a]))
			}
		}
		for _, q := range f.parts[i:] {
			gr.absorb(group, q, gr.And(leads, together(p, q)), same)
		}
		gr.close(group)
		groups = append(groups, group)
	}
	return groups
}

// take runs the first round of grouping over the rows of a branch, whose columns are the keys. It first shows each
// row's keys to a function, which may be nil, and stops if that reports false.
func (gr *grouper) take(branch algebra.Branch, goesOn func(keys []value) bool) {
	g, aggregates := gr.Grounder, gr.aggregates
	keys := make([]value, len(branch.Columns))
	var args []value
	g.each(branch.Block, func(weight model.Term) bool {
		for i, key := range branch.Columns {
			keys[i] = g.eval(key)
		}
		if goesOn != nil && !goesOn(keys) {
			return false
		}
		p := gr.partFor(keys)
		g.collect(&p.count, weight)
		for a, aggregate := range aggregates {
			args = args[:0]
			for _, arg := range aggregate.Args {
				args = append(args, g.eval(arg))
			}
			g.fold(aggregate, &p.folds[a], weight, args)
		}
		return true
	})
}

// reset forgets all parts.
func (gr *grouper) reset() {
	gr.Charge(-len(gr.parts) * gr.partSize())
	gr.spare, gr.parts, gr.last = append(gr.spare, gr.parts...), gr.parts[:0], nil
	clear(gr.byTerms)
	clear(gr.varies)
}

func (gr *grouper) close(p *part) {
	p.rows = gr.Total(&p.count)
	for a := range p.folds {
		gr.closeFold(&p.folds[a])
	}
}

// absorb adds the rows of a closed part to a group, where a truth holds.
func (gr *grouper) absorb(group, p *part, truth model.Term, same []value) {
	if truth == model.False {
		return
	}
	gr.collect(&group.count, gr.weigh(truth, p.rows))
	for a, aggregate := range gr.aggregates {
		if aggregate.Fold == algebra.Same {
			gr.fold(aggregate, &group.folds[a], truth, same[:1])
			same = same[1:]
		} else {
			gr.merge(&group.folds[a], &p.folds[a], truth)
		}
	}
}
