package plan

import (
	"errors"
	"fmt"
	"maps"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/joins"
)

// oversized says that a rule passed the memory limit while it was compiled, and that `joins` can take it.
type oversized struct{ rule *binding.Rule }

func (*oversized) Error() string { return model.ErrMemory.Error() }

// Build makes the model. No row may be starved. Queries of the model run under ctx.
func (s *Snapshot) Build(ctx *sql.Context, settings Settings) (*Plan, error) {
	for {
		p, err := s.build(ctx, settings)
		var large *oversized
		if !errors.As(err, &large) {
			return p, err
		}
		// A fresh start drops all that the rule left in the builder's and the grounder's tables.
		joined := map[*binding.Rule]bool{large.rule: true}
		maps.Copy(joined, settings.oversized)
		settings.oversized = joined
	}
}

// outgrown returns the error with which a build ends when a rule passes the memory limit.
func (b *building) outgrown(r *rule, err error) error {
	if !errors.Is(err, model.ErrMemory) || b.settings.Evaluator == solve.Compiled || r.evaluator != solve.Compiled {
		return err
	}
	if b.demote(r) != nil || b.join(r) != nil {
		return err
	}
	return &oversized{r.Rule}
}

// reasonToJoin says why a rule is to run on `joins`, if it is.
func (b *building) reasonToJoin(r *rule) string {
	switch {
	case b.settings.Evaluator == solve.Joins:
		return "the option evaluator asks for it"
	case b.settings.oversized[r.Rule]:
		return fmt.Sprintf("its compiled form would pass the memory limit of %d MB", b.snapshot.memory>>20)
	}
	return ""
}

// join moves a demoted rule on to `joins`, or returns why it cannot.
func (b *building) join(r *rule) error {
	s := b.snapshot
	described := joins.Rule{Rule: r.Rule, Bound: s.bound, Units: r.unitsOf, MostCost: costLimit, Memory: max(s.memory, leastJoinMemory)}
	for _, view := range r.Views {
		described.Listings = append(described.Listings, s.listings[view.Index])
	}
	program, err := joins.Compile(b.ctx, described)
	if err == nil {
		r.evaluator, r.program = solve.Joins, program
	}
	return err
}

// leastJoinMemory is what a batch of moves may take, however little the model may.
const leastJoinMemory = 64 << 20

// batcher returns the stateful form of a rule's function, or nil.
func (b *building) batcher(r *rule) func() model.Batcher {
	if r.evaluator != solve.Joins {
		return nil
	}
	ctx, querying := b.ctx, b.querying
	return func() model.Batcher { return inTurn{r.program.NewState(ctx), querying} }
}

// inTurn waits for the session before each step.
type inTurn struct {
	state    *joins.State
	querying *sync.Mutex
}

func (t inTurn) Commit(args []int64) error {
	t.querying.Lock()
	defer t.querying.Unlock()
	return t.state.Commit(args)
}

func (t inTurn) Score(moves [][]model.Argument) ([]int64, error) {
	t.querying.Lock()
	defer t.querying.Unlock()
	return t.state.Score(moves)
}

func (t inTurn) Blame() ([]int, error) {
	t.querying.Lock()
	defer t.querying.Unlock()
	return t.state.Blame()
}

func (r *rule) describeJoins() string {
	queries, relations := r.program.Size()
	return fmt.Sprintf("moves are scored together by %s, keeping %s, because %s",
		counted(queries, "delta join"), counted(relations, "grouped relation"), r.reason)
}
