package main

import (
	"strings"
	"testing"
)

func TestTableFromFile(t *testing.T) {
	for _, file := range []string{
		"Prénom,zip,pay,day\nZoë,007,1234.50,2026-03-14\n",
		"sep=;\r\nStaff;;;\r\n\r\nPr\xe9nom;zip;pay;day;\r\nZo\xeb;007;1.234,50 \x80;14.03.2026;\r\n",
		"Prénom,zip,pay,day\nZoë,007,１２３４．５０,3/14/2026\n",
		`{"Prénom":"Zoë","zip":"007","pay":1234.50,"day":"14 Mar 2026"}`,
	} {
		got, stderr, _ := command(file, "run", "--table", "t=-", "--format", "csv", "-e", "SELECT * FROM t")
		if got != "prenom,zip,pay,day\nZoë,007,1234.50,2026-03-14\n" {
			t.Errorf("%q: got %q, %s", file, got, stderr)
		}
	}
}

func TestImportLosesNothing(t *testing.T) {
	dir := t.TempDir()
	for _, step := range []struct{ stdin, args, want string }{
		{"a,b\n03/04/2026,x\n", "import --table t -", "--date-order dmy"},
		{"a,b\n1.234,x\n", "import --table t -", "--decimal comma"},
		{"a,b\n1,x\n2,y,z\n", "import --table t -", "<stdin>:3"},
		{"a,b\n1.5,x\n", "import --table t -", "t: 1 row"},
		{"a,b\n1.5,x\n", "import --table t -", "exists"},
		{"a,b\n1.25,x\n", "import --table t --append -", "would round"},
		{"b,a\n'\\,2\n", "import --table t --append -", "t: 1 row"},
		{"a\n9\n", "run --table t=- -e SELECT(1)", "did not make"},
		{"TABLE t", "run --format csv -", "a,b\n1.5,x\n2.0,'\\\n"},
		{"c\n9\n", "import --table t --replace -", "t: 1 row"},
		{"TABLE t", "run --format csv -", "c\n9\n"},
		{"a\n46095\n", "run --table d=- --type a=date -e TABLE`d`", "2026-03-14"},
		{"a\n8\n", "run --table m=- -e TABLE`m`", "| 8 |"},
		{"a\n9\n", "run --table m=- -e UPDATE`m`SET`a`=7", "anew"},
		{"a\n9\n", "run --table m=- -e TABLE`m`", "| 7 |"},
		{"a\n6\n", "run --table m=- -e TABLE`m`", "both the file"},
	} {
		stdout, stderr, _ := command(step.stdin, append(strings.Fields(step.args), "--data", dir)...)
		if !strings.Contains(stdout+stderr, step.want) {
			t.Errorf("%s on %q: got %s%s, want %q", step.args, step.stdin, stdout, stderr, step.want)
		}
	}
}
