package algebra

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

var folds = map[string]Fold{"count": Count, "countdistinct": Count, "sum": Sum, "avg": Average, "min": Min, "max": Max, "any_value": Same, "anyvalue": Same}

// group closes a block, and returns the input that has its groups and the expressions that read their keys.
func (l *lowerer) group(keys Branch) (*Input, []*Expr) {
	input := &Input{Kind: Group, Branches: []Branch{keys}, Domains: l.domainsOf(keys.Columns)}
	input.Dynamic = keys.Block.isDynamic() || anyDynamic(keys.Columns)
	outputs := make([]*Expr, len(keys.Columns))
	for i, key := range keys.Columns {
		outputs[i] = l.newSlot(input, l.typeOf(key), key.Dynamic)
	}
	return input, outputs
}

func (l *lowerer) aggregate(input *Input, a *Aggregate) *Expr {
	if a.Fold != Count || a.Distinct {
		a.Domains = l.domainsOf(a.Args)
	}
	input.Aggregates = append(input.Aggregates, a)
	dynamic := anyDynamic(a.Args) || a.Fold != Same && input.Dynamic
	input.Dynamic = input.Dynamic || dynamic
	return l.newSlot(input, a.Type, dynamic)
}

func (l *lowerer) groupBy(n *plan.GroupBy, outer *scope) relation {
	in := &scope{l.lower(n.Child, outer), outer}
	keys := l.exprs(n.GroupByExprs, in)
	input, outputs := l.group(Branch{in.block, keys})
	rows := relation{block: &Block{Inputs: []*Input{input}}}
	for i, key := range n.GroupByExprs {
		rows.keys = append(rows.keys, column{name: spelling(binding.Unaliased(key)), expr: outputs[i]})
	}
	for _, e := range n.SelectDeps {
		c := column{id: idOf(e), name: nameOf(e)}
		if field, ok := e.(*expression.GetField); ok && in.lacks(field) && outer.byID(field.Id()) != nil {
			c.expr = l.expr(e, outer)
		} else if c.expr = rows.key(e); c.expr == nil {
			if c.expr = l.spread(input, e, in); c.expr == nil {
				c.expr = l.aggregate(input, l.aggregateOf(e, in))
			}
		}
		rows.columns = append(rows.columns, c)
	}
	l.skipGroups(input)
	return rows
}

// skipGroups has a sum of the sums or counts of some groups add up their rows. Groups by a chosen value would deal each
// row out to every value, only to add them up again.
func (l *lowerer) skipGroups(whole *Input) {
	rows := whole.Branches[0]
	if len(rows.Columns) > 0 || len(rows.Block.Inputs) != 1 || len(rows.Block.Conditions) > 0 {
		return
	}
	groups := rows.Block.Inputs[0]
	if groups.Kind != Group || !anyDynamic(groups.Branches[0].Columns) {
		return
	}
	args := make([]*Expr, len(whole.Aggregates))
	for i, a := range whole.Aggregates {
		at := slices.Index(groups.Slots, a.Args[0].Slot) - len(groups.Branches[0].Columns)
		if a.Fold != Sum || a.Distinct || !sqlvalue.IsExact(a.Type) || a.Args[0].Op != Column || at < 0 || groups.Aggregates[at].Distinct {
			return
		}
		switch inner := groups.Aggregates[at]; inner.Fold {
		case Sum:
			args[i] = inner.Args[0]
		case Count:
			args[i] = logic(Not, anyNull(inner.Args))
		default:
			return
		}
	}
	whole.Branches[0].Block = groups.Branches[0].Block
	for i, a := range whole.Aggregates {
		a.Args = args[i : i+1]
	}
}

// spread lowers a variance or a standard deviation of exact numbers to sums. It returns nil for anything else.
func (l *lowerer) spread(input *Input, e sql.Expression, in *scope) *Expr {
	op, sample := Variance, int64(0)
	switch e.(type) {
	case *aggregation.VarPop:
	case *aggregation.VarSamp:
		sample = 1
	case *aggregation.StdDevPop:
		op = Deviation
	case *aggregation.StdDevSamp:
		op, sample = Deviation, 1
	default:
		return nil
	}
	cast, ok := e.Children()[0].(*expression.Convert)
	if !ok {
		return nil
	}
	x := l.expr(cast.Child, in)
	t := l.typeOf(x)
	if !sqlvalue.IsExact(t) {
		unsupported("it takes the variance of numbers that are not exact")
	}
	of := func(fold Fold, arg *Expr) *Expr {
		return l.aggregate(input, &Aggregate{Fold: fold, Args: []*Expr{arg}, Type: t})
	}
	return native(op, types.Float64, of(Count, x), of(Sum, x), of(Sum, native(Multiply, t, x, x)), l.integer(sample))
}

func (r relation) lacks(field *expression.GetField) bool {
	return !slices.ContainsFunc(r.columns, func(c column) bool { return c.id == field.Id() })
}

// key returns the key that e spells out, or nil.
func (r relation) key(e sql.Expression) *Expr {
	if len(r.keys) == 0 {
		return nil
	}
	text := spelling(e)
	if i := slices.IndexFunc(r.keys, func(c column) bool { return c.name == text }); i >= 0 {
		return r.keys[i].expr
	}
	return nil
}

// spelling is equal for two expressions only if they are the same, down to the ids of their columns.
func spelling(e sql.Expression) string {
	if field, ok := e.(*expression.GetField); ok && field.Id() != 0 {
		return "#" + string(rune(field.Id()))
	}
	text := e.String()
	sql.Inspect(nil, e, func(_ *sql.Context, e sql.Expression) bool {
		if field, ok := e.(*expression.GetField); ok {
			text += "#" + string(rune(field.Id()))
		}
		return true
	})
	return text
}

func (l *lowerer) aggregateOf(e sql.Expression, in *scope) *Aggregate {
	function, ok := e.(sql.Aggregation)
	if !ok {
		arg := l.expr(e, in)
		return &Aggregate{Fold: Same, Args: []*Expr{arg}, Type: l.typeOf(arg)}
	}
	name := "an aggregate"
	if named, ok := e.(sql.FunctionExpression); ok {
		name = strings.ToLower(named.FunctionName())
	}
	a := &Aggregate{}
	if _, a.Distinct = e.(*aggregation.CountDistinct); !a.Distinct {
		if a.Fold, ok = folds[name]; !ok {
			unsupported("it uses %s", strings.ToUpper(name))
		}
	}
	for _, arg := range argumentsOf(function) {
		if distinct, ok := arg.(*expression.DistinctExpression); ok {
			arg, a.Distinct = distinct.Child, a.Fold != Min && a.Fold != Max
		}
		a.Args = append(a.Args, l.expr(arg, in))
	}
	switch a.Type = l.typeOf(a.Args[0]); a.Fold {
	case Count:
		a.Type = types.Int64
	case Sum, Average:
		typed, err := function.WithWindow(l.ctx, nil).WithChildren(l.ctx, likes(a.Args)...)
		if err != nil {
			unsupported("%v", err)
		}
		a.Type = typed.Type(l.ctx)
		a.Args[0] = l.widen(a.Args[0], a.Type)
	}
	return a
}

func (l *lowerer) distinct(rows relation) relation {
	input, outputs := l.group(rows.branch())
	return rows.reading(input, outputs)
}

// reading returns a relation with the names of r, whose columns come from an input.
func (r relation) reading(input *Input, outputs []*Expr) relation {
	columns := slices.Clone(r.columns)
	for i := range columns {
		columns[i].expr = outputs[i]
	}
	return relation{block: &Block{Inputs: []*Input{input}}, columns: columns}
}

func (l *lowerer) setOperation(n *plan.SetOp, outer *scope) relation {
	if n.Limit != nil || n.Offset != nil {
		unsupported("it uses LIMIT")
	}
	if n.SetOpType != plan.UnionType && !n.Distinct {
		unsupported("it uses INTERSECT ALL or EXCEPT ALL")
	}
	left, right := l.query(binding.WithoutCasts(n.Left()), outer), l.query(binding.WithoutCasts(n.Right()), outer)
	input := &Input{Kind: Union, Branches: []Branch{left.branch(), right.branch()}}
	var outputs []*Expr
	for i := range left.columns {
		sides := []*Expr{left.columns[i].expr, right.columns[i].expr}
		t, ok := scalar.Unify(l.ctx, likes(sides)...)
		if !ok {
			unsupported("it unites columns of types %s and %s", l.typeOf(sides[0]), l.typeOf(sides[1]))
		}
		for b := range input.Branches {
			input.Branches[b].Columns[i] = l.widen(sides[b], t)
		}
		outputs = append(outputs, l.newSlot(input, t, anyDynamic(sides)))
	}
	input.Dynamic = anyDynamic(outputs) || left.block.isDynamic() || right.block.isDynamic()
	rows := left.reading(input, outputs)
	if n.SetOpType != plan.UnionType {
		return l.bySide(rows, n.SetOpType == plan.IntersectType)
	}
	if n.Distinct {
		return l.distinct(rows)
	}
	return rows
}

// bySide keeps the distinct rows of a union that its left side has, and that its right side has or lacks.
func (l *lowerer) bySide(union relation, onRight bool) relation {
	sides := union.block.Inputs[0]
	group, outputs := l.group(union.branch())
	rows := union.reading(group, outputs)
	for side := range sides.Branches {
		for b := range sides.Branches {
			sides.Branches[b].Columns = append(sides.Branches[b].Columns, l.integer(int64(1-(b^side))))
		}
		fromSide := l.newSlot(sides, types.Int64, false)
		present := l.aggregate(group, &Aggregate{Fold: Sum, Args: []*Expr{fromSide}, Type: types.Int64})
		if side == 1 && !onRight {
			present = logic(Not, present)
		}
		rows.block.require(present)
	}
	return rows
}
