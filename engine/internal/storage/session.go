package storage

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
)

// Session is one client's connection to a store. It has at most one transaction at a time.
type Session struct {
	*sql.BaseSession
	store *Store
}

var (
	_ sql.TransactionSession    = (*Session)(nil)
	_ sql.LifecycleAwareSession = (*Session)(nil)
)

// NewSession returns a session, which must be closed.
func (s *Store) NewSession(base *sql.BaseSession) *Session {
	return &Session{BaseSession: base, store: s}
}

// Close rolls back the open transaction, if there is one.
func (s *Session) Close() {
	s.SetTransaction(nil)
	s.SetIgnoreAutoCommit(false)
}

// AbortStatement undoes the outermost statement. It must come before the statement's rows are closed, since
// go-mysql-server commits then even after an error.
func (s *Session) AbortStatement() {
	if tx := s.open(); tx != nil {
		tx.abandon(tx.statementStart)
	}
}

func (s *Session) open() *transaction {
	if tx, ok := s.GetTransaction().(*transaction); ok && !tx.Ended() {
		return tx
	}
	return nil
}

// SetTransaction rolls back the transaction that it replaces; go-mysql-server merely forgets a failed one.
func (s *Session) SetTransaction(next sql.Transaction) {
	if tx := s.open(); tx != nil && sql.Transaction(tx) != next {
		tx.Rollback()
	}
	s.BaseSession.SetTransaction(next)
}

// ValidateSession is go-mysql-server's only call at the start of every statement.
func (s *Session) ValidateSession(ctx *sql.Context) error {
	tx := s.open()
	if tx == nil {
		return nil
	}
	tx.beforeEdits = nil
	tx.sawTriggers.Store(false)
	switch {
	case ctx.IsInterpreted():
	case !tx.Dirty() && commitsByItself(ctx):
		// Some statements, and preparing one, leave a transaction behind. Its snapshot is too old by now.
		s.SetTransaction(nil)
	default:
		tx.statementStart = tx.Mark()
	}
	return nil
}

// CommandBegin implements sql.LifecycleAwareSession.
func (s *Session) CommandBegin() error { return nil }

// CommandEnd makes sure that no lock outlives a client's command.
func (s *Session) CommandEnd() {
	if tx := s.open(); tx != nil && tx.HoldsLocks() && !s.GetIgnoreAutoCommit() {
		s.SetTransaction(nil)
	}
}

// SessionEnd implements sql.LifecycleAwareSession.
func (s *Session) SessionEnd() { s.Close() }

// StartTransaction implements sql.TransactionSession.
func (s *Session) StartTransaction(_ *sql.Context, mode sql.TransactionCharacteristic) (sql.Transaction, error) {
	tx, err := s.store.begin()
	if err != nil {
		return nil, err
	}
	tx.readOnly = mode == sql.ReadOnly
	return tx, nil
}

// CommitTransaction ends the transaction even if it fails.
func (s *Session) CommitTransaction(ctx *sql.Context, given sql.Transaction) error {
	return s.with(given, func(tx *transaction) error {
		defer s.forget(tx)
		return tx.commit(ctx)
	})
}

// Rollback implements sql.TransactionSession.
func (s *Session) Rollback(_ *sql.Context, given sql.Transaction) error {
	return s.with(given, func(tx *transaction) error {
		tx.Rollback()
		s.forget(tx)
		return nil
	})
}

// forget also ends the effect of BEGIN, which go-mysql-server keeps after an implicit or a failed commit.
func (s *Session) forget(tx *transaction) {
	if s.GetTransaction() == sql.Transaction(tx) {
		s.Close()
	}
}

// CreateSavepoint implements sql.TransactionSession.
func (s *Session) CreateSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.with(given, func(tx *transaction) error {
		tx.savepoints = slices.DeleteFunc(tx.savepoints, func(p savepoint) bool { return strings.EqualFold(p.name, name) })
		tx.savepoints = append(tx.savepoints, savepoint{name, tx.Mark()})
		return nil
	})
}

// RollbackToSavepoint keeps the savepoint and removes the later ones.
func (s *Session) RollbackToSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.withSavepoint(given, name, func(tx *transaction, place int) {
		if name == rowexec.TriggerSavePointPrefix {
			tx.abandon(tx.savepoints[place].mark)
		} else {
			tx.Restore(tx.savepoints[place].mark)
		}
		tx.savepoints = tx.savepoints[:place+1]
	})
}

// ReleaseSavepoint removes the savepoint and the later ones.
func (s *Session) ReleaseSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.withSavepoint(given, name, func(tx *transaction, place int) { tx.savepoints = tx.savepoints[:place] })
}

func (s *Session) withSavepoint(given sql.Transaction, name string, f func(*transaction, int)) error {
	return s.with(given, func(tx *transaction) error {
		place := slices.IndexFunc(tx.savepoints, func(p savepoint) bool { return strings.EqualFold(p.name, name) })
		if place < 0 {
			return sql.ErrSavepointDoesNotExist.New(name)
		}
		f(tx, place)
		return nil
	})
}

func (s *Session) with(given sql.Transaction, f func(*transaction) error) error {
	tx, ok := given.(*transaction)
	if !ok {
		return errNoTransaction
	}
	return f(tx)
}
