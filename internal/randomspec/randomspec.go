// Package randomspec draws specifications and their data for property tests. The data has NULLs, duplicates,
// decimals, floats, dates and text that differs only in case.
package randomspec

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"
)

// Size says how large a search space may be.
type Size int

// The sizes.
const (
	// Tiny has at most a few hundred states.
	Tiny Size = iota
	// Medium has up to sixteen rows, and may have wide intervals.
	Medium
)

// Problem is a script that makes the tables, and a specification over them.
type Problem struct {
	Setup         []string
	Specification string
}

func (p Problem) String() string {
	return strings.Join(append(p.Setup, p.Specification), ";\n") + ";\n"
}

type drawer struct {
	t       *rapid.T
	size    Size
	sources []source // what FROM may name
	aliases int
}

// source is a table or view, or one under an alias.
type source struct {
	name    string
	columns []column
	chosen  bool
}

type column struct {
	name   string
	class  class
	chosen bool
}

type class int

const (
	whole class = iota
	fraction
	float
	text
	date
)

func (d *drawer) upTo(n int) int { return rapid.IntRange(0, n).Draw(d.t, "n") }

// roll is uniform, which rapid's own numbers are not.
func (d *drawer) roll(n int) int {
	return int(rapid.Uint32().Draw(d.t, "roll") * 2654435761 >> 8 % uint32(n))
}

func (d *drawer) oneIn(n int) bool { return d.roll(n) == n-1 }

func (d *drawer) pick(options ...string) string { return options[d.roll(len(options))] }

func (d *drawer) literal(c class) string {
	switch c {
	case whole:
		return d.pick("1", "2", "3", "0", "4", "2", "1", "7", "-2")
	case fraction:
		return d.pick("1.00", "2.5", "0.25", "-1.10", "3", "0.07", "2.50")
	case float:
		return d.pick("1e0", "0.5e0", "2.25e0", "-1.5e0", "3e0")
	case text:
		return d.pick("'a'", "'A'", "'b'", "'B'", "'cc'", "'Cc'", "''")
	}
	return d.pick("DATE('2026-01-01')", "DATE('2026-01-02')", "DATE('2026-02-01')", "DATE('2025-12-31')")
}

var (
	item = source{name: "item", columns: []column{
		{name: "id"}, {name: "grp"}, {name: "size"}, {name: "price", class: fraction}, {name: "tag", class: text},
		{name: "ratio", class: float}, {name: "due", class: date},
	}}
	slot = source{name: "slot", columns: []column{
		{name: "id"}, {name: "cap"}, {name: "cost", class: fraction}, {name: "tag", class: text}, {name: "opens", class: date},
	}}
	link = source{name: "link", columns: []column{{name: "a"}, {name: "b"}, {name: "w"}}}

	typeNames = [...]string{"INT", "DECIMAL(6, 2)", "DOUBLE", "VARCHAR(8) COLLATE utf8mb4_0900_ai_ci", "DATE"}
)

// Row draws the values of one row of the table item, slot or link, in parentheses.
func Row(t *rapid.T, table string, id int) string {
	d := &drawer{t: t}
	return d.row(map[string]source{"item": item, "slot": slot, "link": link}[table], id)
}

func (d *drawer) row(table source, id int) string {
	var values []string
	for _, c := range table.columns {
		switch {
		case c.name == "id":
			values = append(values, fmt.Sprint(id))
		case d.oneIn(7):
			values = append(values, "NULL")
		default:
			values = append(values, d.literal(c.class))
		}
	}
	return "(" + strings.Join(values, ", ") + ")"
}

func (d *drawer) table(table source, rows int) []string {
	var columns, values []string
	for _, c := range table.columns {
		columns = append(columns, c.name+" "+typeNames[c.class])
	}
	if table.columns[0].name == "id" {
		columns[0] += " PRIMARY KEY"
	}
	for id := 1; id <= rows; id++ {
		values = append(values, d.row(table, id))
	}
	script := []string{fmt.Sprintf("CREATE TABLE %s (%s)", table.name, strings.Join(columns, ", "))}
	if rows > 0 {
		script = append(script, fmt.Sprintf("INSERT INTO %s VALUES %s", table.name, strings.Join(values, ", ")))
	}
	return script
}

// Draw returns a problem whose specification is called s, and whose choose views are v and perhaps u.
func Draw(t *rapid.T, size Size) Problem {
	d := &drawer{t: t, size: size, sources: []source{item, slot, link}}
	items, slots := 3-d.roll(8)/6, 3-d.roll(4)/2
	if size == Medium {
		items, slots = []int{4, 6, 13, 16, 1, 0, 5, 14}[d.roll(8)], 2+d.roll(4)
	}
	p := Problem{Setup: append(append(d.table(item, items), d.table(slot, slots)...), d.table(link, d.roll(8))...)}
	elements := d.chooseViews()
	if d.oneIn(3) {
		query, columns := d.rows(nil, 1)
		d.sources = append(d.sources, source{"h", columns, true})
		elements = append(elements, "CREATE VIEW h AS "+query)
	}
	for range 1 + d.upTo(1) {
		elements = append(elements, "CHECK ("+d.check()+")")
	}
	for range d.upTo(2) {
		elements = append(elements, fmt.Sprintf("%s (%s)%s%s", d.pick("MINIMIZE", "MAXIMIZE"), d.objective(),
			d.pick("", "", " WEIGHT 3", " WEIGHT 0.5"), d.pick("", "", " PRIORITY 1")))
	}
	p.Specification = "CREATE SPECIFICATION s (\n  " + strings.Join(elements, "\n  ") + "\n)"
	return p
}

func (d *drawer) chooseViews() []string {
	v := source{name: "v", columns: append([]column{}, item.columns[:6]...), chosen: true}
	nulls := func() string { return d.pick("NOT NULL", "NULL", "NOT NULL", "DISTINCT NULL") }
	var choices []string
	if !d.oneIn(4) {
		choices = append(choices, fmt.Sprintf("CHOOSE(%s SELECT s.id AS pick, s.cap, s.cost, s.tag AS label, s.opens FROM slot s%s)",
			nulls(), d.pick("", "", " WHERE s.id = 1 OR s.cap >= i.size", " WHERE s.id <> i.id")))
		v.columns = append(v.columns, column{"pick", whole, true}, column{"cap", whole, true}, column{"cost", fraction, true},
			column{"label", text, true}, column{"opens", date, true})
	}
	if len(choices) == 0 || d.oneIn(3) {
		choice, n := d.interval(nulls(), len(choices) > 0)
		choices, v.columns = append(choices, choice), append(v.columns, n)
	}
	d.sources = append(d.sources, v)
	views := []string{fmt.Sprintf("CREATE VIEW v AS SELECT %s, i.grp, i.size, i.price, i.tag, i.ratio, %s FROM item i",
		d.pick("i.id", "i.id", "i.id", "i.grp AS id"), strings.Join(choices, ", "))}
	if (d.size == Medium || len(choices) == 1) && d.oneIn(4) {
		choice, n := d.interval(d.pick("NOT NULL", "NULL"), true)
		d.sources = append(d.sources, source{"u", []column{n}, true})
		views = append(views, "CREATE VIEW u AS SELECT "+choice)
	}
	return views
}

func (d *drawer) interval(nulls string, narrow bool) (string, column) {
	n := column{"n", whole, true}
	switch form := d.roll(6); {
	case form == 0 || narrow && d.size == Tiny:
		return "CHOOSE(BOOLEAN AS n)", n
	case form == 1:
		n.class = fraction
		return "CHOOSE(" + nulls + " BETWEEN -0.5 TO 1 STEP 0.75 AS n)", n
	case form == 2:
		return "CHOOSE(DISTINCT BETWEEN 1 TO COUNT(*) AS n)", n
	case form == 3 && d.size == Medium:
		return "CHOOSE(" + nulls + " BETWEEN -3 TO 3000000 AS n)", n
	}
	return "CHOOSE(" + nulls + " BETWEEN 0 TO 2 AS n)", n
}

func (d *drawer) check() string {
	switch d.roll(15) {
	case 10, 11, 12, 13, 14:
		return d.rewordedCheck()
	case 0, 1, 2, 3:
		query, _ := d.rows(nil, 2)
		return "NOT EXISTS (" + query + ")"
	case 4, 5:
		return "NOT EXISTS (SELECT 1 " + d.linked() + ")"
	case 7:
		// Grouping by a key lets the other columns of its table be read.
		on, _ := d.among(d.sources[3].columns, whole)
		return "NOT EXISTS (SELECT s.id, s.cap, s.cost FROM slot s " + d.pick("JOIN", "LEFT JOIN") + " v ON v." + on + " = s.id GROUP BY s.id HAVING " +
			d.pick("SUM(v.size)", "COUNT(*)", "MAX(v.price)") + d.comparator() + d.pick("s.cap", "s.cost + 1") + ")"
	case 6:
		return d.aggregateQuery(nil, 2, fraction) + d.comparator() + d.literal(fraction)
	}
	return d.condition(nil, 3)
}

func (d *drawer) objective() string {
	if d.oneIn(3) {
		return d.rewordedObjective()
	}
	if d.oneIn(4) {
		return "SELECT COUNT(*) " + d.linked()
	}
	if d.oneIn(4) {
		return d.value(nil, 3, fraction)
	}
	return d.aggregateQuery(nil, 2, []class{whole, fraction, fraction, float}[d.roll(4)])
}

// linked returns FROM and WHERE for rows that meet on a chosen value, which are counted and not paired.
func (d *drawer) linked() string {
	var chosen []string
	for _, c := range d.sources[3].columns {
		if c.chosen {
			chosen = append(chosen, c.name)
		}
	}
	name := d.pick(chosen...)
	meet := fmt.Sprintf("a.%s = b.%s", name, name) + d.pick("", "", " AND a.grp = b.grp", " AND a.tag = b.tag")
	apart := d.pick("", " AND a.id < b.id", " AND a.id <> b.id", " AND a.size > b.size", " AND a.tag < b.tag", " AND a.id = b.id + 1",
		" AND (a.id, a.size) < (b.id, b.size)", " AND (a.id <> b.id OR a.tag <> b.tag)", " AND (a.id DIV 2, a.id % 2) > (b.id DIV 2, b.id % 2)")
	switch d.roll(7) {
	case 6:
		key, _ := d.among(d.sources[3].columns, whole)
		return "FROM v a JOIN slot s ON s.id = a." + key + " WHERE " + d.pick("", "NOT ") +
			"EXISTS (SELECT 1 FROM v b JOIN slot r ON r.id = b." + key + " WHERE r.cap = s.cap" + apart + ")"
	case 5:
		return "FROM v a, v b WHERE a.id > 1 AND " + meet
	case 0:
		return "FROM v a WHERE " + d.pick("", "NOT ") + "EXISTS (SELECT 1 FROM v b WHERE " + meet + apart + ")"
	case 1:
		return "FROM v a WHERE (SELECT COUNT(*) FROM v b WHERE " + meet + ") > " + d.literal(whole)
	case 2:
		return "FROM link e, v a, v b WHERE a.id = e.a AND b.id = e.b AND " + meet
	case 3:
		return "FROM v a, v b WHERE a.id * 2 <> b.id + 1 AND " + meet
	}
	return "FROM v a, v b WHERE " + meet + apart
}
