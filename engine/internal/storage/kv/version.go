package kv

import (
	"errors"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// version is the database as one commit left it. All transactions that read it share its snapshot and its
// iterators. An iterator is lent for one call only, so a reader that is never closed leaks nothing.
type version struct {
	db       *DB
	number   uint64
	snapshot *pebble.Snapshot
	synced   chan struct{} // closed once the commit has reached the disk, or failed to
	syncErr  error
	refs     int // guarded by db.mu

	mu     sync.Mutex
	idle   [2][]*pebble.Iterator // by purpose
	memos  map[string]memo
	closed bool
	lent   sync.WaitGroup
	once   sync.Once
}

// An iterator for points never has bounds.
const (
	forPoints = iota
	forRanges
)

// newVersion needs db.mu, and no commit may be under way.
func (db *DB) newVersion(number uint64) *version {
	v := &version{db: db, number: number, snapshot: db.pebble.NewSnapshot(), synced: make(chan struct{})}
	db.versions[v] = struct{}{}
	return v
}

// retain returns the version that which points to: &db.newest or &db.durable.
func (db *DB) retain(which **version) (*version, error) {
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.closed {
		return nil, ErrClosed
	}
	(*which).refs++
	return *which, nil
}

func (v *version) release() {
	v.db.mu.Lock()
	v.refs--
	unused := v.refs == 0
	v.db.mu.Unlock()
	if unused {
		v.close()
		v.db.mu.Lock()
		delete(v.db.versions, v)
		v.db.mu.Unlock()
	}
}

func (v *version) close() {
	v.once.Do(func() {
		v.mu.Lock()
		v.closed = true
		v.mu.Unlock()
		v.lent.Wait()
		var err error
		for _, idle := range v.idle {
			for _, iter := range idle {
				err = errors.Join(err, iter.Close())
			}
		}
		if err = errors.Join(err, v.snapshot.Close()); err != nil {
			v.db.log.Error("closing a snapshot failed", "error", err)
		}
	})
}

func (v *version) borrow(purpose int) (*pebble.Iterator, error) {
	v.mu.Lock()
	if v.closed {
		v.mu.Unlock()
		v.db.mu.Lock()
		defer v.db.mu.Unlock()
		if v.db.closed {
			return nil, ErrClosed
		}
		return nil, ErrEnded
	}
	v.lent.Add(1)
	if last := len(v.idle[purpose]) - 1; last >= 0 {
		iter := v.idle[purpose][last]
		v.idle[purpose] = v.idle[purpose][:last]
		v.mu.Unlock()
		return iter, nil
	}
	v.mu.Unlock()
	iter, err := v.snapshot.NewIter(&pebble.IterOptions{UseL6Filters: true})
	if err != nil {
		v.lent.Done()
	}
	return iter, err
}

func (v *version) giveBack(purpose int, iter *pebble.Iterator) {
	defer v.lent.Done()
	if iter.Error() != nil {
		_ = iter.Close() // repeats the error, which the borrower has reported
		return
	}
	v.mu.Lock()
	v.idle[purpose] = append(v.idle[purpose], iter)
	v.mu.Unlock()
}

// get appends the value of key to buffer.
func (v *version) get(key, buffer []byte) (value []byte, found bool, err error) {
	iter, err := v.borrow(forPoints)
	if err != nil {
		return nil, false, err
	}
	defer v.giveBack(forPoints, iter)
	if !iter.SeekPrefixGE(key) {
		return buffer, false, iter.Error()
	}
	value, err = iter.ValueAndErr()
	return append(buffer, value...), err == nil, err
}
