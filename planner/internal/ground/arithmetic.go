package ground

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// isExact reports whether e is computed as a signed integer or a decimal. Unsigned results are left to the
// SQL engine, which knows when they are errors.
func (g *Grounder) isExact(e *algebra.Expr) bool {
	t := e.Like.Type(g.ctx)
	return sqlvalue.IsExact(t) && t != types.Uint64
}

func (g *Grounder) isNumeric(e *algebra.Expr) bool {
	return !slices.ContainsFunc(e.Args, func(arg *algebra.Expr) bool { return !sqlvalue.IsNumber(arg.Like.Type(g.ctx)) })
}

// noteComparison notes that a value decides something, so that its last digits matter.
func (g *Grounder) noteComparison(v *value) {
	g.rule.ComparesRounded = g.rule.ComparesRounded || v.kind == rounded
}

func (g *Grounder) anyNull(args []value) model.Term {
	null := model.False
	for i := range args {
		null = g.Or(null, args[i].null)
	}
	return null
}

func (g *Grounder) arithmetic(op algebra.Op, args []value) value {
	isNull := g.anyNull(args)
	if isNull == model.True {
		return nullValue
	}
	if op == algebra.Multiply {
		x, y := &args[0], &args[1]
		if x.scale+y.scale > maxScale {
			model.Abort(model.ErrOverflow)
		}
		return value{g.Multiply(x.number, y.number), isNull, max(x.kind, y.kind), x.scale + y.scale}
	}
	if slices.ContainsFunc(args, func(v value) bool { return v.kind == rounded }) {
		g.coarsen(args)
	}
	terms, result := align(args...)
	result.number, result.null = terms[0], isNull
	switch op {
	case algebra.Add:
		for _, t := range terms[1:] {
			result.number = g.Add(result.number, t)
		}
	case algebra.Subtract:
		result.number = g.difference(terms[0], terms[1])
	case algebra.Negate:
		result.number = terms[0].Times(-1)
	case algebra.Abs:
		result.number = g.Abs(terms[0])
	case algebra.Greatest:
		result.number = g.Max(terms...)
	case algebra.Least:
		result.number = g.Min(terms...)
	}
	return result
}

func (g *Grounder) compare(op algebra.Op, x, y value) value {
	g.noteComparison(&x)
	g.noteComparison(&y)
	scale := max(x.scale, y.scale)
	result := value{null: g.Or(x.null, y.null), kind: exact}
	switch left, right := x.at(scale), y.at(scale); op {
	case algebra.Equal:
		if repeats, ok := g.repeatsBetween(left, right); ok {
			result.number = g.Is(repeats, 0)
		} else {
			result.number = g.Equal(left, right)
		}
	case algebra.Less:
		result.number = g.AtLeast(g.difference(right, left), 1)
	default:
		result.number = g.AtLeast(g.difference(right, left), 0)
	}
	return result
}

// equal compares values of any kind in a domain.
func (g *Grounder) equal(x, y value, domain *algebra.Domain) value {
	if x.isNumber() && y.isNumber() && (domain.Exact || x.kind == rounded || y.kind == rounded) {
		return g.compare(algebra.Equal, x, y)
	}
	if x.isConstant() && y.isConstant() {
		same := g.key(g.datum(&x), domain) == g.key(g.datum(&y), domain)
		return value{number: model.Truth(same), null: g.Or(x.null, y.null), kind: exact}
	}
	return value{number: g.Equal(g.classOf(x, domain), g.classOf(y, domain)), null: g.Or(x.null, y.null), kind: exact}
}

// same returns whether two values are not distinct.
func (g *Grounder) same(x, y value, domain *algebra.Domain) model.Term {
	equal := g.equal(x, y, domain)
	return g.Or(g.And(equal.number, equal.null.Not()), g.And(x.null, y.null))
}

// dividing returns an operation on a dividend and a divisor, which gives 0 where the divisor is 0.
func dividing(divide func(x, y int64) int64) *model.Operation {
	return &model.Operation{Eval: func(args []int64) int64 {
		if args[1] == 0 {
			return 0
		}
		return divide(args[0], args[1])
	}}
}

var (
	truncatedQuotient = dividing(func(x, y int64) int64 { return x / y })
	remainder         = dividing(func(x, y int64) int64 { return x % y })
	// nearestQuotient rounds halves away from zero, for a positive divisor.
	nearestQuotient = dividing(func(x, y int64) int64 { return x/y + 2*(x%y)/y })
)

func (g *Grounder) divide(op algebra.Op, x, y value) value {
	scale := max(x.scale, y.scale)
	dividend, divisor := x.at(scale), y.at(scale)
	result := value{null: g.Or(g.Or(x.null, y.null), g.Is(divisor, 0)), kind: exact}
	reach := max(dividend.Max(), -dividend.Min())
	operation := truncatedQuotient
	if op == algebra.Remainder {
		operation, result.scale, reach = remainder, scale, min(reach, max(divisor.Max(), -divisor.Min()))
	} else if divisor.Min() > 0 {
		reach /= divisor.Min()
	}
	low := -reach
	if dividend.Min() >= 0 && divisor.Min() >= 0 {
		low = 0
	}
	result.number = g.Apply(operation, low, reach, dividend, divisor)
	return result
}

// ratio returns x / y to some decimal places, for a y that is not negative. It reports false if that might overflow.
func (g *Grounder) ratio(x, y value, places int) (value, bool) {
	shift := places + int(y.scale) - int(x.scale)
	if shift < 0 || shift > maxScale || places > maxScale {
		return value{}, false
	}
	factor := power(int8(shift))
	reach, fits := model.Product(max(x.number.Max(), -x.number.Min()), factor)
	if !fits {
		return value{}, false
	}
	reach = reach/max(1, y.number.Min()) + 1
	low := -reach
	if x.number.Min() >= 0 {
		low = 0
	}
	return value{
		number: g.Apply(nearestQuotient, low, reach, x.number.Times(factor), y.number),
		null:   g.Or(g.Or(x.null, y.null), g.Is(y.number, 0)), kind: exact, scale: int8(places),
	}, true
}

// gap computes binding.Measure's gaps.
func (g *Grounder) gap(m *binding.Measure, x, y value) model.Term {
	g.noteComparison(&x)
	g.noteComparison(&y)
	scale := max(x.scale, y.scale, int8(m.Scale))
	unit := power(scale - int8(m.Scale))
	gap := g.difference(x.at(scale), y.at(scale))
	switch m.Kind {
	case binding.Apart:
		gap = g.Abs(gap)
	case binding.NotBelow:
		gap = gap.Plus(1)
	}
	gap = g.Divide(g.Positive(gap).Plus(unit-1), unit)
	return g.weigh(g.And(x.null.Not(), y.null.Not()), gap)
}
