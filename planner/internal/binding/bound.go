// Package binding ties a specification to the SQL engine. It resolves names, lists the rows and options
// of choose views, and runs checks and objectives as ordinary SQL over a filling of those views.
package binding

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Bound is a specification whose names and types are known to be right.
type Bound struct {
	Specification *spec.Specification
	Views         []*ChooseView
	Rules         []*Rule

	analyzer *analyzer.Analyzer
	parser   sql.Parser
	mode     *sql.SqlMode
	database string
	views    map[string]*spec.Element
	reads    map[Name]bool
}

// Rule is a check or an objective.
type Rule struct {
	Element *spec.Element
	Type    sql.Type
	Views   []*ChooseView // that it reads
	inputs
	query    sqlparser.SelectStatement
	uses     map[Name]int
	database string
}

// Uses reports whether the rule reads a helper view.
func (r *Rule) Uses(helper *spec.Element) bool { return r.uses[nameOf(r.database, helper.Name)] > 0 }

// Bind resolves a specification in a database. It reads no row. A mistake is a *spec.Error.
func Bind(ctx *sql.Context, a *analyzer.Analyzer, database string, s *spec.Specification) (*Bound, error) {
	b := &Bound{
		Specification: s, analyzer: a, parser: a.Catalog.Overrides().Builder.Parser, mode: sql.LoadSqlMode(ctx),
		database: database, views: map[string]*spec.Element{}, reads: map[Name]bool{},
	}
	if b.parser == nil {
		b.parser = sql.DefaultMySQLParser
	}
	var chosen, helpers, rules []*spec.Element
	for i := range s.Elements {
		switch element := &s.Elements[i]; element.Kind {
		case spec.ChooseView:
			chosen, b.views[strings.ToLower(element.Name)] = append(chosen, element), element
		case spec.HelperView:
			helpers, b.views[strings.ToLower(element.Name)] = append(helpers, element), element
			// Parsed before anything uses it, so that a slip in it is reported there.
			if _, err := b.parse(ctx, element, "", element.Body, ""); err != nil {
				return nil, err
			}
		default:
			rules = append(rules, element)
		}
	}
	for _, element := range slices.Concat(chosen, helpers, rules) {
		if err := b.bindElement(ctx, element, helpers); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (b *Bound) bindElement(ctx *sql.Context, element *spec.Element, helpers []*spec.Element) error {
	var err error
	switch element.Kind {
	case spec.ChooseView:
		err = b.bindChooseView(ctx, element)
	case spec.HelperView:
		err = b.bindHelperView(ctx, element)
	default:
		err = b.bindRule(ctx, element)
	}
	if err == nil {
		return nil
	}
	if sql.ErrInvalidRefInView.Is(err) {
		// The fault may lie in a helper view that has not had its turn.
		for _, helper := range helpers {
			if cause := b.bindHelperView(ctx, helper); cause != nil && !sql.ErrInvalidRefInView.Is(cause) && !b.namesOwnView(cause) {
				return bindingMistake(helper, cause)
			}
		}
	}
	return bindingMistake(element, err)
}

// namesOwnView reports whether err only says that a choose view has not been bound yet.
func (b *Bound) namesOwnView(err error) bool {
	match := trailerWord.FindStringSubmatch(err.Error())
	return sql.ErrTableNotFound.Is(err) && match != nil && b.views[strings.ToLower(match[1])] != nil
}

// bindFirst binds an element's query for the first time, and so also notes what it reads and vets it.
func (b *Bound) bindFirst(ctx *sql.Context, o *overlay, query sqlparser.SelectStatement) (sql.Schema, []*ChooseView, error) {
	o.reads = func(name Name) { b.reads[name] = true }
	node, err := b.bind(ctx, o, query)
	if err != nil {
		return nil, nil, err
	}
	if err := refuseUnsteady(node); err != nil {
		return nil, nil, err
	}
	views := ViewsIn(node)
	o.inputs = inputsOf(node)
	schema, err := b.SchemaOf(ctx, node)
	return schema, views, err
}

func (b *Bound) bindHelperView(ctx *sql.Context, element *spec.Element) error {
	query, err := b.parse(ctx, element, "", element.Body, "")
	if err != nil {
		return err
	}
	schema, _, err := b.bindFirst(ctx, &overlay{inside: element}, query)
	if err != nil {
		return err
	}
	return refuseTwins(schema)
}

func refuseTwins(schema sql.Schema) error {
	seen := map[string]bool{}
	for _, column := range schema {
		name := strings.ToLower(column.Name)
		if seen[name] {
			return &wordError{name, fmt.Errorf("two columns are called %s; rename one with AS", column.Name)}
		}
		seen[name] = true
	}
	return nil
}

func (b *Bound) bindRule(ctx *sql.Context, element *spec.Element) error {
	query, err := b.parse(ctx, element, "SELECT (", element.Body, ")")
	if err != nil {
		return err
	}
	zeroEmptySums(query)
	o := &overlay{inside: element}
	schema, views, err := b.bindFirst(ctx, o, query)
	if sql.ErrInvalidOperandColumns.Is(err) {
		return fmt.Errorf("%w; a check or an objective is one value, so select one column, or use EXISTS", err)
	}
	if err != nil {
		return err
	}
	rule := &Rule{Element: element, query: query, Type: schema[0].Type, inputs: o.inputs, uses: o.expanded, database: b.database}
	if element.IsObjective() && !sqlvalue.IsNumber(rule.Type) && rule.Type != types.Null {
		return fmt.Errorf("an objective must be a number, but this one is of type %s; convert it with CAST, DATEDIFF or the like", rule.Type)
	}
	for _, view := range views {
		if !slices.Contains(rule.Views, view) {
			rule.Views = append(rule.Views, view)
		}
	}
	b.Rules = append(b.Rules, rule)
	return nil
}

// Reads returns the tables and views outside the specification that it reads, in order.
func (b *Bound) Reads() []Name {
	return slices.SortedFunc(maps.Keys(b.reads), func(x, y Name) int {
		return cmp.Or(cmp.Compare(x.Database, y.Database), cmp.Compare(x.Name, y.Name))
	})
}

// Plan binds a rule over a filling: one row, whose one column is the rule's value.
func (b *Bound) Plan(ctx *sql.Context, rule *Rule, filling Filling) (*plan.Project, error) {
	node, err := b.bind(ctx, &overlay{inside: rule.Element, filling: filling}, rule.query)
	if err != nil {
		return nil, err
	}
	project, ok := node.(*plan.Project)
	if !ok || len(project.Projections) != 1 {
		return nil, errors.New("expected one value")
	}
	return project, nil
}

// Value runs a rule as ordinary SQL over a filling.
func (b *Bound) Value(ctx *sql.Context, rule *Rule, filling Filling) (value any, err error) {
	node, err := b.Plan(ctx, rule, filling)
	if err != nil {
		return nil, err
	}
	err = b.Run(ctx, node, func(row sql.Row) error {
		value = row[0]
		return nil
	})
	return value, err
}

// Unaliased returns e without the names around it.
func Unaliased(e sql.Expression) sql.Expression {
	for {
		alias, ok := e.(*expression.Alias)
		if !ok {
			return e
		}
		e = alias.Child
	}
}
