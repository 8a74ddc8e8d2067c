package kv

import (
	"bytes"
	"hash/maphash"
)

// Conflicts are found by comparing two versions, not from a history of commits, so that an old
// transaction pins no memory. A value that was changed and changed back is no conflict, and loses no update.

type guardKey struct{ start, end string }

type guard struct {
	version *version
	values  bool
}

// Guard makes the commit fail if by then others have added, removed or changed a key of span.
func (t *Txn) Guard(span Span) { t.guard(span, true) }

// GuardKeys is Guard, but lets values change.
func (t *Txn) GuardKeys(span Span) { t.guard(span, false) }

func (t *Txn) guard(span Span, values bool) {
	key := guardKey{string(span.Start), string(span.End)}
	if t.guards == nil {
		t.guards = map[guardKey]guard{}
	}
	if _, guarded := t.guards[key]; !guarded {
		t.guards[key] = guard{t.version, values}
	}
}

// Optimistic reports whether the transaction writes without locks.
func (t *Txn) Optimistic() bool { return t.optimistic }

func (t *Txn) checkGuards(newest *version) error {
	for key, g := range t.guards {
		if g.version == newest {
			continue
		}
		span := Span{asBytes(key.start), asBytes(key.end)}
		then, err := g.version.digest(span, g.values)
		if err != nil {
			return err
		}
		now, err := newest.digest(span, g.values)
		if err != nil {
			return err
		}
		if then != now {
			return ErrConflict
		}
	}
	return nil
}

var digestSeed = maphash.MakeSeed()

func (v *version) digest(span Span, values bool) (uint64, error) {
	var hash maphash.Hash
	hash.SetSeed(digestSeed)
	err := View{version: v}.Scan(span, false, func(key, value []byte) bool {
		maphash.WriteComparable(&hash, maphash.Bytes(digestSeed, key))
		if values {
			maphash.WriteComparable(&hash, maphash.Bytes(digestSeed, value))
		}
		return true
	})
	return hash.Sum64(), err
}

// checkWrites fails if a key that the transaction wrote differs between its version and newest.
func (t *Txn) checkWrites(newest *version) error {
	if !t.optimistic || t.version == newest || t.writes == nil {
		return nil
	}
	var then, now []byte
	var existed, exists bool
	var err error
	t.writes.Scan(func(key string, _ []byte) bool {
		if then, existed, err = t.version.get(asBytes(key), then[:0]); err != nil {
			return false
		}
		if now, exists, err = newest.get(asBytes(key), now[:0]); err != nil {
			return false
		}
		if existed != exists || !bytes.Equal(then, now) {
			err = ErrConflict
		}
		return err == nil
	})
	return err
}
