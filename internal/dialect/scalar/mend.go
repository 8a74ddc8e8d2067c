// Package scalar holds the expressions and aggregates that stand in for go-mysql-server's where those are inexact,
// ignore a collation or wrap around, and the one definition of when two values are equal.
package scalar

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// evaluator computes a value from a row. NULL is nil.
type evaluator func(ctx *sql.Context, row sql.Row) (any, error)

// mended is one of the library's expressions with our type and evaluation. It keeps the original's text and children.
type mended struct {
	sql.Expression
	typ  sql.Type
	eval evaluator
	// unrounded is set for arithmetic over a quotient. Enclosing arithmetic reads it, so that 1/3*3 is 1.
	unrounded evaluator
	// keepsCollation says that the original knows its collation best.
	keepsCollation bool
}

func (m *mended) Resolved() bool { return true }

func (m *mended) Type(*sql.Context) sql.Type { return m.typ }

func (m *mended) Eval(ctx *sql.Context, row sql.Row) (any, error) { return m.eval(ctx, row) }

func (m *mended) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	e, err := m.Expression.WithChildren(ctx, children...)
	if err != nil {
		return nil, err
	}
	return Mend(ctx, e), nil
}

func (m *mended) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	if m.keepsCollation {
		return sql.GetCoercibility(ctx, m.Expression)
	}
	if text, ok := m.typ.(sql.StringType); ok {
		_, coercibility := commonCollation(ctx, m.Children()...)
		return text.Collation(), coercibility
	}
	return sql.Collation_binary, numberCoercibility
}

// Mend returns what to evaluate in place of the node e, which may be e itself. It does not descend.
func Mend(ctx *sql.Context, e sql.Expression) sql.Expression {
	if m := replacement(ctx, e); m != nil {
		m.Expression = e
		return m
	}
	if interval := intervalOf(e); interval != nil && (!isConstant(interval.Child) || interval.Child.Type(ctx) == types.Null) {
		return &shiftedDate{e}
	}
	return e
}

func replacement(ctx *sql.Context, e sql.Expression) *mended {
	switch e.(type) {
	case *expression.Literal, *expression.GetField, *expression.And, *expression.Or, *mended:
		return nil
	}
	if !e.Resolved() {
		return nil
	}
	if holds := comparisonTest(e); holds != nil {
		sides := e.Children()
		return predicate(compareSides(ctx, sides[0], sides[1], holds))
	}
	if m := overSpelledDates(ctx, e); m != nil {
		return m
	}
	switch e := e.(type) {
	case *expression.Arithmetic:
		if intervalOf(e) != nil {
			return nil
		}
		return arithmetic(ctx, e, strings.ToLower(e.Op), e.LeftChild, e.RightChild)
	case *expression.Div:
		return arithmetic(ctx, e, "/", e.LeftChild, e.RightChild)
	case *expression.IntDiv:
		return arithmetic(ctx, e, "div", e.LeftChild, e.RightChild)
	case *expression.Mod:
		return arithmetic(ctx, e, "%", e.LeftChild, e.RightChild)
	case *expression.UnaryMinus:
		return negation(ctx, e)
	case *function.AbsVal:
		return absolute(ctx, e)
	case *function.Sign:
		return sign(ctx, e.Children()[0])
	case *function.Ceil:
		return toWhole(ctx, e, 1)
	case *function.Floor:
		return toWhole(ctx, e, -1)
	case *function.Round:
		return toDigits(ctx, e.Children(), halfAwayFromZero)
	case *function.Truncate:
		return toDigits(ctx, e.Children(), towardZero)
	case *expression.MatchAgainst:
		return relevance(e)
	case *expression.NullSafeEquals:
		return predicate(nullSafeEquals(ctx, e.Left(), e.Right()))
	case *expression.Between:
		return predicate(between(ctx, e))
	case *expression.InTuple:
		return predicate(inList(ctx, e))
	case *expression.Case:
		return caseWhen(ctx, e)
	case *function.If:
		return ifThen(ctx, e.Children())
	case *function.Coalesce, *function.IfNull:
		return firstNotNull(ctx, e.Children())
	case *function.NullIf:
		return nullIf(ctx, e.Children())
	case *function.Substring, *function.Insert:
		return withinText(ctx, e)
	case function.Instr:
		return search(ctx, e.Children()[0], e.Children()[1], nil)
	case *function.Locate:
		args := append(slices.Clone(e.Children()), nil)
		return search(ctx, args[1], args[0], args[2])
	case *function.Repeat, *function.Space, *function.Pad, *function.Replace, *function.Concat, *function.ConcatWithSeparator,
		*function.Hex, *function.ToBase64, *function.Quote:
		return withinSize(ctx, e)
	case *function.Field:
		return field(ctx, e.Children())
	}
	return nil
}

func predicate(eval evaluator) *mended {
	if eval == nil {
		return nil
	}
	return &mended{typ: types.Boolean, eval: eval}
}

// MendForLibrary is Mend for a plan that the library optimises. The library finds index ranges and join keys only in
// its own comparisons, so those stay wherever it evaluates them rightly.
func MendForLibrary(ctx *sql.Context, e sql.Expression) (_ sql.Expression, changed bool) {
	switch e := e.(type) {
	case *mended, *expression.HashInTuple:
		return e, false
	case *expression.InTuple:
		list := listForLibrary(ctx, e)
		return list, list != sql.Expression(e)
	case *expression.Equals:
		lefts, _ := e.Left().(expression.Tuple)
		if rights, _ := e.Right().(expression.Tuple); len(lefts) > 1 && len(lefts) == len(rights) {
			first, _ := MendForLibrary(ctx, expression.NewEquals(lefts[0], rights[0]))
			rest, _ := MendForLibrary(ctx, expression.NewEquals(tail(lefts), tail(rights)))
			return expression.NewAnd(first, rest), true
		}
		if e.Resolved() && libraryCompares(ctx, e.Left(), e.Right()) {
			return e, false
		}
	case *expression.Between:
		if e.Resolved() && libraryCompares(ctx, e.Val, e.Lower) && libraryCompares(ctx, e.Val, e.Upper) {
			return e, false
		}
	case *expression.NullSafeEquals:
		// The library's own ignores the collation of text.
		if e.Resolved() && !types.IsTextOnly(e.Left().Type(ctx)) && libraryCompares(ctx, e.Left(), e.Right()) {
			return e, false
		}
	case expression.Comparer:
		if e.Resolved() && libraryCompares(ctx, e.Left(), e.Right()) {
			return e, false
		}
	}
	e = Mend(ctx, e)
	switch e.(type) {
	case *mended, *shiftedDate:
		return e, true
	}
	return e, false
}

// libraryCompares reports whether the library's comparison of the two is right. It rounds one side to the scale of a
// decimal column, compares BIGINT with BIGINT UNSIGNED as floats, reads a text of digits as an ENUM's index, and
// takes a function's collation from its type.
func libraryCompares(ctx *sql.Context, left, right sql.Expression) bool {
	l, r := left.Type(ctx), right.Type(ctx)
	switch {
	case types.IsDecimal(l) && types.IsDecimal(r):
		leftScale, rightScale := scaleOf(ctx, left), scaleOf(ctx, right)
		return leftScale == rightScale || isConstant(right) && rightScale < leftScale || isConstant(left) && leftScale < rightScale
	case types.IsNumber(l) && types.IsNumber(r) && types.IsInteger(l) != types.IsInteger(r) && !isConstant(left) && !isConstant(right):
		return false // a join would round the key that it looks up
	case types.IsDecimal(l) && isInexact(r), types.IsDecimal(r) && isInexact(l):
		return false
	case hasLabels(l) && types.IsTextOnly(r), hasLabels(r) && types.IsTextOnly(l):
		return isConstant(left) || isConstant(right)
	case l == types.Uint64 && r == types.Int64, l == types.Int64 && r == types.Uint64:
		return false
	case types.IsTextOnly(l) && types.IsTextOnly(r):
		_, leftColumn := left.(*expression.GetField)
		_, rightColumn := right.(*expression.GetField)
		return leftColumn || rightColumn
	}
	return true
}

// listForLibrary spells an IN list as equalities unless hashing it under the type of its first item, as the library
// does, is sound.
func listForLibrary(ctx *sql.Context, in *expression.InTuple) sql.Expression {
	list, ok := in.Right().(expression.Tuple)
	if !ok || !in.Resolved() || len(list) == 0 {
		return in
	}
	left := in.Left().Type(ctx)
	sound := true
	for _, item := range list {
		typ := item.Type(ctx)
		switch {
		case types.IsInteger(left):
			sound = sound && types.IsInteger(typ) && (typ == types.Uint64) == (left == types.Uint64)
		case types.IsTextOnly(left):
			collation, _ := commonCollation(ctx, in.Left(), item)
			sound = sound && types.IsTextOnly(typ) && comparesBytes(collation)
		case types.IsDecimal(left), types.IsTuple(left):
			sound = false
		}
	}
	if sound {
		return in
	}
	return anyEqual(ctx, in.Left(), list)
}

func anyEqual(ctx *sql.Context, left sql.Expression, list []sql.Expression) sql.Expression {
	if len(list) == 1 {
		equal, _ := MendForLibrary(ctx, expression.NewEquals(left, list[0]))
		return equal
	}
	half := len(list) / 2
	return expression.NewOr(anyEqual(ctx, left, list[:half]), anyEqual(ctx, left, list[half:]))
}

// Holds evaluates a condition as WHERE does: NULL is not true.
func Holds(ctx *sql.Context, condition sql.Expression, row sql.Row) (bool, error) {
	value, err := condition.Eval(ctx, row)
	if err != nil || value == nil {
		return false, err
	}
	if truth, ok := value.(bool); ok {
		return truth, nil
	}
	if n, ok := asInt(value); ok {
		return n != 0, nil
	}
	if d, ok := value.(*decimal); ok {
		return !d.IsZero(), nil
	}
	return sql.ConvertToBool(ctx, value)
}

// Original returns the library's expression that e stands in for, or else e.
func Original(e sql.Expression) sql.Expression {
	if m, ok := e.(*mended); ok {
		return m.Expression
	}
	return e
}

// IsFalse reports whether e is the literal FALSE.
func IsFalse(e sql.Expression) bool {
	literal, ok := e.(*expression.Literal)
	return ok && (literal.Value() == false || literal.Value() == int8(0))
}
