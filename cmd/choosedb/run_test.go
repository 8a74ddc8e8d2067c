package main

import (
	"os"
	"strings"
	"testing"
)

func command(stdin string, args ...string) (stdout, stderr string, status int) {
	var out, errs strings.Builder
	status = execute(args, strings.NewReader(stdin), &out, &errs)
	return out.String(), errs.String(), status
}

func TestFormats(t *testing.T) {
	const script = `SET @a = 1;
		SELECT 12345678901234567890.10 AS n, '日本,"' AS s, NULL AS z, X'00ff' AS b UNION ALL SELECT -1.00, '', NULL, NULL;
		SELECT '=1+1' AS '@f', CONCAT('a\tb\n', CONVERT(X'1b' USING utf8mb4)) AS c;
		SELECT 1 AS e FROM dual WHERE FALSE`
	for format, want := range map[string]string{
		"json": `{"columns": ["n", "s", "z", "b"], "rows": [[12345678901234567890.10, "日本,\"", null, "0x00FF"], [-1.00, "", null, null]]}
{"columns": ["@f", "c"], "rows": [["=1+1", "a\u0009b\n\u001b"]]}
{"columns": ["e"], "rows": []}
`,
		"csv": "n,s,z,b\n12345678901234567890.10,\"日本,\"\"\",,0x00FF\n-1.00,\"\",,\n\n'@f,c\n'=1+1,\"a\tb\n\x1b\"\n\ne\n",
		"tsv": "n\ts\tz\tb\n12345678901234567890.10\t日本,\"\t\\N\t0x00FF\n-1.00\t\t\\N\t\\N\n\n'@f\tc\n'=1+1\ta\\tb\\n\x1b\n\ne\n",
		"table": `+-------------------------+--------+------+--------+
| n                       | s      | z    | b      |
+-------------------------+--------+------+--------+
| 12345678901234567890.10 | 日本," | NULL | 0x00FF |
|                   -1.00 |        | NULL | NULL   |
+-------------------------+--------+------+--------+

+------+--------+
| @f   | c      |
+------+--------+
| =1+1 | a    b |
|      | \x1b   |
+------+--------+

+---+
| e |
+---+
`,
	} {
		if got, stderr, status := command(script, "run", "--format", format, "-"); got != want || stderr != "" || status != 0 {
			t.Errorf("%s: status %d, %s\ngot\n%s\nwant\n%s", format, status, stderr, got, want)
		}
	}
}

func TestErrorsAndStatus(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.sql", []byte("SELECT 1 AS a;\n\n  SELECT 'é'; SOLVE s\n WITH (sed = 1); SELECT 2"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args           []string
		stdout, stderr string
		status         int
	}{
		{[]string{"-e", "SELECT 3", "a.sql"}, "a\n1\n\né\né\n", "a.sql:4:8: there is no option sed; did you mean seed?\n", 1},
		{[]string{"-e", "SET @a = 1", "-e", "/* é */ SELECT * FROM nowhere"}, "", "<-e2>:1:23: table not found: nowhere\n", 1},
		{[]string{"-e", "CREATE SPECIFICATION s (\n CHECK c ())"}, "", "<-e1>:2:10: check c: the parentheses are empty", 1},
		{[]string{"-e", "SELECT 1 AS a; SELECT 'a"}, "a\n1\n", "<-e1>:1:23: this quotation is never closed", 1},
		{[]string{"-e", "SELECT * FROM `\x1b[2J`"}, "", `<-e1>:1:15: table not found: \x1b[2`, 1},
		{[]string{"-e", "SELECT (SELECT 1 UNION SELECT 2)"}, "", "<-e1>:1:1: ", 1},
		{[]string{"-e", " DROP SPECIFICATION IF EXISTS s; SET @a = 1"}, "", "<-e1>:1:2: note: specification s does not exist\n", 0},
		{[]string{"a.sql", "missing.sql"}, "", "choosedb: open missing.sql", 1},
		{[]string{"--format", "xml"}, "", `choosedb: there is no format "xml"`, 2},
		{[]string{"--formt"}, "", "choosedb: unknown flag", 2},
	} {
		stdout, stderr, status := command("", append([]string{"run", "--format", "csv"}, c.args...)...)
		if stdout != c.stdout || !strings.HasPrefix(stderr, c.stderr) || status != c.status || status != exitUsage && strings.Count(stderr, "\n") != 1 {
			t.Errorf("%q: got %q, %q, status %d", c.args, stdout, stderr, status)
		}
	}
	for _, args := range [][]string{{}, {"walk"}, {"serve", "extra"}} {
		if _, stderr, status := command("", args...); status != exitUsage {
			t.Errorf("%q: got %q, status %d", args, stderr, status)
		}
	}
}

func TestDataOutlivesARun(t *testing.T) {
	dir := t.TempDir()
	command("CREATE TABLE t (n INT); INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2)", "run", "--data", dir)
	if got, stderr, _ := command("SELECT n FROM t", "run", "--data", dir, "--format", "csv"); got != "n\n1\n" {
		t.Errorf("got %q, %q", got, stderr)
	}
}

func TestNoControlCharacterReachesATerminal(t *testing.T) {
	var shown strings.Builder
	w := &terminalWriter{terminal: &shown}
	for _, b := range []byte("é\x1b[2J\u009b\u202e\r\xff日\t\n") {
		if _, err := w.Write([]byte{b}); err != nil {
			t.Fatal(err)
		}
	}
	if want := `é\x1b[2J\u009b\u202e\x0d\xff日` + "\t\n"; shown.String() != want {
		t.Errorf("got %q, want %q", shown.String(), want)
	}
}

func TestOnlyFormulasGetAnApostrophe(t *testing.T) {
	for text, formula := range map[string]bool{
		"=A1": true, " +A1": true, "-1+A1": true, "@SUM(A1)": true, "-Inf": true,
		"-": false, "-1.5": false, "-1e-07": false, "-01:30:00": false, "a=b": false, "": false,
	} {
		if got := noFormula(text); (got == "'"+text) != formula {
			t.Errorf("%q became %q", text, got)
		}
	}
}
