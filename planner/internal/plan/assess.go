package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Fit returns the filling that given rows stand for, or says why there is none. See binding.Listing.Fit.
func (s *Snapshot) Fit(ctx *sql.Context, given map[string][]sql.Row, places map[string][]int) (_ map[string][]sql.Row, err error) {
	solution := map[string][]sql.Row{}
	for _, listing := range s.listings {
		name := listing.View.Element.Name
		if solution[name], err = listing.Fit(ctx, places[name], given[name]); err != nil {
			return nil, fmt.Errorf("view %s: %w", name, err)
		}
	}
	return solution, nil
}

// Assess runs the checks and objectives as ordinary SQL over any rows of the choose views.
func Assess(ctx *sql.Context, bound *binding.Bound, solution map[string][]sql.Row) (_ *Report, err error) {
	filling := make(binding.Filling, len(bound.Views))
	for _, view := range bound.Views {
		filling[view.Index] = solution[view.Element.Name]
	}
	p, report := &Plan{snapshot: &Snapshot{bound: bound}}, &Report{Solution: solution, Violations: new(apd.Decimal)}
	for _, each := range bound.Rules {
		r, score := &rule{Rule: each}, Score{Element: each.Element}
		if r.Element.IsObjective() {
			score.Value, err = p.snapshot.objective(ctx, r, filling)
		} else {
			_, err = p.verifyCheck(ctx, r, filling, nil, &score, report)
		}
		if err != nil {
			return nil, p.snapshot.blame(r.Element, err)
		}
		report.Scores = append(report.Scores, score)
	}
	if costs, maximizes := report.costs(); len(costs) > 0 {
		if report.Objective = costs[0]; maximizes {
			report.Objective.Neg(report.Objective)
		}
	}
	return report, nil
}

// costs returns the total to minimise at each priority, highest first, and whether the first objective is maximised.
func (r *Report) costs() (totals []*apd.Decimal, maximizes bool) {
	scores := slices.DeleteFunc(slices.Clone(r.Scores), func(s Score) bool { return !s.Element.IsObjective() })
	slices.SortStableFunc(scores, func(a, b Score) int { return cmp.Compare(b.Element.Priority, a.Element.Priority) })
	exact := apd.MakeErrDecimal(sqlvalue.Exact) // it has room for any of SQL's numbers
	for i, s := range scores {
		if i == 0 || s.Element.Priority != scores[i-1].Element.Priority {
			totals = append(totals, new(apd.Decimal))
		}
		total, term := totals[len(totals)-1], exact.Mul(new(apd.Decimal), s.Value, s.Element.Weight)
		if s.Element.Kind == spec.Maximize {
			term.Neg(term)
		}
		exact.Add(total, total, term)
	}
	return totals, len(scores) > 0 && scores[0].Element.Kind == spec.Maximize
}

// IsAsGoodAs compares the objectives of two reports on one specification, priority by priority.
func (r *Report) IsAsGoodAs(other *Report) bool {
	own, _ := r.costs()
	others, _ := other.costs()
	return slices.CompareFunc(own, others, (*apd.Decimal).Cmp) <= 0
}
