package model

import "math"

// NoCutoff is the cutoff while no solution is known.
const NoCutoff = math.MaxInt64

// Host is what an exact engine works for. The engine minimises one objective, on the host's goroutine. It reads no
// clock and draws no unseeded number, so that its course depends only on what the host tells it.
type Host interface {
	// Pause is called about every half millisecond, in every phase, with the work done since the last call, in units
	// of about 10 ns. Others may run meanwhile. Once it reports false the engine returns, and claims nothing.
	Pause(work int64) bool
	// Cutoff is the objective of the best solution known to anyone. Only a lower one is of interest.
	Cutoff() int64
	// Hint returns that solution or, without one, a good state or nil. It must not be changed.
	Hint() []int64
	// Offer hands in a state, which it does not keep, and reports whether that is a solution. The host judges it
	// exactly, and Cutoff follows at once.
	Offer(state []int64) bool
	// Bound says that no solution has an objective below the lesser of this and Cutoff.
	Bound(lower int64)
}
