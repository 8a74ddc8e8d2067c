package storage

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// null is NULL in the model.
const null = -999999

type modelRow struct{ id, u, a, b int }

// model is a table by id, in which u is unique.
type model map[int]modelRow

func (m model) insert(row modelRow) bool {
	for _, other := range m {
		if other.id == row.id || (other.u == row.u && row.u != null) {
			return false
		}
	}
	m[row.id] = row
	return true
}

func (m model) rows(wanted func(modelRow) bool) (rows []modelRow) {
	for _, id := range slices.Sorted(maps.Keys(m)) {
		if wanted(m[id]) {
			rows = append(rows, m[id])
		}
	}
	return rows
}

func text(rows []modelRow, separator string) string {
	lines := make([]string, len(rows))
	for i, r := range rows {
		lines[i] = strings.ReplaceAll(fmt.Sprintf("%d,%d,%d,%d", r.id, r.u, r.a, r.b), fmt.Sprint(null), "NULL")
	}
	return strings.Join(lines, separator)
}

type condition struct {
	sql   string
	holds func(modelRow) bool
}

func drawCondition(t *rapid.T, depth int) condition {
	if depth > 0 && rapid.Bool().Draw(t, "compound") {
		x, y := drawCondition(t, depth-1), drawCondition(t, depth-1)
		if rapid.Bool().Draw(t, "and") {
			return condition{"(" + x.sql + " AND " + y.sql + ")", func(r modelRow) bool { return x.holds(r) && y.holds(r) }}
		}
		return condition{"(" + x.sql + " OR " + y.sql + ")", func(r modelRow) bool { return x.holds(r) || y.holds(r) }}
	}
	place, bound := rapid.IntRange(0, 3).Draw(t, "column"), rapid.IntRange(-2, 6).Draw(t, "bound")
	operator := rapid.SampledFrom([]string{"=", "<", ">=", "<>", "<=>"}).Draw(t, "operator")
	clause := fmt.Sprintf("%s %s %d", [...]string{"id", "u", "a", "b"}[place], operator, bound)
	if operator == "<=>" {
		clause = clause[:strings.Index(clause, " ")] + " IS NULL"
	}
	return condition{clause, func(r modelRow) bool {
		v := [...]int{r.id, r.u, r.a, r.b}[place]
		if v == null {
			return operator == "<=>"
		}
		return map[string]bool{"=": v == bound, "<": v < bound, ">=": v >= bound, "<>": v != bound}[operator]
	}}
}

func drawRow(t *rapid.T) modelRow {
	small := rapid.SampledFrom([]int{null, -1, 0, 1, 2, 5})
	return modelRow{rapid.IntRange(-3, 40).Draw(t, "id"), rapid.SampledFrom([]int{null, null, null, 0, 1, 2, 3, 4}).Draw(t, "u"), small.Draw(t, "a"), small.Draw(t, "b")}
}

func TestRandomStatementsAgreeWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := rapid.SampledFrom([]string{"PRIMARY KEY", "UNIQUE"}).Draw(t, "key")
		c := open(t, Options{}).connect().run("CREATE TABLE t (id INT " + key + ", u INT UNIQUE, a INT, b INT, KEY (a, b))")
		other := c.connect()
		current, committed, saved, inTransaction := model{}, model{}, model(nil), false
		// apply runs a statement that the model has tried on next.
		apply := func(statement string, next model, succeeds bool) {
			if succeeds {
				c.run(statement)
				current = next
			} else {
				c.refuse(statement, "duplicate")
			}
			if !inTransaction {
				committed = current
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"insert": func(t *rapid.T) {
				rows := rapid.SliceOfN(rapid.Custom(drawRow), 1, 12).Draw(t, "rows")
				verb := rapid.SampledFrom([]string{"INSERT", "INSERT IGNORE", "REPLACE"}).Draw(t, "verb")
				next, succeeds := maps.Clone(current), true
				for _, row := range rows {
					if verb == "REPLACE" {
						maps.DeleteFunc(next, func(id int, r modelRow) bool { return id == row.id || (r.u == row.u && r.u != null) })
					}
					succeeds = (next.insert(row) || verb != "INSERT") && succeeds
				}
				apply(verb+" INTO t VALUES ("+text(rows, "),(")+")", next, succeeds)
			},
			"update": func(t *rapid.T) {
				where, to, next, succeeds := drawCondition(t, 1), drawRow(t), maps.Clone(current), true
				for _, row := range current.rows(where.holds) {
					delete(next, row.id)
					succeeds = next.insert(modelRow{row.id + to.id, row.u, row.b, 1}) && succeeds
				}
				apply(fmt.Sprintf("UPDATE t SET id = id + %d, a = b, b = 1 WHERE %s ORDER BY id", to.id, where.sql), next, succeeds)
			},
			"delete": func(t *rapid.T) {
				where, next := drawCondition(t, 1), maps.Clone(current)
				maps.DeleteFunc(next, func(_ int, r modelRow) bool { return where.holds(r) })
				apply("DELETE FROM t WHERE "+where.sql, next, true)
			},
			"transaction": func(t *rapid.T) {
				switch action := rapid.IntRange(0, 5).Draw(t, "action"); {
				case !inTransaction:
					c.run("BEGIN")
					inTransaction, saved = true, nil
				case action == 0:
					c.run("COMMIT")
					inTransaction, committed = false, current
				case action == 1:
					c.run("ROLLBACK")
					inTransaction, current = false, committed
				case action == 2:
					apply("DELETE FROM t", model{}, true)
				case action == 3 || saved == nil:
					c.run("SAVEPOINT s")
					saved = current
				default:
					c.run("ROLLBACK TO s")
					current = saved
				}
			},
			"": func(t *rapid.T) {
				where := drawCondition(t, 2)
				rows := current.rows(where.holds)
				slices.Reverse(rows)
				c.expect("SELECT * FROM t WHERE "+where.sql+" ORDER BY id DESC", text(rows, ";"))
				other.expect("SELECT * FROM t ORDER BY id", text(committed.rows(func(modelRow) bool { return true }), ";"))
				must(t, c.Verify(c.context()))
			},
		})
	})
}
