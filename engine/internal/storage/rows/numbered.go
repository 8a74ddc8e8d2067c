package rows

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/codec"
)

// The methods here are for a table without keys or indexes whose rows are numbered by their positions.

func (w *Writer) keyAt(position int) []byte {
	w.newKey = codec.AppendUint(append(w.newKey[:0], w.table.Primary.Prefix...), uint64(position)+1)
	return w.newKey
}

// IsNumbered reports whether the table, which has count rows, is such a table.
func (w *Writer) IsNumbered(count int) (bool, error) {
	var last uint64
	err := w.txn.View().Scan(w.table.Rows.Span(), true, func(key, _ []byte) bool {
		last = codec.Uint(w.id(key))
		return false
	})
	return last == uint64(count), err
}

// Set replaces the row at a position.
func (w *Writer) Set(ctx *sql.Context, position int, row sql.Row) error {
	return w.putAt(ctx, position, row, 0)
}

// Append adds a row at the position after the last.
func (w *Writer) Append(ctx *sql.Context, position int, row sql.Row) error {
	return w.putAt(ctx, position, row, 1)
}

func (w *Writer) putAt(ctx *sql.Context, position int, row sql.Row, added int64) (err error) {
	if err := w.checkWidth(row); err != nil {
		return err
	}
	if w.encoded, err = codec.AppendRow(ctx, w.encoded[:0], row); err != nil {
		return err
	}
	w.txn.Count(w.table.Tally, added)
	return w.txn.Put(w.keyAt(position), w.encoded)
}

// Cut removes the rows from a position to the last of count.
func (w *Writer) Cut(from, count int) {
	for position := from; position < count; position++ {
		w.txn.Delete(w.keyAt(position))
		w.txn.Count(w.table.Tally, -1)
	}
}
