package propagate

import "math/bits"

// bitset is a set of small numbers.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (s bitset) has(x int64) bool { return s[x>>6]>>(x&63)&1 != 0 }

// next returns the least member from x on, or -1.
func (s bitset) next(x int64) int64 {
	for at, mask := x>>6, ^uint64(0)<<(x&63); at < int64(len(s)); at, mask = at+1, ^uint64(0) {
		if word := s[at] & mask; word != 0 {
			return at<<6 + int64(bits.TrailingZeros64(word))
		}
	}
	return -1
}

// previous returns the greatest member up to x, or -1.
func (s bitset) previous(x int64) int64 {
	for at, mask := x>>6, ^uint64(0)>>(63-x&63); at >= 0; at, mask = at-1, ^uint64(0) {
		if word := s[at] & mask; word != 0 {
			return at<<6 + int64(bits.Len64(word)) - 1
		}
	}
	return -1
}

// agenda is a set of tasks, which it hands out in sweeps up and down. A bound thus runs along a chain of rows in one
// sweep either way, where a queue would take a round for each link.
type agenda struct {
	tasks, words bitset // words has the words of tasks that are not 0
	count        int
	at           int64
	falling      bool
}

func newAgenda(size int) agenda {
	return agenda{tasks: newBitset(size), words: newBitset((size + 63) / 64)}
}

func (a *agenda) add(task int32) {
	if !a.tasks.has(int64(task)) {
		a.tasks[task>>6] |= 1 << (task & 63)
		a.words[task>>12] |= 1 << (task >> 6 & 63)
		a.count++
	}
}

func (a *agenda) remove(task int32) {
	if a.tasks.has(int64(task)) {
		if a.tasks[task>>6] &^= 1 << (task & 63); a.tasks[task>>6] == 0 {
			a.words[task>>12] &^= 1 << (task >> 6 & 63)
		}
		a.count--
	}
}

// take removes the next task of an agenda that has one.
func (a *agenda) take() int32 {
	task := a.ahead()
	if task < 0 {
		a.falling = !a.falling
		task = a.ahead()
	}
	a.at = task
	a.remove(int32(task))
	return int32(task)
}

func (a *agenda) ahead() int64 {
	word := a.at >> 6
	if a.falling {
		if a.tasks[word]<<(63-a.at&63) != 0 {
			return a.tasks.previous(a.at)
		}
		if word = a.words.previous(word - 1); word >= 0 {
			return a.tasks.previous(word<<6 + 63)
		}
		return -1
	}
	if a.tasks[word]>>(a.at&63) != 0 {
		return a.tasks.next(a.at)
	}
	if word = a.words.next(word + 1); word >= 0 {
		return a.tasks.next(word << 6)
	}
	return -1
}

func (a *agenda) takeLeast() int32 {
	a.at, a.falling = 0, false
	return a.take()
}

func (a *agenda) clear() {
	for a.count > 0 {
		a.take()
	}
}
