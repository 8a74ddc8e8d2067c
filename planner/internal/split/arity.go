package split

import "slices"

// leastArity returns the narrowest split of a scope (the paper's algorithms 3 to 5).
//
// Where the paper branches on dependencies, this branches on the columns that stay in the remainder. The two reach the
// same arities, because the cuts that derive a scope from a remainder form no cycle, and there are far fewer columns.
func (s *search) leastArity(scope columns) plan {
	if p, ok := s.solved[scope]; ok {
		return p
	}
	best := s.measured(s.greedy(scope))
	if !s.step() {
		return best
	}
	cuts := s.priced(scope, func(inner columns) int { return s.leastArity(inner).cost })
	for best.cost > 1 {
		cuts = slices.DeleteFunc(cuts, func(c cut) bool { return c.cost >= best.cost })
		kept, found := s.keep(scope, cuts, 0, 0, best.cost-1)
		if !found {
			break
		}
		var used []cut
		derive(kept, cuts, func(c cut) { used = append(used, c) })
		best = s.measured(s.apply(scope, used))
	}
	s.solved[scope] = best
	return best
}

// keep looks for at most room columns, none of them barred, from which with the known ones the cuts derive the scope.
func (s *search) keep(scope columns, cuts []cut, known, barred columns, room int) (kept columns, found bool) {
	if !s.step() {
		return 0, false
	}
	if known = derive(known, cuts, nil); known == scope {
		return 0, true
	}
	if room == 0 {
		return 0, false
	}
	var open []cut
	var derivable columns
	for _, c := range cuts {
		if known&only(c.Dependent) == 0 {
			open = append(open, c)
			derivable |= only(c.Dependent)
		}
	}
	if width(scope&^known)-mostGain(open, func(cut) int { return 1 }) > room {
		return 0, false
	}
	// A column that nothing derives must stay, so it goes first and has no second branch.
	for _, candidates := range []columns{scope &^ derivable, derivable} {
		for column := range each(candidates &^ known &^ barred) {
			if kept, found := s.keep(scope, open, known|only(column), barred, room-1); found {
				return kept | only(column), true
			}
			barred |= only(column)
			if s.stopped || derive(known|scope&^barred, open, nil) != scope {
				return 0, false
			}
		}
	}
	return 0, false
}

// derive returns the closure of known under the cuts. It tells use, unless that is nil, of each cut that adds a column.
func derive(known columns, cuts []cut, use func(cut)) columns {
	for grew := true; grew; {
		grew = false
		for _, c := range cuts {
			if within(c.Determinant, known) && known&only(c.Dependent) == 0 {
				known |= only(c.Dependent)
				grew = true
				if use != nil {
					use(c)
				}
			}
		}
	}
	return known
}
