package dialect_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func pick(t *rapid.T, options ...string) string { return rapid.SampledFrom(options).Draw(t, "choice") }

// twins makes one query in two spellings. The fast one, on tables with indexes, has equalities that can be hashed or
// looked up. The slow one, on the same rows without indexes, hides each under IS TRUE, and spells IN and ALL as EXISTS.
type twins struct {
	t      *rapid.T
	tables int
}

type twin struct{ fast, slow string }

func (a twin) then(text string, b twin) twin {
	return twin{a.fast + text + b.fast, a.slow + text + b.slow}
}

func both(text string) twin { return twin{text, text} }

func (g *twins) operands(visible []string) (left, right string) {
	own, other := visible[len(visible)-1]+".", pick(g.t, visible...)+"."
	if pick(g.t, "number", "number", "text") == "text" {
		return own + "s", pick(g.t, other+"s", "'A'")
	}
	return own + pick(g.t, "id", "k", "d", "k + 1"), pick(g.t, other+"id", other+"k", other+"d", "1", "1.5")
}

func (g *twins) condition(visible []string, depth int) twin {
	left, right := g.operands(visible)
	kind := pick(g.t, "=", "=", "=", "<", ">=", "and", "exists", "in", "all")
	if depth == 0 && kind[0] >= 'a' {
		kind = "="
	}
	switch kind {
	case "and":
		return g.condition(visible, depth-1).then(" AND ", g.condition(visible, depth-1))
	case "exists":
		rows, _ := g.rows(visible, depth-1)
		return both(pick(g.t, "", "NOT ")).then("EXISTS (SELECT 1 ", rows).then(")", twin{})
	case "in", "all":
		rows, last := g.rows(visible, depth-1)
		value := last + "." + pick(g.t, "id", "k", "d")
		if strings.HasSuffix(left, ".s") {
			value = last + ".s"
		}
		some := func(test string) string { return fmt.Sprintf("EXISTS (SELECT 1 %s AND %s)", rows.slow, test) }
		op := pick(g.t, "=", "<>", "<", ">=")
		fast := func(op string) string { return fmt.Sprintf("%s %s (SELECT %s %s)", left, op, value, rows.fast) }
		if kind == "all" {
			return twin{fast(op + " ALL"), "NOT " + some(fmt.Sprintf("(%s %s %s) IS NOT TRUE", left, op, value))}
		}
		return twin{fast(op + " ANY"), some(fmt.Sprintf("(%s %s %s) IS TRUE", left, op, value))}
	}
	comparison := left + " " + kind + " " + right
	return twin{comparison, "(" + comparison + ") IS TRUE"}
}

// rows returns FROM and WHERE clauses, and the name of their last table.
func (g *twins) rows(outer []string, depth int) (twin, string) {
	var own []string
	text := both("FROM ")
	for range rapid.IntRange(1, 2+depth/2).Draw(g.t, "tables") {
		g.tables++
		name := fmt.Sprint("r", g.tables)
		table := both(pick(g.t, "p", "q", "grouped") + " " + name)
		if own = append(own, name); len(own) == 1 {
			text = text.then("", table)
		} else {
			text = text.then(pick(g.t, " JOIN ", " LEFT JOIN "), table).then(" ON ", g.condition(own, 0))
		}
	}
	return text.then(" WHERE ", g.condition(slices.Concat(outer, own), depth)), own[len(own)-1]
}

func TestFastPathsAgreeWithNestedLoops(t *testing.T) {
	const columns = "id INT NOT NULL, k INT, d DECIMAL(4, 1), s VARCHAR(4) COLLATE utf8mb4_0900_ai_ci"
	const view = "CREATE VIEW grouped AS SELECT COUNT(*) AS id, k, SUM(d) AS d, MAX(s) AS s FROM q GROUP BY k"
	fast := open(t, "CREATE TABLE p ("+columns+", PRIMARY KEY (id), KEY (k, d))", "CREATE TABLE q ("+columns+", KEY (s), KEY (d))", view)
	slow := open(t, "CREATE TABLE p ("+columns+")", "CREATE TABLE q ("+columns+")", view)
	rapid.Check(t, func(t *rapid.T) {
		for _, table := range []string{"p", "q"} {
			statements := []string{"DELETE FROM " + table}
			var rows []string
			for id := range rapid.IntRange(0, 20).Draw(t, "rows") {
				rows = append(rows, fmt.Sprintf("(%d, %s, %s, %s)", id,
					pick(t, "0", "1", "2", "NULL"), pick(t, "1.0", "1.5", "2", "NULL"), pick(t, "'a'", "'A'", "'b'", "NULL")))
			}
			if len(rows) > 0 {
				statements = append(statements, "INSERT INTO "+table+" VALUES "+strings.Join(rows, ", "))
			}
			for _, statement := range statements {
				fast.must(t, statement)
				slow.must(t, statement)
			}
		}
		for range 5 {
			rows, last := (&twins{t: t}).rows(nil, 2)
			query := both("SELECT r1.id, r1.k, "+last+".d, COUNT(*) ").then("", rows).then(" GROUP BY 1, 2, 3 ORDER BY 1, 2, 3", twin{})
			if got, want := fast.must(t, query.fast), slow.must(t, query.slow); !slices.Equal(got, want) {
				t.Fatalf("%s\n%q\n%s\n%q", query.fast, got, query.slow, want)
			}
		}
	})
}
