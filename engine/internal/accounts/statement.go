package accounts

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

const draftRuleID analyzer.RuleId = -101

// AddRules makes the analyzer's account statements change a.
func (a *Accounts) AddRules(to *analyzer.Analyzer) {
	rule := analyzer.Rule{Id: draftRuleID, Apply: a.redirect}
	to.Batches = append(to.Batches, &analyzer.Batch{Desc: "choosedb accounts", Iterations: 1, Rules: []analyzer.Rule{rule}})
}

func (a *Accounts) redirect(ctx *sql.Context, in *analyzer.Analyzer, root sql.Node, _ *plan.Scope, _ analyzer.RuleSelector,
	_ *sql.QueryFlags,
) (sql.Node, transform.TreeIdentity, error) {
	return transform.Node(ctx, root, func(_ *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		if err := a.vet(ctx, n); err != nil {
			return nil, transform.SameTree, err
		}
		switch n.(type) {
		case *plan.CreateUser, *plan.AlterUser, *plan.DropUser, *plan.CreateRole, *plan.DropRole,
			*plan.Grant, *plan.GrantRole, *plan.Revoke, *plan.RevokeRole, *plan.FlushPrivileges:
			if original, ok := n.(sql.Databaser); ok {
				return &statement{original, a, in}, transform.NewTree, nil
			}
		}
		return n, transform.SameTree, nil
	})
}

// vet refuses what the library would ignore, or let anyone do.
func (a *Accounts) vet(ctx *sql.Context, node sql.Node) error {
	switch n := node.(type) {
	case *plan.RenameUser:
		return sql.ErrUnsupportedFeature.New("RENAME USER; create the new user and drop the old one")
	case *plan.CreateUser:
		if n.Locked {
			return sql.ErrUnsupportedFeature.New("ACCOUNT LOCK")
		}
	case *plan.AlterUser:
		client, target := ctx.Client(), n.User.UserName
		if (target.Name != client.User || cmp.Or(target.Host, "%") != client.Address) && !a.holds(ctx, sql.PrivilegeType_CreateUser) {
			return needs(sql.PrivilegeType_CreateUser)
		}
	case *plan.Set:
		if slices.ContainsFunc(n.Exprs, setsGlobal) && !a.holds(ctx, sql.PrivilegeType_Super) {
			return needs(sql.PrivilegeType_Super)
		}
	}
	return nil
}

func (a *Accounts) holds(ctx *sql.Context, privilege sql.PrivilegeType) bool {
	held := a.live.UserActivePrivilegeSet(ctx)
	return held.Has(privilege) || held.Has(sql.PrivilegeType_Super)
}

func needs(privilege sql.PrivilegeType) error {
	return mysql.NewSQLError(mysql.ERSpecifiedAccessDenied, mysql.SSClientError,
		"Access denied; you need the %s privilege for this operation", privilege)
}

func setsGlobal(assignment sql.Expression) bool {
	field, ok := assignment.(*expression.SetField)
	if !ok {
		return false
	}
	variable, ok := field.LeftChild.(*expression.SystemVar)
	return ok && !variable.Scope.IsSessionOnly()
}

// statement runs one of the library's account statements on a draft.
type statement struct {
	original sql.Databaser
	accounts *Accounts
	analyzer *analyzer.Analyzer
}

var _ sql.ExecSourceRel = (*statement)(nil)

func (s *statement) Resolved() bool                 { return true }
func (s *statement) String() string                 { return "ChangeAccounts" }
func (s *statement) Schema(*sql.Context) sql.Schema { return types.OkResultSchema }
func (s *statement) Children() []sql.Node           { return nil }
func (s *statement) IsReadOnly() bool               { return false }

func (s *statement) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	return plan.NillaryWithChildren(s, children...)
}

func (s *statement) RowIter(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	err := s.accounts.change(ctx, func(draft *mysql_db.MySQLDb) error {
		node, err := s.original.WithDatabase(draft)
		if err != nil {
			return err
		}
		if revoke, ok := node.(*plan.Revoke); ok && atEveryLevel(revoke) {
			return revokeAll(draft, revoke)
		}
		rows, err := s.analyzer.ExecBuilder.Build(ctx, node, row)
		if err != nil {
			return err
		}
		return rows.Close(ctx)
	})
	if err != nil {
		return nil, err
	}
	return sql.RowsToRowIter(sql.Row{types.NewOkResult(0)}), nil
}

// atEveryLevel tells REVOKE ALL, GRANT OPTION, which the library takes for REVOKE ALL ON *.*. MendMarks sets it
// apart by an object type that the library does not accept there.
func atEveryLevel(r *plan.Revoke) bool {
	return r.ObjectType == plan.ObjectType_Table && r.PrivilegeLevel.Database == "*" && r.PrivilegeLevel.TableRoutine == "*" &&
		r.Privileges[0].Type == plan.PrivilegeType_All
}

func revokeAll(draft *mysql_db.MySQLDb, r *plan.Revoke) error {
	for _, name := range r.Users {
		if user, found := lookUp(draft, mysql_db.UserPrimaryKey{User: name.Name, Host: cmp.Or(name.Host, "%")}); found {
			user.PrivilegeSet = mysql_db.NewPrivilegeSet()
		} else if !r.IgnoreUnknownUser {
			return sql.ErrRevokeUserDoesNotExist.New(name.Name, name.Host)
		}
	}
	return nil
}
