package storage

import (
	"crypto/rand"
	"hash/crc32"
	"strconv"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// A locking read makes no one wait. It makes its own transaction's commit fail where a lock would have mattered.
const (
	unlocked int32 = iota
	shared
	exclusive
)

// lockSlots bounds the records that stand for locked rows. Rows that share one conflict needlessly.
const lockSlots = 1 << 16

// lockedRows holds the slots of the rows read FOR UPDATE. Its mutex also covers the guards that readers set.
type lockedRows struct {
	mu    sync.Mutex
	slots map[uint32]bool
}

// LockReads is called by package dialect when it binds a statement with FOR UPDATE or LOCK IN SHARE MODE.
func (tx *transaction) LockReads(forUpdate bool) {
	if forUpdate {
		tx.readLock.Store(exclusive)
	} else {
		tx.readLock.CompareAndSwap(unlocked, shared)
	}
}

func (s *Store) locksReads(ctx *sql.Context) bool {
	tx, err := s.current(ctx)
	return err == nil && tx.readLock.Load() != unlocked
}

// lockRows guards the ranges of a locking read, and has it report its rows.
func (tx *transaction) lockRows(ctx *sql.Context, query *rows.Query) {
	mode := tx.readLock.Load()
	if mode == unlocked || tx.commitsByItself(ctx) {
		return
	}
	l := &tx.locked
	l.mu.Lock()
	defer l.mu.Unlock()
	tx.Guard(query.Table.Key.Span())
	for _, stretch := range query.Ranges {
		tx.Guard(stretch.Span)
	}
	if l.slots == nil {
		l.slots = map[uint32]bool{}
	}
	indirect := query.Tree != query.Table.Primary // then the ranges do not hold the rows' values
	query.Visit = func(key []byte) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if indirect {
			tx.Guard(kv.KeySpan(key))
		}
		if mode == exclusive {
			l.slots[crc32.ChecksumIEEE(key)%lockSlots] = true
		}
	}
}

// markLockedRows writes a new value for each locked row, so that two transactions that locked one row conflict
// even if neither changes it. A transaction that wrote nothing has no update to lose.
func (tx *transaction) markLockedRows() error {
	if len(tx.locked.slots) == 0 || !tx.Dirty() {
		return nil
	}
	mark := []byte(rand.Text())
	for slot := range tx.locked.slots {
		name := strconv.FormatUint(uint64(slot), 10)
		key := catalog.EntryKey("", catalog.Records("row lock"), name)
		if err := catalog.Put(tx.Txn, key, &catalog.Record{Name: name, Value: mark}); err != nil {
			return err
		}
	}
	tx.Intend(string(catalog.Records("row lock")))
	return nil
}
