package catalog

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/solver"
)

// A privilege on a specification is that privilege on each of its views. Whatever is stored of it needs SELECT on its
// sources besides, and binding it needs SELECT on what it reads now. The user is always that of the context.

// open returns the definition of a specification that the user may read.
func (c *Catalog) open(ctx *sql.Context, name Name) (*definition, error) {
	d, err := c.find(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := c.require(ctx, name, d.Views, sql.PrivilegeType_Select); err != nil {
		return nil, err
	}
	return d, c.requireStoredSources(ctx, name)
}

// MayReadView refuses a view of a specification to a user who may not select its sources. Any other name passes.
func (c *Catalog) MayReadView(ctx *sql.Context, database, name string) error {
	if accounts.IsRoot(ctx) {
		return nil
	}
	object, _, err := c.store.Describe(ctx, database, name)
	if err != nil || object.Owner == "" {
		return err
	}
	return c.requireStoredSources(ctx, Name{Database: database, Name: object.Owner})
}

func (c *Catalog) require(ctx *sql.Context, name Name, views []string, privilege sql.PrivilegeType) error {
	for _, view := range views {
		why := ", a view of specification " + name.Name
		if err := accounts.Require(ctx, c.analyzer.Catalog.MySQLDb, privilege, name.Database, view, why); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) requireStoredSources(ctx *sql.Context, name Name) error {
	sources, err := c.storedSources(ctx, name)
	if err != nil {
		return err
	}
	return c.requireSources(ctx, name, sources)
}

func (c *Catalog) requireSources(ctx *sql.Context, name Name, sources []source) error {
	why := ", which specification " + name.Name + " reads"
	for _, s := range sources {
		if err := accounts.Require(ctx, c.analyzer.Catalog.MySQLDb, sql.PrivilegeType_Select, s.Database, s.Name, why); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) storedSources(ctx *sql.Context, name Name) ([]source, error) {
	o, err := load[outcome](ctx, c.store, outcomeKind, name)
	if o == nil {
		return nil, err
	}
	for _, read := range o.Reads { // a record need not have Sources
		o.Sources = append(o.Sources, source{read.Database, read.Name})
	}
	return distinct(o.Sources), nil
}

// sourcesOf returns what a problem reads, with the sources of the other specifications whose views are among that.
func (c *Catalog) sourcesOf(ctx *sql.Context, problem *solver.Problem) (sources []source, err error) {
	for _, read := range problem.Reads() {
		sources = append(sources, source(read))
		object, _, err := c.store.Describe(ctx, read.Database, read.Name)
		if err != nil {
			return nil, err
		}
		if object.Owner == "" {
			continue
		}
		further, err := c.storedSources(ctx, Name{Database: read.Database, Name: object.Owner})
		if err != nil {
			return nil, err
		}
		sources = append(sources, further...)
	}
	return distinct(sources), nil
}

func distinct(sources []source) []source {
	slices.SortFunc(sources, func(a, b source) int {
		return cmp.Or(cmp.Compare(a.Database, b.Database), cmp.Compare(a.Name, b.Name))
	})
	return slices.Compact(sources)
}
