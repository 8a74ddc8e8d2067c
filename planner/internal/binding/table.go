package binding

import (
	"io"

	"github.com/dolthub/go-mysql-server/sql"
)

// Table stands for a choose view in a query. It holds one filling of the view.
type Table struct {
	View *ChooseView
	rows []sql.Row
}

var _ sql.StatisticsTable = (*Table)(nil)

// Name implements sql.Table.
func (t *Table) Name() string { return t.View.Element.Name }

func (t *Table) String() string { return t.Name() }

// Schema implements sql.Table.
func (t *Table) Schema(*sql.Context) sql.Schema { return t.View.Schema }

// Collation implements sql.Table.
func (t *Table) Collation() sql.CollationID { return sql.Collation_Default }

// Partitions implements sql.Table.
func (t *Table) Partitions(*sql.Context) (sql.PartitionIter, error) {
	return sql.PartitionsToPartitionIter(wholeTable{}), nil
}

// PartitionRows implements sql.Table.
func (t *Table) PartitionRows(*sql.Context, sql.Partition) (sql.RowIter, error) {
	return &rowIter{t.rows}, nil
}

// DataLength implements sql.StatisticsTable.
func (t *Table) DataLength(*sql.Context) (uint64, error) {
	return uint64(8 * len(t.rows) * len(t.View.Schema)), nil
}

// RowCount implements sql.StatisticsTable.
func (t *Table) RowCount(*sql.Context) (uint64, bool, error) { return uint64(len(t.rows)), true, nil }

type wholeTable struct{}

func (wholeTable) Key() []byte { return nil }

type rowIter struct{ rows []sql.Row }

func (r *rowIter) Next(ctx *sql.Context) (sql.Row, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(r.rows) == 0 {
		return nil, io.EOF
	}
	row := r.rows[0]
	r.rows = r.rows[1:]
	return row.Copy(), nil
}

func (r *rowIter) Close(*sql.Context) error { return nil }
