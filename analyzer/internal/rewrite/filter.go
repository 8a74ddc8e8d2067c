package rewrite

import (
	"math/bits"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
	"github.com/choosedb/choosedb/internal/facts"
)

func falsehood() sql.Expression { return expression.NewLiteral(false, types.Boolean) }

func conjuncts(e sql.Expression) (list []sql.Expression) {
	for pending := []sql.Expression{e}; len(pending) > 0; {
		last := len(pending) - 1
		if and, ok := pending[last].(*expression.And); ok {
			pending = append(pending[:last], and.RightChild, and.LeftChild)
			continue
		}
		if pending[last] != nil {
			list = append(list, pending[last])
		}
		pending = pending[:last]
	}
	return list
}

// clause is a WHERE, ON or HAVING, over rows of which some facts are given.
type clause struct {
	*scope
	conjuncts []sql.Expression
	facts     []fact // by conjunct
	given     []fact
	indexed   []indexed
}

func (s *scope) clause(condition sql.Expression, given []fact, indexed []indexed) *clause {
	c := &clause{scope: s, conjuncts: conjuncts(condition), given: given, indexed: indexed}
	for _, e := range c.conjuncts {
		s.visit(e)
		c.facts = append(c.facts, fact{s.when(e, isTrue), func() string { return describe(e) }})
	}
	return c
}

// simplified returns the condition without its implied conjuncts and with some more, or nil if that is no change.
// Only what is given may imply one, and not what is demanded, or two conditions could drop each other.
func (c *clause) simplified(more []sql.Expression) sql.Expression {
	conjuncts, changed := c.visitAll(c.conjuncts)
	conjuncts, kept := slices.Clone(conjuncts), slices.Clone(c.facts)
	for i := len(conjuncts) - 1; i >= 0 && c.work > 0; i-- {
		if _, literal := conjuncts[i].(*expression.Literal); literal {
			continue
		}
		others, failure := slices.Concat(c.given, kept[:i], kept[i+1:]), c.when(c.conjuncts[i], notTrue)
		if c.leadsToRows(c.facts[i].formula) {
			others = about(c.facts[i].terms(), others)
		}
		if failure == always || !c.refutes(failure, others) {
			continue
		}
		c.note(facts.DropPredicate, func() string { return describe(c.conjuncts[i]) + c.because(failure, others) })
		conjuncts, kept, changed = slices.Delete(conjuncts, i, i+1), slices.Delete(kept, i, i+1), true
	}
	switch conjuncts = append(conjuncts, more...); {
	case !changed && len(more) == 0:
		return nil
	case len(conjuncts) == 0:
		return expression.NewLiteral(true, types.Boolean)
	}
	return expression.JoinAnd(conjuncts...)
}

// leadsToRows reports whether a join or an index may use a condition, which is then worth more than it says.
func (c *clause) leadsToRows(f *formula) bool {
	if f.right != nil {
		return f.op == logic.Equal
	}
	return f.form != presence && slices.ContainsFunc(c.indexed, func(column indexed) bool {
		return !f.mentions(func(t *term) bool { return t != column.term })
	})
}

// restrict adds a clause's facts to a part, and finds out whether rows are left.
func (r *rewriter) restrict(p *part, c *clause) {
	if p.facts = slices.Concat(c.facts, c.given); len(c.facts) > 0 {
		p.fewest = 0
	}
	if p.empty == nil && len(c.facts) > 0 && r.refutes(allOf(c.facts), c.given) {
		known := p.facts
		p.empty = func() string { return r.conflict(known) }
	}
	if p.empty != nil {
		p.facts, p.most = []fact{{never, p.empty}}, 0
	}
}

func (r *rewriter) filter(node sql.Node, condition sql.Expression, outer *scope) *part {
	child := r.read(node.Children()[0], outer)
	c := r.scopeOf(outer, child).clause(condition, child.facts, child.indexed)
	p := r.over(node, child, true)
	p.indexed = child.indexed
	r.restrict(p, c)
	with := func(condition sql.Expression) sql.Node {
		if _, having := node.(*plan.Having); having {
			return plan.NewHaving(condition, child.node)
		}
		return plan.NewFilter(r.ctx, condition, child.node)
	}
	p.rewrite = func(d demand) sql.Node {
		if r.isEmpty(p, d) {
			return with(falsehood())
		}
		changed := node
		if condition := c.simplified(r.indexBounds(p, d)); condition != nil {
			changed = with(condition)
		}
		return r.rebuilt(changed, node, child.rewrite(d.and(c.facts)))
	}
	return p
}

// isEmpty reports whether no row of a part matters, and notes why.
func (r *rewriter) isEmpty(p *part, d demand) bool {
	for _, why := range []func() string{p.empty, d.doom} {
		if why != nil {
			r.note(facts.Empty, why)
			return true
		}
	}
	return false
}

func (r *rewriter) join(n *plan.JoinNode, outer *scope) *part {
	left := r.read(n.Left(), outer)
	older := r.terms
	right := r.read(n.Right(), outer)
	matched := &part{
		node: n, isFrom: true, columns: slices.Concat(left.columns, right.columns), blind: left.blind || right.blind,
		indexed: slices.Concat(left.indexed, right.indexed), empty: left.empty,
		fewest: productOf(left.fewest, right.fewest), most: productOf(left.most, right.most),
	}
	if left.empty == nil {
		matched.empty = right.empty
	}
	on := r.scopeOf(outer, matched).clause(n.Filter, slices.Concat(left.facts, right.facts), matched.indexed)
	r.restrict(matched, on)
	p := matched
	if n.Op == plan.JoinTypeLeftOuter {
		p = r.orNulls(matched, left, slices.Concat(on.facts, right.facts), older)
	}
	p.rewrite = func(d demand) sql.Node {
		// Without a row on the right, another would come in its place, so nothing above can do without it.
		leftNode, rightDemand := left.rewrite(d.and(p.facts)), d.and(matched.facts)
		if p != matched {
			rightDemand = demand{facts: matched.facts}
		}
		var rightNode sql.Node
		condition := falsehood()
		if r.writes && p != matched {
			condition = nil // the library finds the tables to write by the condition of an outer join
		} else if !r.isEmpty(matched, demand{}) {
			condition, rightNode = on.simplified(nil), right.rewrite(rightDemand)
		}
		if leftNode == nil && rightNode == nil && (condition == nil || n.Filter == nil) {
			return nil
		}
		changed := n
		if condition != nil && n.Filter != nil {
			changed = n.WithFilter(condition)
		}
		return r.check(changed.WithChildren(r.ctx, left.or(leftNode), right.or(rightNode)))
	}
	return p
}

// orNulls adds to the matched rows of a left join those of the left side alone. Terms since older are the right's.
func (r *rewriter) orNulls(matched, left *part, ofMatch []fact, older int) *part {
	p, match := *matched, r.newTerm(domain{})
	p.columns, p.indexed, p.empty = slices.Clone(matched.columns), left.indexed, left.empty
	p.fewest, p.most = left.fewest, max(left.most, matched.most)
	var nulls []*formula
	for i := len(left.columns); i < len(p.columns); i++ {
		v := &p.columns[i].value
		if v.term == nil || v.term.serial <= older || v.term.define != nil {
			*v = plain(r.newTerm(v.domain()))
		}
		nulls = append(nulls, v.null())
	}
	if matched.empty != nil {
		ofMatch = matched.facts
	}
	p.facts = slices.Concat(left.facts, unless(isNull(match), ofMatch), []fact{{formula: some(isPresent(match), all(nulls...))}})
	return &p
}

// productOf is unlimited where it would overflow.
func productOf(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 && low < unlimited {
		return int64(low)
	}
	return unlimited
}
