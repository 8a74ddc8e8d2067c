package storage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

var (
	_ sql.TriggerDatabase         = (*database)(nil)
	_ sql.StoredProcedureDatabase = (*database)(nil)
)

// GetTriggers returns the triggers in the order of their creation, in which they fire.
func (d *database) GetTriggers(ctx *sql.Context) ([]sql.TriggerDefinition, error) {
	return read(ctx, d.store, func(tx *transaction) ([]sql.TriggerDefinition, error) {
		routines, err := tx.Routines(d.name, catalog.Triggers)
		if err != nil || len(routines) == 0 {
			return nil, err
		}
		tx.sawTriggers.Store(true)
		slices.SortFunc(routines, func(a, b *catalog.Routine) int { return cmp.Compare(a.Order, b.Order) })
		triggers := make([]sql.TriggerDefinition, len(routines))
		for i, r := range routines {
			triggers[i] = sql.TriggerDefinition{Name: r.Name, CreateStatement: r.Create, CreatedAt: r.Created, SqlMode: r.SQLMode}
		}
		return triggers, nil
	})
}

func (d *database) CreateTrigger(ctx *sql.Context, trigger sql.TriggerDefinition) error {
	statement, err := sqlparser.ParseWithOptions(ctx, trigger.CreateStatement, sql.NewSqlModeFromString(trigger.SqlMode).ParserOptions())
	if err != nil {
		return err
	}
	ddl, ok := statement.(*sqlparser.DDL)
	if !ok {
		return sql.ErrTriggerCreateStatementInvalid.New(trigger.CreateStatement)
	}
	table, key := ddl.Table.Name.String(), catalog.EntryKey(d.name, catalog.Triggers, trigger.Name)
	return d.store.write(ctx, func(tx *transaction) error {
		if exists, err := tx.Has(key); err != nil {
			return err
		} else if exists {
			return fmt.Errorf("trigger `%s` already exists", trigger.Name)
		}
		object, err := tx.Object(d.key(table))
		if err != nil {
			return err
		}
		if object == nil {
			return sql.ErrTableNotFound.New(table)
		}
		if err := refuseOwned(object); err != nil {
			return err
		}
		if err := tx.reshape(object.Key); err != nil {
			return err
		}
		order, err := tx.NewSpace()
		if err != nil {
			return err
		}
		return catalog.Put(tx.Txn, key, &catalog.Routine{
			Name: trigger.Name, Table: table, Order: uint64(order),
			Create: trigger.CreateStatement, SQLMode: trigger.SqlMode, Created: trigger.CreatedAt,
		})
	}, key, d.key(table))
}

func (d *database) DropTrigger(ctx *sql.Context, name string) error {
	return d.dropRoutine(ctx, catalog.Triggers, name, func() error { return sql.ErrTriggerDoesNotExist.New(name) })
}

func (tx *transaction) triggersOn(table *catalog.Object) ([]*catalog.Routine, error) {
	if table.Session != "" {
		return nil, nil
	}
	triggers, err := tx.Routines(table.Database, catalog.Triggers)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(triggers, func(r *catalog.Routine) bool { return !strings.EqualFold(r.Table, table.Name) }), nil
}

// moveTriggers makes a table's triggers follow it to a new name, which their text must then hold.
func (tx *transaction) moveTriggers(ctx *sql.Context, table *catalog.Object, name string) error {
	triggers, err := tx.triggersOn(table)
	if err != nil {
		return err
	}
	for _, trigger := range triggers {
		statement, err := sqlparser.ParseWithOptions(ctx, trigger.Create, sql.NewSqlModeFromString(trigger.SQLMode).ParserOptions())
		if err != nil {
			return err
		}
		ddl, ok := statement.(*sqlparser.DDL)
		if !ok || ddl.TriggerSpec == nil {
			return sql.ErrTriggerCreateStatementInvalid.New(trigger.Create)
		}
		spec, definer, order := ddl.TriggerSpec, "", ""
		if spec.Definer != "" {
			definer = "DEFINER = " + spec.Definer + " "
		}
		if spec.Order != nil {
			order = spec.Order.PrecedesOrFollows + " " + quote(spec.Order.OtherTriggerName) + " "
		}
		moved := *trigger
		moved.Table = name
		moved.Create = fmt.Sprintf("CREATE %sTRIGGER %s %s %s ON %s FOR EACH ROW %s%s", definer, quote(trigger.Name),
			spec.Time, spec.Event, quote(name), order, strings.TrimSpace(trigger.Create[ddl.SubStatementPositionStart:]))
		if err := catalog.Put(tx.Txn, catalog.EntryKey(table.Database, catalog.Triggers, trigger.Name), &moved); err != nil {
			return err
		}
	}
	return nil
}

func procedureDetails(r *catalog.Routine) sql.StoredProcedureDetails {
	return sql.StoredProcedureDetails{Name: r.Name, CreateStatement: r.Create, CreatedAt: r.Created, ModifiedAt: r.Modified, SqlMode: r.SQLMode}
}

func (d *database) GetStoredProcedure(ctx *sql.Context, name string) (sql.StoredProcedureDetails, bool, error) {
	routine, err := read(ctx, d.store, func(tx *transaction) (*catalog.Routine, error) {
		return tx.Routine(d.name, catalog.Procedures, name)
	})
	if routine == nil {
		return sql.StoredProcedureDetails{}, false, err
	}
	return procedureDetails(routine), true, nil
}

func (d *database) GetStoredProcedures(ctx *sql.Context) ([]sql.StoredProcedureDetails, error) {
	routines, err := read(ctx, d.store, func(tx *transaction) ([]*catalog.Routine, error) {
		return tx.Routines(d.name, catalog.Procedures)
	})
	if err != nil {
		return nil, err
	}
	procedures := make([]sql.StoredProcedureDetails, len(routines))
	for i, routine := range routines {
		procedures[i] = procedureDetails(routine)
	}
	return procedures, nil
}

func (d *database) SaveStoredProcedure(ctx *sql.Context, p sql.StoredProcedureDetails) error {
	key := catalog.EntryKey(d.name, catalog.Procedures, p.Name)
	return d.store.write(ctx, func(tx *transaction) error {
		if _, err := tx.database(d.name); err != nil {
			return err
		}
		if exists, err := tx.Has(key); err != nil {
			return err
		} else if exists {
			return sql.ErrStoredProcedureAlreadyExists.New(p.Name)
		}
		return catalog.Put(tx.Txn, key, &catalog.Routine{
			Name: p.Name, Create: p.CreateStatement, SQLMode: p.SqlMode, Created: p.CreatedAt, Modified: p.ModifiedAt,
		})
	}, key)
}

func (d *database) DropStoredProcedure(ctx *sql.Context, name string) error {
	return d.dropRoutine(ctx, catalog.Procedures, name, func() error { return sql.ErrStoredProcedureDoesNotExist.New(name) })
}

func (d *database) dropRoutine(ctx *sql.Context, kind catalog.Kind, name string, missing func() error) error {
	key := catalog.EntryKey(d.name, kind, name)
	return d.store.write(ctx, func(tx *transaction) error {
		if exists, err := tx.Has(key); err != nil {
			return err
		} else if !exists {
			return missing()
		}
		tx.Delete([]byte(key))
		return nil
	}, key)
}
