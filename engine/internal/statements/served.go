package statements

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/solve"
)

// solve lets a server turn the solve away, or follow it.
func (n *node) solve(ctx *sql.Context, name catalog.Name, options solve.Options) ([]sql.Row, error) {
	if gate, served := ctx.ProcessList.(backend.SolveGate); served {
		report, end, err := gate.BeginSolve()
		if err != nil {
			return nil, err
		}
		defer end()
		ctx = ctx.WithContext(catalog.WithProgress(ctx.Context, report))
	}
	return n.catalog.Solve(ctx, name, options)
}

// leaveToGuard drops the library's demands for global privileges where MySQL makes finer ones, which a server's
// backend.Guard checks: anyone may see and kill their own connections, and LOAD DATA LOCAL needs no FILE.
// It adds the one that the library forgets: on the table that LOAD DATA fills.
func leaveToGuard(statement ast.Statement) {
	anyone := ast.AuthInformation{AuthType: ast.AuthType_IGNORE}
	switch s := statement.(type) {
	case *ast.Kill:
		s.Auth = anyone
	case *ast.Show:
		if strings.EqualFold(s.Type, "processlist") {
			s.Auth = anyone
		}
	case *ast.Load:
		s.Auth = ast.AuthInformation{
			AuthType:    ast.AuthType_INSERT,
			TargetType:  ast.AuthTargetType_SingleTableIdentifier,
			TargetNames: []string{s.Table.DbQualifier.String(), s.Table.Name.String()},
		}
		if s.IgnoreOrReplace == ast.ReplaceStr {
			s.Auth.AuthType = ast.AuthType_REPLACE
		}
	}
}
