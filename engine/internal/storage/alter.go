package storage

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

var (
	_ sql.TruncateableTable       = (*table)(nil)
	_ sql.IndexBuildingTable      = (*table)(nil)
	_ sql.CheckTable              = (*table)(nil)
	_ sql.CheckAlterableTable     = (*table)(nil)
	_ sql.CollationAlterableTable = (*table)(nil)
	_ sql.CommentAlterableTable   = (*table)(nil)
)

// change claims the table and calls f, which changes nothing if it fails. The handle follows the change.
func (t *table) change(ctx *sql.Context, f func(*transaction, *catalog.Object) error, more ...catalog.Key) error {
	if err := refuseOwned(t.bound); err != nil {
		return err
	}
	return t.store.write(ctx, func(tx *transaction) error {
		object, err := t.definition(tx)
		if err != nil {
			return err
		}
		if err := f(tx, object); err != nil {
			return err
		}
		if object, err = t.definition(tx); err == nil {
			t.bind(object)
		}
		return err
	}, append(more, t.bound.Key)...)
}

// alter stores the copy of the definition that edit has changed.
func (t *table) alter(ctx *sql.Context, edit func(*transaction, *catalog.Object, *catalog.Definition) error) error {
	return t.change(ctx, func(tx *transaction, object *catalog.Object) error {
		definition := object.Clone()
		if err := edit(tx, object, definition); err != nil {
			return err
		}
		_, err := tx.PutObject(definition)
		return err
	})
}

// reshape voids the plans that others have made for a table, if it exists.
func (tx *transaction) reshape(key catalog.Key) error {
	object, err := tx.Object(key)
	if object == nil {
		return err
	}
	definition := object.Clone()
	definition.Shape = rand.Uint64()
	_, err = tx.PutObject(definition)
	return err
}

// renewSpaces gives a table new, empty spaces for its rows and indexes.
func (tx *transaction) renewSpaces(d *catalog.Definition) (err error) {
	for i := range d.Indexes {
		if err := tx.renewIndexSpaces(&d.Indexes[i]); err != nil {
			return err
		}
	}
	d.Rows, err = tx.NewSpace()
	return err
}

func (tx *transaction) renewIndexSpaces(index *catalog.Index) (err error) {
	index.Entries, index.Prefixes = 0, 0
	if !index.Ordered() {
		return nil
	}
	if index.Entries, err = tx.NewSpace(); err == nil && index.Unique && hasPrefixes(*index) {
		index.Prefixes, err = tx.NewSpace()
	}
	return err
}

// empty replaces a table by one of that definition without rows, and says how many rows went.
func (tx *transaction) empty(object *catalog.Object, d *catalog.Definition) (*catalog.Object, int64, error) {
	tally, err := tx.Tally(object.Tally)
	if err != nil {
		return nil, 0, err
	}
	if err := tx.renewSpaces(d); err != nil {
		return nil, 0, err
	}
	tx.Count(object.Tally, -tally.Rows)
	object, err = tx.PutObject(d)
	return object, tally.Rows, err
}

// Truncate also serves a DELETE without a condition.
func (t *table) Truncate(ctx *sql.Context) (int, error) {
	var removed int64
	err := t.change(ctx, func(tx *transaction, object *catalog.Object) (err error) {
		_, removed, err = tx.empty(object, object.Clone())
		return err
	})
	return int(removed), err
}

func (t *table) CreateIndex(ctx *sql.Context, def sql.IndexDef) error {
	return t.addIndex(ctx, def, nil)
}

func (t *table) addIndex(ctx *sql.Context, def sql.IndexDef, fullText *catalog.FullText) error {
	return t.change(ctx, func(tx *transaction, object *catalog.Object) error {
		index := catalog.Index{
			Name: def.Name, Unique: def.IsUnique(), Comment: def.Comment,
			FullText: fullText, Spatial: def.IsSpatial(), Vector: def.IsVector(),
		}
		for _, column := range def.Columns {
			place := object.ColumnNamed(column.Name)
			if place < 0 {
				return sql.ErrKeyColumnDoesNotExist.New(column.Name)
			}
			index.Columns = append(index.Columns, catalog.IndexColumn{Name: object.Columns[place].Name, Length: uint16(column.Length)})
		}
		var err error
		if index.Name == "" {
			if index.Name, err = sql.GenerateMySqlIndexName(ctx, def, t); err != nil {
				return err
			}
		}
		if err := refuseIndexName(&object.Definition, index.Name); err != nil {
			return err
		}
		if err := tx.renewIndexSpaces(&index); err != nil {
			return err
		}
		definition := object.Clone()
		definition.Indexes = append(definition.Indexes, index)
		sortIndexes(definition)
		if object, err = tx.PutObject(definition); err != nil || !index.Ordered() {
			return err
		}
		return rows.NewWriter(tx.Txn.Txn, object, &tx.lastRead).Index(ctx, object.Tree(index.Name))
	})
}

func sortIndexes(d *catalog.Definition) {
	slices.SortFunc(d.Indexes, func(a, b catalog.Index) int { return strings.Compare(a.Name, b.Name) })
}

func refuseIndexName(d *catalog.Definition, name string) error {
	if d.IndexNamed(name) >= 0 || strings.EqualFold(name, catalog.PrimaryName) {
		return sql.ErrDuplicateKey.New(name)
	}
	return nil
}

// ShouldBuildIndex is false, as CreateIndex has built it.
func (t *table) ShouldBuildIndex(*sql.Context, sql.IndexDef) (bool, error) { return false, nil }

// BuildIndex is called for a unique index all the same. Without it, go-mysql-server would rewrite the table.
func (t *table) BuildIndex(*sql.Context, sql.IndexDef) (sql.RowInserter, error) {
	return builtIndex{}, nil
}

// builtIndex is offered the rows that its index has already.
type builtIndex struct{}

func (builtIndex) StatementBegin(*sql.Context)              {}
func (builtIndex) DiscardChanges(*sql.Context, error) error { return nil }
func (builtIndex) StatementComplete(*sql.Context) error     { return nil }
func (builtIndex) Insert(*sql.Context, sql.Row) error       { return nil }
func (builtIndex) Close(*sql.Context) error                 { return nil }

func (t *table) DropIndex(ctx *sql.Context, name string) error {
	return t.alter(ctx, func(tx *transaction, _ *catalog.Object, d *catalog.Definition) error {
		place := d.IndexNamed(name)
		if place < 0 {
			return sql.ErrIndexNotFound.New(name)
		}
		dropped := d.Indexes[place]
		d.Indexes = slices.Delete(d.Indexes, place, place+1)
		return tx.dropFullTextTables(d.Database, dropped)
	})
}

func (t *table) RenameIndex(ctx *sql.Context, from, to string) error {
	return t.alter(ctx, func(_ *transaction, _ *catalog.Object, d *catalog.Definition) error {
		place := d.IndexNamed(from)
		if place < 0 {
			return sql.ErrIndexNotFound.New(from)
		}
		if err := refuseIndexName(d, to); err != nil && !strings.EqualFold(from, to) {
			return err
		}
		d.Indexes[place].Name = to
		sortIndexes(d)
		return nil
	})
}

func (t *table) GetChecks(ctx *sql.Context) ([]sql.CheckDefinition, error) {
	object, err := read(ctx, t.store, t.definition)
	if err != nil {
		return nil, err
	}
	checks := make([]sql.CheckDefinition, len(object.Checks))
	for i, c := range object.Checks {
		checks[i] = sql.CheckDefinition{Name: c.Name, CheckExpression: c.Expression, Enforced: c.Enforced}
	}
	return checks, nil
}

func checkNamed(d *catalog.Definition, name string) int {
	return slices.IndexFunc(d.Checks, func(c catalog.Check) bool { return strings.EqualFold(c.Name, name) })
}

func (t *table) CreateCheck(ctx *sql.Context, check *sql.CheckDefinition) error {
	if err := t.keepCheckedRows(ctx, t.bound.Key); err != nil {
		return err
	}
	return t.alter(ctx, func(tx *transaction, _ *catalog.Object, d *catalog.Definition) error {
		name := check.Name
		for n := 1; check.Name == "" && (n == 1 || checkNamed(d, name) >= 0); n++ {
			name = fmt.Sprintf("%s_chk_%d", d.Name, n)
		}
		if checkNamed(d, name) >= 0 {
			return sql.ErrDuplicateCheckName.New(name)
		}
		d.Checks = append(d.Checks, catalog.Check{Name: name, Expression: check.CheckExpression, Enforced: check.Enforced})
		d.Shape = rand.Uint64()
		return tx.admitRows(ctx, d)
	})
}

// admitRows tests a table's rows against a definition that keeps them where they are.
func (tx *transaction) admitRows(ctx *sql.Context, d *catalog.Definition) error {
	next, err := catalog.Compile(d)
	if err != nil {
		return err
	}
	return rows.Admit(ctx, tx.View(), next)
}

// keepCheckedRows makes the commit fail unless the rows of these tables stay as the transaction sees them now:
// go-mysql-server tests the rows against a new constraint before we can lock them.
func (t *table) keepCheckedRows(ctx *sql.Context, keys ...catalog.Key) error {
	tx, err := t.store.current(ctx)
	if err != nil {
		return err
	}
	for _, key := range keys {
		object, err := tx.Object(key)
		if err != nil {
			return err
		}
		if object != nil {
			tx.GuardRows(object)
		}
	}
	return nil
}

func (t *table) DropCheck(ctx *sql.Context, name string) error {
	return t.alter(ctx, func(_ *transaction, _ *catalog.Object, d *catalog.Definition) error {
		place := checkNamed(d, name)
		if place < 0 {
			return sql.ErrUnknownConstraint.New(name)
		}
		d.Checks = slices.Delete(d.Checks, place, place+1)
		d.Shape = rand.Uint64() // a plan may rest on the check
		return nil
	})
}

func (t *table) ModifyComment(ctx *sql.Context, comment string) error {
	return t.alter(ctx, func(_ *transaction, _ *catalog.Object, d *catalog.Definition) error {
		d.Comment = comment
		return nil
	})
}

func (t *table) ModifyDefaultCollation(ctx *sql.Context, collation sql.CollationID) error {
	return t.alter(ctx, func(_ *transaction, _ *catalog.Object, d *catalog.Definition) error {
		d.Collation = uint16(collation)
		return nil
	})
}

func (t *table) ModifyStoredCollation(*sql.Context, sql.CollationID) error {
	return errors.New("a whole table cannot be converted to another character set; use MODIFY COLUMN on each column")
}
