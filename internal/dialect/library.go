package dialect

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/execute"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/memo"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// library gives our executor the services of one analyzer. It is kept as that analyzer's Coster, the only field that
// can carry a value of ours to a rule.
type library struct {
	memo.Coster
	analyzer    *analyzer.Analyzer
	validations []analyzer.RuleFunc
	grouping    analyzer.RuleFunc
	selectLimit analyzer.RuleFunc
	rewriter    Rewriter // or nil
}

// queryValidations names the library's rules that refuse a wrong query. It exports only their names.
var queryValidations = []string{
	"validateOffsetAndLimit", "validateExprSem", "validateStarExpressions",
	"validateNoHiddenSystemColumns", "validateOperands", "validateIntervalUsage", "validateAggregations",
}

// simpleSelectRules names what a plain reading of one table needs. The library has such a short list too, but drops
// it as soon as any rule is process-wide.
var simpleSelectRules = []string{
	"simplifyFilters", "pushNotFilters", "validateNoHiddenSystemColumns", "validateStarExpressions", "pruneTables",
	"stripTableNamesFromColumnDefaults", "pushFilters", "optimizeJoins", "eraseProjection", "applyHashIn", "assignRoutines",
	"applyDefaultSelectLimit", "engineOverrides", "validateOperands", "validateIntervalUsage", "assignExecIndexes",
	"quoteDefaultColumnValueNames", "trackProcess",
}

// whereNeeded keeps one of the library's rules from plans that we took over, and from simple ones that it cannot serve.
func whereNeeded(rule analyzer.Rule) analyzer.RuleFunc {
	servesSimple := slices.Contains(simpleSelectRules, rule.Id.String())
	return func(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, selector analyzer.RuleSelector,
		flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
		if isTakenOver(n) || !servesSimple && scope == nil && flags != nil && !flags.SubqueryIsSet() && isSimpleSelect(n) {
			return n, transform.SameTree, nil
		}
		return rule.Apply(ctx, a, n, scope, selector, flags)
	}
}

func isTakenOver(n sql.Node) bool {
	switch n.(type) {
	case *execute.Query, *timed:
		return true
	}
	return false
}

func isSimpleSelect(n sql.Node) bool {
	if project, ok := n.(*plan.Project); ok {
		n = project.Child
	}
	if filter, ok := n.(*plan.Filter); ok {
		n = filter.Child
	}
	switch n.(type) {
	case *plan.ResolvedTable, *plan.IndexedTableAccess:
		return true
	}
	return false
}

func newLibrary(a *analyzer.Analyzer) *library {
	l := &library{Coster: a.Coster, analyzer: a}
	for _, batch := range a.Batches {
		for _, rule := range batch.Rules {
			switch name := rule.Id.String(); {
			case slices.Contains(queryValidations, name):
				l.validations = append(l.validations, rule.Apply)
			case name == "validateGroupBy":
				l.grouping = rule.Apply
			case name == "applyDefaultSelectLimit":
				l.selectLimit = rule.Apply
			}
		}
	}
	return l
}

func (l *library) Validate(ctx *sql.Context, query sql.Node) error {
	for _, validate := range l.validations {
		if _, _, err := validate(ctx, l.analyzer, query, nil, analyzer.DefaultRuleSelector, nil); err != nil {
			return err
		}
	}
	return nil
}

func (l *library) ValidateGrouping(ctx *sql.Context, query sql.Node) error {
	if l.grouping == nil {
		return nil
	}
	_, _, err := l.grouping(ctx, l.analyzer, query, nil, analyzer.DefaultRuleSelector, nil)
	return err
}

// Optimise uses a nested scope, to which sql_select_limit does not apply.
func (l *library) Optimise(ctx *sql.Context, n sql.Node) (sql.Node, error) {
	return l.analyzer.Analyze(ctx, n, new(plan.Scope).NewScopeFromSubqueryAlias(new(plan.SubqueryAlias)), &sql.QueryFlags{})
}

func (l *library) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	return l.analyzer.ExecBuilder.Build(ctx, n, row)
}
