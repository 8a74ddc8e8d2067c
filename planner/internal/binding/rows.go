package binding

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/spec"
)

// Rows returns a plan that reads the given rows, and does not copy the list.
func Rows(name string, schema sql.Schema, rows []sql.Row) sql.Node {
	view := &ChooseView{Element: &spec.Element{Name: name}, Schema: schema}
	return plan.NewResolvedTable(&Table{View: view, rows: rows}, nil, nil)
}
