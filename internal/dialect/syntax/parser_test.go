package syntax

import (
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

func TestMaskLeavesQuotesAndCommentsAlone(t *testing.T) {
	for text, want := range map[string]string{
		"a > ALL (q) OR a<=some/**/(q) OR a = Any(q)":         "a > ~~~ (q) OR a<=~-~ /**/(q) OR a = ~-~(q)",
		`'\' > ALL (' "> ALL (" /* > ALL ( */ -- > ALL (`:     "",
		"`> ALL (` UNION ALL (q) a = anything(1) # = ANY (q)": "",
	} {
		if want == "" {
			want = text
		}
		if got := maskQuantifiers(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTextAndColumnNamesKeepTheQuantifier(t *testing.T) {
	stmt, parsed, rest, err := Parser{}.ParseWithOptions(t.Context(), "SELECT 1 > ALL (SELECT 0); SELECT 2 = ANY (SELECT 2)", ';', true, sqlparser.ParserOptions{})
	if err != nil {
		t.Fatal(err)
	}
	name := stmt.(*sqlparser.Select).SelectExprs[0].(*sqlparser.AliasedExpr).InputExpression
	if name != "1 > ALL (SELECT 0)" || parsed != "SELECT "+name || strings.TrimSpace(rest) != "SELECT 2 = ANY (SELECT 2)" {
		t.Errorf("column %q, statement %q, rest %q", name, parsed, rest)
	}
}

func TestHintOnlyForReservedWords(t *testing.T) {
	for text, hinted := range map[string]bool{
		"SELECT id FROM plan WHERE id = 1":      true,
		"CREATE TABLE t (id INT, rank INT)":     true,
		"INSERT INTO t (plan, id) VALUES (1,2)": true,
		"SELECT a, FROM t":                      false,
		"SELECT a FROM t WHERE":                 false,
		"SELECT a FROM t ORDER a":               false,
		"SELEC 1":                               false,
	} {
		if _, err := (Parser{}).ParseSimple(text); err == nil || strings.Contains(err.Error(), "backticks") != hinted {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzMendingIsIdempotent(f *testing.F) {
	f.Add("SELECT a.k FROM a, b GROUP BY a.k HAVING SUM(a.v * b.v) = ALL (SELECT SUM(v) FROM a WHERE d > -0.5)")
	f.Add("SELECT *, 1 FROM a JOIN b HAVING MAX(b.s = 'a') <> SOME (SELECT 1 UNION SELECT 2) OR MAX(b.s = 'A')")
	f.Add("SELECT * FROM a, b HAVING COUNT(b.v) > 1")
	f.Add("UPDATE plan SET v = 1 WHERE v < ANY ('")
	f.Fuzz(func(t *testing.T, text string) {
		if masked := maskQuantifiers(text); len(masked) != len(text) {
			t.Fatalf("masking moved the text: %q", masked)
		}
		stmt, err := Parser{}.ParseSimple(text)
		if _, query := stmt.(sqlparser.SelectStatement); err != nil || !query {
			return
		}
		once := sqlparser.String(stmt)
		if err := Mend(stmt); err != nil || sqlparser.String(stmt) != once {
			t.Fatalf("%s\nbecame %s: %v", once, sqlparser.String(stmt), err)
		}
	})
}
