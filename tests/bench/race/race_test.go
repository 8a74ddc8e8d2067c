package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// tiny has the optimum of each problem in testdata, and the answers to try for it: each of whos picks one of whats.
var tiny = []struct {
	name              string
	want              float64
	whos              []int
	whats             int
	optional, refused bool
}{
	{name: "colouring/wheel:4", whos: upTo(6), whats: 4},
	{name: "colouring/wheel:3", whos: upTo(6), whats: 3, refused: true},
	{name: "timetabling/tiny", want: 16, whos: []int{0, 0, 1, 2, 2}, whats: 8},
	{name: "assignment/tiny", want: 8, whos: upTo(3), whats: 2},
	{name: "knapsack/tiny-1", want: 8.2, whos: upTo(4), whats: 1, optional: true},
	{name: "setcover/tiny", want: 5, whos: upTo(4), whats: 1, optional: true},
	{name: "tour/tiny", want: 54, whos: upTo(6), whats: 6},
	{name: "rostering/tiny", want: 96, whos: upTo(8), whats: 2, optional: true},
}

func upTo(n int) (all []int) {
	for i := range n {
		all = append(all, i)
	}
	return all
}

func mustLoad(t *testing.T, name string) *instance {
	t.Helper()
	in, err := load("testdata", name)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestTryingEveryAnswerGivesTheOptima(t *testing.T) {
	for _, c := range tiny {
		in, best, found := mustLoad(t, c.name), 0.0, false
		var try func(picks []problem.Pick, whos []int)
		try = func(picks []problem.Pick, whos []int) {
			if len(whos) == 0 {
				if score := in.Score(picks); score.Broken == 0 && (!found || in.beats(score.Cost, best)) {
					best, found = score.Cost, true
				}
				return
			}
			for what := range c.whats {
				try(append(picks, problem.Pick{Who: whos[0], What: what}), whos[1:])
			}
			if c.optional {
				try(picks, whos[1:])
			}
		}
		if try(nil, c.whos); found == c.refused || best != c.want {
			t.Errorf("%s: found %v, with the cost %g; want %g", c.name, found, best, c.want)
		}
	}
}

func buildChooseDB(t *testing.T) string {
	binary := filepath.Join(t.TempDir(), "choosedb")
	if output, err := exec.Command("go", "build", "-tags", "gms_pure_go", "-o", binary, "../../../cmd/choosedb").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return binary
}

func TestEachSolverProvesTheOptima(t *testing.T) {
	binary := buildChooseDB(t)
	ample := terms{limit: time.Minute, seed: 1, threads: 2}
	for _, s := range allSolvers(binary, defaultCache(), false) {
		if s.key == "baseline" {
			continue // it proves nothing, and has tests of its own
		}
		t.Run(s.key, func(t *testing.T) {
			if s.key == "cpsat" && os.Getenv("CHOOSEDB_SLOW_PEERS") == "" {
				t.Skip("each start of CP-SAT takes seconds; set CHOOSEDB_SLOW_PEERS=1")
			}
			if _, err := s.prepare(t.Context()); err != nil {
				t.Skip(err)
			}
			for _, c := range tiny {
				in := mustLoad(t, c.name)
				if !s.takes(in) {
					continue
				}
				o, err := s.run(t.Context(), in, ample)
				if err == nil {
					err = in.judge(&o, true)
				}
				if err != nil || o.found == c.refused || o.cost != c.want || o.proof == "" && (c.refused || in.sense != anySolution) {
					t.Errorf("%s: got %+v, %v; want %g", c.name, o, err, c.want)
				}
			}
		})
	}
	t.Run("an error of SQL is passed on", func(t *testing.T) {
		in := mustLoad(t, "setcover/tiny")
		in.answer = "SELECT * FROM nowhere"
		if _, err := chooseDB(binary).run(t.Context(), in, ample); err == nil || !strings.Contains(err.Error(), "nowhere") {
			t.Errorf("got %v", err)
		}
	})
}

func TestFalseClaimsAreFaults(t *testing.T) {
	in := mustLoad(t, "setcover/tiny")
	best, dear := []problem.Pick{{Who: 0}, {Who: 2}}, []problem.Pick{{Who: 3}}
	for _, o := range []outcome{
		{found: true, picks: best[:1], cost: 3},
		{found: true, picks: dear, cost: 5},
		{found: true, picks: best, cost: 6, proof: optimal},
		{found: true, picks: append(dear, problem.Pick{Who: 4}), cost: 6},
		{proof: optimal},
	} {
		if in.judge(&o, false) == nil {
			t.Errorf("%+v passed", o)
		}
	}
	loose := outcome{found: true, picks: best, cost: 7}
	if in.judge(&loose, true) == nil || in.judge(&loose, false) != nil || loose.cost != 5 {
		t.Errorf("an overstated cost became %g", loose.cost)
	}
	h := heat{in, [][]result{{{outcome: loose}}, {{outcome: outcome{proof: infeasible}}}, {{outcome: outcome{found: true, cost: 6, proof: optimal}}}}}
	h.refuteProofs()
	if h.results[0][0].fault != nil || h.results[1][0].fault == nil || h.results[2][0].fault == nil {
		t.Errorf("got %+v", h.results)
	}
}

func TestCells(t *testing.T) {
	in := mustLoad(t, "setcover/tiny")
	run := func(cost float64, proof string) result {
		return result{outcome: outcome{found: cost > 0, cost: cost, proof: proof, seconds: 2}}
	}
	for want, runs := range map[string][]result{
		"":                                   nil,
		"–":                                  {run(0, "")},
		"failed":                             {run(5, ""), {fault: os.ErrInvalid}},
		"infeasible, proved in 2.00 s":       {run(0, infeasible)},
		"6 (5 to 9)":                         {run(9, ""), run(5, ""), run(6, "")},
		"1234567 in 1 of 2 runs":             {run(1234567, ""), run(0, "")},
		"5, proved in 2.00 s in 1 of 2 runs": {run(5, optimal), run(5, "")},
	} {
		if got := in.cell(runs); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestACurveOnlyImprovesAndEndsAtTheJudgedCost(t *testing.T) {
	at := func(seconds, cost float64) baseline.Point { return baseline.Point{Seconds: seconds, Cost: cost} }
	got := mustLoad(t, "setcover/tiny").points(outcome{found: true, cost: 5, seconds: 9, curve: []baseline.Point{at(1, 8), at(2, 9), at(3, 6), at(4, 1)}})
	if want := []baseline.Point{at(1, 8), at(3, 6), at(9, 5)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAFolderIsRacedAndAMissingPeerIsReported(t *testing.T) {
	s := settings{data: "testdata", only: "colouring|tour", solvers: "baseline,highs", cache: t.TempDir(), seeds: 2, terms: terms{threads: 1}}
	report, err := s.run(t.Context())
	for _, want := range []string{"| colouring/wheel:4 | ", "| tour/tiny |  | missing |", "HiGHS (WebAssembly): missing", "get it with"} {
		if err != nil || !strings.Contains(report, want) {
			t.Errorf("want %q, got %v and\n%s", want, err, report)
		}
	}
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]string{
		"chess/tiny": "the families are", "tour/none": "none.tsp", "colouring/wheel:0": "number of colours",
		"colouring/planted5:9": "COLOURS <= NODES", "knapsack/tiny-2": "instances 0 to 1",
	} {
		if _, err := load("testdata", name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}
