//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// outcome is one solver's run.
type outcome struct {
	answer  string // the proved optimum, "feasible" or "infeasible"; empty if the limit came first
	seconds float64
	bytes   int64
}

// loading is how long ChooseDB may take to fill the tables.
const loading = 5 * time.Minute

func runChooseDB(script string) (outcome, error) {
	m, err := measure(*limit+loading, *binary, "run", "--format", "json", script)
	if err != nil {
		return outcome{}, err
	}
	var result struct {
		Columns []string
		Rows    [][]json.RawMessage
	}
	_, text, _ := strings.Cut(m.Output, "{")
	if err := json.NewDecoder(strings.NewReader("{" + text)).Decode(&result); err != nil || len(result.Rows) != 1 {
		return outcome{}, fmt.Errorf("ChooseDB gave no result: %s", m.Output)
	}
	field := func(name string) string {
		return strings.Trim(string(result.Rows[0][slices.Index(result.Columns, name)]), `"`)
	}
	o := outcome{bytes: m.Bytes}
	switch status := field("status"); {
	case status == "optimal":
		o.answer = field("objective")
	case status == "infeasible" || status == "feasible" && field("objective") == "null":
		o.answer = status
	}
	o.seconds, err = strconv.ParseFloat(field("seconds"), 64)
	return o, err
}

// peer is another solver.
type peer struct {
	program   string
	arguments func(files string) []string
	answer    func(output string) string // empty where the output has none
}

var peers = []peer{
	// With its default MaxSAT engine, Z3 4.8.12 calls a count of sightings optimal that is not.
	{"z3", func(files string) []string { return []string{"opt.maxsat_engine=wmax", files + ".smt2"} }, z3Answer},
	{"cbc", func(files string) []string { return []string{files + ".lp", "solve", "solution", "stdout"} }, cbcAnswer},
}

func (p peer) run(files string) (outcome, error) {
	m, err := measure(*limit, append([]string{p.program}, p.arguments(files)...)...)
	o := outcome{seconds: m.Seconds, bytes: m.Bytes}
	if err == nil && !m.Late {
		if o.answer = p.answer(m.Output); o.answer == "" {
			err = fmt.Errorf("no answer in the output: %.1000s", m.Output)
		}
	}
	return o, err
}

var (
	z3Optimum  = regexp.MustCompile(`^sat\s+\(\(objective (\d+)\)\)`)
	cbcOptimum = regexp.MustCompile(`(?m)^Optimal - objective value (\S+)`)
	cbcRefusal = regexp.MustCompile(`(?m)^(Integer i|I)nfeasible - objective value`)
)

func z3Answer(output string) string {
	switch match := z3Optimum.FindStringSubmatch(output); {
	case match != nil:
		return match[1]
	case strings.HasPrefix(output, "unsat"):
		return "infeasible"
	case strings.TrimSpace(output) == "sat":
		return "feasible"
	}
	return ""
}

// cbcAnswer relies on no optimum being negative, and on the variable that stands in for a missing objective being 1.
func cbcAnswer(output string) string {
	if cbcRefusal.MatchString(output) {
		return "infeasible"
	}
	match := cbcOptimum.FindStringSubmatch(output)
	if match == nil {
		return ""
	}
	if strings.Contains(output, noObjective) {
		return "feasible"
	}
	value, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		return ""
	}
	return fmt.Sprint(int64(math.Abs(math.Round(value))))
}
