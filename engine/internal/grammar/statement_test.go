package grammar

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/solve"
)

func TestVerbs(t *testing.T) {
	for text, want := range map[string]Verb{
		"/* c */ solve d.s;;":                               Solve,
		"explain solve `d`.\"s\" with ()":                   ExplainSolve,
		"DROP SPECIFICATION IF EXISTS d.s":                  Drop,
		"SHOW CREATE SPECIFICATION d.s":                     ShowCreate,
		"SHOW DEPENDENCIES FOR d.s":                         ShowDependencies,
		"show reformulation for d.s with (method = greedy)": ShowReformulation,
		"SHOW SCORE FOR d.s":                                ShowScore,
		"SHOW VIOLATIONS FOR d.s -- c":                      ShowViolations,
	} {
		if s, err := Parse(text); err != nil || s.Verb != want || s.Database != "d" || s.Name != "s" {
			t.Errorf("%s: got %+v, %v", text, s, err)
		}
	}
	for _, text := range []string{"", "EXPLAIN solve", "DESC solve.t", "CREATE TABLE specification (solve INT)", "SELECT choose(1)", "SHOW TABLES"} {
		if s, err := Parse(text); s != nil || err != nil {
			t.Errorf("%s is ordinary SQL, but got %+v, %v", text, s, err)
		}
	}
}

func TestOptions(t *testing.T) {
	s, err := Parse(`SOLVE s WITH (TIME_LIMIT = 0.25, move_limit = 1e3, seed = -7, threads = ?, target = -1.50, gap = .01,
		start = 'Fresh', change_cost = 2, accept_violations = TRUE, engine = local, algorithm = "tabu", evaluator = @e)`)
	if err != nil {
		t.Fatal(err)
	}
	for i, value := range []string{"3", "recompute"} {
		if err := s.Parameters[i].Set(&s.Settings, &value); err != nil {
			t.Fatal(err)
		}
	}
	want := solve.Options{
		TimeLimit: 250 * time.Millisecond, MoveLimit: 1000, Seed: -7, Threads: 3, Target: apd.New(-150, -2), Gap: 0.01,
		Fresh: true, ChangeCost: apd.New(2, 0), AcceptViolations: true,
		Engine: solve.Local, Algorithm: solve.Tabu, Evaluator: solve.Recompute,
	}
	if !reflect.DeepEqual(s.Options, want) || s.Parameters[1].Variable != "@e" {
		t.Errorf("got %+v, want %+v", s.Options, want)
	}
}

func TestLimits(t *testing.T) {
	const many = 2 * maxChain
	repeat := strings.Repeat
	for text, want := range map[string]string{
		"SELECT " + repeat("(", many):                                       "nested",
		"SELECT /*! " + repeat("(", many) + "*/":                            "nested",
		"SELECT " + repeat("CASE WHEN a THEN ", many):                       "nested",
		"SELECT " + repeat("NOT ", many) + "1":                              "chains",
		"SELECT " + repeat("- ", many) + "1":                                "chains",
		"SELECT 1" + repeat(" + f(1, 2)", many):                             "chains",
		"SELECT 1, 2" + repeat(" UNION SELECT 1, 2", many):                  "chains",
		"SELECT 1 FROM t" + repeat(", t", many):                             "chains",
		"SELECT ((1" + repeat(repeat("+1", maxChain-1)+")", 2):              "chains",
		"CREATE PROCEDURE p() " + repeat("BEGIN ", many):                    "chains",
		"SELECT '" + repeat("x", MaxStatementBytes) + "'":                   "longer",
		"INSERT INTO t VALUES (0)" + repeat(", (-1 + 2)", many):             "",
		"SELECT 1 FROM t WHERE a IN (0" + repeat(", -1", many) + ")":        "",
		"SELECT CASE" + repeat(" WHEN a = 1 THEN -1", many) + " END":        "",
		"SELECT '" + repeat("(", many) + "' /* " + repeat("(", many) + "*/": "",
	} {
		if err := CheckLimits(text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", text, err, want)
		}
	}
}
