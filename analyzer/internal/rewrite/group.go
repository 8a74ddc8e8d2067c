package rewrite

import (
	"math/big"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// grouping is a GROUP BY. The terms of its input stand for any one row of the group.
type grouping struct {
	*part
	*scope
	input *part
	// absent holds where there is no such row, which needs a query without keys.
	absent *formula
	rows   *term
	keys   []key
	sets   map[*term]*multiset
	// sole is the MIN or MAX that is the only aggregate. strays are the columns that are neither keys nor aggregates.
	sole   *extreme
	others int
	strays []*term
}

type key struct {
	expression sql.Expression
	value      value
}

// functionOf returns the name of one of the five aggregates, or "".
func functionOf(e sql.Expression) string {
	switch e.(type) {
	case *aggregation.Count, *aggregation.CountDistinct:
		return "count"
	case *aggregation.Min:
		return "min"
	case *aggregation.Max:
		return "max"
	case sql.Aggregation:
		if f, ok := e.(sql.FunctionExpression); ok {
			if name := strings.ToLower(f.FunctionName()); name == "sum" || name == "avg" {
				return name
			}
		}
	}
	return ""
}

func (r *rewriter) group(n *plan.GroupBy, outer *scope) *part {
	input := r.read(n.Child, outer)
	p := &part{node: n, blind: input.blind, fewest: min(input.fewest, 1), most: input.most, empty: input.empty, facts: slices.Clip(input.facts)}
	g := &grouping{part: p, scope: r.scopeOf(outer, input), input: input, absent: never, rows: r.newTerm(counts), sets: map[*term]*multiset{}}
	if input.most != unlimited {
		g.rows.bounds.High.Value = big.NewRat(input.most, 1)
	}
	if len(n.GroupByExprs) == 0 {
		row := r.newTerm(domain{})
		g.absent, p.fewest, p.most, p.empty = isNull(row), 1, 1, nil
		p.facts = unless(g.absent, input.facts)
		g.state(some(all(g.absent, limited(g.rows, logic.Equal, zero)), all(isPresent(row), limited(g.rows, logic.Greater, zero))))
		if input.fewest > 0 && input.fewest != unlimited {
			g.state(all(isPresent(row), limited(g.rows, logic.GreaterOrEqual, big.NewRat(input.fewest, 1))))
		}
	} else {
		g.state(limited(g.rows, logic.Greater, zero))
	}
	g.visitAll(n.GroupByExprs)
	for _, e := range n.GroupByExprs {
		g.keys = append(g.keys, key{e, g.value(e)})
	}
	for _, e := range n.SelectDeps {
		if _, passedOn := e.(*expression.GetField); !passedOn {
			g.visit(e)
		}
		p.columns = append(p.columns, columnFor(e, g.selected(e)))
	}
	for _, c := range g.scope.columns {
		c.value = g.outside(c.value)
		p.hidden = append(p.hidden, c)
	}
	p.rewrite = func(d demand) sql.Node { return r.rebuilt(n, n, g.rewriteInput(d)) }
	return p
}

func (g *grouping) state(f *formula) { g.facts = append(g.facts, fact{formula: f}) }

// outside returns what a value of the input's rows is for a whole group.
func (g *grouping) outside(v value) value {
	if v.term != nil && slices.ContainsFunc(g.keys, func(k key) bool { return k.value.term == v.term }) {
		return v
	}
	stray := g.unknown()
	g.strays = append(g.strays, stray.term)
	return stray
}

func (g *grouping) selected(e sql.Expression) value {
	if _, gathers := e.(sql.Aggregation); !gathers {
		return g.outside(g.value(e))
	}
	function, args := functionOf(e), e.Children()
	if function == "" || len(args) != 1 {
		g.others++
		return g.unknown()
	}
	argument := args[0]
	_, distinct := e.(*aggregation.CountDistinct)
	if marked, ok := argument.(*expression.DistinctExpression); ok {
		argument, distinct = marked.Child, true
	}
	if _, star := argument.(*expression.Star); star && !distinct {
		g.others++
		return plain(g.rows)
	}
	element := g.value(argument)
	m := g.multisetOf(element, argument)
	if function == "min" || function == "max" {
		return plain(g.extreme(function == "max", m, element, argument))
	}
	if g.others++; distinct {
		m = g.distinctOf(m)
	}
	return plain(map[string]*term{"count": m.count, "sum": m.sum, "avg": m.average}[function])
}

func (g *grouping) newMultiset(elements domain, count *term) *multiset {
	m := &multiset{min: g.newTerm(elements), max: g.newTerm(elements), sum: g.newTerm(domain{}), average: g.newTerm(domain{}), count: count}
	if elements.kind == exact {
		m.sum.domain, m.average.domain = domain{kind: exact, step: elements.step}, domain{kind: exact}
	}
	return m
}

// stateAxioms says that a multiset's aggregates are NULL without elements, and what holds with some.
func (g *grouping) stateAxioms(m *multiset, without, with *formula) {
	if m.min.kind != opaque {
		with = all(with, ordered(m.min, logic.LessOrEqual, m.max))
	}
	if m.min.kind == exact {
		with = all(with, &formula{form: gathering, multiset: m}, isPresent(m.sum),
			ordered(m.min, logic.LessOrEqual, m.average), ordered(m.average, logic.LessOrEqual, m.max))
	}
	g.state(some(
		all(with, limited(m.count, logic.Greater, zero), isPresent(m.min), isPresent(m.max)),
		all(without, limited(m.count, logic.Equal, zero), isNull(m.min), isNull(m.max), isNull(m.sum), isNull(m.average))))
}

// multisetOf returns the aggregates of an element's values that are not NULL. What is known of the element holds of
// the least and the greatest, by theorem 6.1.
func (g *grouping) multisetOf(element value, argument sql.Expression) *multiset {
	if m := g.sets[element.term]; m != nil && element.isPlain() {
		return m
	}
	count := g.rows
	if !g.refutes(element.null(), g.input.facts) {
		count = g.newTerm(counts)
		g.state(ordered(count, logic.LessOrEqual, g.rows))
	}
	m, with := g.newMultiset(element.domain(), count), always
	if element.isPlain() {
		if g.sets[element.term] = m; m.min.kind != opaque {
			with = some(element.null(), all(ordered(m.min, logic.LessOrEqual, element.term), ordered(element.term, logic.LessOrEqual, m.max)))
		}
	}
	g.stateAxioms(m, some(g.absent, element.null()), with)
	if element.term == nil || m.min.kind == opaque {
		return m
	}
	span, _ := g.span(element.term, element.present(), g.input.facts)
	for _, l := range limitsBeyond(span, element.term.bounds) {
		source := g.sourceOf(element.term, l, argument, element.present(), g.input.facts)
		if l.value = plus(times(l.value, element.factor), element.offset); element.factor.Sign() < 0 {
			l.op = l.op.Flipped()
		}
		holds := some(isNull(m.min), all(limited(m.min, l.op, l.value), limited(m.max, l.op, l.value)))
		g.facts = append(g.facts, fact{holds, source})
	}
	return m
}

func (g *grouping) distinctOf(whole *multiset) *multiset {
	m := g.newMultiset(whole.min.domain, g.newTerm(counts))
	m.min, m.max = whole.min, whole.max
	g.state(ordered(m.count, logic.LessOrEqual, whole.count))
	g.stateAxioms(m, always, always)
	return m
}
