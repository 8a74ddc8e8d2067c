package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

var versionNumber = regexp.MustCompile(`\d+\.\d+(\.\d+)?`)

func debianPeer(debianPackage, program, askVersion string) func(context.Context) (string, error) {
	return func(ctx context.Context) (string, error) {
		output, err := exec.CommandContext(ctx, program, askVersion).Output()
		if err != nil {
			return "", fmt.Errorf("%w; get it with: apt-get install %s", err, debianPackage)
		}
		return "version " + versionNumber.FindString(string(output)), nil
	}
}

var (
	cbcIncumbent = regexp.MustCompile(`^Cbc00\d\dI Integer solution of (\S+) found.*\(([\d.]+) seconds\)`)
	cbcVerdict   = regexp.MustCompile(`^(.*) - objective value (\S+)`)
	cbcValue     = regexp.MustCompile(`(?m)\sx(\d+)\s+(\S+)`)
)

func runCBC(ctx context.Context, in *instance, t terms) (o outcome, err error) {
	m := in.linear()
	file, remove, err := scratch("model.lp", m.LP())
	if err != nil {
		return o, err
	}
	defer remove()
	seed := fmt.Sprint(t.seed)
	p := peerRun{patience: t.limit + time.Second, command: []string{
		"cbc", file, "timeMode", "elapsed", "seconds", fmt.Sprint(t.limit.Seconds()), "threads", fmt.Sprint(t.threads),
		"randomSeed", seed, "randomCbcSeed", seed, "solve", "solution", file + ".solution",
	}}
	p.onLine = func(line string) time.Duration {
		if match := cbcIncumbent.FindStringSubmatch(line); match != nil {
			o.curve = append(o.curve, baseline.Point{Seconds: decimal(match[2]), Cost: decimal(match[1]) / m.perUnit})
		}
		return 0
	}
	began := time.Now()
	if err := p.run(ctx); err != nil {
		return o, err
	}
	o.seconds = time.Since(began).Seconds()
	solution, _ := os.ReadFile(file + ".solution") // without it there is no verdict
	verdict := cbcVerdict.FindStringSubmatch(string(solution))
	if verdict == nil {
		return o, p.unfinished()
	}
	const noCost = 1e49
	switch status := strings.ToLower(verdict[1]); {
	case strings.Contains(status, "infeasible"):
		if o.seconds < t.limit.Seconds() { // it says the same when the limit cuts its preprocessing short
			o.proof = infeasible
		}
		return o, nil
	case strings.Contains(status, "no integer solution"), decimal(verdict[2]) > noCost:
		return o, nil
	case status == optimal:
		o.proof = optimal
	}
	var ones []int
	for _, match := range cbcValue.FindAllStringSubmatch(string(solution), -1) {
		if decimal(match[2]) > 0.5 {
			ones = append(ones, number(match[1]))
		}
	}
	o.picks, o.cost = m.decode(ones), decimal(verdict[2])/m.perUnit
	// When it is stopped before the search, it writes the relaxation's values as if they were a solution.
	o.found = o.proof == optimal || len(o.curve) > 0 || in.Score(o.picks).Broken == 0
	return o, nil
}

var shownPick = regexp.MustCompile(`pick\((\d+),(\d+)\)`)

func runClingo(ctx context.Context, in *instance, t terms) (o outcome, err error) {
	file, remove, err := scratch("program.lp", []byte(in.logicProgram()))
	if err != nil {
		return o, err
	}
	defer remove()
	p := peerRun{patience: t.limit, command: []string{
		"clingo", file, "--warn=none", "--quiet=0", fmt.Sprint("--seed=", t.seed), fmt.Sprint("--parallel-mode=", min(t.threads, 64)),
	}}
	began, previous, ended := time.Now(), "", false
	p.onLine = func(line string) time.Duration {
		switch cost, costed := strings.CutPrefix(line, "Optimization: "); {
		case strings.HasPrefix(previous, "Answer:"):
			o.found, o.picks = true, nil
			for _, match := range shownPick.FindAllStringSubmatch(line, -1) {
				o.picks = append(o.picks, problem.Pick{Who: number(match[1]), What: number(match[2])})
			}
		case costed:
			o.cost = decimal(cost)
			o.curve = append(o.curve, baseline.Point{Seconds: time.Since(began).Seconds(), Cost: o.cost})
		case line == "OPTIMUM FOUND":
			o.proof, ended = optimal, true
		case line == "UNSATISFIABLE":
			o.proof, ended = infeasible, true
		case line == "SATISFIABLE":
			ended = true
		}
		previous = line
		return 0
	}
	if err = p.run(ctx); err == nil && !ended {
		err = p.unfinished()
	}
	o.seconds = time.Since(began).Seconds()
	return o, err
}
