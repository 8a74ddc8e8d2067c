package ground

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/dependency"
	"github.com/choosedb/choosedb/planner/internal/split"
)

// The search for splits is bounded by counts and never by the clock, so that one snapshot gives one model.
const (
	narrowestSplit, widestSplit = 3, 20
	// splitCells is the most cells that are searched for one rule. A table counts as at least searchCells.
	splitCells, searchCells = 1 << 20, 1 << 16
	dependencyMemory        = 16 << 20
	splitDependencies       = 128
	splitNodes              = 200
)

// Split describes a table constraint that was cut into projections.
type Split struct {
	Rows  int
	Parts []SplitPart
}

// SplitPart is one of the projections.
type SplitPart struct {
	Columns []string
	Rows    int
}

// SetSplitting says when table constraints are split.
func (g *Grounder) SetSplitting(when solve.Splitting) { g.splitting = when }

// maySplit is the cost model. A look-up keeps a row in one word whatever its width, and propagates at least as well
// as its projections, one of which has as many rows. So a split pays only where there is no look-up, because a row
// does not fit a word: the table would then take nodes for each of its rows.
func (g *Grounder) maySplit(s *step, whole *lookup) bool {
	if !s.wanted || len(s.needed) > 0 {
		return false
	}
	return g.splitting == solve.SplitAlways || g.splitting == solve.SplitWhereItPays && whole == nil
}

// splitLookup returns a look-up made of projections whose join is the rows, or nil if it finds none.
// It says whether some row matches, and not how many do.
func (g *Grounder) splitLookup(s *step, keys []int, rows []int32) *lookup {
	cells := max(searchCells, len(keys)*len(rows))
	if len(keys) < narrowestSplit || len(keys) > widestSplit || len(rows) < 2 || g.rule.searched+cells > splitCells {
		return nil
	}
	g.rule.searched += cells
	table := make(dependency.Table, len(keys))
	wanted := make([]int64, len(rows))
	for c, key := range keys {
		for i, row := range rows {
			wanted[i], _ = g.wanted(s, key, row)
		}
		table[c] = model.Ranks(wanted)
	}
	parts := g.partsOf(table)
	if len(parts) < 2 {
		return nil
	}
	l, described := &lookup{}, Split{Rows: len(rows)}
	for _, part := range parts {
		var own []int
		var names []string
		for c, key := range keys {
			if part.Columns>>c&1 != 0 {
				own, names = append(own, key), append(names, g.columnName(s, key))
			}
		}
		projection := g.newLookup(s, own, distinctOn(table, part.Columns, rows))
		if projection == nil {
			return nil
		}
		l.parts, described.Parts = append(l.parts, projection), append(described.Parts, SplitPart{names, part.Tuples})
	}
	g.rule.Splits = append(g.rule.Splits, described)
	return l
}

func (g *Grounder) partsOf(table dependency.Table) (parts []split.Part) {
	// Past its memory the search fails, and the table stays whole.
	if dependencies, err := dependency.Find(g.ctx, table, dependencyMemory); err == nil {
		// Any of the dependencies give a lossless split, and those with few columns give the narrow parts.
		slices.SortStableFunc(dependencies, func(x, y dependency.Dependency) int {
			return cmp.Compare(bits.OnesCount64(uint64(x.Determinant)), bits.OnesCount64(uint64(y.Determinant)))
		})
		parts, _ = split.Find(g.ctx, table, dependencies[:min(len(dependencies), splitDependencies)], split.Request{MostNodes: splitNodes})
	}
	check(g.ctx.Err())
	return parts
}

// distinctOn returns the first of the rows with each combination of some columns.
func distinctOn(table dependency.Table, columns dependency.Columns, rows []int32) (first []int32) {
	seen := trie{}
	for i, row := range rows {
		before, id := len(seen), int32(0)
		for c := range table {
			if columns>>c&1 != 0 {
				id = seen.add(id, int64(table[c][i]))
			}
		}
		if len(seen) > before {
			first = append(first, row)
		}
	}
	return first
}

// columnName returns the name of the column that a key reads.
func (g *Grounder) columnName(s *step, key int) string {
	for _, side := range s.keys[key].equality.Args {
		if at := slices.Index(s.input.Slots, side.Slot); side.Op == algebra.Column && at >= 0 && s.input.Kind == algebra.Data {
			return s.input.Plan.Schema(g.ctx)[at].Name
		}
	}
	return "an expression"
}

// inParts returns whether a step's probes are in every part of a split.
func (g *Grounder) inParts(l *lookup, s *step) model.Term {
	var met model.Sum
	for _, part := range l.parts {
		selector, known := g.selectorOf(part, s)
		met.Add(g.weigh(known, g.Lookup(part.layers[0].weight, selector)))
	}
	return g.AtLeast(g.Total(&met), int64(len(l.parts)))
}
