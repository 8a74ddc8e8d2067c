package main

import (
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestDisguisedFormulasStayText(t *testing.T) {
	const query = "SELECT '\\t=1' AS `=a`, '\\r+1' AS `@b`, '\uFEFF=1' AS c, '＝1' AS d, '\"=1\"' AS e"
	for format, want := range map[string]string{
		"csv": "'=a,'@b,c,d,e\n\"'\t=1\",\"'\r+1\",'\uFEFF=1,'＝1,\"\"\"=1\"\"\"\n",
		"tsv": "'=a\t'@b\tc\td\te\n'\\t=1\t'\\r+1\t'\uFEFF=1\t'＝1\t'\"=1\"\n",
	} {
		if got, stderr, _ := command(query, "run", "--format", format); got != want {
			t.Errorf("%s: got %q, want %q; %s", format, got, want, stderr)
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"version":                      runtime.GOOS + "/" + runtime.GOARCH,
		"--version":                    versionLine(),
		"completion bash":              "__start_choosedb",
		"__complete run --format ":     "tsv\nxlsx\n:4",
		"__complete shell --format ":   "tsv\n:4",
		"__complete run ":              "sql\n:8",
		"__complete run a.sql --data ": ":16",
	} {
		root := &cobra.Command{Use: "choosedb"}
		root.AddCommand(runCommand(), shellCommand(), versionCommand())
		addVersionFlag(root)
		addCompletions(root)
		var out strings.Builder
		root.SetOut(&out)
		root.SetErr(&out)
		root.SetArgs(strings.Split(line, " "))
		if err := root.Execute(); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %.200q, %v", line, out.String(), err)
		}
	}
}
