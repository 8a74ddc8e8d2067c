package rewrite

import (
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
		// The far ends of other columns' types narrow nothing.
		direct, _ := r.span(t, isPresent(t), about([]*term{t}, p.facts))
		for _, l := range limitsBeyond(derived, direct) {
			if e := r.predicate(column.field, l, &t.domain); e != nil && isStated(l, known) {
				bounds = append(bounds, e)
				r.note(facts.AddPredicate, func() string {
					return describe(e) + ", for an index," + r.because(limited(t, l.op.Negated(), l.value), known)
				})
			}
		}
	}
	return bounds
}

// isStated reports whether a limit may come from some condition's constant.
func isStated(l limit, known []fact) bool {
	var has func(f *formula) bool
	has = func(f *formula) bool {
		for _, part := range f.parts {
			if has(part) {
				return true
			}
		}
		return f.constant != nil && f.op != logic.NotEqual && (f.op == logic.Equal || f.op&l.op&^logic.Equal != 0)
	}
	return has(allOf(known))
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
