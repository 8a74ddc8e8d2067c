package storage

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// Contents is the stored definitions of one database. They are shared, and must not be changed.
type Contents struct {
	*catalog.Database
	Objects              []*catalog.Object
	Triggers, Procedures []*catalog.Routine
}

// Contents returns every definition that the transaction sees, but for records and temporary tables.
func (s *Store) Contents(ctx *sql.Context) ([]Contents, []*catalog.ForeignKey, error) {
	all, err := read(ctx, s, func(tx *transaction) (all []Contents, _ error) {
		databases, err := tx.Databases()
		if err != nil {
			return nil, err
		}
		for _, database := range databases {
			c := Contents{Database: database}
			if c.Objects, err = tx.Objects(database.Name); err != nil {
				return nil, err
			}
			if c.Triggers, err = tx.Routines(database.Name, catalog.Triggers); err != nil {
				return nil, err
			}
			if c.Procedures, err = tx.Routines(database.Name, catalog.Procedures); err != nil {
				return nil, err
			}
			all = append(all, c)
		}
		return all, nil
	})
	if err != nil {
		return nil, nil, err
	}
	foreignKeys, err := read(ctx, s, (*transaction).ForeignKeys)
	return all, foreignKeys, err
}
