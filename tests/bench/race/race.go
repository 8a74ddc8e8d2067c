package main

import (
	"context"
	"errors"
	"fmt"
	"log"
)

// result is a judged run. If it has a fault, nothing else of it counts.
type result struct {
	outcome
	fault error
}

// heat is one problem's runs, by solver and then by seed.
type heat struct {
	*instance
	results [][]result
}

// entrant is a solver that was asked for.
type entrant struct {
	solver
	version string
	missing error
}

func enter(ctx context.Context, solvers []solver) (entrants []entrant) {
	for _, s := range solvers {
		e := entrant{solver: s}
		if e.version, e.missing = s.prepare(ctx); e.missing != nil {
			log.Printf("%s is missing: %v", s.title, e.missing)
		}
		entrants = append(entrants, e)
	}
	return entrants
}

// runHeat runs one solver at a time, and all of them on a seed before the next, so that a change in the machine's speed
// meets them alike.
func runHeat(ctx context.Context, in *instance, entrants []entrant, seeds int, t terms) (heat, error) {
	h := heat{in, make([][]result, len(entrants))}
	for t.seed = 1; t.seed <= seeds; t.seed++ {
		for i, e := range entrants {
			if e.missing != nil || !e.takes(in) {
				continue
			}
			var r result
			if r.outcome, r.fault = e.run(ctx, in, t); ctx.Err() != nil {
				return h, ctx.Err()
			}
			if r.fault == nil {
				r.fault = in.judge(&r.outcome, e.exact)
			}
			if r.fault != nil {
				r.outcome = outcome{seconds: r.seconds}
			}
			log.Printf("%s, %s, seed %d: %s [%.1f s]", in.name, e.title, t.seed, in.cell([]result{r}), r.seconds)
			h.results[i] = append(h.results[i], r)
		}
	}
	h.refuteProofs()
	return h, nil
}

// refuteProofs faults each proof that another run's answer contradicts.
func (h heat) refuteProofs() {
	var best *outcome
	for _, runs := range h.results {
		for _, r := range runs {
			if r.found && (best == nil || h.beats(r.cost, best.cost)) {
				best = &r.outcome
			}
		}
	}
	for _, runs := range h.results {
		for i, r := range runs {
			if best != nil && (r.proof == infeasible || r.proof == optimal && h.beats(best.cost, r.cost)) {
				runs[i] = result{fault: fmt.Errorf("it claims %s, but there is a solution of cost %g", r.proof, best.cost)}
			}
		}
	}
}

func faults(heats []heat, entrants []entrant) (all error) {
	for _, h := range heats {
		for i, runs := range h.results {
			for seed, r := range runs {
				if r.fault != nil {
					all = errors.Join(all, fmt.Errorf("%s, %s, seed %d: %w", h.name, entrants[i].title, seed+1, r.fault))
				}
			}
		}
	}
	return all
}
