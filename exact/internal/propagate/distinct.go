package propagate

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// countingWords bounds the size of a group whose options are counted at every step.
	countingWords = 2048
	// cliqueWork bounds the search for cliques.
	cliqueWork = 20_000_000
)

// group is the variables of a DISTINCT choice.
type group struct {
	members []int32
	// union is scratch. It is nil unless the members are few, listed, and have one domain.
	union bitset
}

func (e *engine) addGroups() {
	for _, view := range e.model.Views {
		for choice, distinct := range view.Distinct {
			if !distinct || view.Rows < 2 {
				continue
			}
			var g group
			first, alike := view.Variable(0, choice), true
			for row := range view.Rows {
				v := view.Variable(row, choice)
				g.members, e.cells[v].group = append(g.members, v), int32(len(e.groups))+1
				alike = alike && e.cells[v].options != nil && e.model.Variables[v].Domain == e.model.Variables[first].Domain
			}
			if words := len(e.cells[first].options); alike && words*len(g.members) <= countingWords {
				g.union = make(bitset, words)
			}
			e.groups = append(e.groups, g)
		}
	}
}

// keepDistinct takes a fixed variable's key from the rest of its group.
func (e *engine) keepDistinct(id int32) bool {
	domain, option := e.model.Variables[id].Domain, e.cells[id].low
	if option == domain.Null() {
		return true
	}
	for _, other := range e.groups[e.cells[id].group-1].members {
		if !e.spend(2) || other != id && !e.remove(other, e.model.Variables[other].Domain.Like(domain, option)) {
			return false
		}
	}
	return true
}

// needsKey reports whether a variable can no longer be NULL, which is its last option.
func (e *engine) needsKey(id int32) bool {
	return e.cells[id].high != e.model.Variables[id].Domain.Null()
}

// hasEnoughOptions checks that the first open members of a group, however many, have as many options among them.
func (e *engine) hasEnoughOptions(g *group) bool {
	clear(g.union)
	e.work += int64(len(g.members) * len(g.union))
	needed, found := 0, 0
	for _, id := range g.members {
		if c := &e.cells[id]; !c.isFixed() && e.needsKey(id) {
			for i, word := range c.options {
				found += bits.OnesCount64(word &^ g.union[i])
				g.union[i] |= word
			}
			if needed++; found < needed {
				e.culprit = id
				return false
			}
		}
	}
	return true
}

// lacksValues reports whether some things that must all differ have too few values among them.
func (e *engine) lacksValues() bool {
	for _, g := range e.groups {
		members := slices.DeleteFunc(slices.Clone(g.members), func(id int32) bool { return !e.needsKey(id) })
		keys := map[int64]bool{}
		for _, id := range members {
			c, variable := &e.cells[id], &e.model.Variables[id]
			rank, _ := variable.Allowed.Rank(c.low)
			for ; rank < variable.Allowed.Count() && len(keys) < len(members) && e.spend(3); rank++ {
				x := variable.Allowed.At(rank)
				if x > c.high {
					break
				}
				if c.has(x) {
					keys[variable.Domain.Key(x)] = true
				}
			}
		}
		if len(keys) < len(members) {
			return true
		}
	}
	return e.hasStarvedClique()
}

// differences returns the terms that must differ from some others, and for each the sorted indexes of those.
func (e *engine) differences() (terms []ref, neighbours [][]int32) {
	indexes := map[ref]int32{}
	indexOf := func(r ref) int32 {
		i, known := indexes[r]
		if !known {
			i = int32(len(terms))
			indexes[r], terms, neighbours = i, append(terms, r), append(neighbours, nil)
		}
		return i
	}
	counts := func(r ref) bool { return e.isListed(r) && !e.canBe(r, model.Absent) }
	for id, in := range e.inputs {
		if e.model.Nodes[id].Kind == model.MatchNode && e.cells[id].high == 0 && counts(in[0]) && counts(in[1]) && e.spend(10) {
			x, y := indexOf(in[0]), indexOf(in[1])
			neighbours[x], neighbours[y] = append(neighbours[x], y), append(neighbours[y], x)
		}
	}
	for _, list := range neighbours {
		slices.Sort(list)
		e.spend(4 * len(list))
	}
	return terms, neighbours
}

// hasStarvedClique grows a clique greedily from each term, and counts its values.
func (e *engine) hasStarvedClique() bool {
	terms, neighbours := e.differences()
	byDegree := func(x, y int32) int { return cmp.Compare(len(neighbours[x]), len(neighbours[y])) }
	values := map[int64]bool{}
	for first, budget := 0, cliqueWork; first < len(terms) && budget > 0; first++ {
		clear(values)
		candidates := slices.Clone(neighbours[first])
		for member, size := int32(first), 1; ; size++ {
			e.scratch = e.appendValues(e.scratch[:0], terms[member])
			for _, value := range e.scratch {
				values[value] = true
			}
			if len(values) < size {
				return true
			}
			work := 4 * (len(candidates) + len(e.scratch))
			if budget -= work; !e.spend(work) || size+len(candidates) <= len(values) {
				break
			}
			member = slices.MaxFunc(candidates, byDegree)
			candidates = slices.DeleteFunc(candidates, func(other int32) bool {
				_, differs := slices.BinarySearch(neighbours[member], other)
				return !differs
			})
		}
	}
	return false
}
