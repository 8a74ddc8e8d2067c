package rewrites

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// relation is a name or a query, with its unqualified columns.
type relation struct {
	sql     string
	columns []term
}

func (r relation) qualified(alias string) []term {
	columns := slices.Clone(r.columns)
	for i := range columns {
		columns[i].sql = alias + "." + columns[i].sql
	}
	return columns
}

func list(terms []term) string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = t.sql
	}
	return strings.Join(texts, ", ")
}

// selectList names its outputs c1, c2 and so on.
func selectList(outputs []term) (string, []term) {
	items, columns := slices.Clone(outputs), slices.Clone(outputs)
	for i := range outputs {
		columns[i].sql = "c" + strconv.Itoa(i+1)
		items[i].sql += " AS " + columns[i].sql
	}
	return list(items), columns
}

func grouped(terms []term) []term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].kind = terms[i].kind.grouped()
	}
	return terms
}

func (g *generator) statement() statement {
	g.aliases, g.placeholders = 0, g.percent(10)
	if g.percent(10) {
		return g.change()
	}
	var query relation
	switch n := g.IntN(100); {
	case n < 8:
		query = g.commonTable()
	case n < 28:
		query = g.filtered(g.grouping(g.IntN(2)))
	case n < 40:
		query = g.filtered(g.query(1))
	case n < 45:
		from, scope := g.from(1)
		query = relation{"SELECT * FROM " + from + g.where(scope, 0, 100), scope}
	case n < 50:
		// Without aliases, the columns are named after the text of their expressions.
		from, scope := g.from(0)
		outputs := []term{g.aggregate(scope), g.aggregate(scope)}
		outputs = slices.Compact(outputs)
		query = relation{"SELECT " + list(outputs) + " FROM " + from + g.where(scope, 1, 100), outputs}
	default:
		query = g.query(g.IntN(2) + g.IntN(5)/4)
	}
	s := newStatement(query.sql)
	s.outputs = query.columns
	return s
}

func (g *generator) change() statement {
	table := pick(g, g.tables)
	scope := table.qualified(table.sql)
	target := table.sql
	joined := g.percent(15)
	if joined {
		target, scope = g.join(target, scope, 0)
	}
	// No check mentions the column "mark", so none refuses the update.
	head := "UPDATE " + target + " SET " + table.sql + ".mark = 1"
	switch {
	case g.percent(50):
	case joined:
		head = "DELETE " + table.sql + " FROM " + target
	default:
		head = "DELETE FROM " + target
	}
	depth := 1
	if joined {
		depth = 0
	}
	s := newStatement(head + g.where(scope, depth, 100))
	s.changes = table.sql
	return s
}

// commonTable reads one common table expression twice, under different conditions.
func (g *generator) commonTable() relation {
	body := g.query(0)
	common := relation{"w", body.columns}
	left, right := common.qualified("w1"), common.qualified("w2")
	scope := slices.Concat(left, right)
	head := "WITH w AS (" + body.sql + ") SELECT * FROM w w1"
	if g.percent(30) {
		return relation{head + g.where(left, 0, 100) + " UNION ALL SELECT * FROM w w2" + g.where(right, 0, 70), left}
	}
	return relation{head + g.joinWord() + "w w2 ON " + g.link(left, right) + g.where(scope, 0, 90), scope}
}

func (g *generator) filtered(inner relation) relation {
	alias := g.alias()
	scope := inner.qualified(alias)
	g.recent = scope[len(scope)-1]
	outputs := scope
	if g.percent(30) {
		outputs = []term{pick(g, scope)}
	}
	return relation{"SELECT " + list(outputs) + " FROM (" + inner.sql + ") " + alias + g.where(scope, 0, 100), outputs}
}

func (g *generator) query(depth int) relation {
	switch n := g.IntN(100); {
	case n < 30:
		return g.grouping(depth)
	case n < 38:
		return g.setOperation(depth)
	}
	return g.projection(depth)
}

func (g *generator) where(scope []term, depth, chance int) string {
	if !g.percent(chance) {
		return ""
	}
	return " WHERE " + g.conjunction(scope, depth)
}

func (g *generator) source(depth int) (string, []term) {
	r := pick(g, g.tables)
	switch {
	case depth > 0 && g.percent(35):
		r = g.query(depth - 1)
		r.sql = "(" + r.sql + ")"
	case g.percent(35):
		r = pick(g, g.named)
	}
	alias := g.alias()
	return r.sql + " " + alias, r.qualified(alias)
}

func (g *generator) from(depth int) (string, []term) {
	from, scope := g.source(depth)
	for i := 0; i < 2 && g.percent(28); i++ {
		from, scope = g.join(from, scope, depth)
	}
	return from, scope
}

func (g *generator) joinWord() string {
	return g.oneOf(" JOIN ", " JOIN ", " LEFT JOIN ", " LEFT JOIN ", " RIGHT JOIN ")
}

func (g *generator) join(from string, left []term, depth int) (string, []term) {
	source, right := g.source(depth)
	if g.percent(6) {
		source, right = g.join(source, right, 0)
		source = "(" + source + ")"
	}
	scope := slices.Concat(left, right)
	on := g.link(left, right)
	if g.percent(35) {
		on += " AND " + g.conjunction(scope, 0)
	}
	return from + g.joinWord() + source + " ON " + on, scope
}

func (g *generator) projection(depth int) relation {
	from, scope := g.from(depth)
	where := g.where(scope, depth, 65)
	outputs := []term{g.operand(scope)}
	for range 1 + g.IntN(2) {
		outputs = append(outputs, g.output(scope, depth))
	}
	distinct, limited := g.percent(12), g.percent(12)
	head, tail := "SELECT ", ""
	if distinct {
		head = "SELECT DISTINCT "
	}
	if distinct || limited {
		outputs = grouped(outputs)
	}
	items, columns := selectList(outputs)
	if limited {
		// Ordered by every output, rows that tie are equal.
		tail = " ORDER BY " + list(columns) + g.oneOf("", " DESC") + " LIMIT " + g.oneOf("0", "1", "2", "3", "2 OFFSET 1")
	}
	return relation{head + items + " FROM " + from + where + tail, columns}
}

func (g *generator) output(scope []term, depth int) term {
	switch n := g.IntN(100); {
	case n < 6:
		return term{g.oneOf("0", "1", "2"), integer}
	case n < 12:
		return term{"(" + g.condition(scope, 0) + ")", integer}
	case n < 15:
		return term{"CASE WHEN " + g.condition(scope, 0) + " THEN 1 ELSE 2 END", integer}
	case n < 22:
		key := pick(g, scope).sql
		return term{g.oneOf("COUNT(*) OVER ()", "COUNT(*) OVER (PARTITION BY "+key+")", "RANK() OVER (ORDER BY "+key+")"), integer}
	case n < 28 && depth > 0:
		body, inner := g.subquerySource(scope, depth-1)
		total := g.aggregate(inner)
		return term{"(SELECT " + total.sql + body + ")", total.kind}
	case n < 32 && depth > 0:
		return term{"(" + g.subqueryCondition(scope, depth-1) + ")", integer}
	}
	return g.computed(pick(g, scope), 20)
}

func (g *generator) aggregate(scope []term) term {
	x := g.computed(g.operand(scope), 8)
	summable := x.kind <= float
	total := decimal
	if x.kind == float {
		total = double
	}
	switch n := g.IntN(100); {
	case n < 12:
		return term{"COUNT(*)", integer}
	case n < 26:
		return term{"COUNT(" + g.oneOf("", "", "DISTINCT ") + x.sql + ")", integer}
	case n < 44 && summable:
		return term{"SUM(" + g.oneOf("", "", "", "DISTINCT ") + x.sql + ")", total}
	case n < 58 && summable:
		return term{"AVG(" + x.sql + ")", total}
	}
	return term{g.oneOf("MIN(", "MAX(") + x.sql + ")", x.kind.grouped()}
}

func (g *generator) grouping(depth int) relation {
	from, scope := g.from(depth)
	tail := g.where(scope, depth, 35)
	var keys, totals []term
	if g.percent(70) {
		keys = grouped([]term{pick(g, scope)})
		if second := grouped([]term{pick(g, scope)}); g.percent(20) && second[0] != keys[0] {
			keys = append(keys, second...)
		}
		tail += " GROUP BY " + list(keys)
	}
	subject := []term{g.operand(scope)}
	for range 1 + g.IntN(2)*g.IntN(4) {
		if g.percent(15) {
			subject = scope
		}
		totals = append(totals, g.aggregate(subject))
	}
	outputs := slices.Concat(keys, totals)
	items, columns := selectList(outputs)
	if g.percent(55) {
		tested := slices.Concat(outputs, totals)
		if g.percent(25) {
			tested = append(tested, g.aggregate(subject))
		} else if g.percent(25) {
			tested = columns
		}
		tail += " HAVING " + g.conjunction(tested, 0)
	}
	return relation{"SELECT " + items + " FROM " + from + tail, columns}
}

func (g *generator) setOperation(depth int) relation {
	var sides [2]string
	result := integer
	for i := range sides {
		from, scope := g.source(depth)
		where := g.where(scope, 0, 80)
		x := g.operand(scope)
		if x.kind != integer && x.kind != decimal {
			x = term{g.oneOf("1", "2", "NULL"), integer}
		}
		result = max(result, x.kind)
		sides[i] = fmt.Sprintf("SELECT %s AS c1, %d AS c2 FROM %s%s", x.sql, g.IntN(2), from, where)
	}
	operator := g.oneOf(" UNION ", " UNION ", " UNION ALL ", " UNION ALL ", " EXCEPT ", " INTERSECT ")
	return relation{sides[0] + operator + sides[1], []term{{"c1", result}, {"c2", integer}}}
}
