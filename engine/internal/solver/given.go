package solver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner"
)

// Given is rows that a user gives a choose view.
type Given struct {
	View    string
	Columns []string // nil for all of the view's
	Rows    []sql.Row
}

// typed returns the rows of each choose view with that view's types, and the places of the columns that were given.
func (p *Problem) typed(ctx *sql.Context, all []Given, whole bool) (solution Solution, places map[string][]int, err error) {
	var names []string
	for _, view := range p.bound.Views {
		names = append(names, view.Element.Name)
	}
	for _, g := range all {
		if !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, g.View) }) {
			return nil, nil, fmt.Errorf("%s is not a choose view of this specification, which has %s", g.View, strings.Join(names, ", "))
		}
	}
	solution, places = Solution{}, map[string][]int{}
	for _, view := range p.bound.Views {
		name := view.Element.Name
		i := slices.IndexFunc(all, func(g Given) bool { return strings.EqualFold(g.View, name) })
		if i < 0 {
			return nil, nil, fmt.Errorf("view %s is given no rows; a solution fills every choose view", name)
		}
		if places[name], err = view.Places(all[i].Columns, whole); err == nil {
			solution[name], err = view.Typed(ctx, places[name], all[i].Rows)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("view %s: %w", name, err)
		}
	}
	return solution, places, nil
}

func (p *Problem) fit(ctx *sql.Context, solution Solution, places map[string][]int) (Solution, error) {
	snapshot, err := planner.Read(ctx, p.bound, p.memory)
	if err != nil {
		return nil, err
	}
	return snapshot.Fit(ctx, solution, places)
}

func (p *Problem) assess(ctx *sql.Context, solution Solution, fits bool) (*Answer, error) {
	report, err := planner.Assess(ctx, p.bound, solution)
	if err != nil {
		return nil, err
	}
	answer := &Answer{Status: solve.Unknown, Solution: solution, Objective: report.Objective}
	if answer.take(report); fits && report.Violations.IsZero() {
		answer.Status = solve.Feasible
	}
	return answer, nil
}

// Judge runs the checks and objectives as ordinary SQL over given rows. It refuses rows that are no filling of their views.
func (p *Problem) Judge(ctx *sql.Context, given []Given) (*Answer, error) {
	solution, places, err := p.typed(ctx, given, false)
	if err != nil {
		return nil, err
	}
	if solution, err = p.fit(ctx, solution, places); err != nil {
		return nil, err
	}
	return p.assess(ctx, solution, true)
}

// JudgeStale is Judge for rows that were made from other data. It refuses only what their columns cannot hold.
func (p *Problem) JudgeStale(ctx *sql.Context, given []Given) (*Answer, error) {
	solution, places, err := p.typed(ctx, given, true)
	if err != nil {
		return nil, err
	}
	_, misfit := p.fit(ctx, solution, places)
	answer, err := p.assess(ctx, solution, misfit == nil)
	if err != nil {
		answer = &Answer{Status: solve.Unknown, Solution: solution, Warnings: []string{"the rows could not be judged: " + err.Error()}}
	}
	return answer, ctx.Err()
}

// Prove makes a feasible answer optimal if a solve proves that none is better. Its rows stay as they are.
func (p *Problem) Prove(ctx *sql.Context, answer *Answer, options solve.Options) error {
	if answer.Status != solve.Feasible || answer.Objective == nil {
		return nil
	}
	best, err := p.Solve(ctx, Request{Options: options, Previous: answer.Solution})
	if err != nil {
		return err
	}
	if best.Status != solve.Optimal {
		answer.Warnings = append(answer.Warnings, "the solution was not proved optimal in time; raise time_limit")
		return nil
	}
	rival, err := planner.Assess(ctx, p.bound, best.Solution)
	if err != nil {
		return err
	}
	own, err := planner.Assess(ctx, p.bound, answer.Solution)
	if err != nil {
		return err
	}
	if answer.Bound, answer.Moves = best.Bound, best.Moves; own.IsAsGoodAs(rival) {
		answer.Status, answer.StoppedBy = solve.Optimal, solve.ByProof
	} else {
		answer.Warnings = append(answer.Warnings, "the solution is not optimal; SOLVE finds a better one")
	}
	return nil
}

// IsRestless reports whether the problem may change though no table does, as with the time or a variable.
func (p *Problem) IsRestless() bool {
	for _, view := range p.bound.Views {
		if view.Restless {
			return true
		}
	}
	for _, rule := range p.bound.Rules {
		if rule.Restless {
			return true
		}
	}
	return false
}
