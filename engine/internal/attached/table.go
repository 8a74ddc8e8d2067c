package attached

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// table is a statement's handle on a remote table or view. Its rows come from the transaction of each call.
type table struct {
	db *Database
	*definition

	// Set by the rule, on a copy:
	planned bool
	fetched []int  // the places of the columns that are read; the others are NULL
	where   string // holds for at least the rows that matter; may be empty
	locks   bool
}

var (
	_ sql.PrimaryKeyTable = (*table)(nil)
	_ sql.StatisticsTable = (*table)(nil)
)

func newTable(db *Database, d *definition) *table {
	t := &table{db: db, definition: d}
	for place := range d.columns {
		t.fetched = append(t.fetched, place)
	}
	return t
}

func (t *table) Name() string                   { return t.name }
func (t *table) String() string                 { return t.name }
func (t *table) Collation() sql.CollationID     { return sql.Collation_Default }
func (t *table) Schema(*sql.Context) sql.Schema { return t.schema }

func (t *table) PrimaryKeySchema(*sql.Context) sql.PrimaryKeySchema {
	return sql.NewPrimaryKeySchema(t.schema, t.key...)
}

func (t *table) RowCount(*sql.Context) (count uint64, exact bool, err error) {
	return t.estimate, false, nil
}

func (t *table) DataLength(*sql.Context) (uint64, error) {
	const bytesPerValue = 8
	return t.estimate * uint64(len(t.columns)) * bytesPerValue, nil
}

type partition struct{}

func (partition) Key() []byte { return nil }

func (t *table) Partitions(*sql.Context) (sql.PartitionIter, error) {
	return sql.PartitionsToPartitionIter(partition{}), nil
}

func (t *table) query() string {
	values := make([]string, len(t.fetched))
	for i, place := range t.fetched {
		values[i] = t.columns[place].selected()
	}
	if len(values) == 0 {
		values = []string{"1"}
	}
	return "SELECT " + strings.Join(values, ", ") + " FROM " + quoteName(t.name) + whereClause(t.where)
}

func whereClause(condition string) string {
	if condition == "" {
		return ""
	}
	return " WHERE " + condition
}

func (t *table) PartitionRows(ctx *sql.Context, _ sql.Partition) (sql.RowIter, error) {
	query, locks := t.query(), t.locks || t.db.store.LocksReads(ctx)
	if locks {
		query += " FOR UPDATE"
	}
	tx, done := t.db.transaction(ctx)
	s, err := locked(ctx, tx, func() (*scan, error) {
		tx.read = true
		return tx.scan(query, !locks)
	})
	if err != nil {
		done()
		return nil, err
	}
	return &cursor{table: t, scan: s, done: done}, nil
}

type cursor struct {
	table *table
	scan  *scan
	left  batch
	done  func()
}

func (c *cursor) Next(ctx *sql.Context) (_ sql.Row, err error) {
	for len(c.left) == 0 {
		if c.left, err = locked(ctx, c.scan.tx, c.scan.next); err != nil {
			return nil, err
		}
	}
	row := make(sql.Row, len(c.table.columns))
	if len(c.table.fetched) == 0 {
		c.left.take()
	}
	for _, place := range c.table.fetched {
		if raw, null := c.left.take(); !null {
			if row[place], err = c.table.columns[place].decode(ctx, raw); err != nil {
				return nil, err
			}
		}
	}
	return row, nil
}

func (c *cursor) Close(*sql.Context) error {
	c.scan.tx.mu.Lock()
	c.scan.close()
	c.scan.tx.mu.Unlock()
	c.done()
	return nil
}
