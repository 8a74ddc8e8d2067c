package storage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// index is a sql.Index.
type index struct {
	catalog.Index
	table *catalog.Object
}

var (
	_ sql.OrderedIndex          = (*index)(nil)
	_ sql.ExtendedIndex         = (*index)(nil)
	_ sql.IndexAddressableTable = (*table)(nil)
	_ sql.IndexedTable          = indexedTable{}
)

func (i *index) ID() string                            { return i.Name }
func (i *index) Database() string                      { return i.table.Database }
func (i *index) Table() string                         { return i.table.Name }
func (i *index) IsUnique() bool                        { return i.Unique }
func (i *index) IsFullText() bool                      { return i.FullText != nil }
func (i *index) IsSpatial() bool                       { return i.Spatial }
func (i *index) IsVector() bool                        { return i.Vector }
func (i *index) IsGenerated() bool                     { return false }
func (i *index) Comment() string                       { return i.Index.Comment }
func (i *index) CanSupportOrderBy(sql.Expression) bool { return false } // asked about vector distances only
func (i *index) Reversible(*sql.Context) bool          { return i.Ordered() }

func (i *index) CanSupport(*sql.Context, ...sql.Range) bool { return true }

// CoversColumns is true only of the primary key: any other index leads to the row.
func (i *index) CoversColumns([]string) bool { return i.Name == catalog.PrimaryName }

func (i *index) IndexType() string {
	switch {
	case i.IsFullText():
		return "FULLTEXT"
	case i.Spatial:
		return "SPATIAL"
	}
	return "BTREE"
}

func (i *index) Order(*sql.Context) sql.IndexOrder {
	if !i.Ordered() {
		return sql.IndexOrderNone
	}
	return sql.IndexOrderAsc
}

func (i *index) Expressions() []string {
	expressions := make([]string, len(i.Columns))
	for n, column := range i.Columns {
		expressions[n] = i.table.Name + "." + column.Name
	}
	return expressions
}

func (i *index) ColumnExpressionTypes(*sql.Context) []sql.ColumnExpressionType {
	types := make([]sql.ColumnExpressionType, len(i.Columns))
	for n, expression := range i.Expressions() {
		types[n] = sql.ColumnExpressionType{Expression: expression, Type: i.table.Types[i.table.ColumnNamed(i.Columns[n].Name)]}
	}
	return types
}

// extended appends the columns of the primary key that the index lacks. A foreign key may refer to them, as in MySQL.
func (i *index) extended() *index {
	e := *i
	if e.Ordered() {
		for _, column := range i.table.Primary.Columns {
			if !slices.ContainsFunc(i.Columns, func(c catalog.IndexColumn) bool { return strings.EqualFold(c.Name, column.Name) }) {
				e.Columns = append(slices.Clip(e.Columns), column)
			}
		}
	}
	return &e
}

func (i *index) ExtendedExpressions(*sql.Context) []string { return i.extended().Expressions() }

func (i *index) ExtendedColumnExpressionTypes(ctx *sql.Context) []sql.ColumnExpressionType {
	return i.extended().ColumnExpressionTypes(ctx)
}

func (i *index) PrefixLengths() []uint16 {
	if !hasPrefixes(i.Index) {
		return nil
	}
	lengths := make([]uint16, len(i.Columns))
	for n, column := range i.Columns {
		lengths[n] = column.Length
	}
	return lengths
}

func hasPrefixes(i catalog.Index) bool {
	return slices.ContainsFunc(i.Columns, func(c catalog.IndexColumn) bool { return c.Length > 0 })
}

func (t *table) GetIndexes(ctx *sql.Context) ([]sql.Index, error) {
	object, err := read(ctx, t.store, t.definition)
	if err != nil {
		return nil, err
	}
	var indexes []sql.Index
	if !object.Keyless() {
		indexes = append(indexes, &index{object.Primary.Index, object})
	}
	for _, secondary := range object.Indexes {
		indexes = append(indexes, &index{secondary, object})
	}
	return indexes, nil
}

// PreciseMatch keeps a query's filter above the index: go-mysql-server rounds some bounds to the column's type.
func (t *table) PreciseMatch() bool { return false }

func (t *table) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable { return indexedTable{t} }

// indexedTable is a table that is read through an index.
type indexedTable struct{ *table }

func (t indexedTable) WithProjections(_ *sql.Context, names []string) (sql.Table, error) {
	projected, err := t.project(names)
	return indexedTable{projected}, err
}

func (t indexedTable) LookupPartitions(_ *sql.Context, lookup sql.IndexLookup) (sql.PartitionIter, error) {
	if lookup.IsSpatialLookup {
		return new(partition), nil // the query's own filter stays in the plan
	}
	ranges, ok := lookup.Ranges.(sql.MySQLRangeCollection)
	if !ok {
		return nil, fmt.Errorf("unknown kind %T of index ranges", lookup.Ranges)
	}
	p := &partition{ranges: ranges, reverse: lookup.IsReverse}
	if i, ours := lookup.Index.(*index); ours && !i.Ordered() {
		p.unordered, p.sieved = &i.Index, ranges
	} else {
		p.index = lookup.Index.ID()
		if ours {
			p.narrowTo(i)
		}
	}
	return p, nil
}

// narrowTo cuts ranges over an extended index down to its own columns, and leaves the rest to a sieve.
func (p *partition) narrowTo(i *index) {
	whole, own := p.ranges, len(i.Columns)
	if !slices.ContainsFunc(whole, func(r sql.MySQLRange) bool { return len(r) > own }) {
		return
	}
	p.ranges = make(sql.MySQLRangeCollection, len(whole))
	for n, r := range whole {
		p.ranges[n] = r[:own]
		if slices.ContainsFunc(r[own:], func(c sql.MySQLRangeColumnExpr) bool { return c.Type() != sql.RangeType_All }) {
			p.unordered, p.sieved = &i.extended().Index, whole
		}
	}
	if p.unordered != nil {
		p.unordered.Columns = p.unordered.Columns[:len(whole[0])]
	}
}
