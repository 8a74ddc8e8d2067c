package storage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

var errNoTransaction = errors.New("there is no transaction")

// ErrSnapshotInUse says that a transaction must keep its snapshot.
var ErrSnapshotInUse = errors.New("the open transaction has read or written rows")

// transaction is a sql.Transaction.
type transaction struct {
	*catalog.Txn
	store      *Store
	readOnly   bool
	savepoints []savepoint
	guests     guests
	guestStart int // their mark at statementStart

	statementStart *kv.Mark // of the outermost statement
	beforeEdits    *kv.Mark // what a statement reads while it writes; nil otherwise
	rewriteStart   *kv.Mark // set while a table is being copied
	lastRead       rows.LastRead
	readRows       atomic.Bool
	sawTriggers    atomic.Bool  // tables bound from now on belong to the statement's triggers
	triggeredCalls int          // procedures under way that triggers have called
	readLock       atomic.Int32 // what the current statement asks for the rows that it reads
	locked         lockedRows
	commitDeferred bool // autocommit is suspended for them
}

type savepoint struct {
	name      string
	mark      *kv.Mark
	guestMark int
}

// ofTriggers reports whether go-mysql-server made the savepoint, for the length of a statement with triggers.
func (p savepoint) ofTriggers() bool { return p.name == rowexec.TriggerSavePointPrefix }

func (tx *transaction) firesTriggers() bool {
	return slices.ContainsFunc(tx.savepoints, savepoint.ofTriggers)
}

// savepointNamed returns the place of the last savepoint of that name, or -1.
func (tx *transaction) savepointNamed(name string) int {
	for place, p := range slices.Backward(tx.savepoints) {
		if strings.EqualFold(p.name, name) {
			return place
		}
	}
	return -1
}

func (s *Store) begin() (*transaction, error) {
	txn, err := s.db.Begin()
	if err != nil {
		return nil, err
	}
	return &transaction{Txn: catalog.NewTxn(txn, &s.cache), store: s, statementStart: new(kv.Mark)}, nil
}

func (tx *transaction) String() string   { return "transaction" }
func (tx *transaction) IsReadOnly() bool { return tx.readOnly }

// current returns the open transaction of ctx.
func (s *Store) current(ctx *sql.Context) (*transaction, error) {
	if ctx != nil && ctx.Session != nil {
		if tx, ok := ctx.GetTransaction().(*transaction); ok && tx.store == s && !tx.Ended() {
			return tx, nil
		}
	}
	return nil, errNoTransaction
}

// read calls f in the transaction of ctx or, if it has none, in one of its own.
func read[T any](ctx *sql.Context, s *Store, f func(*transaction) (T, error)) (result T, err error) {
	tx, err := s.current(ctx)
	if err != nil {
		if tx, err = s.begin(); err != nil {
			return result, err
		}
		defer tx.Rollback()
	}
	return f(tx)
}

// write claims keys in the transaction of ctx and calls f, which changes nothing if it fails.
func (s *Store) write(ctx *sql.Context, f func(*transaction) error, keys ...catalog.Key) error {
	tx, err := s.current(ctx)
	if err != nil {
		return err
	}
	if err := tx.claim(ctx, keys...); err != nil {
		return err
	}
	mark := tx.Mark()
	if err := f(tx); err != nil {
		tx.Restore(mark)
		return err
	}
	return nil
}

// claim comes before any write. A statement that commits by itself cannot be retried by its client, so it
// takes locks. A longer transaction takes none, so that an idle client holds up no one.
func (tx *transaction) claim(ctx *sql.Context, keys ...catalog.Key) error {
	if tx.readOnly && (len(keys) == 0 || slices.ContainsFunc(keys, catalog.Key.IsShared)) {
		return sql.ErrReadOnlyTransaction.New()
	}
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = string(key)
	}
	if !tx.commitsByItself(ctx) {
		tx.Intend(names...)
		return nil
	}
	return clientError(tx.Lock(ctx, names...))
}

func (tx *transaction) commitsByItself(ctx *sql.Context) bool {
	return (tx.commitDeferred || !ctx.GetIgnoreAutoCommit()) && isAutocommit(ctx)
}

func isAutocommit(ctx *sql.Context) bool {
	autocommit, err := plan.IsSessionAutocommit(ctx)
	return err == nil && autocommit
}

// abandon returns to mark after a failure. go-mysql-server does not always end the transaction then, so
// locks that protect nothing are given up here.
func (tx *transaction) abandon(mark *kv.Mark) {
	tx.Restore(mark)
	if tx.triggeredCalls > 0 {
		return // a handler may let the outer statement go on
	}
	tx.beforeEdits = nil
	if !tx.Dirty() {
		tx.Unlock()
	}
}

// dropRewrite undoes an unfinished copy of a table. On some errors go-mysql-server just walks away from one.
func (tx *transaction) dropRewrite() {
	if tx.rewriteStart != nil {
		tx.Restore(tx.rewriteStart)
		tx.rewriteStart = nil
	}
}

func (tx *transaction) commitLocally(ctx *sql.Context) error {
	tx.dropRewrite()
	if err := tx.markLockedRows(); err != nil {
		tx.Rollback()
		return err
	}
	dirty := tx.Dirty()
	tx.Observe(tx.logCommit)
	tallies, err := tx.Commit(ctx)
	if err != nil || !dirty {
		return clientError(err)
	}
	touched := make([]Name, len(tallies))
	for i, key := range tallies {
		touched[i].Database, touched[i].Name = catalog.TallyName(key)
	}
	touched = slices.DeleteFunc(touched, func(n Name) bool { return n.Database == "" }) // temporary tables
	for _, feed := range tx.store.openFeeds() {
		feed.notify(touched)
	}
	if notify := tx.store.options.OnCommit; notify != nil && len(tallies) > 0 {
		notify(touched)
	}
	return nil
}

// AfterCommit calls do, which must not block, once the transaction of ctx has committed what it has written so far.
func (s *Store) AfterCommit(ctx *sql.Context, do func()) error {
	tx, err := s.current(ctx)
	if err == nil {
		tx.AfterCommit(do)
	}
	return err
}

// Refresh moves the transaction of ctx to the last commit, or fails with ErrSnapshotInUse.
func (s *Store) Refresh(ctx *sql.Context) error {
	tx, err := s.current(ctx)
	if err != nil {
		return nil // without a transaction, each read sees the last commit
	}
	if _, used := tx.guests.find(Guest.InUse); used != nil || tx.Dirty() || tx.readRows.Load() {
		return ErrSnapshotInUse
	}
	tx.guests.dismiss(anyGuest)
	return tx.Refresh()
}

// database returns a database into which the transaction is about to put an entry.
func (tx *transaction) database(name string) (*catalog.Database, error) {
	if a := tx.store.attachment(name); a != nil {
		return nil, RefuseDefinition(a.Name())
	}
	database, err := tx.Database(name)
	if err != nil {
		return nil, err
	}
	if database == nil {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	tx.GuardKeys(catalog.DatabaseKey(name).Span())
	return database, nil
}

// clientError gives an error of package kv the number that MySQL's clients expect.
func clientError(err error) error {
	switch {
	case errors.Is(err, kv.ErrConflict), errors.Is(err, kv.ErrDeadlock):
		return sql.ErrLockDeadlock.New(err.Error())
	case errors.Is(err, kv.ErrLockTimeout):
		return mysql.NewSQLError(mysql.ERLockWaitTimeout, mysql.SSUnknownSQLState, "%v; try restarting transaction", err)
	}
	return err
}

func errChangedMeanwhile(table string) error {
	return sql.ErrLockDeadlock.New(fmt.Sprintf("another transaction changed the table `%s`", table))
}
