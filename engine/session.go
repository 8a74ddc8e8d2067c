package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/solve"
)

// A server numbers its connections and queries from 1, in the same process list.
const (
	firstSessionID   = 1 << 30
	firstStatementID = 1 << 62
)

// Session is one connection to an engine, with its own transaction, variables and current database.
// It runs one statement at a time.
type Session struct {
	engine *Engine
	state  backend.Session

	mu       sync.Mutex // held while a statement works
	open     *Rows      // the result that is still being read from the engine
	progress func(Progress)
	closed   bool
}

// Progress is a running SOLVE at one moment.
type Progress struct {
	Phase      string // "building", "searching" or "checking"
	Elapsed    time.Duration
	Moves      int64
	Violations int64  // the cost of broken checks in the best state; meaningless while building
	Objective  Number // of the best solution; empty while there is none
	Bound      Number // empty while none is proved
}

// Warning is a row of SHOW WARNINGS.
type Warning struct {
	Level   string // "Warning" or "Note"
	Code    int
	Message string
}

// NewSession opens a session in the database "main". Close it after use.
func (e *Engine) NewSession() (*Session, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closing.Err() != nil {
		return nil, ErrClosed
	}
	id, client := e.newSessionID(), sql.Client{User: "root", Address: "localhost"}
	s := &Session{engine: e, state: e.newBackendSession(sql.NewBaseSessionWithClientServer("", client, id))}
	e.sql.ProcessList.AddConnection(id, client.Address)
	e.sql.ProcessList.ConnectionReady(s.state)
	e.sessions[s] = struct{}{}
	return s, nil
}

// OnProgress has each later SOLVE of the session call report now and then, on any goroutine but never twice
// at once. It must return quickly, and must not use the session.
func (s *Session) OnProgress(report func(Progress)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.progress = report
}

// Close rolls back an open transaction and releases the session's locks. Calling it again does nothing.
func (s *Session) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	if s.open != nil {
		s.open.finish(ErrClosed)
	}
	e, ctx := s.engine, sql.NewContext(context.Background(), sql.WithSession(s.state))
	_, err := e.sql.LS.ReleaseAll(ctx)
	err = errors.Join(err, e.sql.Analyzer.Catalog.UnlockTables(ctx, s.state.ID()))
	s.state.Close()
	e.sql.ProcessList.RemoveConnection(s.state.ID())
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.sessions, s)
	return err
}

// Execute runs one statement. Each ? in it takes one of args, which may be of any type that database/sql accepts.
// The rows must be closed. A failed statement changes nothing, and its error is an [*Error].
//
// Cancelling ctx fails the statement, except that a SOLVE ends its search, publishes what it has, and succeeds.
func (s *Session) Execute(ctx context.Context, statement Statement, args ...any) (*Rows, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || s.engine.closing.Err() != nil {
		return nil, statement.failure(ErrClosed)
	}
	if err := ctx.Err(); err != nil {
		return nil, statement.failure(err)
	}
	if s.open != nil {
		s.open.readAhead()
	}
	rows := &Rows{session: s, statement: statement, earlierWarnings: s.state.Warnings()}
	s.open = rows
	if err := s.start(ctx, rows, args); err != nil {
		rows.finish(err)
	}
	if rows.err != nil {
		return nil, rows.err
	}
	return rows, nil
}

// start leaves a query ready to be read, and runs any other statement to its end.
func (s *Session) start(parent context.Context, rows *Rows, args []any) (err error) {
	defer backend.Recover(&err)
	text := rows.statement.SQL
	if rows.ctx, rows.release, err = s.begin(parent, text); err != nil {
		return err
	}
	if err := s.state.ValidateSession(rows.ctx); err != nil {
		return err
	}
	parsed, _, _, err := s.engine.sql.Parser.Parse(rows.ctx, text, false)
	if errors.Is(err, ast.ErrEmpty) {
		rows.finish(nil)
		return nil
	}
	if err != nil {
		return syntaxError{err}
	}
	bindings, err := bind(text, args)
	if err != nil {
		return err
	}
	if len(bindings) > 0 {
		// The library takes bindings only for a statement that the session has prepared.
		key := sql.RemoveSpaceAndDelimiter(text, ';')
		s.state.PrepareQuery(key, parsed)
		defer s.state.UnprepareQuery(key)
	}
	schema, iter, _, err := s.engine.sql.QueryWithBindings(rows.ctx, text, parsed, bindings, nil)
	if err != nil {
		return err
	}
	rows.describe(schema, iter)
	if _, isQuery := parsed.(ast.SelectStatement); !isQuery || rows.columns == nil {
		rows.readAhead()
	}
	return nil
}

// begin returns the context of a new statement, and the function that ends it.
func (s *Session) begin(parent context.Context, text string) (*sql.Context, func(), error) {
	e := s.engine
	parent, cancel := context.WithCancel(parent)
	if report := s.progress; report != nil {
		parent = catalog.WithProgress(parent, func(p solve.Progress) {
			report(Progress{p.Phase, p.Elapsed, p.Moves, p.Violations, digits(p.Objective), digits(p.Bound)})
		})
	}
	ctx, err := e.sql.ProcessList.BeginQuery(sql.NewContext(parent,
		sql.WithSession(s.state), sql.WithQuery(text), sql.WithPid(firstStatementID+e.ids.Add(1)),
		sql.WithProcessList(e.sql.ProcessList), sql.WithMemoryManager(e.sql.MemoryManager),
	), text)
	if err != nil {
		cancel()
		return nil, nil, fmt.Errorf("cannot start the statement: %w", err)
	}
	stopWatching := context.AfterFunc(e.closing, cancel)
	return ctx, func() {
		sql.SessionCommandEnd(s.state)
		e.sql.ProcessList.EndQuery(ctx)
		stopWatching()
		cancel()
	}, sql.SessionCommandBegin(s.state)
}

func digits(d *apd.Decimal) Number {
	if d == nil {
		return ""
	}
	return Number(d.Text('f'))
}

// warningsSince returns the session's warnings, oldest first, but for those that it had before.
// Some statements, such as SET and SHOW WARNINGS, keep those of the statement before them.
func (s *Session) warningsSince(before []*sql.Warning) []Warning {
	old := make(map[*sql.Warning]bool, len(before))
	for _, w := range before {
		old[w] = true
	}
	var all []Warning
	for _, w := range slices.Backward(s.state.Warnings()) {
		if !old[w] {
			all = append(all, Warning{w.Level, w.Code, w.Message})
		}
	}
	return all
}
