package ground

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// eval returns an expression's value, given the slots that are bound.
func (g *Grounder) eval(e *algebra.Expr) value {
	if e.Op == algebra.Column {
		return g.slots[e.Slot]
	}
	if len(e.Free) > 0 && e.Block != nil {
		return g.subquery(e)
	}
	if len(e.Free) > 0 {
		return g.compute(e)
	}
	v, known := g.known[e]
	if !known {
		v = g.compute(e)
		g.known[e] = v
	}
	return v
}

func (g *Grounder) compute(e *algebra.Expr) value {
	g.Work(1)
	switch e.Op {
	case algebra.Literal:
		return constant(g.datumOf(e.Value, isPlain(e.Like.Type(g.ctx))))
	case algebra.And, algebra.Or, algebra.Not:
		holds, fails := g.decide(e, true), g.decide(e, false)
		if holds == fails.Not() {
			return integer(holds)
		}
		return value{number: holds, null: g.And(holds.Not(), fails.Not()), kind: exact}
	case algebra.IsNull:
		return integer(g.eval(e.Args[0]).null)
	case algebra.IsTrue:
		return integer(g.test(e.Args[0], true))
	case algebra.Case:
		return g.choose(e.Args)
	case algebra.Exists:
		return integer(g.exists(e.Block))
	case algebra.Scalar:
		return g.scalar(e.Block, e.Args[0])
	case algebra.Total:
		var sum model.Sum
		g.each(e.Block, func(weight model.Term) bool {
			g.collect(&sum, g.weigh(weight, g.eval(e.Args[0]).number))
			return true
		})
		return integer(g.Total(&sum))
	}
	var buffer [3]value
	args := buffer[:0]
	for _, arg := range e.Args {
		args = append(args, g.eval(arg))
	}
	switch e.Op {
	case algebra.Gap:
		if e.Measure.Tick != 0 {
			return integer(g.ticks(e, args[0], args[1]))
		}
		return integer(g.gap(e.Measure, g.asNumber(args[0]), g.asNumber(args[1])))
	case algebra.Variance, algebra.Deviation:
		return g.spread(e.Op, args[0], args[1], args[2], args[3].number.Offset)
	}
	return g.operate(e, args)
}

// test returns whether an expression has a truth value; with NULL it has neither.
func (g *Grounder) test(e *algebra.Expr, truth bool) model.Term {
	if len(e.Free) > 0 && (e.Op == algebra.And || e.Op == algebra.Or || e.Op == algebra.Not) {
		return g.decide(e, truth)
	}
	v := g.eval(e)
	if !v.isNumber() {
		d := g.dictionary
		v = g.mapOne(&mapping{key: tableKey{other: "truth"}, kind: exact, truth: true, apply: func(args []datum) datum {
			if args[0].kind == null {
				return datum{}
			}
			holds, err := sql.ConvertToBool(d.ctx, d.box(args[0], nil))
			check(err)
			return datum{n: model.Truth(holds).Offset, kind: exact}
		}}, v)
	}
	g.noteComparison(&v)
	holds := v.number
	if !holds.IsTruth() {
		holds = g.Is(holds, 0).Not()
	}
	if !truth {
		holds = holds.Not()
	}
	return g.And(holds, v.null.Not())
}

// decide is test for AND, OR and NOT.
func (g *Grounder) decide(e *algebra.Expr, truth bool) model.Term {
	if e.Op == algebra.Not {
		return g.test(e.Args[0], !truth)
	}
	// AND is TRUE, and OR is FALSE, where all parts are. The other two are the negation of "none is".
	all, needsAll := model.True, (e.Op == algebra.And) == truth
	for i := 0; i < len(e.Args) && all != model.False; i++ {
		part := g.test(e.Args[i], truth)
		if !needsAll {
			part = part.Not()
		}
		all = g.And(all, part)
	}
	if needsAll {
		return all
	}
	return all.Not()
}

// choose evaluates a CASE, and none of the branches that cannot be taken.
func (g *Grounder) choose(args []*algebra.Expr) value {
	if len(args) == 1 {
		return g.eval(args[0])
	}
	switch taken := g.test(args[0], true); taken {
	case model.True:
		return g.eval(args[1])
	case model.False:
		return g.choose(args[2:])
	default:
		return g.either(taken, g.eval(args[1]), g.choose(args[2:]))
	}
}

// either returns x where a truth holds, and y elsewhere.
func (g *Grounder) either(truth model.Term, x, y value) value {
	result := x
	switch {
	case x.null == model.True:
		result = y
	case y.null == model.True:
	case x.kind == coded && y.kind == coded && max(x.number.Max(), y.number.Max()) >= codeLimit:
		// Codes that are made during the search cannot be listed, so nothing will ask what lies between these.
		result.number = g.If(truth, x.number, y.number)
	default:
		terms, back := g.scaleOf([]value{x, y}, nil)
		result = back(g.If(truth, terms[0], terms[1]))
	}
	result.null = g.Or(g.And(truth, x.null), g.And(truth.Not(), y.null))
	return result
}

func (g *Grounder) exists(block *algebra.Block) model.Term {
	var count model.Sum
	certain := false
	g.each(block, func(weight model.Term) bool {
		certain = weight.Min() > 0
		g.collect(&count, weight)
		return !certain
	})
	if certain {
		return model.True
	}
	return g.AtLeast(g.Total(&count), 1)
}

func (g *Grounder) scalar(block *algebra.Block, e *algebra.Expr) value {
	var weights []model.Term
	var values []value
	var count model.Sum
	g.each(block, func(weight model.Term) bool {
		weights, values = append(weights, weight), append(values, g.eval(e))
		g.collect(&count, weight)
		return true
	})
	if len(values) == 0 {
		return nullValue
	}
	total := g.Total(&count)
	if total.Min() > 1 {
		model.Abort(sql.ErrExpectedSingleRow.New())
	}
	result := g.pick(weights, values)
	result.null = g.Or(result.null, g.atMostOne(total).Not())
	return result
}

// pick returns the value whose weight is 1, if the others are 0.
func (g *Grounder) pick(weights []model.Term, values []value) value {
	result := values[0]
	if len(values) > 1 {
		terms, back := g.scaleOf(values, nil)
		var sum, nulls model.Sum
		low, high := terms[0].Min(), terms[0].Max()
		for i, t := range terms {
			g.collect(&sum, g.weigh(weights[i], t))
			g.collect(&nulls, g.weigh(weights[i], values[i].null))
			low, high = min(low, t.Min()), max(high, t.Max())
		}
		result = back(g.Clamp(g.Total(&sum), low, high))
		result.null = g.AtLeast(g.Total(&nulls), 1)
	}
	return result
}

// operate applies an operator or a function: natively to numbers, else by a table, else by a call.
func (g *Grounder) operate(e *algebra.Expr, args []value) value {
	var kinds [coded + 1]bool
	allConstant := true
	for i := range args {
		kinds[args[i].kind] = true
		allConstant = allConstant && args[i].isConstant()
	}
	isArithmetic := e.Op >= algebra.Add && e.Op <= algebra.Least && e.Op != algebra.Quotient && e.Op != algebra.Remainder
	isComparison := e.Op >= algebra.Equal && (e.Domain != nil && e.Domain.Exact || kinds[rounded])
	switch {
	case e.Twin == nil, isArithmetic && kinds[rounded]:
		return g.arithmetic(e.Op, g.asNumbers(args))
	case isComparison && !kinds[coded], isComparison && kinds[rounded] && g.isNumeric(e):
		return g.compare(e.Op, g.asNumber(args[0]), g.asNumber(args[1]))
	case e.Op == algebra.Equal && e.Domain != nil:
		return g.equal(args[0], args[1], e.Domain)
	case isArithmetic && !kinds[coded] && g.isExact(e):
		return g.arithmetic(e.Op, args)
	case (e.Op == algebra.Quotient || e.Op == algebra.Remainder) && !kinds[coded] && !kinds[rounded] && g.isExact(e):
		return g.divide(e.Op, args[0], args[1])
	}
	f := g.mappingOf(e)
	if allConstant {
		var buffer [memoWidth]datum
		data := buffer[:0]
		for i := range args {
			data = append(data, g.datum(&args[i]))
		}
		return constant(f.apply(data))
	}
	args = slices.Clone(args)
	if v, ok := g.onInstants(e, args); ok {
		return v
	}
	// A float that comes from a float is about as near to SQL's as its argument is.
	for i := 0; i < len(args) && !types.IsFloat(e.Like.Type(g.ctx)); i++ {
		g.noteComparison(&args[i])
	}
	if v, ok := g.table(f, args, g.TableLimit()); ok {
		return v
	}
	switch {
	case e.Op == algebra.ToFloat && args[0].isNumber():
		args[0].kind, g.rule.Rounded = rounded, g.rule.Rounded || args[0].scale > 0
		return args[0]
	case e.Op == algebra.Ratio && !kinds[coded] && !kinds[rounded] && g.isExact(e) && args[1].number.Min() >= 0:
		if v, ok := g.ratio(args[0], args[1], sqlvalue.Scale(e.Like.Type(g.ctx))); ok {
			return v
		}
	case isArithmetic && !g.isExact(e):
		return g.arithmetic(e.Op, g.asNumbers(args))
	case types.IsFloat(e.Like.Type(g.ctx)):
		if v, ok := g.raise(e.Op, args); ok {
			return v
		}
		f, g.rule.Rounded = g.roundingOf(e, args), true
	}
	return g.call(f, args)
}

func (g *Grounder) asNumbers(values []value) []value {
	for i, v := range values {
		values[i] = g.asNumber(v)
	}
	return values
}
