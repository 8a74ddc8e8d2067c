package accounts

import (
	"cmp"
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"
)

var errGrantTables = errors.New("the tables of the database mysql are read-only; use CREATE USER, ALTER USER, DROP USER, GRANT and REVOKE")

// fullTextPrefix starts the names of the hidden tables that MATCH opens. Naming one in SQL still needs a privilege.
const fullTextPrefix = "$fulltext_"

// guard adds ChooseDB's rules to the library's checks of privileges.
type guard struct {
	sql.AuthorizationHandler
	grants  *mysql_db.MySQLDb
	mayRead func(ctx *sql.Context, database, name string) error
}

// Guard installs the checks. A user who has SELECT on a table or view also needs the consent of mayRead.
func Guard(catalog *analyzer.Catalog, mayRead func(ctx *sql.Context, database, name string) error) {
	catalog.AuthHandler = &guard{catalog.AuthHandler, catalog.MySQLDb, mayRead}
}

// MaySelect is the check for each table and view that a specification reads.
func (g *guard) MaySelect(ctx *sql.Context, database, name string) error {
	if err := Require(ctx, g.grants, sql.PrivilegeType_Select, database, name, ""); err != nil {
		return err
	}
	return g.mayRead(ctx, database, name)
}

func (g *guard) HandleAuth(ctx *sql.Context, state sql.AuthorizationQueryState, auth ast.AuthInformation) error {
	if IsRoot(ctx) {
		return refuseGrantTables(ctx, auth)
	}
	if err := g.AuthorizationHandler.HandleAuth(ctx, state, auth); err != nil {
		return err
	}
	if auth.AuthType == ast.AuthType_SELECT && auth.TargetType == ast.AuthTargetType_SingleTableIdentifier {
		return g.mayRead(ctx, cmp.Or(auth.TargetNames[0], ctx.GetCurrentDatabase()), auth.TargetNames[1])
	}
	return refuseGrantTables(ctx, auth)
}

// CheckTable is asked whenever a table is opened or listed.
func (g *guard) CheckTable(ctx *sql.Context, state sql.AuthorizationQueryState, database, schema, table string) error {
	if IsRoot(ctx) || strings.HasPrefix(table, fullTextPrefix) {
		return nil
	}
	if err := g.AuthorizationHandler.CheckTable(ctx, state, database, schema, table); err != nil {
		return err
	}
	return g.mayRead(ctx, database, table)
}

// refuseGrantTables refuses a write that would be neither stored nor undone.
func refuseGrantTables(ctx *sql.Context, auth ast.AuthInformation) error {
	switch auth.AuthType {
	case ast.AuthType_INSERT, ast.AuthType_REPLACE, ast.AuthType_UPDATE, ast.AuthType_DELETE, ast.AuthType_DROP:
		if auth.TargetType == ast.AuthTargetType_SingleTableIdentifier &&
			strings.EqualFold(cmp.Or(auth.TargetNames[0], ctx.GetCurrentDatabase()), "mysql") {
			return errGrantTables
		}
	}
	return nil
}
