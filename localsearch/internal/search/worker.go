package search

import (
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
)

// clockWork is about how much work passes between two looks at the clock.
const clockWork = 1 << 14

// worker is one thread's state, and what its strategies share.
type worker struct {
	*circuit.State
	*space
	Model  *model.Model
	team   *team
	id     int
	random dice
	owners *owners

	// The move being put together, and the options that its variables have now.
	move   []circuit.Change
	before []int64
	inMove []bool // by variable

	best    model.Point
	hasBest bool
	commits int64 // how often the state has changed
	records int64 // how often best has changed
	// The fewest violations, and the least energy of a solution, since whoever asks last set them.
	lowest       int64
	lowestEnergy float64
	// The variables that may differ from best.
	drifted   []int32
	isDrifted []bool
	// reached is set once best is what the search was asked for.
	reached solve.Stop

	moves, moveLimit, roundMoves int64
	nextLook                     int64 // in Work
	rest                         func() bool
	// isDelegate says that it works on a side problem, whose solutions end no search.
	isDelegate bool
	over       bool

	judge
	weighing
	heating
	turns
	chain       chain
	knownCrowds []*crowd
}

func newWorker(t *team, s *space, id int, moveLimit int64, rest func() bool) *worker {
	variables := len(s.Model.Variables)
	return &worker{
		State: s.NewState(), space: s, Model: s.Model, team: t, id: id, turns: turns{favourite: id}, rest: rest,
		random: newDice(uint64(t.Seed), uint64(id)),
		inMove: make([]bool, variables), isDrifted: make([]bool, variables),
		best:      model.Point{Options: make([]int64, variables), Levels: make([]int64, len(s.Model.Levels))},
		moveLimit: moveLimit, roundMoves: roundMoves, weighing: weighing{pace: 1, faded: 1},
	}
}

// begin takes the state that the request gives, with random options where it gives none, and returns the
// variables that have those.
func (w *worker) begin() []int32 {
	options := slices.Clone(w.team.Start)
	if options == nil {
		options = slices.Repeat([]int64{-1}, len(w.Model.Variables))
	}
	return w.beginAt(options)
}

// beginAt is begin with the given options, which it changes.
func (w *worker) beginAt(options []int64) []int32 {
	// The space is known not to be empty, so only the end of the context makes this fail.
	drawn := w.complete(options, &w.random, func(*pool, []int32) { w.over = true })
	if !w.over {
		w.jump(options)
	}
	return drawn
}

// jump goes to another state of the space.
func (w *worker) jump(options []int64) {
	w.Reset(options)
	w.commits++
	w.owners = w.newOwners()
	for i, option := range options {
		w.owners.set(int32(i), option, int32(i))
		w.drift(int32(i))
	}
	w.record()
}

// goesOn reports whether the search goes on. It rests first if the round is over. No move may be on trial.
func (w *worker) goesOn() bool {
	if w.Work < w.nextLook && w.moves < min(w.roundMoves, w.moveLimit) && w.reached == "" {
		return !w.over
	}
	return w.look()
}

// hasWork reports whether a turn that ends at some work goes on.
func (w *worker) hasWork(end int64) bool { return w.Work < end && !w.isCut && w.goesOn() }

func (w *worker) look() bool {
	t := w.team
	if w.nextLook = w.Work + clockWork; w.Model.Costly {
		w.nextLook = 0
	}
	if w.Err() != nil {
		w.over = true
	}
	w.isCut = w.more != nil && !w.more()
	roundIsOver := w.reached != "" || w.moves >= w.moveLimit || t.isOver()
	if t.MoveLimit > 0 {
		roundIsOver = roundIsOver || w.moves >= w.roundMoves
	} else {
		roundIsOver = roundIsOver || t.hurry.Load() || time.Now().After(t.roundEnd) && !t.proving.Load()
	}
	for roundIsOver && !w.over {
		w.over, roundIsOver = !w.rest(), w.moves >= w.moveLimit
	}
	if t.MoveLimit == 0 || w.moves >= w.roundMoves {
		w.roundMoves = w.moves + roundMoves
	}
	return !w.over
}

// progress is the share of its moves or its time that the worker has used.
func (w *worker) progress() float64 {
	if t := w.team; t.MoveLimit == 0 {
		return float64(time.Since(t.began)) / float64(max(1, t.Deadline.Sub(t.began)))
	}
	return float64(w.moves) / float64(max(1, w.moveLimit))
}

func (w *worker) drift(variable int32) {
	if !w.isDrifted[variable] {
		w.isDrifted[variable], w.drifted = true, append(w.drifted, variable)
	}
}

// beatsBest reports whether the present state is the best so far.
func (w *worker) beatsBest() bool {
	if violations := w.Violations(); !w.hasBest || violations != w.best.Violations {
		return !w.hasBest || violations < w.best.Violations
	}
	for i, best := range w.best.Levels {
		if level := w.Level(i); level != best {
			return level < best
		}
	}
	return false
}

// record keeps the present state if it is the best so far, at a cost of the variables changed since.
func (w *worker) record() {
	if !w.beatsBest() || w.Err() != nil {
		return
	}
	for _, variable := range w.drifted {
		w.best.Options[variable], w.isDrifted[variable] = w.Option(variable), false
	}
	w.drifted, w.hasBest, w.best.Violations = w.drifted[:0], true, w.Violations()
	w.records++
	atBounds := !w.Model.LooseLevels
	for i, level := range w.Model.Levels {
		w.best.Levels[i] = w.Level(i)
		atBounds = atBounds && w.Level(i) == level.Min()
	}
	w.best.Surcharge = w.Value(w.Model.Surcharge)
	switch {
	case w.best.Violations > 0 || w.isDelegate:
		return
	case len(w.best.Levels) == 0:
		w.reached = solve.BySolution
	case atBounds:
		w.reached = solve.ByProof
	case w.team.Enough != nil:
		w.reached = w.team.Enough(w.best.Objective(), nil)
	}
	if w.reached != "" {
		w.team.hurry.Store(true)
	}
}

// clearMove starts a new move.
func (w *worker) clearMove() {
	for _, change := range w.move {
		w.inMove[change.Variable] = false
	}
	w.move, w.before = w.move[:0], w.before[:0]
}

// put adds a change to the move, and reports whether the variable may take the option. It leaves DISTINCT
// to the caller.
func (w *worker) put(variable int32, option int64) bool {
	now := w.Option(variable)
	if w.inMove[variable] || option < 0 || !w.allowed[variable].has(option) {
		return false
	}
	if option != now {
		w.inMove[variable] = true
		w.move, w.before = append(w.move, circuit.Change{Variable: variable, Option: option}), append(w.before, now)
	}
	return true
}

// evictions is the most variables that one change of a DISTINCT choice may push on.
const evictions = 6

// assign is put for a change that must keep DISTINCT. The owner of the option takes the one that is given
// up or, if it may not, any other, and so on. The move holds no other variable of the same pool.
func (w *worker) assign(variable int32, option int64) bool {
	if w.poolOf[variable] < 0 {
		return w.put(variable, option)
	}
	first, vacated := variable, w.Option(variable)
	for range evictions {
		owner := w.owners.of(variable, option)
		if !w.put(variable, option) {
			return false
		}
		if owner < 0 || owner == first {
			return true
		}
		variable, option = owner, w.domain(owner).Like(w.domain(first), vacated)
		if option < 0 || !w.allowed[variable].has(option) {
			option = w.randomOption(variable, &w.random)
		}
		if option == w.Option(variable) {
			return false
		}
	}
	return false
}

// try puts the move on trial, and returns its penalty.
func (w *worker) try() float64 {
	w.moves++
	w.Work += 4
	return w.Try(w.move)
}

// commit makes the move on trial.
func (w *worker) commit() {
	w.Commit()
	w.commits++
	for _, change := range w.move {
		w.drift(change.Variable)
	}
	if len(w.pools) > 0 {
		for i, change := range w.move {
			w.owners.set(change.Variable, w.before[i], -1)
		}
		for _, change := range w.move {
			w.owners.set(change.Variable, change.Option, change.Variable)
		}
	}
	if w.lowest = min(w.lowest, w.Violations()); w.Violations() == 0 {
		w.lowestEnergy = min(w.lowestEnergy, w.energy())
	}
	w.record()
}

// apply makes the given changes, which keep DISTINCT.
func (w *worker) apply(changes []circuit.Change) {
	w.clearMove()
	for _, change := range changes {
		w.put(change.Variable, change.Option)
	}
	w.Try(w.move)
	w.commit()
}
