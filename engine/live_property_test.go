package engine_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/randomspec"
)

const liveOptions = " WITH (move_limit = 20000, threads = 1, time_limit = 600)"

// liveTrial has a live specification in the database main, and the same data and specification in twin, where
// it is solved only to test a claim that it is infeasible.
type liveTrial struct {
	*rapid.T
	dir     string
	engine  *engine.Engine
	session *engine.Session
	checks  []string
}

func (l *liveTrial) open() {
	l.engine = must(engine.Open(engine.Options{Dir: l.dir}))
	l.session = must(l.engine.NewSession())
}

func (l *liveTrial) close() {
	if err := l.engine.Close(); err != nil {
		l.Fatal(err)
	}
}

func (l *liveTrial) run(text string) map[string]string {
	row, err := lastRow(l.Context(), l.session, text)
	if err != nil && (strings.Contains(err.Error(), "out of range") || errors.Is(err, engine.ErrTooLarge)) {
		l.Skip(err)
	} else if err != nil {
		l.Fatalf("%s: %v", text, err)
	}
	return row
}

func (l *liveTrial) inBoth(text string) {
	l.Log(text)
	l.run("USE twin; " + text + "; USE main; " + text)
}

func (l *liveTrial) drawWrite() string {
	id := rapid.IntRange(1, 3).Draw(l.T, "id")
	table := rapid.SampledFrom([]string{"item", "slot", "link", "link"}).Draw(l.T, "table")
	key, number := "id", map[string]string{"item": "size", "slot": "cap", "link": "w"}[table]
	if table == "link" {
		key = "a"
	}
	switch rapid.IntRange(0, 11).Draw(l.T, "write") {
	case 0, 1, 2:
		return fmt.Sprintf("DELETE FROM %s WHERE %s = %d", table, key, id)
	case 3, 4, 5:
		return fmt.Sprintf("UPDATE %s SET %s = %d WHERE %s = %d", table, number, rapid.IntRange(0, 5).Draw(l.T, "number"), key, id)
	case 6:
		return "TRUNCATE link"
	}
	return fmt.Sprintf("REPLACE INTO %s VALUES %s", table, randomspec.Row(l.T, table, id))
}

func (l *liveTrial) verify() {
	status := l.run("AWAIT SPECIFICATION s")["status"]
	if row := l.run("SHOW SPECIFICATIONS"); row["state"] != "live" || row["stale"] != "0" || row["status"] != status || row["error"] != "" {
		l.Fatalf("after AWAIT gave %s: %v", status, row)
	}
	solved := func(status string) bool { return status == "optimal" || status == "feasible" }
	if !solved(status) {
		if fresh := l.run("SOLVE twin.s" + liveOptions)["status"]; solved(fresh) && status == "infeasible" {
			l.Fatalf("the repair is %s, but a fresh solve is %s", status, fresh)
		}
		return
	}
	for _, check := range l.checks {
		if l.run("SELECT " + check + " IS FALSE AS broken")["broken"] != "0" {
			l.Fatalf("the status is %s, but %s is false", status, check)
		}
	}
	const fixed = "SELECT GROUP_CONCAT(r ORDER BY r) AS fixed FROM (SELECT HEX(CAST(JSON_ARRAY(grp, size, price, tag, ratio) AS CHAR)) AS r FROM %s) x"
	if got, want := l.run(fmt.Sprintf(fixed, "v")), l.run(fmt.Sprintf(fixed, "item")); got["fixed"] != want["fixed"] {
		l.Fatalf("the view has the rows %v, but its table %v", got, want)
	}
}

// plainChecks returns the checks as ordinary SQL, but for those that have a SUM among several subqueries.
func plainChecks(specification string) (checks []string) {
	for line := range strings.Lines(specification) {
		check, isCheck := strings.CutPrefix(strings.TrimSpace(line), "CHECK ")
		if isCheck && (!strings.Contains(check, "(SELECT SUM(") || strings.Count(check, "SELECT") <= 2) {
			checks = append(checks, withZeroSums(check, len(check)))
		}
	}
	return checks
}

// withZeroSums spells out that a scalar subquery's SUM of no rows is 0 in a check, where SQL has NULL.
func withZeroSums(check string, upTo int) string {
	const opening = "(SELECT SUM("
	start := strings.LastIndex(check[:upTo], opening)
	if start < 0 {
		return check
	}
	past := func(open int) int {
		for at, depth := open, 0; ; at++ {
			if depth += strings.Count(check[at:at+1], "(") - strings.Count(check[at:at+1], ")"); depth == 0 {
				return at + 1
			}
		}
	}
	before, end := check[:start], past(start)
	isSet := slices.ContainsFunc([]string{" IN ", "EXISTS ", "FROM ", "JOIN ", "ALL ", "ANY "}, func(word string) bool { return strings.HasSuffix(before, word) })
	if isSet || !strings.HasPrefix(check[past(start+len(opening)-1):], " FROM") {
		return withZeroSums(check, start)
	}
	return withZeroSums(before+"COALESCE("+check[start:end]+", 0)"+check[end:], start)
}

func TestLiveSpecificationsFollowRandomWritesAndRestarts(t *testing.T) {
	parent := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		problem := randomspec.Draw(t, randomspec.Tiny)
		l := &liveTrial{T: t, dir: must(os.MkdirTemp(parent, "")), checks: plainChecks(problem.Specification)}
		l.open()
		defer l.close()
		l.run("CREATE DATABASE twin")
		l.inBoth(strings.TrimSuffix(problem.String(), ";\n"))
		l.run("START SPECIFICATION s" + liveOptions)
		for range 4 {
			l.inBoth(l.drawWrite())
			switch rapid.IntRange(0, 9).Draw(t, "then") {
			case 5:
				l.close()
				l.open()
			case 6:
				l.inBoth("BEGIN; " + l.drawWrite() + "; " + l.drawWrite() + "; COMMIT")
			case 7:
				l.inBoth("BEGIN; " + l.drawWrite() + "; ROLLBACK")
			case 8:
				l.run("SOLVE s" + liveOptions)
				l.inBoth(l.drawWrite())
			}
			l.verify()
		}
	})
}
