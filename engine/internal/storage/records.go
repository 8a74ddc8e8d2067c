package storage

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// Record is a value that the store keeps for the engine. Records of the database "" belong to the whole
// store; all others go when their database is dropped.
type Record struct {
	Name  string
	Value []byte
}

// GetRecord returns the value of a record.
func (s *Store) GetRecord(ctx *sql.Context, database, kind, name string) (value []byte, found bool, err error) {
	record, err := read(ctx, s, func(tx *transaction) (*catalog.Record, error) {
		return tx.Record(catalog.EntryKey(database, catalog.Records(kind), name))
	})
	if record == nil {
		return nil, false, err
	}
	return record.Value, true, nil
}

// PutRecord creates or replaces a record.
func (s *Store) PutRecord(ctx *sql.Context, database, kind, name string, value []byte) error {
	key := catalog.EntryKey(database, catalog.Records(kind), name)
	return s.write(ctx, func(tx *transaction) error {
		if database != "" {
			if _, err := tx.database(database); err != nil {
				return err
			}
		}
		return catalog.Put(tx.Txn, key, &catalog.Record{Name: name, Value: value})
	}, key)
}

// LockRecord takes the turn to write a record as PutRecord does, and writes nothing.
func (s *Store) LockRecord(ctx *sql.Context, database, kind, name string) error {
	return s.write(ctx, func(*transaction) error { return nil }, catalog.EntryKey(database, catalog.Records(kind), name))
}

// DeleteRecord removes a record, if it exists.
func (s *Store) DeleteRecord(ctx *sql.Context, database, kind, name string) error {
	key := catalog.EntryKey(database, catalog.Records(kind), name)
	return s.write(ctx, func(tx *transaction) error {
		tx.Delete([]byte(key))
		return nil
	}, key)
}

// ListRecords returns the records of one kind by name.
func (s *Store) ListRecords(ctx *sql.Context, database, kind string) ([]Record, error) {
	entries, err := read(ctx, s, func(tx *transaction) ([]*catalog.Record, error) {
		return tx.Records(database, catalog.Records(kind))
	})
	if err != nil {
		return nil, err
	}
	records := make([]Record, len(entries))
	for i, entry := range entries {
		records[i] = Record(*entry)
	}
	return records, nil
}
