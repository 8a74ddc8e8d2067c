package attached

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// editor gathers what an UPDATE or DELETE does to rows that it has read and locked, and sends it at the end.
type editor struct {
	table     *table
	updates   []change
	deletions *listing
}

var (
	_ sql.InsertableTable  = (*table)(nil)
	_ sql.ReplaceableTable = (*table)(nil)
	_ sql.UpdatableTable   = (*table)(nil)
	_ sql.DeletableTable   = (*table)(nil)
)

func (t *table) Inserter(*sql.Context) sql.RowInserter { return t.newEditor() }
func (t *table) Replacer(*sql.Context) sql.RowReplacer { return t.newEditor() }
func (t *table) Updater(*sql.Context) sql.RowUpdater   { return t.newEditor() }
func (t *table) Deleter(*sql.Context) sql.RowDeleter   { return t.newEditor() }

func (t *table) newEditor() *editor {
	return &editor{table: t, deletions: &listing{head: "DELETE FROM " + quoteName(t.name) + " WHERE ", separator: " OR ", most: 16 << 10}}
}

func (t *table) mayEdit() error {
	if err := t.mayWrite(t.db.name); err != nil {
		return err
	}
	if len(t.key) == 0 || slices.ContainsFunc(t.key, func(place int) bool { return t.columns[place].kind == unsupported }) {
		return fmt.Errorf("%s.%s has no primary key, which UPDATE needs in an attached database, "+
			"as does a DELETE whose WHERE does more than compare numbers and dates with constants", t.db.name, t.name)
	}
	return nil
}

// Insert is reached only where the rule left an INSERT to the library.
func (e *editor) Insert(*sql.Context, sql.Row) error {
	return e.table.unsupported("an INSERT inside a trigger")
}

func (e *editor) Update(ctx *sql.Context, old, row sql.Row) error {
	key, err := e.keyOf(ctx, old)
	if err != nil {
		return err
	}
	var assignments []string
	for place, c := range e.table.columns {
		before, _ := literal(ctx, c.typ, old[place]) // empty for what cannot be read
		after, err := literal(ctx, c.typ, row[place])
		if err != nil {
			return err
		}
		if after != before {
			assignments = append(assignments, quoteName(c.name)+" = "+after)
		}
	}
	if len(assignments) > 0 {
		statement := "UPDATE " + quoteName(e.table.name) + " SET " + strings.Join(assignments, ", ") + " WHERE " + key
		e.updates = append(e.updates, change{text: statement, mustMatch: true})
	}
	return nil
}

func (e *editor) Delete(ctx *sql.Context, row sql.Row) error {
	key, err := e.keyOf(ctx, row)
	if err == nil {
		e.deletions.add("(" + key + ")")
	}
	return err
}

func (e *editor) keyOf(ctx *sql.Context, row sql.Row) (string, error) {
	if err := e.table.mayEdit(); err != nil {
		return "", err
	}
	parts := make([]string, len(e.table.key))
	for i, place := range e.table.key {
		c := e.table.columns[place]
		value, err := literal(ctx, c.typ, row[place])
		if err != nil {
			return "", err
		}
		parts[i] = quoteName(c.name) + " = " + value
	}
	return strings.Join(parts, " AND "), nil
}

func (e *editor) StatementBegin(*sql.Context) {}
func (e *editor) Close(*sql.Context) error    { return nil }

func (e *editor) DiscardChanges(*sql.Context, error) error {
	*e = *e.table.newEditor()
	return nil
}

// StatementComplete is also called for a statement that was cancelled halfway.
func (e *editor) StatementComplete(ctx *sql.Context) error {
	changes := slices.Concat(e.updates, e.deletions.changes())
	*e = *e.table.newEditor()
	if err := ctx.Err(); err != nil {
		return err
	}
	_, err := e.table.write(ctx, changes)
	return err
}
