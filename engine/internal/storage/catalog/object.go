package catalog

import (
	"fmt"
	"slices"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/internal/facts"
)

// Object is a definition with all that follows from it worked out. It is shared, and never changed.
type Object struct {
	Definition
	Key       Key
	Tally     string // the key of its row count and stamp
	Sequence  string // the key of its AUTO_INCREMENT sequence
	Types     []sql.Type
	AllPlaces []int // 0, 1, 2... for each column
	Auto      int   // the place of the AUTO_INCREMENT column, or -1
	Primary   *Tree // holds the rows; it has no columns in a table without a primary key
	Secondary []*Tree

	bindChecks sync.Once
	guarantees []facts.Guarantee
}

// Tree is the layout of the rows of a table, or of the entries of one ordered index.
type Tree struct {
	Index
	Prefix []byte
	Places []int // of its columns in a row
	Keys   []codec.KeyColumn
}

// PrimaryName is the name of every primary key.
const PrimaryName = "PRIMARY"

// Compile checks a definition and takes it over.
func Compile(definition *Definition) (*Object, error) {
	o := &Object{
		Definition: *definition,
		Key:        definition.EntryKey(),
		Tally:      definition.tallyKey(),
		Sequence:   string(definition.Counter.Prefix()),
		Auto:       slices.IndexFunc(definition.Columns, func(c Column) bool { return c.AutoIncrement }),
	}
	for place, column := range o.Columns {
		typ, err := column.Type.sqlType()
		if err != nil {
			return nil, fmt.Errorf("the type of column `%s` of `%s` cannot be stored: %w", column.Name, o.Name, err)
		}
		o.Types = append(o.Types, typ)
		o.AllPlaces = append(o.AllPlaces, place)
	}
	primary := Index{Name: PrimaryName, Unique: true, Entries: o.Rows}
	for _, name := range o.PrimaryKey {
		primary.Columns = append(primary.Columns, IndexColumn{Name: name})
	}
	var err error
	if o.Primary, err = o.compileTree(primary); err != nil {
		return nil, err
	}
	for _, index := range o.Indexes {
		if index.Ordered() {
			tree, err := o.compileTree(index)
			if err != nil {
				return nil, err
			}
			o.Secondary = append(o.Secondary, tree)
		}
	}
	return o, nil
}

func (o *Object) compileTree(index Index) (*Tree, error) {
	tree := &Tree{Index: index, Prefix: slices.Clip(index.Entries.Prefix())}
	for _, column := range index.Columns {
		place := o.ColumnNamed(column.Name)
		if place < 0 {
			return nil, sql.ErrKeyColumnDoesNotExist.New(column.Name)
		}
		key, err := codec.NewKeyColumn(o.Types[place])
		if err != nil {
			return nil, fmt.Errorf("column `%s`: %w", column.Name, err)
		}
		tree.Places = append(tree.Places, place)
		tree.Keys = append(tree.Keys, key)
	}
	return tree, nil
}

// Keyless reports whether the table has no primary key.
func (o *Object) Keyless() bool { return len(o.PrimaryKey) == 0 }

// Tree returns the ordered index with exactly that name, or nil.
func (o *Object) Tree(name string) *Tree {
	if name == PrimaryName && !o.Keyless() {
		return o.Primary
	}
	for _, tree := range o.Secondary {
		if tree.Name == name {
			return tree
		}
	}
	return nil
}

// Schema returns a new copy of the columns, since go-mysql-server changes those that it is given.
//
// It also ignores the CHECK constraints of a table with a virtual column. Such columns are stored like all
// others, so a table that has constraints calls them stored.
func (o *Object) Schema() sql.PrimaryKeySchema {
	columns := make([]sql.Column, len(o.Columns))
	schema := make(sql.Schema, len(o.Columns))
	for i, c := range o.Columns {
		columns[i] = sql.Column{
			Name: c.Name, Type: o.Types[i], Nullable: c.Nullable, Source: o.Name, DatabaseSource: o.Database,
			Default: unboundExpression(c.Default), Generated: unboundExpression(c.Generated), OnUpdate: unboundExpression(c.OnUpdate),
			Virtual: c.Virtual && len(o.Checks) == 0, AutoIncrement: c.AutoIncrement, Hidden: c.Invisible, HiddenSystem: c.System,
			Comment: c.Comment, Extra: c.Extra, PrimaryKey: slices.Contains(o.Primary.Places, i),
		}
		schema[i] = &columns[i]
	}
	return sql.PrimaryKeySchema{Schema: schema, PkOrdinals: append([]int{}, o.Primary.Places...)}
}
