package solver

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
	"github.com/choosedb/choosedb/planner"
)

// Change is what happened to the rows of one table between two snapshots. An updated row is in both lists,
// before and after. The rows have the table's whole schema.
type Change struct {
	Table          TableName
	Added, Removed []sql.Row
}

// Follower keeps the model of a live specification between its repairs. It is for one goroutine, and for one
// definition of the tables: after any DDL on what the specification reads, bind it again and follow anew.
type Follower struct {
	problem  *Problem
	snapshot *planner.Snapshot
	live     *planner.Live // nil where the next repair must build a model
	// regionsFrom is the fewest nodes of a model that is repaired region by region. A smaller one is searched whole.
	regionsFrom int
	// These count the repairs that built a model, and those that stayed in a region.
	rebuilt, regional int
}

// Follow returns a follower that has no model yet.
func (p *Problem) Follow() *Follower { return &Follower{problem: p, regionsFrom: 20_000} }

// Repair is Solve for a live specification. It starts from the published solution, moves as few rows as it can, and ends as
// soon as it stops finding better repairs. A nil ChangeCost stands for the default of live specifications.
//
// changes lead from the snapshot of the last Repair to that of ctx. They are nil where they are not known, and also
// unless the views still hold what the last Repair left in them. previous gives the published solution, and is
// called only if a model must be built.
func (f *Follower) Repair(ctx *sql.Context, r Request, previous func() (Solution, error), changes []Change) (*Answer, error) {
	return within(ctx, r, func(s *solving) (answer *Answer, err error) {
		live := f.live
		f.live, s.repairs, s.snapshot = nil, true, f.snapshot
		if live != nil && changes != nil && live.Options() != nil && live.Update(s.timed, plannersChanges(changes)) {
			if answer, err = s.repairRegion(live); answer != nil {
				f.live, f.regional = live, f.regional+1
				return answer, nil
			}
			if err == nil {
				s.plan, err = live.Whole(s.timed)
			}
		}
		// Whatever went wrong in place is tried again from the tables, and reported from there.
		if s.plan != nil && err == nil {
			s.earlier = live.Options()
			answer, err = s.search()
		} else if s.Previous, err = previous(); err == nil {
			f.rebuilt++
			s.plan = nil
			answer, err = s.anew(f.problem, planner.Settings{Follows: true, RegionsFrom: f.regionsFrom})
		}
		if err == nil && s.plan != nil {
			f.keep(s, answer)
		}
		return answer, err
	})
}

// keep notes the model of a whole search, and the state that the views will hold.
func (f *Follower) keep(s *solving, answer *Answer) {
	f.snapshot, f.live = s.snapshot, s.plan.Live()
	switch {
	case f.live == nil:
	case answer.Solution != nil:
		f.live.Published(slices.Clone(s.checker.point.Options), s.checker.report)
	case s.earlier != nil && !slices.ContainsFunc(s.earlier, func(option int64) bool { return option < 0 }):
		f.live.Published(s.earlier, nil)
	}
}

func plannersChanges(changes []Change) (converted []planner.Change) {
	for _, c := range changes {
		if len(c.Added)+len(c.Removed) > 0 {
			table := planner.Name{Database: strings.ToLower(c.Table.Database), Name: strings.ToLower(c.Table.Name)}
			converted = append(converted, planner.Change{Table: table, Added: c.Added, Removed: c.Removed})
		}
	}
	return converted
}

// repairRegion searches ever larger regions around what the changes broke. It returns nil if none has a solution.
func (s *solving) repairRegion(live *planner.Live) (*Answer, error) {
	if s.Options.Fresh || s.Options.Algorithm != solve.AutoAlgorithm {
		return nil, nil
	}
	for region, err := live.Around(nil); region != nil || err != nil; region, err = live.Around(region) {
		if err != nil {
			return nil, err
		}
		request := localsearch.Request{
			Algorithm: solve.AutoAlgorithm, Seed: s.Options.Seed, Threads: 1, Deadline: s.deadline, MoveLimit: s.movesLeft(),
			Start: region.Start, Earlier: region.Start, Effort: localsearch.Attempt,
		}
		result, err := localsearch.Search(s.timed, region.Model, request)
		if s.moves += result.Moves; err != nil {
			return nil, err
		}
		if !result.Best.IsSolution() {
			continue
		}
		report, changed, err := live.Accept(s.overtime, region, result.Best)
		if err != nil {
			return nil, err
		}
		answer := &Answer{Status: solve.Feasible, StoppedBy: solve.ByLocalMinimum, Moves: s.moves, Changed: changed}
		if answer.Solution, answer.Objective = report.Solution, report.Objective; report.Objective == nil {
			answer.StoppedBy = solve.BySolution
		}
		answer.take(report)
		return answer, nil
	}
	return nil, nil
}
