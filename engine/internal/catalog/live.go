package catalog

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/accounts"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/solve"
)

// ErrNotLive says that a specification has not been started, or has been stopped.
var ErrNotLive = errors.New("is not live")

func notLive(name Name) error {
	return fmt.Errorf("specification %s %w; run START SPECIFICATION %s", name.Name, ErrNotLive, name.Name)
}

// Listener is told of commits, on the committer's goroutine. It must not block.
type Listener interface {
	// Switched says that a specification was started or stopped.
	Switched(Name)
	// Solved gives the row of SolveColumns of a solve or a repair.
	Solved(Name, sql.Row)
}

// Listen must be called before any statement runs.
func (c *Catalog) Listen(l Listener) { c.listener = l }

// Key returns the form of a name that is the same for all its spellings.
func Key(name Name) Name {
	return Name{Database: strings.ToLower(name.Database), Name: strings.ToLower(name.Name)}
}

// openToSolve returns the definition of a specification whose views the user may fill.
func (c *Catalog) openToSolve(ctx *sql.Context, name Name) (*definition, error) {
	d, err := c.open(ctx, name)
	if err != nil {
		return nil, err
	}
	return d, c.require(ctx, name, d.Views, sql.PrivilegeType_Update)
}

// Start makes a specification live as ctx's user, or gives a live one other options, once ctx's transaction commits.
// A definer, as user@host, takes the place of that user.
func (c *Catalog) Start(ctx *sql.Context, name Name, options solve.Options, definer string) error {
	client, err := c.runAs(ctx, definer)
	if err != nil {
		return err
	}
	if err := c.store.LockRecord(ctx, name.Database, liveKind, name.Name); err != nil {
		return err
	}
	d, err := c.openToSolve(ctx, name)
	if err != nil {
		return err
	}
	_, problem, err := c.rebind(ctx, name.Database, d)
	if err != nil {
		return err
	}
	if err := c.refuseCycle(ctx, name, problem); err != nil {
		return err
	}
	l := &liveRun{ID: rand.Text(), Definition: d.ID, User: client.User, Host: client.Address, Options: storedOptions(options)}
	if err := l.capture(ctx, string(d.Text)); err != nil {
		return err
	}
	if err := save(ctx, c.store, liveKind, name, l); err != nil {
		return err
	}
	return c.store.AfterCommit(ctx, func() { c.listener.Switched(name) })
}

func (c *Catalog) runAs(ctx *sql.Context, definer string) (sql.Client, error) {
	client := ctx.Client()
	if definer == "" || definer == client.User+"@"+client.Address {
		return client, nil
	}
	if !c.analyzer.Catalog.MySQLDb.UserActivePrivilegeSet(ctx).Has(sql.PrivilegeType_Super) {
		return client, mysql.NewSQLError(mysql.ERSpecifiedAccessDenied, mysql.SSClientError,
			"Access denied; you need the SUPER privilege to name another definer")
	}
	at := strings.LastIndexByte(definer, '@')
	return sql.Client{User: definer[:at], Address: definer[at+1:]}, nil
}

// Stop ends what Start began. The views keep what they hold.
func (c *Catalog) Stop(ctx *sql.Context, name Name) error {
	d, err := c.openToSolve(ctx, name)
	if err != nil {
		return err
	}
	wasLive, err := c.endRun(ctx, name)
	if err == nil && !wasLive {
		ctx.Session.Warn(&sql.Warning{Level: "Note", Code: warningCode, Message: "specification " + d.Name + " is not live"})
	}
	return err
}

func (c *Catalog) endRun(ctx *sql.Context, name Name) (wasLive bool, err error) {
	if err := c.store.LockRecord(ctx, name.Database, liveKind, name.Name); err != nil {
		return false, err
	}
	if l, err := load[liveRun](ctx, c.store, liveKind, name); l == nil {
		return false, err
	}
	if err := c.store.DeleteRecord(ctx, name.Database, liveKind, name.Name); err != nil {
		return false, err
	}
	return true, c.store.AfterCommit(ctx, func() { c.listener.Switched(name) })
}

// Started returns the specifications of all databases that have been started and not stopped.
func (c *Catalog) Started(ctx *sql.Context) (names []Name, err error) {
	for _, database := range c.store.AllDatabases(ctx) {
		records, err := c.store.ListRecords(ctx, database.Name(), liveKind)
		if err != nil {
			return nil, err
		}
		for _, record := range records {
			names = append(names, Name{Database: database.Name(), Name: record.Name})
		}
	}
	return names, nil
}

// standing is all that is stored of a specification.
type standing struct {
	definition *definition
	live       *liveRun // nil unless it is live
	outcome    *outcome
}

func (c *Catalog) standingOf(ctx *sql.Context, name Name) (s standing, err error) {
	if s.definition, err = load[definition](ctx, c.store, definitionKind, name); err != nil {
		return s, err
	}
	if s.live, err = load[liveRun](ctx, c.store, liveKind, name); err != nil {
		return s, err
	}
	if s.live != nil && (s.definition == nil || s.live.Definition != s.definition.ID) {
		s.live = nil // started in a transaction that did not see the replacement
	}
	if s.outcome, err = load[outcome](ctx, c.store, outcomeKind, name); s.outcome == nil {
		s.outcome = &outcome{}
	}
	return s, err
}

func (c *Catalog) readsChanged(ctx *sql.Context, o *outcome) (bool, error) {
	for _, read := range o.Reads {
		if stamp, err := c.store.Stamp(ctx, read.Database, read.Name); err != nil || stamp != read.Stamp {
			return true, err
		}
	}
	return o.Stale, nil
}

// due reports whether a live specification needs a repair.
func (c *Catalog) due(ctx *sql.Context, s standing) (bool, error) {
	if s.outcome.Run != s.live.ID {
		return true, nil
	}
	return c.readsChanged(ctx, s.outcome)
}

// Due reports whether a live specification needs a repair, and which live specifications it reads.
func (c *Catalog) Due(ctx *sql.Context, name Name) (due bool, upstream []Name, err error) {
	s, err := c.standingOf(ctx, name)
	if err != nil {
		return false, nil, err
	}
	if s.live == nil {
		return false, nil, notLive(name)
	}
	if due, err = c.due(ctx, s); err != nil {
		return false, nil, err
	}
	reads := s.outcome.Sources
	if s.outcome.Run == s.live.ID {
		reads = nil
		for _, read := range s.outcome.Reads {
			reads = append(reads, source{read.Database, read.Name})
		}
	}
	upstream, err = c.liveOwners(ctx, reads)
	return due, upstream, err
}

// behind reports whether a live specification, or a live one that it reads, needs a repair.
func (c *Catalog) behind(ctx *sql.Context, name Name, seen map[Name]bool) (bool, error) {
	if seen[Key(name)] {
		return false, nil
	}
	seen[Key(name)] = true
	due, upstream, err := c.Due(ctx, name)
	for i := 0; i < len(upstream) && !due && err == nil; i++ {
		due, err = c.behind(ctx, upstream[i], seen)
	}
	return due, err
}

// liveOwners returns the live specifications that some of the tables are views of.
func (c *Catalog) liveOwners(ctx *sql.Context, tables []source) (owners []Name, err error) {
	for _, table := range tables {
		object, _, err := c.store.Describe(ctx, table.Database, table.Name)
		if err != nil {
			return nil, err
		}
		owner := Name{Database: table.Database, Name: object.Owner}
		if object.Owner == "" || slices.Contains(owners, owner) {
			continue
		}
		if s, err := c.standingOf(ctx, owner); err != nil {
			return nil, err
		} else if s.live != nil {
			owners = append(owners, owner)
		}
	}
	return owners, nil
}

// refuseCycle fails if a specification's solution leads, through live ones, to a repair of itself.
func (c *Catalog) refuseCycle(ctx *sql.Context, name Name, problem *solver.Problem) error {
	ctx, seen := accounts.AsRoot(ctx), map[Name]bool{}
	var visit func(path []string, problem *solver.Problem) error
	visit = func(path []string, problem *solver.Problem) error {
		var reads []source
		for _, read := range problem.Reads() {
			object, _, err := c.store.Describe(ctx, read.Database, read.Name)
			if err != nil {
				return err
			}
			if Key(Name{Database: read.Database, Name: object.Owner}) == Key(name) {
				return fmt.Errorf("live specifications cannot read each other in a cycle: %s reads %s",
					strings.Join(path, " reads "), name.Name)
			}
			reads = append(reads, source(read))
		}
		owners, err := c.liveOwners(ctx, reads)
		if err != nil {
			return err
		}
		for _, owner := range owners {
			if seen[owner] {
				continue
			}
			seen[owner] = true
			d, err := c.find(ctx, owner)
			if err != nil {
				return err
			}
			if _, next, broken := c.rebind(ctx, owner.Database, d); broken == nil { // a broken one publishes nothing
				if err := visit(append(slices.Clip(path), d.Name), next); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return visit([]string{name.Name}, problem)
}

// MayRead fails unless the specification exists and ctx's user may read it.
func (c *Catalog) MayRead(ctx *sql.Context, name Name) error {
	_, err := c.open(ctx, name)
	return err
}

// LastRow returns the one row of SolveColumns of the last solve or repair, and repeats its warnings.
func (c *Catalog) LastRow(ctx *sql.Context, name Name) ([]sql.Row, error) {
	o, err := c.lastSolve(ctx, name)
	if err != nil {
		return nil, err
	}
	o.warn(ctx)
	return []sql.Row{o.row()}, nil
}
