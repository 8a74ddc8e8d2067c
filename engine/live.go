package engine

import (
	"context"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/live"
	"github.com/choosedb/choosedb/internal/backend"
)

// The failures of AWAIT SPECIFICATION, for errors.Is.
var (
	ErrNotLive     = catalog.ErrNotLive
	ErrNotCaughtUp = live.ErrTimeLimit // its time_limit has passed
)

// Start runs START SPECIFICATION: from now on the views follow the data. The options apply to each repair.
func (s *Session) Start(ctx context.Context, specification string, options SolveOptions) error {
	with, args := options.clause()
	_, err := s.each(ctx, "START SPECIFICATION "+quoted(specification)+with, args, nil)
	return err
}

// Await runs AWAIT SPECIFICATION: it returns the result of the last repair, once that reflects every earlier commit.
// Cancelling ctx ends the wait, not the repair.
func (s *Session) Await(ctx context.Context, specification string) (*Result, error) {
	return s.result(ctx, "AWAIT SPECIFICATION "+quoted(specification), nil)
}

// Stop runs STOP SPECIFICATION. The views keep what they hold.
func (s *Session) Stop(ctx context.Context, specification string) error {
	_, err := s.each(ctx, "STOP SPECIFICATION "+quoted(specification), nil, nil)
	return err
}

// Subscribe returns a channel that gets the result, without warnings, of each later repair or SOLVE of a
// specification, once it is committed. The engine never waits for the receiver: a newer result takes the place of
// one that has not been received. The specification need not exist yet. The channel is closed when ctx ends or the
// engine closes.
func (e *Engine) Subscribe(ctx context.Context, database, specification string) <-chan Result {
	results := make(chan Result, 1)
	unsubscribe := e.live.Subscribe(catalog.Name{Database: database, Name: specification}, func(row sql.Row) {
		select {
		case <-results:
		default:
		}
		results <- resultOf(row) // there is room, since deliveries take turns
	})
	ctx, cancel := context.WithCancel(ctx)
	stopWatching := context.AfterFunc(e.closing, cancel)
	context.AfterFunc(ctx, func() {
		stopWatching()
		unsubscribe()
		close(results)
	})
	return results
}

// resultOf reads a row of catalog.SolveColumns.
func resultOf(row sql.Row) Result {
	text := func(i int) string { s, _ := row[i].(string); return s }
	number := func(i int) Number { d, _ := row[i].(*apd.Decimal); return digits(d) }
	r := Result{Status: Status(text(0)), Objective: number(1), Bound: number(2), Violations: number(3), StoppedBy: text(5)}
	if conflict := text(4); conflict != "" {
		r.Conflict = strings.Split(conflict, ", ")
	}
	r.Moves, _ = row[6].(int64)
	seconds, _ := row[7].(float64)
	r.Elapsed = time.Duration(seconds * float64(time.Second))
	return r
}

// backgroundSessions implements catalog.Sessions. They are not in the process list.
type backgroundSessions struct{ engine *Engine }

func (b backgroundSessions) Open(client sql.Client) backend.Session {
	return b.engine.newBackendSession(sql.NewBaseSessionWithClientServer("", client, b.engine.newSessionID()))
}

func (b backgroundSessions) Context(parent context.Context, session backend.Session) *sql.Context {
	return sql.NewContext(parent, sql.WithSession(session), sql.WithMemoryManager(b.engine.sql.MemoryManager))
}
