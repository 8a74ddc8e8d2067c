package catalog

import (
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/spec"
)

// JudgementColumns are those of SET SOLUTION.
var JudgementColumns = sql.Schema{text("status"), number("objective"), number("violations"), optional(text("broken"))}

// SetSolution judges and publishes the rows that read gives, and returns the one row of JudgementColumns.
func (c *Catalog) SetSolution(ctx *sql.Context, name Name, settings grammar.Settings, read func(*sql.Context) ([]solver.Given, error),
) (_ []sql.Row, err error) {
	began, r := time.Now(), &run{Catalog: c}
	if r.definition, err = c.openToSolve(ctx, name); err != nil {
		return nil, err
	}
	r.name = Name{Database: name.Database, Name: r.definition.Name}
	if r.spec, r.problem, err = c.rebind(ctx, name.Database, r.definition); err != nil {
		return nil, err
	}
	reads, sources, err := r.inputs(ctx)
	if err != nil {
		return nil, err
	}
	given, err := sql.RunInterpreted(ctx, read)
	if err != nil {
		return nil, err
	}
	answer, err := r.judge(ctx, given, settings)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	o, err := r.outcomeOf(ctx, answer, reads, sources)
	if err != nil {
		return nil, err
	}
	if l, err := load[liveRun](ctx, c.store, liveKind, r.name); err != nil {
		return nil, err
	} else if l != nil {
		o.Run = l.ID
	}
	o.Stale, o.Seconds = settings.Stale, secondsSince(began)
	if err := r.publish(ctx, o, answer); err != nil {
		return nil, err
	}
	if o.Stale && o.Run != "" {
		if err := c.store.AfterCommit(ctx, func() { c.listener.Switched(r.name) }); err != nil {
			return nil, err
		}
	}
	o.warn(ctx)
	var broken []string
	for _, s := range o.Scores {
		if s.Kind == spec.Check && !s.Value.IsZero() {
			broken = append(broken, s.Element)
		}
	}
	return []sql.Row{{string(o.Status), decimal(o.Objective), decimal(o.Violations), textOrNull(strings.Join(broken, ", "))}}, nil
}

func (r *run) judge(ctx *sql.Context, given []solver.Given, settings grammar.Settings) (*solver.Answer, error) {
	answer, err := sql.RunInterpreted(ctx, func(ctx *sql.Context) (*solver.Answer, error) {
		if settings.Stale {
			return r.problem.JudgeStale(ctx, given)
		}
		answer, err := r.problem.Judge(ctx, given)
		if err == nil && settings.Prove {
			err = r.problem.Prove(ctx, answer, settings.Options)
		}
		return answer, err
	})
	return answer, r.definition.blame(err)
}
