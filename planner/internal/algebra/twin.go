package algebra

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
)

// operand reads one argument of a twin, and has that argument's type and collation.
type operand struct {
	index int
	like  sql.Expression
}

func (o *operand) Resolved() bool                                { return true }
func (o *operand) String() string                                { return fmt.Sprintf("?%d", o.index+1) }
func (o *operand) Type(ctx *sql.Context) sql.Type                { return o.like.Type(ctx) }
func (o *operand) IsNullable(*sql.Context) bool                  { return true }
func (o *operand) Children() []sql.Expression                    { return nil }
func (o *operand) Eval(_ *sql.Context, row sql.Row) (any, error) { return row[o.index], nil }

func (o *operand) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return o, nil
}

func (o *operand) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, o.like)
}

// operandFor returns what stands for e in a twin. Some functions treat a literal specially, so it stays one.
func operandFor(e *Expr, index int) sql.Expression {
	if literal, ok := e.Like.(*expression.Literal); ok {
		return literal
	}
	return &operand{index, e.Like}
}

func twinned(op Op, twin sql.Expression, args ...*Expr) *Expr {
	return &Expr{Op: op, Args: args, Twin: twin, Like: twin, Dynamic: anyDynamic(args)}
}

// call lowers any scalar expression: the SQL engine computes it from the values of its children.
func (l *lowerer) call(e sql.Expression, in *scope) *Expr {
	var args []*Expr
	twin := l.twin(e, in, &args)
	op := opOf(e)
	if len(args) != len(e.Children()) || holdsQuotient(e) || !l.areNumbers(args) {
		op = Call
	}
	call := twinned(op, twin, args...)
	if len(args) == 2 && len(e.Children()) == 2 {
		switch e.(type) {
		case *expression.Div:
			if !slices.ContainsFunc(e.Children(), holdsQuotient) {
				call.Op = Ratio
			}
		case *function.DateDiff:
			call.Op = Days
		case *expression.LessThan:
			call.Order = Before
		case *expression.LessThanOrEqual:
			call.Order = NotAfter
		case *expression.GreaterThan:
			call.Order = After
		case *expression.GreaterThanOrEqual:
			call.Order = NotBefore
		}
	}
	switch e.(type) {
	case *expression.LessThan, *expression.GreaterThan:
		left, _ := e.Children()[0].(expression.Tuple)
		call.strictOrder = len(args) == 2*max(1, len(left))
	}
	return call
}

func (l *lowerer) twin(e sql.Expression, in *scope, args *[]*Expr) sql.Expression {
	if _, gathers := e.(sql.WindowAdaptableExpression); gathers {
		unsupported("it has an aggregate out of place")
	}
	children := slices.Clone(e.Children())
	if len(children) == 0 {
		return e
	}
	for i, child := range children {
		if isPartOf(e, child) {
			children[i] = l.twin(child, in, args)
		} else {
			arg := l.expr(child, in)
			children[i] = operandFor(arg, len(*args))
			*args = append(*args, arg)
		}
	}
	twin, err := e.WithChildren(l.ctx, children...)
	if err != nil {
		unsupported("%v", err)
	}
	return scalar.Mend(l.ctx, twin)
}

// isPartOf reports whether a child has no value of its own. A quotient inside arithmetic keeps digits
// that it loses alone.
func isPartOf(parent, child sql.Expression) bool {
	switch child.(type) {
	case *expression.Interval, expression.Tuple:
		return true
	}
	return isArithmetic(parent) && holdsQuotient(child)
}

func isArithmetic(e sql.Expression) bool {
	switch e.(type) {
	case *expression.Arithmetic, *expression.Div, *expression.IntDiv, *expression.Mod, *expression.UnaryMinus:
		return true
	}
	return false
}

func holdsQuotient(e sql.Expression) bool {
	_, divides := e.(*expression.Div)
	return divides || isArithmetic(e) && slices.ContainsFunc(e.Children(), holdsQuotient)
}

func opOf(e sql.Expression) Op {
	switch e := e.(type) {
	case *expression.Arithmetic:
		if op, ok := map[string]Op{"+": Add, "-": Subtract, "*": Multiply}[e.Op]; ok {
			return op
		}
	case *expression.UnaryMinus:
		return Negate
	case *expression.IntDiv:
		return Quotient
	case *expression.Mod:
		return Remainder
	case *function.AbsVal:
		return Abs
	case sql.FunctionExpression:
		if op, ok := map[string]Op{"greatest": Greatest, "least": Least, "power": Power, "sqrt": Root}[strings.ToLower(e.FunctionName())]; ok {
			return op
		}
	}
	return Call
}
