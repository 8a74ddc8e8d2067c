package rewrites

import (
	"fmt"
	"strings"
)

const maxRows = 8

// schema makes tables, rows and views. It calls apply with each statement, and learns whether a check refused it.
func (g *generator) schema(apply func(statement string) (accepted bool), hasRows func(query string) bool) {
	groups := [][]columnType{pick(g, typeGroups), pick(g, typeGroups)}
	for _, name := range []string{"t1", "t2", "t3"} {
		group := pick(g, groups)
		g.tables = append(g.tables, g.table(name, []columnType{intType, intType, pick(g, group), pick(g, group)}, apply))
	}
	g.named = append(g.named, g.tables...)
	for i, body := range []func(int) relation{g.projection, g.grouping, g.query} {
		name, query := fmt.Sprint("v", i+1), body(0)
		// An empty view hides the faults of all that reads it.
		for tries := 0; tries < 5 && !hasRows(query.sql); tries++ {
			query = body(0)
		}
		apply("CREATE VIEW " + name + " AS " + query.sql)
		g.named = append(g.named, relation{name, query.columns})
	}
}

func (g *generator) table(name string, types []columnType, apply func(string) bool) relation {
	table := relation{sql: name}
	parts := []string{"id INT PRIMARY KEY"}
	nullable := make([]bool, len(types))
	var indexes []string
	for i, t := range types {
		column := string(rune('a' + i))
		table.columns = append(table.columns, term{column, t.kind})
		definition := column + " " + t.sql
		if nullable[i] = g.percent(70); !nullable[i] {
			definition += " NOT NULL"
		}
		parts = append(parts, definition)
		if g.percent(35) {
			indexes = append(indexes, "KEY ("+column+g.oneOf("", "", ", id")+")")
		}
	}
	parts = append(append(parts, "mark INT"), indexes...)
	for range g.IntN(3) {
		parts = append(parts, "CHECK ("+g.condition(table.columns, 0)+")"+g.oneOf("", "", " NOT ENFORCED"))
	}
	apply("CREATE TABLE " + name + " (" + strings.Join(parts, ", ") + ")")

	wanted := pick(g, []int{0, 1, 4, 6, 6, 7, 7, 7, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows, maxRows})
	for rows, tries := 0, 0; rows < wanted && tries < 5*maxRows; tries++ {
		values := make([]string, len(types))
		for i, t := range types {
			if values[i] = pick(g, t.values); nullable[i] && g.percent(22) {
				values[i] = "NULL"
			}
		}
		if apply(fmt.Sprintf("INSERT INTO %s VALUES (%d, %s, 0)", name, rows, strings.Join(values, ", "))) {
			rows++
		}
	}
	table.columns = append(table.columns, term{"id", integer})
	return table
}
