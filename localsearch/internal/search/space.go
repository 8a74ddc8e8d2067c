package search

import (
	"context"
	"slices"
	"sync"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
)

// space is the states that a search may visit: each variable has an allowed option, and the variables of a
// DISTINCT choice differ. No move leaves it. It is immutable.
type space struct {
	*circuit.Circuit
	ctx     context.Context
	allowed []*menu // by variable
	// pools has the DISTINCT choices, and poolOf the index of each variable's, or -1.
	pools  []pool
	poolOf []int32
	// matters says of each variable whether any cost rests on it.
	matters  []bool
	routes   func() []*route
	timeline func() *timeline
	tariff   func() *tariff
	size     int64 // see count; 0 until it is needed

	crowded *Choice // set where the space is empty
	culprit []int32 // the variables that show it
}

// pool is the variables that compete for the keys of a DISTINCT choice.
type pool struct {
	Choice
	variables []int32
	low, high int64 // of the keys
}

func newSpace(ctx context.Context, c *circuit.Circuit, narrowed bool) *space {
	m := c.Model
	s := &space{Circuit: c, ctx: ctx, poolOf: slices.Repeat([]int32{-1}, len(m.Variables)), matters: make([]bool, len(m.Variables))}
	type key struct {
		domain *model.Domain
		set    *model.Options
	}
	menus := map[key]*menu{}
	for i, v := range m.Variables {
		k := key{v.Domain, v.Domain.All()}
		if narrowed {
			k.set = v.Allowed
		}
		if menus[k] == nil {
			menus[k] = newMenu(k.domain, k.set)
		}
		if s.allowed = append(s.allowed, menus[k]); s.allowed[i].count == 0 {
			s.crowded, s.culprit = &Choice{int(v.View), int(v.Choice)}, []int32{int32(i)}
			return s
		}
	}
	mark := func(t *model.Term) {
		if !t.IsConstant() && int(t.Node) < len(s.matters) {
			s.matters[t.Node] = true
		}
	}
	m.Roots(mark)
	for i := range m.Nodes {
		for j := range m.Nodes[i].Inputs {
			mark(&m.Nodes[i].Inputs[j])
		}
	}
	for v := range m.Views {
		for choice, distinct := range m.Views[v].Distinct {
			if distinct && m.Views[v].Rows > 1 {
				s.addPool(Choice{v, choice})
			}
		}
	}
	s.timeline, s.tariff = sync.OnceValue(s.readTimeline), sync.OnceValue(s.readTariff)
	s.routes = sync.OnceValue(func() (routes []*route) {
		for i := range s.pools {
			if r := s.routeOf(&s.pools[i]); r != nil {
				routes = append(routes, r)
			}
		}
		return routes
	})
	s.complete(slices.Repeat([]int64{-1}, len(m.Variables)), &dice{}, func(p *pool, stuck []int32) {
		s.crowded, s.culprit = &p.Choice, stuck
	})
	return s
}

func (s *space) addPool(choice Choice) {
	view := &s.Model.Views[choice.View]
	p := pool{Choice: choice, low: model.Limit, high: -model.Limit}
	for row := range view.Rows {
		variable := view.Variable(row, choice.Choice)
		p.variables, s.poolOf[variable] = append(p.variables, variable), int32(len(s.pools))
		low, high := s.domain(variable).Keys()
		p.low, p.high = min(p.low, low), max(p.high, high)
	}
	s.pools = append(s.pools, p)
}

func (s *space) domain(variable int32) *model.Domain { return s.allowed[variable].domain }

// mayBeFined reports whether an allowed option may break a check by itself.
func (s *space) mayBeFined(variable int32) bool {
	fined, mask := s.FinedAt(variable), s.allowed[variable].mask
	return fined != 0 && (mask == 0 || fined&mask != 0)
}

func (s *space) canNarrow() bool {
	return slices.ContainsFunc(s.Model.Variables, func(v model.Variable) bool { return v.Allowed != v.Domain.All() })
}

// crowding returns the checks that took options from the variables which have too few.
func (s *space) crowding() []int32 {
	stuck := map[int32]bool{}
	for _, variable := range s.culprit {
		stuck[variable] = true
	}
	return s.narrowing(func(variable int32) bool { return stuck[variable] })
}

// narrowing returns the checks that take options from some variables.
func (s *space) narrowing(among func(variable int32) bool) (checks []int32) {
	for _, c := range s.Model.Causes {
		if s.Model.Narrows(c) && among(c.Cost.Node) {
			checks = append(checks, c.Check)
		}
	}
	slices.Sort(checks)
	return slices.Compact(checks)
}

func (s *space) randomOption(variable int32, random *dice) int64 {
	return s.allowed[variable].at(random.below64(s.allowed[variable].count))
}

// complete turns options into a state of the space, keeping those that it can. It returns the variables whose
// option it drew. Where a pool has no filling, it calls fail with variables that have too few keys among them.
func (s *space) complete(options []int64, random *dice, fail func(*pool, []int32)) (drawn []int32) {
	owners := s.newOwners()
	var waiting []int32
	for i, option := range options {
		variable := int32(i)
		switch pooled := s.poolOf[i] >= 0; {
		case option >= 0 && s.allowed[i].has(option) && (!pooled || owners.of(variable, option) < 0):
			owners.set(variable, option, variable)
			continue
		case pooled:
			options[i], waiting = -1, append(waiting, variable)
		default:
			options[i] = s.randomOption(variable, random)
		}
		drawn = append(drawn, variable)
	}
	random.shuffle(waiting)
	for n, variable := range waiting {
		if stuck := s.augment(variable, int64(n), options, owners); stuck != nil {
			fail(&s.pools[s.poolOf[variable]], stuck)
			return nil
		}
	}
	return drawn
}

// augment finds a variable a free key, moving others along a shortest path if it must. If there is none,
// it returns the variables that it reached: by Hall's theorem, their pool has no filling.
func (s *space) augment(start int32, firstRank int64, options []int64, owners *owners) []int32 {
	type claim struct {
		by     int32
		option int64
	}
	reached, claims := []int32{start}, map[int32]claim{}
	for i := 0; i < len(reached) && (i < 64 || s.ctx.Err() == nil); i++ {
		variable := reached[i]
		allowed := s.allowed[variable]
		for k := range allowed.count {
			option := allowed.at((firstRank + k) % allowed.count)
			owner := owners.of(variable, option)
			if owner >= 0 {
				if _, claimed := claims[owner]; !claimed {
					claims[owner], reached = claim{variable, option}, append(reached, owner)
				}
				continue
			}
			for {
				owners.set(variable, option, variable)
				if options[variable] = option; variable == start {
					return nil
				}
				variable, option = claims[variable].by, claims[variable].option
			}
		}
	}
	return reached
}

// owners says which variable of a pool has each key.
type owners struct {
	*space
	dense  [][]int32 // by pool, then by key; nil where the keys are too far apart
	sparse []map[int64]int32
}

func (s *space) newOwners() *owners {
	o := &owners{space: s, dense: make([][]int32, len(s.pools)), sparse: make([]map[int64]int32, len(s.pools))}
	for i, p := range s.pools {
		if span := p.high - p.low + 1; span < 1<<20+4*int64(len(p.variables)) {
			o.dense[i] = slices.Repeat([]int32{-1}, int(max(1, span)))
		} else {
			o.sparse[i] = make(map[int64]int32, 2*len(p.variables))
		}
	}
	return o
}

// of returns the variable that has the key of another's option, or -1. Nobody owns NULL.
func (o *owners) of(variable int32, option int64) int32 {
	p, domain := o.poolOf[variable], o.domain(variable)
	if p < 0 || option == domain.Null() {
		return -1
	}
	if o.dense[p] != nil {
		return o.dense[p][domain.Key(option)-o.pools[p].low]
	}
	if owner, taken := o.sparse[p][domain.Key(option)]; taken {
		return owner
	}
	return -1
}

// set gives the key of a variable's option an owner, or with -1 frees it.
func (o *owners) set(variable int32, option int64, owner int32) {
	switch p, domain := o.poolOf[variable], o.domain(variable); {
	case p < 0 || option == domain.Null():
	case o.dense[p] != nil:
		o.dense[p][domain.Key(option)-o.pools[p].low] = owner
	case owner < 0:
		delete(o.sparse[p], domain.Key(option))
	default:
		o.sparse[p][domain.Key(option)] = owner
	}
}
