package attached

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

var rule = analyzer.Rule{Id: -102, Apply: apply}

// Simple statements see only this process-wide list. The rule needs the plan as it was bound, so it comes first.
func init() { analyzer.AlwaysBeforeDefault = slices.Insert(analyzer.AlwaysBeforeDefault, 0, rule) }

// AddRules must be called on an analyzer from dialect.NewAnalyzer, whose own rule then comes second.
func AddRules(a *analyzer.Analyzer) {
	for _, batch := range a.Batches {
		batch.Rules = slices.DeleteFunc(slices.Clone(batch.Rules), func(r analyzer.Rule) bool { return r.Id == rule.Id })
	}
	a.Batches[0].Rules = slices.Insert(a.Batches[0].Rules, 0, rule)
}

func apply(ctx *sql.Context, a *analyzer.Analyzer, root sql.Node, scope *plan.Scope, _ analyzer.RuleSelector,
	_ *sql.QueryFlags,
) (sql.Node, transform.TreeIdentity, error) {
	if !storage.HasGuests(ctx) {
		return root, transform.SameTree, nil
	}
	planned, err := planStatement(ctx, a, root, scope)
	return planned, transform.NewTree, err
}

func planStatement(ctx *sql.Context, a *analyzer.Analyzer, root sql.Node, scope *plan.Scope) (sql.Node, error) {
	var targets []string
	switch n := root.(type) {
	case *plan.InsertInto:
		if t := tablesIn(n.Destination).first(); t != nil && scope.IsEmpty() {
			return newInsert(ctx, a, t, n)
		}
	case *plan.DeleteFrom:
		if direct := directDelete(ctx, n); direct != nil && scope.IsEmpty() {
			return direct, nil
		}
		for _, target := range n.GetDeleteTargets() {
			for name := range tablesIn(target) {
				targets = append(targets, name)
			}
		}
		if err := checkTargets(n, targets, len(n.Returning) > 0, "RETURNING"); err != nil {
			return nil, err
		}
	case *plan.Update:
		var defaults bool
		targets, defaults = assigned(n)
		if err := checkTargets(n, targets, defaults || n.Ignore || len(n.Returning) > 0, "DEFAULT, IGNORE or RETURNING"); err != nil {
			return nil, err
		}
	case *plan.CreateTable, *plan.CreateView, *plan.CreateTrigger, *plan.CreateProcedure:
	default:
		if t := altered(root); t != nil {
			return nil, t.db.refusal()
		}
	}
	return narrow(ctx, root, targets)
}

// altered returns the attached table that a statement would redefine or empty, or nil.
func altered(root sql.Node) *table {
	switch n := root.(type) {
	case *plan.Block:
		for _, child := range n.Children() {
			if t := altered(child); t != nil {
				return t
			}
		}
	case *plan.Truncate, *plan.AlterAutoIncrement, *plan.AlterDefaultSet, *plan.AlterDefaultDrop, *plan.AlterTableCollation:
		return tablesIn(root).first()
	default:
		if plan.IsDDLNode(root) {
			return tablesIn(root).first()
		}
	}
	return nil
}

// scans holds tables by their names in a plan, in lower case. A local one is nil.
type scans map[string]*table

// tablesIn leaves out views and subqueries.
func tablesIn(node sql.Node) scans {
	found := scans{}
	var visit func(node sql.Node, alias string)
	visit = func(node sql.Node, alias string) {
		switch n := node.(type) {
		case *plan.ResolvedTable:
			if alias == "" {
				alias = n.Name()
			}
			found[strings.ToLower(alias)], _ = n.Table.(*table)
		case *plan.TableAlias:
			visit(n.Child, n.Name())
		case *plan.SubqueryAlias, nil:
		default:
			for _, child := range node.Children() {
				visit(child, "")
			}
		}
	}
	visit(node, "")
	return found
}

func (s scans) first() *table {
	for _, t := range s {
		if t != nil {
			return t
		}
	}
	return nil
}

// assigned returns the tables that an UPDATE sets, and whether it sets a column to its default.
func assigned(update *plan.Update) (targets []string, defaults bool) {
	transform.Inspect(update, func(n sql.Node) bool {
		source, ok := n.(*plan.UpdateSource)
		if !ok {
			return true
		}
		for _, e := range source.UpdateExprs.ExplicitUpdateExprs() {
			set, ok := e.(*expression.SetField)
			if !ok {
				continue
			}
			if field := asField(set.LeftChild); field != nil && !slices.Contains(targets, strings.ToLower(field.Table())) {
				targets = append(targets, strings.ToLower(field.Table()))
			}
			defaults = defaults || isDefault(set.RightChild)
		}
		return false
	})
	return targets, defaults
}

func isDefault(e sql.Expression) bool {
	switch e.(type) {
	case *expression.Wrapper, *expression.DefaultColumn, *sql.ColumnDefaultValue:
		return true
	}
	return false
}

func checkTargets(statement sql.Node, targets []string, refused bool, clauses string) error {
	all := tablesIn(statement)
	for _, name := range targets {
		switch t := all[name]; {
		case t == nil:
		case len(targets) > 1:
			return t.unsupported("changing several tables in one statement")
		case refused:
			return t.unsupported("this statement with " + clauses)
		default:
			return t.mayEdit()
		}
	}
	return nil
}

func (t *table) unsupported(what string) error {
	return fmt.Errorf("%s is not supported for %s.%s, a table of an attached database", what, t.db.name, t.name)
}

// directDelete returns a DELETE for the server to run alone, which needs no key, or nil if it could pick other rows.
func directDelete(ctx *sql.Context, n *plan.DeleteFrom) sql.Node {
	node, d := n.Child, demand{}
	if where, ok := node.(*plan.Filter); ok {
		node, d = where.Child, d.with(where.Expression)
	}
	named, ok := node.(plan.TableIdNode)
	if !ok || len(n.Returning) > 0 {
		return nil
	}
	t := tablesIn(named).first()
	if t == nil {
		return nil
	}
	f := (&narrower{ctx: ctx}).filter(named, t, d)
	if !f.exact {
		return nil
	}
	statement := "DELETE FROM " + quoteName(t.name) + whereClause(f.text)
	return &writing{table: t, changes: func(*sql.Context) ([]change, error) { return []change{{text: statement}}, nil }}
}
