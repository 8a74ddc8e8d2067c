package storage

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// triggerLock is claimed by every statement that fires triggers. Only those find out about more tables to
// write while they run, so taking turns keeps them from deadlock.
const triggerLock catalog.Key = "triggers"

// editor changes the rows of a table for one statement.
type editor struct {
	table    *table
	tx       *transaction
	start    *kv.Mark // where DiscardChanges returns to; nil outside a statement
	pinned   bool     // it set tx.beforeEdits
	err      error    // from StatementBegin, which cannot report it
	writer   *rows.Writer
	fullText sql.TableEditor
}

var (
	_ sql.InsertableTable  = (*table)(nil)
	_ sql.UpdatableTable   = (*table)(nil)
	_ sql.DeletableTable   = (*table)(nil)
	_ sql.ReplaceableTable = (*table)(nil)
	_ sql.ForeignKeyEditor = (*editor)(nil)
)

func (t *table) Inserter(*sql.Context) sql.RowInserter { return &editor{table: t} }
func (t *table) Updater(*sql.Context) sql.RowUpdater   { return &editor{table: t} }
func (t *table) Deleter(*sql.Context) sql.RowDeleter   { return &editor{table: t} }
func (t *table) Replacer(*sql.Context) sql.RowReplacer { return &editor{table: t} }

// StatementBegin comes before the statement reads any row, so this is when it takes its locks.
func (e *editor) StatementBegin(ctx *sql.Context) { e.err = e.begin(ctx) }

func (e *editor) begin(ctx *sql.Context) error {
	if err := refuseOwned(e.table.bound); err != nil {
		return err
	}
	tx, err := e.table.store.current(ctx)
	if err != nil {
		return err
	}
	if tx != e.tx || (!tx.Optimistic() && !tx.HoldsLocks()) {
		if err := e.claim(ctx, tx); err != nil {
			return err
		}
		e.tx, e.writer = tx, nil
	}
	e.start = tx.Mark()
	if tx.beforeEdits == nil && !e.table.bound.Hidden {
		tx.beforeEdits, e.pinned = e.start, true
	}
	return nil
}

func (e *editor) claim(ctx *sql.Context, tx *transaction) error {
	object := e.table.bound
	keys := []catalog.Key{object.Key}
	if tx.sawTriggers.Load() && !tx.HasClaimed(string(triggerLock)) && tx.commitsByItself(ctx) {
		if triggers, err := tx.triggersOn(object); err != nil {
			return err
		} else if len(triggers) > 0 {
			keys = append(keys, triggerLock)
		}
	}
	if !tx.Dirty() && !tx.readRows.Load() && !tx.HasClaimed(string(object.Key)) {
		// Nothing depends on the locks held so far. Asking for all anew, at once, cannot deadlock.
		tx.Unlock()
	}
	if err := tx.claim(ctx, keys...); err != nil {
		return err
	}
	if tx.Optimistic() {
		tx.Guard(object.Key.Span())
	}
	return nil
}

// prepare makes the writer follow the table's present definition.
func (e *editor) prepare(ctx *sql.Context) error {
	if e.err == nil && e.tx == nil {
		e.err = e.begin(ctx)
	}
	if e.err != nil {
		return e.err
	}
	object, err := e.table.definition(e.tx)
	if err != nil || (e.writer != nil && e.writer.Table() == object) {
		return err
	}
	if e.fullText, err = fullTextEditor(ctx, e.tx, object); err != nil {
		return err
	}
	e.writer = rows.NewWriter(e.tx.Txn.Txn, object, &e.tx.lastRead)
	return nil
}

func (e *editor) Insert(ctx *sql.Context, row sql.Row) error {
	if err := e.prepare(ctx); err != nil {
		return err
	}
	if err := e.writer.Insert(ctx, row); err != nil || e.fullText == nil {
		return err
	}
	return e.fullText.Insert(ctx, row)
}

func (e *editor) Update(ctx *sql.Context, old, row sql.Row) error {
	if err := e.prepare(ctx); err != nil {
		return err
	}
	if err := e.writer.Update(ctx, old, row); err != nil || e.fullText == nil {
		return err
	}
	return e.fullText.Update(ctx, old, row)
}

func (e *editor) Delete(ctx *sql.Context, row sql.Row) error {
	if err := e.prepare(ctx); err != nil {
		return err
	}
	if found, err := e.writer.Delete(ctx, row); !found || e.fullText == nil {
		return err
	}
	return e.fullText.Delete(ctx, row)
}

// StatementComplete is also called for a statement that was cancelled halfway.
func (e *editor) StatementComplete(ctx *sql.Context) error {
	err := e.err
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		e.discard(err)
		return err
	}
	e.start = nil
	return nil
}

func (e *editor) DiscardChanges(_ *sql.Context, cause error) error {
	e.discard(cause)
	return nil
}

func (e *editor) discard(cause error) {
	if e.start == nil {
		return
	}
	if _, goesOn := errors.AsType[sql.IgnorableError](cause); !goesOn && e.pinned && e.tx.beforeEdits != nil {
		e.tx.abandon(e.tx.beforeEdits) // under IGNORE, start is only that of the last row
	} else {
		e.tx.Restore(e.start)
	}
	e.start = nil
}

// Close is all that a statement with IGNORE calls when it is cancelled between two rows.
func (e *editor) Close(ctx *sql.Context) error {
	if !e.pinned || e.tx.beforeEdits == nil {
		return nil
	}
	err := ctx.Err()
	if err != nil {
		e.tx.abandon(e.tx.beforeEdits)
	}
	e.tx.beforeEdits, e.pinned = nil, false
	return err
}

func (e *editor) GetIndexes(ctx *sql.Context) ([]sql.Index, error) { return e.table.GetIndexes(ctx) }
func (e *editor) PreciseMatch() bool                               { return false }

// IndexedAccess serves foreign keys and full-text indexes.
func (e *editor) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable {
	whole := *e.table
	whole.projected, whole.output = nil, whole.schema.Schema
	return constraintReader{indexedTable{&whole}}
}

// constraintReader reads what a constraint relies on, and sees to it that this still holds at the commit.
type constraintReader struct{ indexedTable }

func (r constraintReader) PartitionRows(ctx *sql.Context, p sql.Partition) (sql.RowIter, error) {
	tx, err := r.store.current(ctx)
	if err != nil {
		return nil, err
	}
	query, err := r.query(ctx, tx, p)
	if err != nil {
		return nil, err
	}
	if !tx.HoldsLocks() || !tx.HasClaimed(string(query.Table.Key)) {
		tx.Guard(query.Table.Key.Span())
		for _, stretch := range query.Ranges {
			tx.GuardKeys(stretch.Span)
		}
	}
	query.Last = &tx.lastRead
	if given, ok := p.(*partition); ok && given.unordered != nil && given.index != "" {
		return openRows(ctx, tx.View(), query, p)
	}
	return rows.NewCursor(tx.View(), query), nil
}
