package storage

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// database is a name only. All else comes from the transaction of each call.
type database struct {
	store *Store
	name  string
}

var (
	_ sql.TableCreator        = (*database)(nil)
	_ sql.IndexedTableCreator = (*database)(nil)
	_ sql.TableDropper        = (*database)(nil)
	_ sql.TableRenamer        = (*database)(nil)
	_ sql.CollatedDatabase    = (*database)(nil)
	_ sql.ViewDatabase        = (*database)(nil)
)

func (d *database) Name() string { return d.name }

func (d *database) key(name string) catalog.Key { return catalog.ObjectKey(d.name, name) }

func (d *database) objects(ctx *sql.Context) ([]*catalog.Object, error) {
	return read(ctx, d.store, func(tx *transaction) ([]*catalog.Object, error) { return tx.Objects(d.name) })
}

func (d *database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	found, err := read(ctx, d.store, func(tx *transaction) (sql.Table, error) {
		object, err := d.lookUp(ctx, tx, name)
		if object == nil || object.View != nil {
			return nil, err
		}
		return newTable(tx, object), nil
	})
	return found, found != nil, err
}

// GetTableNames leaves out owned tables, which AllViews lists.
func (d *database) GetTableNames(ctx *sql.Context) ([]string, error) {
	objects, err := d.objects(ctx)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, object := range objects {
		if object.View == nil && object.Owner == "" && !object.Hidden {
			names = append(names, object.Name)
		}
	}
	return names, nil
}

func (d *database) CreateTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID, comment string) error {
	definition := &catalog.Definition{
		Database: d.name, Name: name, Collation: uint16(collation), Comment: comment,
		Hidden: strings.HasPrefix(name, fullTextPrefix),
	}
	definition.SetSchema(schema)
	return d.store.create(ctx, definition)
}

func (d *database) CreateIndexedTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, key sql.IndexDef, collation sql.CollationID, comment string) error {
	if err := refusePrefixes(key.Columns); err != nil {
		return err
	}
	return d.CreateTable(ctx, name, schema, collation, comment)
}

// refusePrefixes is for primary keys, which always hold whole values.
func refusePrefixes(key []sql.IndexColumn) error {
	for _, column := range key {
		if column.Length > 0 {
			return sql.ErrUnsupportedIndexPrefix.New(column.Name)
		}
	}
	return nil
}

// create stores a new table or view.
func (s *Store) create(ctx *sql.Context, definition *catalog.Definition) error {
	key := definition.EntryKey()
	return s.write(ctx, func(tx *transaction) error {
		database, err := tx.database(definition.Database)
		if err != nil {
			return err
		}
		definition.Database = database.Name
		if existing, err := tx.Object(key); err != nil {
			return err
		} else if existing != nil && definition.View != nil && (existing.View != nil || existing.Owner != "") {
			return sql.ErrExistingView.New(database.Name, definition.Name)
		} else if existing != nil {
			return sql.ErrTableAlreadyExists.New(definition.Name)
		}
		if definition.View == nil {
			definition.Shape = rand.Uint64()
			if definition.Counter, err = tx.NewSpace(); err != nil {
				return err
			}
			if err := tx.renewSpaces(definition); err != nil {
				return err
			}
		}
		_, err = tx.PutObject(definition)
		return err
	}, key)
}

// changeTable calls f with the table of that name, if SQL may do action to it.
func (d *database) changeTable(ctx *sql.Context, action Action, name string, f func(*transaction, *catalog.Object) error, more ...catalog.Key) error {
	key := d.key(name)
	if object, err := read(ctx, d.store, func(tx *transaction) (*catalog.Object, error) { return d.lookUp(ctx, tx, name) }); err != nil {
		return err
	} else if object != nil {
		key = object.Key
	}
	return d.store.write(ctx, func(tx *transaction) error {
		object, err := tx.Object(key)
		if err != nil {
			return err
		}
		if object == nil || object.View != nil {
			return sql.ErrTableNotFound.New(name)
		}
		if err := d.store.mayChange(ctx, action, object); err != nil {
			return err
		}
		return f(tx, object)
	}, append(more, key)...)
}

func (d *database) DropTable(ctx *sql.Context, name string) error {
	return d.changeTable(ctx, Drop, name, func(tx *transaction, object *catalog.Object) error {
		for _, index := range object.Indexes {
			if err := tx.dropFullTextTables(d.name, index); err != nil {
				return err
			}
		}
		tx.DropObject(object)
		return nil
	})
}

func (d *database) RenameTable(ctx *sql.Context, from, to string) error {
	return d.changeTable(ctx, Rename, from, func(tx *transaction, object *catalog.Object) error {
		if taken, err := d.lookUp(ctx, tx, to); err != nil {
			return err
		} else if taken != nil && (taken.Key != object.Key || to == object.Name) {
			return sql.ErrTableAlreadyExists.New(to)
		}
		if err := tx.moveTriggers(ctx, object, to); err != nil {
			return err
		}
		return tx.RenameObject(object, to)
	}, d.key(to))
}

func (d *database) GetCollation(ctx *sql.Context) sql.CollationID {
	entry, err := read(ctx, d.store, func(tx *transaction) (*catalog.Database, error) { return tx.Database(d.name) })
	if err != nil || entry == nil || sql.CollationID(entry.Collation) == sql.Collation_Unspecified {
		return sql.Collation_Default
	}
	return sql.CollationID(entry.Collation)
}

func (d *database) SetCollation(ctx *sql.Context, collation sql.CollationID) error {
	key := catalog.DatabaseKey(d.name)
	return d.store.write(ctx, func(tx *transaction) error {
		if _, err := tx.database(d.name); err != nil {
			return err
		}
		return catalog.Put(tx.Txn, key, &catalog.Database{Name: d.name, Collation: uint16(collation)})
	}, key)
}

func (d *database) CreateView(ctx *sql.Context, name, query, create string) error {
	view := &catalog.View{Query: query, Create: create, SQLMode: sql.LoadSqlMode(ctx).String()}
	return d.store.create(ctx, &catalog.Definition{Database: d.name, Name: name, View: view})
}

func (d *database) DropView(ctx *sql.Context, name string) error {
	return d.store.write(ctx, func(tx *transaction) error {
		object, err := tx.Object(d.key(name))
		if err != nil {
			return err
		}
		if object == nil || (object.View == nil && object.Owner == "") {
			return sql.ErrViewDoesNotExist.New(d.name, name)
		}
		if err := d.store.mayChange(ctx, Drop, object); err != nil {
			return err
		}
		tx.DropObject(object)
		return nil
	}, d.key(name))
}

func (d *database) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	object, err := read(ctx, d.store, func(tx *transaction) (*catalog.Object, error) { return d.lookUp(ctx, tx, name) })
	if object == nil || object.View == nil {
		return sql.ViewDefinition{}, false, err
	}
	if err := ctx.Err(); err != nil {
		return sql.ViewDefinition{}, false, err
	}
	if stackIsDeep() {
		return sql.ViewDefinition{}, false, mysql.NewSQLError(errViewRecursive, mysql.SSUnknownSQLState,
			"the view `%s` is part of a cycle of views, or is nested too deep", object.Name)
	}
	reportView(ctx, Name{object.Database, object.Name})
	return viewDefinition(object), true, nil
}

const errViewRecursive = 1462

// stackIsDeep stands in for a count of the views being bound: go-mysql-server binds them recursively, without a
// limit, and does not say when it is done with one. A stack overflow would end the process.
func stackIsDeep() bool {
	const mostFrames = 8000
	var frame [1]uintptr
	return runtime.Callers(mostFrames, frame[:]) > 0
}

func (d *database) AllViews(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	objects, err := d.objects(ctx)
	if err != nil {
		return nil, err
	}
	var views []sql.ViewDefinition
	for _, object := range objects {
		if object.View != nil || object.Owner != "" {
			views = append(views, viewDefinition(object))
		}
	}
	return views, nil
}

func viewDefinition(object *catalog.Object) sql.ViewDefinition {
	if view := object.View; view != nil {
		return sql.ViewDefinition{Name: object.Name, TextDefinition: view.Query, CreateViewStatement: view.Create, SqlMode: view.SQLMode}
	}
	// information_schema learns a view's columns by binding this statement, which here reaches the owned table.
	create := createViewStatement(object.Name, fmt.Sprintf("SELECT * FROM %s.%s", quote(object.Database), quote(object.Name)))
	return sql.ViewDefinition{Name: object.Name, TextDefinition: object.Query, CreateViewStatement: create}
}

func createViewStatement(name, query string) string {
	return "CREATE VIEW " + quote(name) + " AS " + query
}

func quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }
