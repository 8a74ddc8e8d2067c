// Package rows reads and writes the rows of a table, and keeps its indexes in step with them.
package rows

import (
	"context"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// entry is a key that an index has for a row. A row's id is its key without the table's prefix: its primary
// key, or its number. An exclusive entry has the id as its value, so that two rows with one unique value
// meet in one key. Any other entry ends with the id, and has no value.
type entry struct {
	tree      *catalog.Tree
	key       []byte
	exclusive bool
}

func (e entry) value(id []byte) []byte {
	if e.exclusive {
		return id
	}
	return nil
}

func appendColumns(ctx context.Context, key []byte, tree *catalog.Tree, row sql.Row) (_ []byte, err error) {
	for i, place := range tree.Places {
		if key, err = tree.Keys[i].Append(ctx, key, row[place]); err != nil {
			return nil, err
		}
	}
	return key, nil
}

// entryList builds the entries of one row after another in the same memory.
type entryList struct {
	entries []entry
	keys    []byte
}

func (l *entryList) build(ctx context.Context, trees []*catalog.Tree, row sql.Row, id []byte) (err error) {
	l.entries, l.keys = l.entries[:0], l.keys[:0]
	for _, tree := range trees {
		unique := tree.Unique && !slices.ContainsFunc(tree.Places, func(place int) bool { return row[place] == nil })
		exclusive := unique && tree.Prefixes == 0
		start := len(l.keys)
		if l.keys, err = appendColumns(ctx, append(l.keys, tree.Prefix...), tree, row); err != nil {
			return err
		}
		if !exclusive {
			l.keys = append(l.keys, id...)
		}
		l.entries = append(l.entries, entry{tree, l.keys[start:], exclusive})
		if unique && !exclusive {
			// Entries hold whole values, for exact ranges and order; a second key keeps the prefixes unique.
			key := tree.Prefixes.Prefix()
			for i, place := range tree.Places {
				if key, err = tree.Keys[i].AppendPrefix(ctx, key, row[place], int(tree.Columns[i].Length)); err != nil {
					return err
				}
			}
			l.entries = append(l.entries, entry{tree, key, true})
		}
	}
	return nil
}

// rowID returns the id of the row to which an entry of a secondary index points.
func rowID(tree *catalog.Tree, key, value []byte) []byte {
	if len(value) > 0 {
		return value
	}
	key = key[len(tree.Prefix):]
	for _, column := range tree.Keys {
		key = key[column.Length(key):]
	}
	return key
}
