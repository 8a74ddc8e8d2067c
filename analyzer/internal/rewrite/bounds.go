package rewrite

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
	"github.com/choosedb/choosedb/internal/facts"
)

// indexBounds returns the limits of a part's indexed columns that follow only by way of other columns.
func (r *rewriter) indexBounds(p *part, d demand) (bounds []sql.Expression) {
	known := d.and(p.facts).facts
	if len(known) == 0 {
		return nil
	}
	for _, column := range p.indexed {
		t := column.term
		derived, present := r.span(t, always, known)
		if !present {
			continue
		}
		direct, _ := r.span(t, isPresent(t), about([]*term{t}, p.facts))
		limits := limitsBeyond(derived, direct)
		if len(limits) == 0 {
			continue
		}
		// The far ends of other columns' types narrow nothing.
		typed, _ := r.span(t, isPresent(t), slices.DeleteFunc(slices.Clone(known), func(f fact) bool { return hasConstant(f.formula) }))
		for _, l := range limits {
			if e := r.predicate(column.field, l, &t.domain); e != nil && slices.Contains(limitsBeyond(derived, typed), l) {
				bounds = append(bounds, e)
				r.note(facts.AddPredicate, func() string {
					return describe(e) + ", for an index," + r.because(limited(t, l.op.Negated(), l.value), known)
				})
			}
		}
	}
	return bounds
}

// hasConstant reports whether a fact compares something with a constant.
func hasConstant(f *formula) bool {
	return f.constant != nil || slices.ContainsFunc(f.parts, hasConstant)
}

// predicate returns nil if the limit has no literal.
func (r *rewriter) predicate(e sql.Expression, l limit, d *domain) sql.Expression {
	literal := r.literalOf(l.value, d)
	if literal == nil {
		return nil
	}
	return compared(e, l.op, literal)
}

func compared(left sql.Expression, op logic.Op, right sql.Expression) sql.Expression {
	switch op {
	case logic.Less:
		return expression.NewLessThan(left, right)
	case logic.LessOrEqual:
		return expression.NewLessThanOrEqual(left, right)
	case logic.Greater:
		return expression.NewGreaterThan(left, right)
	}
	return expression.NewGreaterThanOrEqual(left, right)
}
