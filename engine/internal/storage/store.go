// Package storage is the back end of go-mysql-server: databases, tables and transactions on Pebble.
// docs/storage.md describes the format and the transactions.
//
// This package speaks go-mysql-server's interfaces. Below it, rows keeps indexes in step with rows, catalog
// holds definitions, codec turns values into bytes, and kv gives transactions over keys.
package storage

import (
	"cmp"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"gopkg.in/src-d/go-errors.v1"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// Errors for errors.Is.
var (
	ErrForeignFolder = kv.ErrForeignFolder
	ErrNewerFormat   = kv.ErrNewerFormat
	ErrInUse         = kv.ErrInUse
	ErrClosed        = kv.ErrClosed
)

// Errors about owned tables and views.
var (
	ErrOwned    = errors.NewKind("`%s` is a read-only view of the specification `%s`")
	ErrUnsolved = errors.NewKind("the view `%s` has no solution yet: run SOLVE %s")
)

// Options configure a store.
type Options struct {
	Dir    string       // empty for a store in memory
	FS     vfs.FS       // replaces the default file system
	Logger *slog.Logger // nil for silence

	// Veto is asked before SQL drops or renames something, or alters a table's columns. An error refuses it.
	Veto func(ctx *sql.Context, change Change) error
	// OnCommit is told, in lower case, the tables and views that a commit changed, once it is on disk.
	// Committers call it concurrently, and it must not block.
	OnCommit func(touched []Name)
}

// Name names a table or view, or with an empty Name a database.
type Name struct{ Database, Name string }

// Action is what a statement is about to do.
type Action string

// The actions. Replacing or renaming a view drops it.
const (
	Drop   Action = "drop"
	Rename Action = "rename"
	Alter  Action = "alter"
)

func (a Action) String() string { return string(a) }

// Change is what Options.Veto is asked about.
type Change struct {
	Action Action
	Name
}

// Store is a set of databases. It is safe for concurrent use. All names ignore letter case.
type Store struct {
	db      *kv.DB
	cache   catalog.Cache
	options Options

	attachments  []Attachment
	polledLosses uint64

	feedsMu sync.Mutex
	feeds   []*Feed // replaced, never changed
}

// Open opens a store, creating it if its folder is missing or empty.
func Open(options Options) (*Store, error) {
	files, dir := options.FS, options.Dir
	if dir == "" {
		dir = "memory"
		if files == nil {
			files = vfs.NewMem()
		}
	} else if files == nil {
		files, dir = vfs.Default, realPath(dir)
	}
	if options.Logger == nil {
		options.Logger = slog.New(slog.DiscardHandler)
	}
	db, err := kv.Open(files, dir, options.Logger)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", cmp.Or(options.Dir, dir), err)
	}
	return &Store{db: db, options: options}, nil
}

// realPath gives a folder one name, which outlasts a change of the working directory. Within a process, Pebble
// tells by the name alone whether a folder is in use. The end of the path need not exist.
func realPath(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved
	}
	if parent := filepath.Dir(dir); parent != dir {
		return filepath.Join(realPath(parent), filepath.Base(dir))
	}
	return dir
}

// Close closes the store. Transactions that are still open fail.
func (s *Store) Close() error {
	err := s.db.Close()
	for _, a := range s.attachments {
		_ = a.Close() // its server rolls back what is open, however the connections end
	}
	return err
}

// Verify checks the indexes and row counts of all tables against their rows.
func (s *Store) Verify(ctx *sql.Context) error {
	_, err := read(ctx, s, func(tx *transaction) (struct{}, error) {
		databases, err := tx.Databases()
		if err != nil {
			return struct{}{}, err
		}
		for _, database := range databases {
			if err := verifyDatabase(ctx, tx, database.Name); err != nil {
				return struct{}{}, err
			}
		}
		return struct{}{}, nil
	})
	return err
}

func verifyDatabase(ctx *sql.Context, tx *transaction, database string) error {
	objects, err := tx.Objects(database)
	if err != nil {
		return err
	}
	for _, object := range objects {
		if err := rows.Verify(ctx, tx.Txn.Txn, object); err != nil {
			return fmt.Errorf("table `%s`.`%s`: %w", database, object.Name, err)
		}
	}
	return nil
}

func (s *Store) veto(ctx *sql.Context, action Action, database, name string) error {
	if s.options.Veto == nil {
		return nil
	}
	return s.options.Veto(ctx, Change{action, Name{database, name}})
}

// mayChange refuses what SQL must not do to an object.
func (s *Store) mayChange(ctx *sql.Context, action Action, object *catalog.Object) error {
	if err := refuseOwned(object); err != nil || object.Hidden {
		return err
	}
	return s.veto(ctx, action, object.Database, object.Name)
}

func refuseOwned(object *catalog.Object) error {
	if object.Owner != "" {
		return ErrOwned.New(object.Name, object.Owner)
	}
	return nil
}
