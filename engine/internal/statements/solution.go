package statements

import (
	"errors"
	"fmt"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/spec"
)

// setSolution runs SET SOLUTION.
func (n *node) setSolution(ctx *sql.Context, name catalog.Name, settings grammar.Settings) ([]sql.Row, error) {
	if settings.Prove && settings.Stale {
		return nil, errors.New("a stale solution cannot be proved; give either prove or stale")
	}
	if gate, served := ctx.ProcessList.(backend.SolveGate); served && settings.Prove {
		_, end, err := gate.BeginSolve()
		if err != nil {
			return nil, err
		}
		defer end()
	}
	return n.catalog.SetSolution(ctx, name, settings, n.givenRows)
}

func (n *node) givenRows(ctx *sql.Context) (all []solver.Given, err error) {
	for _, g := range n.statement.Given {
		given := solver.Given{View: g.View, Columns: g.Columns}
		if g.Values == nil {
			given.Rows, err = n.plainRows(ctx, g.Query.SQL)
		} else {
			given.Rows, err = n.valueRows(ctx, g.Values)
		}
		if refusal := accounts.Refusal(err); refusal != nil {
			return nil, refusal
		}
		if err != nil && ctx.Err() == nil {
			err = &spec.Error{At: g.At, Err: fmt.Errorf("in the rows for %s: %s", g.View, grammar.WithoutPosition(err.Error()))}
		}
		if err != nil {
			return nil, err
		}
		all = append(all, given)
	}
	return all, nil
}

// plainRows runs a query. Its ENUM and SET values become text, which means the same without their types.
func (n *node) plainRows(ctx *sql.Context, text string) ([]sql.Row, error) {
	schema, iter, err := n.query(ctx, text)
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	if err != nil {
		return nil, err
	}
	for r, row := range rows {
		rows[r] = row[:len(schema)].Copy()
		for c, column := range schema {
			if row[c] != nil && (types.IsEnum(column.Type) || types.IsSet(column.Type)) {
				if rows[r][c], _, err = types.ConvertToCollatedString(ctx, row[c], column.Type); err != nil {
					return nil, err
				}
			}
		}
	}
	return rows, ctx.Err()
}

// valueRows lets each value keep its own type, where the library's VALUES would convert it to that of the first row.
func (n *node) valueRows(ctx *sql.Context, values [][]grammar.Cell) (rows []sql.Row, err error) {
	for _, cells := range values {
		row := make(sql.Row, len(cells))
		for c, cell := range cells {
			if row[c], err = n.value(ctx, cell); err != nil {
				return nil, err
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (n *node) value(ctx *sql.Context, cell grammar.Cell) (any, error) {
	switch cell.Kind {
	case grammar.NullCell:
		return nil, nil
	case grammar.TextCell:
		return cell.Text, nil
	case grammar.NumberCell:
		number, _, err := apd.NewFromString(cell.Text)
		if err != nil {
			return nil, err
		}
		if whole, err := number.Int64(); err == nil && number.Exponent == 0 {
			return whole, nil
		}
		return number, nil
	}
	rows, err := n.plainRows(ctx, "SELECT ("+cell.Text+")")
	if err != nil {
		return nil, err
	}
	if len(rows) != 1 {
		return nil, fmt.Errorf("%s is not one value", cell.Text)
	}
	return rows[0][0], nil
}
