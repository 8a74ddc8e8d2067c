package split

import "github.com/choosedb/choosedb/planner/internal/dependency"

// precedence orders the cuts of one scope. A cut must come before any that removes a column of its determinant, so a
// set of cuts can be applied exactly when these demands form no cycle.
type precedence struct {
	removed columns
	// before holds, for each column, the dependents that must be removed before it is.
	before [dependency.MostColumns]columns
}

func (p *precedence) admits(c cut) bool {
	return p.removed&only(c.Dependent) == 0 && p.before[c.Dependent]&c.Determinant == 0
}

func (p *precedence) add(c cut) {
	p.removed |= only(c.Dependent)
	earlier := p.before[c.Dependent] | only(c.Dependent)
	for column, before := range p.before {
		if (before|only(column))&c.Determinant != 0 {
			p.before[column] |= earlier
		}
	}
}

// mostGain bounds from above the total gain of cuts that form no cycle: the cuts left out are a feedback vertex set,
// which takes all but one of any clique (the paper's algorithms 5 and 6). The cuts of one dependent are a clique, and
// two such cliques merge when every cut of each needs the other's dependent.
func mostGain(cuts []cut, gain func(cut) int) (total int) {
	var (
		best       [dependency.MostColumns]int
		needed     [dependency.MostColumns]columns
		dependents columns
	)
	for _, c := range cuts {
		g, y := gain(c), c.Dependent
		if g <= 0 {
			continue
		}
		if best[y] == 0 {
			needed[y] = c.Determinant
		}
		needed[y] &= c.Determinant
		best[y] = max(best[y], g)
		dependents |= only(y)
	}
	for dependents != 0 {
		var clique columns
		joinable, most := dependents, 0
		for y := range each(dependents) {
			if joinable&only(y) != 0 && within(clique, needed[y]) {
				clique |= only(y)
				joinable &= needed[y]
				most = max(most, best[y])
			}
		}
		dependents &^= clique
		total += most
	}
	return total
}
