package rows

import (
	"bytes"
	"hash/maphash"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// LastRead is the number of the last row that a statement read from a table without a primary key.
type LastRead struct{ number uint64 }

// finder finds a row of a table without a primary key by its values, which are all that go-mysql-server passes
// to an update or a delete. Mostly it is the row just read. Otherwise one scan serves the rest of the statement.
type finder struct {
	txn     *kv.Txn
	table   *catalog.Object
	last    *LastRead
	numbers map[uint64][]uint64 // by hash of identity; may list rows that have since changed
}

var identitySeed = maphash.MakeSeed()

// find returns the number of a row equal to row, or 0.
func (f *finder) find(ctx *sql.Context, row sql.Row) (uint64, error) {
	wanted, err := f.identity(ctx, row)
	if err != nil {
		return 0, err
	}
	if same, err := f.holds(ctx, f.last.number, wanted); err != nil {
		return 0, err
	} else if same {
		return f.last.number, nil
	}
	if f.numbers == nil {
		f.numbers = map[uint64][]uint64{}
		err := eachRow(ctx, f.txn.View(), f.table, func(key, stored []byte) error {
			return f.add(ctx, codec.Uint(key[len(f.table.Primary.Prefix):]), stored)
		})
		if err != nil {
			return 0, err
		}
	}
	hash := maphash.Bytes(identitySeed, wanted)
	for i, number := range f.numbers[hash] {
		if same, err := f.holds(ctx, number, wanted); err != nil {
			return 0, err
		} else if same {
			f.numbers[hash] = f.numbers[hash][i:]
			return number, nil
		}
	}
	return 0, nil
}

func (f *finder) add(ctx *sql.Context, number uint64, stored []byte) error {
	identity, err := f.storedIdentity(ctx, stored)
	hash := maphash.Bytes(identitySeed, identity)
	f.numbers[hash] = append(f.numbers[hash], number)
	return err
}

func (f *finder) holds(ctx *sql.Context, number uint64, wanted []byte) (bool, error) {
	stored, found, err := f.txn.Get(codec.AppendUint(f.table.Primary.Prefix, number), nil)
	if !found {
		return false, err
	}
	identity, err := f.storedIdentity(ctx, stored)
	return bytes.Equal(identity, wanted), err
}

// identity is the encoding of row without its virtual columns, which are computed anew by each reader.
func (f *finder) identity(ctx *sql.Context, row sql.Row) ([]byte, error) {
	row = slices.Clone(row)
	for place, column := range f.table.Columns {
		if column.Virtual {
			row[place] = nil
		}
	}
	return codec.AppendRow(ctx, nil, row)
}

func (f *finder) storedIdentity(ctx *sql.Context, stored []byte) ([]byte, error) {
	if !slices.ContainsFunc(f.table.Columns, func(c catalog.Column) bool { return c.Virtual }) {
		return stored, nil
	}
	row, err := Decode(f.table, stored)
	if err != nil {
		return nil, err
	}
	return f.identity(ctx, row)
}
