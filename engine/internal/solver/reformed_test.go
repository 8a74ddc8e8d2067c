package solver

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
)

// shapeOf describes the views of a model, and counts its nodes and causes.
func shapeOf(m *model.Model) string {
	var parts []string
	for _, view := range m.Views {
		part := fmt.Sprintf("%d rows of %d columns:", view.Rows, len(view.Classes))
		for choice, distinct := range view.Distinct {
			domain := m.Variables[view.Variable(0, choice)].Domain
			part += fmt.Sprint(" ", domain.Size())
			for i, has := range []bool{domain.Null() >= 0, distinct, domain.IsInterval()} {
				if has {
					part += []string{" null", " distinct", " interval"}[i]
				}
			}
		}
		parts = append(parts, part)
	}
	kinds := map[model.Kind]int{}
	for _, n := range m.Nodes {
		kinds[n.Kind]++
	}
	return fmt.Sprintf("%s; %d sums, %d matches, %d causes", strings.Join(parts, "; "), kinds[model.SumNode], kinds[model.MatchNode], len(m.Causes))
}

func withMoves(r *Request) { r.Options.Threads, r.Options.MoveLimit = 1, 300_000 }

// wheel is a ring of nodes 1 to rim around node 0. An odd one needs four colours.
func wheel(rim, colours int) []string {
	return slices.Concat(numbers("node", rim+1), numbers("colour", colours), table("edge (a INT, b INT)", 2*rim, func(i int) string {
		return fmt.Sprint(i/2+1, ", ", i%2*((i/2+1)%rim+1))
	}))
}

const (
	oneColour = `CHECK one (NOT EXISTS (SELECT node FROM paint GROUP BY node HAVING SUM(x) <> 1))`
	noClash   = `CHECK differ (NOT EXISTS (SELECT * FROM edge e JOIN paint p ON p.node = e.a JOIN paint q ON q.node = e.b
		AND q.colour = p.colour WHERE p.x = 1 AND q.x = 1))`
)

func painting(choose, rules string) string {
	return `CREATE SPECIFICATION s (CREATE VIEW paint AS SELECT n.id AS node, c.id AS colour, CHOOSE(` + choose + ` AS x)
		FROM node n, colour c ` + rules + `)`
}

func TestFlagsReachTheShapeOfOneChoice(t *testing.T) {
	const coloured = "10 rows of 1 columns: 4; 0 sums, 18 matches, 18 causes"
	courses := slices.Concat(numbers("slot", 6), numbers("room", 3), table("course (id INT, lectures INT)", 4, func(i int) string {
		return fmt.Sprint(i, ", ", 1+i%2)
	}))
	for _, c := range []struct {
		name          string
		setup         []string
		specification string
		shape         string
		objective     string // the optimum
	}{
		{"colouring", wheel(9, 4), painting("BOOLEAN", oneColour+noClash), coloured, ""},
		{"between", wheel(9, 4), painting("NOT NULL BETWEEN 0 TO 1", oneColour+noClash), coloured, ""},
		{"null is unset", wheel(9, 4), painting("BETWEEN 0 TO 1", noClash+
			`CHECK one (NOT EXISTS (SELECT * FROM node n WHERE (SELECT COUNT(*) FROM paint WHERE node = n.id AND x = 1) <> 1))`), coloured, ""},
		{"all", wheel(9, 4), painting("BOOLEAN", noClash+`CHECK one (1 = ALL (SELECT SUM(x) FROM paint GROUP BY node))`), coloured, ""},
		{"at least one", wheel(9, 4), painting("BOOLEAN", noClash+
			`CHECK one (NOT EXISTS (SELECT * FROM node WHERE id NOT IN (SELECT node FROM paint WHERE x)))`), coloured, ""},
		{"pairwise", wheel(9, 4), painting("BOOLEAN", noClash+`
			CHECK one (NOT EXISTS (SELECT * FROM node WHERE id NOT IN (SELECT node FROM paint WHERE x)))
			CHECK two (NOT EXISTS (SELECT * FROM paint p, paint q WHERE p.node = q.node AND p.colour < q.colour AND p.x AND q.x))`), coloured, ""},
		{"assignment", table("offer (job INT, agent INT, price INT)", 30, func(i int) string { return fmt.Sprint(i/3, ", ", i%3, ", ", i%3*(1+i/3)) }),
			`CREATE SPECIFICATION s (CREATE VIEW deal AS SELECT price, job, agent, CHOOSE(BOOLEAN AS x) FROM offer
			CHECK once (NOT EXISTS (SELECT job FROM deal GROUP BY job HAVING SUM(x) <> 1))
			CHECK busy (NOT EXISTS (SELECT agent FROM deal GROUP BY agent HAVING SUM(x) > 4))
			MINIMIZE total (SELECT SUM(price * x) FROM deal))`,
			"10 rows of 1 columns: 3; 4 sums, 0 matches, 3 causes", "24"},
		{"roster", slices.Concat(numbers("staff", 3), numbers("day", 4), numbers("shift", 2)),
			`CREATE SPECIFICATION s (CREATE VIEW duty AS SELECT p.id AS staff, d.id AS day, s.id AS shift, CHOOSE(BOOLEAN AS x) FROM staff p, day d, shift s
			CHECK once (NOT EXISTS (SELECT staff FROM duty GROUP BY staff, day HAVING SUM(x) > 1))
			CHECK rest (NOT EXISTS (SELECT * FROM duty a JOIN duty b ON b.staff = a.staff AND b.day = a.day + 1 AND b.shift < a.shift WHERE a.x AND b.x))
			CHECK covered (NOT EXISTS (SELECT day FROM duty GROUP BY day, shift HAVING SUM(x) < 1))
			MAXIMIZE hours (SELECT SUM(x * (shift + 1)) FROM duty))`,
			"12 rows of 2 columns: 3 null; 18 sums, 0 matches, 17 causes", "20"},
		{"tour", numbers("city", 7),
			`CREATE SPECIFICATION s (CREATE VIEW stop AS SELECT p.id AS place, c.id AS city, CHOOSE(BOOLEAN AS x) FROM city p, city c
			CHECK places (NOT EXISTS (SELECT place FROM stop GROUP BY place HAVING SUM(x) <> 1))
			CHECK cities (NOT EXISTS (SELECT city FROM stop GROUP BY city HAVING SUM(x) <> 1))
			MINIMIZE way (SELECT SUM(ABS(a.city - b.city) * a.x * b.x) FROM stop a JOIN stop b ON b.place = (a.place + 1) % 7))`,
			"7 rows of 1 columns: 7 distinct interval; 1 sums, 42 matches, 0 causes", "12"},
		{"timetable", courses,
			`CREATE SPECIFICATION s (CREATE VIEW held AS SELECT c.id AS course, c.lectures, s.id AS slot, r.id AS room, CHOOSE(BOOLEAN AS x) FROM course c, slot s, room r
			CHECK all_held (NOT EXISTS (SELECT course FROM held GROUP BY course, lectures HAVING SUM(x) <> lectures))
			CHECK rooms (NOT EXISTS (SELECT slot FROM held GROUP BY slot, room HAVING SUM(x) > 1))
			CHECK teachers (NOT EXISTS (SELECT slot FROM held GROUP BY slot, course HAVING SUM(x) > 1))
			MINIMIZE late (SELECT SUM(x * (slot DIV 2)) FROM held))`,
			"6 rows of 3 columns: 6 3; 39 sums, 4 matches, 32 causes", "0"},
		{"two views", slices.Concat(courses, numbers("lecture", 8)),
			`CREATE SPECIFICATION s (CREATE VIEW timed AS SELECT l.id, s.id AS slot, CHOOSE(BOOLEAN AS x) FROM lecture l, slot s
			CREATE VIEW placed AS SELECT l.id, r.id AS room, CHOOSE(BOOLEAN AS x) FROM lecture l, room r
			CHECK one_slot (NOT EXISTS (SELECT id FROM timed GROUP BY id HAVING SUM(x) <> 1))
			CHECK one_room (NOT EXISTS (SELECT id FROM placed GROUP BY id HAVING SUM(x) <> 1))
			CHECK rooms (NOT EXISTS (SELECT slot FROM timed t JOIN placed p ON p.id = t.id GROUP BY slot, room HAVING SUM(t.x * p.x) > 1)))`,
			"8 rows of 1 columns: 6 3; 26 sums, 0 matches, 18 causes", ""},
		{"bin packing", slices.Concat(numbers("item", 8), numbers("bin", 5)),
			`CREATE SPECIFICATION s (CREATE VIEW box AS SELECT id, CHOOSE(BOOLEAN AS used) FROM bin
			CREATE VIEW packed AS SELECT i.id AS item, b.id AS bin, CHOOSE(BOOLEAN AS x) FROM item i, bin b
			CHECK once (NOT EXISTS (SELECT item FROM packed GROUP BY item HAVING SUM(x) <> 1))
			CHECK fits (NOT EXISTS (SELECT * FROM box b WHERE (SELECT SUM((item + 2) * x) FROM packed WHERE bin = b.id) > 11 * b.used))
			MINIMIZE bins (SELECT SUM(used) FROM box))`,
			"8 rows of 1 columns: 5; 6 sums, 0 matches, 5 causes", "4"},
		{"sudoku", numbers("n", 4),
			`CREATE SPECIFICATION s (CREATE VIEW mark AS SELECT r.id AS r, c.id AS c, d.id AS digit, CHOOSE(BOOLEAN AS x) FROM n r, n c, n d
			CHECK in_rows (NOT EXISTS (SELECT r FROM mark GROUP BY r, digit HAVING SUM(x) <> 1))
			CHECK in_boxes (NOT EXISTS (SELECT digit FROM mark GROUP BY r DIV 2, c DIV 2, digit HAVING SUM(x) <> 1))
			CHECK in_cells (NOT EXISTS (SELECT r FROM mark GROUP BY r, c HAVING SUM(x) <> 1))
			CHECK in_columns (NOT EXISTS (SELECT c FROM mark GROUP BY c, digit HAVING SUM(x) <> 1))
			CHECK given (NOT EXISTS (SELECT * FROM mark WHERE r = 0 AND c = digit AND NOT x)))`,
			"16 rows of 2 columns: 4; 48 sums, 0 matches, 52 causes", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newFixture(t, c.setup, c.specification)
			form := reformOf(f.ctx, f.plan(t, solve.AutoEvaluator), solve.Defaults())
			if form == nil {
				t.Fatal("nothing was merged")
			}
			if shape := shapeOf(form.Model); shape != c.shape {
				t.Errorf("the shape is %s, not %s", shape, c.shape)
			}
			answer := f.solve(t, withMoves)
			if answer.Solution == nil || c.objective != "" && (answer.Status != solve.Optimal || answer.Objective.String() != c.objective) {
				t.Errorf("the answer is %s, at %v", answer.Status, answer.Objective)
			}
		})
	}
}

func TestExplainSaysWhatIsMerged(t *testing.T) {
	f, options := newFixture(t, wheel(9, 4), painting("BOOLEAN", oneColour+noClash)), solve.Defaults()
	for _, merges := range []bool{true, false} {
		steps, err := f.Explain(f.ctx, options)
		if must(t, err); strings.Contains(steps[0].Detail, "merges 40 two-way choices into 10") != merges {
			t.Errorf("under %s: %s", options.Algorithm, steps[0].Detail)
		}
		options.Algorithm = solve.Tabu
	}
}

func TestConflictNamesConsumedChecks(t *testing.T) {
	const alone = `CHECK differ (NOT EXISTS (SELECT * FROM paint p, paint q WHERE p.node < q.node AND p.colour = q.colour AND p.x AND q.x))`
	const idle = `CHECK idle ((SELECT SUM(x) FROM paint WHERE colour = 0) < 9)`
	for name, rule := range map[string]string{"search": noClash, "too few options": alone} {
		answer := newFixture(t, wheel(9, 3), painting("BOOLEAN", oneColour+rule+idle)).solve(t, withMoves)
		if answer.Status != solve.Infeasible || !slices.Equal(answer.Conflict, []string{"one", "differ"}) {
			t.Errorf("%s: %s, with the conflict %v", name, answer.Status, answer.Conflict)
		}
	}
}

// Two colours for a wheel clash on many edges, where leaving the hub and one more node blank breaks only two rows.
func TestLeastBrokenStateMayBreakConsumedChecks(t *testing.T) {
	accept := func(r *Request) {
		withMoves(r)
		r.Options.AcceptViolations = true
	}
	answer := newFixture(t, wheel(9, 2), painting("BOOLEAN", oneColour+noClash)).solve(t, accept)
	if answer.Status != solve.Infeasible || answer.Violations.String() != "2" {
		t.Errorf("%s, with violations of %v", answer.Status, answer.Violations)
	}
	answer = newFixture(t, wheel(19, 5), painting("BOOLEAN", oneColour+noClash+`MINIMIZE high (SELECT SUM(colour * x) FROM paint)`)).solve(t, accept)
	if answer.Violations.String() != "0" || answer.Objective.String() != "14" {
		t.Errorf("violations of %v, at %v", answer.Violations, answer.Objective)
	}
}

func TestMergedSearchStartsFromThePublishedRows(t *testing.T) {
	f := newFixture(t, wheel(19, 5), painting("BOOLEAN", oneColour+noClash))
	first := f.solve(t, withMoves)
	for _, cost := range []*apd.Decimal{nil, apd.New(1, 0)} {
		again := f.solve(t, func(r *Request) {
			withMoves(r)
			r.Previous, r.Options.Seed, r.Options.ChangeCost = first.Solution, 7, cost
		})
		if fmt.Sprint(again.Solution) != fmt.Sprint(first.Solution) {
			t.Errorf("with a change cost of %v, the rows changed", cost)
		}
	}
}
