package plan

import (
	"errors"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	sqlplan "github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// ErrUnconfirmed says that a repair of a region was not confirmed by ordinary SQL. The model is then of no further use.
var ErrUnconfirmed = errors.New("the repair was not confirmed")

// Accept checks a solution of a region as ordinary SQL, and makes it the published state. It returns the positions
// of the rows that changed in each view.
//
// A conjunctive check held before, so it can only be broken now by a joined row that has an added or a changed row
// in it. It is run once for each of its inputs, with just those rows in that place. Other rules are run whole.
func (l *Live) Accept(ctx *sql.Context, region *Region, best *model.Point) (*Report, map[string][]int, error) {
	s := l.snapshot
	if l.views == nil {
		l.views = s.fill(s.bound.Views, l.options)
		for _, view := range s.bound.Views {
			delete(l.mirrors, view.Name)
		}
	}
	if err := verifyChoices(s, region.Model, best.Options); err != nil {
		return nil, nil, err
	}
	changed, fresh, err := l.move(ctx, region, best.Options)
	if err != nil {
		return nil, nil, err
	}
	report := &Report{Solution: map[string][]sql.Row{}, Violations: new(apd.Decimal), Scores: slices.Clone(l.scores)}
	for _, view := range s.bound.Views {
		report.Solution[view.Element.Name] = l.views[view.Index]
	}
	values := map[*rule]*apd.Decimal{}
	for i, r := range l.rules {
		if err := l.recheck(ctx, r, fresh, &report.Scores[i], report); err != nil {
			return nil, nil, s.blame(r.Element, err)
		}
		values[r] = report.Scores[i].Value
	}
	if !report.Violations.IsZero() {
		return nil, nil, ErrUnconfirmed
	}
	if err := l.verifyLevels(best, values, report); err != nil {
		return nil, nil, errors.Join(ErrUnconfirmed, err)
	}
	l.scores, l.mark, l.pending = report.Scores, l.growing.Mark(), nil
	return report, changed, nil
}

// move gives the region's variables their options. It returns the rows that changed, and with the rows that
// the pending changes added, all that are new.
func (l *Live) move(ctx *sql.Context, region *Region, options []int64) (changed map[string][]int, fresh map[binding.Name][]sql.Row, err error) {
	changed, fresh = map[string][]int{}, map[binding.Name][]sql.Row{}
	for _, change := range l.pending {
		fresh[change.Table] = change.Added
	}
	var moved []int32
	for i, variable := range region.variables {
		if l.options[variable] != options[i] {
			l.options[variable], moved = options[i], append(moved, variable)
		}
	}
	for _, bound := range l.snapshot.bound.Views {
		view, rows := l.grounder.View(bound), []int{}
		for _, variable := range moved {
			if variable >= view.First && variable < view.Variable(view.Rows, 0) {
				rows = append(rows, int(variable-view.First)/len(view.Distinct))
			}
		}
		changed[bound.Element.Name] = slices.Compact(rows)
		for _, at := range changed[bound.Element.Name] {
			row := l.snapshot.listings[bound.Index].Row(at, l.options[view.First:])
			l.views[bound.Index][at], fresh[bound.Name] = row, append(fresh[bound.Name], row)
			if mirror := l.mirrors[bound.Name]; mirror != nil && err == nil {
				err = mirror.Set(ctx, at, row)
			}
		}
	}
	return changed, fresh, err
}

func (l *Live) recheck(ctx *sql.Context, r *rule, fresh map[binding.Name][]sql.Row, score *Score, report *Report) (err error) {
	touched := slices.ContainsFunc(r.Tables, func(name binding.Name) bool { _, changed := fresh[name]; return changed }) ||
		slices.ContainsFunc(r.Views, func(view *binding.ChooseView) bool { return len(fresh[view.Name]) > 0 })
	switch {
	case !touched:
		return nil
	case r.Element.IsObjective():
		score.Value, err = l.snapshot.objective(ctx, r, l.views)
		return err
	case !r.isConjunctive():
		_, err = l.verifyCheck(ctx, r, l.views, nil, score, report)
		return err
	}
	for narrowed, inputs := 0, 1; narrowed < inputs; narrowed++ {
		inputs = 0
		holds, err := l.snapshot.bound.HoldsOver(ctx, r.Rule, func(scan *sqlplan.ResolvedTable) (sql.Table, error) {
			name, _ := binding.NameOf(scan)
			if inputs++; inputs-1 == narrowed {
				return binding.NewMirror(ctx, scan.Table, fresh[name]), nil
			}
			return l.mirrorOf(ctx, name, scan)
		})
		if err == nil && !holds {
			err = ErrUnconfirmed
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Live) mirrorOf(ctx *sql.Context, name binding.Name, scan *sqlplan.ResolvedTable) (*binding.Mirror, error) {
	if mirror := l.mirrors[name]; mirror != nil {
		return mirror, nil
	}
	if remote, ok := scan.Table.(binding.RemoteTable); ok { // all rules share the mirror
		whole := *scan
		whole.Table, scan = remote.Whole(), &whole
	}
	var rows []sql.Row
	if view := binding.ViewOf(scan); view != nil {
		rows = l.views[view.Index]
	} else if err := l.snapshot.bound.Run(ctx, scan, func(row sql.Row) error {
		rows = append(rows, row.Copy())
		return nil
	}); err != nil {
		return nil, err
	}
	l.mirrors[name] = binding.NewMirror(ctx, scan.Table, rows)
	return l.mirrors[name], nil
}

func (l *Live) patchMirrors(changes []Change) error {
	for _, change := range changes {
		mirror := l.mirrors[change.Table]
		if mirror == nil {
			continue
		}
		for _, row := range change.Added {
			if err := mirror.Set(l.ctx, len(mirror.Rows()), row); err != nil {
				return err
			}
		}
		for _, row := range change.Removed {
			if found, err := mirror.Remove(l.ctx, row); err != nil || !found {
				return errors.Join(ErrUnconfirmed, err)
			}
		}
	}
	return nil
}
