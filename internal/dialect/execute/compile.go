package execute

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// compiler turns one bound plan into operators, for one run.
type compiler struct {
	ctx     *sql.Context
	library Library
	width   int   // of the frame so far
	reads   slots // every slot that an expression has referred to, in order
	// volatile counts the calls seen so far whose value may differ each time.
	volatile int
	working  map[string]*workingTable
}

// mark is a moment of compilation. What is compiled after it depends on the older slots that it reads.
type mark struct{ width, reads int }

func (c *compiler) mark() mark { return mark{c.width, len(c.reads)} }

func (c *compiler) needsSince(m mark) slots {
	return c.reads[m.reads:].only(func(slot int) bool { return slot < m.width })
}

// inSlot moves a column to a fresh slot.
func (c *compiler) inSlot(col column, t sql.Type, nullable bool) (column, int) {
	slot := c.width
	c.width++
	col.value = expression.NewGetFieldWithTable(slot, 0, t, "", col.table, col.name, nullable)
	return col, slot
}

// seal makes r, compiled since m, a single input that is run by the operator and also fills the extra slots.
func (c *compiler) seal(r relation, m mark, run operator, extra ...int) relation {
	in := &input{run: run, slots: append(r.slots(), extra...), needs: c.needsSince(m), estimate: r.estimate()}
	return relation{inputs: []*input{in}, columns: r.columns, hidden: r.hidden}
}

// query compiles a statement's plan or a subquery's.
func (c *compiler) query(n sql.Node, outer *scope) (relation, error) {
	if err := c.validate(n, outer); err != nil {
		return relation{}, err
	}
	return c.relation(n, outer)
}

func (c *compiler) relation(n sql.Node, outer *scope) (relation, error) {
	switch n := n.(type) {
	case *plan.ResolvedTable:
		return c.table(n)
	case *plan.TableAlias:
		if _, function := n.Child.(sql.TableFunction); function {
			return c.foreign(n)
		}
		return c.alias(n, n.Child, outer)
	case *plan.SubqueryAlias:
		return c.alias(n, n.Child, outer)
	case *plan.ValueDerivedTable:
		return c.foreign(n)
	case *plan.JSONTable:
		return c.foreign(n)
	case *plan.JoinNode:
		return c.join(n, outer)
	case *plan.Filter:
		return c.filter(n.Child, n.Expression, outer)
	case *plan.Having:
		return c.filter(n.Child, n.Cond, outer)
	case *plan.Project:
		return c.project(n, outer)
	case *plan.GroupBy:
		return c.groupBy(n, outer)
	case *plan.Window:
		return c.window(n, outer)
	case *plan.Distinct, *plan.Sort, *plan.Limit, *plan.Offset:
		return c.arrange(n, outer)
	case *plan.SetOp:
		return c.setOperation(n, outer)
	case *plan.RecursiveCte:
		return c.recursion(n, outer)
	case *plan.RecursiveTable:
		return c.workingTable(n)
	}
	return relation{}, ErrUnsupported
}

// namedColumns returns the columns of a table or alias, without values.
func namedColumns(ctx *sql.Context, n plan.TableIdNode) []column {
	schema := n.Schema(ctx)
	columns := make([]column, len(schema))
	var id sql.ColumnId
	for i, declared := range schema {
		columns[i] = column{table: n.Name(), name: declared.Name}
		if n.Columns().Len() == len(schema) {
			id, _ = n.Columns().Next(id + 1)
			columns[i].id = id
		}
	}
	return columns
}

// source gives each column of a table a fresh slot. The caller sets the input's operator.
func (c *compiler) source(n plan.TableIdNode) (relation, *input) {
	in := &input{estimate: unknownRows}
	columns := namedColumns(c.ctx, n)
	in.slots = make(slots, len(columns))
	for i, declared := range n.Schema(c.ctx) {
		columns[i], in.slots[i] = c.inSlot(columns[i], declared.Type, declared.Nullable)
	}
	return relation{inputs: []*input{in}, columns: columns}, in
}

func (c *compiler) alias(n plan.TableIdNode, child sql.Node, outer *scope) (relation, error) {
	r, err := c.relation(child, outer)
	if err != nil {
		return r, err
	}
	columns := namedColumns(c.ctx, n)
	if len(columns) != len(r.columns) {
		return r, ErrUnsupported
	}
	for i := range columns {
		columns[i].value = r.columns[i].value
	}
	r.columns, r.hidden = columns, nil
	return r, nil
}

func (c *compiler) filter(child sql.Node, condition sql.Expression, outer *scope) (relation, error) {
	r, err := c.relation(child, outer)
	if err != nil {
		return r, err
	}
	return c.restrict(r, condition, r.scope(outer))
}

func (c *compiler) restrict(r relation, condition sql.Expression, s *scope) (relation, error) {
	switch condition := condition.(type) {
	case nil:
		return r, nil
	case *expression.And:
		r, err := c.restrict(r, condition.LeftChild, s)
		if err != nil {
			return r, err
		}
		return c.restrict(r, condition.RightChild, s)
	case *plan.InSubquery:
		return c.semiJoin(r, condition, s)
	}
	compiled, err := c.expression(condition, s)
	if err != nil {
		return r, err
	}
	return r.where(compiled), nil
}

// project leaves plain expressions to be evaluated where they are used, so that conditions reach the tables under a
// view. Subqueries and volatile calls are evaluated once for each row.
func (c *compiler) project(n *plan.Project, outer *scope) (relation, error) {
	m := c.mark()
	r, err := c.relation(n.Child, outer)
	if err != nil {
		return r, err
	}
	s := r.scope(outer)
	r.columns, r.hidden = make([]column, len(n.Projections)), s.columns
	for i, e := range n.Projections {
		r.columns[i] = columnFor(e)
		if r.columns[i].value, err = c.expression(e, s); err != nil {
			return r, err
		}
		if _, named := e.(*expression.Alias); named && r.columns[i].id != 0 { // a later subquery may read it
			s.columns = append(slices.Clip(s.columns), r.columns[i])
		}
	}
	return c.compute(r, m, func(e sql.Expression) bool { return hasSubquery(e) || isVolatile(e) || isLarge(e) }), nil
}

func columnFor(e sql.Expression) column {
	switch e := e.(type) {
	case *expression.GetField:
		return column{id: e.Id(), table: e.Table(), name: e.Name()}
	case *expression.Alias:
		return column{id: e.Id(), name: e.Name()}
	case sql.IdExpression:
		return column{id: e.Id(), name: e.String()}
	case *expression.Literal:
		if text, ok := e.Value().(string); ok {
			return column{name: text}
		}
	}
	return column{name: e.String()}
}

// compute stores the chosen columns in slots of their own.
func (c *compiler) compute(r relation, m mark, chosen func(sql.Expression) bool) relation {
	var values []sql.Expression
	var targets slots
	r.columns = slices.Clone(r.columns)
	for i, col := range r.columns {
		if chosen(col.value) {
			var slot int
			r.columns[i], slot = c.inSlot(col, col.typ(c.ctx), col.value.IsNullable(c.ctx))
			values, targets = append(values, col.value), append(targets, slot)
		}
	}
	if len(values) == 0 {
		return r
	}
	return c.seal(r, m, assigning(r.operator(), values, targets), targets...)
}

// assigning stores the values in the targets for each row of run.
func assigning(run operator, values []sql.Expression, targets slots) operator {
	return func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		return run(ctx, frame, func() (err error) {
			for i, value := range values {
				if frame[targets[i]], err = value.Eval(ctx, frame); err != nil {
					return err
				}
			}
			return emit()
		})
	}
}

func (c *compiler) join(n *plan.JoinNode, outer *scope) (relation, error) {
	var optional bool
	switch n.Op {
	case plan.JoinTypeCross, plan.JoinTypeInner, plan.JoinTypeLateralCross, plan.JoinTypeLateralInner:
	case plan.JoinTypeLeftOuter, plan.JoinTypeLateralLeft:
		optional = true
	default:
		return relation{}, ErrUnsupported
	}
	left, err := c.relation(n.Left(), outer)
	if err != nil {
		return left, err
	}
	m, rightScope := c.mark(), outer
	if n.Op.IsLateral() {
		rightScope = left.scope(outer)
	}
	right, err := c.relation(n.Right(), rightScope)
	if err != nil {
		return right, err
	}
	if !optional {
		both := product(left, right)
		return c.restrict(both, n.Filter, both.scope(outer))
	}
	if right, err = c.restrict(right, n.Filter, product(left, right).scope(outer)); err != nil {
		return right, err
	}
	return product(left, c.orNulls(right, m)), nil
}

func product(left, right relation) relation {
	return relation{
		inputs:     slices.Concat(left.inputs, right.inputs),
		conditions: slices.Concat(left.conditions, right.conditions),
		columns:    slices.Concat(left.columns, right.columns),
	}
}

// orNulls gives the rows of r or, if it has none, one row of NULLs.
func (c *compiler) orNulls(r relation, m mark) relation {
	own := r.slots()
	r = c.compute(r, m, func(e sql.Expression) bool {
		field, ok := e.(*expression.GetField)
		return !ok || !slices.Contains(own, field.Index())
	})
	for i, col := range r.columns {
		r.columns[i].value = expression.NewGetFieldWithTable(slotsOf(col.value)[0], 0, col.typ(c.ctx), "", col.table, col.name, true)
	}
	run, all := r.operator(), r.slots()
	nulls := make(sql.Row, len(all))
	return c.seal(r, m, func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		matched := false
		err := run(ctx, frame, func() error {
			matched = true
			return emit()
		})
		if err != nil || matched {
			return err
		}
		all.restore(frame, nulls)
		return emit()
	})
}
