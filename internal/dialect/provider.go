package dialect

import (
	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
)

// provider puts our functions ahead of the library's, which only a database provider can do for one engine.
// Its other methods pass on the optional interfaces that the catalog looks for.
type provider struct{ sql.DatabaseProvider }

var (
	_ sql.FunctionProvider                = provider{}
	_ sql.CollatedDatabaseProvider        = provider{}
	_ sql.TableFunctionProvider           = provider{}
	_ sql.ExternalStoredProcedureProvider = provider{}
)

func (p provider) Function(ctx *sql.Context, schema, name string) (sql.Function, bool) {
	if f, ok := scalar.Function(name); ok {
		return f, true
	}
	if inner, ok := p.DatabaseProvider.(sql.FunctionProvider); ok {
		return inner.Function(ctx, schema, name)
	}
	return nil, false
}

func (p provider) CreateDatabase(ctx *sql.Context, name string) error {
	if inner, ok := p.DatabaseProvider.(sql.MutableDatabaseProvider); ok {
		return inner.CreateDatabase(ctx, name)
	}
	return sql.ErrImmutableDatabaseProvider.New()
}

func (p provider) CreateCollatedDatabase(ctx *sql.Context, name string, collation sql.CollationID) error {
	if inner, ok := p.DatabaseProvider.(sql.CollatedDatabaseProvider); ok {
		return inner.CreateCollatedDatabase(ctx, name, collation)
	}
	if err := p.CreateDatabase(ctx, name); err != nil {
		return err
	}
	db, err := p.Database(ctx, name)
	if collated, ok := db.(sql.CollatedDatabase); ok {
		return collated.SetCollation(ctx, collation)
	}
	return err
}

func (p provider) DropDatabase(ctx *sql.Context, name string) error {
	if inner, ok := p.DatabaseProvider.(sql.MutableDatabaseProvider); ok {
		return inner.DropDatabase(ctx, name)
	}
	return sql.ErrImmutableDatabaseProvider.New()
}

func (p provider) TableFunction(ctx *sql.Context, name string) (sql.TableFunction, bool) {
	if inner, ok := p.DatabaseProvider.(sql.TableFunctionProvider); ok {
		return inner.TableFunction(ctx, name)
	}
	return nil, false
}

func (p provider) WithTableFunctions(fns ...sql.TableFunction) (sql.TableFunctionProvider, error) {
	inner, ok := p.DatabaseProvider.(sql.TableFunctionProvider)
	if !ok {
		return nil, sql.ErrUnsupportedFeature.New("table functions")
	}
	extended, err := inner.WithTableFunctions(fns...)
	if databases, ok := extended.(sql.DatabaseProvider); ok {
		return provider{databases}, err
	}
	return extended, err
}

func (p provider) ExternalStoredProcedure(ctx *sql.Context, name string, parameters int) (*sql.ExternalStoredProcedureDetails, error) {
	if inner, ok := p.DatabaseProvider.(sql.ExternalStoredProcedureProvider); ok {
		return inner.ExternalStoredProcedure(ctx, name, parameters)
	}
	return nil, nil
}

func (p provider) ExternalStoredProcedures(ctx *sql.Context, name string) ([]sql.ExternalStoredProcedureDetails, error) {
	if inner, ok := p.DatabaseProvider.(sql.ExternalStoredProcedureProvider); ok {
		return inner.ExternalStoredProcedures(ctx, name)
	}
	return nil, nil
}
