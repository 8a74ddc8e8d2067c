package ground

import (
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// mostCompared is the most pairs of rows that the windows of one rule may compare. More might pass the memory limit.
const mostCompared = 1 << 21

// windowRow is one row, as one window function sees it.
type windowRow struct {
	exists                 model.Term
	args, partition, order []value
	result                 value
}

// window computes the rows of a Window input.
func (g *Grounder) window(r *relation, input *algebra.Input) {
	branch, width := input.Branches[0], len(input.Branches[0].Columns)
	var listed []item
	seen := make([][]*windowRow, len(input.Aggregates))
	g.each(branch.Block, func(weight model.Term) bool {
		for copies := range weight.Max() {
			exists, values := g.AtLeast(weight, copies+1), make([]value, width)
			for i, e := range branch.Columns {
				if g.used[input.Slots[i]] {
					values[i] = g.eval(e)
				}
			}
			for i, a := range input.Aggregates {
				if g.used[input.Slots[width+i]] {
					seen[i] = append(seen[i], g.windowRow(a, exists))
				}
			}
			if listed = append(listed, item{exists, values}); len(input.Free) == 0 {
				g.Charge(400 * len(input.Slots))
			}
			g.Work(len(input.Slots))
		}
		return true
	})
	for i, a := range input.Aggregates {
		for _, rows := range g.partitions(a.Over, seen[i]) {
			g.newSequence(a.Over, rows).compute(a)
		}
	}
	for at, row := range listed {
		g.addRow(r, input, row.weight, func(column int) value {
			if column < width {
				return row.values[column]
			}
			return seen[column-width][at].result
		})
	}
}

func (g *Grounder) windowRow(a *algebra.Aggregate, exists model.Term) *windowRow {
	row := &windowRow{exists: exists}
	for _, e := range a.Args {
		row.args = append(row.args, g.eval(e))
	}
	for _, key := range a.Over.Partition {
		row.partition = append(row.partition, g.eval(key.Expr))
	}
	for _, key := range a.Over.Order {
		row.order = append(row.order, g.eval(key.Expr))
	}
	return row
}

// partitions parts rows by those of their keys that are data.
func (g *Grounder) partitions(over *algebra.Over, rows []*windowRow) (parted [][]*windowRow) {
	ids, numbers, places := trie{}, make([]int32, len(rows)), map[int32]int{}
	for k, key := range over.Partition {
		isData := true
		for _, row := range rows {
			isData = isData && row.partition[k].isConstant()
		}
		for i := 0; isData && i < len(rows); i++ {
			g.noteComparison(&rows[i].partition[k])
			numbers[i] = ids.add(numbers[i], g.key(g.datum(&rows[i].partition[k]), key.Domain))
		}
	}
	for i, row := range rows {
		if _, known := places[numbers[i]]; !known {
			places[numbers[i]], parted = len(parted), append(parted, nil)
		}
		parted[places[numbers[i]]] = append(parted[places[numbers[i]]], row)
	}
	return parted
}

// compute sets the result of each row.
func (s *sequence) compute(a *algebra.Aggregate) {
	if !s.whole && a.Fold < algebra.Same && s.over.From == -algebra.Unbounded && s.over.To == algebra.Unbounded && s.byGroups(a) {
		return
	}
	if !s.isLinear(a) {
		if s.rule.compared += len(s.rows) * len(s.rows); s.rule.compared > mostCompared {
			unsupported("its order would compare too many pairs of rows")
		}
	}
	var run running
	for i, row := range s.rows {
		switch a.Fold {
		case algebra.RowNumber:
			row.result = integer(s.place(i).Plus(1))
		case algebra.Rank, algebra.DenseRank:
			row.result = integer(s.rank(i, a.Fold == algebra.DenseRank).Plus(1))
		case algebra.First, algebra.Last:
			row.result = s.valueAt(i, a.Fold == algebra.Last)
		default:
			row.result = s.aggregate(a, i, &run)
		}
	}
}

// isLinear reports whether the work for a function grows only about as the rows do.
func (s *sequence) isLinear(a *algebra.Aggregate) bool {
	switch a.Fold {
	case algebra.RowNumber:
		return s.sorted || s.permutes
	case algebra.Rank:
		return s.sorted && s.full || s.permutes
	case algebra.DenseRank:
		return s.permutes
	case algebra.First, algebra.Last:
		return s.sorted && s.full
	case algebra.Min, algebra.Max:
		return s.isCertain() && (s.over.From > -algebra.Unbounded) == (s.over.To < algebra.Unbounded)
	}
	return s.isCertain() && (s.over.From == -algebra.Unbounded || s.over.To < algebra.Unbounded)
}

// isCertain reports whether each frame has all those rows of one stretch that exist.
func (s *sequence) isCertain() bool {
	fromStart := s.over.From == -algebra.Unbounded
	return s.sorted && (s.full || fromStart && s.over.To == 0) || s.whole && fromStart && s.over.To == algebra.Unbounded
}

// byGroups aggregates once for each value of the partition's keys, and has each row pick its own. It reports false,
// having done nothing, where they have about as many values as there are rows.
func (s *sequence) byGroups(a *algebra.Aggregate) bool {
	domains := domainsOf(s.over.Partition)
	gr := s.newGrouper(domains, []*algebra.Aggregate{a})
	for _, row := range s.rows {
		p := gr.partFor(row.partition)
		s.collect(&p.count, row.exists)
		s.fold(a, &p.folds[0], row.exists, row.args)
	}
	families := gr.families()
	if len(families) != 1 {
		return false
	}
	groups := gr.deal(families[0], len(s.rows)/2)
	if len(groups) == 0 {
		return false
	}
	truths, results := make([]model.Term, len(groups)), make([]value, len(groups))
	for k, p := range groups {
		present := s.AtLeast(p.rows, 1)
		results[k] = s.result(a, &p.folds[0], present, present)
	}
	for _, row := range s.rows {
		for k, p := range groups {
			truths[k] = s.together(row, &windowRow{partition: p.keys})
		}
		row.result = s.pick(truths, results)
	}
	return true
}

func domainsOf(keys []algebra.Key) []*algebra.Domain {
	domains := make([]*algebra.Domain, len(keys))
	for k, key := range keys {
		domains[k] = key.Domain
	}
	return domains
}

// valueAt returns the argument in the first or the last row of a row's frame, or the default where that is empty.
func (s *sequence) valueAt(i int, last bool) value {
	var truths []model.Term
	var values []value
	var count model.Sum
	from, to := s.reach(i)
	if s.sorted && s.full && from < to {
		if last {
			from = to - 1
		}
		return s.rows[from].args[0]
	}
	for j := from; j < to; j++ {
		truth := s.with(i, j)
		if last || s.over.From != -algebra.Unbounded || s.over.To < 0 {
			truth = s.inFrame(i, j)
		}
		if truth != model.False && (s.over.From != s.over.To || s.over.Peers) {
			truth = s.And(truth, s.endsFrame(i, j, last))
		}
		if truth != model.False {
			truths, values = append(truths, truth), append(values, s.rows[j].args[0])
			s.collect(&count, truth)
		}
	}
	if len(values) == 0 {
		return s.rows[i].args[1]
	}
	found := s.AtLeast(s.Total(&count), 1)
	if s.permutes && s.over.From == s.over.To && !s.over.Peers {
		target := s.place(i).Plus(s.over.From)
		found = s.And(s.AtLeast(target, 0), s.AtLeast(target, int64(len(s.rows))).Not())
	}
	if found == model.True {
		return s.pick(truths, values)
	}
	return s.either(found, s.pick(truths, values), s.rows[i].args[1])
}

// running keeps what the frames of one row after another have in common.
type running struct {
	// prefix is the closed fold of the rows before end.
	prefix fold
	end    int
	// The last frame, and its result.
	from, to int
	result   value
}

// prefixRows is how many rows a running total takes in at a time. It keeps both the sums short and their chain.
const prefixRows = 32

func (s *sequence) aggregate(a *algebra.Aggregate, i int, run *running) value {
	from, to := s.reach(i)
	certain := s.isCertain()
	if certain && i > 0 && from == run.from && to == run.to {
		return run.result
	}
	run.from, run.to = from, to
	f := &fold{}
	if certain && s.over.From == -algebra.Unbounded {
		s.merge(f, &run.prefix, model.True)
		from = run.end
	}
	for j := from; j < to; j++ {
		truth := s.rows[j].exists
		if !certain {
			truth = s.inFrame(i, j)
		}
		s.fold(a, f, truth, s.rows[j].args)
	}
	s.closeFold(f)
	if to-run.end >= prefixRows {
		run.prefix, run.end = *f, to
	}
	run.result = s.result(a, f, model.True, model.True)
	return run.result
}
