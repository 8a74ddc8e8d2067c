package catalog

import (
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Cache keeps decoded entries by their stored text, so nothing in it can be out of date. Its zero value is ready.
type Cache struct {
	mu      sync.RWMutex
	decoded map[cacheKey]any
}

type cacheKey struct {
	kind Kind
	text string
}

const cacheEntries = 4096

func decodeCached[T any](cache *Cache, kind Kind, text []byte, decode func([]byte) (*T, error)) (*T, error) {
	cache.mu.RLock()
	entry, found := cache.decoded[cacheKey{kind, string(text)}].(*T)
	cache.mu.RUnlock()
	if found {
		return entry, nil
	}
	entry, err := decode(text)
	if err != nil {
		return nil, err
	}
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.decoded == nil || len(cache.decoded) >= cacheEntries {
		cache.decoded = map[cacheKey]any{}
	}
	cache.decoded[cacheKey{kind, string(text)}] = entry
	return entry, nil
}

func decodeJSON[T any](text []byte) (*T, error) {
	entry := new(T)
	if err := json.Unmarshal(text, entry); err != nil {
		return nil, fmt.Errorf("an entry of the catalog is damaged: %w", err)
	}
	return entry, nil
}

func decodeObject(text []byte) (*Object, error) {
	definition, err := decodeJSON[Definition](text)
	if err != nil {
		return nil, err
	}
	return Compile(definition)
}

// Txn is a transaction with its catalog. The entries that it returns are shared and must not be changed.
// A missing entry is nil. Whoever writes an entry has claimed its key.
type Txn struct {
	*kv.Txn
	cache *Cache

	mu      sync.Mutex
	epoch   uint64
	objects map[Key]*Object
}

// NewTxn adds the catalog to a transaction.
func NewTxn(txn *kv.Txn, cache *Cache) *Txn {
	return &Txn{Txn: txn, cache: cache, objects: map[Key]*Object{}}
}

func get[T any](t *Txn, kind Kind, key Key, decode func([]byte) (*T, error)) (*T, error) {
	text, found, err := t.GetFrequent(string(key))
	if !found {
		return nil, err
	}
	return decodeCached(t.cache, kind, text, decode)
}

func list[T any](t *Txn, database string, kind Kind, decode func([]byte) (*T, error)) (entries []*T, err error) {
	scanErr := t.View().Scan(kv.PrefixSpan([]byte(EntryKey(database, kind, ""))), false, func(_, text []byte) bool {
		var entry *T
		entry, err = decode(text)
		entries = append(entries, entry)
		return err == nil
	})
	if scanErr != nil {
		return nil, scanErr
	}
	return entries, err
}

func listCached[T any](t *Txn, database string, kind Kind, decode func([]byte) (*T, error)) ([]*T, error) {
	return list(t, database, kind, func(text []byte) (*T, error) { return decodeCached(t.cache, kind, text, decode) })
}

// Database returns one database.
func (t *Txn) Database(name string) (*Database, error) {
	return get(t, Databases, DatabaseKey(name), decodeJSON[Database])
}

// Databases returns all databases by name.
func (t *Txn) Databases() ([]*Database, error) {
	return listCached(t, "", Databases, decodeJSON[Database])
}

// Object returns one table or view. It is cheap enough to call for every row.
func (t *Txn) Object(key Key) (*Object, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.epoch != t.Epoch() {
		t.epoch = t.Epoch()
		clear(t.objects)
	}
	if object, known := t.objects[key]; known {
		return object, nil
	}
	object, err := get(t, Objects, key, decodeObject)
	if err == nil {
		t.objects[key] = object
	}
	return object, err
}

// Objects returns the tables and views of a database by name.
func (t *Txn) Objects(database string) ([]*Object, error) {
	return listCached(t, database, Objects, decodeObject)
}

// Temporaries returns the temporary tables of all sessions.
func (t *Txn) Temporaries() ([]*Object, error) { return listCached(t, "", Temporaries, decodeObject) }

// Routine returns one trigger or procedure.
func (t *Txn) Routine(database string, kind Kind, name string) (*Routine, error) {
	return get(t, kind, EntryKey(database, kind, name), decodeJSON[Routine])
}

// Routines returns the triggers or the procedures of a database by name.
func (t *Txn) Routines(database string, kind Kind) ([]*Routine, error) {
	return listCached(t, database, kind, decodeJSON[Routine])
}

// ForeignKeyKey returns the key of a foreign key, whose name is unique in its database.
func ForeignKeyKey(database, name string) Key {
	return EntryKey("", ForeignKeys, database) + separator + Key(Fold(name))
}

// ForeignKeys returns the foreign keys of all databases.
func (t *Txn) ForeignKeys() ([]*ForeignKey, error) {
	return listCached(t, "", ForeignKeys, decodeJSON[ForeignKey])
}

// Record returns one record. Unlike other entries, it is the caller's own.
func (t *Txn) Record(key Key) (*Record, error) {
	text, found, err := t.Get([]byte(key), nil)
	if !found {
		return nil, err
	}
	return decodeJSON[Record](text)
}

// Records returns the records of one kind by name.
func (t *Txn) Records(database string, kind Kind) ([]*Record, error) {
	return list(t, database, kind, decodeJSON[Record])
}

// Has reports whether an entry exists.
func (t *Txn) Has(key Key) (bool, error) {
	_, found, err := t.Get([]byte(key), nil)
	return found, err
}

// Keys returns the keys of all entries in a database.
func (t *Txn) Keys(database string) (keys []Key, err error) {
	err = t.View().Scan(DatabaseSpan(database), false, func(key, _ []byte) bool {
		keys = append(keys, Key(key))
		return true
	})
	return keys, err
}

// Entry is any entry but that of a table or view.
type Entry interface {
	*Database | *Routine | *ForeignKey | *Record
}

// Put stores an entry.
func Put[E Entry](t *Txn, key Key, entry E) error {
	text, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	return t.Put([]byte(key), text)
}

// NewSpace returns an empty space.
func (t *Txn) NewSpace() (Space, error) {
	number, err := t.Next(spaceSequence)
	return Space(number), err
}

// PutObject stores a table or view, changes its stamp, and drops the spaces that it no longer has.
func (t *Txn) PutObject(definition *Definition) (*Object, error) {
	text, err := json.Marshal(definition)
	if err != nil {
		return nil, err
	}
	object, err := decodeCached(t.cache, Objects, text, decodeObject)
	if err != nil {
		return nil, err
	}
	old, err := t.Object(object.Key)
	if err != nil {
		return nil, err
	}
	if err := t.Put([]byte(object.Key), text); err != nil {
		return nil, err
	}
	if old != nil {
		t.dropSpaces(old, object.spaces())
	}
	t.changed(object)
	t.Count(object.Tally, 0)
	return object, nil
}

// DropObject removes a table or view with all its rows.
func (t *Txn) DropObject(object *Object) {
	t.dropSpaces(object, nil)
	t.forget(object)
}

// RenameObject moves a table or view to a free name, or changes the case of its name.
func (t *Txn) RenameObject(object *Object, name string) error {
	tally, err := t.Tally(object.Tally)
	if err != nil {
		return err
	}
	t.forget(object)
	definition := object.Clone()
	definition.Name = name
	renamed, err := t.PutObject(definition)
	if err == nil {
		t.Count(renamed.Tally, tally.Rows)
	}
	return err
}

func (t *Txn) forget(object *Object) {
	t.Delete([]byte(object.Key))
	t.EraseTally(object.Tally)
	t.changed(object)
}

// GuardRows makes the commit fail if by then another one has changed the table.
func (t *Txn) GuardRows(object *Object) { t.Guard(kv.KeySpan([]byte(object.Tally))) }

func (t *Txn) changed(object *Object) {
	t.GuardRows(object) // a new definition accounts for the rows that this transaction sees, and for no others
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.objects, object.Key)
}

func (t *Txn) dropSpaces(object *Object, kept []Space) {
	for _, space := range object.spaces() {
		if !slices.Contains(kept, space) {
			t.Drop(space.Span())
		}
	}
}
