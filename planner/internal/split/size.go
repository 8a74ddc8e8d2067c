package split

import "slices"

// A walk is a branch and bound over the sets of cuts that can be applied together (the paper's algorithm 4).
type walk struct {
	saving int // by each column that leaves the scope
	limit  func() int
	visit  func(chosen []cut, cost int) // sees every set that costs less than the limit
}

// branch extends chosen, which costs cost, by each subset of the candidates, all of which order admits.
func (s *search) branch(w *walk, candidates, chosen []cut, order precedence, cost int) {
	if cost < w.limit() {
		w.visit(chosen, cost)
	}
	gain := func(c cut) int { return w.saving - c.cost }
	for i, c := range candidates {
		// Candidates come cheapest first, so once one gains nothing, no later one loses less.
		if cost-mostGain(candidates[i:], gain)-min(gain(c), 0) >= w.limit() || !s.step() {
			return
		}
		next := order
		next.add(c)
		var rest []cut
		for _, other := range candidates[i+1:] {
			if next.admits(other) {
				rest = append(rest, other)
			}
		}
		s.branch(w, rest, append(slices.Clip(chosen), c), next, cost-gain(c))
	}
}

// leastSum returns the smallest split of a scope when every part is paid for, even one that another contains (the
// paper's algorithms 3, 4 and 6). A cut leaves the number of rows in the remainder as it was.
func (s *search) leastSum(scope columns) plan {
	if p, ok := s.solved[scope]; ok {
		return p
	}
	best := plan{scopes: []columns{scope}, cost: s.table.size(scope)}
	if !s.step() {
		return best
	}
	w := walk{
		saving: s.table.tuples(scope),
		limit:  func() int { return best.cost },
		visit:  func(chosen []cut, cost int) { best = plan{s.apply(scope, chosen), cost} },
	}
	cuts := s.priced(scope, func(inner columns) int { return s.leastSum(inner).cost })
	cuts = slices.DeleteFunc(cuts, func(c cut) bool { return c.cost >= w.saving })
	s.branch(&w, cuts, nil, precedence{}, best.cost)
	s.solved[scope] = best
	return best
}

// leastSize improves best, or proves that nothing does. The paper takes the scopes of two cuts to be independent, but
// what remains of one may lie inside the other and then costs nothing. So this searches all scopes together, bounding
// each that is still open by its floor.
func (s *search) leastSize(best plan) plan {
	var expand func(open, closed []columns, bound int)
	descend := func(open, closed []columns, scope columns, chosen []cut, bound int) {
		open = slices.Clone(open)
		for _, c := range chosen {
			open = append(open, c.scope())
		}
		expand(open, append(slices.Clip(closed), remainder(scope, chosen)), bound)
	}
	expand = func(open, closed []columns, bound int) {
		if bound >= best.cost || !s.step() {
			return
		}
		if len(open) == 0 {
			if p := s.measured(closed); p.cost < best.cost {
				best = p
			}
			return
		}
		scope := open[0]
		others := bound - s.floor(scope)
		s.branch(&walk{
			limit: func() int { return best.cost - others },
			visit: func(chosen []cut, cost int) {
				descend(open[1:], closed, scope, chosen, others+cost+s.remainderFloor(scope, chosen))
			},
		}, s.priced(scope, s.floor), nil, precedence{}, 0)
	}
	s.branch(&walk{
		saving: s.table.tuples(s.whole),
		limit:  func() int { return best.cost },
		visit:  func(chosen []cut, cost int) { descend(nil, nil, s.whole, chosen, cost) },
	}, s.priced(s.whole, s.floor), nil, precedence{}, s.table.size(s.whole))
	return best
}

// floor bounds from below what the parts of a cut's scope add to any split.
func (s *search) floor(scope columns) int {
	least, ok := s.floors[scope]
	if ok || !s.step() {
		return least
	}
	least = s.leastSum(scope).cost
	s.branch(&walk{
		limit: func() int { return least },
		visit: func(chosen []cut, cost int) { least = min(least, cost+s.remainderFloor(scope, chosen)) },
	}, s.priced(scope, s.floor), nil, precedence{}, 0)
	s.floors[scope] = least
	return least
}

// remainderFloor is the size of what the chosen cuts leave of a scope, or 0 if a cut from outside might contain that.
// Containment in a chosen cut needs no thought: the same parts arise without that cut. An uncut scope is never
// contained, for it holds a dependency, which no minimal determinant does.
func (s *search) remainderFloor(scope columns, chosen []cut) int {
	rest := remainder(scope, chosen)
	contains := func(c cut) bool { return scope&only(c.Dependent) == 0 && within(rest, c.Determinant) }
	if len(chosen) > 0 && slices.ContainsFunc(s.cuts, contains) {
		return 0
	}
	return width(rest) * s.table.tuples(scope)
}
