package grammar

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/internal/spec"
)

const pick = "CREATE VIEW v AS SELECT CHOOSE(BOOLEAN AS b)"

func specification(elements string) string { return "CREATE SPECIFICATION s (\n" + elements + "\n)" }

func TestChoose(t *testing.T) {
	for item, want := range map[string]string{
		"CHOOSE(SELECT a, b AS c FROM t)":                       "null {SELECT a, b AS c FROM t}",
		"choose ( not null (select a from t) ) as x":            "x {select a from t}",
		"CHOOSE((SELECT 1) UNION (SELECT 2)) x":                 "x null {(SELECT 1) UNION (SELECT 2)}",
		"CHOOSE(WITH w AS (SELECT 1 a) SELECT a FROM w)":        "null {WITH w AS (SELECT 1 a) SELECT a FROM w}",
		"CHOOSE(DISTINCT SELECT a FROM t -- )\n)":               "distinct {SELECT a FROM t}",
		"CHOOSE(DISTINCT NULL SELECT a FROM t)":                 "distinct null {SELECT a FROM t}",
		"CHOOSE(SELECT a FROM t) NOT NULL":                      "{SELECT a FROM t}",
		"CHOOSE(SELECT a FROM t) NOT NULL AS `a``b`":            "a`b {SELECT a FROM t}",
		"CHOOSE(SELECT a FROM t) AS x NOT NULL":                 "x {SELECT a FROM t}",
		"CHOOSE(BOOLEAN AS x)":                                  "x {0} {1} {1}",
		`CHOOSE(NULL BOOLEAN) AS "x y"`:                         "x y null {0} {1} {1}",
		"CHOOSE(BETWEEN -1 TO COUNT(*) AS x)":                   "x null {-1} {COUNT(*)} {1}",
		"CHOOSE(NOT NULL BETWEEN 0 AND t.n - 5 STEP .25) AS x":  "x {0} {t.n - 5} {.25}",
		"CHOOSE(BETWEEN step TO 2 * step STEP step AS step)":    "step null {step} {2 * step} {step}",
		"CHOOSE(BETWEEN t.to TO t.step AS x)":                   "x null {t.to} {t.step} {1}",
		"CHOOSE(BETWEEN CASE WHEN a AND b THEN 1 END AND 9) x":  "x null {CASE WHEN a AND b THEN 1 END} {9} {1}",
		"CHOOSE(BETWEEN 1 TO CAST(n AS SIGNED) STEP (2) AS x)":  "x null {1} {CAST(n AS SIGNED)} {(2)}",
		"CHOOSE(DISTINCT BETWEEN 1 TO (SELECT 3 AS step) AS x)": "x distinct {1} {(SELECT 3 AS step)} {1}",
	} {
		s, err := ParseSpecification(specification("CREATE VIEW v AS SELECT 'é,', " + item + ", choose FROM t"))
		if err != nil {
			t.Errorf("%s: %v", item, err)
			continue
		}
		e := s.Elements[0]
		c := e.Choices[0]
		got := c.Name
		if c.Distinct {
			got += " distinct"
		}
		if c.Nullable {
			got += " null"
		}
		for _, text := range []spec.Text{c.Query, c.Low, c.High, c.Step} {
			if text.SQL != "" {
				got += " {" + text.SQL + "}"
			}
		}
		if got = strings.TrimSpace(got); got != want || e.Body.SQL[c.Start:c.End] != item || c.At != (spec.Position{Line: 2, Column: 31}) {
			t.Errorf("%s: got %s, %q at %v; want %s", item, got, e.Body.SQL[c.Start:c.End], c.At, want)
		}
	}
}

func TestElements(t *testing.T) {
	s, err := ParseSpecification(specification(`; check (a) /* ; */ MAXIMIZE (1) PRIORITY -2 WEIGHT 1e1
CREATE VIEW minimize AS (SELECT DISTINCT CHOOSE(BOOLEAN) b FROM t)
CREATE VIEW h AS WITH minimize (a) AS (SELECT 1) SELECT minimize FROM (SELECT 1) maximize JOIN (u) WHERE minimize IN (t.check) # c
MINIMIZE h (SELECT ')') CREATE VIEW i AS SELECT * FROM t minimize ; CHECK "two words" (b) CHECK (c);`))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range s.Elements {
		got = append(got, fmt.Sprintf("%v %s %s %v %s %v %d", e.At, e.Kind, e.Name, e.Body.At, e.Body.SQL, e.Weight, e.Priority))
	}
	want := []string{
		"{2 3} check check_1 {2 10} a <nil> 0",
		"{2 21} maximize objective_1 {2 31} 1 10 -2",
		"{3 1} choose view minimize {3 26} SELECT DISTINCT CHOOSE(BOOLEAN) b FROM t <nil> 0",
		"{4 1} helper view h {4 18} WITH minimize (a) AS (SELECT 1) SELECT minimize FROM (SELECT 1) maximize JOIN (u) " +
			"WHERE minimize IN (t.check) <nil> 0",
		"{5 1} minimize h {5 13} SELECT ')' 1 0",
		"{5 25} helper view i {5 42} SELECT * FROM t minimize <nil> 0",
		"{5 69} check two words {5 88} b <nil> 0",
		"{5 91} check check_3 {5 98} c <nil> 0",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// In each case ^ marks the place that the error must point at.
var mistakes = []struct{ text, element, advice string }{
	{"CREATE SPECIFICATION ^s (CHECK (1))", "", "nothing to choose"},
	{"CREATE SPECIFICATION s ^(" + pick, "", "never closed"},
	{"CREATE SPECIFICATION ^`` ()", "", "cannot be empty"},
	{"CREATE OR REPLACE SPECIFICATION ^IF NOT EXISTS s ()", "", "contradict"},
	{specification(pick) + " ^x", "", "the end of the statement"},
	{specification(pick + "\n^CREATE VIEW V AS SELECT 1"), "view V", "already taken"},
	{specification(pick + "\nCHECK a (1) ^MINIMIZE A (1)"), "objective A", "already taken"},
	{specification(pick + "^, CHECK (1)"), "view v", "commas"},
	{specification(pick + " ^MINIMISE (1)"), "", "did you mean MINIMIZE?"},
	{specification(pick + " CHECK ^NOT EXISTS (SELECT 1)"), "check check_1", "in parentheses"},
	{specification(pick + " CHECK ^EXISTS (SELECT 1)"), "check check_1", "in parentheses"},
	{specification(pick + " MINIMIZE ^ABS((SELECT b FROM v))"), "objective objective_1", "in parentheses"},
	{specification(pick + " MINIMIZE ^SELECT 1"), "objective objective_1", "in parentheses"},
	{specification(pick + " CHECK c (SELECT 1) ^< 2"), "check c", "one more pair"},
	{specification(pick + " CHECK c ^()"), "check c", "empty"},
	{specification(pick + " CHECK c ((1) ^CHECK d (1)"), "check c", "is missing"},
	{specification(pick + " CHECK c (1) ^WEIGHT 2"), "", "soft constraint"},
	{specification(pick + " CHECK c (^? = 1)"), "check c", "placeholder"},
	{specification(pick + " CHECK c (^CHOOSE(BOOLEAN))"), "check c", "select list of a view"},
	{specification(pick + " CHECK c (^'a)"), "", "never closed"},
	{specification(pick + " MINIMIZE m (1) WEIGHT ^-1"), "objective m", "negative"},
	{specification(pick + " MINIMIZE m (1) WEIGHT ^1e99999"), "objective m", "digits"},
	{specification(pick + " MINIMIZE m (1) PRIORITY ^1.5"), "objective m", "whole number"},
	{specification("CREATE VIEW v AS SELECT 1 + ^CHOOSE(BOOLEAN AS b)"), "view v", "whole item"},
	{specification("CREATE VIEW v AS SELECT ^CHOOSE(BOOLEAN AS b) + 1"), "view v", "whole item"},
	{specification("CREATE VIEW v AS SELECT * FROM (SELECT ^CHOOSE(BOOLEAN AS b)) d"), "view v", "outermost"},
	{specification("CREATE VIEW v AS SELECT a FROM t ORDER BY a, ^CHOOSE(BOOLEAN AS b)"), "view v", "outermost"},
	{specification("CREATE VIEW v AS SELECT CHOOSE(SELECT ^CHOOSE(BOOLEAN AS b))"), "view v", "outermost"},
	{specification("CREATE VIEW v AS SELECT ^CHOOSE(BOOLEAN AS b) UNION SELECT 1"), "view v", "UNION"},
	{specification("CREATE VIEW v AS SELECT ^CHOOSE(BETWEEN 1 TO 2)"), "view v", "needs a name"},
	{specification("CREATE VIEW v AS SELECT CHOOSE(^BETWEEN 1 AS x)"), "view v", "two ends"},
	{specification("CREATE VIEW v AS SELECT CHOOSE(BETWEEN 1 ^TO AS x)"), "view v", "upper end"},
	{specification("CREATE VIEW v AS SELECT CHOOSE(BETWEEN 1 TO 2 ^STEP AS x)"), "view v", "STEP needs"},
	{specification("CREATE VIEW v AS SELECT CHOOSE(^1, 2)"), "view v", "the options of CHOOSE"},
	{specification("CREATE VIEW v AS SELECT ^CHOOSE(NULL BOOLEAN AS b) NOT NULL"), "view v", "both"},
	{specification(pick + " AS ^c"), "view v", "keep one name"},
	{specification(pick + ", ^CHOOSE(BOOLEAN AS B)"), "view v", "two chosen columns"},
	{specification(pick + " CHECK c (" + strings.Repeat("(", maxNesting) + "^(1" + strings.Repeat(")", maxNesting+2)), "check c", "nested"},
	{"SOLVE^", "", "the name of a specification"},
	{"SHOW SCORE ^s", "", "FOR"},
	{"SOLVE s WITH ^seed = 1", "", "WITH (option"},
	{"SOLVE s WITH (^time_limt = 1)", "", "did you mean time_limit?"},
	{"SOLVE s WITH (^timeout = 1)", "", "did you mean time_limit?"},
	{"SOLVE s WITH (algorithm = ^'taboo')", "", "did you mean 'tabu'?"},
	{"SOLVE s WITH (seed = 1, ^SEED = 2)", "", "twice"},
	{"SOLVE s WITH (seed = 1 ^gap = 0)", "", `","`},
	{"SOLVE s WITH (seed = ^1.5)", "", "whole number"},
	{"SOLVE s WITH (seed = ^NULL)", "", "cannot be NULL"},
	{"SOLVE s WITH (time_limit = ^0)", "", "above 0"},
	{"SOLVE s WITH (time_limit = ^'NaN')", "", "above 0"},
	{"SOLVE s WITH (threads = ^100000)", "", "from 1 to 256"},
	{"SOLVE s WITH (move_limit = ^0)", "", "from 1 to"},
	{"SOLVE s WITH (gap = ^5)", "", "fraction"},
	{"SOLVE s WITH (change_cost = ^-1)", "", "not negative"},
	{"SOLVE s WITH (accept_violations = ^2)", "", "TRUE or FALSE"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		before, after, _ := strings.Cut(c.text, "^")
		_, err := Parse(before + after)
		var got *spec.Error
		if !errors.As(err, &got) || got.At != origin.After(before) || got.Element != c.element || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("%s\ngot %v\nwant %q at %v with %q", c.text, err, c.element, origin.After(before), c.advice)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range mistakes {
		f.Add(strings.Replace(c.text, "^", "", 1))
	}
	f.Add(specification("CREATE VIEW v AS SELECT a, CHOOSE(DISTINCT BETWEEN 1 TO n STEP 2) x, CHOOSE(SELECT 1 y) FROM t; MINIMIZE (1) WEIGHT 2"))
	f.Add("SET SOLUTION FOR d.s TO v (a, b) AS (VALUES (-1.5, 'x'), ROW(NULL, f(1, 2))), w AS (SELECT 1) WITH (stale = @s)")
	f.Add("SET SOLUTION FOR s TO v AS (VALUES (1, (2")
	f.Add("SHOW DEPENDENCIES FOR `d`.t;")
	f.Add("SHOW REFORMULATION FOR t WITH (minimize = 'size', method = ?, time_limit = @s)")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if located := new(*spec.Error); err != nil && !errors.As(err, located) {
			t.Fatalf("an error without a place: %v", err)
		}
		if s == nil || s.Verb != Create {
			return
		}
		if _, next := Cut(text); !IsBlank(text[next:]) {
			t.Fatalf("one statement was cut before %q", text[next:])
		}
		again, err := ParseSpecification(s.Definition)
		if err != nil || len(again.Elements) != len(s.Specification.Elements) {
			t.Fatalf("the definition %q does not read back: %v", s.Definition, err)
		}
		for i, e := range s.Specification.Elements {
			if other := again.Elements[i]; e.Body.SQL == "" || e.Body.SQL != other.Body.SQL || e.Name != other.Name {
				t.Fatalf("%+v reads back as %+v", e, other)
			}
			end := 0
			for _, c := range e.Choices {
				if c.Start < end || !strings.EqualFold(e.Body.SQL[c.Start:c.End][:6], "CHOOSE") || e.Body.PositionOf(c.Start) != c.At {
					t.Fatalf("%+v is misplaced in %q", c, e.Body.SQL)
				}
				end = c.End
			}
		}
	})
}
