package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/binding"
)

// block is the rows of its inputs' product for which all conditions hold. Without inputs it is one row.
type block struct {
	inputs     []*input
	conditions []sql.Expression
	// The bound plan may still refer to hidden columns, which are no longer selected.
	columns, hidden []column
}

// input is stored data, a relation, or else a choose view.
type input struct {
	name     string
	fixed    sql.Node
	relation *relation
	view     int // in Rule.Views
	// fields are in the order of their ids, and so is the schema.
	fields []*expression.GetField
	schema sql.Schema
	// The rows of an input that changes end with these. The identity is a view's row number, or a group's key.
	identity, weight, move *expression.GetField
}

// extraColumns counts identity, weight and move.
const extraColumns = 3

func (in *input) isView() bool { return in.fixed == nil && in.relation == nil }

func (b block) changing() []*input {
	return slices.DeleteFunc(slices.Clone(b.inputs), func(in *input) bool { return in.fixed != nil })
}

func (b block) fields() (fields []*expression.GetField) {
	for _, in := range b.inputs {
		fields = append(fields, in.fields...)
	}
	return fields
}

// times returns the product of two blocks, with the columns of the second.
func (b block) times(other block) block {
	other.inputs, other.conditions = slices.Concat(b.inputs, other.inputs), slices.Concat(b.conditions, other.conditions)
	return other
}

// over returns b with its rows taken from one input, which has its fields.
func (b block) over(in *input) block {
	b.inputs, b.conditions = []*input{in}, nil
	return b
}

// query returns the plan that gives some values for each row. The moved inputs are joined on their move.
func (b block) query(ctx *sql.Context, values []sql.Expression, moved []*input, rowsOf func(*input) []sql.Row) sql.Node {
	// Under an alias even a lone table goes to the executor that finds columns by their ids.
	var node sql.Node = plan.NewSubqueryAlias("unit", "", plan.NewResolvedDualTable())
	for i, in := range b.inputs {
		source, ids := in.fixed, sql.ColSet{}
		for _, field := range in.fields {
			ids.Add(field.Id())
		}
		if source == nil {
			source = binding.Rows(in.name, in.schema, rowsOf(in))
			ids.Add(in.identity.Id())
			ids.Add(in.weight.Id())
			ids.Add(in.move.Id())
		}
		if source = plan.NewSubqueryAlias(in.name, "", source).WithColumns(ids); i > 0 {
			source = plan.NewCrossJoin(ctx, node, source)
		}
		node = source
	}
	conditions := slices.Clone(b.conditions)
	for i, in := range moved {
		for _, other := range moved[:i] {
			conditions = append(conditions, expression.NewEquals(other.move, in.move))
		}
	}
	if len(conditions) > 0 {
		node = plan.NewFilter(ctx, expression.JoinAnd(conditions...), node)
	}
	// The constant keeps the list from being empty.
	return plan.NewProject(ctx, append(slices.Clip(values), expression.NewTrue()), node)
}

// describe sets the schema of an input that changes, given the types of its fields.
func (in *input) describe(of []sql.Type) {
	fields := append(slices.Clip(in.fields), in.identity, in.weight, in.move)
	identity := sql.Type(types.LongText)
	if in.isView() {
		identity = types.Int64
	}
	for i, t := range append(slices.Clip(of), identity, types.Int64, types.Int64) {
		in.schema = append(in.schema, &sql.Column{Name: fields[i].Name(), Source: in.name, Type: t, Nullable: true})
	}
}
