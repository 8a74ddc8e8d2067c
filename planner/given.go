package planner

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/planner/internal/plan"
)

// Assess runs the checks and objectives as ordinary SQL over any rows of the choose views. It builds no model.
func Assess(ctx *sql.Context, bound *Bound, solution map[string][]sql.Row) (*Report, error) {
	return plan.Assess(ctx, bound, solution)
}
