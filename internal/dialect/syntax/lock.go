package syntax

import (
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// LockFunction names the call that a locking read gets in its WHERE, since the binder drops the clause itself.
// Its argument is true for FOR UPDATE.
const LockFunction = "choosedb_locking_read"

func markLock(query *sqlparser.Select, lock *sqlparser.Lock) {
	if lock == nil || lock.Type == "" || len(query.From) == 0 || query.Where != nil && isMarked(query.Where.Expr) {
		return
	}
	forUpdate := sqlparser.BoolVal(strings.HasPrefix(lock.Type, sqlparser.ForUpdateStr))
	var condition sqlparser.Expr = &sqlparser.FuncExpr{
		Name: sqlparser.NewColIdent(LockFunction), Exprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: forUpdate}},
	}
	if query.Where != nil {
		condition = &sqlparser.AndExpr{Left: &sqlparser.ParenExpr{Expr: query.Where.Expr}, Right: condition}
	}
	query.Where = sqlparser.NewWhere(sqlparser.WhereStr, condition)
}

func isMarked(condition sqlparser.Expr) bool {
	if and, ok := condition.(*sqlparser.AndExpr); ok {
		condition = and.Right
	}
	call, ok := condition.(*sqlparser.FuncExpr)
	return ok && call.Name.EqualString(LockFunction)
}
