package ilp

import (
	"cmp"
	"slices"
)

// literal is a 0/1 column (twice its number) or its complement (one more).
type literal int32

func (l literal) column() int32 { return int32(l >> 1) }

func (l literal) value(x []float64) float64 {
	if l&1 == 1 {
		return 1 - x[l>>1]
	}
	return x[l>>1]
}

// item is a literal with a positive weight.
type item struct {
	literal literal
	weight  int64
}

// knapsack relaxes the row's upper limit (sign 1) or lower limit (sign -1) to its free 0/1 columns, by putting the
// others where they weigh least. It appends to items.
func (row Row) knapsack(sign int64, lower, upper []int64, items []item) (_ []item, capacity int64) {
	if capacity = row.High; sign < 0 {
		capacity = -clamp(row.Low)
	}
	if capacity >= beyond {
		return items, 0
	}
	for k, j := range row.Columns {
		c := sign * row.Coefficients[k]
		capacity -= min(c*lower[j], c*upper[j])
		if lower[j] == 0 && upper[j] == 1 {
			if c > 0 {
				items = append(items, item{literal(2 * j), c})
			} else {
				items = append(items, item{literal(2*j + 1), -c})
			}
		}
	}
	return items, capacity
}

// rowOf states that the items, of distinct columns, weigh at most capacity.
func rowOf(items []item, capacity int64) Row {
	row := Row{make([]int32, len(items)), make([]int64, len(items)), noLow, capacity}
	for k, it := range items {
		row.Columns[k], row.Coefficients[k] = it.literal.column(), it.weight
		if it.literal&1 == 1 {
			row.Coefficients[k] = -it.weight
			row.High -= it.weight
		}
	}
	return row
}

// conflicts holds cliques: sets of literals of which at most one is true.
type conflicts struct {
	run     *run
	cliques [][]literal
	of      [][]int32 // each literal's cliques
	stamps  []int
	stamp   int
}

func newConflicts(r *run, columns int) *conflicts {
	return &conflicts{run: r, of: make([][]int32, 2*columns), stamps: make([]int, 2*columns)}
}

// findConflicts takes from each row the heaviest items, of which no two fit together.
func findConflicts(r *run, p *Program) *conflicts {
	c := newConflicts(r, len(p.Cost))
	var items []item
	for _, row := range p.Rows {
		for _, sign := range [2]int64{1, -1} {
			var capacity int64
			items, capacity = row.knapsack(sign, p.Lower, p.Upper, items[:0])
			items = slices.DeleteFunc(items, func(it item) bool { return it.weight <= capacity/2 })
			if len(items) >= 2 {
				c.add(items)
			}
		}
		r.spend(int64(2 + len(row.Columns)))
	}
	return c
}

func (c *conflicts) add(items []item) {
	clique := make([]literal, len(items))
	for k, it := range items {
		clique[k] = it.literal
		c.of[it.literal] = append(c.of[it.literal], int32(len(c.cliques)))
	}
	c.cliques = append(c.cliques, clique)
}

// neighbours stamps the literals of other columns that conflict with l, and appends them to list.
func (c *conflicts) neighbours(l literal, list []literal) []literal {
	c.stamp++
	size := 0
	for _, k := range c.of[l] {
		for _, other := range c.cliques[k] {
			if c.stamps[other] != c.stamp && other.column() != l.column() {
				c.stamps[other] = c.stamp
				list = append(list, other)
			}
		}
		size += 2 + len(c.cliques[k])
	}
	c.run.spend(int64(1 + size/2))
	return list
}

// grow extends a clique greedily, preferring literals in the given order.
func (c *conflicts) grow(seed []literal, order func(a, b literal) int) []item {
	candidates := c.neighbours(seed[0], nil)
	clique := []item{{seed[0], 1}}
	var scratch []literal
	take := func(l literal) {
		clique = append(clique, item{l, 1})
		scratch = c.neighbours(l, scratch[:0])
		candidates = slices.DeleteFunc(candidates, func(other literal) bool { return c.stamps[other] != c.stamp })
	}
	for _, l := range seed[1:] {
		take(l)
	}
	for len(candidates) > 0 && len(clique) < 500 && !c.run.stopped {
		take(slices.MinFunc(candidates, order))
	}
	return clique
}

// mergeCliques returns the rows, with those that forbid a pair replaced by cliques that cover them.
func mergeCliques(r *run, p *Program) []Row {
	const effort = 20_000_000
	all, merged := findConflicts(r, p), newConflicts(r, len(p.Cost))
	deadline := r.work + effort
	var rows []Row
	for _, row := range p.Rows {
		if len(row.Columns) != 2 || row.Low != noLow || r.work > deadline || !r.spend(10) {
			rows = append(rows, row)
			continue
		}
		pair, capacity := row.knapsack(1, p.Lower, p.Upper, nil)
		if len(pair) != 2 || capacity != 1 || pair[0].weight != 1 || pair[1].weight != 1 {
			rows = append(rows, row)
			continue
		}
		a, b := pair[0].literal, pair[1].literal
		r.spend(int64(len(merged.of[a])))
		covered := slices.ContainsFunc(merged.of[a], func(k int32) bool {
			_, found := slices.BinarySearch(merged.of[b], k)
			return found
		})
		if !covered {
			clique := all.grow([]literal{a, b}, func(a, b literal) int { return len(merged.of[a]) - len(merged.of[b]) })
			merged.add(clique)
			rows = append(rows, rowOf(clique, 1))
		}
	}
	return rows
}

// separate returns cliques, grown from the fractional literals of x, that x may break.
func (c *conflicts) separate(x []float64) (cuts []Row) {
	const effort = 2_000_000
	deadline := c.run.work + effort
	used := make([]bool, len(c.of))
	for l := range literal(len(c.of)) {
		if used[l] || len(c.of[l]) < 2 || !fractional(l.value(x)) || c.run.work > deadline {
			continue
		}
		clique := c.grow([]literal{l}, func(a, b literal) int { return cmp.Compare(b.value(x), a.value(x)) })
		sum := 0.0
		for _, it := range clique {
			sum += it.literal.value(x)
		}
		if sum > 1.01 {
			for _, it := range clique {
				used[it.literal] = true
			}
			cuts = append(cuts, rowOf(clique, 1))
		}
	}
	return cuts
}
