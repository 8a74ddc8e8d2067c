package storage

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// A temporary table is an ordinary one under a key that holds its session's name.
var _ sql.TemporaryTableCreator = (*database)(nil)

// thisProcess starts the name of each session. A temporary table without it was left by a crash.
var thisProcess = catalog.Fold(rand.Text())

func (s *Session) self() *Session { return s }

// sessionOf returns nil for a session that is not ours.
func sessionOf(ctx *sql.Context) *Session {
	if ctx != nil {
		if s, ours := ctx.Session.(interface{ self() *Session }); ours {
			return s.self()
		}
	}
	return nil
}

// lookUp returns the table or view that a name means in the session of ctx.
func (d *database) lookUp(ctx *sql.Context, tx *transaction, name string) (*catalog.Object, error) {
	if s := sessionOf(ctx); s != nil && s.name != "" {
		if object, err := tx.Object(catalog.TemporaryKey(s.name, d.name, name)); object != nil || err != nil {
			return object, err
		}
	}
	return tx.Object(d.key(name))
}

// IsTemporary reports whether a name means a temporary table in the session of ctx.
func (s *Store) IsTemporary(ctx *sql.Context, database, name string) (bool, error) {
	session := sessionOf(ctx)
	if session == nil || session.name == "" {
		return false, nil
	}
	return read(ctx, s, func(tx *transaction) (bool, error) { return tx.Has(catalog.TemporaryKey(session.name, database, name)) })
}

// CreateTemporaryTable refuses to hide another table, whose triggers, views and specifications would meet this one.
func (d *database) CreateTemporaryTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID) error {
	s := sessionOf(ctx)
	if s == nil {
		return sql.ErrTemporaryTableNotSupported.New()
	}
	if taken, err := read(ctx, d.store, func(tx *transaction) (bool, error) { return tx.Has(d.key(name)) }); err != nil {
		return err
	} else if taken {
		return fmt.Errorf("a temporary table cannot have the name of the table or view `%s`", name)
	}
	if s.name == "" {
		s.name = thisProcess + catalog.Fold(rand.Text())
	}
	definition := &catalog.Definition{Session: s.name, Database: d.name, Name: name, Collation: uint16(collation)}
	definition.SetSchema(schema)
	return d.store.create(ctx, definition)
}

// dropTemporaries drops the session's temporary tables, and those of earlier processes.
func (s *Session) dropTemporaries() {
	if s.name == "" {
		return
	}
	if err := s.store.dropTemporaries(s.name); err != nil {
		s.store.options.Logger.Error("dropping temporary tables failed", "error", err)
	}
	s.name = ""
}

func (s *Store) dropTemporaries(session string) error {
	tx, err := s.begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := tx.Lock(context.Background(), string(catalog.Temporaries)); err != nil {
		return err
	}
	tables, err := tx.Temporaries()
	if err != nil {
		return err
	}
	for _, table := range tables {
		if table.Session == session || !strings.HasPrefix(table.Session, thisProcess) {
			tx.DropObject(table)
		}
	}
	_, err = tx.Commit(context.Background())
	return err
}
