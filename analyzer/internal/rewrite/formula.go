package rewrite

import (
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// formula has two truth values and no negation. It is only ever refuted, so whatever is not understood may be
// weakened to always.
type formula struct {
	form  form
	parts []*formula
	// A comparison of left with right, or else with constant, also says that its terms are not NULL.
	left, right *term
	op          logic.Op
	constant    *big.Rat
	multiset    *multiset
}

type form uint8

const (
	conjunction form = iota
	disjunction
	nullity
	presence
	comparison
	// gathering says that a multiset has elements, so that the axioms hold of its aggregates.
	gathering
)

// multiset is the aggregates of exact numbers. Its average is SQL's, which is rounded.
type multiset struct{ min, max, sum, average, count *term }

var (
	always = &formula{form: conjunction}
	never  = &formula{form: disjunction}
)

func truth(holds bool) *formula {
	if holds {
		return always
	}
	return never
}

func all(parts ...*formula) *formula  { return joined(conjunction, always, never, parts) }
func some(parts ...*formula) *formula { return joined(disjunction, never, always, parts) }

func joined(form form, neutral, decisive *formula, parts []*formula) *formula {
	if slices.Contains(parts, decisive) {
		return decisive
	}
	var kept []*formula
	for _, part := range parts {
		if part.form == form {
			kept = append(kept, part.parts...)
		} else {
			kept = append(kept, part)
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return &formula{form: form, parts: kept}
}

func isNull(t *term) *formula    { return &formula{form: nullity, left: t} }
func isPresent(t *term) *formula { return &formula{form: presence, left: t} }

func limited(t *term, op logic.Op, constant *big.Rat) *formula {
	return &formula{form: comparison, left: t, op: op, constant: constant}
}

func ordered(left *term, op logic.Op, right *term) *formula {
	return &formula{form: comparison, left: left, op: op, right: right}
}

func within(t *term, limits []limit) *formula {
	parts := []*formula{isPresent(t)}
	for _, l := range limits {
		parts = append(parts, limited(t, l.op, l.value))
	}
	return all(parts...)
}

// mentions reports whether some term of the formula passes the test.
func (f *formula) mentions(test func(*term) bool) bool {
	return f.left != nil && test(f.left) || f.right != nil && test(f.right) ||
		slices.ContainsFunc(f.parts, func(part *formula) bool { return part.mentions(test) })
}

func (f *formula) terms() (terms []*term) {
	f.mentions(func(t *term) bool {
		if !slices.Contains(terms, t) {
			terms = append(terms, t)
		}
		return false
	})
	return terms
}

// fact is a formula that holds of every row of some part.
type fact struct {
	*formula
	// source, if set, says in the user's terms where it comes from.
	source func() string
}

// unless weakens facts to hold only where an exception does not.
func unless(exception *formula, facts []fact) []fact {
	weakened := make([]fact, len(facts))
	for i, f := range facts {
		weakened[i] = fact{some(exception, f.formula), f.source}
	}
	return weakened
}

func allOf(facts []fact) *formula {
	parts := make([]*formula, len(facts))
	for i, f := range facts {
		parts[i] = f.formula
	}
	return all(parts...)
}

// about returns the facts that speak of no other terms.
func about(terms []*term, facts []fact) []fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f fact) bool {
		return f.mentions(func(t *term) bool { return !slices.Contains(terms, t) })
	})
}
