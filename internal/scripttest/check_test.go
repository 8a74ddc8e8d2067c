package scripttest

import (
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const right = `-- A comment.
--! omit b
SELECT 1 AS a, 2 AS b; SELECT '
--> not output' AS c;
--> a
--> 1
--> c
--> \n--> not output

--! only b
SELECT 1 AS a, NULL AS b;
--> b
--> NULL
DROP SPECIFICATION IF EXISTS s;
--> note: specification s ...
SELECT * FROM nowhere;
--> error: line 1, column 15: table not found: nowhere
-- The end.
`

// inFolder writes files, given as name and text in turn, into a new working directory.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(file[0]), 0o700), os.WriteFile(file[0], []byte(file[1]), 0o640)); err != nil {
			t.Fatal(err)
		}
	}
}

// update runs x.sql with Update, and returns the file after it, which must then pass.
func update(t *testing.T) (Result, string) {
	t.Helper()
	r := Run(t.Context(), "x.sql", Options{Update: true})
	text, err := os.ReadFile("x.sql")
	if again := Run(t.Context(), "x.sql", Options{}); err != nil || r.Failed() || again.Failed() {
		t.Fatalf("%v\n%s\nand then\n%s", err, r.Details(), again.Details())
	}
	return r, string(text)
}

func TestARightScriptPasses(t *testing.T) {
	inFolder(t, "x.sql", right)
	if r, text := update(t); r.Differences != nil || r.Updated || text != right {
		t.Fatalf("got %+v and\n%s", r, text)
	}
}

func TestAWrongScriptFailsAndIsUpdated(t *testing.T) {
	inFolder(t, "x.sql", strings.NewReplacer("--> 1\n", "--> 7\n", "--> error: line 1, column 15: table not found: nowhere\n", "").Replace(right))
	want := []string{
		"x.sql:3: the output differs (- expected, + got)\n  a\n- 7\n+ 1\n  c\n  \\n--> not output\n",
		"x.sql:16: the output differs (- expected, + got)\n+ error: line 1, column 15: table not found: nowhere\n",
	}
	if r := Run(t.Context(), "x.sql", Options{}); !r.Failed() || !slices.Equal(r.Differences, want) {
		t.Fatalf("got %+v", r)
	}
	if _, text := update(t); text != right {
		t.Fatalf("got\n%s", text)
	}
}

func TestUpdateKeepsEncodingEndingsAndMode(t *testing.T) {
	const before, after = "-- é  \r\n  SELECT 'ü' AS a\r\n;\r\nSELECT x'00ff' AS b",
		"-- é  \r\n  SELECT 'ü' AS a\r\n;\r\n  --> a\r\n  --> ü\r\nSELECT x'00ff' AS b\r\n--> b\r\n--> \\x00\\xff\r\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		encode := func(text string) string { encoded, _ := e.NewEncoder().String(text); return encoded }
		inFolder(t, "x.sql", encode(before))
		was, _ := os.Stat("x.sql")
		_, text := update(t)
		if info, err := os.Stat("x.sql"); err != nil || info.Mode() != was.Mode() || text != encode(after) {
			t.Errorf("%v: got %v and %q", e, err, text)
		}
	}
}

const pick = `CREATE SPECIFICATION s (CREATE VIEW v AS SELECT CHOOSE(NOT NULL BETWEEN 1 TO 9 AS n) MAXIMIZE (SELECT n FROM v));
SELECT 'an included result is ignored';
`

func TestUpdateExpectsOfASolveOnlyWhatRepeats(t *testing.T) {
	inFolder(t, "part/s.sql", pick, "x.sql", "--! include part/s.sql\nSOLVE s;\nSOLVE s;\n--> objective | moves | seconds\n")
	want := "--! include part/s.sql\nSOLVE s;\n--> status | objective\n--> optimal | 9\nSOLVE s;\n--> objective | moves | seconds\n--> 9 | ... | ...\n"
	if _, text := update(t); text != want {
		t.Fatalf("got\n%s", text)
	}
	if got := steady(strings.Fields("feasible 7 9 0 NULL time_limit 5 1.5")); strings.Join(got, " ") != "feasible ... ... 0 NULL ... ... ..." {
		t.Errorf("got %v", got)
	}
	if found, err := Find([]string{"."}); err != nil || !slices.Equal(found, []string{"x.sql"}) {
		t.Errorf("found %v, %v", found, err)
	}
}

func TestWhatPassesAndWhatFails(t *testing.T) {
	const rows = "SELECT 'ab' AS a UNION ALL SELECT 'ac' UNION ALL SELECT 'ac';\n--> a\n"
	for script, failure := range map[string]string{
		"--> 1\n":                "x.sql:1: the output differs",
		"\n--! omitt a\n":        "x.sql:2: unknown",
		"--! include x.sql\n":    "x.sql:1: x.sql includes itself",
		"--! include bad.sql\n":  "x.sql:1: bad.sql:2: line 1, column 15: table not found",
		"--! table t=none.csv\n": "none.csv",
		"--! table t = t.csv\nSELECT SUM(kg) AS kg FROM t;\n--> kg\n--> 7\n": "",
		rows + "--> ac\n--> ab\n--> ac\n":                                    "differs",
		"--! unordered\n" + rows + "--> ac\n--> ab\n--> ac\n":                "",
		"--! unordered\n" + rows + "--> a...\n--> ...b\n--> ac\n":            "",
		"--! unordered\n" + rows + "--> ac\n--> ab\n--> ab\n":                "differs",
		"--! unordered\n" + rows + "--> ac\n--> ab\n":                        "+ ac",
		"--! include s.sql\nSOLVE s;\n--> objective\n--> >= 8.5\n":           "",
		"--! include s.sql\nSOLVE s;\n--> objective\n--> <= 8.5\n":           "+ 9",
		"--! include s.sql\nSOLVE s;\n":                                      "+ optimal | 9",
	} {
		inFolder(t, "x.sql", script, "s.sql", pick, "bad.sql", "SELECT 1;\nSELECT * FROM nowhere;", "t.csv", "name,kg\na,3\nb,4\n")
		if r := Run(t.Context(), "x.sql", Options{}); r.Failed() != (failure != "") || !strings.Contains(r.Details(), failure) {
			t.Errorf("%s\ngave %s", script, r.Details())
		}
	}
}

func TestJUnitHoldsAnyText(t *testing.T) {
	const hostile = "]]><a b='&\x00\x1b\xff\uFFFE"
	text, err := JUnit([]Result{{Path: hostile, Differences: []string{hostile}}, {Err: errors.New(hostile)}, {Path: "fine"}})
	var read struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := errors.Join(err, xml.Unmarshal(text, &read)); err != nil {
		t.Fatal(err)
	}
	if s := read.Suite; s.Tests != 3 || s.Failures != 1 || s.Errors != 1 || !strings.HasPrefix(s.Cases[0].Failure.Text, "]]><a b='&") {
		t.Fatalf("got %s", text)
	}
}
