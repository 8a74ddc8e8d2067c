package planner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/dependency"
	"github.com/choosedb/choosedb/planner/internal/split"
)

// What is known of one table's columns.
type (
	// CodedTable is the rows of a table, with a number for each value.
	CodedTable = dependency.Named
	// Dependency says that some columns determine another.
	Dependency = dependency.Dependency
	// SplitRequest says which split is wanted.
	SplitRequest = split.Request
	// Part is one projection of a split.
	Part = split.Part
)

const (
	bytesPerCell  = 5  // a code, and the slack of its slice
	bytesPerValue = 48 // in a map, beside its key

	// Of an unfinished search's dependencies, a split is sought among so many.
	mostPartialDependencies = 2000
)

// ReadTable gives one code to values that are not distinct in SQL. The table and the search for its dependencies
// may take about memory bytes.
func ReadTable(ctx *sql.Context, schema sql.Schema, rows sql.RowIter, memory int64) (*CodedTable, error) {
	if len(schema) > dependency.MostColumns {
		return nil, fmt.Errorf("the table has %d columns, more than the limit of %d for finding dependencies; use a view of fewer",
			len(schema), dependency.MostColumns)
	}
	t := &CodedTable{Codes: make(dependency.Table, len(schema)), Memory: memory}
	domains, codes := make([]scalar.Domain, len(schema)), make([]map[string]int32, len(schema))
	for c, column := range schema {
		t.Columns = append(t.Columns, column.Name)
		domains[c], codes[c] = scalar.DomainOf(ctx, expression.NewGetField(c, column.Type, column.Name, true)), map[string]int32{}
	}
	var key []byte
	for valueBytes := int64(0); valueBytes <= t.Memory; t.Memory -= bytesPerCell * int64(len(schema)) {
		row, err := rows.Next(ctx)
		switch {
		case ctx.Err() != nil: // some operators take a cancelled input for a finished one
			return nil, ctx.Err()
		case errors.Is(err, io.EOF):
			return t, nil
		case err != nil:
			return nil, err
		}
		for c, domain := range domains {
			if key, err = domain.AppendKey(ctx, key[:0], row[c]); err != nil {
				return nil, err
			}
			code, known := codes[c][string(key)]
			if !known {
				code = int32(len(codes[c]))
				codes[c][string(key)] = code
				valueBytes += bytesPerValue + int64(len(key))
			}
			t.Codes[c] = append(t.Codes[c], code)
		}
	}
	return nil, fmt.Errorf("the table's values need more than the limit of %d MiB of memory for finding dependencies; "+
		"use a view of fewer rows or columns", memory>>20)
}

// Dependencies returns every minimal functional dependency of a table.
func Dependencies(ctx context.Context, t *CodedTable) ([]Dependency, error) {
	found, err := dependency.Find(ctx, t.Codes, t.Memory)
	if errors.Is(err, dependency.ErrTooLarge) {
		err = fmt.Errorf("%w; use a view of fewer columns", err)
	}
	return found, err
}

// Reformulate returns a lossless split, and whether it is proved best. At the deadline, or out of memory for
// dependencies, it returns the best that it has.
func Reformulate(ctx context.Context, t *CodedTable, r SplitRequest, deadline time.Time) (parts []Part, proved bool, err error) {
	// A quarter of the time is kept for making use of the dependencies.
	finding, stopFinding := context.WithTimeout(ctx, time.Until(deadline)/4*3)
	defer stopFinding()
	found, unfinished := dependency.Find(finding, t.Codes, t.Memory)
	if err := ctx.Err(); err != nil {
		return nil, false, err
	}
	if unfinished != nil {
		found = narrowest(found, mostPartialDependencies)
	}
	splitting, stopSplitting := context.WithDeadline(ctx, deadline)
	defer stopSplitting()
	parts, proved = split.Find(splitting, t.Codes, found, r)
	return parts, proved && unfinished == nil, ctx.Err()
}

// narrowest returns at most so many dependencies, those with the smallest determinants.
func narrowest(all []Dependency, most int) (kept []Dependency) {
	for size := 0; len(kept) < min(most, len(all)); size++ {
		for _, d := range all {
			if bits.OnesCount64(uint64(d.Determinant)) == size && len(kept) < most {
				kept = append(kept, d)
			}
		}
	}
	return kept
}
