package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
)

// figure, panel and curve are the input of the command in plot/.
type figure struct {
	Solvers []string
	Seconds float64
	Panels  []panel
}

type panel struct {
	Title, Measure string
	Maximised      bool
	Curves         []curve
}

type curve struct {
	Solver string
	Points []baseline.Point
}

// newFigure has a curve for each run.
func newFigure(heats []heat, entrants []entrant, t terms) figure {
	f := figure{Seconds: t.limit.Seconds()}
	for _, e := range entrants {
		f.Solvers = append(f.Solvers, e.title)
	}
	measures := map[sense]string{leastCost: "cost", mostProfit: "profit", anySolution: "edges in conflict"}
	for _, h := range heats {
		p := panel{Title: h.title(), Measure: measures[h.sense], Maximised: h.sense == mostProfit}
		for i, runs := range h.results {
			for _, r := range runs {
				if points := h.points(r.outcome); len(points) > 0 {
					p.Curves = append(p.Curves, curve{entrants[i].title, points})
				}
			}
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

// points are the improvements that a solver reported, and then its judged answer.
func (in *instance) points(o outcome) (points []baseline.Point) {
	if !o.found && in.sense != anySolution {
		return nil
	}
	for _, p := range o.curve {
		p.Seconds = min(p.Seconds, o.seconds)
		switch last := len(points) - 1; {
		case o.found && in.beats(p.Cost, o.cost), last >= 0 && !in.beats(p.Cost, points[last].Cost):
		case last > 0 && p.Seconds-points[last].Seconds < o.seconds/500: // too close to see
			points[last].Cost = p.Cost
		default:
			points = append(points, p)
		}
	}
	if !o.found && len(points) > 0 {
		o.cost = points[len(points)-1].Cost
	} else if !o.found {
		return nil
	}
	return append(points, baseline.Point{Seconds: o.seconds, Cost: o.cost})
}

// plotter is the folder of the command that draws.
type plotter string

// findPlotter also builds it, so that a race is not run in vain.
func findPlotter(ctx context.Context) (plotter, error) {
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/choosedb/choosedb").Output()
	if err != nil {
		return "", fmt.Errorf("-plot needs Go, and to be run inside the repository: %w", err)
	}
	folder := filepath.Join(strings.TrimSpace(string(root)), "tests", "bench", "race", "plot")
	if output, err := exec.CommandContext(ctx, "go", "build", "-C", folder, "-o", os.DevNull).CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the plotter: %w: %s", err, output)
	}
	return plotter(folder), nil
}

func (folder plotter) draw(ctx context.Context, f figure, file string) error {
	curves, err := json.Marshal(f)
	if err != nil {
		return err
	}
	command := exec.CommandContext(ctx, "go", "run", "-C", string(folder), ".")
	command.Stdin, command.Stderr = bytes.NewReader(curves), os.Stderr
	picture, err := command.Output()
	if err != nil {
		return fmt.Errorf("drawing: %w", err)
	}
	return os.WriteFile(file, picture, 0o666)
}
