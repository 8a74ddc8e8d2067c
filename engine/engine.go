// Package engine is ChooseDB as a library: a MySQL-compatible database that solves planning problems stated in SQL.
//
// Importing it registers the database/sql driver "choosedb":
//
//	db, err := sql.Open("choosedb", "")       // in memory
//	db, err := sql.Open("choosedb", "./data") // on disk
//
// [Open] gives the same database with sessions of its own, which also report warnings and a solve's progress.
package engine

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	gms "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/sirupsen/logrus"

	rewrites "github.com/choosedb/choosedb/analyzer"
	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/attached"
	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/live"
	"github.com/choosedb/choosedb/engine/internal/statements"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/dialect"
)

const defaultDatabase = "main"

// DefaultPollInterval is [Options.PollInterval] unless one is given.
const DefaultPollInterval = 5 * time.Second

// ErrClosed is the error for using an engine or a session after its Close.
var ErrClosed = errors.New("the database or the session is closed")

// Options says how to open a database. The zero value is a new database in memory.
type Options struct {
	// Dir is the folder that holds the data. It is created if it does not exist.
	Dir string
	// Functions are Go functions that SQL can call, by name. A name may not be that of a built-in function.
	Functions map[string]Function
	// Logger takes what the storage has to say. Without one, nothing is logged.
	Logger *slog.Logger
	// Attach lists databases on other servers, which appear beside the local ones until Close.
	Attach []Attachment
	// PollInterval is how long live specifications wait between two looks at the attached tables that they read.
	PollInterval time.Duration
}

// Attachment is an existing database on a MySQL-protocol server. Nothing of it is stored or logged.
type Attachment struct {
	// Name is what SQL calls it. No local database may have that name.
	Name string
	// DSN is "user:password@tcp(host:3306)/database" or "mysql://user:password@host:3306/database",
	// with the parameters of github.com/go-sql-driver/mysql.
	DSN string
	// Password is used if DSN has none.
	Password string
}

type handle = backend.Handle

// Engine is an open database. It is safe for concurrent use.
type Engine struct {
	handle
	sql    *gms.Engine
	store  *storage.Store
	live   *live.Scheduler
	silent *logrus.Logger
	ids    atomic.Uint64 // counts sessions and statements

	closing context.Context // cancelled by Close
	cancel  context.CancelFunc
	close   func() error

	mu       sync.Mutex
	sessions map[*Session]struct{}
}

// opening guards the library's process-wide state, which creating an engine writes.
var opening sync.Mutex

// Open opens a database. It has at least the database "main", in which each session starts.
func Open(options Options) (*Engine, error) {
	if options.PollInterval < 0 {
		return nil, errors.New("the poll interval must be positive")
	}
	parser := &statements.Parser{MySQL: dialect.Parser()}
	store, err := storage.Open(storage.Options{
		Dir: options.Dir, Logger: options.Logger,
		Veto: func(ctx *sql.Context, change storage.Change) error { return parser.Catalog.Veto(ctx, change) },
	})
	if err != nil {
		return nil, err
	}
	if err := store.EnsureDatabase(defaultDatabase); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	for _, a := range options.Attach {
		if err := attached.Attach(store, a.Name, a.DSN, a.Password); err != nil {
			return nil, errors.Join(err, store.Close())
		}
	}
	opening.Lock()
	defer opening.Unlock()
	provider := &statements.Provider{Store: store}
	analyzer := dialect.NewAnalyzer(provider, parser)
	dialect.UseRewriter(analyzer, rewrites.Rewrite)
	provider.Attach(analyzer)
	parser.Analyzer = analyzer
	if err := register(analyzer.Catalog, options.Functions); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	statements.AddRules(analyzer)
	attached.AddRules(analyzer)
	parser.Catalog = catalog.New(store, analyzer)
	users, err := accounts.Open(store, analyzer.Catalog.MySQLDb)
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	users.AddRules(analyzer)
	accounts.Guard(analyzer.Catalog, parser.Catalog.MayReadView)

	e := &Engine{sql: gms.New(analyzer, nil), store: store, silent: logrus.New(), sessions: map[*Session]struct{}{}}
	e.sql.ProcessList = quietProcessList{e.sql.ProcessList}
	e.silent.SetOutput(io.Discard)
	e.silent.SetLevel(logrus.PanicLevel)
	e.closing, e.cancel = context.WithCancel(context.Background())
	e.close = sync.OnceValue(e.shutDown)
	e.handle = backend.NewHandle(&backend.Backend{
		SQL: e.sql, NewSession: e.newBackendSession, CountPlaceholders: grammar.CountPlaceholders, Guard: &provider.Guard, Accounts: users,
	})
	e.live = live.New(store, parser.Catalog, backgroundSessions{e})
	parser.Live = e.live
	if err := e.live.Resume(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	e.live.Poll(cmp.Or(options.PollInterval, DefaultPollInterval))
	return e, nil
}

func (e *Engine) newSessionID() uint32 { return firstSessionID + uint32(e.ids.Add(1)%firstSessionID) }

func (e *Engine) newBackendSession(base *sql.BaseSession) backend.Session {
	base.SetCurrentDatabase(defaultDatabase)
	base.SetLogger(logrus.NewEntry(e.silent))
	return e.store.NewSession(base)
}

// Close cancels the running statements and repairs, waits for them, rolls back open transactions and closes the data.
// Close any server on the engine first. Calling Close again does nothing.
func (e *Engine) Close() error { return e.close() }

func (e *Engine) shutDown() error {
	e.mu.Lock()
	e.cancel()
	sessions := slices.Collect(maps.Keys(e.sessions))
	e.mu.Unlock()
	var errs []error
	for _, s := range sessions {
		errs = append(errs, s.Close())
	}
	e.live.Close()
	if err := e.sql.Close(); !errors.Is(err, context.Canceled) {
		errs = append(errs, err)
	}
	return errors.Join(append(errs, e.store.Close())...)
}

// quietProcessList kills without the line that the library would write to the process's standard error.
type quietProcessList struct{ sql.ProcessList }

func (l quietProcessList) Kill(connection uint32) {
	for _, p := range l.Processes() {
		if p.Connection == connection && p.Kill != nil {
			p.Kill()
		}
	}
}
