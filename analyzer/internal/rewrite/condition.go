package rewrite

import (
	"math/big"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// longestList is the most items of an IN list that are taken one by one.
const longestList = 48

// outcome is TRUE or FALSE, with or without NULL.
type outcome struct{ truth, orNull bool }

var (
	isTrue   = outcome{truth: true}
	isFalse  = outcome{}
	notTrue  = outcome{orNull: true}
	notFalse = outcome{truth: true, orNull: true}
)

// ofAnd combines what the operands of an AND must be.
func (o outcome) ofAnd(parts ...*formula) *formula {
	if o.truth {
		return all(parts...)
	}
	return some(parts...)
}

func (o outcome) ofOr(parts ...*formula) *formula { return outcome{truth: !o.truth}.ofAnd(parts...) }

func opOf(e sql.Expression) logic.Op {
	switch e.(type) {
	case *expression.Equals:
		return logic.Equal
	case *expression.LessThan:
		return logic.Less
	case *expression.LessThanOrEqual:
		return logic.LessOrEqual
	case *expression.GreaterThan:
		return logic.Greater
	case *expression.GreaterThanOrEqual:
		return logic.GreaterOrEqual
	}
	return 0
}

// isCondition reports whether when knows e by its form.
func isCondition(e sql.Expression) bool {
	switch e.(type) {
	case *expression.Not, *expression.And, *expression.Or, *expression.IsNull, *expression.IsTrue, *expression.NullSafeEquals,
		*expression.Between, *expression.InTuple, *plan.ExistsSubquery, *plan.InSubquery:
		return true
	}
	return opOf(e) != 0
}

// when returns a formula that holds wherever a condition has the outcome.
func (s *scope) when(e sql.Expression, o outcome) *formula {
	if s.work--; s.work <= 0 {
		return always
	}
	args := e.Children()
	switch e := e.(type) {
	case *expression.Not:
		return s.when(e.Child, outcome{!o.truth, o.orNull})
	case *expression.And:
		return o.ofAnd(s.when(args[0], o), s.when(args[1], o))
	case *expression.Or:
		return o.ofOr(s.when(args[0], o), s.when(args[1], o))
	case *expression.IsNull:
		if o.truth {
			return s.value(args[0]).null()
		}
		return s.value(args[0]).present()
	case *expression.IsTrue:
		asked := !strings.HasSuffix(e.String(), expression.IsFalseStr)
		return s.when(args[0], outcome{asked == o.truth, !o.truth})
	case *expression.NullSafeEquals:
		return s.whenAlike(s.value(args[0]), s.value(args[1]), o)
	case *expression.Between:
		v := s.value(e.Val)
		return o.ofAnd(s.whenCompared(v, logic.GreaterOrEqual, s.value(e.Lower), o), s.whenCompared(v, logic.LessOrEqual, s.value(e.Upper), o))
	case *expression.InTuple:
		if list, ok := args[1].(expression.Tuple); ok {
			return s.whenListed(s.value(args[0]), list, o)
		}
		return always
	case *plan.ExistsSubquery:
		rows := s.subquery(e.Query)
		if o.truth {
			return allOf(rows.facts)
		}
		return truth(rows.fewest == 0)
	case *plan.InSubquery:
		return s.whenAmong(e, o)
	}
	if op := opOf(e); op != 0 {
		return s.whenCompared(s.value(args[0]), op, s.value(args[1]), o)
	}
	return s.whenCompared(s.value(e), logic.NotEqual, value{constant: &constant{kind: exact, number: zero}}, o)
}

func (r *rewriter) whenCompared(a value, op logic.Op, b value, o outcome) *formula {
	if !o.truth {
		op = op.Negated()
	}
	if o.orNull {
		return some(r.compare(a, op, b), a.null(), b.null())
	}
	return r.compare(a, op, b)
}

func (r *rewriter) whenAlike(a, b value, o outcome) *formula {
	if o.truth {
		return r.same(a, b)
	}
	return some(r.compare(a, logic.NotEqual, b), all(a.null(), b.present()), all(a.present(), b.null()))
}

func (s *scope) whenListed(v value, list []sql.Expression, o outcome) *formula {
	if len(list) > s.work {
		return always
	}
	s.work -= len(list)
	parts := make([]*formula, len(list))
	for i, item := range list {
		parts[i] = s.whenCompared(v, logic.Equal, s.value(item), o)
	}
	whole := o.ofOr(parts...)
	if len(list) > longestList {
		whole = always
	}
	if !o.truth {
		return whole
	}
	// The least and the greatest item give a range without any cases.
	var numbers []*big.Rat
	for _, item := range list {
		if equal := s.compare(v, logic.Equal, s.value(item)); equal.constant != nil && equal.left == v.term {
			numbers = append(numbers, equal.constant)
		} else {
			return whole
		}
	}
	hull := within(v.term, limitsBeyond(closed(slices.MinFunc(numbers, (*big.Rat).Cmp), slices.MaxFunc(numbers, (*big.Rat).Cmp)), logic.Range{}))
	if o.orNull {
		hull = some(v.null(), hull)
	}
	return all(hull, whole)
}

func (s *scope) whenAmong(e *plan.InSubquery, o outcome) *formula {
	query, ok := e.RightChild.(*plan.Subquery)
	if !ok || !o.truth {
		return always
	}
	rows := s.subquery(query)
	if len(rows.columns) != 1 {
		return allOf(rows.facts)
	}
	return all(allOf(rows.facts), s.whenCompared(s.value(e.LeftChild), logic.Equal, rows.columns[0].value, o))
}
