package kv

import (
	"context"
	"slices"
	"sync"
)

const maxWriteSetBytes = 2<<30 - 1

// Txn is a transaction. One goroutine at a time may change it; any number may read it in between.
type Txn struct {
	db       *DB
	version  *version
	retained []*version // all that it has read; views and guards may still use the older ones
	ended    bool

	changes
	clock uint64 // counts changes, undone ones too
	epoch uint64

	freezeMu sync.Mutex
	frozen   *writeSet // an immutable copy of writes, or nil

	claims     []string
	held       []string // written under the lock table's mutex
	optimistic bool     // some write was made without its lock
	guards     map[guardKey]guard
	sequences  map[string]*sequence
	observer   func(Pending)
}

// changes is the part of a transaction that Restore takes back.
type changes struct {
	writes     *writeSet
	tallies    []tallyChange
	drops      []Span
	afterwards []func()
	size       int
	time       uint64 // the clock at the last change
}

// Mark is a point to which a transaction can return. Making one costs no more than a few writes.
type Mark struct{ changes changes }

// Begin starts a transaction on the newest version that is on disk.
func (db *DB) Begin() (*Txn, error) {
	v, err := db.retain(&db.durable)
	if err != nil {
		return nil, err
	}
	return &Txn{db: db, version: v, retained: []*version{v}}, nil
}

// Rollback ends the transaction. It does nothing to one that has ended.
func (t *Txn) Rollback() {
	if t.ended {
		return
	}
	t.ended = true
	t.Unlock()
	for _, v := range t.retained {
		v.release()
	}
}

// Ended reports whether the transaction has been committed or rolled back.
func (t *Txn) Ended() bool { return t.ended }

// Dirty reports whether there is anything to commit.
func (t *Txn) Dirty() bool { return t.time != 0 }

// Epoch changes whenever what the transaction sees changes other than by a new write of its own.
func (t *Txn) Epoch() uint64 { return t.epoch }

// Intend claims names without locking them before the commit.
func (t *Txn) Intend(names ...string) {
	t.optimistic = true
	t.addClaims(names)
}

// Lock claims names, waits until it holds all that it has claimed, and moves to the newest version.
// After Intend it is Intend, for the earlier writes are bound to their version.
func (t *Txn) Lock(ctx context.Context, names ...string) error {
	t.addClaims(names)
	if t.optimistic || len(t.held) == len(t.claims) {
		return nil
	}
	if err := t.lockClaims(ctx); err != nil {
		return err
	}
	newest, err := t.db.retain(&t.db.newest)
	if err != nil {
		return err
	}
	t.retained = append(t.retained, newest)
	if newest != t.version {
		t.version = newest
		t.epoch++
	}
	return nil
}

// HasClaimed reports whether name has been passed to Lock or Intend.
func (t *Txn) HasClaimed(name string) bool { return slices.Contains(t.claims, name) }

// HoldsLocks reports whether others may be waiting for the transaction.
func (t *Txn) HoldsLocks() bool { return len(t.held) > 0 }

// Unlock gives up the locks until the next Lock. The transaction must not be dirty.
func (t *Txn) Unlock() {
	if t.HoldsLocks() {
		t.db.locks.release(t)
	}
}

func (t *Txn) addClaims(names []string) {
	for _, name := range names {
		if !t.HasClaimed(name) {
			t.claims = append(t.claims, name)
		}
	}
}

func (t *Txn) lockClaims(ctx context.Context) error {
	if t.ended {
		return ErrEnded
	}
	// Claims are locked in order, so those held are the first ones.
	if missing := t.claims[len(t.held):]; len(missing) > 0 {
		return t.db.locks.acquire(ctx, t, missing)
	}
	return nil
}

// Get appends the value of key to buffer.
func (t *Txn) Get(key, buffer []byte) (value []byte, found bool, err error) {
	return View{t.version, t.writes}.Get(key, buffer)
}

// Wrote reports whether the transaction has put or deleted key.
func (t *Txn) Wrote(key []byte) bool {
	if t.writes == nil {
		return false
	}
	_, written := t.writes.Get(asString(key))
	return written
}

// Put sets key to value, copying both.
func (t *Txn) Put(key, value []byte) error {
	size := len(key) + len(value)
	if size > maxWriteSetBytes-t.size {
		return ErrTooLarge
	}
	both := append(append(make([]byte, 0, size), key...), value...)
	t.write(asString(both[:len(key)]), both[len(key):])
	return nil
}

// Delete removes key, if it exists.
func (t *Txn) Delete(key []byte) { t.write(string(key), nil) }

func (t *Txn) write(key string, value []byte) {
	if t.writes == nil {
		t.writes = new(writeSet)
	}
	if old, replaced := t.writes.Set(key, value); replaced {
		t.size -= len(key) + len(old)
	}
	t.size += len(key) + len(value)
	t.frozen = nil
	t.tick()
}

func (t *Txn) tick() {
	t.clock++
	t.time = t.clock
}

// Drop removes all keys of span at the commit. Nothing may read or write them again.
func (t *Txn) Drop(span Span) {
	t.drops = append(slices.Clip(t.drops), span)
	t.tick()
}

// View returns what the transaction sees now.
func (t *Txn) View() View { return View{t.version, t.freeze()} }

// ViewAt returns what the transaction sees without the writes made since mark.
func (t *Txn) ViewAt(mark *Mark) View { return View{t.version, mark.changes.writes} }

func (t *Txn) freeze() *writeSet {
	if t.writes == nil {
		return nil
	}
	t.freezeMu.Lock()
	defer t.freezeMu.Unlock()
	if t.frozen == nil {
		t.frozen = t.writes.Copy()
	}
	return t.frozen
}

// Mark returns the present point.
func (t *Txn) Mark() *Mark {
	mark := &Mark{t.changes}
	mark.changes.writes = t.freeze()
	mark.changes.tallies = slices.Clone(t.tallies)
	return mark
}

// Restore takes back all changes since mark. It does nothing if an earlier Restore has gone further back.
func (t *Txn) Restore(mark *Mark) {
	if mark.changes.time >= t.time {
		return
	}
	t.changes = mark.changes
	t.tallies = slices.Clone(t.tallies)
	if t.frozen = t.writes; t.writes != nil {
		t.writes = t.writes.Copy()
	}
	t.epoch++
}
