package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Mirror is a table in memory that can be searched by any column, and patched. The SQL engine can then check the
// surroundings of a few changed rows without reading all the others.
type Mirror struct {
	Table
	name    string
	schema  sql.Schema
	indexes []map[string][]int32 // by column, made on first need; they may also list rows that have changed since
}

// NewMirror returns a table with the name and columns of another, and the given rows, which it keeps.
func NewMirror(ctx *sql.Context, like sql.Table, rows []sql.Row) *Mirror {
	schema := like.Schema(ctx)
	return &Mirror{Table: Table{rows: rows}, name: like.Name(), schema: schema, indexes: make([]map[string][]int32, len(schema))}
}

// Name implements sql.Table.
func (m *Mirror) Name() string { return m.name }

func (m *Mirror) String() string { return m.name }

// Schema implements sql.Table.
func (m *Mirror) Schema(*sql.Context) sql.Schema { return m.schema }

// DataLength implements sql.StatisticsTable.
func (m *Mirror) DataLength(*sql.Context) (uint64, error) {
	return uint64(8 * len(m.rows) * len(m.schema)), nil
}

// Rows returns the rows, which change with the mirror.
func (m *Mirror) Rows() []sql.Row { return m.rows }

func (m *Mirror) key(ctx *sql.Context, column int, value any) (string, error) {
	key, err := sqlvalue.AppendKey(ctx, nil, value, sqlvalue.Collation(m.schema[column].Type))
	return string(key), err
}

// Set puts a row at a position, which may be the one after the last.
func (m *Mirror) Set(ctx *sql.Context, at int, row sql.Row) error {
	if at == len(m.rows) {
		m.rows = append(m.rows, nil)
	}
	m.rows[at] = row
	for column, index := range m.indexes {
		if index == nil {
			continue
		}
		key, err := m.key(ctx, column, row[column])
		if err != nil {
			return err
		}
		if !slices.Contains(index[key], int32(at)) {
			index[key] = append(index[key], int32(at))
		}
	}
	return nil
}

// Remove takes out one row that is just like the given one, and reports whether there was any.
func (m *Mirror) Remove(ctx *sql.Context, row sql.Row) (bool, error) {
	wanted, err := identity(ctx, row)
	if err != nil {
		return false, err
	}
	candidates, err := m.find(ctx, 0, row[0])
	for _, at := range candidates {
		if other, err := identity(ctx, m.rows[at]); err != nil || other == wanted {
			last := len(m.rows) - 1
			if err == nil {
				err = m.Set(ctx, int(at), m.rows[last])
			}
			m.rows = m.rows[:last]
			return true, err
		}
	}
	return false, err
}

func identity(ctx *sql.Context, row sql.Row) (string, error) {
	var key []byte
	var err error
	for i := 0; i < len(row) && err == nil; i++ {
		key, err = sqlvalue.AppendKey(ctx, key, row[i], sql.Collation_binary)
	}
	return string(key), err
}

func (m *Mirror) index(ctx *sql.Context, column int) error {
	if m.indexes[column] == nil {
		index := map[string][]int32{}
		for at, row := range m.rows {
			key, err := m.key(ctx, column, row[column])
			if at%4096 == 0 && err == nil {
				err = ctx.Err()
			}
			if err != nil {
				return err
			}
			index[key] = append(index[key], int32(at))
		}
		m.indexes[column] = index
	}
	return nil
}

// find returns the positions of the rows that have a value in a column.
func (m *Mirror) find(ctx *sql.Context, column int, value any) ([]int32, error) {
	if err := m.index(ctx, column); err != nil {
		return nil, err
	}
	key, err := m.key(ctx, column, value)
	found := slices.DeleteFunc(m.indexes[column][key], func(at int32) bool {
		if int(at) >= len(m.rows) {
			return true
		}
		now, _ := m.key(ctx, column, m.rows[at][column]) // it had a key when it was set
		return now != key
	})
	m.indexes[column][key] = found
	return found, err
}

// GetIndexes implements sql.IndexAddressable.
func (m *Mirror) GetIndexes(*sql.Context) (indexes []sql.Index, _ error) {
	for column := range m.schema {
		indexes = append(indexes, mirrorIndex{m, column})
	}
	return indexes, nil
}

// PreciseMatch implements sql.IndexAddressable.
func (m *Mirror) PreciseMatch() bool { return false }

// IndexedAccess implements sql.IndexAddressable.
func (m *Mirror) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable {
	return searchedMirror{m}
}

type searchedMirror struct{ *Mirror }

// found is a partition that holds its rows.
type found []sql.Row

func (found) Key() []byte { return nil }

func (s searchedMirror) LookupPartitions(ctx *sql.Context, lookup sql.IndexLookup) (sql.PartitionIter, error) {
	var rows found
	for _, r := range lookup.Ranges.ToRanges() {
		positions, err := s.find(ctx, lookup.Index.(mirrorIndex).column, sql.GetMySQLRangeCutKey(r.(sql.MySQLRange)[0].LowerBound))
		if err != nil {
			return nil, err
		}
		for _, at := range positions {
			rows = append(rows, s.rows[at])
		}
	}
	return sql.PartitionsToPartitionIter(rows), nil
}

func (s searchedMirror) PartitionRows(_ *sql.Context, partition sql.Partition) (sql.RowIter, error) {
	return &rowIter{partition.(found)}, nil
}

// mirrorIndex finds single values of one column.
type mirrorIndex struct {
	mirror *Mirror
	column int
}

func (i mirrorIndex) ID() string                            { return i.mirror.schema[i.column].Name }
func (i mirrorIndex) Database() string                      { return i.mirror.schema[i.column].DatabaseSource }
func (i mirrorIndex) Table() string                         { return i.mirror.name }
func (i mirrorIndex) Expressions() []string                 { return []string{i.Table() + "." + i.ID()} }
func (i mirrorIndex) IsUnique() bool                        { return false }
func (i mirrorIndex) IsSpatial() bool                       { return false }
func (i mirrorIndex) IsFullText() bool                      { return false }
func (i mirrorIndex) IsVector() bool                        { return false }
func (i mirrorIndex) IsGenerated() bool                     { return false }
func (i mirrorIndex) Comment() string                       { return "" }
func (i mirrorIndex) IndexType() string                     { return "HASH" }
func (i mirrorIndex) CanSupportOrderBy(sql.Expression) bool { return false }
func (i mirrorIndex) CoversColumns([]string) bool           { return false }
func (i mirrorIndex) PrefixLengths() []uint16               { return nil }

// RowsPerKey tells the executor how good the index is.
func (i mirrorIndex) RowsPerKey(ctx *sql.Context) float64 {
	_ = i.mirror.index(ctx, i.column) // a search of it reports the error
	return max(1, float64(len(i.mirror.rows))/float64(max(1, len(i.mirror.indexes[i.column]))))
}

func (i mirrorIndex) ColumnExpressionTypes(*sql.Context) []sql.ColumnExpressionType {
	return []sql.ColumnExpressionType{{Expression: i.Expressions()[0], Type: i.mirror.schema[i.column].Type}}
}

func (i mirrorIndex) CanSupport(ctx *sql.Context, ranges ...sql.Range) bool {
	return !slices.ContainsFunc(ranges, func(r sql.Range) bool {
		columns, ok := r.(sql.MySQLRange)
		if !ok || len(columns) != 1 || columns[0].Type() != sql.RangeType_ClosedClosed {
			return true
		}
		low, high := sql.GetMySQLRangeCutKey(columns[0].LowerBound), sql.GetMySQLRangeCutKey(columns[0].UpperBound)
		order, err := columns[0].Typ.Compare(ctx, low, high)
		return order != 0 || err != nil
	})
}
