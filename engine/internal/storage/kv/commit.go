package kv

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// Commit ends the transaction, whatever it returns, and returns once its writes are on disk. It reports the
// keys of the tallies that changed. Locks are given up before the sync, so that writers of one name share syncs.
func (t *Txn) Commit(ctx context.Context) (tallies []string, err error) {
	if t.ended {
		return nil, ErrEnded
	}
	defer t.Rollback()
	if !t.Dirty() {
		// A write that changed nothing may have seen a commit that is not on disk yet.
		t.Unlock()
		<-t.version.synced
		return nil, t.version.syncErr
	}
	if err := t.lockClaims(ctx); err != nil {
		return nil, err
	}
	// With the locks held, no one else can change the keys that this transaction writes.
	base, err := t.db.retain(&t.db.newest)
	if err != nil {
		return nil, err
	}
	t.retained = append(t.retained, base)
	if err := t.checkWrites(base); err != nil {
		return nil, err
	}
	batch := new(pebble.Batch)
	if err := t.fill(batch, base); err != nil {
		return nil, err
	}
	if t.observer != nil {
		t.observer(Pending{t, base})
	}
	next, err := t.apply(batch)
	if err != nil {
		return nil, err
	}
	t.Unlock()
	if err := t.db.publish(next, batch.SyncWait()); err != nil {
		return nil, err
	}
	for _, change := range t.tallies {
		tallies = append(tallies, change.key)
	}
	for _, do := range t.afterwards {
		do()
	}
	return tallies, nil
}

func (t *Txn) fill(batch *pebble.Batch, base *version) (err error) {
	if t.writes != nil {
		t.writes.Scan(func(key string, value []byte) bool {
			switch {
			case t.dropped(key):
			case value == nil:
				err = batch.Delete(asBytes(key), nil)
			default:
				err = batch.Set(asBytes(key), value, nil)
			}
			return err == nil
		})
	}
	for _, span := range t.drops {
		err = errors.Join(err, deleteSpan(batch, base, span))
	}
	for _, change := range t.tallies {
		if !change.changed {
			err = errors.Join(err, batch.Delete(asBytes(change.key), nil))
			continue
		}
		tally, readErr := change.applyTo(base)
		err = errors.Join(err, readErr, batch.Set(asBytes(change.key), encodeWords(uint64(tally.Rows), tally.Stamp), nil))
	}
	return err
}

func (t *Txn) dropped(key string) bool {
	return slices.ContainsFunc(t.drops, func(span Span) bool { return span.contains(asBytes(key)) })
}

// deleteSpan deletes a few keys one by one, because each range deletion slows all reads until it is compacted.
func deleteSpan(batch *pebble.Batch, base *version, span Span) error {
	const few = 1024
	var keys [][]byte
	err := View{version: base}.Scan(span, false, func(key, _ []byte) bool {
		keys = append(keys, bytes.Clone(key))
		return len(keys) <= few
	})
	if len(keys) > few {
		return batch.DeleteRange(span.Start, span.End, nil)
	}
	for _, key := range keys {
		err = errors.Join(err, batch.Delete(key, nil))
	}
	return err
}

// apply makes batch the newest version. The caller must pass that to publish.
func (t *Txn) apply(batch *pebble.Batch) (*version, error) {
	db := t.db
	db.commitMu.Lock()
	defer db.commitMu.Unlock()
	// Holding commitMu is enough to read closed and newest.
	if db.closed {
		return nil, ErrClosed
	}
	if err := db.failed(); err != nil {
		return nil, err
	}
	previous := db.newest
	if err := t.checkGuards(previous); err != nil {
		return nil, err
	}
	for key, s := range t.sequences {
		if !t.dropped(key) {
			if err := batch.Set(asBytes(key), encodeWords(s.last.Load()), nil); err != nil {
				return nil, err
			}
		}
	}
	if err := guarded(func() error { return db.pebble.ApplyNoSyncWait(batch, pebble.Sync) }); err != nil {
		return nil, db.fail(err)
	}
	db.syncing.Add(1)
	db.mu.Lock()
	next := db.newVersion(previous.number + 1)
	next.refs = 2 // one as the newest, one for publish
	db.newest = next
	for _, span := range t.drops {
		delete(db.sequences, string(span.Start))
	}
	db.mu.Unlock()
	previous.release()
	return next, nil
}

// publish shows v to readers, now that its sync has ended.
func (db *DB) publish(v *version, syncErr error) error {
	defer db.syncing.Done()
	if v.syncErr = db.failed(); syncErr != nil { // a failed disk only pretends to sync
		v.syncErr = db.fail(syncErr)
	}
	unused := v
	db.mu.Lock()
	if v.syncErr == nil && v.number > db.durable.number {
		unused, db.durable = db.durable, v
	}
	db.mu.Unlock()
	close(v.synced)
	unused.release()
	return v.syncErr
}
