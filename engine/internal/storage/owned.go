package storage

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// Object describes a table or view.
type Object struct {
	Name   string // as it was created
	Owner  string // the specification that owns it, if one does
	View   bool
	Filled bool   // false only for an owned table that has never had rows put in it
	Stamp  uint64 // changes with its rows and its definition; a view's does not follow the tables that it reads
}

// Describe returns a table or view as the transaction sees it.
func (s *Store) Describe(ctx *sql.Context, database, name string) (Object, bool, error) {
	found, err := read(ctx, s, func(tx *transaction) (*Object, error) {
		o, err := tx.Object(catalog.ObjectKey(database, name))
		if o == nil {
			return nil, err
		}
		tally, err := tx.Tally(o.Tally)
		return &Object{Name: o.Name, Owner: o.Owner, View: o.View != nil, Filled: !o.Unfilled, Stamp: tally.Stamp}, err
	})
	if found == nil || err != nil {
		return Object{}, false, err
	}
	return *found, true, nil
}

// Stamp returns Object.Stamp, or 0 if there is no such table or view. Stamps can only be compared for equality.
func (s *Store) Stamp(ctx *sql.Context, database, name string) (uint64, error) {
	if a := s.attachment(database); a != nil {
		return read(ctx, s, func(tx *transaction) (uint64, error) { return tx.guests.of(a).Stamp(ctx, name) })
	}
	object, _, err := s.Describe(ctx, database, name)
	return object.Stamp, err
}

// CreateOwnedTable creates a table that SQL sees as a read-only view, and cannot read before ReplaceRows.
// Only the names, types and nullability of schema count.
func (s *Store) CreateOwnedTable(ctx *sql.Context, database, name, owner string, schema sql.Schema, query string) error {
	definition := &catalog.Definition{
		Database: database, Name: name, Owner: owner, Query: query, Unfilled: true, Collation: uint16(sql.Collation_Default),
	}
	for _, c := range schema {
		if definition.ColumnNamed(c.Name) >= 0 {
			return sql.ErrDuplicateColumn.New(c.Name)
		}
		definition.Columns = append(definition.Columns, catalog.NewColumn(&sql.Column{Name: c.Name, Type: c.Type, Nullable: c.Nullable}))
	}
	return s.create(ctx, definition)
}

// CreateOwnedView creates a view that SQL cannot drop or replace.
func (s *Store) CreateOwnedView(ctx *sql.Context, database, name, owner, query string) error {
	view := &catalog.View{Query: query, Create: createViewStatement(name, query), SQLMode: sql.LoadSqlMode(ctx).String()}
	return s.create(ctx, &catalog.Definition{Database: database, Name: name, Owner: owner, View: view})
}

// DropOwned removes an owned table or view, if it exists.
func (s *Store) DropOwned(ctx *sql.Context, database, name string) error {
	key := catalog.ObjectKey(database, name)
	return s.write(ctx, func(tx *transaction) error {
		object, err := tx.Object(key)
		if object == nil {
			return err
		}
		if object.Owner == "" {
			return fmt.Errorf("`%s` does not belong to a specification", name)
		}
		tx.DropObject(object)
		return nil
	}, key)
}

// ReplaceRows makes an owned table hold just these rows, in this order. Their values are not converted.
func (s *Store) ReplaceRows(ctx *sql.Context, database, name string, newRows []sql.Row) error {
	return s.writeOwned(ctx, database, name, func(tx *transaction, object *catalog.Object) error {
		return tx.refill(ctx, object, newRows)
	})
}

// PatchRows is ReplaceRows where the table differs from newRows only in length and at the given positions.
func (s *Store) PatchRows(ctx *sql.Context, database, name string, newRows []sql.Row, positions []int) error {
	return s.writeOwned(ctx, database, name, func(tx *transaction, object *catalog.Object) error {
		tally, err := tx.Tally(object.Tally)
		if err != nil {
			return err
		}
		writer, count := rows.NewWriter(tx.Txn.Txn, object, &tx.lastRead), int(tally.Rows)
		if numbered, err := writer.IsNumbered(count); err != nil {
			return err
		} else if !numbered || object.Unfilled {
			return tx.refill(ctx, object, newRows)
		}
		for _, position := range positions {
			if position < min(count, len(newRows)) {
				if err := writer.Set(ctx, position, newRows[position]); err != nil {
					return err
				}
			}
		}
		writer.Cut(len(newRows), count)
		return appendRows(ctx, writer, newRows, count)
	})
}

func (s *Store) writeOwned(ctx *sql.Context, database, name string, f func(*transaction, *catalog.Object) error) error {
	key := catalog.ObjectKey(database, name)
	return s.write(ctx, func(tx *transaction) error {
		object, err := tx.Object(key)
		if err != nil {
			return err
		}
		if object == nil || object.Owner == "" || object.View != nil {
			return sql.ErrTableNotFound.New(name)
		}
		return f(tx, object)
	}, key)
}

func (tx *transaction) refill(ctx *sql.Context, object *catalog.Object, newRows []sql.Row) error {
	definition := object.Clone()
	definition.Unfilled = false
	object, _, err := tx.empty(object, definition)
	if err != nil {
		return err
	}
	return appendRows(ctx, rows.NewWriter(tx.Txn.Txn, object, &tx.lastRead), newRows, 0)
}

func appendRows(ctx *sql.Context, writer *rows.Writer, all []sql.Row, from int) error {
	for position := from; position < len(all); position++ {
		if err := writer.Append(ctx, position, all[position]); err != nil {
			return err
		}
	}
	return nil
}
