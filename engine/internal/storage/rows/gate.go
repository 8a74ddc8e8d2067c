package rows

import (
	"reflect"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/internal/facts"
)

// gate holds rows to what the analyzer assumes of a table: NOT NULL, exact types and guarantees. go-mysql-server tests
// a row before it converts the values, by its own arithmetic, and on some paths not at all.
type gate struct {
	table  *catalog.Object
	checks []facts.Guarantee // mended, as in a query
}

func newGate(ctx *sql.Context, table *catalog.Object) (*gate, error) {
	g := &gate{table: table, checks: slices.Clone(table.Guarantees())}
	for i, check := range g.checks {
		var err error
		g.checks[i].Condition, _, err = transform.Expr(ctx, check.Condition,
			func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
				return scalar.Mend(ctx, e), transform.NewTree, nil
			})
		if err != nil {
			return nil, err
		}
	}
	return g, nil
}

// admit gives the row's values their columns' types, in place, and tests it.
func (g *gate) admit(ctx *sql.Context, row sql.Row) (err error) {
	if g.table.Hidden {
		return nil
	}
	for i := range g.table.Columns {
		switch column := &g.table.Columns[i]; {
		case column.Virtual && len(g.table.Checks) == 0: // computed anew for each read
		case row[i] != nil:
			if row[i], err = fit(ctx, g.table.Types[i], row[i]); err != nil {
				return err
			}
		case !column.Nullable:
			return sql.ErrInsertIntoNonNullableProvidedNull.New(column.Name)
		}
	}
	for _, check := range g.checks {
		if holds, err := scalar.Holds(ctx, check.Condition, row); err != nil {
			return err
		} else if holds {
			continue
		}
		if value, err := check.Condition.Eval(ctx, row); err != nil {
			return err
		} else if value != nil {
			return sql.ErrCheckConstraintViolated.New(check.Name)
		}
	}
	return nil
}

// fit converts an integer, decimal or date to its column's type.
func fit(ctx *sql.Context, typ sql.Type, value any) (any, error) {
	switch typ.Type() {
	case sqltypes.Int8, sqltypes.Int16, sqltypes.Int32, sqltypes.Int64, sqltypes.Uint8, sqltypes.Uint16, sqltypes.Uint32, sqltypes.Uint64:
		if reflect.TypeOf(value) == typ.ValueType() {
			return value, nil
		}
	case sqltypes.Int24, sqltypes.Uint24, sqltypes.Decimal, sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
	default:
		return value, nil
	}
	converted, inRange, err := typ.Convert(ctx, value)
	if err != nil {
		return value, err
	}
	if number, ok := converted.(*apd.Decimal); inRange != sql.InRange || ok && number.Form != apd.Finite {
		return value, sql.ErrValueOutOfRange.New(value, typ)
	}
	return converted, nil
}

func (w *Writer) admit(ctx *sql.Context, row sql.Row) (err error) {
	if err := w.checkWidth(row); err != nil {
		return err
	}
	if w.gate == nil {
		if w.gate, err = newGate(ctx, w.table); err != nil {
			return err
		}
	}
	return w.gate.admit(ctx, row)
}

// Admit tests the stored rows against a new definition of their table.
func Admit(ctx *sql.Context, view kv.View, table *catalog.Object) error {
	g, err := newGate(ctx, table)
	if err != nil {
		return err
	}
	return eachRow(ctx, view, table, func(_, stored []byte) error {
		row, err := Decode(table, stored)
		if err != nil {
			return err
		}
		return g.admit(ctx, row)
	})
}
