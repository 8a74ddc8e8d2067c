package storage

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// A table of any size can appear at one stroke: it is filled as a temporary table, over many commits, and then
// published. These methods work in the transaction of ctx, and in the session's current database.

// originKind is the kind of record that tells from what content a table was made.
const originKind = "table origin"

func (s *Session) currentDatabase() *database { return &database{s.store, s.GetCurrentDatabase()} }

// Stage creates a temporary table.
func (s *Session) Stage(ctx *sql.Context, staged string, schema sql.Schema) error {
	return s.currentDatabase().CreateTemporaryTable(ctx, staged, sql.NewPrimaryKeySchema(schema), sql.Collation_Default)
}

func (s *Session) writeStaged(ctx *sql.Context, staged string, f func(*transaction, *catalog.Object) error, more ...catalog.Key) error {
	key := catalog.TemporaryKey(s.name, s.GetCurrentDatabase(), staged)
	return s.store.write(ctx, func(tx *transaction) error {
		object, err := tx.Object(key)
		if err != nil {
			return err
		} else if object == nil {
			return sql.ErrTableNotFound.New(staged)
		}
		return f(tx, object)
	}, append(more, key)...)
}

// AddStaged appends rows, whose values must be of the columns' types.
func (s *Session) AddStaged(ctx *sql.Context, staged string, newRows []sql.Row) error {
	return s.writeStaged(ctx, staged, func(tx *transaction, object *catalog.Object) error {
		writer := rows.NewWriter(tx.Txn.Txn, object, &tx.lastRead)
		for _, row := range newRows {
			if err := writer.Insert(ctx, row); err != nil {
				return err
			}
		}
		return nil
	})
}

// Publish puts a staged table in the place of any table of that name, which must have no rules. What reads the
// name goes on reading it, as after ALTER TABLE.
func (s *Session) Publish(ctx *sql.Context, staged, name string) error {
	key := s.currentDatabase().key(name)
	return s.writeStaged(ctx, staged, func(tx *transaction, object *catalog.Object) error {
		if old, err := tx.Object(key); err != nil {
			return err
		} else if old != nil {
			tx.DropObject(old)
		}
		return tx.Adopt(object, name)
	}, key)
}

// Inspect returns a table's schema, or nil if the name is free. It tells whether the table has rules (keys, checks,
// defaults, triggers and the like), and whether a foreign key refers to it. A view is an error.
func (s *Session) Inspect(ctx *sql.Context, name string) (schema sql.Schema, ruled, referenced bool, err error) {
	t, err := read(ctx, s.store, func(tx *transaction) (*table, error) {
		object, err := tx.Object(s.currentDatabase().key(name))
		if object == nil {
			return nil, err
		} else if object.View != nil || object.Owner != "" {
			return nil, fmt.Errorf("%s is a view; choose another name for the table", name)
		}
		triggers, err := tx.triggersOn(object)
		ruled = len(triggers)+len(object.PrimaryKey)+len(object.Indexes)+len(object.Checks) > 0 ||
			slices.ContainsFunc(object.Columns, func(c catalog.Column) bool { return !c.Nullable || c.Default+c.Generated != "" })
		return newTable(tx, object), err
	})
	if t == nil || err != nil {
		return nil, false, false, err
	}
	children, err := t.GetReferencedForeignKeys(ctx)
	return t.schema.Schema, ruled || len(children) > 0, len(children) > 0, err
}

// SetOrigin records the digest of the content from which a table, as it now is, was made. An empty one ends the record.
func (s *Session) SetOrigin(ctx *sql.Context, name, digest string) error {
	database := s.GetCurrentDatabase()
	if digest == "" {
		return s.store.DeleteRecord(ctx, database, originKind, name)
	}
	stamp, err := s.store.Stamp(ctx, database, name)
	if err != nil {
		return err
	}
	return s.store.PutRecord(ctx, database, originKind, name, fmt.Appendf(nil, "%s %d", digest, stamp))
}

// Origin returns the digest that SetOrigin recorded, if any, and whether the table has changed since.
func (s *Session) Origin(ctx *sql.Context, name string) (digest string, changed bool, err error) {
	record, found, err := s.store.GetRecord(ctx, s.GetCurrentDatabase(), originKind, name)
	if !found {
		return "", false, err
	}
	var then uint64
	if _, err := fmt.Sscan(string(record), &digest, &then); err != nil {
		return "", false, err
	}
	now, err := s.store.Stamp(ctx, s.GetCurrentDatabase(), name)
	return digest, now != then, err
}
