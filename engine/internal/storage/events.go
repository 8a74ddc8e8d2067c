package storage

import (
	"errors"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
)

// A database has no events, but must be able to list them: clients ask when they show a schema.
var _ sql.EventDatabase = (*database)(nil)

var errNoEvents = errors.New("ChooseDB has no events; run the statement from a scheduler outside the database")

func (*database) GetEvent(*sql.Context, string) (sql.EventDefinition, bool, error) {
	return sql.EventDefinition{}, false, nil
}

func (*database) GetEvents(*sql.Context) ([]sql.EventDefinition, any, error) { return nil, nil, nil }
func (*database) NeedsToReloadEvents(*sql.Context, any) (bool, error)        { return false, nil }
func (*database) SaveEvent(*sql.Context, sql.EventDefinition) (bool, error) {
	return false, errNoEvents
}
func (*database) DropEvent(_ *sql.Context, name string) error {
	return sql.ErrEventDoesNotExist.New(name)
}
func (*database) UpdateLastExecuted(*sql.Context, string, time.Time) error { return errNoEvents }

func (*database) UpdateEvent(*sql.Context, string, sql.EventDefinition) (bool, error) {
	return false, errNoEvents
}
