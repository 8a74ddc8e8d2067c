package rows

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Writer changes the rows of one table, which the transaction has claimed. A change that would break a key,
// a column's type or a check fails before it writes anything.
type Writer struct {
	txn    *kv.Txn
	table  *catalog.Object
	finder finder
	gate   *gate // made for the first row

	oldKey, newKey, stored, encoded []byte
	oldEntries, newEntries          entryList
}

// NewWriter returns a writer that follows the cursors which report to last.
func NewWriter(txn *kv.Txn, table *catalog.Object, last *LastRead) *Writer {
	return &Writer{txn: txn, table: table, finder: finder{txn: txn, table: table, last: last}}
}

// Table returns the definition that the writer follows.
func (w *Writer) Table() *catalog.Object { return w.table }

func (w *Writer) id(key []byte) []byte { return key[len(w.table.Primary.Prefix):] }

func (w *Writer) checkWidth(row sql.Row) error {
	if len(row) != len(w.table.Columns) {
		return fmt.Errorf("a row of %d values does not fit the %d columns of `%s`", len(row), len(w.table.Columns), w.table.Name)
	}
	return nil
}

// Insert adds a row.
func (w *Writer) Insert(ctx *sql.Context, row sql.Row) (err error) {
	if err := w.admit(ctx, row); err != nil {
		return err
	}
	w.newKey = append(w.newKey[:0], w.table.Primary.Prefix...)
	if w.table.Keyless() {
		number, err := w.txn.Next(catalog.RowSequence)
		if err != nil {
			return err
		}
		w.newKey = codec.AppendUint(w.newKey, number)
	} else if w.newKey, err = appendColumns(ctx, w.newKey, w.table.Primary, row); err != nil {
		return err
	}
	w.oldKey, w.oldEntries.entries = w.oldKey[:0], w.oldEntries.entries[:0]
	return w.replace(ctx, row, 1)
}

// Update replaces a row.
func (w *Writer) Update(ctx *sql.Context, old, row sql.Row) error {
	if err := w.admit(ctx, row); err != nil {
		return err
	}
	found, err := w.locate(ctx, old)
	if err != nil {
		return err
	}
	if !found {
		return fmt.Errorf("a row of `%s` was removed or moved by the statement that updates it", w.table.Name)
	}
	if w.table.Keyless() {
		w.newKey = append(w.newKey[:0], w.oldKey...)
	} else if w.newKey, err = appendColumns(ctx, append(w.newKey[:0], w.table.Primary.Prefix...), w.table.Primary, row); err != nil {
		return err
	}
	return w.replace(ctx, row, 0)
}

// Delete removes a row, unless it is gone already: joins and cascades can reach one twice.
func (w *Writer) Delete(ctx *sql.Context, row sql.Row) (found bool, err error) {
	if found, err := w.locate(ctx, row); err != nil || !found {
		return false, err
	}
	for _, e := range w.oldEntries.entries {
		w.txn.Delete(e.key)
	}
	w.txn.Delete(w.oldKey)
	w.txn.Count(w.table.Tally, -1)
	return true, nil
}

// locate sets oldKey and oldEntries. The entries come from the stored row, which a cascade may have changed
// since the statement read it.
func (w *Writer) locate(ctx *sql.Context, row sql.Row) (found bool, err error) {
	if err := w.checkWidth(row); err != nil {
		return false, err
	}
	w.oldKey = append(w.oldKey[:0], w.table.Primary.Prefix...)
	if w.table.Keyless() {
		number, err := w.finder.find(ctx, row)
		if number == 0 {
			return false, err
		}
		w.oldKey = codec.AppendUint(w.oldKey, number)
	} else if w.oldKey, err = appendColumns(ctx, w.oldKey, w.table.Primary, row); err != nil {
		return false, err
	}
	if w.stored, found, err = w.txn.Get(w.oldKey, w.stored[:0]); !found || len(w.table.Secondary) == 0 {
		return found, err
	}
	if row, err = Decode(w.table, w.stored); err != nil {
		return false, err
	}
	return true, w.oldEntries.build(ctx, w.table.Secondary, row, w.id(w.oldKey))
}

// replace writes row at newKey, in place of oldKey and oldEntries.
func (w *Writer) replace(ctx *sql.Context, row sql.Row, added int64) (err error) {
	id, moved := w.id(w.newKey), !bytes.Equal(w.oldKey, w.newKey)
	if w.encoded, err = codec.AppendRow(ctx, w.encoded[:0], row); err != nil {
		return err
	}
	if err := w.newEntries.build(ctx, w.table.Secondary, row, id); err != nil {
		return err
	}
	if moved && !w.table.Keyless() {
		if err := w.refuseTaken(w.table.Primary, w.newKey, row); err != nil {
			return err
		}
	}
	for _, e := range w.newEntries.entries {
		if e.exclusive && !w.oldEntries.has(e.key) {
			if err := w.refuseDuplicate(e, row); err != nil {
				return err
			}
		}
	}
	for _, e := range w.oldEntries.entries {
		if !w.newEntries.has(e.key) {
			w.txn.Delete(e.key)
		}
	}
	for _, e := range w.newEntries.entries {
		if moved || !w.oldEntries.has(e.key) {
			if err := w.txn.Put(e.key, e.value(id)); err != nil {
				return err
			}
		}
	}
	if moved && len(w.oldKey) > 0 {
		w.txn.Delete(w.oldKey)
	}
	if err := w.txn.Put(w.newKey, w.encoded); err != nil {
		return err
	}
	w.txn.Count(w.table.Tally, added)
	if w.finder.numbers != nil {
		if err := w.finder.add(ctx, codec.Uint(id), w.encoded); err != nil {
			return err
		}
	}
	if w.table.Auto >= 0 {
		return w.txn.Skip(w.table.Sequence, CounterValue(ctx, row[w.table.Auto]))
	}
	return nil
}

func (l *entryList) has(key []byte) bool {
	return slices.ContainsFunc(l.entries, func(e entry) bool { return bytes.Equal(e.key, key) })
}

func (w *Writer) refuseDuplicate(e entry, row sql.Row) error {
	key, taken, err := w.txn.Get(e.key, w.table.Primary.Prefix)
	if !taken {
		return err
	}
	if w.table.Keyless() {
		w.finder.last.number = codec.Uint(w.id(key)) // REPLACE and ON DUPLICATE KEY go on to change that row
	}
	return w.refuseTaken(e.tree, key, row)
}

// refuseTaken reports row as a duplicate in tree if some row is stored at key.
func (w *Writer) refuseTaken(tree *catalog.Tree, key []byte, row sql.Row) error {
	stored, taken, err := w.txn.Get(key, nil)
	if !taken {
		return err
	}
	existing, err := Decode(w.table, stored)
	if err != nil {
		return err
	}
	values := make([]string, len(tree.Places))
	for i, place := range tree.Places {
		values[i] = fmt.Sprint(row[place])
	}
	return sql.NewUniqueKeyErr("["+strings.Join(values, ",")+"]", tree == w.table.Primary, existing)
}

// Index fills a new index from the rows of the table.
func (w *Writer) Index(ctx *sql.Context, tree *catalog.Tree) error {
	return eachRow(ctx, w.txn.View(), w.table, func(key, stored []byte) error {
		row, err := Decode(w.table, stored)
		if err != nil {
			return err
		}
		if err := w.newEntries.build(ctx, []*catalog.Tree{tree}, row, w.id(key)); err != nil {
			return err
		}
		for _, e := range w.newEntries.entries {
			if e.exclusive {
				if err := w.refuseDuplicate(e, row); err != nil {
					return err
				}
			}
			if err := w.txn.Put(e.key, e.value(w.id(key))); err != nil {
				return err
			}
		}
		return nil
	})
}

// CounterValue returns how far a value in an AUTO_INCREMENT column advances the counter.
func CounterValue(ctx *sql.Context, value any) uint64 {
	if unsigned, ok := value.(uint64); ok {
		return unsigned
	}
	converted, _, _ := types.Int64.Convert(ctx, value) // what is no number advances nothing
	signed, _ := converted.(int64)
	return uint64(max(signed, 0))
}

// Decode returns a stored row with all its columns.
func Decode(table *catalog.Object, stored []byte) (sql.Row, error) {
	row := make(sql.Row, len(table.Columns))
	return row, codec.DecodeRow(stored, table.AllPlaces, row)
}

func eachRow(ctx *sql.Context, view kv.View, table *catalog.Object, visit func(key, stored []byte) error) (err error) {
	scanErr := view.Scan(table.Rows.Span(), false, func(key, stored []byte) bool {
		if err = ctx.Err(); err == nil {
			err = visit(key, stored)
		}
		return err == nil
	})
	if scanErr != nil {
		return scanErr
	}
	return err
}
