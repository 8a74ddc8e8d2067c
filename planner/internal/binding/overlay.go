package binding

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/spec"
)

// viewUses is how often one query may expand one view. It ends cycles, and views that double at each level.
const viewUses = 256

// overlay is the catalog as one query of a specification sees it: the specification's views hide whatever
// is stored under their names.
type overlay struct {
	sql.Catalog
	bound     *Bound
	filling   Filling
	functions map[string]sql.Function
	inside    *spec.Element
	expanded  map[Name]int
	inputs    inputs     // set by the first binding
	reads     func(Name) // nil but for the first binding of a query
}

// Name names a table or view, in lower case.
type Name struct{ Database, Name string }

func nameOf(database, name string) Name {
	return Name{strings.ToLower(database), strings.ToLower(name)}
}

// AuthorizationHandler turns the library's checks off, in favour of read. They would ask for privileges on the
// specification's own views, and take a bare name for one of the session's database.
func (o *overlay) AuthorizationHandler() sql.AuthorizationHandler {
	return sql.NoopAuthorizationHandler{}
}

// read notes a table or view outside the specification, unless the engine has accounts and the user may not select it.
func (o *overlay) read(ctx *sql.Context, name Name) error {
	if o.reads == nil {
		return nil
	}
	o.reads(name)
	if guard, ok := o.Catalog.AuthorizationHandler().(interface {
		MaySelect(ctx *sql.Context, database, name string) error
	}); ok {
		return guard.MaySelect(ctx, name.Database, name.Name)
	}
	return nil
}

// ownPrivileges keeps the library from lending the session other privileges while it binds a view.
// Threads that bind at once would leave those behind.
type ownPrivileges struct{ sql.Session }

func (ownPrivileges) SetPrivilegeSet(sql.PrivilegeSet, uint64) {}

func (o *overlay) Function(ctx *sql.Context, schema, name string) (sql.Function, bool) {
	if f, ok := o.functions[strings.ToLower(name)]; ok {
		return f, true
	}
	return o.Catalog.Function(ctx, schema, name)
}

func (o *overlay) Database(ctx *sql.Context, name string) (sql.Database, error) {
	database, err := o.Catalog.Database(ctx, name)
	if views, ok := database.(sql.ViewDatabase); ok && err == nil {
		return &overlaidDatabase{Database: database, ViewDatabase: views, overlay: o}, nil
	}
	return database, err
}

// own returns the specification's view of a name, or nil.
func (o *overlay) own(database, name string) *spec.Element {
	if !strings.EqualFold(database, o.bound.database) {
		return nil
	}
	return o.bound.views[strings.ToLower(name)]
}

func (o *overlay) DatabaseTable(ctx *sql.Context, database sql.Database, name string) (sql.Table, sql.Database, error) {
	if overlaid, ok := database.(*overlaidDatabase); ok {
		database = overlaid.Database
	}
	element := o.own(database.Name(), name)
	if element == nil {
		if err := o.read(ctx, nameOf(database.Name(), name)); err != nil {
			return nil, nil, err
		}
		return o.Catalog.DatabaseTable(ctx, database, name)
	}
	if o.inside.Kind == spec.ChooseView {
		return nil, nil, &wordError{name, fmt.Errorf(
			"a choose view cannot read %s, a choose view of its own specification; relate the two in a CHECK", element.Name)}
	}
	for i, view := range o.bound.Views {
		if view.Element == element {
			return &Table{View: view, rows: o.filling.rows(i)}, database, nil
		}
	}
	return nil, nil, sql.ErrTableNotFound.New(name)
}

type overlaidDatabase struct {
	sql.Database
	sql.ViewDatabase
	overlay *overlay
}

func (d *overlaidDatabase) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	o, key := d.overlay, nameOf(d.Name(), name)
	element := o.own(d.Name(), name)
	var view sql.ViewDefinition
	switch {
	case element == nil:
		var found bool
		var err error
		if view, found, err = d.ViewDatabase.GetViewDefinition(ctx, name); err != nil || !found {
			return view, found, err
		}
		if err := o.read(ctx, key); err != nil {
			return view, false, err
		}
	case element.Kind == spec.ChooseView:
		return view, false, nil
	case element == o.inside:
		return view, false, &wordError{name, errors.New("the view is defined in terms of itself; for recursion, use WITH RECURSIVE")}
	default:
		view = sql.ViewDefinition{
			Name: element.Name, TextDefinition: element.Body.SQL, SqlMode: o.bound.mode.String(),
			CreateViewStatement: "CREATE VIEW `" + strings.ReplaceAll(element.Name, "`", "``") + "` AS " + element.Body.SQL,
		}
	}
	if o.expanded[key]++; o.expanded[key] > viewUses {
		return view, false, &wordError{name, fmt.Errorf(
			"view %s is defined in terms of itself, or is used more than %d times in one element", name, viewUses)}
	}
	return view, true, nil
}
