package solver

import (
	"math/rand/v2"
	"testing"

	"github.com/choosedb/choosedb/internal/solve"
)

// Drawn problems are too small for these shortcuts, so each has a rule here whose cost is compared with SQL's.
func TestShortcutsOfLargeRulesCostWhatSQLFinds(t *testing.T) {
	for name, objective := range map[string]string{
		"a tail of data": `SELECT SUM(a.n * a.id) FROM v a, t x, t y WHERE x.id % 8 = a.id % 8 AND y.id % 5 > x.id % 3`,
		"a tail that gives values": `SELECT SUM(c * k) FROM (SELECT y.id % 4 AS k, COUNT(*) AS c FROM v a, t y
			WHERE a.n > 2 AND y.id % 7 <> a.id % 7 GROUP BY y.id % 4) g`,
		"groups in runs":       `SELECT SUM(c) FROM (SELECT COUNT(*) AS c FROM v a JOIN v b ON a.n = b.n GROUP BY a.id, b.id, a.n) g WHERE c > 0`,
		"runs that come again": `SELECT SUM(c * c) FROM (SELECT SUM(a.n > b.n) AS c FROM v a, v b GROUP BY a.id % 60, b.id) g`,
		"alternatives":         `SELECT COUNT(*) FROM t e, v a, v b WHERE (a.id = e.id AND b.id = e.id % 9 OR b.id = e.id AND a.id = e.id % 9) AND a.n <= b.n`,
		"terms on both sides":  `SELECT COUNT(*) FROM v a, v b WHERE a.id < b.id AND a.n - b.n = -(a.id % 7 - b.id % 7)`,
		"counts of two sides":  `SELECT COUNT(*) FROM v a JOIN v b ON a.n = b.n + 1 WHERE a.id > 30`,
		"a long running sum":   `SELECT SUM(id * s) FROM (SELECT id, SUM(n) OVER (ORDER BY id) AS s FROM v) w`,
		"places among gaps":    `SELECT SUM(id * p) FROM (SELECT id, ROW_NUMBER() OVER (ORDER BY id DESC) AS p FROM v WHERE n > 2) w`,
		"a chosen partition":   `SELECT SUM(id * s) FROM (SELECT id, SUM(id) OVER (PARTITION BY n) AS s FROM v) w`,
		"a wide quotient":      `SELECT SUM(id * n * n) / (SUM(n) - 200) FROM v`,
		"a wide square":        `SELECT POW(SUM(id * n * n) - 30000.5, 2) + SQRT(SUM(id * n * n)) FROM v`,
		"a variance":           `SELECT VAR_POP(n * id) + STDDEV_SAMP(n * 0.5) FROM v`,
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, numbers("t", 80), `CREATE SPECIFICATION s (
				CREATE VIEW v AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 5 AS n) FROM t MINIMIZE (`+objective+`))`)
			plan, random := f.plan(t, solve.AutoEvaluator), rand.New(rand.NewPCG(1, 2))
			if plan.Model.Costly {
				t.Fatal("the rule is not compiled")
			}
			for range 3 {
				point, err := pointOf(plan.Model, drawState(random, plan.Model))
				must(t, err)
				_, err = plan.Verify(f.ctx, point)
				must(t, err)
			}
		})
	}
}
