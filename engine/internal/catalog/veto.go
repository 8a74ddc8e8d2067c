package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/engine/internal/storage"
)

// Veto refuses to drop or rename what a specification reads. New columns, or a new text of a view, always pass:
// a specification that they break says so whenever it is used.
func (c *Catalog) Veto(ctx *sql.Context, change storage.Change) error {
	if change.Action == storage.Alter || replacesView(ctx.Query()) {
		return nil
	}
	ctx = accounts.AsRoot(ctx)
	target := source{strings.ToLower(change.Database), strings.ToLower(change.Name.Name)}
	for _, database := range c.store.AllDatabases(ctx) {
		if target.Name == "" && strings.EqualFold(database.Name(), target.Database) {
			continue // its specifications go with it
		}
		records, err := c.store.ListRecords(ctx, database.Name(), definitionKind)
		if err != nil {
			return err
		}
		for _, record := range records {
			needed, err := c.needs(ctx, Name{Database: database.Name(), Name: record.Name}, target)
			if err != nil {
				return err
			}
			if needed {
				return fmt.Errorf("cannot %s %s: specification %s.%s reads it; drop or replace the specification first",
					change.Action, strings.TrimSuffix(change.Database+"."+change.Name.Name, "."), database.Name(), record.Name)
			}
		}
	}
	return nil
}

func replacesView(query string) bool {
	tokens := ast.NewStringTokenizer(query)
	for {
		if token, _ := tokens.Scan(); token != ast.COMMENT {
			return token == ast.CREATE
		}
	}
}

// needs reports whether a specification reads a table or view, or anything in a database if target has no name.
func (c *Catalog) needs(ctx *sql.Context, name Name, target source) (bool, error) {
	if target.Name == "" { // the library keeps its catalog locked while it drops a database, so nothing can be bound
		sources, err := c.storedSources(ctx, name)
		return slices.ContainsFunc(sources, func(s source) bool { return s.Database == target.Database }), err
	}
	d, err := c.find(ctx, name)
	if err != nil {
		return false, err
	}
	// One that is broken already holds nothing back, so that its tables can be made anew.
	_, problem, broken := c.rebind(ctx, name.Database, d)
	return broken == nil && slices.Contains(problem.Reads(), solver.TableName(target)), nil
}
