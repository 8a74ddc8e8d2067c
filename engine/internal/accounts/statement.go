package accounts

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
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
		switch n.(type) {
		case *plan.CreateUser, *plan.AlterUser, *plan.DropUser, *plan.CreateRole, *plan.DropRole,
			*plan.Grant, *plan.GrantRole, *plan.Revoke, *plan.RevokeRole, *plan.FlushPrivileges:
			if original, ok := n.(sql.Databaser); ok {
				return &statement{original, a, in}, transform.NewTree, nil
			}
		case *plan.RenameUser:
			return nil, transform.SameTree, sql.ErrUnsupportedFeature.New("RENAME USER; create the new user and drop the old one")
		}
		return n, transform.SameTree, nil
	})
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
