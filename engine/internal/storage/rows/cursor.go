package rows

import (
	"fmt"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Projection says where each column of a stored row goes in a result; see codec.DecodeRow.
type Projection struct {
	Places []int
	Width  int
}

// Query is a read of some ranges of one index.
type Query struct {
	Table      *catalog.Object
	Tree       *catalog.Tree
	Ranges     []Range
	Reverse    bool
	Projection Projection
	Last       *LastRead        // if not nil, is kept up to date
	Visit      func(key []byte) // if not nil, is lent the primary tree's key of each row returned
}

// A cursor reads ahead in batches that grow, so that a LIMIT reads little and a scan seldom seeks.
const (
	firstBatch   = 16
	largestBatch = 512
	batchBytes   = 1 << 20
)

// Cursor is a sql.RowIter. It holds no resources between calls.
type Cursor struct {
	view  kv.View
	query Query

	done   int    // ranges read to their end
	resume []byte // where the current range goes on, if it has been started
	limit  int    // entries in the next batch

	batch   []numberedRow
	next    int
	first   [2]numberedRow // spares a look-up the allocation of batch
	size    int
	key     []byte
	scratch []byte
}

type numberedRow struct {
	row    sql.Row
	number uint64
	key    []byte // only for Visit
}

// NewCursor returns the rows of query in the order of its index.
func NewCursor(view kv.View, query Query) *Cursor {
	c := &Cursor{view: view, query: query, limit: firstBatch}
	c.batch = c.first[:0]
	if !query.Table.Keyless() {
		c.query.Last = nil
	}
	return c
}

// Next implements sql.RowIter.
func (c *Cursor) Next(ctx *sql.Context) (sql.Row, error) {
	for c.next == len(c.batch) {
		if c.done == len(c.query.Ranges) {
			return nil, io.EOF
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.batch, c.next, c.size = c.batch[:0], 0, 0
		if err := c.fill(); err != nil {
			return nil, err
		}
	}
	next := c.batch[c.next]
	c.next++
	if c.query.Last != nil {
		c.query.Last.number = next.number
	}
	if c.query.Visit != nil {
		c.query.Visit(next.key)
	}
	return next.row, nil
}

// Close implements sql.RowIter.
func (c *Cursor) Close(*sql.Context) error { return nil }

func (c *Cursor) fill() (err error) {
	r := &c.query.Ranges[c.done]
	if c.query.Reverse {
		r = &c.query.Ranges[len(c.query.Ranges)-1-c.done]
	}
	if r.point {
		c.done++
		value, found, err := c.view.Get(r.Start, nil)
		if !found {
			return err
		}
		return c.add(r.Start, value)
	}
	span := r.Span
	if c.resume != nil && c.query.Reverse {
		span.End = c.resume
	} else if c.resume != nil {
		span.Start = c.resume
	}
	c.resume = nil
	visited := 0
	scanErr := c.view.Scan(span, c.query.Reverse, func(key, value []byte) bool {
		if r.admits(c.query.Tree, key) {
			err = c.add(key, value)
		}
		if visited++; visited == c.limit || c.size > batchBytes {
			c.limit = min(4*c.limit, largestBatch)
			if c.resume = slices.Clone(key); !c.query.Reverse {
				c.resume = append(c.resume, 0)
			}
		}
		return err == nil && c.resume == nil
	})
	if c.resume == nil {
		c.done++
	}
	if scanErr != nil {
		return scanErr
	}
	return err
}

// add appends the row of an entry to the batch.
func (c *Cursor) add(key, value []byte) (err error) {
	q := &c.query
	if q.Tree != q.Table.Primary {
		c.key = append(append(c.key[:0], q.Table.Primary.Prefix...), rowID(q.Tree, key, value)...)
		var found bool
		if c.scratch, found, err = c.view.Get(c.key, c.scratch[:0]); err != nil {
			return err
		} else if !found {
			return fmt.Errorf("the index `%s` of `%s` is damaged: it lists a missing row", q.Tree.Name, q.Table.Name)
		}
		key, value = c.key, c.scratch
	}
	next := numberedRow{row: make(sql.Row, q.Projection.Width)}
	if q.Last != nil {
		next.number = codec.Uint(key[len(q.Table.Primary.Prefix):])
	}
	if q.Visit != nil {
		next.key = slices.Clone(key)
	}
	c.batch = append(c.batch, next)
	c.size += len(value)
	return codec.DecodeRow(value, q.Projection.Places, next.row)
}
