package storage

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// go-mysql-server enforces foreign keys; tables only store them and answer its look-ups.
var _ sql.ForeignKeyTable = (*table)(nil)

func (t *table) GetForeignKeyEditor(*sql.Context) sql.ForeignKeyEditor { return &editor{table: t} }

func (t *table) CreateIndexForForeignKey(ctx *sql.Context, def sql.IndexDef) error {
	if err := t.keepCheckedRows(ctx, t.bound.Key); err != nil {
		return err
	}
	return t.CreateIndex(ctx, def)
}

func (t *table) is(database, name string) bool {
	return !t.IsTemporary() && strings.EqualFold(name, t.bound.Name) && strings.EqualFold(database, t.bound.Database)
}

func (t *table) GetDeclaredForeignKeys(ctx *sql.Context) ([]sql.ForeignKeyConstraint, error) {
	return t.foreignKeys(ctx, func(fk *catalog.ForeignKey) bool { return t.is(fk.Database, fk.Table) })
}

func (t *table) GetReferencedForeignKeys(ctx *sql.Context) ([]sql.ForeignKeyConstraint, error) {
	return t.foreignKeys(ctx, func(fk *catalog.ForeignKey) bool { return t.is(fk.ParentDatabase, fk.ParentTable) })
}

func (t *table) foreignKeys(ctx *sql.Context, wanted func(*catalog.ForeignKey) bool) ([]sql.ForeignKeyConstraint, error) {
	all, err := read(ctx, t.store, (*transaction).ForeignKeys)
	if err != nil {
		return nil, err
	}
	var constraints []sql.ForeignKeyConstraint
	for _, fk := range all {
		if wanted(fk) {
			constraints = append(constraints, sql.ForeignKeyConstraint{
				Name: fk.Name, Database: fk.Database, Table: fk.Table, Columns: slices.Clone(fk.Columns),
				ParentDatabase: fk.ParentDatabase, ParentTable: fk.ParentTable, ParentColumns: slices.Clone(fk.ParentColumns),
				OnUpdate: sql.ForeignKeyReferentialAction(fk.OnUpdate), OnDelete: sql.ForeignKeyReferentialAction(fk.OnDelete),
				IsResolved: fk.Resolved,
			})
		}
	}
	return constraints, nil
}

func (t *table) AddForeignKey(ctx *sql.Context, fk sql.ForeignKeyConstraint) error {
	if fk.OnUpdate == sql.ForeignKeyReferentialAction_SetDefault || fk.OnDelete == sql.ForeignKeyReferentialAction_SetDefault {
		return sql.ErrForeignKeySetDefault.New()
	}
	parentKey := catalog.ObjectKey(fk.ParentDatabase, fk.ParentTable)
	if err := t.keepCheckedRows(ctx, t.bound.Key, parentKey); err != nil {
		return err
	}
	return t.change(ctx, func(tx *transaction, object *catalog.Object) error {
		if parent, err := tx.Object(parentKey); err != nil {
			return err
		} else if parent == nil && fk.IsResolved { // only this session can find it
			return sql.ErrTemporaryTablesForeignKeySupport.New()
		} else if parent != nil && parent.Owner != "" {
			return refuseOwned(parent)
		}
		if err := tx.addForeignKey(fk); err != nil {
			return err
		}
		if err := tx.reshape(parentKey); err != nil {
			return err
		}
		return tx.reshape(object.Key)
	}, parentKey, catalog.ForeignKeyKey(fk.Database, fk.Name))
}

func (t *table) DropForeignKey(ctx *sql.Context, name, _, _ string) error {
	return t.change(ctx, func(tx *transaction, _ *catalog.Object) error { return t.dropForeignKey(ctx, tx, name) })
}

func (t *table) UpdateForeignKey(ctx *sql.Context, name string, fk sql.ForeignKeyConstraint) error {
	return t.change(ctx, func(tx *transaction, _ *catalog.Object) error {
		tx.Delete([]byte(catalog.ForeignKeyKey(t.bound.Database, name)))
		return tx.addForeignKey(fk)
	}, catalog.ForeignKeyKey(fk.Database, fk.Name))
}

func (t *table) dropForeignKey(ctx *sql.Context, tx *transaction, name string) error {
	declared, err := t.GetDeclaredForeignKeys(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(declared, func(fk sql.ForeignKeyConstraint) bool { return strings.EqualFold(fk.Name, name) }) {
		return sql.ErrForeignKeyNotFound.New(name, t.Name())
	}
	tx.Delete([]byte(catalog.ForeignKeyKey(t.bound.Database, name)))
	return nil
}

func (tx *transaction) addForeignKey(fk sql.ForeignKeyConstraint) error {
	key := catalog.ForeignKeyKey(fk.Database, fk.Name)
	if exists, err := tx.Has(key); err != nil {
		return err
	} else if exists {
		return sql.ErrForeignKeyDuplicateName.New(fk.Name)
	}
	return catalog.Put(tx.Txn, key, &catalog.ForeignKey{
		Name: fk.Name, Database: fk.Database, Table: fk.Table, Columns: fk.Columns,
		ParentDatabase: fk.ParentDatabase, ParentTable: fk.ParentTable, ParentColumns: fk.ParentColumns,
		OnUpdate: string(fk.OnUpdate), OnDelete: string(fk.OnDelete), Resolved: fk.IsResolved,
	})
}
