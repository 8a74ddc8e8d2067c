package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// terms are what a run is given.
type terms struct {
	limit         time.Duration
	seed, threads int
}

const (
	optimal    = "optimal"
	infeasible = "infeasible"
)

// outcome is a run as its solver tells it.
type outcome struct {
	found   bool
	picks   []problem.Pick
	cost    float64
	proof   string // optimal, infeasible or empty
	seconds float64
	curve   []baseline.Point // the best cost so far; for a colouring, the fewest conflicts
}

type solver struct {
	key, title string
	// prepare returns the version, or else says how to get the solver.
	prepare func(context.Context) (string, error)
	takes   func(*instance) bool
	run     func(context.Context, *instance, terms) (outcome, error)
	// exact says that the cost it reports must be its answer's. In a linear program, slack may overstate it.
	exact bool
}

func everything(*instance) bool { return true }

func allSolvers(binary, cache string, install bool) []solver {
	highs := npmPeer{cache, "highs", "1.15.3", "highs.mjs", install}
	cpsat := npmPeer{cache, "or-tools-wasm", "0.9.1", "cpsat.mjs", install}
	return []solver{
		{key: "choosedb", title: "ChooseDB", prepare: func(context.Context) (string, error) { return "default options", findChooseDB(binary) },
			takes: everything, run: chooseDB(binary).run, exact: true},
		{key: "baseline", title: "Baseline", prepare: func(context.Context) (string, error) { return "TabuCol or an annealer in plain Go, one thread", nil },
			takes: func(in *instance) bool { return in.baseline != nil }, run: runBaseline, exact: true},
		{key: "cbc", title: "CBC", prepare: debianPeer("coinor-cbc", "cbc", "-quit"), takes: everything, run: runCBC},
		{key: "clingo", title: "clingo", prepare: debianPeer("gringo", "clingo", "--version"),
			takes: func(in *instance) bool { return in.facts != nil }, run: runClingo, exact: true},
		{key: "highs", title: "HiGHS (WebAssembly)", prepare: highs.prepare, takes: everything, run: highs.runOnLP},
		{key: "cpsat", title: "CP-SAT (WebAssembly)", prepare: cpsat.prepare, takes: everything, run: cpsat.runOnJSON},
	}
}

func findChooseDB(binary string) error {
	if _, err := exec.LookPath(binary); err != nil {
		return fmt.Errorf("%w; build it with: go build -tags gms_pure_go ./cmd/choosedb", err)
	}
	return nil
}

type chooseDB string

var progressLine = regexp.MustCompile(`(?:searching|checking) ([\d.]+) s, (best|violations) (-?[\d.]+)`)

// solveAndJudge fails for a wrong answer.
func (s *session) solveAndJudge(in *instance, t terms) (result solved, o outcome, err error) {
	if result, err = s.solve(in, t); err != nil {
		return result, o, err
	}
	o = outcome{found: result.status == optimal || result.status == "feasible", cost: result.objective, seconds: result.took.Seconds()}
	if result.status == optimal || result.status == infeasible {
		o.proof = result.status
	}
	if !o.found {
		return result, o, nil
	}
	answer, err := s.ask(in.answer)
	if err == nil {
		o.picks = in.decode(answer.rows)
		err = in.judge(&o, true)
	}
	return result, o, err
}

func (binary chooseDB) run(ctx context.Context, in *instance, t terms) (o outcome, err error) {
	screen, err := withSession(ctx, string(binary), in, func(s *session) (err error) {
		_, o, err = s.solveAndJudge(in, t)
		return err
	})
	for _, match := range progressLine.FindAllStringSubmatch(screen, -1) {
		if match[2] == "best" || in.sense == anySolution {
			o.curve = append(o.curve, baseline.Point{Seconds: decimal(match[1]), Cost: decimal(match[3])})
		}
	}
	return o, err
}

func runBaseline(_ context.Context, in *instance, t terms) (outcome, error) {
	r := in.baseline(baseline.Limits{Time: t.limit, Seed: uint64(t.seed)})
	return outcome{found: r.Score.Broken == 0, picks: r.Picks, cost: r.Score.Cost, seconds: r.Elapsed.Seconds(), curve: r.Curve}, nil
}

// judge scores a run's answer, and puts that cost in place of the claimed one.
func (in *instance) judge(o *outcome, exact bool) error {
	if !o.found {
		if o.proof == optimal {
			return errors.New("it claims an optimum, but gave no answer")
		}
		return nil
	}
	score := in.Score(o.picks)
	if score.Broken > 0 {
		return fmt.Errorf("its answer breaks %d rules", score.Broken)
	}
	if in.beats(o.cost, score.Cost) || in.beats(score.Cost, o.cost) && (exact || o.proof == optimal) {
		return fmt.Errorf("it claims %g for an answer that scores %g", o.cost, score.Cost)
	}
	o.cost = score.Cost
	return nil
}
