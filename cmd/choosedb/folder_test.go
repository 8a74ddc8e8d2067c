//go:build unix

package main

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

// filesIn leaves the lock file unread: closing it would give up this process's lock.
func filesIn(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	succeed(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if files[entry.Name()] = ""; entry.Name() != "LOCK" {
			content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			succeed(t, err)
			files[entry.Name()] = string(content)
		}
	}
	return files
}

func TestRefusedFoldersAreNamedAndUntouched(t *testing.T) {
	foreign, newer, held := t.TempDir(), t.TempDir(), t.TempDir()
	succeed(t, os.WriteFile(filepath.Join(foreign, "notes.txt"), []byte("mine"), 0o600))
	succeed(t, os.WriteFile(filepath.Join(newer, "CHOOSEDB"), []byte("ChooseDB format 2\n"), 0o600))
	e, err := engine.Open(engine.Options{Dir: held})
	succeed(t, err)
	defer func() { succeed(t, e.Close()) }()
	for dir, reason := range map[string]string{foreign: "holds no ChooseDB database", newer: "has format 2", held: "in use"} {
		for _, args := range [][]string{{"run", "-e", "CREATE TABLE t (a INT)"}, {"serve", "--listen", "127.0.0.1:0"}} {
			before := filesIn(t, dir)
			c := program(t, append(args, "--data", dir)...)
			output, err := c.CombinedOutput()
			if c.ProcessState.ExitCode() != exitError || !strings.Contains(string(output), dir) || !strings.Contains(string(output), reason) {
				t.Errorf("%s: got %v and %q, want the folder's name and %q", args[0], err, output, reason)
			}
			if !maps.Equal(before, filesIn(t, dir)) {
				t.Errorf("%s changed the folder that it refused with %q", args[0], reason)
			}
		}
	}
}
