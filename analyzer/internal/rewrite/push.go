package rewrite

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
	"github.com/choosedb/choosedb/internal/facts"
)

// extreme is a MIN or a MAX of a column.
type extreme struct {
	result, element *term
	argument        sql.Expression
	// beyond is Greater for a MAX, and Less for a MIN.
	beyond logic.Op
}

func (g *grouping) extreme(greatest bool, m *multiset, element value, argument sql.Expression) *term {
	x := &extreme{result: m.min, element: element.term, argument: unaliased(argument), beyond: logic.Less}
	if greatest {
		x.result, x.beyond = m.max, logic.Greater
	}
	if !isField(x.argument) || !element.isPlain() || g.sole != nil && g.sole.result != x.result {
		g.others++
	}
	g.sole = x
	return x.result
}

func unaliased(e sql.Expression) sql.Expression {
	if alias, ok := e.(*expression.Alias); ok && alias.Id() == 0 {
		return unaliased(alias.Child)
	}
	return e
}

func isField(e sql.Expression) bool {
	_, ok := e.(*expression.GetField)
	return ok
}

// rewriteInput hands down what is demanded of the keys, since that removes whole groups, and nothing else.
func (g *grouping) rewriteInput(d demand) sql.Node {
	if len(g.keys) == 0 {
		d.doom = nil
	}
	if len(d.facts) == 0 || d.doom != nil {
		return g.apply(g.input, demand{doom: d.doom})
	}
	known := d.and(g.facts).facts
	var below demand
	for _, k := range g.keys {
		if t := k.value.term; k.value.isPlain() && t.kind != opaque {
			span, _ := g.span(t, always, known)
			for _, l := range limitsBeyond(span, t.bounds) {
				below.facts = append(below.facts, fact{limited(t, l.op, l.value), g.sourceOf(t, l, k.expression, always, known)})
			}
		}
	}
	node, added := g.apply(g.input, below), g.belowExtreme(known)
	if len(added) == 0 {
		return node
	}
	node = g.input.or(node)
	if filter, ok := node.(*plan.Filter); ok {
		node, added = filter.Child, append([]sql.Expression{filter.Expression}, added...)
	}
	return plan.NewFilter(g.ctx, expression.JoinAnd(added...), node)
}

// belowExtreme is theorem 8.1: where only a MAX above some value is wanted, so are only the rows above it.
func (g *grouping) belowExtreme(known []fact) (added []sql.Expression) {
	x := g.sole
	if x == nil || g.others > 0 || x.result.kind == opaque || g.input.empty != nil || g.part.blind ||
		slices.ContainsFunc(g.strays, func(t *term) bool { return t.used }) {
		return nil
	}
	span, present := g.span(x.result, always, known)
	if !present {
		return nil
	}
	add := func(e sql.Expression, failure *formula) {
		added = append(added, e)
		g.note(facts.AddPredicate, func() string {
			return describe(e) + ", before grouping," + g.because(failure, known)
		})
	}
	given, _ := g.span(x.element, isPresent(x.element), g.input.facts)
	for _, l := range limitsBeyond(span, given) {
		if e := g.predicate(x.argument, l, &x.result.domain); e != nil && l.op&x.beyond != 0 {
			add(e, limited(x.result, l.op.Negated(), l.value))
		}
	}
	for _, k := range g.keys {
		if !isField(k.expression) || !k.value.isPlain() || k.value.term == x.element || !k.value.term.comparesWith(&x.result.domain) {
			continue
		}
		op := x.beyond | logic.Equal
		failure := some(ordered(x.result, op.Negated(), k.value.term), k.value.null())
		if g.refutes(failure, known) && !g.refutes(ordered(x.element, op.Negated(), k.value.term), g.input.facts) {
			add(compared(x.argument, op, k.expression), failure)
		}
	}
	return added
}
