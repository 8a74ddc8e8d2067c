package main

import (
	"os"
	"strings"
	"testing"
)

func TestTestAndDumpCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.sql", []byte("SELECT 1 AS n;\n--> n\n--> 2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"test", "--junit", "out.xml", "."}, exitError, "a.sql:1: the output differs (- expected, + got)\n  n\n- 2\n+ 1\n"},
		{[]string{"test", "--update", "a.sql"}, 0, "updated a.sql"},
		{[]string{"test", "."}, 0, "ok      a.sql"},
		{[]string{"test"}, exitUsage, "give a script"},
		{[]string{"dump"}, exitUsage, "--data DIR"},
		{[]string{"dump", "--data", "d"}, exitError, "no ChooseDB database"},
		{[]string{"run", "--data", "d", "-e", "CREATE TABLE t AS SELECT 7 AS n"}, 0, ""},
		{[]string{"dump", "--data", "d"}, 0, "INSERT INTO `t` (`n`) VALUES\n(7);"},
	} {
		var out strings.Builder
		if status := execute(step.args, strings.NewReader(""), &out, &out); status != step.status || !strings.Contains(out.String(), step.says) {
			t.Errorf("%v gave %d and\n%s", step.args, status, out.String())
		}
	}
	if report, err := os.ReadFile("out.xml"); err != nil || !strings.Contains(string(report), `failures="1"`) {
		t.Errorf("got %v and %s", err, report)
	}
}
