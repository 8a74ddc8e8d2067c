package kv

import (
	"bytes"
	"unsafe"

	"github.com/cockroachdb/pebble/v2"
	"github.com/tidwall/btree"
)

// writeSet maps keys to their new values; nil deletes the key.
type writeSet = btree.Map[string, []byte]

// Span is the keys from Start up to, but without, End.
type Span struct{ Start, End []byte }

// PrefixSpan returns the keys that begin with prefix, which must have a byte other than 0xFF.
func PrefixSpan(prefix []byte) Span {
	end := bytes.Clone(prefix)
	for end[len(end)-1] == 0xFF {
		end = end[:len(end)-1]
	}
	end[len(end)-1]++
	return Span{prefix, end}
}

// KeySpan returns the span of key alone.
func KeySpan(key []byte) Span {
	end := append(key[:len(key):len(key)], 0)
	return Span{end[:len(key)], end}
}

// View is what a transaction saw at one moment; its later writes do not show. It needs no closing, is
// valid until the transaction ends, and is safe for concurrent use.
type View struct {
	version *version
	writes  *writeSet // nil if there are none
}

// Get appends the value of key to buffer.
func (v View) Get(key, buffer []byte) (value []byte, found bool, err error) {
	if v.writes != nil {
		if value, written := v.writes.Get(asString(key)); written {
			return append(buffer, value...), value != nil, nil
		}
	}
	return v.version.get(key, buffer)
}

// Scan visits the keys of span in order until visit returns false. Key and value are valid during the call only.
func (v View) Scan(span Span, reverse bool, visit func(key, value []byte) bool) error {
	if bytes.Compare(span.Start, span.End) >= 0 {
		return nil
	}
	stored, err := v.version.borrow(forRanges)
	if err != nil {
		return err
	}
	defer v.version.giveBack(forRanges, stored)
	stored.SetBounds(span.Start, span.End)
	first, step, direction := (*pebble.Iterator).First, (*pebble.Iterator).Next, 1
	if reverse {
		first, step, direction = (*pebble.Iterator).Last, (*pebble.Iterator).Prev, -1
	}
	written := writeCursor{span: span, reverse: reverse}
	written.start(v.writes)
	for more := first(stored); more || written.valid; {
		order := -1 // negative: the stored key comes first
		if !more {
			if err := stored.Error(); err != nil {
				return err
			}
			order = 1
		} else if written.valid {
			order = direction * bytes.Compare(stored.Key(), written.key())
		}
		if order < 0 {
			value, err := stored.ValueAndErr()
			if err != nil || !visit(stored.Key(), value) {
				return err
			}
		} else {
			if value := written.iter.Value(); value != nil && !visit(written.key(), value) {
				return nil
			}
			written.step()
		}
		if order <= 0 {
			more = step(stored)
		}
	}
	return stored.Error()
}

// writeCursor walks the part of a write set that lies in a span.
type writeCursor struct {
	iter    btree.MapIter[string, []byte]
	span    Span
	reverse bool
	valid   bool
}

func (c *writeCursor) start(writes *writeSet) {
	if writes == nil {
		return
	}
	c.iter = writes.Iter()
	switch {
	case !c.reverse:
		c.settle(c.iter.Seek(asString(c.span.Start)))
	case c.iter.Seek(asString(c.span.End)):
		c.settle(c.iter.Prev())
	default:
		c.settle(c.iter.Last())
	}
}

func (c *writeCursor) step() {
	if c.reverse {
		c.settle(c.iter.Prev())
	} else {
		c.settle(c.iter.Next())
	}
}

func (c *writeCursor) settle(found bool) {
	c.valid = found && c.span.contains(c.key())
}

func (c *writeCursor) key() []byte { return asBytes(c.iter.Key()) }

func (s Span) contains(key []byte) bool {
	return bytes.Compare(s.Start, key) <= 0 && bytes.Compare(key, s.End) < 0
}

// asString and asBytes share memory, for keys that are only compared or copied.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
func asBytes(s string) []byte  { return unsafe.Slice(unsafe.StringData(s), len(s)) }
