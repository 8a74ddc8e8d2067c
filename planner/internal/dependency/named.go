package dependency

import "strings"

// Named is a table as a user knows it.
type Named struct {
	Columns []string
	Codes   Table
	Memory  int64 // the bytes that are left for Find
}

// Names returns the names of some columns, in the table's order and joined by commas.
func (n *Named) Names(columns Columns) string {
	names := make([]string, 0, columns.size())
	for ; columns != 0; columns &= columns - 1 {
		names = append(names, n.Columns[columns.first()])
	}
	return strings.Join(names, ",")
}
