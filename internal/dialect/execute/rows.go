package execute

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// RowsOf is a bound expression whose value is all the rows of a subquery, as a []sql.Row that must not be changed.
// Only a Query can evaluate it.
type RowsOf struct{ Subquery *plan.Subquery }

func (r *RowsOf) Resolved() bool               { return true }
func (r *RowsOf) String() string               { return r.Subquery.String() }
func (r *RowsOf) Type(*sql.Context) sql.Type   { return types.JSON }
func (r *RowsOf) IsNullable(*sql.Context) bool { return false }
func (r *RowsOf) Children() []sql.Expression   { return nil }

func (r *RowsOf) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return r, nil }

func (r *RowsOf) Eval(*sql.Context, sql.Row) (any, error) {
	return nil, errors.New("the rows of a subquery cannot be listed in a query with JSON_TABLE or FULL JOIN")
}

// allRows is RowsOf, compiled.
type allRows struct {
	*subquery
	columns sql.Schema
}

// Columns describes the rows.
func (a *allRows) Columns() sql.Schema { return a.columns }

func (a *allRows) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return a, nil
}

func (c *compiler) rowsOf(e *RowsOf, s *scope) (sql.Expression, error) {
	m, volatile := c.mark(), c.volatile
	r, err := c.query(e.Subquery.Query, s)
	if err != nil {
		return nil, err
	}
	all := &allRows{subquery: c.newSubquery(e, types.JSON, m, volatile)}
	if all.columns, err = schemaOf(c.ctx, e.Subquery.Query, r.columns); err != nil {
		return nil, err
	}
	run, values := r.operator(), valuesOf(r.columns)
	all.answer = func(ctx *sql.Context, frame sql.Row) (any, error) {
		var rows []sql.Row
		err := run(ctx, frame, func() error {
			row, err := evaluate(ctx, values, frame)
			rows = append(rows, row)
			return err
		})
		return rows, err
	}
	return all, nil
}
