package kv

import "slices"

// Pending is a commit that holds its locks, and that no one sees yet. It can still fail.
type Pending struct {
	txn  *Txn
	base *version
}

// Write is a key with its value before and after a commit; nil stands for none.
type Write struct {
	Key           string
	Before, After []byte
}

// Size is about the memory that a write takes.
func (w Write) Size() int { return 64 + len(w.Key) + len(w.Before) + len(w.After) }

// Observe has Commit call see, unless there is nothing to commit.
func (t *Txn) Observe(see func(Pending)) { t.observer = see }

// AfterCommit has Commit call do once it has succeeded. Restore takes it back like a write.
func (t *Txn) AfterCommit(do func()) {
	t.afterwards = append(slices.Clip(t.afterwards), do)
	t.tick()
}

// Refresh moves a transaction that has written nothing to the newest version that is on disk.
func (t *Txn) Refresh() error {
	durable, err := t.db.retain(&t.db.durable)
	if err != nil {
		return err
	}
	t.retained = append(t.retained, durable)
	if durable.number > t.version.number {
		t.version = durable
		t.epoch++
	}
	return nil
}

// Stamps returns the stamp of a tally before and after the commit. It is not ok if that is the same, or unknown.
func (p Pending) Stamps(key string) (before, after uint64, ok bool) {
	for _, change := range p.txn.tallies {
		if change.key == key && !change.erased {
			tally, err := change.applyTo(p.base)
			return tally.Stamp - change.added.Stamp, tally.Stamp, err == nil
		}
	}
	return 0, 0, false
}

// Writes returns the writes in a span, in order. It is not ok if they cannot be read, or their size passes limit.
func (p Pending) Writes(span Span, limit int) (writes []Write, size int, ok bool) {
	cursor := writeCursor{span: span}
	for cursor.start(p.txn.writes); cursor.valid && size <= limit; cursor.step() {
		w := Write{Key: cursor.iter.Key(), After: cursor.iter.Value()}
		writes, size = append(writes, w), size+w.Size()
	}
	for i := 0; i < len(writes) && size <= limit; i++ {
		before, _, err := p.base.get(asBytes(writes[i].Key), nil)
		if err != nil {
			return nil, 0, false
		}
		writes[i].Before, size = before, size+len(before)
	}
	return writes, size, size <= limit
}
