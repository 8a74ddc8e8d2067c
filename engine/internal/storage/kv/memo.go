package kv

// Every statement reads the same few definitions and counters, several times. A version never changes, so it
// can remember them, and spare a search through all of Pebble's levels.

const maxMemos = 256

type memo struct {
	value []byte
	found bool
}

// GetFrequent is Get for a key that most statements read. The caller must not change the value.
func (t *Txn) GetFrequent(key string) (value []byte, found bool, err error) {
	if t.Wrote(asBytes(key)) {
		return t.Get(asBytes(key), nil)
	}
	return t.version.getFrequent(key)
}

func (v *version) getFrequent(key string) (value []byte, found bool, err error) {
	v.mu.Lock()
	m, known := v.memos[key]
	known = known && !v.closed
	v.mu.Unlock()
	if known {
		return m.value, m.found, nil
	}
	if value, found, err = v.get(asBytes(key), nil); err != nil {
		return nil, false, err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.memos == nil || len(v.memos) == maxMemos {
		v.memos = map[string]memo{}
	}
	v.memos[key] = memo{value, found}
	return value, found, nil
}
