// Package solve holds the options and the vocabulary that the statements and the engines share.
package solve

import (
	"time"

	"github.com/cockroachdb/apd/v3"
)

// Options are the options of SOLVE.
type Options struct {
	TimeLimit        time.Duration
	MoveLimit        int64 // 0 for none
	Seed             int64
	Threads          int          // 0 for all cores
	Target           *apd.Decimal // nil for none
	Gap              float64
	Fresh            bool         // start = 'fresh'
	ChangeCost       *apd.Decimal // nil for none
	AcceptViolations bool
	Engine           Engine
	Algorithm        Algorithm
	Evaluator        Evaluator
}

// Defaults returns the options of a SOLVE without WITH.
func Defaults() Options {
	return Options{TimeLimit: 10 * time.Second, Engine: AutoEngine, Algorithm: AutoAlgorithm, Evaluator: AutoEvaluator}
}

// Engine is a value of the option `engine`.
type Engine string

// The engines.
const (
	AutoEngine Engine = "auto"
	Local      Engine = "local"
	Exact      Engine = "exact"
)

// Algorithm is a value of the option `algorithm`.
type Algorithm string

// The algorithms of local search.
const (
	AutoAlgorithm Algorithm = "auto"
	Steepest      Algorithm = "steepest"
	MinConflicts  Algorithm = "min_conflicts"
	Tabu          Algorithm = "tabu"
	Annealing     Algorithm = "annealing"
)

// Evaluator is a value of the option `evaluator`.
type Evaluator string

// The evaluators.
const (
	AutoEvaluator Evaluator = "auto"
	Compiled      Evaluator = "compiled"
	Joins         Evaluator = "joins"
	Recompute     Evaluator = "recompute"
)

// Status is a value of the column `status`.
type Status string

// What a solve can find out.
const (
	Optimal    Status = "optimal"
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible"
	Unknown    Status = "unknown"
)

// Stop is a value of the column `stopped_by`.
type Stop string

// Why a solve can end.
const (
	ByProof        Stop = "proof"
	BySolution     Stop = "solution"
	ByTarget       Stop = "target"
	ByGap          Stop = "gap"
	ByTimeLimit    Stop = "time_limit"
	ByMoveLimit    Stop = "move_limit"
	ByLocalMinimum Stop = "local_minimum"
	ByCancel       Stop = "cancel"
)

// Progress is a running solve at one moment.
type Progress struct {
	Phase      string // "building", "searching" or "checking"
	Elapsed    time.Duration
	Moves      int64
	Violations int64        // of the best state; meaningless while building
	Objective  *apd.Decimal // of the best solution; nil without one, or without an objective
	Bound      *apd.Decimal // nil while none is proved
}
