// Package attached makes a database on a MySQL-protocol server appear as a local one. docs/attach.md describes it.
//
// Each local transaction that touches it has one remote transaction, on one connection. An analyzer rule tells each
// table which columns and rows its statement needs. The statement's own filters stay where they are.
package attached

import (
	"context"
	stdsql "database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

// Database is an attached database. It is safe for concurrent use.
type Database struct {
	withoutRoutines
	name   string
	schema string // its name on the server
	store  *storage.Store
	pool   *stdsql.DB
	losses atomic.Uint64
}

var (
	_ storage.Attachment = (*Database)(nil)
	_ sql.TableCreator   = (*Database)(nil)
	_ sql.TableDropper   = (*Database)(nil)
	_ sql.TableRenamer   = (*Database)(nil)
)

// Attach connects to a database and adds it to a store, which closes it. No statement may have run yet.
func Attach(store *storage.Store, name, dsn, password string) error {
	if err := store.CheckAttachable(name); err != nil {
		return err
	}
	if err := attach(store, name, dsn, password); err != nil {
		return fmt.Errorf("cannot attach %s: %w", name, err)
	}
	return nil
}

func attach(store *storage.Store, name, dsn, password string) error {
	config, err := configure(dsn, password)
	if err != nil {
		return err
	}
	plain, err := mysql.NewConnector(config)
	if err != nil {
		return errMalformed
	}
	pool := stdsql.OpenDB(connector{plain, config})
	if err := pool.Ping(); err != nil {
		return errors.Join(err, pool.Close())
	}
	store.Attach(&Database{withoutRoutines: withoutRoutines{name}, name: name, schema: config.DBName, store: store, pool: pool})
	return nil
}

// settings are what our quoting, decoding and snapshots rest on, whatever the server's defaults and the DSN say.
var settings = []string{
	"SET NAMES utf8mb4",
	"SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', sql_select_limit = 9223372036854775807",
	"SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
}

type connector struct {
	driver.Connector
	config *mysql.Config
}

// Connect also limits the handshake, which the driver's timeout does not.
func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	limited, cancel := context.WithTimeout(ctx, c.config.Timeout)
	defer cancel()
	conn, err := c.Connector.Connect(limited)
	for i := 0; err == nil && i < len(settings); i++ {
		if _, err = conn.(driver.ExecerContext).ExecContext(limited, settings[i], nil); err != nil {
			_ = conn.Close() // err says more
		}
	}
	switch {
	case err == nil:
		return conn, nil
	case limited.Err() != nil && ctx.Err() == nil:
		return nil, fmt.Errorf("the server did not answer within %s", c.config.Timeout)
	}
	return nil, err
}

// Name implements sql.Database.
func (d *Database) Name() string { return d.name }

// Close implements storage.Attachment.
func (d *Database) Close() error { return d.pool.Close() }

// Losses implements storage.Attachment.
func (d *Database) Losses() uint64 { return d.losses.Load() }

// transaction returns the remote side of the transaction of ctx or, if there is none, one that lasts until done.
func (d *Database) transaction(ctx *sql.Context) (tx *transaction, done func()) {
	if guest := d.store.Guest(ctx, d); guest != nil {
		return guest.(*transaction), func() {}
	}
	tx = d.newTransaction()
	return tx, tx.Close
}

// GetTableNames lists views too: here they are tables, which the server computes.
func (d *Database) GetTableNames(ctx *sql.Context) ([]string, error) {
	tx, done := d.transaction(ctx)
	defer done()
	return locked(ctx, tx, tx.tableNames)
}

// GetTableInsensitive implements sql.Database.
func (d *Database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	tx, done := d.transaction(ctx)
	defer done()
	found, err := locked(ctx, tx, func() (*definition, error) { return tx.define(name) })
	if found == nil {
		return nil, false, err
	}
	return newTable(d, found), true, nil
}

// CreateTable refuses.
func (d *Database) CreateTable(*sql.Context, string, sql.PrimaryKeySchema, sql.CollationID, string) error {
	return d.refusal()
}

// DropTable refuses.
func (d *Database) DropTable(*sql.Context, string) error { return d.refusal() }

// RenameTable refuses.
func (d *Database) RenameTable(*sql.Context, string, string) error { return d.refusal() }
