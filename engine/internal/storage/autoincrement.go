package storage

import (
	"errors"
	"io"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

var _ sql.AutoIncrementTable = (*table)(nil)

func (t *table) PeekNextAutoIncrementValue(ctx *sql.Context) (uint64, error) {
	return read(ctx, t.store, func(tx *transaction) (uint64, error) {
		object, err := t.definition(tx)
		if err != nil {
			return 0, err
		}
		if object.Auto < 0 {
			return 0, sql.ErrNoAutoIncrementCol
		}
		next, err := tx.Peek(object.Sequence)
		return min(next, largestNumber(object)), err
	})
}

// GetNextAutoIncrementValue draws a number unless one is given. A given one counts once its row is written.
func (t *table) GetNextAutoIncrementValue(ctx *sql.Context, given any) (uint64, error) {
	if given != nil {
		return rows.CounterValue(ctx, given), nil
	}
	tx, err := t.store.current(ctx)
	if err != nil {
		return 0, err
	}
	object, err := t.definition(tx)
	if err != nil {
		return 0, err
	}
	next, err := tx.Next(object.Sequence)
	return min(next, largestNumber(object)), err
}

// largestNumber is where a table's counter stays once it has run out, so that the next row is a duplicate.
func largestNumber(object *catalog.Object) uint64 {
	if object.Auto < 0 {
		return math.MaxUint64
	}
	base := object.Types[object.Auto].Type()
	bits := 64
	switch base {
	case sqltypes.Int8, sqltypes.Uint8:
		bits = 8
	case sqltypes.Int16, sqltypes.Uint16:
		bits = 16
	case sqltypes.Int24, sqltypes.Uint24:
		bits = 24
	case sqltypes.Int32, sqltypes.Uint32:
		bits = 32
	}
	if sqltypes.IsSigned(base) {
		bits--
	}
	return math.MaxUint64 >> (64 - bits)
}

func (t *table) AutoIncrementSetter(*sql.Context) sql.AutoIncrementSetter { return counterSetter{t} }

type counterSetter struct{ table *table }

func (counterSetter) Close(*sql.Context) error { return nil }

// AcquireAutoIncrementLock locks nothing: numbers interleave, as in MySQL's default mode.
func (counterSetter) AcquireAutoIncrementLock(*sql.Context) (func(), error) { return func() {}, nil }

// SetAutoIncrementValue starts a new sequence, so that a rollback brings back the old one. As in MySQL, it
// goes on above the largest value in the table.
func (s counterSetter) SetAutoIncrementValue(ctx *sql.Context, next uint64) error {
	return s.table.alter(ctx, func(tx *transaction, object *catalog.Object, d *catalog.Definition) (err error) {
		used, err := largestCounterValue(ctx, tx, object, object.Auto)
		if err != nil {
			return err
		}
		if d.Counter, err = tx.NewSpace(); err != nil {
			return err
		}
		return tx.Skip(string(d.Counter.Prefix()), max(used, max(next, 1)-1))
	})
}

func largestCounterValue(ctx *sql.Context, tx *transaction, object *catalog.Object, place int) (largest uint64, err error) {
	if place < 0 {
		return 0, nil
	}
	cursor := rows.NewCursor(tx.View(), rows.Query{
		Table: object, Tree: object.Primary, Ranges: rows.Whole(object.Primary),
		Projection: rows.Projection{Places: object.AllPlaces[:place+1], Width: place + 1},
	})
	for {
		row, err := cursor.Next(ctx)
		if errors.Is(err, io.EOF) {
			return largest, nil
		}
		if err != nil {
			return 0, err
		}
		largest = max(largest, rows.CounterValue(ctx, row[place]))
	}
}
