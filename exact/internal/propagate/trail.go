package propagate

import "math/bits"

// trail records how to take changes back. Those at the root are for good.
type trail struct {
	bounds []savedBounds
	words  []savedWord
	counts []savedCount
	levels []level
	epoch  int64 // a cell's bounds are saved once in each
}

type savedBounds struct {
	cell      int32
	low, high int64
}

type savedWord struct {
	cell   *cell
	at     int64
	struck uint64
}

type savedCount struct {
	count *int32
	value int32
}

type level struct{ bounds, words, counts int }

func (t *trail) push() {
	t.levels = append(t.levels, level{len(t.bounds), len(t.words), len(t.counts)})
	t.epoch++
}

func (t *trail) set(count *int32, value int32) {
	if len(t.levels) > 0 && *count != value {
		t.counts = append(t.counts, savedCount{count, *count})
	}
	*count = value
}

// pop goes back to the state of the last push, in which nothing was left to propagate.
func (e *engine) pop() {
	t := &e.trail
	to := t.levels[len(t.levels)-1]
	for i := len(t.bounds) - 1; i >= to.bounds; i-- {
		e.move(t.bounds[i].cell, t.bounds[i].low, t.bounds[i].high)
	}
	for _, w := range t.words[to.words:] {
		w.cell.options[w.at] |= w.struck
		w.cell.size += int32(bits.OnesCount64(w.struck))
	}
	for i := len(t.counts) - 1; i >= to.counts; i-- {
		*t.counts[i].count = t.counts[i].value
	}
	t.bounds, t.words, t.counts = t.bounds[:to.bounds], t.words[:to.words], t.counts[:to.counts]
	t.levels = t.levels[:len(t.levels)-1]
	t.epoch++
	e.forget()
}
