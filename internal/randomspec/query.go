package randomspec

import (
	"fmt"
	"slices"
	"strings"
)

// scope is the columns in reach, with their aliases.
type scope []column

// among returns one of the columns of a class, if there is any. A whole number serves as any number.
func (d *drawer) among(in scope, c class) (string, bool) {
	fits := slices.DeleteFunc(slices.Clone(in), func(col column) bool { return col.class != c && (col.class != whole || c >= text) })
	for _, col := range fits {
		if col.chosen {
			fits = append(fits, col, col)
		}
	}
	if len(fits) == 0 {
		return "", false
	}
	return fits[d.roll(len(fits))].name, true
}

func (d *drawer) anyClass() class {
	return []class{whole, whole, whole, fraction, text, text, date, float}[d.roll(8)]
}

func (d *drawer) comparator() string {
	return d.pick(" = ", " > ", " <= ", " <> ", " < ", " >= ", " = ")
}

// relation returns one item of a FROM, and its columns.
func (d *drawer) relation(depth int, chosen bool) (string, scope) {
	d.aliases++
	alias, s := fmt.Sprint("t", d.aliases), d.sources[d.roll(len(d.sources))]
	if chosen {
		s = d.sources[3+d.roll(len(d.sources)-3)]
	}
	if depth > 0 && d.oneIn(5) {
		query, columns := d.rows(nil, depth-1)
		s = source{name: "(" + query + ")", columns: columns}
	}
	var in scope
	for _, c := range s.columns {
		in = append(in, column{alias + "." + c.name, c.class, c.chosen})
	}
	return s.name + " " + alias, in
}

// equality relates two scopes, by columns of one class if they have such.
func (d *drawer) equality(left, right scope) string {
	for _, c := range []class{d.anyClass(), whole, fraction} {
		x, xFound := d.among(left, c)
		y, yFound := d.among(right, c)
		if xFound && yFound {
			if c == whole && d.oneIn(5) {
				y += " + 1"
			}
			return x + " = " + y
		}
	}
	return "TRUE"
}

// from returns FROM and WHERE, and the columns that they bring.
func (d *drawer) from(outer scope, depth int) (string, scope) {
	from, in := d.relation(depth, !d.oneIn(4))
	var where []string
	joins := []int{0, 1, 0, 1, 2}[d.roll(5)]
	for range min(joins, depth+1) {
		next, columns := d.relation(depth-1, false)
		on := d.equality(in, columns)
		if d.oneIn(3) {
			on += " AND " + d.pick(d.equality(in, columns), d.condition(slices.Concat(in, columns), 0))
		}
		from += d.pick(" JOIN ", " JOIN ", " LEFT JOIN ", " JOIN ", " LEFT JOIN ", " RIGHT JOIN ") + next + " ON " + on
		in = append(in, columns...)
	}
	if len(outer) > 0 && !d.oneIn(4) {
		where = append(where, d.equality(in, outer))
	}
	if !d.oneIn(3) {
		where = append(where, d.condition(slices.Concat(in, in, outer), depth))
	}
	if len(where) > 0 {
		from += " WHERE " + strings.Join(where, " AND ")
	}
	return " FROM " + from, in
}

// rows returns a query and its columns.
func (d *drawer) rows(outer scope, depth int) (string, []column) {
	columns := []column{{"c1", d.anyClass(), true}, {"c2", []class{whole, fraction}[d.roll(2)], true}}
	query := d.selection(outer, depth, columns)
	if depth > 0 && d.oneIn(6) {
		query += d.pick(" UNION ", " UNION ALL ", " UNION ALL ", " EXCEPT ", " INTERSECT ") + d.selection(outer, depth-1, columns)
	}
	return query, columns
}

func (d *drawer) selection(outer scope, depth int, columns []column) string {
	from, in := d.from(outer, depth)
	first, found := d.among(in, columns[0].class)
	if !found || d.roll(5) >= 2 {
		return fmt.Sprintf("SELECT %s%s AS c1, %s AS c2%s", d.pick("", "", "", "DISTINCT "),
			d.value(in, d.roll(2), columns[0].class), d.value(in, min(depth, 1), columns[1].class), from)
	}
	keys := first
	if second, found := d.among(in, whole); found && d.oneIn(3) {
		keys += ", " + second
	}
	query := fmt.Sprintf("SELECT %s AS c1, %s AS c2%s GROUP BY %s", first, d.aggregate(in, columns[1].class), from, keys)
	if !d.oneIn(3) {
		query += " HAVING " + d.aggregate(in, fraction) + d.comparator() + d.literal(fraction)
		if d.oneIn(3) {
			query += d.pick(" AND ", " OR ") + d.aggregate(in, whole) + d.comparator() + d.aggregate(in, whole)
		}
	}
	return query
}

func (d *drawer) aggregate(in scope, c class) string {
	argument := func(c class) string {
		name, found := d.among(in, c)
		switch {
		case !found:
			return d.literal(c)
		case c < text && d.oneIn(3):
			return name + d.pick(" * ", " + ", " - ") + d.value(in, 1, c)
		}
		return name
	}
	switch form := d.roll(9); {
	case c >= text || form < 2:
		return d.pick("MIN(", "MAX(") + argument(c) + ")"
	case form == 2:
		return "COUNT(*)"
	case form == 3:
		return d.pick("COUNT(", "COUNT(DISTINCT ") + argument(d.anyClass()) + ")"
	case form == 4 && c == fraction:
		return d.pick("AVG(", "AVG(", "AVG(DISTINCT ") + argument(c) + ")"
	}
	return d.pick("SUM(", "SUM(", "SUM(", "SUM(DISTINCT ") + argument(c) + ")"
}

func (d *drawer) aggregateQuery(outer scope, depth int, c class) string {
	from, in := d.from(outer, depth-1)
	return "(SELECT " + d.aggregate(in, c) + from + ")"
}

func (d *drawer) value(in scope, depth int, c class) string {
	if depth <= 0 || len(in) > 0 && d.oneIn(3) {
		if name, found := d.among(in, c); found && !d.oneIn(6) {
			return name
		}
		return d.literal(c)
	}
	operand := func() string { return d.value(in, depth-1, c) }
	switch form := d.roll(8); {
	case form == 0 && depth > 1 || len(in) == 0 && form < 4:
		return d.aggregateQuery(in, depth, c)
	case form == 1:
		return "CASE WHEN " + d.condition(in, depth-1) + " THEN " + operand() + d.pick(" END", " ELSE "+operand()+" END")
	case form == 2:
		return d.pick("COALESCE(", "IFNULL(", "NULLIF(", "GREATEST(", "LEAST(") + operand() + ", " + operand() + ")"
	case c == text:
		return "CONCAT(" + operand() + ", " + operand() + ")"
	case c == date:
		return "DATE(" + operand() + " + INTERVAL " + d.pick("1", "31") + " DAY)"
	case form == 3:
		return d.pick("ABS(", "-(", "SIGN(", "FLOOR(") + operand() + ")"
	case form == 4 && c != float:
		return d.pick(
			"CHAR_LENGTH("+d.value(in, depth-1, text)+")",
			"DAY("+d.value(in, depth-1, date)+")",
			"("+d.condition(in, depth-1)+")",
			"("+operand()+d.pick(" % ", " DIV ")+operand()+")")
	case form == 5 && c == fraction:
		return "(" + operand() + " / " + d.pick("2", "3", operand()) + d.pick("", " * 3") + ")"
	}
	return "(" + operand() + d.pick(" + ", " - ", " * ") + operand() + ")"
}

func (d *drawer) condition(in scope, depth int) string {
	c := d.anyClass()
	operand := func() string { return d.value(in, depth-1, c) }
	form := d.roll(14)
	if depth <= 0 {
		form %= 6
	}
	switch form {
	case 0:
		return operand() + d.pick(" IS NULL", " IS NOT NULL")
	case 1:
		return operand() + d.pick(" BETWEEN ", " NOT BETWEEN ") + operand() + " AND " + operand()
	case 2:
		return operand() + d.pick(" IN (", " NOT IN (") + d.literal(c) + ", " + d.pick(operand(), d.literal(c), "NULL") + ")"
	case 6, 7:
		return "(" + d.condition(in, depth-1) + d.pick(" AND ", " OR ", " OR ", " XOR ") + d.condition(in, depth-1) + ")"
	case 8:
		return "(" + d.condition(in, depth-1) + ")" + d.pick(" IS NOT TRUE", " IS FALSE", " = 0")
	case 9, 10:
		query, _ := d.rows(in, depth-1)
		return d.pick("EXISTS (", "NOT EXISTS (") + query + ")"
	case 11, 12:
		from, inner := d.from(in[:len(in)*d.roll(2)], depth-1)
		return operand() + d.pick(" IN ", " NOT IN ", " NOT IN ", " > ALL ", " <= ANY ") + "(SELECT " + d.value(inner, 0, c) + from + ")"
	case 13:
		if d.oneIn(2) {
			from, inner := d.from(nil, depth-1)
			return fmt.Sprintf("(%s, %s) %sIN (SELECT %s, %s%s)", operand(), d.value(in, 0, whole), d.pick("", "NOT "),
				d.value(inner, 0, c), d.value(inner, 0, whole), from)
		}
		return operand() + " <=> " + operand()
	}
	return operand() + d.comparator() + operand()
}
