package rows

import (
	"bytes"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Verify checks that the keys, the indexes and the row count of a table are exactly what its rows call for.
func Verify(ctx *sql.Context, txn *kv.Txn, table *catalog.Object) error {
	view := txn.View()
	var count, entries int64
	var list entryList
	err := eachRow(ctx, view, table, func(key, stored []byte) error {
		count++
		id := key[len(table.Primary.Prefix):]
		row, err := Decode(table, stored)
		if err != nil {
			return err
		}
		if wanted, err := appendColumns(ctx, nil, table.Primary, row); err != nil {
			return err
		} else if !table.Keyless() && !bytes.Equal(wanted, id) {
			return fmt.Errorf("the row %v is stored under the wrong key", row)
		}
		if err := list.build(ctx, table.Secondary, row, id); err != nil {
			return err
		}
		for _, e := range list.entries {
			entries++
			if value, found, err := view.Get(e.key, nil); err != nil {
				return err
			} else if !found || !bytes.Equal(value, e.value(id)) {
				return fmt.Errorf("the index `%s` lacks the row %v", e.tree.Name, row)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, tree := range table.Secondary {
		for _, space := range []catalog.Space{tree.Entries, tree.Prefixes} {
			if err := view.Scan(space.Span(), false, func(_, _ []byte) bool { entries--; return true }); err != nil {
				return err
			}
		}
	}
	if entries != 0 {
		return fmt.Errorf("the indexes have %d entries without a row", -entries)
	}
	tally, err := txn.Tally(table.Tally)
	if err == nil && tally.Rows != count {
		return fmt.Errorf("%d rows are counted as %d", count, tally.Rows)
	}
	return err
}
