// Package order finds the best order of a few things by the dynamic programme of Held and Karp. It applies where a model
// is one permutation, whose cost lies in each thing's place and in each two neighbours.
package order

import (
	"math"
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/pairs"
)

const (
	leastThings, mostThings = 4, 18
	// mostWork is about a second's.
	mostWork = 1 << 27
	barred   = math.MaxInt64
)

// problem is the cost of an order, up to a constant.
type problem struct {
	size int
	// rowsArePlaces says that each place chooses a thing. Otherwise each thing chooses a place.
	rowsArePlaces bool
	own           [][]int64 // by place, then by thing; may be barred
	steps         [][]int64 // by place, then by its thing and that of the next place. The first follows the last.
}

// Solve offers the best state, and reports whether there is one and the model is such a problem.
func Solve(m *model.Model, host model.Host) bool {
	p := read(m)
	if p == nil {
		return false
	}
	starts := p.starts()
	if int64(len(starts)*p.size*p.size)<<p.size/4 > mostWork {
		return false
	}
	var best []int
	least, table := int64(barred), make([]int64, p.size<<p.size)
	for _, first := range starts {
		if !p.fill(table, first, host) {
			return false
		}
		if things, cost := p.trace(table, first); cost < least {
			best, least = things, cost
		}
	}
	state := make([]int64, p.size)
	for place, thing := range best {
		if p.rowsArePlaces {
			state[place] = int64(thing)
		} else {
			state[thing] = int64(place)
		}
	}
	return best != nil && host.Offer(state)
}

func isPermutation(m *model.Model) bool {
	size := len(m.Variables)
	if size < leastThings || size > mostThings || len(m.Levels) != 1 || len(m.Watched) > 0 || len(m.Views) != 1 ||
		!slices.Equal(m.Views[0].Distinct, []bool{true}) {
		return false
	}
	domain := m.Variables[0].Domain
	return domain.Size() == int64(size) && domain.Null() < 0 &&
		!slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Domain != domain }) &&
		!slices.ContainsFunc(m.Causes, func(c model.Cause) bool { return !m.Narrows(c) })
}

func read(m *model.Model) *problem {
	if !isPermutation(m) {
		return nil
	}
	size := len(m.Variables)
	p, variables := &problem{size: size}, make([]int32, size)
	for i := range size {
		variables[i], p.own, p.steps = int32(i), append(p.own, make([]int64, size)), append(p.steps, make([]int64, size*size))
	}
	split := pairs.Of(m, m.Levels[0], variables)
	if p.rowsArePlaces = split.JoinsNeighbours(); !split.IsWhole {
		return nil
	}
	for _, t := range split.Pairs {
		if p.rowsArePlaces {
			p.addPlaces(split, t)
		} else if !p.addThings(split, t) {
			return nil
		}
	}
	own := func(row, option int) *int64 {
		if p.rowsArePlaces {
			return &p.own[row][option]
		}
		return &p.own[option][row]
	}
	for option := range size {
		for _, t := range split.Singles {
			*own(t.First, option) += split.At(t, option, option)
		}
		for row, v := range m.Variables {
			if !v.Allowed.Has(int64(option)) {
				*own(row, option) = barred
			}
		}
	}
	return p
}

func (p *problem) addPlaces(split *pairs.Split, t pairs.Term) {
	for a := range p.size {
		for b := range p.size {
			if t.Second == t.First+1 {
				p.steps[t.First][a*p.size+b] += split.At(t, a, b)
			} else {
				p.steps[t.Second][b*p.size+a] += split.At(t, a, b)
			}
		}
	}
}

// addThings reports whether the term is the same wherever its two things are not neighbours.
func (p *problem) addThings(split *pairs.Split, t pairs.Term) bool {
	apart := split.At(t, 0, 2)
	for a := range p.size {
		for b := range p.size {
			switch extra := split.At(t, a, b) - apart; {
			case b == (a+1)%p.size:
				p.steps[a][t.First*p.size+t.Second] += extra
			case a == (b+1)%p.size:
				p.steps[b][t.Second*p.size+t.First] += extra
			case a != b && extra != 0:
				return false
			}
		}
	}
	return true
}

// starts returns the first things that must be tried one by one, where -1 stands for any. Only a step from the last
// place to the first needs that, and a round that costs the same wherever it starts needs just one.
func (p *problem) starts() (things []int) {
	if slices.Max(p.steps[p.size-1]) == 0 && slices.Min(p.steps[p.size-1]) == 0 {
		return []int{-1}
	}
	turns := true
	for place := range p.size {
		turns = turns && slices.Equal(p.steps[place], p.steps[0]) && slices.Equal(p.own[place], p.own[0])
	}
	for thing, cost := range p.own[0] {
		if cost != barred && (!turns || thing == 0) {
			things = append(things, thing)
		}
	}
	return things
}

// fill computes, for each set of things and each last of them, the least cost of putting them first.
func (p *problem) fill(table []int64, first int, host model.Host) bool {
	const setsEach = 512
	for set := 1; set < 1<<p.size; set++ {
		for last := range p.size {
			table[set*p.size+last], _ = p.best(table, set, last, first)
		}
		if set%setsEach == 0 && !host.Pause(int64(setsEach*p.size*p.size/16)) {
			return false
		}
	}
	return true
}

// best returns an entry of the table, from those of smaller sets, with the thing before the last.
func (p *problem) best(table []int64, set, last, first int) (least int64, before int) {
	place, rest := bits.OnesCount(uint(set))-1, set&^(1<<last)
	own := p.own[place][last]
	switch {
	case rest == set || own == barred || first >= 0 && (set>>first&1 == 0 || last == first && rest != 0):
		return barred, -1
	case rest == 0:
		return own, -1
	}
	least, steps := barred, p.steps[place-1]
	for others := rest; others != 0; others &= others - 1 {
		thing := bits.TrailingZeros(uint(others))
		if cost := table[rest*p.size+thing]; cost != barred && cost+steps[thing*p.size+last]+own < least {
			least, before = cost+steps[thing*p.size+last]+own, thing
		}
	}
	return least, before
}

// trace returns the best order in a filled table, and its cost, which may be barred.
func (p *problem) trace(table []int64, first int) (things []int, least int64) {
	set, last := 1<<p.size-1, -1
	least = barred
	for thing, cost := range table[set*p.size:] {
		if cost != barred && first >= 0 {
			cost += p.steps[p.size-1][thing*p.size+first]
		}
		if cost < least {
			least, last = cost, thing
		}
	}
	for last >= 0 {
		things = append(things, last)
		_, before := p.best(table, set, last, first)
		set, last = set&^(1<<last), before
	}
	slices.Reverse(things)
	return things, least
}
