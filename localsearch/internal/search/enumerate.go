package search

import (
	"maps"
	"slices"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/solve"
)

// smallSpace is the most states that are settled by trying them all.
const smallSpace = 200_000

// isSmall reports whether the request is best served by trying every state.
func (s *space) isSmall(r Request) bool {
	if r.Algorithm != solve.AutoAlgorithm || r.Effort == Attempt || r.ProverOnly {
		return false
	}
	if s.size == 0 {
		s.size = s.count()
	}
	return s.size <= smallSpace && (r.MoveLimit == 0 || s.size <= r.MoveLimit)
}

// count returns the number of states, or some number above smallSpace.
func (s *space) count() int64 {
	size := int64(1)
	for i, allowed := range s.allowed {
		if s.poolOf[i] < 0 && s.matters[i] {
			size = min(smallSpace+1, size*min(smallSpace+1, allowed.count))
		}
	}
	for i := 0; i < len(s.pools) && size <= smallSpace; i++ {
		// Each variable has at least the options that those before it have not taken.
		surely := size
		for taken, variable := range s.pools[i].variables {
			surely = min(smallSpace+1, surely*min(smallSpace+1, max(0, s.allowed[variable].count-int64(taken))))
		}
		if surely > smallSpace {
			return surely
		}
		var fillings int64
		w := &walk{space: s, owners: s.newOwners(), variables: s.pools[i].variables, patience: 20 * smallSpace}
		if !w.from(0, func() bool { fillings++; return size*fillings <= smallSpace }) {
			return smallSpace + 1
		}
		size *= fillings
	}
	return size
}

// walk visits every filling of some variables, depth first.
type walk struct {
	*space
	owners    *owners
	variables []int32
	options   []int64
	patience  int64 // options that it may still look at
}

// from reports whether it went through all fillings from a depth on.
func (w *walk) from(depth int, visit func() bool) bool {
	if depth == len(w.variables) {
		return visit()
	}
	variable := w.variables[depth]
	for rank := range w.allowed[variable].count {
		if w.patience--; w.patience < 0 {
			return false
		}
		option := w.allowed[variable].at(rank)
		if w.owners.of(variable, option) >= 0 {
			continue
		}
		w.options = append(w.options[:depth], option)
		w.owners.set(variable, option, variable)
		if !w.from(depth+1, visit) {
			return false
		}
		w.owners.set(variable, option, -1)
	}
	return true
}

// proveFirst gives the prover less time than trying every state would take, and reports whether it found the best
// solution. It counts work, so that the answer is as repeatable as that of trying all.
func (t *team) proveFirst(s *space) (bool, error) {
	const leastStates, statesPerMove = 5000, 4
	if t.Prover == nil || t.MoveLimit > 0 || s.Model.Costly || s.size < leastStates {
		return false, nil
	}
	proving := &team{ctx: t.ctx, Request: t.Request}
	proving.ProverOnly, proving.MoveLimit = true, s.size/statesPerMove
	err := proving.run(s, nil)
	if t.Deadline = proving.Deadline; err != nil || proving.StoppedBy == solve.ByMoveLimit || !proving.Best.IsSolution() {
		return false, err
	}
	t.Result = proving.Result
	return proving.Proved || proving.StoppedBy != solve.ByLocalMinimum, nil
}

// settle tries every state of a small space.
func (t *team) settle(s, whole *space) error {
	var broken brokenSets
	err := t.run(s, func(w *worker) { w.enumerate(&broken) })
	t.Exhausted = t.Proved
	if err != nil || !t.Proved || t.Best.IsSolution() {
		return err
	}
	t.Conflict = broken.conflict()
	if s == whole {
		return nil
	}
	t.Conflict = slices.Concat(t.Conflict, s.narrowing(func(int32) bool { return true }))
	slices.Sort(t.Conflict)
	t.Conflict = slices.Compact(t.Conflict)
	// With the options that single checks took away, the conflict can be made minimal.
	if !whole.isSmall(t.Request) || t.MoveLimit > 0 && t.Moves+whole.size > t.MoveLimit {
		return nil
	}
	again := &team{ctx: t.ctx, Request: t.Request, Result: Result{Best: t.Best, Moves: t.Moves}}
	if err := again.settle(whole, whole); err != nil || !again.Proved {
		return err
	}
	t.Result = again.Result
	return nil
}

func (w *worker) enumerate(broken *brokenSets) {
	drawn := w.begin()
	if w.Model.Costly && w.team.MoveLimit == 0 {
		// Trying all may take longer than there is, so first find something good.
		w.construct(drawn)
	}
	all := &walk{space: w.space, owners: w.newOwners(), patience: 1 << 62}
	for i, allowed := range w.allowed {
		if w.poolOf[i] >= 0 || w.matters[i] && allowed.count > 1 {
			all.variables = append(all.variables, int32(i))
		}
	}
	changes := make([]circuit.Change, len(all.variables))
	finished := all.from(0, func() bool {
		if !w.goesOn() {
			return false
		}
		for i, variable := range all.variables {
			changes[i] = circuit.Change{Variable: variable, Option: all.options[i]}
		}
		w.moves++
		w.Work += int64(len(changes))
		if w.apply(changes); w.best.Violations > 0 {
			broken.add(w)
		}
		return true
	})
	if finished && w.Err() == nil && w.reached != solve.BySolution {
		w.reached = solve.ByProof
	}
}

// brokenSets has each set of checks that some state breaks.
type brokenSets struct {
	sets  map[string]bool // a byte for each check
	flags []byte
}

func (b *brokenSets) add(w *worker) {
	if b.sets == nil {
		b.sets, b.flags = map[string]bool{}, make([]byte, len(w.Model.LooseChecks))
	}
	clear(b.flags)
	for _, cause := range w.Broken() {
		b.flags[w.Model.Causes[cause].Check] = 1
	}
	if !b.sets[string(b.flags)] {
		b.sets[string(b.flags)] = true
	}
}

// conflict returns checks of which every state breaks one, and from which none can be left out.
func (b *brokenSets) conflict() (checks []int32) {
	for check := range b.flags {
		checks = append(checks, int32(check))
	}
	sets := slices.Collect(maps.Keys(b.sets))
	for i := len(checks) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(checks), i, i+1)
		meetsRest := func(set string) bool {
			return !slices.ContainsFunc(rest, func(check int32) bool { return set[check] != 0 })
		}
		if !slices.ContainsFunc(sets, meetsRest) {
			checks = rest
		}
	}
	return checks
}
