package dump

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	specifications "github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage"
	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/internal/dialect"
)

// dataMode takes back every value that a table can hold, such as a 0 in an AUTO_INCREMENT column.
const dataMode = "NO_AUTO_VALUE_ON_ZERO"

// definition is the statements that create one thing.
type definition struct {
	what           string // names it in messages, and is unique
	database, mode string // that the session must have
	text           string

	table         *catalog.Object
	specification *specifications.Stored
	views         []*catalog.Object // the specification's choose views
}

// schema is all but the rows of a store.
type schema struct {
	databases, tables, foreignKeys []definition
	dependents                     []definition // views, specifications and procedures, which may need one another
	triggers, accounts             []definition

	dangling []*catalog.ForeignKey // without a parent table, which only CREATE TABLE accepts

	home, usualMode string          // of a new session
	names           map[string]bool // of all tables and views, in lower case
}

func (c *schema) all() []definition {
	return slices.Concat(c.databases, c.tables, c.foreignKeys, c.dependents, c.triggers, c.accounts)
}

func label(kind, database, name string) string {
	return kind + " " + quoteName(database) + "." + quoteName(name)
}

func readSchema(source Source) (*schema, error) {
	ctx := source.Context
	databases, foreignKeys, err := source.Store.Contents(ctx)
	if err != nil {
		return nil, err
	}
	c := &schema{home: ctx.GetCurrentDatabase(), usualMode: sql.LoadSqlMode(ctx).String(), names: map[string]bool{}}
	for _, fk := range foreignKeys {
		d := definition{what: label("foreign key", fk.Database, fk.Name), database: fk.Database, mode: dataMode}
		d.text = "ALTER TABLE " + quoteName(fk.Table) + " ADD " + spellForeignKey(fk) + ";\n"
		// One that is added unchecked makes the first write check all rows, and fail on any without a parent.
		if _, hasParent, err := source.Store.Describe(ctx, fk.ParentDatabase, fk.ParentTable); err != nil {
			return nil, err
		} else if !hasParent {
			c.dangling = append(c.dangling, fk)
			continue
		} else if fk.Resolved {
			d.text = "SET foreign_key_checks = 1;\n" + d.text + "SET foreign_key_checks = 0;\n"
		}
		c.foreignKeys = append(c.foreignKeys, d)
	}
	for _, database := range databases {
		if err := c.addDatabase(source, database); err != nil {
			return nil, err
		}
	}
	c.accounts = readAccounts(source.Analyzer.Catalog.MySQLDb)
	return c, nil
}

func (c *schema) addDatabase(source Source, database storage.Contents) error {
	name := database.Name
	c.databases = append(c.databases, definition{
		what: "database " + quoteName(name), mode: dataMode,
		text: fmt.Sprintf("CREATE DATABASE IF NOT EXISTS %s;\nALTER DATABASE %[1]s COLLATE %s;\n", quoteName(name), collationOf(database.Collation).Name()),
	})
	for _, object := range database.Objects {
		switch c.names[strings.ToLower(object.Name)] = true; {
		case object.Owner != "" || object.Hidden:
		case object.View == nil:
			c.tables = append(c.tables, definition{
				what: label("table", name, object.Name), database: name, mode: dataMode, text: createTable(object, c.dangling), table: object,
			})
		default:
			d := definition{what: label("view", name, object.Name), database: name, mode: object.View.SQLMode}
			text, err := createView(source.Context, object)
			if err != nil {
				return fmt.Errorf("cannot dump %s: %w", d.what, err)
			}
			d.text = terminated(text)
			c.dependents = append(c.dependents, d)
		}
	}
	routine := func(kind string, r *catalog.Routine) definition {
		return definition{what: label(kind, name, r.Name), database: name, mode: r.SQLMode, text: terminated(r.Create)}
	}
	for _, procedure := range database.Procedures {
		c.dependents = append(c.dependents, routine("procedure", procedure))
	}
	byAge := func(a, b *catalog.Routine) int { return cmp.Compare(a.Order, b.Order) } // they fire in that order
	for _, trigger := range slices.SortedFunc(slices.Values(database.Triggers), byAge) {
		c.triggers = append(c.triggers, routine("trigger", trigger))
	}
	return c.addSpecifications(source, database)
}

func (c *schema) addSpecifications(source Source, database storage.Contents) error {
	all, err := specifications.New(source.Store, source.Analyzer).Export(source.Context, database.Name)
	for _, s := range all {
		d := definition{
			what: label("specification", database.Name, s.Name.Name), database: database.Name, mode: c.usualMode,
			text: terminated(s.Text), specification: &s,
		}
		for _, object := range database.Objects {
			switch {
			case !strings.EqualFold(object.Owner, s.Name.Name):
			case object.View != nil:
				d.mode = object.View.SQLMode
			default:
				d.views = append(d.views, object)
			}
		}
		c.dependents = append(c.dependents, d)
	}
	return err
}

// terminated ends a stored statement, whose text may close with a semicolon or a comment.
func terminated(text string) string { return grammar.Trim(text) + ";\n" }

// createView does not use the stored statement as it is, since that keeps the name from before a RENAME.
func createView(ctx *sql.Context, object *catalog.Object) (string, error) {
	view := object.View
	parsed, _, _, err := dialect.Parser().ParseWithOptions(ctx, view.Create, ';', false, sql.NewSqlModeFromString(view.SQLMode).ParserOptions())
	if err != nil {
		return "", err
	}
	ddl, ok := parsed.(*ast.DDL)
	if !ok || ddl.ViewSpec == nil {
		return "", fmt.Errorf("its stored text is no CREATE VIEW: %s", view.Create)
	}
	spec, text := ddl.ViewSpec, "CREATE"
	for _, clause := range [][2]string{{" ALGORITHM = ", spec.Algorithm}, {" DEFINER = ", spec.Definer}, {" SQL SECURITY ", spec.Security}} {
		if clause[1] != "" {
			text += clause[0] + clause[1]
		}
	}
	if text += " VIEW " + quoteName(object.Name); len(spec.Columns) > 0 {
		var names []string
		for _, column := range spec.Columns {
			names = append(names, column.String())
		}
		text += " " + nameList(names)
	}
	return text + " AS " + view.Query, nil
}
