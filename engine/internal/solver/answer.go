package solver

import (
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner"
)

// impossible is the answer where a choose view cannot be filled at all.
func impossible(view *spec.Element, why string) *Answer {
	if view == nil {
		return nil
	}
	return &Answer{Status: solve.Infeasible, StoppedBy: solve.ByProof, Conflict: []string{view.Name}, Warnings: []string{why}}
}

// take copies the scores and causes of a report.
func (a *Answer) take(report *planner.Report) {
	a.Violations, a.Warnings = report.Violations, append(a.Warnings, report.Warnings...)
	for _, score := range report.Scores {
		a.Scores = append(a.Scores, Score{score.Element.Name, score.Element.Kind, score.Value})
		for _, cause := range score.Causes {
			a.Causes = append(a.Causes, Cause{score.Element.Name, cause.Cost, cause.Row})
		}
	}
}
