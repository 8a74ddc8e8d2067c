package binding

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/internal/dialect"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// In the query that lists a choose view's rows, each CHOOSE is a call that gives the number of the row's
// set of options. The SQL engine then deals with correlation, grouping and DISTINCT.
const (
	choiceFunction   = "choosedb_choice"
	rowCountFunction = "choosedb_row_count"
	intervalPlaces   = 12
)

// ChooseView is a bound choose view.
type ChooseView struct {
	Element *spec.Element
	Name    Name
	Index   int // in Bound.Views
	inputs
	Schema  sql.Schema
	Columns []Column // beside Schema
	Choices []*Choice

	query      sqlparser.SelectStatement
	countsRows bool
}

// Column says where a column of a choose view comes from.
type Column struct {
	// Choice is nil for a fixed column.
	Choice *Choice
	// At is a column of the choice's options, or of the fixed values.
	At int
}

// Choice is a bound CHOOSE.
type Choice struct {
	*spec.Choice
	Index  int // in ChooseView.Choices
	Schema sql.Schema
	Scale  int // of an interval's values
	item   int // in the select list
}

func (b *Bound) bindChooseView(ctx *sql.Context, element *spec.Element) error {
	view := &ChooseView{Element: element, Index: len(b.Views)}
	if err := b.parseChooseView(ctx, view); err != nil {
		return err
	}
	o := view.overlay(nil, 0)
	schema, _, err := b.bindFirst(ctx, o, view.query)
	if err != nil {
		return err
	}
	view.Name, view.inputs = nameOf(b.database, element.Name), o.inputs
	fixed := 0
	for item, column := range schema {
		var index int
		if _, err := fmt.Sscanf(column.Name, choiceFunction+"_%d", &index); err != nil || index >= len(view.Choices) {
			view.addColumn(column, b.database, Column{At: fixed})
			fixed++
			continue
		}
		choice := view.Choices[index]
		choice.item = item
		for at, option := range choice.Schema {
			view.addColumn(option, b.database, Column{choice, at})
		}
	}
	b.Views = append(b.Views, view)
	return refuseTwins(view.Schema)
}

func (v *ChooseView) addColumn(like *sql.Column, database string, column Column) {
	// The engine's word on NULL is not to be trusted for aggregates and outer joins.
	v.Schema = append(v.Schema, &sql.Column{
		Name: like.Name, Type: like.Type, Nullable: true, Source: v.Element.Name, DatabaseSource: database,
	})
	v.Columns = append(v.Columns, column)
}

func (b *Bound) parseChooseView(ctx *sql.Context, view *ChooseView) error {
	element := view.Element
	// The outline keeps the place of every byte outside the choices, for syntax errors.
	outline, next := []byte(element.Body.SQL), 0
	var text strings.Builder
	for i := range element.Choices {
		choice := &element.Choices[i]
		view.Choices = append(view.Choices, &Choice{Choice: choice, Index: i})
		parts := []spec.Text{choice.Query}
		if choice.IsInterval() {
			parts = []spec.Text{choice.Low, choice.High, choice.Step}
		}
		fmt.Fprintf(&text, "%s%s(%d", element.Body.SQL[next:choice.Start], choiceFunction, i)
		for _, part := range parts {
			if _, err := b.parse(ctx, element, "SELECT (", part, ")"); err != nil {
				return err
			}
			fmt.Fprintf(&text, ", (%s\n)", part.SQL)
		}
		fmt.Fprintf(&text, ") AS %s_%d ", choiceFunction, i)
		copy(outline[choice.Start:], "0"+strings.Repeat(" ", choice.End-choice.Start-1))
		next = choice.End
	}
	text.WriteString(element.Body.SQL[next:])
	var err error
	if view.query, err = b.parse(ctx, element, "", spec.Text{SQL: text.String(), At: element.Body.At}, ""); err != nil {
		if _, _, _, cause := b.parser.ParseWithOptions(ctx, string(outline), ';', false, b.mode.ParserOptions()); cause != nil {
			return syntaxMistake(element, element.Body, 0, cause)
		}
		return err
	}
	return sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		if call, ok := node.(*sqlparser.FuncExpr); ok && call.Name.EqualString(choiceFunction) {
			return false, sqlparser.Walk(view.markRowCount, call.Exprs)
		}
		return true, nil
	}, view.query)
}

// markRowCount turns the COUNT(*) of an interval into the number of the view's rows.
func (v *ChooseView) markRowCount(node sqlparser.SQLNode) (bool, error) {
	if call, ok := node.(*sqlparser.FuncExpr); ok && call.Name.EqualString("count") && call.Over == nil && len(call.Exprs) == 1 {
		if _, isStar := call.Exprs[0].(*sqlparser.StarExpr); isStar {
			call.Name, call.Exprs, v.countsRows = sqlparser.NewColIdent(rowCountFunction), nil, true
		}
	}
	_, isSubquery := node.(*sqlparser.Subquery)
	return !isSubquery, nil
}

// overlay returns the catalog for the view's query. Its choices note their options in the catalogues.
func (v *ChooseView) overlay(catalogues []*catalogue, rowCount int) *overlay {
	return &overlay{inside: v.Element, functions: map[string]sql.Function{
		rowCountFunction: sql.FunctionN{Name: rowCountFunction, Fn: func(*sql.Context, ...sql.Expression) (sql.Expression, error) {
			return expression.NewLiteral(int64(rowCount), types.Int64), nil
		}},
		choiceFunction: sql.FunctionN{Name: choiceFunction, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
			return v.bindChoice(ctx, args, catalogues)
		}},
	}}
}

func (v *ChooseView) bindChoice(ctx *sql.Context, args []sql.Expression, catalogues []*catalogue) (sql.Expression, error) {
	index := int64(-1)
	if len(args) > 1 {
		if literal, ok := args[0].(*expression.Literal); ok {
			index, _ = sqlvalue.Integer(literal.Value())
		}
	}
	if index < 0 || int(index) >= len(v.Choices) {
		return nil, sql.ErrFunctionNotFound.New(choiceFunction)
	}
	choice := v.Choices[index]
	call := &choiceCall{choice: choice, args: args[1:]}
	if catalogues != nil {
		call.catalogue = catalogues[index]
		if query, ok := args[1].(*plan.Subquery); ok && !choice.IsInterval() {
			call.args = []sql.Expression{dialect.RowsOf(query)}
		}
		return call, nil
	}
	if choice.IsInterval() {
		return call, v.placed(choice, choice.typeInterval(ctx, call.args))
	}
	query, ok := args[1].(*plan.Subquery)
	if !ok {
		return nil, v.placed(choice, errors.New("the options must be a SELECT, an interval or BOOLEAN"))
	}
	call.args = []sql.Expression{dialect.RowsOf(query)}
	return call, v.placed(choice, choice.typeQuery(query.Query.Schema(ctx)))
}

func (v *ChooseView) placed(choice *Choice, err error) error {
	if err == nil {
		return nil
	}
	return v.Element.Mistake(choice.At, err)
}

func (c *Choice) typeQuery(schema sql.Schema) error {
	c.Schema = schema.Copy()
	if c.Name == "" {
		return nil
	}
	if len(schema) > 1 {
		return fmt.Errorf("AS %s names one column, but the options have %d; name each in their own SELECT", c.Name, len(schema))
	}
	c.Schema[0].Name = c.Name
	return nil
}

func (c *Choice) typeInterval(ctx *sql.Context, args []sql.Expression) error {
	if len(args) != 3 {
		return sql.ErrInvalidArgumentNumber.New(choiceFunction, 3, len(args))
	}
	low, high, step := args[0].Type(ctx), args[1].Type(ctx), args[2].Type(ctx)
	for _, t := range []sql.Type{low, high, step} {
		if !sqlvalue.IsNumber(t) && t != types.Null {
			return fmt.Errorf("an interval is of numbers, not of %s; to choose among other values, put them in a table and CHOOSE(SELECT ...)", t)
		}
	}
	if types.IsFloat(low) || types.IsFloat(step) {
		return errors.New("the start and the step of an interval must be exact; use CAST(... AS SIGNED) or CAST(... AS DECIMAL(18, 2))")
	}
	c.Scale = min(intervalPlaces, max(sqlvalue.Scale(low), sqlvalue.Scale(step)))
	c.Schema = sql.Schema{{Name: c.Name, Type: types.Int64}}
	if c.Scale > 0 {
		c.Schema[0].Type = types.MustCreateDecimalType(uint8(18+c.Scale), uint8(c.Scale))
	}
	return nil
}
