// Package conformance runs go-mysql-server's own test suites against ChooseDB's engine.
//
// The suites report through testing.T, where a failure cannot be taken back. So each runs in a child process, and
// the cases that fail there must be exactly those of testdata/skips.txt.
package conformance

import (
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	skipsFile  = "testdata/skips.txt"
	leastShare = 0.99
	leastCases = 10000 // fewer means that suites ended early
)

func TestConformance(t *testing.T) {
	skips := readSkips(t)
	var mu sync.Mutex
	var passed, failed, disabled, ran int
	t.Run("suite", func(t *testing.T) {
		for _, suite := range slices.Sorted(maps.Keys(suites)) {
			t.Run(suite, func(t *testing.T) {
				t.Parallel()
				cases := runSuite(t, suite)
				require.NotEmpty(t, cases)
				mu.Lock()
				defer mu.Unlock()
				ran++
				for _, c := range cases {
					switch {
					case c.verdict == "SKIP":
						disabled++
					case c.verdict == "PASS":
						passed++
					case skips[c.name]:
						failed++
						delete(skips, c.name)
					default:
						failed++
						t.Errorf("new failure: %s\n%.3000s", c.name, c.output)
					}
				}
			})
		}
	})
	if ran < len(suites) {
		return // -run chose some, or one has failed already
	}
	for name := range skips {
		t.Errorf("remove from %s what no longer fails: %s", skipsFile, name)
	}
	share := float64(passed) / float64(passed+failed)
	t.Logf("%d of %d cases pass (%.2f%%); the library itself disables %d more", passed, passed+failed, 100*share, disabled)
	require.GreaterOrEqual(t, passed+failed, leastCases)
	require.GreaterOrEqual(t, share, leastShare)
}

// readSkips reads paragraphs, each of a reason in lines that start with # and then the names of cases.
func readSkips(t *testing.T) map[string]bool {
	text, err := os.ReadFile(skipsFile)
	require.NoError(t, err)
	skips := map[string]bool{}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
		require.True(t, strings.HasPrefix(paragraph, "# "), "no reason is given for %s", paragraph)
		for line := range strings.SplitSeq(paragraph, "\n") {
			if !strings.HasPrefix(line, "#") {
				skips[line] = true
			}
		}
	}
	return skips
}

// outcome is that of one test in a child process.
type outcome struct {
	name, verdict, output string
	hasCases, partFailed  bool // about its subtests
}

var (
	// With -test.v=test2json, the testing package marks its own lines with this byte.
	startLine   = regexp.MustCompile(`^\x16=== (RUN|NAME|CONT) +(TestSuite.*)`)
	verdictLine = regexp.MustCompile(`^\x16 *--- (PASS|FAIL|SKIP): (TestSuite.*) \(`)
	planCase    = regexp.MustCompile(`(_join_indexes|_join_types|/debug)(#\d+)?$|/EXPLAIN_FORMAT=TREE_|/explain_plan_`)
)

// runSuite returns the outcomes of a suite's cases, without those that compare plans.
func runSuite(t *testing.T, suite string) (cases []outcome) {
	program, err := os.Executable()
	require.NoError(t, err)
	child := exec.CommandContext(t.Context(), program, "-test.run=^TestSuite$", "-test.v=test2json")
	child.Env, child.Dir = append(os.Environ(), suiteVariable+"="+suite), t.TempDir()
	printed, err := child.CombinedOutput()
	if code := child.ProcessState.ExitCode(); code != 0 && code != 1 {
		t.Fatalf("the suite crashed: %v\n%s", err, printed[max(0, len(printed)-6000):])
	}
	for name, o := range parseOutcomes(string(printed)) {
		failedItself := o.verdict == "FAIL" && (!o.partFailed || strings.Contains(o.output, "Error Trace:"))
		if planCase.MatchString(name) || o.hasCases && !failedItself {
			continue
		}
		if o.verdict == "FAIL" && !failedItself {
			o.verdict = "PASS" // only its plan differs
		}
		o.name = shorten(suite + strings.TrimPrefix(name, "TestSuite"))
		cases = append(cases, *o)
	}
	return cases
}

func parseOutcomes(printed string) map[string]*outcome {
	outcomes := map[string]*outcome{}
	var running []*outcome // a test and, before it, those that it is part of
	current := new(outcome)
	for line := range strings.SplitSeq(printed, "\n") {
		if m := startLine.FindStringSubmatch(line); m != nil {
			if m[1] == "RUN" {
				outcomes[m[2]] = new(outcome)
				running = append(running, outcomes[m[2]])
			}
			current = outcomes[m[2]]
		} else if m := verdictLine.FindStringSubmatch(line); m != nil {
			outcomes[m[2]].verdict = m[1]
			if running = running[:len(running)-1]; len(running) > 0 {
				current = running[len(running)-1]
				current.hasCases = current.hasCases || !planCase.MatchString(m[2])
				current.partFailed = current.partFailed || m[1] == "FAIL"
			}
		} else if len(current.output) < 1<<16 {
			current.output += line + "\n"
		}
	}
	return outcomes
}

// shorten keeps both ends of a long name, and a checksum of it all.
func shorten(name string) string {
	const head, tail = 70, 80
	letters := []rune(name)
	if len(letters) <= head+tail+10 {
		return name
	}
	return fmt.Sprintf("%s~%08x~%s", string(letters[:head]), crc32.ChecksumIEEE([]byte(name)), string(letters[len(letters)-tail:]))
}
