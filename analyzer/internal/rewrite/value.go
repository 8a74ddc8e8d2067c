package rewrite

import (
	"math/big"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// value is a constant, or factor * term + offset. Only an exact term has a factor, which is whole and not 0.
type value struct {
	constant       *constant
	term           *term
	factor, offset *big.Rat
}

func plain(t *term) value { return value{term: t, factor: one, offset: zero} }

func (r *rewriter) unknown() value { return plain(r.newTerm(domain{})) }

func (v value) isPlain() bool { return v.term != nil && v.factor.Cmp(one) == 0 && v.offset.Sign() == 0 }

func (v value) isExact() bool { return v.domain().kind == exact }

func (v value) null() *formula {
	if v.term == nil {
		return truth(v.constant.kind == opaque)
	}
	return isNull(v.term)
}

func (v value) present() *formula {
	if v.term == nil {
		return truth(v.constant.kind != opaque)
	}
	return isPresent(v.term)
}

// domain is opaque for a constant that is no exact number, since the other side decides how that compares.
func (v value) domain() domain {
	switch {
	case v.isPlain():
		return v.term.domain
	case v.term != nil:
		return domain{kind: exact, step: commonStep(v.term.step, stepOf(v.offset)), bounds: v.mapped(v.term.bounds)}
	case v.constant.kind == exact:
		return domain{kind: exact, step: stepOf(v.constant.number), bounds: closed(v.constant.number, v.constant.number)}
	}
	return domain{}
}

func stepOf(number *big.Rat) *big.Rat { return new(big.Rat).SetFrac(big.NewInt(1), number.Denom()) }

// commonStep returns a step of which both are multiples, if one of them is.
func commonStep(a, b *big.Rat) *big.Rat {
	switch {
	case a == nil || b == nil:
		return nil
	case new(big.Rat).Quo(a, b).IsInt():
		return b
	case new(big.Rat).Quo(b, a).IsInt():
		return a
	}
	return nil
}

// mapped returns the value's range, given its term's.
func (v value) mapped(r logic.Range) logic.Range {
	for _, end := range []*logic.End{&r.Low, &r.High} {
		if end.Value != nil {
			end.Value = plus(times(end.Value, v.factor), v.offset)
		}
	}
	if v.factor.Sign() < 0 {
		r.Low, r.High = r.High, r.Low
	}
	return r
}

// compare says that neither side is NULL and that the comparison holds.
func (r *rewriter) compare(a value, op logic.Op, b value) *formula {
	if a.term == nil {
		a, op, b = b, op.Flipped(), a
	}
	if a.term != nil && a.factor.Sign() < 0 {
		op = op.Flipped()
	}
	switch {
	case a.term == nil:
		if a.isExact() && b.isExact() {
			return truth(op.Holds(a.constant.number.Cmp(b.constant.number)))
		}
	case b.term == nil:
		if number := r.numberOf(b.constant, &a.term.domain); number != nil && a.isPlain() {
			return limited(a.term, op, number)
		} else if number != nil {
			return limited(a.term, op, new(big.Rat).Quo(minus(number, a.offset), a.factor))
		}
	case a.term.comparesWith(&b.term.domain) && a.factor.Cmp(b.factor) == 0:
		// The terms compare as their offsets do, the other way round, but for the orders that op has to spare.
		switch order := a.offset.Cmp(b.offset) * a.factor.Sign(); {
		case a.term == b.term:
			return all(a.present(), truth(op.Holds(order)))
		case order == 0:
			return ordered(a.term, op, b.term)
		case order > 0 && op&logic.Greater == 0:
			return ordered(a.term, logic.Less, b.term)
		case order < 0 && op&logic.Less == 0:
			return ordered(a.term, logic.Greater, b.term)
		}
	}
	return all(a.present(), b.present())
}

func (r *rewriter) same(a, b value) *formula {
	return some(r.compare(a, logic.Equal, b), all(a.null(), b.null()))
}

// either returns a new term that can take the value of a or of b.
func (r *rewriter) either(a, b value) *term {
	x, y := a.domain(), b.domain()
	if !x.comparesWith(&y) || x.kind == instant && x.step != y.step {
		return r.newTerm(domain{})
	}
	return r.newTerm(domain{kind: x.kind, collation: x.collation, step: commonStep(x.step, y.step)})
}

func (s *scope) value(e sql.Expression) value {
	switch e := e.(type) {
	case *expression.Literal:
		if c := constantOf(s.ctx, e); c != nil {
			return value{constant: c}
		}
	case *expression.GetField:
		return s.find(e)
	case *expression.Alias:
		if i := slices.IndexFunc(s.columns, func(c column) bool { return c.id != 0 && c.id == e.Id() }); i >= 0 {
			return s.columns[i].value
		}
		return s.value(e.Child)
	case *expression.UnaryMinus:
		return s.product(s.value(e.Child), minusOne)
	case *expression.Arithmetic:
		switch a, b := s.value(e.LeftChild), s.value(e.RightChild); e.Op {
		case "+":
			return s.sum(a, b)
		case "-":
			return s.sum(a, s.product(b, minusOne))
		case "*":
			return s.product(a, b)
		}
	case *function.Coalesce, *function.IfNull:
		if args := e.Children(); len(args) == 2 {
			return s.firstPresent(s.value(args[0]), s.value(args[1]))
		}
	case *plan.Subquery:
		return s.scalar(s.subquery(e))
	}
	if !isCondition(e) {
		return s.unknown()
	}
	t := s.newTerm(truths)
	t.define = func() *formula {
		return some(all(limited(t, logic.Equal, one), s.when(e, isTrue)), all(limited(t, logic.Equal, zero), s.when(e, isFalse)),
			all(isNull(t), s.when(e, notTrue), s.when(e, notFalse)))
	}
	return plain(t)
}

var minusOne = value{constant: &constant{kind: exact, number: big.NewRat(-1, 1)}}

func (r *rewriter) sum(a, b value) value {
	if a.term == nil {
		a, b = b, a
	}
	switch {
	case !a.isExact() || !b.isExact():
		return r.unknown()
	case a.term == nil:
		return value{constant: &constant{kind: exact, number: plus(a.constant.number, b.constant.number)}}
	case b.term == nil:
		return value{term: a.term, factor: a.factor, offset: plus(a.offset, b.constant.number)}
	}
	return r.combined(a, b, commonStep(a.domain().step, b.domain().step), plus)
}

// product needs one whole factor, since more decimal places might be rounded.
func (r *rewriter) product(a, b value) value {
	isWhole := func(v value) bool { return v.domain().step != nil && v.domain().step.IsInt() }
	if !isWhole(b) || a.term == nil && isWhole(a) {
		a, b = b, a
	}
	switch {
	case !a.isExact() || !b.isExact() || !isWhole(b):
		return r.unknown()
	case a.term == nil && b.term == nil:
		return value{constant: &constant{kind: exact, number: times(a.constant.number, b.constant.number)}}
	case b.term == nil && b.constant.number.Sign() != 0:
		return value{term: a.term, factor: times(a.factor, b.constant.number), offset: times(a.offset, b.constant.number)}
	}
	return r.combined(a, b, a.domain().step, times)
}

// combined returns the result of an operation that takes its extremes at those of its operands.
func (r *rewriter) combined(a, b value, step *big.Rat, operate func(a, b *big.Rat) *big.Rat) value {
	t := r.newTerm(domain{kind: exact, step: step})
	t.define = func() *formula {
		return some(all(isPresent(t), a.present(), b.present()), all(isNull(t), some(a.null(), b.null())))
	}
	var corners []*big.Rat
	x, y := a.domain().bounds, b.domain().bounds
	for _, p := range []*big.Rat{x.Low.Value, x.High.Value} {
		for _, q := range []*big.Rat{y.Low.Value, y.High.Value} {
			if p == nil || q == nil || p.Num().BitLen()+q.Num().BitLen() > 500 {
				return plain(t)
			}
			corners = append(corners, operate(p, q))
		}
	}
	t.bounds = closed(slices.MinFunc(corners, (*big.Rat).Cmp), slices.MaxFunc(corners, (*big.Rat).Cmp))
	return plain(t)
}

func (r *rewriter) firstPresent(a, b value) value {
	if !a.isExact() || !b.isExact() {
		return r.unknown()
	}
	first := plain(r.either(a, b))
	first.term.define = func() *formula { return some(r.compare(first, logic.Equal, a), all(a.null(), r.same(first, b))) }
	return first
}

// scalar returns the value of a subquery. Text is left out, since its collation may yield where a column's would not.
func (r *rewriter) scalar(rows *part) value {
	if len(rows.columns) != 1 || rows.columns[0].value.domain().kind == text {
		return r.unknown()
	}
	selected := rows.columns[0].value
	result := plain(r.newTerm(selected.domain()))
	result.term.define = func() *formula {
		found := all(allOf(rows.facts), r.same(result, selected))
		if rows.fewest > 0 {
			return found
		}
		return some(result.null(), found)
	}
	return result
}
