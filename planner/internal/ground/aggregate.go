package ground

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// fold is one aggregate of one group while it is being built. COUNT, SUM and AVG keep running sums; the
// others, and the DISTINCT forms, keep their rows.
type fold struct {
	count model.Sum // of the rows whose arguments are not NULL
	sums  []scaledSum
	items []item
	// Set by closeFold.
	counted model.Term
	total   value
}

// scaledSum adds the numbers of one scale, and knows bounds on each of them.
type scaledSum struct {
	model.Sum
	kind      kind
	scale     int8
	low, high int64
}

type item struct {
	weight model.Term
	values []value
}

// fold takes in one row.
func (g *Grounder) fold(a *algebra.Aggregate, f *fold, weight model.Term, args []value) {
	if a.Fold == algebra.Same {
		if n := len(f.items); n == 0 || !g.identical(f.items[n-1].values[0], args[0]) {
			g.keep(f, weight, args)
		}
		return
	}
	if weight = g.weigh(weight, g.anyNull(args).Not()); weight == model.False {
		return
	}
	if a.Distinct || a.Fold == algebra.Min || a.Fold == algebra.Max {
		g.keep(f, weight, args)
		return
	}
	g.collect(&f.count, weight)
	if a.Fold != algebra.Count {
		v := g.asNumber(args[0])
		sum := f.sumAt(v.kind, v.scale, v.number.Min(), v.number.Max())
		g.collect(&sum.Sum, g.weigh(weight, v.number))
	}
}

func (g *Grounder) identical(x, y value) bool {
	return x == y || x.isConstant() && y.isConstant() && g.datum(&x) == g.datum(&y)
}

func (g *Grounder) keep(f *fold, weight model.Term, args []value) {
	g.Charge(60 + 72*len(args))
	f.items = append(f.items, item{weight, slices.Clone(args)})
}

func (f *fold) sumAt(k kind, scale int8, low, high int64) *scaledSum {
	i := slices.IndexFunc(f.sums, func(s scaledSum) bool { return s.scale == scale })
	if i < 0 {
		i, f.sums = len(f.sums), append(f.sums, scaledSum{scale: scale, low: low, high: high})
	}
	s := &f.sums[i]
	s.kind, s.low, s.high = max(s.kind, k), min(s.low, low), max(s.high, high)
	return s
}

// closeFold adds the running sums up, and leaves the bounds on one number in the only entry of f.sums.
func (g *Grounder) closeFold(f *fold) {
	f.counted = g.Total(&f.count)
	if len(f.sums) == 0 {
		return
	}
	all := scaledSum{low: model.Limit, high: -model.Limit}
	for _, s := range f.sums {
		all.kind, all.scale = max(all.kind, s.kind), max(all.scale, s.scale)
	}
	for i := range f.sums {
		s := &f.sums[i]
		factor := power(all.scale - s.scale)
		all.Merge(&s.Sum, factor)
		all.low, all.high = min(all.low, model.Multiply(s.low, factor)), max(all.high, model.Multiply(s.high, factor))
	}
	f.total = value{number: g.Total(&all.Sum), kind: all.kind, scale: all.scale}
	f.sums = append(f.sums[:0], all)
}

// merge adds a closed fold to another, where a truth holds.
func (g *Grounder) merge(into, from *fold, truth model.Term) {
	g.collect(&into.count, g.weigh(truth, from.counted))
	for _, s := range from.sums {
		g.collect(&into.sumAt(s.kind, s.scale, s.low, s.high).Sum, g.weigh(truth, from.total.number))
	}
	for _, it := range from.items {
		if weight := g.weigh(truth, it.weight); weight != model.False {
			g.Charge(60)
			into.items = append(into.items, item{weight, it.values})
		}
	}
}

// result returns a closed aggregate. present says whether its group has rows, and exists whether the
// group's own row is there: where that is false, the result is never looked at.
func (g *Grounder) result(a *algebra.Aggregate, f *fold, present, exists model.Term) value {
	switch {
	case a.Fold == algebra.Same:
		v := g.sameValue(f)
		if exists != present {
			v.null = g.Or(v.null, present.Not())
		}
		return v
	case a.Fold == algebra.Min || a.Fold == algebra.Max:
		return g.extreme(a, f.items, exists)
	case a.Distinct:
		f = g.distinct(a, f.items, present)
	}
	g.NoteZeroUnless(f.counted, present)
	if a.Fold == algebra.Count {
		g.NoteTally(f.counted, present, 0)
		return integer(f.counted)
	}
	if len(f.sums) == 0 {
		return nullValue
	}
	v, some := f.total, g.AtLeast(f.counted, 1)
	g.NoteZeroUnless(v.number, present)
	g.NoteZeroUnless(v.number, some)
	if a.Fold == algebra.Average {
		v = g.average(a, f)
	} else {
		g.NoteTally(v.number, present, v.scale)
	}
	if some != exists {
		v.null = some.Not()
	}
	return v
}

func (g *Grounder) sameValue(f *fold) value {
	switch len(f.items) {
	case 0:
		return nullValue
	case 1:
		return f.items[0].values[0]
	}
	unsupported("it reads a column that is neither grouped by nor the same throughout its group")
	return value{}
}

// averageDigits is how many more decimal places an average of floats keeps than their sum.
const averageDigits = 4

func (g *Grounder) average(a *algebra.Aggregate, f *fold) value {
	sum, bounds := f.total, f.sums[0]
	scale := int8(sqlvalue.Scale(a.Type))
	if sum.kind == rounded {
		scale, g.rule.Rounded = max(min(sum.scale+averageDigits, floatDigits), sum.scale, 2*averageDigits), true
	}
	factor := power(scale - sum.scale)
	low, high := min(0, model.Multiply(bounds.low, factor)), max(0, model.Multiply(bounds.high, factor))
	return value{number: g.Apply(nearestQuotient, low, high, sum.at(scale), f.counted), kind: sum.kind, scale: scale}
}

// extreme computes MIN or MAX. A row that does not exist counts as the value that cannot win.
func (g *Grounder) extreme(a *algebra.Aggregate, items []item, exists model.Term) value {
	if len(items) == 0 {
		return nullValue
	}
	values := make([]value, len(items))
	for i, it := range items {
		values[i] = it.values[0]
	}
	terms, back := g.scaleOf(values, a.Domains[0])
	sign, floor := int64(1), int64(model.Limit)
	if a.Fold == algebra.Min {
		sign = -1
	}
	for i := range terms {
		terms[i] = terms[i].Times(sign)
		floor = min(floor, terms[i].Min())
	}
	var count model.Sum
	for i, it := range items {
		g.collect(&count, it.weight)
		terms[i] = g.weigh(g.AtLeast(it.weight, 1), terms[i].Plus(-floor))
	}
	greatest := g.Greatest(terms)
	g.NoteGreatest(greatest, terms)
	v := back(greatest.Plus(floor).Times(sign))
	if some := g.AtLeast(g.Total(&count), 1); some != exists {
		g.NoteZeroUnless(greatest, some)
		v.null = some.Not()
	}
	return v
}
