package rows

import (
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Sieve answers a look-up in an index that has no order, by testing and sorting all rows of the table.
// go-mysql-server's joins take such an index for an ordinary one.
func Sieve(ctx *sql.Context, view kv.View, query Query, index catalog.Index, ranges sql.MySQLRangeCollection) (sql.RowIter, error) {
	table, projection := query.Table, query.Projection
	query.Projection = Projection{Places: table.AllPlaces, Width: len(table.AllPlaces)}
	all := NewCursor(view, query)
	places := make([]int, len(index.Columns))
	for i, column := range index.Columns {
		places[i] = table.ColumnNamed(column.Name)
	}
	var kept []sql.Row
	for {
		row, err := all.Next(ctx)
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
		point := make(sql.MySQLRange, len(places))
		for i, place := range places {
			if point[i] = sql.NullRangeColumnExpr(table.Types[place]); row[place] != nil {
				point[i] = sql.ClosedRangeColumnExpr(row[place], row[place], table.Types[place])
			}
		}
		for _, r := range ranges {
			if inside, err := point.IsSubsetOf(ctx, r); err != nil {
				return nil, err
			} else if inside {
				kept = append(kept, row)
				break
			}
		}
	}
	var err error
	slices.SortStableFunc(kept, func(a, b sql.Row) (order int) {
		for i := 0; i < len(places) && order == 0 && err == nil; i++ {
			order, err = table.Types[places[i]].Compare(ctx, a[places[i]], b[places[i]])
		}
		return order
	})
	if query.Reverse {
		slices.Reverse(kept)
	}
	for i, row := range kept {
		kept[i] = make(sql.Row, projection.Width)
		for from, to := range projection.Places {
			if to >= 0 {
				kept[i][to] = row[from]
			}
		}
	}
	return sql.RowsToRowIter(kept...), err
}
