package search

import "slices"

const (
	// childSteps is how many steps of tabu search a child gets, for each variable.
	childSteps = 2
	// eliteEvery is how many generations pass before an earlier best replaces a parent.
	eliteEvery = 10
)

// isPartition reports whether the checks only keep pairs of variables apart, among the same options. A state is then
// a partition, in which the names of the options mean nothing.
func (w *worker) isPartition() bool {
	for variable, m := range w.allowed {
		if w.matters[variable] && w.Pressures(int32(variable)) == nil || w.poolOf[variable] >= 0 || w.mayBeFined(int32(variable)) || !m.equals(w.allowed[0]) {
			return false
		}
	}
	return len(w.allowed) > 0 && w.allowed[0].count <= int64(len(w.allowed))
}

// breeding crosses two partitions again and again, and improves each child by tabu search: the algorithm HEAD of
// Moalic and Gondran.
type breeding struct {
	*worker
	parents, children [2]individual
	elite, oldElite   individual
	born              int
}

type individual struct {
	options    []int64 // by their ranks
	violations int64
}

func (b *breeding) run(work int64) {
	for end := b.Work + work; b.hasWork(end) && len(b.Broken()) > 0; {
		side := b.born % 2
		b.goTo(b.cross(b.parents[side], b.parents[1-side]))
		b.children[side] = b.raise()
		if child := b.children[side]; b.elite.options == nil || child.violations < b.elite.violations {
			b.elite = child
		}
		if b.born++; side == 0 {
			continue
		}
		if b.parents = b.children; b.born%(2*eliteEvery) == 0 {
			b.parents[0], b.oldElite, b.elite = b.oldElite, b.elite, individual{}
		}
	}
}

func (b *breeding) present(into []int64) individual {
	ranks := b.Options(into[:0])
	for variable, option := range ranks {
		ranks[variable] = b.allowed[0].rank(option)
	}
	return individual{ranks, b.Violations()}
}

// raise runs a short tabu search, and returns the last of its best states.
func (b *breeding) raise() individual {
	best := b.present(nil)
	steps := childSteps * len(b.allowed)
	b.tabuSteps(feasibility, func() bool {
		if b.Violations() <= best.violations && steps < childSteps*len(b.allowed)*3/4 {
			best = b.present(best.options)
			b.Work += int64(len(b.allowed) / 16)
		}
		steps--
		return steps > 0
	})
	return best
}

// cross takes the largest remaining class from each parent in turn. Without two different parents it draws a child.
func (b *breeding) cross(first, second individual) []int64 {
	count := b.allowed[0].count
	child := slices.Repeat([]int64{-1}, len(b.allowed))
	if first.options != nil && second.options != nil && !samePartition(first.options, second.options, count) {
		parents := [2][]int64{first.options, second.options}
		var classes [2][][]int32
		var left [2][]int
		for p, options := range parents {
			classes[p], left[p] = make([][]int32, count), make([]int, count)
			for variable, option := range options {
				classes[p][option] = append(classes[p][option], int32(variable))
				left[p][option]++
			}
		}
		for option := range count {
			p := option % 2
			largest := b.random.below64(count)
			for i, start := int64(0), largest; i < count; i++ {
				if class := (start + i) % count; left[p][class] > left[p][largest] {
					largest = class
				}
			}
			for _, variable := range classes[p][largest] {
				if child[variable] < 0 {
					child[variable] = option
					left[0][parents[0][variable]]--
					left[1][parents[1][variable]]--
				}
			}
		}
		b.Work += count*count/4 + int64(len(child))
	}
	for variable, option := range child {
		if option < 0 {
			option = b.random.below64(count)
		}
		child[variable] = b.allowed[0].at(option)
	}
	return child
}

// samePartition reports whether two states are nearly the same, but for the names of their options.
func samePartition(a, b []int64, count int64) bool {
	names, differ := slices.Repeat([]int64{-1}, int(count)), 0
	for variable, option := range a {
		if names[option] < 0 {
			names[option] = b[variable]
		} else if names[option] != b[variable] {
			differ++
		}
	}
	return 100*differ <= len(a)
}
