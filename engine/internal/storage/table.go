package storage

import (
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
	"github.com/choosedb/choosedb/internal/facts"
)

// table is a statement's handle on a table. It keeps the definition that the statement was bound to; rows
// come from the transaction of each call.
type table struct {
	store  *Store
	bound  *catalog.Object
	schema sql.PrimaryKeySchema

	// live is set for the reads of triggers and constraints, which see the writes of their own statement.
	// Other reads do not, or INSERT ... SELECT and UPDATE would meet their own rows.
	live bool

	projected  []string // nil for all columns
	projection rows.Projection
	output     sql.Schema
}

var (
	_ sql.PrimaryKeyTable = (*table)(nil)
	_ sql.ProjectedTable  = (*table)(nil)
	_ sql.StatisticsTable = (*table)(nil)
	_ sql.CommentedTable  = (*table)(nil)
	_ facts.Checked       = (*table)(nil)
)

func newTable(tx *transaction, object *catalog.Object) *table {
	t := &table{store: tx.store, live: object.Hidden || tx.sawTriggers.Load()}
	t.bind(object)
	return t
}

func (t *table) bind(object *catalog.Object) {
	t.bound, t.schema = object, object.Schema()
	t.projected, t.output = nil, t.schema.Schema
}

// definition returns the table as tx has it now. Waiting for a lock may have let another's ALTER TABLE in,
// and then the statement's plan is void.
func (t *table) definition(tx *transaction) (*catalog.Object, error) {
	object, err := tx.Object(t.bound.Key)
	if err != nil {
		return nil, err
	}
	if object == nil || object.View != nil {
		return nil, sql.ErrTableNotFound.New(t.bound.Name)
	}
	if object.Shape != t.bound.Shape && !tx.Wrote([]byte(object.Key)) {
		return nil, errChangedMeanwhile(object.Name)
	}
	return object, nil
}

func (t *table) Name() string                                       { return t.bound.Name }
func (t *table) String() string                                     { return t.bound.Name }
func (t *table) IsTemporary() bool                                  { return t.bound.Session != "" }
func (t *table) Comment() string                                    { return t.bound.Comment }
func (t *table) Collation() sql.CollationID                         { return sql.CollationID(t.bound.Collation) }
func (t *table) Schema(*sql.Context) sql.Schema                     { return t.output }
func (t *table) PrimaryKeySchema(*sql.Context) sql.PrimaryKeySchema { return t.schema }
func (t *table) Projections() []string                              { return t.projected }

// Guarantees are in terms of all the columns, so a projection has none.
func (t *table) Guarantees(*sql.Context) []facts.Guarantee {
	if t.projected != nil {
		return nil
	}
	return t.bound.Guarantees()
}

// FitsTypes is false for a solution and a full-text index, whose rows are stored as they were computed.
func (t *table) FitsTypes() bool { return t.bound.Owner == "" && !t.bound.Hidden }

func (t *table) WithProjections(_ *sql.Context, names []string) (sql.Table, error) {
	return t.project(names)
}

func (t *table) project(names []string) (*table, error) {
	p := *t
	p.projected, p.output = names, make(sql.Schema, len(names))
	p.projection = rows.Projection{Width: len(names)}
	for i, name := range names {
		place := t.bound.ColumnNamed(name)
		if place < 0 {
			return nil, sql.ErrTableColumnNotFound.New(t.Name(), name)
		}
		for len(p.projection.Places) <= place {
			p.projection.Places = append(p.projection.Places, -1)
		}
		if p.projection.Places[place] >= 0 {
			return nil, sql.ErrDuplicateColumn.New(name)
		}
		p.projection.Places[place], p.output[i] = i, t.schema.Schema[place]
	}
	if names == nil {
		p.output = t.schema.Schema
	}
	return &p, nil
}

// RowCount is not exact where go-mysql-server must not put it in the place of COUNT(*).
func (t *table) RowCount(ctx *sql.Context) (count uint64, exact bool, err error) {
	tally, err := read(ctx, t.store, func(tx *transaction) (kv.Tally, error) { return tx.Tally(t.bound.Tally) })
	return uint64(tally.Rows), !t.bound.Unfilled && !t.live && !t.store.locksReads(ctx), err
}

// DataLength is an estimate.
func (t *table) DataLength(ctx *sql.Context) (uint64, error) {
	const bytesPerValue = 8
	count, _, err := t.RowCount(ctx)
	return count * uint64(len(t.bound.Columns)) * bytesPerValue, err
}

// partition is the one partition of a read, and the iterator that yields it. A single one keeps the order of an index.
type partition struct {
	index     string                   // empty for the whole table
	unordered *catalog.Index           // in place of index, or on top of it
	sieved    sql.MySQLRangeCollection // the ranges of unordered
	ranges    sql.MySQLRangeCollection
	reverse   bool
	yielded   bool
}

func (p *partition) Key() []byte              { return nil }
func (p *partition) Close(*sql.Context) error { return nil }

func (p *partition) Next(*sql.Context) (sql.Partition, error) {
	if p.yielded {
		return nil, io.EOF
	}
	p.yielded = true
	return p, nil
}

func (t *table) Partitions(*sql.Context) (sql.PartitionIter, error) {
	if t.bound.Unfilled {
		return nil, ErrUnsolved.New(t.bound.Name, t.bound.Owner)
	}
	return new(partition), nil
}

func (t *table) PartitionRows(ctx *sql.Context, given sql.Partition) (sql.RowIter, error) {
	tx, err := t.store.current(ctx)
	if err != nil {
		return t.detachedRows(ctx, given)
	}
	query, err := t.query(ctx, tx, given)
	if err != nil {
		return nil, err
	}
	tx.readRows.Store(true)
	tx.lockRows(ctx, &query)
	if tx.beforeEdits != nil {
		query.Last = &tx.lastRead
		if !t.live {
			return openRows(ctx, tx.ViewAt(tx.beforeEdits), query, given)
		}
	}
	return openRows(ctx, tx.View(), query, given)
}

func openRows(ctx *sql.Context, view kv.View, query rows.Query, given sql.Partition) (sql.RowIter, error) {
	if p, ok := given.(*partition); ok && p.unordered != nil {
		query.Reverse = p.reverse
		return rows.Sieve(ctx, view, query, *p.unordered, p.sieved)
	}
	return rows.NewCursor(view, query), nil
}

// detachedRows serves a read outside any statement, such as that of a procedure's cursor.
func (t *table) detachedRows(ctx *sql.Context, given sql.Partition) (sql.RowIter, error) {
	tx, err := t.store.begin()
	if err != nil {
		return nil, err
	}
	cursor := &detachedCursor{end: sync.OnceFunc(tx.Rollback)}
	query, err := t.query(ctx, tx, given)
	if err == nil {
		cursor.rows, err = openRows(ctx, tx.View(), query, given)
	}
	if err != nil {
		cursor.end()
		return nil, err
	}
	runtime.AddCleanup(cursor, func(end func()) { end() }, cursor.end) // go-mysql-server does not close them all
	return cursor, nil
}

// detachedCursor has a transaction of its own.
type detachedCursor struct {
	rows sql.RowIter
	end  func()
}

func (c *detachedCursor) Next(ctx *sql.Context) (sql.Row, error) {
	defer runtime.KeepAlive(c)
	return c.rows.Next(ctx)
}

func (c *detachedCursor) Close(*sql.Context) error {
	c.end()
	return nil
}

func (t *table) query(ctx *sql.Context, tx *transaction, given sql.Partition) (query rows.Query, err error) {
	object, err := t.definition(tx)
	if err != nil {
		return query, err
	}
	query = rows.Query{Table: object, Tree: object.Primary, Projection: t.projection}
	if t.projected == nil {
		query.Projection = rows.Projection{Places: object.AllPlaces, Width: len(object.AllPlaces)}
	}
	p, ok := given.(*partition)
	if !ok || p.index == "" {
		query.Ranges = rows.Whole(object.Primary)
		return query, nil
	}
	query.Tree, query.Reverse = object.Tree(p.index), p.reverse
	if bound := t.bound.Tree(p.index); query.Tree == nil || (bound != nil && !slices.Equal(query.Tree.Places, bound.Places)) {
		return query, errChangedMeanwhile(object.Name)
	}
	query.Ranges, err = rows.Ranges(ctx, query.Tree, p.ranges)
	return query, err
}
