package storage

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// Session is one client's connection to a store. It has at most one transaction at a time.
type Session struct {
	*sql.BaseSession
	store      *Store
	autocommit bool   // the variable, as the current statement found it
	name       string // marks its temporary tables; empty until it has one
}

var (
	_ sql.TransactionSession    = (*Session)(nil)
	_ sql.LifecycleAwareSession = (*Session)(nil)
)

// NewSession returns a session, which must be closed.
func (s *Store) NewSession(base *sql.BaseSession) *Session {
	return &Session{BaseSession: base, store: s, autocommit: true}
}

// Close rolls back the open transaction, if there is one, and drops the temporary tables.
func (s *Session) Close() {
	s.endTransaction()
	s.dropTemporaries()
}

func (s *Session) endTransaction() {
	if tx := s.open(); tx != nil {
		tx.Rollback()
	}
	s.BaseSession.SetTransaction(nil)
	s.SetIgnoreAutoCommit(false)
}

// AbortStatement undoes the outermost statement. It must come before the statement's rows are closed, since
// go-mysql-server commits then even after an error.
func (s *Session) AbortStatement() {
	if tx := s.open(); tx != nil {
		tx.abandon(tx.statementStart)
		tx.guests.restore(tx.guestStart)
		tx.savepoints = slices.DeleteFunc(tx.savepoints, savepoint.ofTriggers)
	}
}

func (s *Session) open() *transaction {
	if tx, ok := s.GetTransaction().(*transaction); ok && !tx.Ended() {
		return tx
	}
	return nil
}

// SetTransaction makes up for two habits of go-mysql-server. It merely forgets an autocommit transaction that
// failed, which must be rolled back. And it sets the transaction aside for the length of a CALL, although the
// procedure belongs in it, unless the CALL is an autocommit statement by itself.
func (s *Session) SetTransaction(next sql.Transaction) {
	tx := s.open()
	given, _ := next.(*transaction)
	switch {
	case given != nil && given.Ended():
	case tx == nil:
		s.BaseSession.SetTransaction(next)
	case given == tx:
		s.leaveCall(tx)
	case next == nil && tx.firesTriggers():
		s.enterTriggeredCall(tx)
	case next == nil && (s.GetIgnoreAutoCommit() || !s.autocommit):
	default:
		tx.Rollback()
		s.BaseSession.SetTransaction(next)
	}
}

// enterTriggeredCall keeps the statements of a procedure from committing the one whose trigger called it.
func (s *Session) enterTriggeredCall(tx *transaction) {
	if tx.triggeredCalls++; tx.triggeredCalls == 1 && !s.GetIgnoreAutoCommit() {
		tx.commitDeferred = true
		s.SetIgnoreAutoCommit(true)
	}
}

func (s *Session) leaveCall(tx *transaction) {
	if tx.triggeredCalls == 0 {
		tx.statementStart, tx.guestStart = tx.Mark(), tx.guests.mark() // as in MySQL, a CALL that fails keeps what its statements did
	} else if tx.triggeredCalls--; tx.triggeredCalls == 0 && tx.commitDeferred {
		tx.commitDeferred = false
		s.SetIgnoreAutoCommit(false)
	}
}

// ValidateSession is go-mysql-server's only call at the start of every statement.
func (s *Session) ValidateSession(ctx *sql.Context) error {
	s.autocommit = isAutocommit(ctx)
	tx := s.open()
	if tx == nil {
		return nil
	}
	tx.readLock.Store(unlocked)
	if tx.triggeredCalls > 0 {
		return nil
	}
	tx.dropRewrite()
	tx.beforeEdits = nil
	tx.sawTriggers.Store(false)
	switch {
	case ctx.IsInterpreted():
	case !tx.Dirty() && tx.commitsByItself(ctx):
		// Some statements, and preparing one, leave a transaction behind. Its snapshot is too old by now.
		s.endTransaction()
	default:
		tx.statementStart, tx.guestStart = tx.Mark(), tx.guests.mark()
		tx.guests.dismiss(func(g Guest) bool { return !g.Began() }) // those that could not connect try again
	}
	return nil
}

// CommandBegin implements sql.LifecycleAwareSession.
func (s *Session) CommandBegin() error { return nil }

// CommandEnd makes sure that no lock outlives a client's command.
func (s *Session) CommandEnd() {
	if tx := s.open(); tx != nil && tx.HoldsLocks() && !s.GetIgnoreAutoCommit() {
		s.endTransaction()
	} else if tx != nil && s.autocommit && !s.GetIgnoreAutoCommit() {
		tx.guests.dismiss(anyGuest)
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
		s.endTransaction()
	}
}

// CreateSavepoint implements sql.TransactionSession.
func (s *Session) CreateSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.with(given, func(tx *transaction) error {
		if place := tx.savepointNamed(name); place >= 0 && !tx.savepoints[place].ofTriggers() { // those nest
			tx.savepoints = slices.Delete(tx.savepoints, place, place+1)
		}
		tx.savepoints = append(tx.savepoints, savepoint{name, tx.Mark(), tx.guests.mark()})
		return nil
	})
}

// RollbackToSavepoint keeps the savepoint and removes the later ones.
func (s *Session) RollbackToSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.withSavepoint(given, name, func(tx *transaction, place int) {
		if tx.savepoints[place].ofTriggers() {
			tx.abandon(tx.savepoints[place].mark)
		} else {
			tx.Restore(tx.savepoints[place].mark)
		}
		tx.guests.restore(tx.savepoints[place].guestMark)
		tx.savepoints = tx.savepoints[:place+1]
	})
}

// ReleaseSavepoint removes the savepoint and the later ones.
func (s *Session) ReleaseSavepoint(_ *sql.Context, given sql.Transaction, name string) error {
	return s.withSavepoint(given, name, func(tx *transaction, place int) { tx.savepoints = tx.savepoints[:place] })
}

func (s *Session) withSavepoint(given sql.Transaction, name string, f func(*transaction, int)) error {
	return s.with(given, func(tx *transaction) error {
		place := tx.savepointNamed(name)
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
