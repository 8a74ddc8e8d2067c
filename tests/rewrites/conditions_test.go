package rewrites

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) comparison() string {
	return g.oneOf("<", "<", "<=", "<=", ">", ">", ">=", ">=", "=", "=", "<>", "<>", "<=>")
}

// conjunction is a condition on the terms of a scope, with subqueries down to the given depth.
func (g *generator) conjunction(scope []term, depth int) string {
	parts := make([]string, pick(g, []int{1, 1, 1, 1, 2, 2, 2, 3}))
	for i := range parts {
		parts[i] = g.condition(scope, depth)
	}
	return strings.Join(parts, " AND ")
}

func (g *generator) condition(scope []term, depth int) string {
	switch n := g.IntN(100); {
	case n < 10:
		return "(" + g.condition(scope, depth) + " OR " + g.condition(scope, 0) + ")"
	case n < 13:
		return "(" + g.condition(scope, 0) + " AND " + g.condition(scope, depth) + ")"
	case n < 19:
		return "(NOT (" + g.condition(scope, depth) + "))"
	case n < 23:
		return "((" + g.condition(scope, depth) + ") IS " + g.oneOf("TRUE", "FALSE", "NOT TRUE", "NOT FALSE", "NULL", "NOT NULL") + ")"
	case n < 35 && depth > 0:
		return g.subqueryCondition(scope, depth-1)
	}
	return g.atom(scope)
}

func (g *generator) operand(scope []term) term {
	if !slices.Contains(scope, g.recent) || g.percent(45) {
		g.recent = pick(g, scope)
	}
	return g.recent
}

func (g *generator) atom(scope []term) string {
	x := g.operand(scope)
	not := g.oneOf("", "", "NOT ")
	switch n := g.IntN(100); {
	case n < 9:
		return x.sql + " IS " + g.oneOf("NULL", "NOT NULL")
	case n < 11 && x.kind.isNumber():
		return x.sql + " IS " + not + g.oneOf("TRUE", "FALSE")
	case n < 20:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", x.sql, not, g.constant(x.kind), g.counterpart(x, scope, 20))
	case n < 30:
		list := []string{g.constant(x.kind)}
		for range g.IntN(3) {
			list = append(list, g.counterpart(x, scope, 8))
		}
		if g.percent(15) {
			list = append(list, "NULL")
		}
		return fmt.Sprintf("%s %sIN (%s)", x.sql, not, strings.Join(list, ", "))
	case n < 36:
		return g.constant(x.kind) + " " + g.comparison() + " " + x.sql
	}
	return g.computed(x, 10).sql + " " + g.comparison() + " " + g.counterpart(x, scope, 30)
}

// counterpart is something to compare x with: a term of the scope at the given chance, or else a constant.
func (g *generator) counterpart(x term, scope []term, chance int) string {
	if g.percent(chance) {
		if y, ok := g.partner(x, scope); ok {
			return g.computed(y, 20).sql
		}
	}
	return g.constant(x.kind)
}

func (g *generator) partner(x term, scope []term) (term, bool) {
	mixed := g.percent(10)
	for range 8 {
		y := pick(g, scope)
		if y == x && g.percent(85) {
			continue
		}
		if canCompare(x.kind, y.kind, mixed) {
			return y, true
		}
	}
	return term{}, false
}

func canCompare(a, b kind, textWithNumbers bool) bool {
	switch {
	case a.isTime() || b.isTime():
		return a.isTime() == b.isTime()
	case a.isText() != b.isText():
		return textWithNumbers
	case a == anyCase || b == anyCase:
		// Under a binary collation, the answer would depend on the spelling that was kept.
		return a.grouped() == b.grouped()
	}
	return true
}

// computed is, at the given chance, an expression of x.
func (g *generator) computed(x term, chance int) term {
	if x.kind != integer && x.kind != decimal && x.kind != float || !g.percent(chance) {
		return x
	}
	if x.kind == float {
		return term{"(" + x.sql + g.oneOf(" + 1)", " - 1)"), double}
	}
	form := g.oneOf("(%s + 1)", "(%s + 1)", "(%s - 1)", "(2 + %s)", "(1 - %s)", "(2 * %s)", "(- %s)", "COALESCE(%s, 0)", "ABS(%s)", "NULLIF(%s, 1)")
	return term{fmt.Sprintf(form, x.sql), x.kind}
}

// link is a condition between two scopes.
func (g *generator) link(left, right []term) string {
	for range 8 {
		x := pick(g, left)
		if y, ok := g.partner(x, right); ok {
			g.recent = x
			return x.sql + " " + g.oneOf("=", g.comparison()) + " " + g.computed(y, 10).sql
		}
	}
	return g.atom(right)
}

// subquerySource is the FROM and WHERE of a subquery, and its columns.
func (g *generator) subquerySource(outer []term, depth int) (string, []term) {
	from, inner := g.source(depth)
	var parts []string
	if g.percent(55) {
		parts = append(parts, g.link(outer, inner))
	}
	if g.percent(25) {
		parts = append(parts, g.condition(outer, 0))
	}
	if len(parts) == 0 || g.percent(50) {
		parts = append(parts, g.conjunction(inner, depth))
	}
	return " FROM " + from + " WHERE " + strings.Join(parts, " AND "), inner
}

func (g *generator) subqueryCondition(scope []term, depth int) string {
	x := g.operand(scope)
	body, inner := g.subquerySource(scope, depth)
	not := g.oneOf("", "NOT ")
	if g.percent(30) {
		if total := g.aggregate(inner); canCompare(x.kind, total.kind, false) {
			return fmt.Sprintf("%s %s (SELECT %s%s)", x.sql, g.comparison(), total.sql, body)
		}
	}
	if y, ok := g.partner(x, inner); ok && g.percent(60) {
		if x.kind.isNumber() && y.kind.isNumber() && g.percent(20) {
			return fmt.Sprintf("%s %s (SELECT %s%s)", x.sql, g.oneOf("> ALL", "<= ALL", "< ANY", ">= ANY"), y.sql, body)
		}
		return fmt.Sprintf("%s %sIN (SELECT %s%s)", x.sql, not, y.sql, body)
	}
	return not + "EXISTS (SELECT " + g.oneOf("1", "1", "*", "COUNT(*)") + body + ")"
}
