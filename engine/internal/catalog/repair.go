package catalog

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/solve"
)

// errOvertaken says that a repair must begin again, because what it started from is gone.
var errOvertaken = errors.New("the repair was overtaken")

// Sessions makes the sessions and contexts of work that no client waits on.
type Sessions interface {
	Open(sql.Client) backend.Session
	Context(context.Context, backend.Session) *sql.Context
}

// Repairer keeps one live specification in step with the data. It is for one goroutine.
type Repairer struct {
	run
	sessions Sessions
	feed     *storage.Feed
	wake     func()

	session  backend.Session // of whoever started the specification
	started  string          // the liveRun that session is for
	noted    string          // the liveRun that failures are noted for
	follower *solver.Follower
	left     []uint64 // the stamps of the views after the follower's last repair; nil if that was not published
}

// NewRepairer returns a repairer, which must be closed. It calls wake, which must not block, whenever CatchUp may have work.
func (c *Catalog) NewRepairer(name Name, sessions Sessions, wake func()) *Repairer {
	return &Repairer{
		run: run{Catalog: c, name: name}, sessions: sessions, feed: c.store.NewFeed(wake), wake: wake,
		session: sessions.Open(sql.Client{}),
	}
}

// Close releases the repairer.
func (r *Repairer) Close() {
	r.feed.Close()
	r.session.Close()
	r.noteFailure(nil)
}

// CatchUp makes the specification reflect every commit before the call, or fails with ErrNotLive or with what
// stands in the way. Once ctx is cancelled it publishes nothing.
func (r *Repairer) CatchUp(ctx context.Context) error {
	for {
		err := r.attempt(ctx)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case !errors.Is(err, errOvertaken) && !sql.ErrLockDeadlock.Is(err):
			r.noteFailure(err)
			return err
		}
	}
}

func (r *Repairer) noteFailure(err error) {
	r.note(r.noted, func(a *activity) {
		if a.failure = ""; err != nil {
			a.failure = err.Error()
		}
	})
}

func (r *Repairer) attempt(parent context.Context) (err error) {
	defer backend.Recover(&err)
	began, session := time.Now(), r.session
	ctx := r.sessions.Context(parent, session)
	tx, err := session.StartTransaction(ctx, sql.ReadWrite)
	if err != nil {
		return err
	}
	ctx.SetTransaction(tx)
	defer func() { _ = session.Rollback(ctx, tx) }() // fails only for a transaction of another store
	session.ClearWarnings()

	s, err := r.standingOf(ctx, r.name)
	switch {
	case err != nil:
		return err
	case s.live == nil:
		return notLive(r.name)
	case s.live.ID != r.started:
		return r.adopt(parent, s)
	}
	due, err := r.due(ctx, s)
	if err != nil || !due && r.follower != nil {
		return err
	}
	changes, err := r.prepare(ctx)
	if err != nil {
		r.unbind()
		return err
	}
	if !due {
		return nil
	}
	if err := r.repair(ctx, s, changes, began); err != nil {
		return err
	}
	if err = session.CommitTransaction(ctx, tx); err != nil {
		r.left = nil
	}
	return err
}

// adopt takes on the user and the variables of a START, for the next attempt.
func (r *Repairer) adopt(parent context.Context, s standing) error {
	r.noteFailure(nil)
	r.noted = s.live.ID
	r.unbind()
	session := r.sessions.Open(sql.Client{User: s.live.User, Address: s.live.Host})
	session.SetCurrentDatabase(r.name.Database)
	ctx := r.sessions.Context(parent, session)
	if err := errors.Join(s.live.restore(ctx), ctx.SetSessionVariable(ctx, sql.AutoCommitSessionVar, int8(1))); err != nil {
		session.Close()
		return err
	}
	r.session.Close()
	r.session, r.started, r.definition, r.name.Name = session, s.live.ID, s.definition, s.definition.Name
	return errOvertaken
}

// unbind forgets the model. Any commit may mend what is wrong, so each one wakes the repairer, and so must those
// that the feed has just let pass.
func (r *Repairer) unbind() {
	r.feed.Reset()
	if r.follower != nil {
		r.wake()
	}
	r.follower, r.problem, r.left = nil, nil, nil
}

// prepare checks the privileges, binds the specification if need be, and returns the changes since the last repair.
func (r *Repairer) prepare(ctx *sql.Context) (changes []solver.Change, err error) {
	if _, err := r.openToSolve(ctx, r.name); err != nil {
		return nil, err
	}
	if r.follower == nil {
		return nil, r.follow(ctx)
	}
	tables, redefined, err := r.feed.Advance(ctx)
	if err != nil {
		return nil, err
	}
	if redefined {
		return nil, r.follow(ctx)
	}
	if tables != nil {
		changes = make([]solver.Change, len(tables))
	}
	for i, t := range tables {
		changes[i] = solver.Change{Table: solver.TableName(t.Table), Added: t.Added, Removed: t.Removed}
	}
	return changes, nil
}

func (r *Repairer) follow(ctx *sql.Context) (err error) {
	if r.spec, r.problem, err = r.rebind(ctx, r.name.Database, r.definition); err != nil {
		return err
	}
	if err := r.refuseCycle(ctx, r.name, r.problem); err != nil {
		return err
	}
	var reads, views []Name
	for _, read := range r.problem.Reads() {
		reads = append(reads, Name(read))
	}
	for _, view := range r.definition.Views {
		views = append(views, Name{Database: r.name.Database, Name: view})
	}
	if err := r.feed.Follow(ctx, reads, views); err != nil {
		return err
	}
	r.follower, r.left = r.problem.Follow(), nil
	r.wake() // for commits since the snapshot to tables that were not followed then
	return nil
}

func (r *Repairer) repair(ctx *sql.Context, s standing, changes []solver.Change, began time.Time) error {
	left := r.left
	r.left = nil
	reads, sources, err := r.inputs(ctx)
	if err != nil {
		return err
	}
	if err := r.requireSources(ctx, r.name, sources); err != nil {
		r.unbind()
		return err
	}
	held, err := r.viewStamps(ctx)
	if err != nil {
		return err
	}
	if !slices.Equal(held, left) {
		changes = nil
	}
	request := solver.Request{Options: solve.Options(s.live.Options)}
	request.Options.Fresh = request.Options.Fresh && s.outcome.Run != s.live.ID
	answer, err := sql.RunInterpreted(ctx, func(ctx *sql.Context) (*solver.Answer, error) {
		return r.follower.Repair(ctx, request, func() (solver.Solution, error) { return r.published(ctx) }, changes)
	})
	if err != nil {
		return r.definition.blame(err)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	o, err := r.outcomeOf(ctx, answer, reads, sources)
	if err != nil {
		return err
	}
	o.Run, o.Seconds = s.live.ID, secondsSince(began)
	if err := r.takeTurn(ctx, held); err != nil {
		return err
	}
	if err := r.publish(ctx, o, answer); err != nil {
		return err
	}
	r.left, err = r.viewStamps(ctx)
	return err
}

// takeTurn moves to the newest commit, holds off STOP and other solves, and fails if one of them came first.
func (r *Repairer) takeTurn(ctx *sql.Context, held []uint64) error {
	for _, kind := range []string{outcomeKind, liveKind} {
		if err := r.store.LockRecord(ctx, r.name.Database, kind, r.name.Name); err != nil {
			return err
		}
	}
	s, err := r.standingOf(ctx, r.name)
	if err != nil {
		return err
	}
	now, err := r.viewStamps(ctx)
	if err == nil && (s.live == nil || s.live.ID != r.started || !slices.Equal(now, held)) {
		return errOvertaken
	}
	return err
}

func (r *Repairer) viewStamps(ctx *sql.Context) (stamps []uint64, err error) {
	for _, view := range r.definition.Views {
		stamp, err := r.store.Stamp(ctx, r.name.Database, view)
		if err != nil {
			return nil, err
		}
		stamps = append(stamps, stamp)
	}
	return stamps, nil
}
