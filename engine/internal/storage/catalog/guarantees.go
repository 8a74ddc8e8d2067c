package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/transform"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/internal/dialect/syntax"
	"github.com/choosedb/choosedb/internal/facts"
)

// Guarantees returns the conjuncts of enforced checks that mean the same in every session and at every time.
// Whoever writes a row must test it against them.
func (o *Object) Guarantees() []facts.Guarantee {
	o.bindChecks.Do(func() {
		for _, check := range o.Checks {
			if check.Enforced {
				o.guarantees = append(o.guarantees, o.guaranteesOf(check)...)
			}
		}
	})
	return o.guarantees
}

func (o *Object) guaranteesOf(check Check) (all []facts.Guarantee) {
	parsed, err := syntax.Parser{}.ParseSimple("SELECT 1 FROM d.t WHERE " + check.Expression)
	query, ok := parsed.(*ast.Select)
	if err != nil || !ok {
		return nil
	}
	for _, conjunct := range conjuncts(query.Where.Expr) {
		query.Where.Expr = conjunct
		if condition := o.bindCondition(query); condition != nil {
			all = append(all, facts.Guarantee{Name: check.Name, Condition: condition})
		}
	}
	return all
}

func conjuncts(e ast.Expr) []ast.Expr {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return conjuncts(e.Expr)
	case *ast.AndExpr:
		return append(conjuncts(e.Left), conjuncts(e.Right)...)
	}
	return []ast.Expr{e}
}

// bindCondition returns the query's WHERE over a row of the table, or nil if more than the row could decide it.
func (o *Object) bindCondition(query *ast.Select) sql.Expression {
	ctx := sql.NewEmptyContext()
	schema := make(sql.Schema, len(o.Columns))
	for i, c := range o.Columns {
		schema[i] = &sql.Column{Name: c.Name, Type: o.Types[i], Nullable: c.Nullable, Source: "t"}
	}
	table := plan.NewEmptyTableWithSchema(schema).(sql.RenameableNode).WithName("t").(sql.Table)
	bound, _, err := planbuilder.New(ctx, oneTable{table: table}, nil).BindOnly(query, "", nil)
	if err != nil || len(bound.Children()) != 1 {
		return nil
	}
	filter, ok := bound.Children()[0].(*plan.Filter)
	if !ok || transform.InspectExpr(ctx, filter.Expression, func(_ *sql.Context, e sql.Expression) bool { return !isPlain(e) }) {
		return nil
	}
	condition, _, err := transform.Expr(ctx, filter.Expression, func(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if field, ok := e.(*expression.GetField); ok {
			place := o.ColumnNamed(field.Name())
			return field.WithTable(o.Name).WithIndex(place), transform.NewTree, nil
		}
		return e, transform.SameTree, nil
	})
	if err != nil {
		return nil
	}
	// Some expressions remember their type when first asked, and sessions share these.
	transform.InspectExpr(ctx, condition, func(ctx *sql.Context, e sql.Expression) bool { return e.Type(ctx) == nil })
	return condition
}

// isPlain leaves out division, whose digits are a setting of the session, and all functions.
func isPlain(e sql.Expression) bool {
	switch e.(type) {
	case *expression.GetField, *expression.Literal, expression.Tuple, *expression.Arithmetic, *expression.UnaryMinus,
		*expression.And, *expression.Or, *expression.Xor, *expression.Not, *expression.IsNull, *expression.IsTrue,
		*expression.Equals, *expression.NullSafeEquals, *expression.LessThan, *expression.LessThanOrEqual,
		*expression.GreaterThan, *expression.GreaterThanOrEqual, *expression.Between, *expression.InTuple:
		return true
	}
	return false
}

// oneTable is a catalog without functions or privileges, in which every name is that of one table.
type oneTable struct {
	sql.MapCatalog
	table sql.Table
}

func (oneTable) AuthorizationHandler() sql.AuthorizationHandler {
	return sql.NoopAuthorizationHandler{}
}

func (oneTable) Database(_ *sql.Context, name string) (sql.Database, error) {
	return sql.UnresolvedDatabase(name), nil
}

func (c oneTable) DatabaseTable(_ *sql.Context, db sql.Database, _ string) (sql.Table, sql.Database, error) {
	return c.table, db, nil
}
