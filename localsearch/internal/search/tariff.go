package search

import "github.com/choosedb/choosedb/internal/pairs"

// A variable with more than listedOptions has no place in a tariff, which lists at most listedSize options in all.
const listedOptions, listedSize = 1 << 10, 1 << 22

// tariff is what each option adds to the first level by itself.
type tariff struct {
	first []int32 // by variable, and one more: the index of its first option among all
	costs []float64
	// isWhole says that all variables are listed, and the level has no other part.
	isWhole bool
}

// readTariff returns nil if no option adds anything by itself.
func (s *space) readTariff() *tariff {
	if len(s.Model.Levels) == 0 {
		return nil
	}
	t, variables := &tariff{first: []int32{0}, isWhole: true}, make([]int32, len(s.allowed))
	for i, menu := range s.allowed {
		size := int32(min(menu.domain.Size(), listedOptions+1))
		if size > listedOptions || t.first[i] > listedSize {
			size, t.isWhole = 0, false
		}
		variables[i], t.first = int32(i), append(t.first, t.first[i]+size)
	}
	split := pairs.Of(s.Model, s.Model.Levels[0], variables)
	if len(split.Singles) == 0 {
		return nil
	}
	t.costs, t.isWhole = make([]float64, t.first[len(variables)]), t.isWhole && split.IsWhole && len(split.Pairs) == 0
	for _, single := range split.Singles {
		costs := t.optionsOf(t.costs, single.First)
		for option := range costs {
			costs[option] += float64(split.At(single, option, option))
		}
	}
	return t
}

func (t *tariff) optionsOf(all []float64, variable int) []float64 {
	return all[t.first[variable]:t.first[variable+1]]
}

// ownRise returns what the options of the move add to the blended objective by themselves.
func (w *worker) ownRise(t *tariff) (rise float64) {
	for i, change := range w.move {
		if first := int64(t.first[change.Variable]); first < int64(t.first[change.Variable+1]) {
			rise += t.costs[first+change.Option] - t.costs[first+w.before[i]]
		}
	}
	return rise * w.worth[0]
}

// screenAudit is how seldom a move is scored although its tariff rules it out, to learn what that leaves out.
const screenAudit = 32

// screened is accept for a move that is first judged by the tariff, which takes no run through the circuit.
func (a *arm) screened(w *worker, t *tariff, threshold float64) (cost float64, accepted bool) {
	own := w.ownRise(t)
	if own-a.slack >= threshold && !w.random.oneIn(screenAudit) {
		w.moves++
		return own, false
	}
	if cost, accepted = w.accept(threshold); accepted {
		a.slack = max(1.5*(own-threshold), 0.99*a.slack)
	}
	return cost, accepted
}
