// Package aggregate decides constraints on the MIN, MAX, SUM, COUNT and AVG of non-empty multisets, after Ross,
// Srivastava, Stuckey and Sudarshan.
//
// Four axioms say which aggregates belong to some multiset:
//
//	min <= max
//	(count-1)*min + max <= sum
//	sum <= min + (count-1)*max
//	sum = count*average
package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// Ranges limits the aggregates of one non-empty multiset. The average is exact.
type Ranges struct {
	Min, Max, Sum, Average, Count logic.Range
	// Step is nil for any rationals, or else the positive number of which the elements are multiples.
	Step *big.Rat
}

// Tighten returns ranges that every multiset within r is within too. It reports false exactly where there is none.
// Both ends of the count are attained; the other ranges may be wider than need be.
func Tighten(r Ranges) (Ranges, bool) {
	u, ok := r.inSteps()
	if !ok {
		return r, false
	}
	only := u.singletons()
	out := Ranges{Min: only, Max: only, Sum: only, Average: only, Count: point(one), Step: u.Step}
	if u.Count = u.pluralCounts(); !isEmpty(u.Count) {
		plural := u.narrowed()
		if isEmpty(only) {
			out = plural
		}
		for f := range functions {
			*out.of(f) = hull(*out.of(f), *plural.of(f))
		}
	} else if isEmpty(only) {
		return r, false
	}
	if r.Step != nil {
		out = out.scaled(r.Step)
		out.Step = r.Step
	}
	return out, true
}

// Function is an aggregate function.
type Function int

// The aggregate functions.
const (
	Min Function = iota
	Max
	Sum
	Average
	Count
	functions
)

func (r *Ranges) of(f Function) *logic.Range {
	return [...]*logic.Range{&r.Min, &r.Max, &r.Sum, &r.Average, &r.Count}[f]
}

// scaled multiplies the elements by a positive factor, and leaves the step to the caller.
func (r Ranges) scaled(factor *big.Rat) Ranges {
	if !factor.IsInt() || factor.Cmp(one) != 0 {
		for f := range Count {
			*r.of(f) = scaled(*r.of(f), factor)
		}
	}
	return r
}

// mirrored negates the elements, so that what is derived for low ends serves for high ends.
func (r Ranges) mirrored() Ranges {
	r.Min, r.Max, r.Sum, r.Average = negated(r.Max), negated(r.Min), negated(r.Sum), negated(r.Average)
	return r
}

func (r Ranges) rounded() Ranges {
	if r.Step != nil {
		r.Min, r.Max, r.Sum = integers(r.Min), integers(r.Max), integers(r.Sum)
	}
	return r
}

// inSteps returns the form on which the other methods work: a step is 1, integers have closed ends, no range is
// empty, and neither end of Min lies above that of Max.
func (r Ranges) inSteps() (Ranges, bool) {
	if r.Step != nil {
		r = r.scaled(new(big.Rat).Inv(r.Step)).rounded()
		r.Step = one
	}
	r.Count = integers(intersect(r.Count, logic.Range{Low: closed(one)}))
	elements := logic.Range{Low: r.Min.Low, High: r.Max.High}
	r.Min, r.Max, r.Average = intersect(r.Min, elements), intersect(r.Max, elements), intersect(r.Average, elements)
	for f := range functions {
		if isEmpty(*r.of(f)) {
			return r, false
		}
	}
	return r, true
}

// singletons returns the numbers that satisfy r as a multiset's only element.
func (r Ranges) singletons() logic.Range {
	if r.Count.Low.Value.Cmp(one) > 0 {
		return logic.Range{Low: closed(one), High: closed(zero)}
	}
	only := intersect(intersect(r.Min, r.Max), intersect(r.Sum, r.Average))
	if r.Step != nil {
		return integers(only)
	}
	return only
}

// line is a lower bound that depends on the count: base + slope*count.
type line struct {
	base, slope *big.Rat
	open        bool
}

func (l line) at(count *big.Rat) *big.Rat { return add(l.base, mul(l.slope, count)) }

// sumFloors returns the lower bounds on the sum of two or more elements.
func (r Ranges) sumFloors() []line {
	lines := make([]line, 0, 3)
	if e := r.Sum.Low; e.Value != nil {
		lines = append(lines, line{e.Value, zero, e.Open})
	}
	if e := r.Average.Low; e.Value != nil {
		lines = append(lines, line{zero, e.Value, e.Open})
	}
	if least, most := r.Min.Low, r.Max.Low; least.Value != nil {
		lines = append(lines, line{sub(most.Value, least.Value), least.Value, least.Open || most.Open})
	}
	return lines
}

// pluralCounts returns the range from the first to the last possible count above 1. A count is possible where every
// floor of the sum lies below every ceiling. Each such condition is linear in the count, and a sum that falls in a
// gap leaves no integer that meets them all.
func (r Ranges) pluralCounts() logic.Range {
	counts := intersect(r.Count, logic.Range{Low: closed(two)})
	negatedCeilings := r.mirrored().sumFloors()
	for _, f := range r.sumFloors() {
		for _, c := range negatedCeilings {
			op := logic.LessOrEqual
			if f.open || c.open {
				op = logic.Less
			}
			counts = intersect(counts, solutions(add(f.slope, c.slope), op, neg(add(f.base, c.base))))
		}
	}
	counts = integers(counts)
	if r.Step == nil || isEmpty(counts) {
		return counts
	}
	// Only the bounds that come from the average can be fractions.
	counts.Low.Value = nearestCount(r.Average, counts.Low.Value, 1)
	if last := counts.High.Value; last != nil {
		counts.High.Value = nearestCount(r.Average, last, -1)
	}
	return counts
}

// narrowed applies the axioms to ranges whose count is above 1.
func (r Ranges) narrowed() Ranges {
	return r.raised().mirrored().raised().mirrored().rounded()
}

// raised moves up the low ends.
func (r Ranges) raised() Ranges {
	raise := func(target *logic.Range, l, divisor line) {
		target.Low, _ = ordered(target.Low, leastRatio(l, divisor, r.Count), lowSide)
	}
	unit, count, others := line{base: one, slope: zero}, line{base: zero, slope: one}, line{base: minusOne, slope: one}
	for _, sum := range r.sumFloors() {
		raise(&r.Sum, sum, unit)
		raise(&r.Average, sum, count)
		if e := r.Min.High; e.Value != nil {
			raise(&r.Max, line{sub(sum.base, e.Value), sum.slope, sum.open || e.Open}, others)
		}
		if e := r.Max.High; e.Value != nil {
			raise(&r.Min, line{add(sum.base, e.Value), sub(sum.slope, e.Value), sum.open || e.Open}, unit)
		}
	}
	r.Max.Low, _ = ordered(r.Max.Low, r.Average.Low, lowSide)
	r.Max.Low, _ = ordered(r.Max.Low, r.Min.Low, lowSide)
	return r
}

// leastRatio returns the weakest of the bounds l/divisor over the counts, where the divisor is positive.
// The ratio is monotonic, so an end of the counts gives it.
func leastRatio(l, divisor line, counts logic.Range) logic.End {
	count := counts.Low.Value
	if falls := mul(l.slope, divisor.base).Cmp(mul(l.base, divisor.slope)) < 0; falls {
		count = counts.High.Value
	}
	switch {
	case count != nil:
		return logic.End{Value: quo(l.at(count), divisor.at(count)), Open: l.open}
	case divisor.slope.Sign() == 0:
		return logic.End{}
	}
	return logic.End{Value: quo(l.slope, divisor.slope), Open: true}
}
