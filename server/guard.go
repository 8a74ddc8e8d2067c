package server

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
)

// guard checks the plans that reach outside the database: to files, and to other connections.
// It sees them as they run, so that no trigger, view or procedure gets past it.
type guard struct {
	analyzer    *analyzer.Analyzer
	folder      *folder // nil while files are closed
	localInfile bool
}

type checkedKey struct{}

// Build implements backend.Guard.
func (g *guard) Build(ctx *sql.Context, node sql.Node, row sql.Row) (sql.RowIter, error) {
	var checked sql.Node
	var err error
	switch n := node.(type) {
	case *plan.Into:
		if n.Outfile == "" && n.Dumpfile == "" || ctx.Value(checkedKey{}) == node {
			return nil, nil
		}
		into := *n
		name := &into.Outfile
		if *name == "" {
			name = &into.Dumpfile
		}
		checked = &into
		*name, err = g.locate(ctx, *name, (*folder).toWrite)
	case *plan.LoadData:
		if n.Local && !g.localInfile {
			return nil, mysql.NewSQLError(codeLocalFilesDisabled, "42000", "LOAD DATA LOCAL is turned off; start the server with --local-infile")
		} else if n.Local || ctx.Value(checkedKey{}) == node {
			return nil, nil
		}
		load := *n
		checked = &load
		load.File, err = g.locate(ctx, n.File, (*folder).toRead)
	case *plan.Kill:
		return nil, g.checkKill(ctx, n.ConnID)
	case *plan.ShowProcessList:
		return showProcesses(ctx), nil
	default:
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return g.analyzer.ExecBuilder.Build(ctx.WithContext(context.WithValue(ctx.Context, checkedKey{}, checked)), checked, row)
}

// locate returns the true path of a file that the user may use.
func (g *guard) locate(ctx *sql.Context, name string, find func(*folder, string) (string, error)) (string, error) {
	if g.folder == nil {
		return "", errFilesClosed()
	}
	if !g.holds(ctx, sql.PrivilegeType_File) {
		return "", mysql.NewSQLError(mysql.ERSpecifiedAccessDenied, "42000", "Access denied; you need the FILE privilege for this operation")
	}
	return find(g.folder, name)
}

func (g *guard) holds(ctx *sql.Context, privilege sql.PrivilegeType) bool {
	accounts := g.analyzer.Catalog.MySQLDb
	if !accounts.Enabled() {
		return true
	}
	held := accounts.UserActivePrivilegeSet(ctx)
	return held.Has(privilege) || held.Has(sql.PrivilegeType_Super)
}

func (g *guard) checkKill(ctx *sql.Context, connection uint32) error {
	list := ctx.ProcessList
	if view, ok := list.(*processView); ok {
		list = view.ProcessList
	}
	for _, p := range list.Processes() {
		if p.Connection != connection {
			continue
		}
		if g.owns(ctx, p) || g.holds(ctx, sql.PrivilegeType_Super) {
			return nil
		}
		return mysql.NewSQLError(mysql.ERKillDenied, mysql.SSUnknownSQLState, "You are not owner of thread %d", connection)
	}
	return mysql.NewSQLError(mysql.ERNoSuchThread, mysql.SSUnknownSQLState, "Unknown thread id: %d", connection)
}

// owns goes by the user's name alone, as MySQL does.
func (g *guard) owns(ctx *sql.Context, p sql.Process) bool {
	return p.Command != sql.ProcessCommandConnect && p.User == ctx.Client().User
}
