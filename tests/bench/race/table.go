package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

var markdownEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", "\n", " ")

// markdown writes a table whose first column is text, and whose others are figures.
func markdown(heading []string, rows [][]string) string {
	line := func(cells []string) string {
		text := "|"
		for _, cell := range cells {
			text += " " + markdownEscapes.Replace(cell) + " |"
		}
		return text + "\n"
	}
	text := line(heading) + "|---|" + strings.Repeat("--:|", len(heading)-1) + "\n"
	for _, row := range rows {
		text += line(row)
	}
	return text
}

func raceTable(heats []heat, entrants []entrant, seeds int, t terms) string {
	heading, notes := []string{"Problem"}, ""
	for _, e := range entrants {
		if heading = append(heading, e.title); e.missing != nil {
			e.version = "missing: " + e.missing.Error()
		}
		notes += fmt.Sprintf("- %s: %s.\n", e.title, e.version)
	}
	var rows [][]string
	for _, h := range heats {
		row := []string{h.title()}
		for i, e := range entrants {
			if e.missing != nil {
				row = append(row, "missing")
			} else {
				row = append(row, h.cell(h.results[i]))
			}
		}
		rows = append(rows, row)
	}
	return markdown(heading, rows) + fmt.Sprintf(`
Seeds: %d. Limit: %g s. Threads: %d, but one for the baselines and for WebAssembly.
A cell has the median cost and its range; for a colouring, the time to a solution. "–" is no solution, and an empty cell
was not run. Each answer is scored anew in plain Go. Loading ChooseDB's tables, writing the peers' models and starting
WebAssembly are not timed. CBC, HiGHS and CP-SAT share a linear model, except that CP-SAT gets a tour as a circuit.
This build of CP-SAT runs a single search, without the portfolio and the neighbourhood search of a native one.

%s`, seeds, t.limit.Seconds(), t.threads, notes)
}

func (in *instance) title() string {
	if in.sense == mostProfit {
		return in.name + " (maximised)"
	}
	return in.name
}

// cell sums up one solver's runs.
func (in *instance) cell(runs []result) string {
	var figures, proofs []float64
	for _, r := range runs {
		switch {
		case r.fault != nil:
			return "failed"
		case r.found && in.sense == anySolution:
			figures = append(figures, r.seconds)
			continue
		case r.found:
			figures = append(figures, r.cost)
		}
		if r.proof != "" {
			proofs = append(proofs, r.seconds)
		}
	}
	share := func(some []float64) string {
		if len(some) == len(runs) {
			return ""
		}
		return fmt.Sprintf(" in %d of %d runs", len(some), len(runs))
	}
	proved := ""
	if len(proofs) > 0 {
		proved = fmt.Sprintf(", proved in %s%s", inSeconds(median(proofs)), share(proofs))
	}
	switch {
	case len(runs) == 0:
		return ""
	case len(figures) == 0 && len(proofs) > 0:
		return infeasible + proved
	case len(figures) == 0:
		return "–"
	case in.sense == anySolution:
		return spread(figures, inSeconds) + share(figures)
	}
	return spread(figures, inFull) + share(figures) + proved
}

func spread(figures []float64, format func(float64) string) string {
	low, high := format(slices.Min(figures)), format(slices.Max(figures))
	if low == high {
		return low
	}
	return fmt.Sprintf("%s (%s to %s)", format(median(figures)), low, high)
}

func inSeconds(x float64) string { return fmt.Sprintf("%.2f s", x) }

func inFull(x float64) string { return strconv.FormatFloat(x, 'g', 14, 64) }

func median(figures []float64) float64 {
	sorted := slices.Sorted(slices.Values(figures))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
