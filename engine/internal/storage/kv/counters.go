package kv

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"
)

// Tally is a row count with a stamp. Changes to both are sums, which commute, so writers never conflict over
// a tally. Each change adds a random number to the stamp, which therefore repeats with a chance of 2^-64.
type Tally struct {
	Rows  int64
	Stamp uint64
}

type tallyChange struct {
	key     string
	erased  bool // the stored tally no longer counts
	added   Tally
	changed bool // something was added since
}

// Count adds to the rows of the tally at key and changes its stamp. The key must belong to a claimed name.
func (t *Txn) Count(key string, rows int64) {
	change := t.tallyChange(key)
	change.added.Rows += rows
	change.added.Stamp += rand.Uint64()
	change.changed = true
}

// EraseTally removes the tally at key.
func (t *Txn) EraseTally(key string) {
	*t.tallyChange(key) = tallyChange{key: key, erased: true}
}

func (t *Txn) tallyChange(key string) *tallyChange {
	t.tick()
	for i := range t.tallies {
		if t.tallies[i].key == key {
			return &t.tallies[i]
		}
	}
	t.tallies = append(t.tallies, tallyChange{key: key})
	return &t.tallies[len(t.tallies)-1]
}

// Tally returns the tally at key, with the transaction's own changes.
func (t *Txn) Tally(key string) (Tally, error) {
	for _, change := range t.tallies {
		if change.key == key {
			return change.applyTo(t.version)
		}
	}
	return tallyChange{key: key}.applyTo(t.version)
}

func (c tallyChange) applyTo(v *version) (Tally, error) {
	if c.erased {
		return c.added, nil
	}
	var words [2]uint64
	err := v.getWords(c.key, words[:])
	return Tally{int64(words[0]) + c.added.Rows, words[1] + c.added.Stamp}, err
}

// getWords leaves words alone if key is missing.
func (v *version) getWords(key string, words []uint64) error {
	value, found, err := v.getFrequent(key)
	if !found {
		return err
	}
	if len(value) != 8*len(words) {
		return fmt.Errorf("the stored counter %q is damaged", key)
	}
	for i := range words {
		words[i] = binary.BigEndian.Uint64(value[8*i:])
	}
	return nil
}

func encodeWords(words ...uint64) []byte {
	value := make([]byte, 0, 16)
	for _, word := range words {
		value = binary.BigEndian.AppendUint64(value, word)
	}
	return value
}

// A sequence hands out rising numbers to all transactions at once; a rollback does not take them back.
// Each commit stores the sequences that it advanced.
type sequence struct{ last atomic.Uint64 }

// Next returns the next number of the sequence at key, from 1. It stays at the largest number.
func (t *Txn) Next(key string) (uint64, error) {
	s, err := t.advancedSequence(key)
	if err != nil {
		return 0, err
	}
	for {
		last := s.last.Load()
		if last == math.MaxUint64 {
			return last, nil
		}
		if s.last.CompareAndSwap(last, last+1) {
			return last + 1, nil
		}
	}
}

// Skip makes sure that the sequence at key goes on above used.
func (t *Txn) Skip(key string, used uint64) error {
	s, err := t.advancedSequence(key)
	if err != nil {
		return err
	}
	for {
		if last := s.last.Load(); last >= used || s.last.CompareAndSwap(last, used) {
			return nil
		}
	}
}

// Peek returns what Next would.
func (t *Txn) Peek(key string) (uint64, error) {
	s, err := t.sequence(key)
	if err != nil {
		return 0, err
	}
	last := s.last.Load()
	return max(last, last+1), nil
}

func (t *Txn) advancedSequence(key string) (*sequence, error) {
	if s := t.sequences[key]; s != nil {
		return s, nil
	}
	s, err := t.sequence(key)
	if err != nil {
		return nil, err
	}
	if t.sequences == nil {
		t.sequences = map[string]*sequence{}
	}
	t.sequences[key] = s
	return s, nil
}

// sequence may load from any version: a sequence that is not in memory has not moved since Open.
func (t *Txn) sequence(key string) (*sequence, error) {
	var last [1]uint64
	if err := t.version.getWords(key, last[:]); err != nil {
		return nil, err
	}
	t.db.mu.Lock()
	defer t.db.mu.Unlock()
	s := t.db.sequences[key]
	if s == nil {
		s = new(sequence)
		s.last.Store(last[0])
		t.db.sequences[key] = s
	}
	return s, nil
}
