package statements

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/backend"
)

const flagsRuleID analyzer.RuleId = -100

var flagsRule = analyzer.Rule{Id: flagsRuleID, Apply: correctFlags}

// The library gives simple statements a short list of rules, which only this global can add to.
func init() { analyzer.AlwaysBeforeDefault = append(analyzer.AlwaysBeforeDefault, flagsRule) }

// AddRules must be called on the analyzer that the statements run on.
func AddRules(a *analyzer.Analyzer) {
	a.Batches = append(a.Batches, &analyzer.Batch{Desc: "choosedb flags", Iterations: 1, Rules: []analyzer.Rule{flagsRule}})
}

// correctFlags changes no plan, only what the library does around it.
func correctFlags(ctx *sql.Context, _ *analyzer.Analyzer, root sql.Node, _ *plan.Scope, _ analyzer.RuleSelector,
	flags *sql.QueryFlags,
) (sql.Node, transform.TreeIdentity, error) {
	if _, ours := ctx.Session.(backend.Session); !ours || flags == nil {
		return root, transform.SameTree, nil
	}
	// The server throws away the rows of a killed statement, unless it knows that there is at most one.
	if n, ok := root.(*node); ok && n.statement.Verb == grammar.Solve {
		flags.Set(sql.QFlagMax1Row)
	}
	// To read a view the library binds its CREATE VIEW, and then commits the transaction as if that had run.
	// The root may be only a subquery of the statement, so the text has a say too.
	if flags.IsSet(sql.QFlagDDL) && !plan.IsDDLNode(root) && !grammar.IsDefinition(ctx.Query()) {
		flags.Unset(sql.QFlagDDL)
	}
	return root, transform.SameTree, nil
}
