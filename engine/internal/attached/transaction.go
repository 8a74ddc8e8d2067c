package attached

import (
	"context"
	stdsql "database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	wire "github.com/dolthub/vitess/go/mysql"
	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

const (
	// grace is how long a cancelled statement still waits for the server. The only way to stop waiting is to close the
	// connection, and a cancelled solve needs its snapshot for the final check.
	grace = 2 * time.Second
	// undoTimeout limits a rollback. Closing the connection then has the same effect.
	undoTimeout = 30 * time.Second
)

// The server's errors after which it has rolled back more than the statement, or may have.
var (
	clashes     = []uint16{1020, 1205, 1213}
	disconnects = []uint16{1053, 1158, 1159, 1160, 1161, 1927, 4031}
)

// transaction is the remote side of a local transaction. It begins when it is first needed. Its unexported methods
// need the mutex.
type transaction struct {
	db *Database

	mu     sync.Mutex
	conn   *stdsql.Conn
	life   context.Context // of every call of the driver
	hangUp context.CancelFunc
	begun  bool
	broken error // why it can do nothing more
	open   *scan // the one result that is still coming in
	read   bool
	writes int // statements; the savepoint s<n> stands before the one after the first n

	names   []string
	defined map[string]*definition
	stamps  map[string]uint64
	results map[string][]batch // whole results by query, since a solve reads a table again and again
	kept    int                // bytes in results
}

// Begin implements storage.Attachment.
func (d *Database) Begin() storage.Guest { return d.newTransaction() }

func (d *Database) newTransaction() *transaction {
	tx := &transaction{db: d, defined: map[string]*definition{}}
	tx.life, tx.hangUp = context.WithCancel(context.Background())
	tx.forgetRows()
	return tx
}

func (tx *transaction) forgetRows() {
	tx.stamps, tx.results, tx.kept = map[string]uint64{}, map[string][]batch{}, 0
}

// locked calls f, which may wait for the server, until a little after ctx has ended.
func locked[T any](ctx context.Context, tx *transaction, f func() (T, error)) (T, error) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	done := make(chan struct{})
	defer close(done)
	defer context.AfterFunc(ctx, func() {
		select {
		case <-done:
		case <-time.After(grace):
			tx.hangUp()
		}
	})()
	result, err := f()
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return result, err
}

// ready makes the connection free for a command.
func (tx *transaction) ready() error {
	if tx.open != nil {
		tx.open.setAside()
	}
	if tx.broken != nil && tx.begun {
		return fmt.Errorf("%w; its transaction is over, so run ROLLBACK if one is open here", tx.broken)
	}
	if tx.broken != nil || tx.begun {
		return tx.broken
	}
	const attempts = 3 // the pool's idle connections may have died unnoticed
	var err error
	for range attempts {
		if tx.conn, err = tx.db.pool.Conn(tx.life); err != nil {
			break
		}
		if _, err = tx.conn.ExecContext(tx.life, "START TRANSACTION"); err == nil {
			tx.begun = true
			return nil
		}
		tx.discard()
	}
	return tx.abandon(fmt.Errorf("cannot reach the attached database %s: %s", tx.db.name, err.Error()))
}

func (tx *transaction) discard() {
	if tx.conn != nil {
		_ = tx.conn.Raw(func(any) error { return driver.ErrBadConn }) // the way to keep it out of the pool
		tx.conn = nil
	}
}

// abandon gives up the connection, at which the server rolls back.
func (tx *transaction) abandon(cause error) error {
	tx.db.losses.Add(1)
	tx.discard()
	tx.broken = cause
	tx.forgetRows()
	return cause
}

// explain words an error of the driver. It wraps none, since a caller would take an io.EOF for the end of the rows.
func (tx *transaction) explain(err error) error {
	if err == nil {
		return nil
	}
	refusal, ok := errors.AsType[*mysql.MySQLError](err)
	if !ok || slices.Contains(disconnects, refusal.Number) {
		return tx.abandon(fmt.Errorf("lost the connection to the attached database %s (%s)", tx.db.name, err.Error()))
	}
	err = wire.NewSQLError(int(refusal.Number), string(refusal.SQLState[:]), "attached database %s: %s", tx.db.name, refusal.Message)
	if slices.Contains(clashes, refusal.Number) {
		return tx.abandon(err)
	}
	return err
}

func (tx *transaction) exec(statement string) (stdsql.Result, error) {
	if err := tx.ready(); err != nil {
		return nil, err
	}
	result, err := tx.conn.ExecContext(tx.life, statement)
	return result, tx.explain(err)
}

// change is a statement that writes.
type change struct {
	text string
	// mustMatch is set where it names a row that was just read, and must find it.
	mustMatch bool
}

// written is what some changes did.
type written struct{ rows, firstID uint64 }

// write makes all of the changes, or none.
func (tx *transaction) write(ctx context.Context, changes []change) (total written, err error) {
	if err := tx.ready(); err != nil {
		return total, err
	}
	before := tx.writes
	if _, err := tx.exec(fmt.Sprint("SAVEPOINT s", before)); err != nil {
		return total, err
	}
	tx.writes++
	tx.forgetRows()
	for _, c := range changes {
		if err = ctx.Err(); err == nil {
			err = tx.apply(c, &total)
		}
		if err != nil {
			tx.restore(before)
			return written{}, err
		}
	}
	return total, nil
}

func (tx *transaction) apply(c change, total *written) error {
	result, err := tx.exec(c.text)
	if err != nil {
		return err
	}
	rows, _ := result.RowsAffected() // this driver always knows both
	id, _ := result.LastInsertId()
	if c.mustMatch && rows != 1 {
		return fmt.Errorf("attached database %s: the key of a row matches %d rows, so nothing was changed", tx.db.name, rows)
	}
	if total.rows += uint64(rows); total.firstID == 0 {
		total.firstID = uint64(id)
	}
	return nil
}

// restore leaves the count of a broken transaction alone, so that its commit fails.
func (tx *transaction) restore(writes int) {
	if tx.writes <= writes || tx.broken != nil {
		return
	}
	defer time.AfterFunc(undoTimeout, tx.hangUp).Stop()
	if _, err := tx.exec(fmt.Sprint("ROLLBACK TO SAVEPOINT s", writes)); err != nil {
		_ = tx.abandon(err) // the next use reports it
		return
	}
	tx.writes = writes
	tx.forgetRows()
}

// Restore implements storage.Guest.
func (tx *transaction) Restore(writes int) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.restore(writes)
}

// Writes implements storage.Guest.
func (tx *transaction) Writes() int {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.writes
}

// Began implements storage.Guest.
func (tx *transaction) Began() bool {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.begun
}

// InUse implements storage.Guest.
func (tx *transaction) InUse() bool {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.read || tx.writes > 0
}

// Commit implements storage.Guest. Its error tells what became of the changes, also after ctx has ended.
func (tx *transaction) Commit(ctx context.Context) error {
	failure, _ := locked(ctx, tx, func() (error, error) { return tx.commit(), nil })
	return failure
}

func (tx *transaction) commit() error {
	if tx.ready() != nil {
		return fmt.Errorf("nothing was committed: %w", tx.broken)
	}
	_, err := tx.conn.ExecContext(tx.life, "COMMIT")
	if err == nil {
		tx.release()
		return nil
	}
	if refusal, ok := errors.AsType[*mysql.MySQLError](err); ok && !slices.Contains(disconnects, refusal.Number) {
		return tx.explain(err)
	}
	return fmt.Errorf("%w during COMMIT: it has either all of the changes or none", tx.explain(err))
}

func (tx *transaction) release() {
	_ = tx.conn.Close() // fails only if it is closed
	tx.conn = nil
}

// Close implements storage.Guest.
func (tx *transaction) Close() {
	defer time.AfterFunc(undoTimeout, tx.hangUp).Stop()
	tx.mu.Lock()
	defer tx.mu.Unlock()
	defer tx.hangUp()
	ended := fmt.Errorf("the transaction on the attached database %s has ended", tx.db.name)
	if tx.open != nil { // hanging up costs less than the rest of a large table
		tx.hangUp()
		tx.open.finish(ended)
	} else if tx.conn != nil {
		if _, err := tx.conn.ExecContext(tx.life, "ROLLBACK"); err == nil {
			tx.release()
		}
	}
	tx.discard()
	tx.broken = ended
	tx.forgetRows()
}
