// Package catalog keeps specifications and their solutions in storage, and carries out the statements on them.
//
// Every method works in the transaction of its context. After an error the caller undoes the statement.
package catalog

import (
	"encoding/json"
	"fmt"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage"
)

// Catalog is safe for concurrent use.
type Catalog struct {
	store    *storage.Store
	analyzer *analyzer.Analyzer
	listener Listener

	mu       sync.Mutex
	activity map[string]activity // by definition.ID, and for repairs by liveRun.ID; idle specifications without a failure are left out
}

// activity is what is known of a specification only while the process runs.
type activity struct {
	solves  int    // running now
	failure string // of the last solve
}

// New returns the catalog of a store, whose SQL the analyzer binds.
func New(store *storage.Store, a *analyzer.Analyzer) *Catalog {
	return &Catalog{store: store, analyzer: a, activity: map[string]activity{}}
}

// Name names a specification. Letter case does not matter.
type Name = storage.Name

// Resolve returns the full name of a specification, whose database must exist. An empty one is the current one.
func (c *Catalog) Resolve(ctx *sql.Context, database, name string) (Name, error) {
	if database == "" {
		if database = ctx.GetCurrentDatabase(); database == "" {
			return Name{}, sql.ErrNoDatabaseSelected.New()
		}
	}
	found, err := c.analyzer.Catalog.Database(ctx, database)
	if err != nil {
		return Name{}, err
	}
	return Name{Database: found.Name(), Name: name}, nil
}

// note changes a specification's activity, and returns it.
func (c *Catalog) note(id string, change func(*activity)) activity {
	c.mu.Lock()
	defer c.mu.Unlock()
	a := c.activity[id]
	change(&a)
	if c.activity[id] = a; a == (activity{}) {
		delete(c.activity, id)
	}
	return a
}

func (c *Catalog) find(ctx *sql.Context, name Name) (*definition, error) {
	if d, err := load[definition](ctx, c.store, definitionKind, name); d != nil || err != nil {
		return d, err
	}
	return nil, c.missing(ctx, name)
}

// missing returns ErrMissing, with a near name if there is one.
func (c *Catalog) missing(ctx *sql.Context, name Name) error {
	records, err := c.store.ListRecords(ctx, name.Database, definitionKind)
	if err != nil {
		return err
	}
	var names []string
	for _, r := range records {
		if _, err := c.open(ctx, Name{Database: name.Database, Name: r.Name}); err == nil {
			names = append(names, r.Name)
		}
	}
	advice := "SHOW SPECIFICATIONS lists them"
	if guess := grammar.Suggest(name.Name, names); guess != "" {
		advice = "did you mean " + guess + "?"
	}
	return fmt.Errorf("specification %s %w in database %s; %s", name.Name, ErrMissing, name.Database, advice)
}

// load returns nil for a record that does not exist.
func load[T definition | outcome | liveRun](ctx *sql.Context, store *storage.Store, kind string, name Name) (*T, error) {
	value, found, err := store.GetRecord(ctx, name.Database, kind, name.Name)
	if err != nil || !found {
		return nil, err
	}
	record := new(T)
	if err := json.Unmarshal(value, record); err != nil {
		return nil, fmt.Errorf("the stored %s of %s is damaged: %w", kind, name.Name, err)
	}
	return record, nil
}

func save[T definition | outcome | liveRun](ctx *sql.Context, store *storage.Store, kind string, name Name, record *T) error {
	value, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return store.PutRecord(ctx, name.Database, kind, name.Name, value)
}
