package algebra

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation/window"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// ordered lowers a node that depends on the order of rows.
func (l *lowerer) ordered(node sql.Node, outer *scope) relation {
	switch n := node.(type) {
	case *plan.Window:
		return l.window(n, outer)
	case *plan.Limit:
		return l.limit(n, outer)
	}
	unsupported("it uses %s", describe(node))
	return relation{}
}

// listing closes a block, and returns the window over its rows and the relation that reads their columns.
func (l *lowerer) listing(rows relation) (*Input, relation) {
	rows.block.Listed = true
	input := &Input{Kind: Window, Branches: []Branch{rows.branch()}}
	input.Dynamic = rows.block.isDynamic() || anyDynamic(input.Branches[0].Columns)
	outputs := make([]*Expr, len(rows.columns))
	for i, c := range rows.columns {
		outputs[i] = l.newSlot(input, l.typeOf(c.expr), c.expr.Dynamic)
		outputs[i].Like = &operand{like: c.expr.Like}
	}
	return input, rows.reading(input, outputs)
}

func (l *lowerer) windowed(input *Input, a *Aggregate) *Expr {
	block := input.Branches[0].Block
	// The SQL engine sorts stably, and reads a choose view in the order of its rows.
	a.Over.Stable = a.Over.Stable ||
		!l.sorts && len(block.Inputs) == 1 && block.Inputs[0].Kind == Chosen && !slices.ContainsFunc(block.Conditions, HasSubquery)
	input.Aggregates, input.Dynamic = append(input.Aggregates, a), input.Dynamic || anyDynamic(a.reads())
	return l.newSlot(input, a.Type, anyDynamic(a.reads()) || input.Dynamic)
}

// HasSubquery reports whether e reads the rows of some block.
func HasSubquery(e *Expr) bool { return e.Block != nil || slices.ContainsFunc(e.Args, HasSubquery) }

func (l *lowerer) window(n *plan.Window, outer *scope) relation {
	in := &scope{l.lower(n.Child, outer), outer}
	passed := relation{block: in.block}
	for _, e := range n.SelectExprs {
		c := column{idOf(e), nameOf(e), l.null()}
		if _, computed := e.(sql.WindowAdaptableExpression); !computed {
			c.expr = l.expr(e, in)
		}
		passed.columns = append(passed.columns, c)
	}
	input, rows := l.listing(passed)
	for i, e := range n.SelectExprs {
		if f, ok := e.(sql.WindowAdaptableExpression); ok {
			rows.columns[i].expr = l.windowed(input, l.functionOf(f, in))
		}
	}
	return rows
}

// argumentsOf returns the children of a function, without those of its window.
func argumentsOf(f sql.WindowAdaptableExpression) []sql.Expression {
	children := f.Children()
	if f.Window() == nil {
		return children
	}
	count := len(children) - f.Window().ExpressionsLen()
	if _, aggregates := f.(sql.Aggregation); aggregates {
		return children[:count]
	}
	return children[len(children)-count:]
}

func (l *lowerer) functionOf(f sql.WindowAdaptableExpression, in *scope) *Aggregate {
	definition := f.Window()
	if definition == nil {
		unsupported("it has an aggregate out of place")
	}
	over := &Over{Order: l.sortKeys(definition.OrderBy, in)}
	for _, e := range l.exprs(definition.PartitionBy, in) {
		over.Partition = append(over.Partition, Key{Expr: e, Domain: l.domainsOf([]*Expr{e})[0]})
	}
	a := &Aggregate{Type: f.Type(l.ctx)}
	switch f.(type) {
	case sql.Aggregation:
		if a = l.aggregateOf(f, in); a.Fold == Same {
			unsupported("it uses ANY_VALUE in a window")
		} else if a.Fold != Count {
			a.Domains = l.domainsOf(a.Args)
		}
		over.frame(definition.Frame)
	case *window.RowNumber:
		a.Fold = RowNumber
	case *window.Rank:
		a.Fold = Rank
	case *window.DenseRank:
		a.Fold = DenseRank
	case *window.FirstValue:
		a = l.valueAt(First, f, in)
		over.frame(definition.Frame)
	case *window.LastValue:
		a = l.valueAt(Last, f, in)
		over.frame(definition.Frame)
	case *window.Lag:
		a = l.valueAt(First, f, in)
		over.From, over.To = -offsetOf(f), -offsetOf(f)
	case *window.Lead:
		a = l.valueAt(First, f, in)
		over.From, over.To = offsetOf(f), offsetOf(f)
	default:
		unsupported("it uses the window function %s", strings.SplitN(strings.ToUpper(f.String()), "(", 2)[0])
	}
	a.Over = over
	return a
}

func (l *lowerer) sortKeys(order sql.SortConditions, in *scope) (keys []Key) {
	for _, by := range order {
		e := l.expr(by.Expr, in)
		keys = append(keys, Key{e, l.domainsOf([]*Expr{e})[0], by.Order == sql.Descending})
	}
	return keys
}

func (l *lowerer) valueAt(fold Fold, f sql.WindowAdaptableExpression, in *scope) *Aggregate {
	args := append(l.exprs(argumentsOf(f), in), l.null())[:2]
	t, other := l.typeOf(args[0]), l.typeOf(args[1])
	// The SQL engine hands the default on as it is, under the type of the value.
	if other != types.Null && !other.Equals(t) && (!types.IsTextOnly(t) || !types.IsTextOnly(other)) &&
		(!sqlvalue.IsExact(t) || !sqlvalue.IsExact(other) || sqlvalue.Scale(other) > sqlvalue.Scale(t)) {
		unsupported("the default of a LAG or a LEAD has another type than its value")
	}
	return &Aggregate{Fold: fold, Args: args, Type: t}
}

// offsetOf returns the offset of a LAG or a LEAD, which the library gives only in its text.
func offsetOf(f sql.WindowAdaptableExpression) (offset int64) {
	_, args, _ := strings.Cut(f.String(), "(")
	if _, err := fmt.Sscanf(strings.TrimPrefix(args, argumentsOf(f)[0].String()), ", %d", &offset); err != nil || offset >= Unbounded {
		unsupported("the offset of %s is not known", f)
	}
	return offset
}

func (o *Over) frame(frame sql.WindowFrame) {
	o.From = -Unbounded
	if _, running := frame.(*plan.RangeUnboundedPrecedingToCurrentRowFrame); running || frame == nil {
		o.Peers = true
		return
	}
	if frame.UnboundedPreceding() && frame.UnboundedFollowing() {
		o.To = Unbounded
		return
	}
	if !strings.HasPrefix(frame.String(), "ROWS") {
		unsupported("it uses a window with a RANGE")
	}
	if !frame.UnboundedPreceding() {
		o.From = rowCount(frame.StartNFollowing()) - rowCount(frame.StartNPreceding())
	}
	if o.To = Unbounded; !frame.UnboundedFollowing() {
		o.To = rowCount(frame.EndNFollowing()) - rowCount(frame.EndNPreceding())
	}
}

// rowCount reads a literal number of rows, and gives 0 for nil.
func rowCount(e sql.Expression) int64 {
	if e == nil {
		return 0
	}
	if literal, ok := e.(*expression.Literal); ok {
		if n, ok := sqlvalue.Integer(literal.Value()); ok && n >= 0 {
			return min(n, Unbounded/2)
		}
	}
	unsupported("it counts rows by %s", e)
	return 0
}

// limit lowers LIMIT to a condition on ROW_NUMBER or, where it only asks for an extreme value, to MAX or MIN.
func (l *lowerer) limit(n *plan.Limit, outer *scope) relation {
	child, wanted, skipped := n.Child, rowCount(n.Limit), int64(0)
	if offset, ok := child.(*plan.Offset); ok {
		child, skipped = offset.Child, rowCount(offset.Offset)
	}
	rows, order := l.sorted(child, outer)
	alike := !slices.ContainsFunc(rows.columns, func(c column) bool {
		return !slices.ContainsFunc(order, func(key Key) bool { return key.Expr == c.expr && key.Domain.Exact })
	})
	if alike && wanted == 1 && skipped == 0 && len(order) == 1 {
		return l.top(rows, order[0])
	}
	input, rows := l.listing(rows)
	place := l.windowed(input, &Aggregate{Fold: RowNumber, Type: types.Int64, Over: &Over{Order: order, Stable: alike}})
	rows.block.require(l.compare(LessOrEqual, place, l.integer(skipped+wanted)))
	rows.block.require(l.compare(Less, l.integer(skipped), place))
	return rows
}

// sorted lowers a query, and returns the keys of its ORDER BY too.
func (l *lowerer) sorted(node sql.Node, outer *scope) (relation, []Key) {
	switch n := node.(type) {
	case *plan.Project:
		rows, order := l.sorted(n.Child, outer)
		rows.columns = l.project(n.Projections, &scope{rows, outer})
		return rows, order
	case *plan.Sort:
		rows := l.lower(n.Child, outer)
		return rows, l.sortKeys(n.SortConditions, &scope{rows, outer})
	}
	return l.lower(node, outer), nil
}

// top returns the first of some rows, all of whose columns are the key that orders them. NULL is the least value.
func (l *lowerer) top(rows relation, key Key) relation {
	input, _ := l.group(Branch{Block: rows.block})
	of := func(fold Fold, arg *Expr, t sql.Type) *Expr {
		return l.aggregate(input, &Aggregate{Fold: fold, Args: []*Expr{arg}, Type: t})
	}
	t, count := l.typeOf(key.Expr), of(Count, l.integer(1), types.Int64)
	first := of(Max, key.Expr, t)
	if !key.Descending {
		first = native(Case, t, of(Sum, logic(IsNull, key.Expr), types.Int64), l.null(), of(Min, key.Expr, t))
	}
	rows = rows.reading(input, slices.Repeat([]*Expr{first}, len(rows.columns)))
	rows.block.require(count)
	return rows
}
