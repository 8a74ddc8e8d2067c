// Package kv gives transactions over the ordered keys of a Pebble database. It knows no SQL.
//
// A transaction reads one version of the database and keeps its writes in memory until it commits. It claims
// a name (a table, say) before it writes the keys that belong to that name, in one of two ways. Lock waits
// for the name and moves to the newest version, so the commit cannot conflict. Intend waits for nothing;
// the commit then fails if another one has changed the same keys.
package kv

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Errors of transactions.
var (
	ErrClosed      = errors.New("the database is closed")
	ErrEnded       = errors.New("the transaction has ended")
	ErrConflict    = errors.New("another transaction changed the same data")
	ErrDeadlock    = errors.New("deadlock found when trying to get a lock")
	ErrLockTimeout = errors.New("lock wait timeout exceeded")
	ErrTooLarge    = errors.New("the transaction writes more than 2 GiB; split it into smaller ones")
)

// DB is an open database. It is safe for concurrent use.
type DB struct {
	pebble     *pebble.DB
	folderLock *pebble.Lock
	log        *slog.Logger
	locks      lockTable

	// failure is the first error in writing. What reached the disk is unknown after it, so no commit follows.
	failure atomic.Pointer[error]

	commitMu sync.Mutex     // orders commits; taken before mu
	syncing  sync.WaitGroup // commits that wait for the disk

	mu        sync.Mutex
	closed    bool
	newest    *version // what holders of locks read; it may not be synced yet
	durable   *version // what all others read
	versions  map[*version]struct{}
	sequences map[string]*sequence
}

// Open opens or creates the database in dir. On a disk that takes no writes, it is read-only.
func Open(files vfs.FS, dir string, log *slog.Logger) (*DB, error) {
	folderLock, err := claimFolder(files, dir)
	if err != nil {
		return nil, err
	}
	db := &DB{
		folderLock: folderLock,
		log:        log,
		locks:      lockTable{holders: map[string]*Txn{}},
		versions:   map[*version]struct{}{},
		sequences:  map[string]*sequence{},
	}
	disk := &failStopFS{FS: files, db: db, spare: vfs.NewMem()}
	options := &pebble.Options{
		FS:                    disk,
		Lock:                  folderLock,
		Logger:                pebbleLogger{db},
		FormatMajorVersion:    pebble.FormatTableFormatV6,
		CacheSize:             96 << 20,
		MemTableSize:          16 << 20,
		FlushDelayDeleteRange: 10 * time.Second,
		// A commit must not stall for a flush or a compaction, which on a failed disk never ends.
		MemTableStopWritesThreshold: 1 << 10,
		L0StopWritesThreshold:       1 << 10,
	}
	for i := range options.Levels {
		options.Levels[i].FilterPolicy = bloom.FilterPolicy(10)
	}
	err = guarded(func() (err error) {
		db.pebble, err = pebble.Open(dir, options)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, db.failed(), folderLock.Close())
	}
	disk.opened.Store(true)
	first := db.newVersion(0)
	first.refs = 2
	close(first.synced)
	db.newest, db.durable = first, first
	return db, nil
}

// Close waits for the commits under way and closes the database. Open transactions fail from then on.
func (db *DB) Close() error {
	db.commitMu.Lock()
	db.mu.Lock()
	wasClosed := db.closed
	db.closed = true
	versions := slices.Collect(maps.Keys(db.versions))
	db.mu.Unlock()
	db.commitMu.Unlock()
	if wasClosed {
		return nil
	}
	db.syncing.Wait()
	for _, v := range versions {
		v.close()
	}
	return errors.Join(guarded(db.pebble.Close), db.folderLock.Close(), db.failed())
}

func (db *DB) failed() error {
	if failure := db.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// fail records an error in writing and returns the error that every commit gets from now on.
func (db *DB) fail(cause error) error {
	err := fmt.Errorf("writing to storage failed, and the database is read-only until it is opened again: %w", cause)
	if db.failure.CompareAndSwap(nil, &err) {
		db.log.Error("storage failed", "error", cause)
	}
	return db.failed()
}

// guarded turns the panics by which Pebble reports some failures of the disk into errors.
func guarded(call func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = cause
		default:
			err = fmt.Errorf("%v", cause)
		}
	}()
	return call()
}

type pebbleLogger struct{ db *DB }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.db.log.Debug(fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	if l.db.failed() == nil { // after a failure, all are its echoes
		l.db.log.Error(fmt.Sprintf(format, args...))
	}
}

// Fatalf must not return.
func (l pebbleLogger) Fatalf(format string, args ...any) {
	panic(l.db.fail(fmt.Errorf(format, args...)))
}
