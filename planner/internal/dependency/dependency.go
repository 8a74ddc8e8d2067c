// Package dependency finds the minimal functional dependencies of a table.
package dependency

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
)

// MostColumns is the width of the widest table.
const MostColumns = 64

// Table has a code for each row in each column. Equal values have one code, and a column's codes are dense from 0.
// Rows may repeat.
type Table [][]int32

// Columns is a set of columns, by their bits.
type Columns uint64

// Dependency says that rows which agree on the determinant, which may be empty, agree on the dependent.
type Dependency struct {
	Determinant Columns
	Dependent   int
}

// ErrTooLarge is wrapped by the refusals for width and memory.
var ErrTooLarge = errors.New("the table is too large to find its dependencies")

// Find returns every minimal dependency, ordered by dependent, then by the determinant's size, then by its bits.
// It fails past MostColumns or about memory bytes. With an error come those found so far, each true and minimal.
func Find(ctx context.Context, t Table, memory int64) ([]Dependency, error) {
	if len(t) > MostColumns {
		return nil, fmt.Errorf("%w: it has %d columns, and the limit is %d", ErrTooLarge, len(t), MostColumns)
	}
	if len(t) == 0 {
		return nil, nil
	}
	s := &search{ctx: ctx, table: t, memory: memory, sampled: map[Columns]bool{}}
	err := s.run()
	return s.found, err
}

func (c Columns) size() int { return bits.OnesCount64(uint64(c)) }

func (c Columns) first() int { return bits.TrailingZeros64(uint64(c)) }

func smallerFirst(a, b Columns) int {
	return cmp.Or(cmp.Compare(a.size(), b.size()), cmp.Compare(a, b))
}

// difference returns the columns in which two rows differ.
func (t Table) difference(a, b int32) (differing Columns) {
	for c, codes := range t {
		if codes[a] != codes[b] {
			differing |= 1 << c
		}
	}
	return differing
}
