//go:build unix

package main

import (
	"os/exec"
	"path/filepath"
	"testing"
)

func TestPeersSolveTheEncodings(t *testing.T) {
	const staff = "INSERT INTO employee VALUES (5,25,400),(7,29,800),(9,50,990);\nINSERT INTO bonus VALUES (9,100);\n"
	cases := []struct{ family, script, want string }{
		// Stock 1 is small, and 2 and 3 share a sector.
		{"portfolio", `INSERT INTO holding VALUES (1,10),(2,10),(3,10);
			INSERT INTO stock VALUES (1,'small','a'),(2,'large','b'),(3,'large','b'),(4,'large','c'),(5,'large','a');
			INSERT INTO quote VALUES (1,99),(2,8),(3,9),(4,2),(5,1);`, "120"},
		{"howto", staff + "INSERT INTO goal VALUES (1000);", "200"},
		{"howto", staff + "INSERT INTO goal VALUES (1001);", "infeasible"},
		{"testdata", "INSERT INTO line VALUES (1),(2);\nINSERT INTO employee VALUES (70),(30);", "feasible"},
		{"testdata", "INSERT INTO line VALUES (1),(2),(3);\nINSERT INTO employee VALUES (70),(30);", "infeasible"},
		{"birds", "INSERT INTO sighting VALUES (1,7,5000,5000),(2,7,7000,7000),(3,7,7001,4999),(4,8,6000,6000);", "2"},
	}
	for _, p := range peers {
		t.Run(p.program, func(t *testing.T) {
			if _, err := exec.LookPath(p.program); err != nil {
				t.Skip(err)
			}
			for _, c := range cases {
				data, err := parseTables(c.script)
				files := filepath.Join(t.TempDir(), c.family)
				if err == nil {
					err = families[c.family](data).write(files)
				}
				if err != nil {
					t.Fatal(err)
				}
				// Z3 exits with an error when asked for the objective of no solution.
				output, _ := exec.Command(p.program, p.arguments(files)...).CombinedOutput()
				if got := p.answer(string(output)); got != c.want {
					t.Errorf("%s: got %q, want %q, from\n%s", c.family, got, c.want, output)
				}
			}
		})
	}
}
