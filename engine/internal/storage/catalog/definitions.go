package catalog

import (
	"slices"
	"strings"
	"time"
)

// The types of this file are stored as JSON. Their tags are part of the stored format.

// Database is the entry of a database.
type Database struct {
	Name      string `json:"name"`
	Collation uint16 `json:"collation"`
}

// Definition is the entry of a table or view.
type Definition struct {
	Database string `json:"database"`
	Name     string `json:"name"`
	Owner    string `json:"owner,omitempty"`
	View     *View  `json:"view,omitempty"`
	Session  string `json:"session,omitempty"` // the only one that sees a temporary table

	Query    string `json:"query,omitempty"`    // what an owned table stands for
	Unfilled bool   `json:"unfilled,omitempty"` // an owned table has never had its rows
	Hidden   bool   `json:"hidden,omitempty"`   // a table is part of a full-text index

	// Shape changes with all that a planned statement relies on: columns and constraints, but not indexes.
	Shape      uint64   `json:"shape,omitempty"`
	Columns    []Column `json:"columns,omitempty"`
	PrimaryKey []string `json:"primary_key,omitempty"`
	Indexes    []Index  `json:"indexes,omitempty"`
	Checks     []Check  `json:"checks,omitempty"`
	Collation  uint16   `json:"collation,omitempty"`
	Comment    string   `json:"comment,omitempty"`
	Rows       Space    `json:"rows,omitempty"`
	Counter    Space    `json:"counter,omitempty"` // holds the AUTO_INCREMENT sequence
}

// View is the text of a view.
type View struct {
	Query   string `json:"query"`
	Create  string `json:"create"`
	SQLMode string `json:"sql_mode"`
}

// Column is a column of a table. Expressions are SQL text.
type Column struct {
	Name          string `json:"name"`
	Type          Type   `json:"type"`
	Nullable      bool   `json:"nullable,omitempty"`
	Default       string `json:"default,omitempty"`
	Generated     string `json:"generated,omitempty"`
	OnUpdate      string `json:"on_update,omitempty"`
	Virtual       bool   `json:"virtual,omitempty"`
	AutoIncrement bool   `json:"auto_increment,omitempty"`
	Invisible     bool   `json:"invisible,omitempty"`
	System        bool   `json:"system,omitempty"`
	Comment       string `json:"comment,omitempty"`
	Extra         string `json:"extra,omitempty"`
}

// Index is a secondary index.
type Index struct {
	Name     string        `json:"name"`
	Columns  []IndexColumn `json:"columns"`
	Unique   bool          `json:"unique,omitempty"`
	Comment  string        `json:"comment,omitempty"`
	Entries  Space         `json:"entries,omitempty"`
	Prefixes Space         `json:"prefixes,omitempty"` // only for a unique index on prefixes of columns
	FullText *FullText     `json:"full_text,omitempty"`
	Spatial  bool          `json:"spatial,omitempty"` // declared only: queries scan the table
	Vector   bool          `json:"vector,omitempty"`  // likewise
}

// Ordered reports whether the index has entries, in the order of its columns.
func (i *Index) Ordered() bool { return i.FullText == nil && !i.Spatial && !i.Vector }

// IndexColumn is a column of an index, or its first Length characters.
type IndexColumn struct {
	Name   string `json:"name"`
	Length uint16 `json:"length,omitempty"`
}

// FullText says where go-mysql-server keeps a full-text index, and how that refers to rows.
type FullText struct {
	Tables       [5]string `json:"tables"` // configuration, positions, document, global and row counts
	KeyType      uint8     `json:"key_type"`
	KeyName      string    `json:"key_name,omitempty"`
	KeyPositions []int     `json:"key_positions,omitempty"`
}

// Check is a CHECK constraint.
type Check struct {
	Name       string `json:"name"`
	Expression string `json:"expression"`
	Enforced   bool   `json:"enforced"`
}

// ForeignKey is the entry of a foreign key.
type ForeignKey struct {
	Name           string   `json:"name"`
	Database       string   `json:"database"`
	Table          string   `json:"table"`
	Columns        []string `json:"columns"`
	ParentDatabase string   `json:"parent_database"`
	ParentTable    string   `json:"parent_table"`
	ParentColumns  []string `json:"parent_columns"`
	OnUpdate       string   `json:"on_update"`
	OnDelete       string   `json:"on_delete"`
	Resolved       bool     `json:"resolved"`
}

// Routine is the entry of a trigger or a procedure.
type Routine struct {
	Name     string    `json:"name"`
	Table    string    `json:"table,omitempty"` // of a trigger
	Order    uint64    `json:"order,omitempty"` // rises with each trigger created
	Create   string    `json:"create"`
	SQLMode  string    `json:"sql_mode"`
	Created  time.Time `json:"created"`
	Modified time.Time `json:"modified,omitzero"`
}

// Record is an entry whose value means something only to the engine.
type Record struct {
	Name  string `json:"name"`
	Value []byte `json:"value"`
}

// Clone returns a copy that can be edited.
func (d *Definition) Clone() *Definition {
	c := *d
	c.Columns = slices.Clone(d.Columns)
	c.PrimaryKey = slices.Clone(d.PrimaryKey)
	c.Checks = slices.Clone(d.Checks)
	c.Indexes = slices.Clone(d.Indexes)
	for i := range c.Indexes {
		c.Indexes[i].Columns = slices.Clone(c.Indexes[i].Columns)
	}
	return &c
}

// ColumnNamed returns the place of a column, or -1.
func (d *Definition) ColumnNamed(name string) int {
	return slices.IndexFunc(d.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
}

// IndexNamed returns the place of a secondary index, or -1.
func (d *Definition) IndexNamed(name string) int {
	return slices.IndexFunc(d.Indexes, func(i Index) bool { return strings.EqualFold(i.Name, name) })
}

// RenameColumn changes a column's name in the keys and indexes.
func (d *Definition) RenameColumn(from, to string) {
	for i, name := range d.PrimaryKey {
		if strings.EqualFold(name, from) {
			d.PrimaryKey[i] = to
		}
	}
	for _, index := range d.Indexes {
		for i, column := range index.Columns {
			if strings.EqualFold(column.Name, from) {
				index.Columns[i].Name = to
			}
		}
	}
}

// spaces returns every space that belongs to the table.
func (d *Definition) spaces() []Space {
	spaces := []Space{d.Rows, d.Counter}
	for _, index := range d.Indexes {
		spaces = append(spaces, index.Entries, index.Prefixes)
	}
	return slices.DeleteFunc(spaces, func(s Space) bool { return s == 0 })
}
