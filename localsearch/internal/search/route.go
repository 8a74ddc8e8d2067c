package search

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/pairs"
)

const (
	// routeSize is the most things whose steps are listed.
	routeSize = 2500
	// nearCount is how many of a thing's cheapest neighbours its moves try.
	nearCount = 8
)

// route is a DISTINCT choice that puts things in order, where a level adds up a cost for each step from one thing to
// the next. Those costs only guide moves: the circuit scores each one that they let through.
type route struct {
	variables []int32 // in the order of their rows
	rowOf     []int32 // by variable: its index in those
	// rowsArePlaces says that each place chooses a thing. Otherwise each thing chooses a place.
	rowsArePlaces       bool
	level, size         int
	steps               []float32 // by thing, then by the next
	near                [][]int32
	isCyclic, symmetric bool
}

// routeOf returns nil unless a pool is such an order.
func (s *space) routeOf(p *pool) *route {
	size, domain := len(p.variables), s.domain(p.variables[0])
	if size < 8 || size > routeSize || domain.Size() != int64(size) || domain.Null() >= 0 ||
		slices.ContainsFunc(p.variables, func(v int32) bool { return s.domain(v) != domain }) {
		return nil
	}
	view := &s.Model.Views[p.View]
	r := &route{size: size, rowOf: slices.Repeat([]int32{-1}, len(s.allowed))}
	for i, row := range rowsInOrder(view) {
		variable := view.Variable(row, p.Choice.Choice)
		r.variables, r.rowOf[variable] = append(r.variables, variable), int32(i)
	}
	for level, term := range s.Model.Levels {
		split := pairs.Of(s.Model, term, r.variables)
		if len(split.Pairs) < size-1 {
			continue
		}
		r.level, r.steps = level, make([]float32, size*size)
		if r.readPlaces(split) || domain.IsInterval() && r.readThings(split) {
			r.survey()
			return r
		}
	}
	return nil
}

// readPlaces reads the steps where only neighbouring rows are paired.
func (r *route) readPlaces(p *pairs.Split) bool {
	if !p.JoinsNeighbours() {
		return false
	}
	r.rowsArePlaces = true
	for _, t := range p.Pairs {
		r.isCyclic = r.isCyclic || t.Second != t.First+1
		for i := 0; t.First == r.size/2 && i < len(r.steps); i++ {
			r.steps[i] += float32(p.At(t, i/r.size, i%r.size))
		}
	}
	return true
}

// readThings reads the steps where two rows cost something only while their places are next to each other.
func (r *route) readThings(p *pairs.Split) bool {
	middle, last := r.size/2, r.size-1
	for _, t := range p.Pairs {
		apart := p.At(t, middle, middle+2)
		if p.At(t, middle, 1) != apart || p.At(t, last-1, middle-2) != apart {
			return false
		}
		r.steps[t.First*r.size+t.Second] += float32(p.At(t, middle, middle+1) - apart)
		r.steps[t.Second*r.size+t.First] += float32(p.At(t, middle+1, middle) - apart)
		r.isCyclic = r.isCyclic || p.At(t, last, 0) != apart
	}
	return true
}

func (r *route) survey() {
	r.symmetric = true
	others := make([]int32, 0, r.size)
	for a := range r.size {
		others = others[:0]
		both := func(b int32) float32 { return min(r.steps[a*r.size+int(b)], r.steps[int(b)*r.size+a]) }
		for b := range int32(r.size) {
			if int(b) == a || len(others) == nearCount && both(b) >= both(others[nearCount-1]) && r.steps[a*r.size+int(b)] == r.steps[int(b)*r.size+a] {
				continue
			}
			r.symmetric = r.symmetric && r.steps[a*r.size+int(b)] == r.steps[int(b)*r.size+a]
			at, _ := slices.BinarySearchFunc(others, both(b), func(other int32, cost float32) int { return cmp.Compare(both(other), cost) })
			others = slices.Insert(others, at, b)
			others = others[:min(len(others), nearCount)]
		}
		r.near = append(r.near, slices.Clone(others))
	}
}
