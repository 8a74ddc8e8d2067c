package storage

import (
	"context"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

var _ sql.CollatedDatabaseProvider = (*Store)(nil)

// Database implements sql.DatabaseProvider.
func (s *Store) Database(ctx *sql.Context, name string) (sql.Database, error) {
	if a := s.attachment(name); a != nil {
		return a, nil
	}
	entry, err := read(ctx, s, func(tx *transaction) (*catalog.Database, error) { return tx.Database(name) })
	if err != nil {
		return nil, err
	}
	if entry == nil {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	return &database{store: s, name: entry.Name}, nil
}

// HasDatabase implements sql.DatabaseProvider. If it cannot tell, it says yes, and Database reports the cause.
func (s *Store) HasDatabase(ctx *sql.Context, name string) bool {
	_, err := s.Database(ctx, name)
	return !sql.ErrDatabaseNotFound.Is(err)
}

// AllDatabases implements sql.DatabaseProvider.
func (s *Store) AllDatabases(ctx *sql.Context) []sql.Database {
	entries, err := read(ctx, s, (*transaction).Databases)
	if err != nil {
		s.options.Logger.Error("listing the databases failed", "error", err)
		return nil
	}
	databases := make([]sql.Database, len(entries))
	for i, entry := range entries {
		databases[i] = &database{store: s, name: entry.Name}
	}
	for _, a := range s.attachments {
		databases = append(databases, a)
	}
	return databases
}

// EnsureDatabase creates a database unless it exists, in a transaction of its own.
func (s *Store) EnsureDatabase(name string) error {
	tx, err := s.begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := tx.Lock(context.Background(), string(catalog.DatabaseKey(name))); err != nil {
		return err
	}
	if err := tx.createDatabase(name, sql.Collation_Default); err != nil && !sql.ErrDatabaseExists.Is(err) {
		return err
	}
	_, err = tx.Commit(context.Background())
	return err
}

// CreateDatabase implements sql.MutableDatabaseProvider.
func (s *Store) CreateDatabase(ctx *sql.Context, name string) error {
	return s.CreateCollatedDatabase(ctx, name, sql.Collation_Default)
}

// CreateCollatedDatabase implements sql.CollatedDatabaseProvider.
func (s *Store) CreateCollatedDatabase(ctx *sql.Context, name string, collation sql.CollationID) error {
	return s.write(ctx, func(tx *transaction) error { return tx.createDatabase(name, collation) }, catalog.DatabaseKey(name))
}

func (tx *transaction) createDatabase(name string, collation sql.CollationID) error {
	if name == "" {
		return sql.ErrWrongDBName.New(name)
	}
	key := catalog.DatabaseKey(name)
	if exists, err := tx.Has(key); err != nil {
		return err
	} else if exists || tx.store.attachment(name) != nil {
		return sql.ErrDatabaseExists.New(name)
	}
	return catalog.Put(tx.Txn, key, &catalog.Database{Name: name, Collation: uint16(collation)})
}

// DropDatabase removes a database with all its objects and records.
func (s *Store) DropDatabase(ctx *sql.Context, name string) error {
	return s.write(ctx, func(tx *transaction) error {
		entry, err := tx.database(name)
		if err != nil {
			return err
		}
		if err := s.veto(ctx, Drop, entry.Name, ""); err != nil {
			return err
		}
		keys, err := tx.Keys(name)
		if err != nil {
			return err
		}
		tx.GuardKeys(catalog.DatabaseSpan(name))
		if err := tx.claim(ctx, keys...); err != nil {
			return err
		}
		if err := tx.dropForeignKeysOf(ctx, name); err != nil {
			return err
		}
		objects, err := tx.Objects(name)
		if err != nil {
			return err
		}
		for _, object := range objects {
			tx.DropObject(object)
		}
		for _, key := range append(keys, catalog.DatabaseKey(name)) {
			tx.Delete([]byte(key))
		}
		return nil
	}, catalog.DatabaseKey(name))
}

func (tx *transaction) dropForeignKeysOf(ctx *sql.Context, database string) error {
	foreignKeys, err := tx.ForeignKeys()
	if err != nil {
		return err
	}
	checks, err := ctx.GetSessionVariable(ctx, "foreign_key_checks")
	if err != nil {
		return err
	}
	for _, fk := range foreignKeys {
		if strings.EqualFold(fk.Database, database) {
			tx.Delete([]byte(catalog.ForeignKeyKey(fk.Database, fk.Name))) // its table is claimed
		} else if strings.EqualFold(fk.ParentDatabase, database) && checks == int8(1) {
			return sql.ErrForeignKeyDropTable.New(fk.ParentTable, fk.Name)
		}
	}
	return nil
}
