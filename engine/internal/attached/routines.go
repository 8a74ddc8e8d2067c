package attached

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

// withoutRoutines lists no views, triggers, procedures or events, and refuses new ones. The library asks every
// database for them.
type withoutRoutines struct{ database string }

var (
	_ sql.ViewDatabase            = (*Database)(nil)
	_ sql.TriggerDatabase         = (*Database)(nil)
	_ sql.StoredProcedureDatabase = (*Database)(nil)
	_ sql.EventDatabase           = (*Database)(nil)
)

func (w withoutRoutines) refusal() error { return storage.RefuseDefinition(w.database) }

func (w withoutRoutines) CreateView(*sql.Context, string, string, string) error { return w.refusal() }
func (w withoutRoutines) DropView(*sql.Context, string) error                   { return w.refusal() }
func (withoutRoutines) AllViews(*sql.Context) ([]sql.ViewDefinition, error)     { return nil, nil }
func (withoutRoutines) GetViewDefinition(*sql.Context, string) (sql.ViewDefinition, bool, error) {
	return sql.ViewDefinition{}, false, nil
}

func (w withoutRoutines) CreateTrigger(*sql.Context, sql.TriggerDefinition) error { return w.refusal() }
func (w withoutRoutines) DropTrigger(*sql.Context, string) error                  { return w.refusal() }
func (withoutRoutines) GetTriggers(*sql.Context) ([]sql.TriggerDefinition, error) { return nil, nil }

func (w withoutRoutines) DropStoredProcedure(*sql.Context, string) error { return w.refusal() }
func (w withoutRoutines) SaveStoredProcedure(*sql.Context, sql.StoredProcedureDetails) error {
	return w.refusal()
}
func (withoutRoutines) GetStoredProcedure(*sql.Context, string) (sql.StoredProcedureDetails, bool, error) {
	return sql.StoredProcedureDetails{}, false, nil
}
func (withoutRoutines) GetStoredProcedures(*sql.Context) ([]sql.StoredProcedureDetails, error) {
	return nil, nil
}

func (w withoutRoutines) DropEvent(*sql.Context, string) error { return w.refusal() }
func (w withoutRoutines) UpdateLastExecuted(*sql.Context, string, time.Time) error {
	return w.refusal()
}
func (withoutRoutines) NeedsToReloadEvents(*sql.Context, any) (bool, error) { return false, nil }
func (withoutRoutines) GetEvents(*sql.Context) ([]sql.EventDefinition, any, error) {
	return nil, nil, nil
}
func (withoutRoutines) GetEvent(*sql.Context, string) (sql.EventDefinition, bool, error) {
	return sql.EventDefinition{}, false, nil
}
func (w withoutRoutines) SaveEvent(*sql.Context, sql.EventDefinition) (bool, error) {
	return false, w.refusal()
}
func (w withoutRoutines) UpdateEvent(*sql.Context, string, sql.EventDefinition) (bool, error) {
	return false, w.refusal()
}
