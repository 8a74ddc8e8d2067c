// Package spectest runs SQL scripts under go test, and compares what they give with what they say they should.
//
// A script is ordinary SQL. Comment lines that start with "-->" hold the output of the statement above them:
// a heading and the rows of a result, warnings, or an error. A statement without them must succeed silently.
//
//	SELECT 1 AS a, 'x' AS b;
//	--> a | b
//	--> 1 | x
//	SELECT * FROM nowhere;
//	--> error: line 1, column 15: table not found: nowhere
//
// An error's place counts from the start of its statement. In an expected line, "..." stands for any text.
// Comment lines that start with "--!" are directives:
//
//	--! omit moves, seconds      from here on, leave out the columns with these names
//	--! only status, objective   show just these columns of the next statement
//	--! session other            from here on, use the session with this name; the first is "main"
//	--! reopen                   close the database and open it again
//
// Each script gets a new database.
package spectest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Options says how to run scripts.
type Options struct {
	// Update rewrites the expected output of each script with what it gives. Lines that match stay as they are.
	Update bool
}

// Run runs each script that matches a [filepath.Glob] pattern as a subtest. It fails if there is none.
func Run(t *testing.T, pattern string, options Options) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no script matches %s (error: %v)", pattern, err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".sql"), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			updated, differences, err := check(t.Context(), path, string(text), t.TempDir())
			switch {
			case err != nil:
				t.Fatal(err)
			case len(differences) == 0:
			case options.Update:
				if err := os.WriteFile(path, []byte(updated), 0o666); err != nil {
					t.Fatal(err)
				}
			default:
				t.Error("\n" + strings.Join(differences, "\n"))
			}
		})
	}
}
