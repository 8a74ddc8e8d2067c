package search

// auditEvery is how seldom a move is scored although its steps rule it out, to learn what they leave out.
const auditEvery = 2048

// rerouting makes the moves that bring two near things next to each other. Each is first judged by the few steps that it
// changes, however many rows it would move.
type rerouting struct {
	*route
	*worker
	// slack is about the most by which the steps have lately overrated a move.
	slack float64
}

func (r *rerouting) arms() []arm {
	return []arm{
		{run: func(_ *worker, threshold float64) (float64, bool) { return r.turn(threshold) }},
		{run: func(_ *worker, threshold float64) (float64, bool) { return r.carry(threshold, 3) }},
		{run: func(_ *worker, threshold float64) (float64, bool) { return r.carry(threshold, min(50, r.size/2)) }},
	}
}

// thingAt returns -1 beyond the ends of an open route.
func (r *rerouting) thingAt(place int) int {
	switch size := r.size; {
	case place >= 0 && place < size:
	case !r.isCyclic:
		return -1
	default:
		place = (place + size) % size
	}
	return r.cross(place, r.rowsArePlaces)
}

func (r *rerouting) placeOf(thing int) int { return r.cross(thing, !r.rowsArePlaces) }

// cross returns the option of a row, or else the row of an option.
func (r *rerouting) cross(from int, isRow bool) int {
	if isRow {
		return int(r.Option(r.variables[from]))
	}
	return int(r.rowOf[r.owners.of(r.variables[0], int64(from))])
}

func (r *rerouting) step(from, to int) float32 {
	if from < 0 || to < 0 {
		return 0
	}
	return r.steps[from*r.size+to]
}

// turning returns what it adds to walk a stretch backwards.
func (r *rerouting) turning(low, high int) (rise float32) {
	for place := low; place < high && !r.symmetric; place++ {
		a, b := r.thingAt(place), r.thingAt(place+1)
		rise += r.step(b, a) - r.step(a, b)
		r.Work++
	}
	return rise
}

// draw returns the places of two near things.
func (r *rerouting) draw() (int, int) {
	thing := r.random.below(r.size)
	r.Work += 4
	return r.placeOf(thing), r.placeOf(int(r.random.among(r.near[thing])))
}

// turn reverses a stretch: the move 2-opt.
func (r *rerouting) turn(threshold float64) (cost float64, accepted bool) {
	i, j := r.draw()
	low, high := min(i, j), max(i, j)
	if r.random.oneIn(2) {
		low++
	} else {
		high--
	}
	before, first, last, after := r.thingAt(low-1), r.thingAt(low), r.thingAt(high), r.thingAt(high+1)
	rise := r.step(before, last) + r.step(first, after) - r.step(before, first) - r.step(last, after) + r.turning(low, high)
	if size := r.size; r.mayWrap() && r.symmetric && 2*(high-low) > size {
		low, high = high+1, low-1+size
	}
	return r.attempt(rise, threshold, low, high, func(place int) int { return low + high - place })
}

// mayWrap reports whether it is all the same where the route starts.
func (r *rerouting) mayWrap() bool { return r.isCyclic && len(r.Model.Causes) == 0 }

// carry puts a stretch that starts or ends with one thing next to another: the move Or-opt.
func (r *rerouting) carry(threshold float64, longest int) (cost float64, accepted bool) {
	i, j := r.draw()
	length, size := 1+r.random.below(longest), r.size
	leads, follows := r.random.oneIn(2), r.random.oneIn(2)
	low, gap := i, j // the stretch goes between gap and the place after it
	if !leads {
		low -= length - 1
	}
	if !follows {
		gap--
	}
	high, turned := low+length-1, leads != follows
	if low < 0 || high >= size || gap >= low-1 && gap <= high || r.isCyclic && (gap-low+1+size)%size <= length {
		r.moves++
		return 0, false
	}
	before, first, last, after := r.thingAt(low-1), r.thingAt(low), r.thingAt(high), r.thingAt(high+1)
	left, right := r.thingAt(gap), r.thingAt(gap+1)
	rise := r.step(before, after) - r.step(before, first) - r.step(last, after) - r.step(left, right)
	if turned {
		first, last, rise = last, first, rise+r.turning(low, high)
	}
	rise += r.step(left, first) + r.step(last, right)
	if r.mayWrap() && 2*(gap-high) > size {
		gap -= size
	} else if r.mayWrap() && 2*(low-gap) > size {
		gap += size
	}
	start, shift := gap+1, length
	if gap > high {
		start, shift = gap+1-length, -length
	}
	return r.attempt(rise, threshold, min(low, gap+1), max(high, gap), func(place int) int {
		switch {
		case place < low || place > high:
			return place + shift
		case turned:
			return start + high - place
		}
		return start + place - low
	})
}

// attempt moves the things from low to high to other places, unless the rise in the steps rules that out.
func (r *rerouting) attempt(rise float32, threshold float64, low, high int, target func(place int) int) (cost float64, accepted bool) {
	var estimate float64
	if len(r.worth) > 0 {
		estimate = r.worth[r.level] * float64(rise)
	}
	if low >= high || estimate-r.slack >= threshold && !r.random.oneIn(auditEvery) {
		r.moves++
		return estimate, false
	}
	r.clearMove()
	for place, size := low, r.size; place <= high; place++ {
		row, option := r.thingAt(place), (target(place)+size)%size
		if r.rowsArePlaces {
			row, option = option, row
		}
		if !r.put(r.variables[row], int64(option)) {
			r.moves++
			return estimate, false
		}
	}
	cost, accepted = r.accept(threshold)
	r.slack = max(estimate-cost, 0.98*r.slack)
	return cost, accepted
}
