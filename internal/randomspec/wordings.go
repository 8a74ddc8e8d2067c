package randomspec

import (
	"fmt"
	"slices"
	"strings"
)

// These draw the shapes that the planner restates, so that they come up far more often than by chance.

// own returns the columns of the view v under an alias.
func (d *drawer) own(alias string) (in scope) {
	for _, c := range d.sources[3].columns {
		in = append(in, column{alias + "." + c.name, c.class, c.chosen})
	}
	return in
}

func (d *drawer) number(in scope) string {
	return d.value(in, d.roll(2), []class{whole, whole, fraction}[d.roll(3)])
}

// chosenColumn returns a chosen column of the view v under an alias.
func (d *drawer) chosenColumn(alias string) string {
	in := slices.DeleteFunc(d.own(alias), func(c column) bool { return !c.chosen })
	return in[d.roll(len(in))].name
}

func (d *drawer) perhapsWhere(in scope) string {
	if d.oneIn(2) {
		return ""
	}
	return " WHERE " + d.condition(in, 0)
}

// rewordedCheck returns a rule about rows that is not worded as a plain NOT EXISTS.
func (d *drawer) rewordedCheck() string {
	from, in := d.from(nil, 1)
	limit := d.pick(d.literal(whole), d.literal(fraction), d.aggregateQuery(nil, 1, whole))
	switch d.roll(12) {
	case 9:
		return "SELECT " + d.pick("MIN(", "MAX(") + d.condition(in, 0) + d.pick(")", ") = 1", ") = 0") + from
	case 10:
		return "NOT EXISTS (SELECT id FROM (SELECT a.id, " + d.condition(d.own("a"), 1) + " AS flag FROM v a) f WHERE " +
			d.pick("flag", "NOT flag", "flag = 0", "flag = 1") + ")"
	case 11:
		days, _ := d.among(d.own("a"), whole)
		x := "(DATE('2026-01-30') + INTERVAL " + days + " DAY)"
		x = d.pick(x, x, strings.ReplaceAll(x, " DAY", " * 50 SECOND"), "(TIMESTAMP('2026-01-30 10:00:00') + INTERVAL "+days+" * 50 SECOND)")
		y := strings.ReplaceAll(x, "a.", "b.")
		return "NOT EXISTS (SELECT 1 FROM link e, v a, v b WHERE " +
			d.pick("(a.id = e.a AND b.id = e.b OR a.id = e.b AND b.id = e.a)", "a.id IN (e.a, e.b, e.w) AND b.id = a.size") + " AND " +
			d.pick(x+d.comparator()+y, "DATEDIFF("+x+", "+y+") > 1", days+" / b"+days[1:]+" > 0.6") + ")"
	case 0:
		extreme := d.pick("MAX(", "MIN(") + d.number(in) + ")"
		return d.pick("(SELECT "+extreme+from+")"+d.comparator()+limit, "SELECT "+limit+d.comparator()+extreme+from)
	case 1:
		holds := d.condition(in, 0)
		count := d.pick("COUNT(*)", "SUM("+holds+")", "SUM(IF("+holds+", 1, 0))", "COUNT(CASE WHEN "+holds+" THEN 1 END)",
			"COUNT(CASE WHEN "+holds+" THEN 1 ELSE 0 END)")
		return "(SELECT " + count + from + ")" + d.pick(" = 0", " <= 0", " < 1", " <= 1", " > 0")
	case 2:
		return limit + d.comparator() + d.pick("ALL", "ALL", "ANY") + " (SELECT " + d.number(in) + from + ")"
	case 3, 4:
		values := d.chosenColumn("a") + d.pick("", "", ", a.grp")
		return "NOT EXISTS (SELECT 1 FROM v a" + d.perhapsWhere(d.own("a")) + " GROUP BY " + d.pick("a.grp", "a.tag", d.chosenColumn("a")) +
			" HAVING " + d.pick("COUNT(*)", "COUNT(*)", "2") + d.pick(" > ", " <> ", " - 1 >= ") + "COUNT(DISTINCT " + values + "))"
	case 5:
		query, _ := d.rows(nil, 1)
		return "NOT EXISTS (SELECT " + d.pick("*", "c2", "1") + " FROM (" + query + ") packed" + d.pick("", " LIMIT 1") + ")"
	case 6:
		inner, _ := d.from(d.own("a"), 1)
		chosen := d.chosenColumn("a")
		return "NOT EXISTS (SELECT a.id FROM v a WHERE " + d.pick(
			chosen+" IN (SELECT b"+chosen[1:]+" FROM link e JOIN v b ON b.id = e.b WHERE e.a = a.id)",
			"EXISTS (SELECT 1"+inner+")",
			"EXISTS (SELECT 1 FROM v b WHERE b.grp = a.grp AND "+d.condition(slices.Concat(d.own("a"), d.own("b")), 0)+")") + ")"
	case 7:
		x, _ := d.among(slices.DeleteFunc(d.own("a"), func(c column) bool { return !c.chosen }), fraction)
		y := "b" + x[1:]
		return "NOT EXISTS (SELECT 1 FROM v a, v b WHERE a.id < b.id AND " + d.pick(
			fmt.Sprintf("GREATEST(%s, %s) < LEAST(%[1]s + a.size, %[2]s + b.size)", x, y), fmt.Sprintf("ABS(%s - %s) < 1", x, y),
			fmt.Sprintf("ABS(%s - %s) = ABS(a.id - b.id)", x, y), fmt.Sprintf("(%s = %s OR %[1]s - a.size = %[2]s - b.size)", x, y)) + ")"
	}
	return "NOT EXISTS (SELECT 1 FROM (" + d.ordered() + ") o WHERE o.c1" + d.comparator() + d.pick("o.c2", d.literal(whole)) + ")"
}

func (d *drawer) rewordedObjective() string {
	in := d.own("a")
	rows := " FROM v a" + d.perhapsWhere(in)
	switch d.roll(7) {
	case 3:
		x := d.number(in)
		return "SELECT " + d.pick("VAR_POP("+x+")", "STDDEV("+x+")", "VAR_SAMP("+x+")", "SQRT(ABS(SUM("+x+")))", "POW(SUM("+x+"), 2)") + rows
	case 0:
		return "SELECT SUM(c1) FROM (SELECT " + d.aggregate(in, fraction) + " AS c1" + rows + " GROUP BY " + d.chosenColumn("a") + ") g"
	case 1:
		return "SELECT " + d.pick("MIN", "MAX") + "(e.w * e.b + a.id) FROM link e, v a WHERE " + d.condition(in, 0)
	case 2:
		key := d.number(in)
		return "SELECT x FROM (SELECT " + key + " AS x" + rows + ") k ORDER BY x" + d.pick("", " DESC") + " LIMIT 1" + d.pick("", " OFFSET 1")
	}
	return "SELECT SUM(o.c1 * " + d.pick("o.c2", "o.id") + ") FROM (" + d.ordered() + ") o"
}

// ordered returns a query with a window function or a LIMIT, and the numbers id, c1 and c2.
func (d *drawer) ordered() string {
	in := d.own("a")
	key := func() string { return d.pick(d.chosenColumn("a"), "a.size", "a.tag", "a.id") + d.pick("", "", " DESC") }
	order, rows := "ORDER BY "+key()+d.pick("", ", "+key()), " FROM v a"+d.perhapsWhere(in)
	if d.oneIn(6) {
		return "SELECT a.id, " + d.number(in) + " AS c1, " + d.number(in) + " AS c2" + rows + " " +
			d.pick(order, order, "") + " LIMIT " + d.pick("1", "2", "1, 2")
	}
	x, _ := d.among(in, whole)
	frame := d.pick("", "", " ROWS BETWEEN 1 PRECEDING AND CURRENT ROW", " ROWS BETWEEN CURRENT ROW AND 2 FOLLOWING",
		" ROWS UNBOUNDED PRECEDING", " ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING", " ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING")
	function := d.pick("SUM(", "SUM(", "COUNT(", "MAX(", "MIN(", "AVG(", "FIRST_VALUE(", "LAST_VALUE(") + x + ")"
	if d.oneIn(2) {
		frame, function = "", d.pick("LAG("+x+")", "LEAD("+x+")", "LAG("+x+", 2, 0)", "ROW_NUMBER()", "RANK()", "DENSE_RANK()", "COUNT(*)")
	}
	if frame == "" && d.oneIn(5) {
		order = ""
	}
	partition := d.pick("", "", "PARTITION BY a.grp ", "PARTITION BY "+d.chosenColumn("a")+" ")
	return "SELECT a.id, " + function + " OVER (" + partition + order + frame + ") AS c1, " + d.number(in) + " AS c2" + rows
}
