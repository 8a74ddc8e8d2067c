package storage

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/fulltext"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

var (
	_ sql.RewritableTable          = (*table)(nil)
	_ sql.PrimaryKeyAlterableTable = (*table)(nil)
)

// ShouldRewriteTable is true of every change to the columns but those that ModifyColumn takes.
func (t *table) ShouldRewriteTable(_ *sql.Context, before, after sql.PrimaryKeySchema, old, changed *sql.Column) bool {
	if old == nil || changed == nil || !slices.Equal(before.PkOrdinals, after.PkOrdinals) {
		return true
	}
	from, to := catalog.NewColumn(old), catalog.NewColumn(changed)
	return !reflect.DeepEqual(from.Type, to.Type) || from.Generated != "" || to.Generated != "" ||
		from.AutoIncrement != to.AutoIncrement || before.IndexOfColName(old.Name) != after.IndexOfColName(changed.Name)
}

// ModifyColumn makes a change that leaves the stored values alone, such as a new name or default.
func (t *table) ModifyColumn(ctx *sql.Context, name string, column *sql.Column, _ *sql.ColumnOrder) error {
	return t.alter(ctx, func(tx *transaction, object *catalog.Object, d *catalog.Definition) error {
		if err := t.store.mayChange(ctx, Alter, object); err != nil {
			return err
		}
		place := d.ColumnNamed(name)
		if place < 0 {
			return sql.ErrTableColumnNotFound.New(d.Name, name)
		}
		d.Columns[place] = catalog.NewColumn(column)
		if slices.Contains(object.Primary.Places, place) {
			d.Columns[place].Nullable = false
		}
		d.RenameColumn(name, column.Name)
		d.Shape = rand.Uint64()
		tightened := object.Columns[place].Nullable && !d.Columns[place].Nullable
		if !tightened && (len(d.Checks) == 0 || strings.EqualFold(name, column.Name)) {
			return nil
		}
		tx.GuardRows(object)
		return tx.admitRows(ctx, d)
	})
}

// The interfaces ask for these four, but go-mysql-server makes their changes through RewriteInserter.

func (t *table) AddColumn(*sql.Context, *sql.Column, *sql.ColumnOrder) error { return t.needsRewrite() }
func (t *table) DropColumn(*sql.Context, string) error                       { return t.needsRewrite() }
func (t *table) CreatePrimaryKey(*sql.Context, []sql.IndexColumn) error      { return t.needsRewrite() }
func (t *table) DropPrimaryKey(*sql.Context) error                           { return t.needsRewrite() }

func (t *table) needsRewrite() error { return sql.ErrAlterTableNotSupported.New(t.Name()) }

// rewriter copies a table into new spaces, and makes them the table's when it is closed.
type rewriter struct {
	table  *table
	tx     *transaction
	writer *rows.Writer
	before int64           // rows in the old table
	unused []catalog.Index // lost all their columns
}

func (t *table) RewriteInserter(ctx *sql.Context, before, after sql.PrimaryKeySchema, old, changed *sql.Column, key []sql.IndexColumn) (sql.RowInserter, error) {
	if err := refusePrefixes(key); err != nil {
		return nil, err
	}
	r := &rewriter{table: t}
	err := t.change(ctx, func(tx *transaction, object *catalog.Object) error {
		if err := t.store.mayChange(ctx, Alter, object); err != nil {
			return err
		}
		if len(before.PkOrdinals) > 0 && len(after.PkOrdinals) == 0 && old == nil && changed == nil {
			if err := sql.ValidatePrimaryKeyDrop(ctx, t, before); err != nil {
				return err
			}
		}
		d := object.Clone()
		if old != nil && changed != nil {
			d.RenameColumn(old.Name, changed.Name)
		}
		d.SetSchema(after)
		d.Shape = rand.Uint64()
		r.unused = pruneIndexes(d, after.Schema)
		if err := tx.renewSpaces(d); err != nil {
			return err
		}
		tally, err := tx.Tally(object.Tally)
		if err != nil {
			return err
		}
		if !after.HasAutoIncrement() {
			if d.Counter, err = tx.NewSpace(); err != nil {
				return err
			}
		} else if object.Auto < 0 {
			// Rows without a number draw one before the later rows have shown theirs.
			if err := skipStoredValues(ctx, tx, object, old); err != nil {
				return err
			}
		}
		next, err := catalog.Compile(d)
		if err != nil {
			return err
		}
		r.tx, tx.rewriteStart, r.before = tx, tx.Mark(), tally.Rows
		r.writer = rows.NewWriter(tx.Txn.Txn, next, &tx.lastRead)
		return nil
	})
	return r, err
}

// skipStoredValues moves the table's counter past the values in column, if that is not nil.
func skipStoredValues(ctx *sql.Context, tx *transaction, object *catalog.Object, column *sql.Column) error {
	if column == nil {
		return nil
	}
	used, err := largestCounterValue(ctx, tx, object, object.ColumnNamed(column.Name))
	if err != nil {
		return err
	}
	return tx.Skip(object.Sequence, used)
}

// pruneIndexes fits the indexes to new columns, and returns those that it has removed for lack of any.
func pruneIndexes(d *catalog.Definition, schema sql.Schema) (unused []catalog.Index) {
	var kept []catalog.Index
	for _, index := range d.Indexes {
		index.Columns = slices.DeleteFunc(index.Columns, func(c catalog.IndexColumn) bool { return d.ColumnNamed(c.Name) < 0 })
		for i, column := range index.Columns {
			text, isText := schema[d.ColumnNamed(column.Name)].Type.(sql.StringType)
			if !isText || text.MaxCharacterLength() < int64(column.Length) {
				index.Columns[i].Length = 0
			}
		}
		if len(index.Columns) == 0 {
			unused = append(unused, index)
		} else {
			kept = append(kept, index)
		}
	}
	d.Indexes = kept
	return unused
}

func (r *rewriter) StatementBegin(*sql.Context)          {}
func (r *rewriter) StatementComplete(*sql.Context) error { return nil }

func (r *rewriter) Insert(ctx *sql.Context, row sql.Row) error { return r.writer.Insert(ctx, row) }

func (r *rewriter) DiscardChanges(*sql.Context, error) error {
	r.tx.dropRewrite()
	return nil
}

func (r *rewriter) Close(ctx *sql.Context) error {
	if r.tx.rewriteStart == nil {
		return nil
	}
	defer r.tx.dropRewrite()
	if err := r.swap(ctx); err != nil {
		return err
	}
	r.tx.rewriteStart = nil
	return nil
}

func (r *rewriter) swap(ctx *sql.Context) error {
	object, err := r.tx.PutObject(&r.writer.Table().Definition)
	if err != nil {
		return err
	}
	r.tx.Count(object.Tally, -r.before)
	for _, index := range r.unused {
		if err := r.tx.dropFullTextTables(object.Database, index); err != nil {
			return err
		}
	}
	r.table.bind(object)
	return fulltext.RebuildTables(ctx, r.table, &database{r.table.store, object.Database})
}
