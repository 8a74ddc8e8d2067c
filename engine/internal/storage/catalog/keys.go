// Package catalog says what is stored under which key, and reads and writes the definitions of databases,
// tables and all that belongs to them.
package catalog

import (
	"strings"

	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// The first byte of every key.
const (
	entryKeys    = "c" // database, kind, name
	spaceKeys    = "d" // a number, then the keys of one index or counter
	sequenceKeys = "s"
	tallyKeys    = "t" // database, name
)

// Sequences that the whole store shares.
const (
	spaceSequence = sequenceKeys + "space"
	RowSequence   = sequenceKeys + "row" // numbers the rows of tables without a primary key
)

// Kind tells the entries of one database apart.
type Kind string

// The kinds of entry. Tables and views share one, as they share their names.
const (
	Objects     Kind = "object"
	Triggers    Kind = "trigger"
	Procedures  Kind = "procedure"
	ForeignKeys Kind = "foreign key" // under the database "", since they link databases
	Temporaries Kind = "temporary"   // under the database ""
	Databases   Kind = "database"    // under the database ""
)

// Records returns the kind for the engine's own records of that kind.
func Records(kind string) Kind { return Kind("record " + kind) }

// separator cannot occur in a folded name, which is valid UTF-8.
const separator = "\xfe"

// Fold returns the form of a name that keys hold.
func Fold(name string) string { return strings.ToLower(strings.ToValidUTF8(name, "\uFFFD")) }

// Key is the key of an entry. It is also the name to claim before changing the entry or, for a table, its rows.
type Key string

// EntryKey returns the key of an entry.
func EntryKey(database string, kind Kind, name string) Key {
	return Key(entryKeys + Fold(database) + separator + Fold(string(kind)) + separator + Fold(name))
}

// DatabaseKey returns the key of a database's own entry.
func DatabaseKey(database string) Key { return EntryKey("", Databases, database) }

// ObjectKey returns the key of a table or view.
func ObjectKey(database, name string) Key { return EntryKey(database, Objects, name) }

// Span returns the span of this key alone.
func (k Key) Span() kv.Span { return kv.KeySpan([]byte(k)) }

// DatabaseSpan returns the span of all entries in a database.
func DatabaseSpan(database string) kv.Span {
	return kv.PrefixSpan([]byte(entryKeys + Fold(database) + separator))
}

// TemporaryKey returns the key of a session's temporary table.
func TemporaryKey(session, database, name string) Key {
	return EntryKey("", Temporaries, session) + Key(separator+Fold(database)+separator+Fold(name))
}

// IsShared is false for the key of a temporary table.
func (k Key) IsShared() bool {
	return !strings.HasPrefix(string(k), string(EntryKey("", Temporaries, "")))
}

// EntryKey returns the key under which the definition is stored.
func (d *Definition) EntryKey() Key {
	if d.Session != "" {
		return TemporaryKey(d.Session, d.Database, d.Name)
	}
	return ObjectKey(d.Database, d.Name)
}

// tallyKey puts that of a temporary table under the database "".
func (d *Definition) tallyKey() string {
	key := Fold(d.Database) + separator + Fold(d.Name)
	if d.Session != "" {
		key = separator + d.Session + separator + key
	}
	return tallyKeys + key
}

// TallyName returns the folded names of the table or view that a tally counts.
func TallyName(key string) (database, name string) {
	database, name, _ = strings.Cut(key[len(tallyKeys):], separator)
	return database, name
}

// Space numbers a range of keys. Numbers are never used twice, so dropped keys cannot come back.
type Space uint64

// Prefix returns what all keys of the space begin with.
func (s Space) Prefix() []byte { return codec.AppendUint([]byte(spaceKeys), uint64(s)) }

// Span returns all keys of the space.
func (s Space) Span() kv.Span { return kv.PrefixSpan(s.Prefix()) }
