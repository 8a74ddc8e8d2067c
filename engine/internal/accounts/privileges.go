package accounts

import (
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"
)

const codeTableAccessDenied = 1142

// IsRoot reports whether ctx is of the account that may do everything.
func IsRoot(ctx *sql.Context) bool {
	client := ctx.Client()
	return client.User == root.User && client.Address == root.Host
}

// AsRoot returns a context in the same transaction that may do everything. It serves to bind, not to run.
func AsRoot(ctx *sql.Context) *sql.Context {
	raised := ctx.WithContext(ctx.Context)
	raised.Session = rootSession{ctx.Session}
	return raised
}

// rootSession keeps root's privileges out of the cache of the session that it wraps.
type rootSession struct{ sql.Session }

func (rootSession) Client() sql.Client                          { return sql.Client{User: root.User, Address: root.Host} }
func (rootSession) GetPrivilegeSet() (sql.PrivilegeSet, uint64) { return nil, 0 }
func (rootSession) SetPrivilegeSet(sql.PrivilegeSet, uint64)    {}

// Require returns MySQL's refusal unless ctx's user has a privilege on a table or view. It ends with why.
func Require(ctx *sql.Context, grants *mysql_db.MySQLDb, privilege sql.PrivilegeType, database, table, why string) error {
	subject := sql.PrivilegeCheckSubject{Database: database, Table: table}
	if IsRoot(ctx) || grants.UserHasPrivileges(ctx, sql.NewPrivilegedOperation(subject, privilege)) ||
		privilege == sql.PrivilegeType_Select && strings.EqualFold(database, sql.InformationSchemaDatabaseName) {
		return nil
	}
	client := ctx.Client()
	return mysql.NewSQLError(codeTableAccessDenied, mysql.SSClientError, "%s command denied to user '%s'@'%s' for table '%s.%s'%s",
		privilege, client.User, client.Address, database, table, why)
}

// Refusal returns the refusal for lack of a privilege that err wraps, or nil.
func Refusal(err error) error {
	for ; err != nil; err = errors.Unwrap(err) {
		coded, _ := err.(*mysql.SQLError)
		if coded != nil && coded.Num == codeTableAccessDenied || sql.ErrDatabaseAccessDeniedForUser.Is(err) {
			return err
		}
	}
	return nil
}
