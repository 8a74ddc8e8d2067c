// Package accounts keeps users, roles and grants in storage, and decides what a session may do.
//
// The library's grant tables are only ever a copy of the stored record. A statement changes a draft of them,
// which is stored and only then takes effect, so one that fails changes nothing.
package accounts

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

// The store-wide record, in the library's serial form. It is part of the stored format.
const (
	recordKind = "accounts"
	recordName = "all"
)

// root is the account of embedded sessions. It always exists, and has every privilege.
var root = mysql_db.UserPrimaryKey{User: "root", Host: "localhost"}

var errRoot = errors.New("'root'@'localhost' cannot be dropped or lose a privilege; give it a password instead")

// Accounts is safe for concurrent use.
type Accounts struct {
	store *storage.Store
	live  *mysql_db.MySQLDb

	mu           sync.Mutex // held for a whole change
	stored       []byte
	rootPassword string // for this run only
}

// Open fills the grant tables from the store. A new store has only root, without a password.
func Open(store *storage.Store, live *mysql_db.MySQLDb) (*Accounts, error) {
	a := &Accounts{store: store, live: live}
	ctx := sql.NewEmptyContext()
	stored, found, err := store.GetRecord(ctx, "", recordKind, recordName)
	if err == nil && !found {
		first := mysql_db.CreateEmptyMySQLDb()
		first.AddRootAccount()
		stored, err = encode(ctx, first)
	}
	if err == nil {
		a.stored = stored
		err = a.publish(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the accounts: %w", err)
	}
	live.SetEnabled(true)
	return a, nil
}

// publish makes the stored accounts, and this run's root password, those in force.
func (a *Accounts) publish(ctx *sql.Context) error {
	editor := a.live.Editor()
	defer editor.Close()
	if err := a.live.OverwriteUsersAndGrantData(ctx, editor, a.stored); err != nil || a.rootPassword == "" {
		return err
	}
	for _, host := range []string{root.Host, "%"} {
		editor.RemoveUser(mysql_db.UserPrimaryKey{User: root.User, Host: host})
		a.live.AddEphemeralSuperUser(editor, root.User, host, a.rootPassword)
	}
	return nil
}

// change lets edit work on a draft of the grant tables, and then stores and publishes that.
func (a *Accounts) change(ctx *sql.Context, edit func(draft *mysql_db.MySQLDb) error) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	draft := mysql_db.CreateEmptyMySQLDb()
	draft.SetPersister(&mysql_db.NoopPersister{})
	if err := draft.LoadData(ctx, a.stored); err != nil {
		return err
	}
	if err := edit(draft); err != nil {
		return err
	}
	if user, found := lookUp(draft, root); !found ||
		user.PrivilegeSet.Count() < mysql_db.NewPrivilegeSetWithAllPrivileges().Count() {
		return errRoot
	}
	encoded, err := encode(ctx, draft)
	if err != nil {
		return err
	}
	if err := a.save(ctx, encoded); err != nil {
		return fmt.Errorf("cannot store the accounts: %w", err)
	}
	a.stored = encoded
	return a.publish(ctx)
}

// save commits in a transaction of its own, since no ROLLBACK undoes a change of accounts.
func (a *Accounts) save(parent context.Context, encoded []byte) error {
	session := a.store.NewSession(sql.NewBaseSession())
	defer session.Close()
	ctx := sql.NewContext(context.WithoutCancel(parent), sql.WithSession(session))
	tx, err := session.StartTransaction(ctx, sql.ReadWrite)
	if err != nil {
		return err
	}
	ctx.SetTransaction(tx)
	if err := a.store.PutRecord(ctx, "", recordKind, recordName, encoded); err != nil {
		return err
	}
	return session.CommitTransaction(ctx, tx)
}

type capture struct{ data []byte }

func (c *capture) Persist(_ *sql.Context, data []byte) error {
	c.data = data
	return nil
}

func encode(ctx *sql.Context, tables *mysql_db.MySQLDb) ([]byte, error) {
	var c capture
	tables.SetPersister(&c)
	editor := tables.Editor()
	defer editor.Close()
	err := tables.Persist(ctx, editor)
	return c.data, err
}

func lookUp(tables *mysql_db.MySQLDb, key mysql_db.UserPrimaryKey) (*mysql_db.User, bool) {
	reader := tables.Reader()
	defer reader.Close()
	return reader.GetUser(key)
}

// SetRootPassword implements backend.Accounts.
func (a *Accounts) SetRootPassword(password string) error {
	if password == "" {
		return errors.New("the root password is empty")
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.rootPassword = password
	return a.publish(sql.NewEmptyContext())
}

// RootHasPassword implements backend.Accounts.
func (a *Accounts) RootHasPassword() bool {
	user, found := lookUp(a.live, root)
	return found && user.AuthString != ""
}

// Admit implements backend.Accounts.
func (a *Accounts) Admit(name string, from net.Addr) (sql.Client, error) {
	denied := func(why string) (sql.Client, error) {
		return sql.Client{}, mysql.NewSQLError(mysql.ERAccessDeniedError, mysql.SSAccessDeniedError,
			"Access denied for user '%s'%s", name, why)
	}
	address, err := netip.ParseAddrPort(from.String())
	if err != nil {
		return denied(": the client has no IP address")
	}
	reader := a.live.Reader()
	defer reader.Close()
	user := a.live.GetUser(reader, name, address.Addr().String(), false)
	switch {
	case user == nil || user.Locked:
		return denied("")
	case user.AuthString == "" && !address.Addr().IsLoopback():
		return denied(": an account without a password can connect only from the server's own machine")
	}
	return sql.Client{User: user.User, Address: user.Host}, nil
}
