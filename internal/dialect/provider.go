package dialect

import (
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/internal/dialect/syntax"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// provider puts our functions ahead of the library's, which only a database provider can do for one engine.
// Its other methods pass on the optional interfaces that the catalog looks for.
type provider struct {
	sql.DatabaseProvider
	tableFunctions []sql.TableFunction
}

var (
	_ sql.FunctionProvider                = provider{}
	_ sql.CollatedDatabaseProvider        = provider{}
	_ sql.TableFunctionProvider           = provider{}
	_ sql.ExternalStoredProcedureProvider = provider{}
)

func (p provider) Function(ctx *sql.Context, schema, name string) (sql.Function, bool) {
	if name == syntax.LockFunction {
		return lockFunction, true
	}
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
	for _, f := range p.tableFunctions {
		if strings.EqualFold(f.Name(), name) {
			return f, true
		}
	}
	if inner, ok := p.DatabaseProvider.(sql.TableFunctionProvider); ok {
		return inner.TableFunction(ctx, name)
	}
	return nil, false
}

func (p provider) WithTableFunctions(fns ...sql.TableFunction) (sql.TableFunctionProvider, error) {
	p.tableFunctions = slices.Concat(p.tableFunctions, fns)
	return p, nil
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

// lockFunction is true. Binding it tells the transaction that the statement is a locking read.
var lockFunction = sql.Function1{Name: syntax.LockFunction, Fn: func(ctx *sql.Context, forUpdate sql.Expression) sql.Expression {
	if tx, ok := ctx.GetTransaction().(interface{ LockReads(forUpdate bool) }); ok {
		mode, _ := forUpdate.(*expression.Literal)
		tx.LockReads(mode != nil && mode.Value() == true)
	}
	return expression.NewLiteral(true, types.Boolean)
}}
