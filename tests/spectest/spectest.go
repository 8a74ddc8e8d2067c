// Package spectest runs SQL scripts under go test, and compares what they give with what they say they should.
// They are the scripts of `choosedb test`, whose syntax is in docs/testing.md.
//
// A script is ordinary SQL. Comment lines that start with "-->" hold the output of the statement above them:
// a heading and the rows of a result, warnings, or an error. A statement without them must succeed silently.
// Comment lines that start with "--!" are directives.
//
//	--! include cargo.sql
//	SOLVE cargo;
//	--> status | objective
//	--> optimal | 10.15
//
// Each script gets a new database.
package spectest

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/scripttest"
)

// Options says how to run scripts.
type Options struct {
	// Update rewrites the expected output of each script with what it gives. Lines that match stay as they are.
	Update bool
	// Functions are Go functions that the scripts can call, as in [engine.Options].
	Functions map[string]engine.Function
}

// Run runs each script that matches a [filepath.Glob] pattern as a subtest. It fails if there is none.
// A script that expects nothing, and that another of them includes, is not run by itself.
func Run(t *testing.T, pattern string, options Options) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no script matches %s (error: %v)", pattern, err)
	}
	parts := scripttest.Parts(paths)
	for _, path := range paths {
		if parts[path] {
			continue
		}
		t.Run(strings.TrimSuffix(filepath.Base(path), ".sql"), func(t *testing.T) {
			if r := scripttest.Run(t.Context(), path, scripttest.Options(options)); r.Failed() {
				t.Error("\n" + r.Details())
			} else if r.Updated {
				t.Log("updated\n" + r.Details())
			}
		})
	}
}
