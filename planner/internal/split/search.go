package split

import (
	"cmp"
	"context"
	"iter"
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/planner/internal/dependency"
)

type columns = dependency.Columns

func only(column int) columns { return 1 << column }

func width(c columns) int { return bits.OnesCount64(uint64(c)) }

func within(inner, outer columns) bool { return inner&^outer == 0 }

func each(c columns) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(c); rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

// A cut is a dependency as a step of a split: it takes its dependent out of a scope, for the price of its own scope.
type cut struct {
	dependency.Dependency
	cost int // of splitting its own scope
}

func (c cut) scope() columns { return c.Determinant | only(c.Dependent) }

// A plan is a split of one scope, with its arity or size.
type plan struct {
	scopes []columns
	cost   int
}

type search struct {
	Request
	ctx   context.Context
	table *projector
	whole columns
	cuts  []cut // narrowest first

	// What can be done inside a cut's scope depends on that scope alone, so each is solved once.
	solved map[columns]plan
	floors map[columns]int

	nodes   int
	stopped bool
}

func newSearch(ctx context.Context, t dependency.Table, dependencies []dependency.Dependency, r Request) *search {
	s := &search{
		Request: r, ctx: ctx, table: newProjector(t), whole: only(len(t)) - 1,
		solved: map[columns]plan{}, floors: map[columns]int{},
	}
	for _, d := range dependencies {
		s.cuts = append(s.cuts, cut{Dependency: d})
	}
	slices.SortFunc(s.cuts, func(a, b cut) int {
		return cmp.Or(width(a.Determinant)-width(b.Determinant),
			cmp.Compare(a.Determinant, b.Determinant), a.Dependent-b.Dependent)
	})
	return s
}

// step counts a node and says whether the search may visit it.
func (s *search) step() bool {
	s.nodes++
	s.stopped = s.stopped || s.MostNodes != 0 && s.nodes > s.MostNodes || s.ctx.Err() != nil
	return !s.stopped
}

// inside returns the cuts that apply to a scope, narrowest first.
func (s *search) inside(scope columns) (cuts []cut) {
	widest := width(scope) - 2
	for _, c := range s.cuts {
		if width(c.Determinant) > widest {
			break
		}
		if within(c.scope(), scope) {
			cuts = append(cuts, c)
		}
	}
	return cuts
}

// priced returns the cuts that apply to a scope with their costs, cheapest first; none once the search has stopped.
func (s *search) priced(scope columns, cost func(columns) int) []cut {
	cuts := s.inside(scope)
	for i := range cuts {
		if cuts[i].cost = cost(cuts[i].scope()); s.stopped {
			return nil
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return a.cost - b.cost })
	return cuts
}

// remainder is what the cuts leave of a scope.
func remainder(scope columns, cuts []cut) columns {
	for _, c := range cuts {
		scope &^= only(c.Dependent)
	}
	return scope
}

// apply returns the scopes left by cuts whose own scopes are solved (the paper's algorithm 1).
func (s *search) apply(scope columns, cuts []cut) []columns {
	scopes := []columns{remainder(scope, cuts)}
	for _, c := range cuts {
		scopes = append(scopes, s.solved[c.scope()].scopes...)
	}
	return scopes
}

// outermost returns the scopes that no other contains, once each.
func outermost(scopes []columns) (kept []columns) {
	widestFirst := slices.Clone(scopes)
	slices.SortFunc(widestFirst, func(a, b columns) int { return cmp.Or(width(b)-width(a), cmp.Compare(a, b)) })
	for _, scope := range widestFirst {
		if !slices.ContainsFunc(kept, func(outer columns) bool { return within(scope, outer) }) {
			kept = append(kept, scope)
		}
	}
	return kept
}

// measured returns the outermost scopes with the cost that the request minimizes.
func (s *search) measured(scopes []columns) plan {
	p := plan{scopes: outermost(scopes)}
	for _, scope := range p.scopes {
		if s.BySize {
			p.cost += s.table.size(scope)
		} else {
			p.cost = max(p.cost, width(scope))
		}
	}
	return p
}

// greedy takes, narrowest first, each cut that fits with those before it and, for size, saves more than it costs.
// For arity it reads no rows, so it finishes even after the deadline.
func (s *search) greedy(scope columns) (scopes []columns) {
	var order precedence
	for _, c := range s.inside(scope) {
		if s.BySize && s.ctx.Err() != nil {
			break
		}
		if !order.admits(c) {
			continue
		}
		inner := s.greedy(c.scope())
		if s.BySize && s.measured(inner).cost >= s.table.tuples(scope) {
			continue
		}
		order.add(c)
		scopes = append(scopes, inner...)
	}
	return append(scopes, scope&^order.removed)
}
