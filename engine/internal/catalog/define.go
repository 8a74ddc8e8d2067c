package catalog

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/spec"
)

// Errors that IF NOT EXISTS and IF EXISTS turn into notes.
var (
	ErrExists  = errors.New("already exists")
	ErrMissing = errors.New("does not exist")
)

// claim takes the turn to change a specification, and returns its definition as it is then, or nil.
func (c *Catalog) claim(ctx *sql.Context, name Name, o *outcome) (*definition, error) {
	if err := save(ctx, c.store, outcomeKind, name, o); err != nil {
		return nil, err
	}
	return load[definition](ctx, c.store, definitionKind, name)
}

// Create binds and stores a specification, and creates its views.
func (c *Catalog) Create(ctx *sql.Context, name Name, s *grammar.Statement) error {
	for _, e := range s.Specification.Elements {
		if !e.IsView() {
			continue
		}
		if err := c.require(ctx, name, []string{e.Name}, sql.PrivilegeType_CreateView); err != nil {
			return err
		}
	}
	sources, err := c.storedSources(ctx, name)
	if err != nil {
		return err
	}
	old, err := c.claim(ctx, name, &outcome{})
	if err != nil {
		return err
	}
	if old != nil {
		if !s.OrReplace {
			return fmt.Errorf("specification %s %w; use CREATE OR REPLACE SPECIFICATION to change it", old.Name, ErrExists)
		}
		if err := c.dropViews(ctx, name, old, sources); err != nil {
			return err
		}
		// The new text must not run with the privileges of whoever started the old one.
		if wasLive, err := c.endRun(ctx, name); err != nil {
			return err
		} else if wasLive {
			ctx.Warn(warningCode, "specification %s is no longer live; run START SPECIFICATION %[1]s", name.Name)
		}
	}
	for i := range s.Specification.Elements {
		if err := c.checkFree(ctx, name.Database, &s.Specification.Elements[i]); err != nil {
			return err
		}
	}
	problem, err := c.bind(ctx, name.Database, s.Specification)
	if err != nil {
		return err
	}
	d := &definition{Name: name.Name, ID: rand.Text(), Text: []byte(s.Definition)}
	for _, view := range problem.Views() {
		if err := c.createView(ctx, name, s.Specification, view); err != nil {
			return err
		}
		d.Views = append(d.Views, view.Name)
	}
	if sources, err = c.sourcesOf(ctx, problem); err != nil {
		return err
	}
	if err := save(ctx, c.store, outcomeKind, name, &outcome{Sources: sources}); err != nil {
		return err
	}
	return save(ctx, c.store, definitionKind, name, d)
}

func (c *Catalog) checkFree(ctx *sql.Context, database string, e *spec.Element) error {
	if !e.IsView() {
		return nil
	}
	other, found, err := c.store.Describe(ctx, database, e.Name)
	if err != nil || !found {
		return err
	}
	holder := "a table"
	if other.Owner != "" {
		holder = "a view of specification " + other.Owner
	} else if other.View {
		holder = "another view"
	}
	return e.Mistake(e.At, fmt.Errorf("%s already exists as %s; give this view another name", other.Name, holder))
}

func (c *Catalog) createView(ctx *sql.Context, owner Name, s *spec.Specification, view solver.View) error {
	if !view.Chosen {
		return c.store.CreateOwnedView(ctx, owner.Database, view.Name, owner.Name, view.Query)
	}
	var text string
	for _, e := range s.Elements {
		if e.IsView() && e.Name == view.Name {
			text = e.Body.SQL
		}
	}
	return c.store.CreateOwnedTable(ctx, owner.Database, view.Name, owner.Name, view.Schema, text)
}

// Drop removes a specification with its views and its solution.
func (c *Catalog) Drop(ctx *sql.Context, name Name) error {
	sources, err := c.storedSources(ctx, name)
	if err != nil {
		return err
	}
	d, err := c.claim(ctx, name, &outcome{})
	if err != nil {
		return err
	}
	if d == nil {
		return c.missing(ctx, name)
	}
	if err := c.dropViews(ctx, name, d, sources); err != nil {
		return err
	}
	if _, err := c.endRun(ctx, name); err != nil {
		return err
	}
	if err := c.store.DeleteRecord(ctx, name.Database, outcomeKind, name.Name); err != nil {
		return err
	}
	return c.store.DeleteRecord(ctx, name.Database, definitionKind, name.Name)
}

func (c *Catalog) dropViews(ctx *sql.Context, name Name, d *definition, sources []source) error {
	if err := c.require(ctx, name, d.Views, sql.PrivilegeType_Drop); err != nil {
		return err
	}
	if err := c.requireSources(ctx, name, sources); err != nil {
		return err
	}
	for _, view := range d.Views {
		if err := c.store.DropOwned(ctx, name.Database, view); err != nil {
			return err
		}
	}
	c.note(d.ID, func(a *activity) { a.failure = "" })
	return nil
}

// bind fails unless ctx's user may select all that the specification reads.
func (c *Catalog) bind(ctx *sql.Context, database string, s *spec.Specification) (*solver.Problem, error) {
	return sql.RunInterpreted(ctx, func(ctx *sql.Context) (*solver.Problem, error) {
		problem, err := solver.Bind(ctx, c.analyzer, database, s)
		return problem, cmp.Or(accounts.Refusal(err), c.blameTemporary(ctx, database, err))
	})
}

var tableNotFound = regexp.MustCompile(`^table not found: ([^;,]+)`)

// blameTemporary mends the advice about a missing table that is a temporary one, which binding does not see.
func (c *Catalog) blameTemporary(ctx *sql.Context, database string, err error) error {
	mistake, ok := errors.AsType[*spec.Error](err)
	if !ok {
		return err
	}
	if match := tableNotFound.FindStringSubmatch(mistake.Err.Error()); match != nil {
		if temporary, _ := c.store.IsTemporary(ctx, database, match[1]); temporary {
			mistake.Err = fmt.Errorf("a specification cannot read the temporary table %s, which other sessions do not see", match[1])
		}
	}
	return err
}

// rebind binds a stored specification to the tables as they are now.
func (c *Catalog) rebind(ctx *sql.Context, database string, d *definition) (*spec.Specification, *solver.Problem, error) {
	s, err := grammar.ParseSpecification(string(d.Text))
	if err != nil {
		return nil, nil, d.blame(err)
	}
	problem, err := c.bind(ctx, database, s)
	return s, problem, d.blame(err)
}

// blame hides the position of a mistake from callers, who would take it for one in the running statement.
// In the message it counts from the start of the definition.
func (d *definition) blame(err error) error {
	if mistake, ok := errors.AsType[*spec.Error](err); ok {
		return fmt.Errorf("specification %s, %s, line %d, column %d: %w",
			d.Name, mistake.Element, mistake.At.Line, mistake.At.Column, mistake.Err)
	}
	return err
}
