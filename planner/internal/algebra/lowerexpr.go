package algebra

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// listWidth is the longest IN list that is spelt out as equalities.
const listWidth = 64

func (l *lowerer) exprs(exprs []sql.Expression, in *scope) []*Expr {
	lowered := make([]*Expr, len(exprs))
	for i, e := range exprs {
		lowered[i] = l.expr(e, in)
	}
	return lowered
}

func (l *lowerer) expr(e sql.Expression, in *scope) *Expr {
	switch e := e.(type) {
	case *expression.Literal:
		return l.literal(e)
	case *expression.Alias:
		return l.expr(e.Child, in)
	case *expression.GetField:
		return in.resolve(e)
	}
	if in != nil {
		if key := in.key(e); key != nil {
			return key
		}
	}
	for _, lower := range []func(sql.Expression, *scope) *Expr{l.logical, l.comparison, l.conditional, l.subquery} {
		if lowered := lower(e, in); lowered != nil {
			return lowered
		}
	}
	return l.call(e, in)
}

func (l *lowerer) literal(e *expression.Literal) *Expr {
	return &Expr{Op: Literal, Value: e.Value(), Like: e}
}

func (l *lowerer) integer(n int64) *Expr { return l.literal(expression.NewLiteral(n, types.Int64)) }

func (l *lowerer) null() *Expr { return l.literal(expression.NewLiteral(nil, types.Null)) }

func columnOfType(t sql.Type) sql.Expression { return expression.NewGetField(0, t, "", true) }

// native returns an expression that never needs the SQL engine.
func native(op Op, t sql.Type, args ...*Expr) *Expr {
	return &Expr{Op: op, Args: args, Like: columnOfType(t), Dynamic: anyDynamic(args)}
}

func logic(op Op, args ...*Expr) *Expr {
	if len(args) == 1 && (op == And || op == Or) {
		return args[0]
	}
	return native(op, types.Boolean, args...)
}

func (l *lowerer) logical(e sql.Expression, in *scope) *Expr {
	switch e.(type) {
	case *expression.And:
		return logic(And, l.exprs(e.Children(), in)...)
	case *expression.Or:
		return logic(Or, l.exprs(e.Children(), in)...)
	case *expression.Not:
		return logic(Not, l.exprs(e.Children(), in)...)
	case *expression.IsNull, *function.IsNull:
		return logic(IsNull, l.exprs(e.Children(), in)...)
	case *expression.IsTrue:
		operand := l.expr(e.Children()[0], in)
		if strings.HasSuffix(e.String(), expression.IsFalseStr) {
			operand = logic(Not, operand)
		}
		return logic(IsTrue, operand)
	}
	return nil
}

func (l *lowerer) comparison(e sql.Expression, in *scope) *Expr {
	sides := e.Children()
	switch e := e.(type) {
	case *expression.Equals:
		return l.allEqual(l.tuple(sides[0], in), l.tuple(sides[1], in))
	case *expression.NullSafeEquals:
		x, y := l.expr(sides[0], in), l.expr(sides[1], in)
		return logic(Or, logic(IsTrue, l.compare(Equal, x, y)), logic(And, logic(IsNull, x), logic(IsNull, y)))
	case *expression.LessThan, *expression.LessThanOrEqual, *expression.GreaterThan, *expression.GreaterThanOrEqual:
		return l.order(e, in)
	case *expression.Between:
		if args := l.exprs(sides, in); l.areNumbers(args) {
			return logic(And, l.compare(LessOrEqual, args[1], args[0]), l.compare(LessOrEqual, args[0], args[2]))
		}
		if types.IsTime(e.Val.Type(l.ctx)) {
			return l.expr(expression.NewAnd(expression.NewGreaterThanOrEqual(e.Val, e.Lower), expression.NewLessThanOrEqual(e.Val, e.Upper)), in)
		}
	case *expression.InTuple:
		list, ok := e.Right().(expression.Tuple)
		left := l.tuple(e.Left(), in)
		if !ok || len(left) == 1 && (len(list) > listWidth || hasLiteral(list) && !l.areNumbers(append(l.exprs(list, in), left...))) {
			return nil
		}
		var matches []*Expr
		for _, item := range list {
			matches = append(matches, l.allEqual(left, l.tuple(item, in)))
		}
		return logic(Or, matches...)
	}
	return nil
}

func hasLiteral(list []sql.Expression) bool {
	return slices.ContainsFunc(list, func(e sql.Expression) bool {
		_, is := e.(*expression.Literal)
		return is
	})
}

func (l *lowerer) order(e sql.Expression, in *scope) *Expr {
	x, y := l.tuple(e.Children()[0], in), l.tuple(e.Children()[1], in)
	if len(x) > 1 || !l.areNumbers(slices.Concat(x, y)) {
		// The sides of text stay as they are, since the left one may decide the collation.
		return nil
	}
	switch e.(type) {
	case *expression.LessThan:
		return l.compare(Less, x[0], y[0])
	case *expression.LessThanOrEqual:
		return l.compare(LessOrEqual, x[0], y[0])
	case *expression.GreaterThan:
		return l.compare(Less, y[0], x[0])
	}
	return l.compare(LessOrEqual, y[0], x[0])
}

func (l *lowerer) areNumbers(exprs []*Expr) bool {
	return !slices.ContainsFunc(exprs, func(e *Expr) bool { return !sqlvalue.IsNumber(e.Like.Type(l.ctx)) })
}

func (l *lowerer) tuple(e sql.Expression, in *scope) []*Expr {
	if items, ok := e.(expression.Tuple); ok {
		return l.exprs(items, in)
	}
	return []*Expr{l.expr(e, in)}
}

func (l *lowerer) allEqual(left, right []*Expr) *Expr {
	if len(left) != len(right) {
		unsupported("it compares rows of different widths")
	}
	parts := make([]*Expr, len(left))
	for i := range left {
		parts[i] = l.compare(Equal, left[i], right[i])
	}
	return logic(And, parts...)
}

func (l *lowerer) compare(op Op, x, y *Expr) *Expr {
	left, right := operandFor(x, 0), operandFor(y, 1)
	var twin sql.Expression
	switch op {
	case Equal:
		twin = expression.NewEquals(left, right)
	case Less:
		twin = expression.NewLessThan(left, right)
	default:
		twin = expression.NewLessThanOrEqual(left, right)
	}
	e := twinned(op, scalar.Mend(l.ctx, twin), x, y)
	e.Domain = l.domainOf(x, y)
	return e
}

func (l *lowerer) conditional(e sql.Expression, in *scope) *Expr {
	var conditions, values []*Expr
	switch e := e.(type) {
	case *expression.Case:
		for _, branch := range e.Branches {
			condition := l.expr(branch.Cond, in)
			if e.Expr != nil {
				condition = l.compare(Equal, l.expr(e.Expr, in), condition)
			}
			conditions, values = append(conditions, condition), append(values, l.expr(branch.Value, in))
		}
		if values = append(values, l.null()); e.Else != nil {
			values[len(conditions)] = l.expr(e.Else, in)
		}
	case *function.If:
		args := l.exprs(e.Children(), in)
		conditions, values = args[:1], args[1:]
	case *function.NullIf:
		args := l.exprs(e.Children(), in)
		conditions, values = []*Expr{l.compare(Equal, args[0], args[1])}, []*Expr{l.null(), args[0]}
	case *function.Coalesce, *function.IfNull:
		values = l.exprs(e.Children(), in)
		for _, value := range values[:len(values)-1] {
			conditions = append(conditions, logic(Not, logic(IsNull, value)))
		}
	default:
		return nil
	}
	t, ok := scalar.Unify(l.ctx, likes(values)...)
	if !ok {
		return nil
	}
	var args []*Expr
	for i, value := range values {
		if i < len(conditions) {
			args = append(args, conditions[i])
		}
		args = append(args, l.widen(value, t))
	}
	choice := native(Case, t, args...)
	if types.IsText(t) {
		choice.Like = l.call(e, in).Like
	}
	return choice
}

// widen makes a float of e if t is one. Integers and decimals need no conversion among themselves.
func (l *lowerer) widen(e *Expr, t sql.Type) *Expr {
	if own := e.Like.Type(l.ctx); !types.IsFloat(t) || own.Equals(t) || own == types.Null {
		return e
	}
	return twinned(ToFloat, expression.NewConvert(operandFor(e, 0), expression.ConvertToDouble), e)
}

func (l *lowerer) subquery(e sql.Expression, in *scope) *Expr {
	switch e := e.(type) {
	case *plan.Subquery:
		return l.scalar(l.query(e.Query, in))
	case *plan.ExistsSubquery:
		return l.over(Exists, l.query(binding.WithoutLimit(e.Query.Query), in).block)
	case *plan.InSubquery:
		if query, ok := e.RightChild.(*plan.Subquery); ok {
			return l.member(l.tuple(e.LeftChild, in), l.query(query.Query, in).branch())
		}
	}
	return nil
}

func (l *lowerer) scalar(rows relation) *Expr {
	if len(rows.columns) != 1 {
		unsupported("it compares a subquery of several columns")
	}
	e := l.over(Scalar, rows.block, rows.columns[0].expr)
	e.Like = columnOfType(l.typeOf(rows.columns[0].expr))
	return e
}

func (l *lowerer) over(op Op, block *Block, args ...*Expr) *Expr {
	e := native(op, types.Int64, args...)
	e.Block, e.Dynamic = block, e.Dynamic || block.isDynamic()
	return e
}

// member lowers IN to tests of existence: TRUE with a match, else NULL with a row that might match.
func (l *lowerer) member(left []*Expr, rows Branch) *Expr {
	exists := func(condition *Expr) *Expr {
		block := &Block{Inputs: slices.Clone(rows.Block.Inputs), Conditions: slices.Clone(rows.Block.Conditions)}
		block.require(condition)
		return l.over(Exists, block)
	}
	match := l.allEqual(left, rows.Columns)
	might := logic(Or, logic(And, anyNull(left), exists(l.integer(1))), exists(anyNull(rows.Columns)))
	if len(left) > 1 {
		// This part reads all rows for each row, and so comes after one that is seldom possible.
		might = logic(And, might, exists(logic(IsNull, match)))
	}
	return logic(Or, exists(match), logic(And, l.null(), might))
}

func anyNull(exprs []*Expr) *Expr {
	tests := make([]*Expr, len(exprs))
	for i, e := range exprs {
		tests[i] = logic(IsNull, e)
	}
	return logic(Or, tests...)
}
