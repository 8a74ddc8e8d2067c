package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const reportedCargo = `CREATE TABLE crate (name VARCHAR(40) PRIMARY KEY, kg INT);
	INSERT INTO crate VALUES ('<script>', 3), ('b', 4), ('c', 5);
	CREATE SPECIFICATION ` + "`<i>`" + ` (
	  CREATE VIEW packed AS SELECT name, kg, CHOOSE(BOOLEAN AS take) FROM crate
	  CREATE VIEW many AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 250) SELECT i FROM n
	  CHECK light ((SELECT SUM(kg) FROM packed WHERE take) <= @most)
	  CHECK needed (NOT EXISTS (SELECT name FROM packed WHERE kg = 3 AND NOT take))
	  MAXIMIZE carried (SELECT SUM(kg) FROM packed WHERE take) WEIGHT 1.5
	  MINIMIZE lifts (SELECT COUNT(*) FROM packed WHERE take) WEIGHT 2);`

func TestReport(t *testing.T) {
	for name, c := range map[string]struct {
		script string
		status int
		want   []string
	}{
		"later statements": {"SET @most = 8; BEGIN; SOLVE main.`<i>`; ROLLBACK; DROP SPECIFICATION `<i>`", 0, []string{
			"&lt;i&gt; optimal", "carried maximize 8 1.5 12.0 75%", "lifts minimize 2 2 -4 25%", "total 8.0", "Objective over time",
			"&lt;script&gt; 3 1 b 4 0 c 5 1", "the first 200 of 250 rows",
		}},
		"infeasible": {"SET @most = 2; SOLVE `<i>`; SELECT * FROM packed", exitError, []string{
			"infeasible", "satisfied: light, needed", "cost name 1 &lt;script&gt;",
		}},
		"unknown": {"SET @most = 8; SOLVE `<i>` WITH (time_limit = 0.000001)", 0, []string{"unknown", "found no solution"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "report.html")
			_, stderr, status := command("SET @most = 1;"+reportedCargo+c.script, "run", "--report", path)
			require.Equal(t, c.status, status, stderr)
			page, err := os.ReadFile(path)
			require.NoError(t, err, stderr)
			require.NotRegexp(t, `<script|<i>|https?:|ZgotmplZ|NaN`, string(page))
			text := strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(page), " ")), " ")
			for _, want := range c.want {
				require.Contains(t, text, want)
			}
		})
	}
}

func TestResultFilesAreWholeOrUntouched(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "kept.csv")
	_, stderr, status := command("SELECT 1 AS n", "run", "--output", path)
	require.Zero(t, status, stderr)
	for want, args := range map[string][]string{
		"no SOLVE ran": {"--report", path, "-e", "SET @a = 1"},
		"cannot write": {"--report", filepath.Join(dir, "missing", "r.html"), "-e", "SELECT 1"},
		"already uses": {"--report", path, path},
		"nothing":      {"--output", path, "-e", "SELECT 2; SELECT nothing"},
	} {
		stdout, stderr, status := command("", append([]string{"run"}, args...)...)
		require.Equal(t, exitError, status)
		require.Contains(t, stderr, want)
		require.Empty(t, stdout)
		kept, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, "n\n1\n", string(kept))
		entries, err := os.ReadDir(dir)
		require.NoError(t, err)
		require.Len(t, entries, 1)
	}
}
