// Package dependency finds the minimal functional dependencies of a table.
package dependency

import "context"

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

// Find returns every minimal dependency in a fixed order. It fails past MostColumns or about memory bytes.
func Find(ctx context.Context, t Table, memory int64) ([]Dependency, error) { return nil, nil }
