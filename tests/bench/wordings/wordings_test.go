package main

import (
	"testing"
	"time"

	"github.com/choosedb/choosedb/engine"
)

func TestWordingsCompileAndAgree(t *testing.T) {
	for _, f := range families() {
		t.Run(f.name, func(t *testing.T) {
			wordings, err := f.wordings()
			if err != nil || len(wordings) < 2 {
				t.Fatalf("%d wordings: %v", len(wordings), err)
			}
			db, err := load(t.Context(), f.tiny.String())
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = db.close() }()
			want := engine.Number(f.tiny.best)
			for _, w := range wordings {
				o, err := db.try(t.Context(), f.name, w.sql, engine.SolveOptions{Threads: 1, MoveLimit: 5_000_000, TimeLimit: time.Minute})
				if err != nil {
					t.Errorf("%s: %v", w.name, err)
					continue
				}
				if len(o.slow) > 0 {
					t.Errorf("%s is not wholly compiled: %v", w.name, o.slow)
				}
				if want == "" {
					want = o.Objective
				}
				if want == "" && !o.Solved() || want != "" && (o.Status != engine.Optimal || o.Objective.Float64() != want.Float64()) {
					t.Errorf("%s: %s with %q, want the optimum %q", w.name, o.Status, o.Objective, want)
				}
			}
		})
	}
}
