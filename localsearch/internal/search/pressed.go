package search

import (
	"math"

	"github.com/choosedb/choosedb/internal/circuit"
)

// pressed is a variable whose scores the circuit keeps, with all that a step reads of it in one place.
type pressed struct {
	pressures []float64 // of the options from the first that is allowed to the last; nil for any other variable
	menu      *menu
	first     int64
}

// listPressed must be called again when the space changes.
func (w *worker) listPressed() {
	if w.pressedIn == w.space {
		return
	}
	w.pressedIn, w.pressed = w.space, make([]pressed, len(w.allowed))
	for i, m := range w.allowed {
		variable, first, last := int32(i), m.at(0), m.at(m.count-1)
		if all := w.Pressures(variable); all != nil && !w.mayBeFined(variable) && w.poolOf[i] < 0 && last < tabuWidth {
			w.pressed[i] = pressed{all[first : last+1], m, first}
		}
	}
}

// firstWithin returns the first index from some start whose pressure is at most a bound, or the number of pressures.
func firstWithin(pressures []float64, start int, bound float64) int {
	for i, pressure := range pressures[start:] {
		if pressure <= bound {
			return start + i
		}
	}
	return len(pressures)
}

// considerPressed is consider, with the aim of feasibility and a tabu list, for as many of some variables as are pressed.
// It returns how many that was. Most of a colouring's time is spent here.
func (w *worker) considerPressed(variables []int32) (done int) {
	if w.aim != feasibility || int64(len(variables))*tabuWidth > w.moveLimit-w.moves {
		return 0
	}
	var moves int64
	least, ties, t := math.Inf(1), w.ties[:0], &w.tabu
	for _, variable := range variables {
		p := &w.pressed[variable]
		if p.pressures == nil {
			break
		}
		now := int(w.Option(variable) - p.first)
		own, until := p.pressures[now], t.until[int64(t.first[variable])+p.first:][:len(p.pressures)]
		bound := least + own
		for i := firstWithin(p.pressures, 0, bound); i < len(until); i = firstWithin(p.pressures, i+1, bound) {
			pressure := p.pressures[i]
			if i == now || until[i] > t.now && pressure-own >= w.aspiration ||
				!p.menu.isWhole && !p.menu.has(p.first+int64(i)) {
				continue
			}
			if pressure < bound {
				bound, least, ties = pressure, pressure-own, ties[:0]
			}
			ties = append(ties, circuit.Change{Variable: variable, Option: p.first + int64(i)})
		}
		done, moves = done+1, moves+p.menu.count-1
	}
	if w.moves, w.Work, w.ties = w.moves+moves, w.Work+moves/8+int64(done), ties; len(ties) > 0 {
		w.picked, w.cost, w.equals = append(w.picked[:0], ties[w.random.below(len(ties))]), least, len(ties)
	}
	return done
}
