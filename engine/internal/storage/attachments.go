package storage

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// Attachment is a database that another server keeps. Nothing of it is stored.
type Attachment interface {
	sql.Database
	// Begin returns its side of a new transaction, without waiting.
	Begin() Guest
	// Losses counts the connections that have failed so far.
	Losses() uint64
	Close() error
}

// Guest is an attachment's side of a transaction.
type Guest interface {
	// Stamp is Store.Stamp in the guest's snapshot.
	Stamp(ctx *sql.Context, table string) (uint64, error)
	// Began reports whether it has taken a snapshot, and InUse whether rows were read from that or written.
	Began() bool
	InUse() bool
	// Writes counts the statements that have written. Restore undoes all but the first of them.
	Writes() int
	Restore(writes int)
	Commit(context.Context) error
	// Close rolls back what is not committed.
	Close()
}

// RefuseDefinition is the error for creating, altering or dropping anything in an attached database.
func RefuseDefinition(database string) error {
	return fmt.Errorf("%s is an attached database, in which only rows can be read and written; "+
		"define tables on its own server, and keep specifications and views in a local database", database)
}

// CheckAttachable fails unless a name is free for an attachment.
func (s *Store) CheckAttachable(name string) error {
	const longest = 64
	switch {
	case name == "" || len(name) > longest || strings.ContainsAny(name, ":@/"): // which may be a misplaced DSN
		return fmt.Errorf("an attached database needs a name of 1 to %d bytes, without ':', '@' or '/'", longest)
	case s.attachment(name) != nil:
		return fmt.Errorf("cannot attach %s twice", name)
	case strings.EqualFold(name, "mysql") || strings.EqualFold(name, sql.InformationSchemaDatabaseName) || s.HasDatabase(nil, name):
		return fmt.Errorf("cannot attach %s: a local database has that name; attach it under another", name)
	}
	return nil
}

// Attach adds a database until the store closes. It must come before any statement.
func (s *Store) Attach(a Attachment) { s.attachments = append(s.attachments, a) }

// HasAttachments reports whether any database is attached.
func (s *Store) HasAttachments() bool { return len(s.attachments) > 0 }

func (s *Store) attachment(name string) Attachment {
	for _, a := range s.attachments {
		if catalog.Fold(a.Name()) == catalog.Fold(name) {
			return a
		}
	}
	return nil
}

// guests are the attachments that a transaction has touched. At most one has writes, so its count marks a moment.
type guests struct {
	mu  sync.Mutex // a solve binds on several threads
	all map[Attachment]Guest
}

func (g *guests) of(a Attachment) Guest {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.all == nil {
		g.all = map[Attachment]Guest{}
	}
	if g.all[a] == nil {
		g.all[a] = a.Begin()
	}
	return g.all[a]
}

// find returns a guest that passes the test, or nil.
func (g *guests) find(test func(Guest) bool) (Attachment, Guest) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for a, guest := range g.all {
		if test(guest) {
			return a, guest
		}
	}
	return nil, nil
}

func (g *guests) writer() (Attachment, Guest) {
	return g.find(func(guest Guest) bool { return guest.Writes() > 0 })
}

func (g *guests) mark() int {
	if _, guest := g.writer(); guest != nil {
		return guest.Writes()
	}
	return 0
}

func (g *guests) restore(mark int) {
	if _, guest := g.writer(); guest != nil {
		guest.Restore(mark)
	}
}

func (g *guests) dismiss(test func(Guest) bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	maps.DeleteFunc(g.all, func(_ Attachment, guest Guest) bool {
		if !test(guest) {
			return false
		}
		guest.Close()
		return true
	})
}

func anyGuest(Guest) bool { return true }

// HasGuests reports whether the transaction of ctx has touched an attached database.
func HasGuests(ctx *sql.Context) bool {
	if ctx.Session == nil {
		return false
	}
	tx, ok := ctx.GetTransaction().(*transaction)
	if !ok || !tx.store.HasAttachments() {
		return false
	}
	_, guest := tx.guests.find(anyGuest)
	return guest != nil
}

// Guest returns an attachment's side of the transaction of ctx, or nil if there is no transaction.
func (s *Store) Guest(ctx *sql.Context, a Attachment) Guest {
	tx, err := s.current(ctx)
	if err != nil {
		return nil
	}
	return tx.guests.of(a)
}

// LocksReads reports whether the statement of ctx is a locking read.
func (s *Store) LocksReads(ctx *sql.Context) bool { return s.locksReads(ctx) }

// ClaimGuest is Guest for a write.
func (s *Store) ClaimGuest(ctx *sql.Context, a Attachment) (Guest, error) {
	tx, err := s.current(ctx)
	if err != nil {
		return nil, err
	}
	switch other, _ := tx.guests.writer(); {
	case tx.readOnly:
		return nil, sql.ErrReadOnlyTransaction.New()
	case tx.firesTriggers():
		return nil, fmt.Errorf("a trigger cannot write to the attached database %s", a.Name())
	case other != nil && other != a:
		return nil, fmt.Errorf("one transaction cannot write to two attached databases, %s and %s; COMMIT in between", other.Name(), a.Name())
	}
	return tx.guests.of(a), nil
}

// Rollback also ends the guests.
func (tx *transaction) Rollback() {
	tx.guests.dismiss(anyGuest)
	tx.Txn.Rollback()
}

// commit starts with the attached side, which is the likelier to fail.
func (tx *transaction) commit(ctx *sql.Context) error {
	defer tx.Rollback()
	a, guest := tx.guests.writer()
	if guest == nil {
		return tx.commitLocally(ctx)
	}
	if err := guest.Commit(ctx); err != nil {
		return err
	}
	if err := tx.commitLocally(ctx.WithContext(context.WithoutCancel(ctx))); err != nil {
		// The cause's number is dropped: a client that retried would write the attached side twice.
		return errors.New("the changes to the attached database " + a.Name() + " are committed, but the local ones are not: " + err.Error())
	}
	return nil
}

// attachedStamp is a table of an attachment as the reader of a feed last saw it.
type attachedStamp struct {
	attachment Attachment
	table      string
	stamp      uint64
}

func (a attachedStamp) changed(ctx *sql.Context, g *guests) (bool, error) {
	stamp, err := g.of(a.attachment).Stamp(ctx, a.table)
	return stamp != a.stamp, err
}

// PollAttachments wakes the feeds whose attached tables have changed. It also wakes those whose readers may have failed
// for a cause that no change announces: a lost connection since the last poll, or a table that was missing.
// It is for one goroutine.
func (s *Store) PollAttachments(ctx *sql.Context) {
	var losses uint64
	for _, a := range s.attachments {
		losses += a.Losses()
	}
	lost := losses != s.polledLosses
	s.polledLosses = losses
	var snapshots guests
	defer snapshots.dismiss(anyGuest)
	for _, f := range s.openFeeds() {
		f.mu.Lock()
		unbound, tables := f.names == nil, f.attached
		f.mu.Unlock()
		if unbound || slices.ContainsFunc(tables, func(t attachedStamp) bool {
			changed, err := t.changed(ctx, &snapshots)
			return lost || changed || err != nil // the reader will meet the error too
		}) {
			f.wake()
		}
	}
}
