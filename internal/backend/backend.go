// Package backend lets package server reach the inside of an engine, which package engine does not export.
package backend

import (
	"fmt"
	"net"

	gms "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"
)

// Backend is the SQL engine of a database.
type Backend struct {
	SQL *gms.Engine
	// NewSession returns a session in the default database. Its owner must close it.
	NewSession func(*sql.BaseSession) Session
	// CountPlaceholders counts the ? of a statement.
	CountPlaceholders func(statement string) int
	Guard             *GuardPost
	Accounts          Accounts
}

// Accounts is what a server needs beside the library's check of passwords.
type Accounts interface {
	// SetRootPassword gives root a password until the engine closes, and lets it connect from any host.
	SetRootPassword(password string) error
	// RootHasPassword reports whether root has a password, stored or for this run.
	RootHasPassword() bool
	// Admit returns the account of a client whose password has been checked, for its session.
	// It refuses an account without a password unless the client is on a loopback address.
	Admit(user string, from net.Addr) (sql.Client, error)
}

// Session is the state of one connection.
type Session interface {
	sql.TransactionSession
	// AbortStatement undoes the writes since ValidateSession. The library calls that only after it has parsed a
	// statement, so whoever aborts must call it first: or else a syntax error undoes the statement before.
	AbortStatement()
	// Close rolls back what is open.
	Close()
}

// Handle hides a Backend from all but this package. A type that embeds it gains no exported name.
type Handle struct{ backend *Backend }

// NewHandle returns a handle on b.
func NewHandle(b *Backend) Handle { return Handle{b} }

func (h Handle) unwrap() *Backend { return h.backend }

// Of returns the backend of a value that embeds a Handle.
func Of(holder interface{ unwrap() *Backend }) *Backend { return holder.unwrap() }

// Recover, when deferred, turns a panic into an error.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
	}
}
