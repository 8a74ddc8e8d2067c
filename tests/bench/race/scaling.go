package main

import (
	"context"
	"errors"
	"fmt"
)

var scalingProblems = []string{"colouring/planted10000:9", "colouring/planted100000:9"}

const scalingNotes = `
Medians of new processes. Seeds: %d. Building is the time of EXPLAIN SOLVE, which reads the tables and builds
the model but does not search; SOLVE follows it. Memory is the peak resident size of the whole process so far.
`

// scaling measures how building time and memory grow from the first problem to the last.
func scaling(ctx context.Context, binary string, instances []*instance, seeds int, t terms) (string, error) {
	units := []string{"%.3f s", "%.3f s", "%.0f MB", "%.0f MB", "%.0f MB"}
	var rows [][]string
	var medians [][]float64
	for _, in := range instances {
		columns, solutions := make([][]float64, len(units)), 0
		for t.seed = 1; t.seed <= seeds; t.seed++ {
			figures, found, err := measureGrowth(ctx, binary, in, t)
			if err != nil {
				return "", fmt.Errorf("%s: %w", in.name, err)
			}
			for i, figure := range figures {
				columns[i] = append(columns[i], figure)
			}
			solutions += asInt(found)
		}
		row, middle := []string{in.name}, []float64{}
		for i, column := range columns {
			row, middle = append(row, fmt.Sprintf(units[i], median(column))), append(middle, median(column))
		}
		rows, medians = append(rows, append(row, fmt.Sprintf("%d of %d", solutions, seeds))), append(medians, middle)
	}
	growth := []string{"Last over first"}
	for i := range units {
		growth = append(growth, fmt.Sprintf("%.1f", medians[len(medians)-1][i]/medians[0][i]))
	}
	heading := []string{"Problem", "Building", "SOLVE", "Memory, loaded", "built", "solved", "Solutions"}
	return markdown(heading, append(rows, append(growth, ""))) + fmt.Sprintf(scalingNotes, seeds), nil
}

func measureGrowth(ctx context.Context, binary string, in *instance, t terms) (figures []float64, found bool, err error) {
	_, err = withSession(ctx, binary, in, func(s *session) error {
		loaded, loadedErr := s.peakMegabytes()
		plan, planErr := s.ask(fmt.Sprintf("EXPLAIN SOLVE %s WITH (time_limit = %g)", in.family, t.limit.Seconds()))
		built, builtErr := s.peakMegabytes()
		if err := errors.Join(loadedErr, planErr, builtErr); err != nil {
			return err
		}
		_, o, solveErr := s.solveAndJudge(in, t)
		peak, peakErr := s.peakMegabytes()
		figures, found = []float64{plan.took.Seconds(), o.seconds, loaded, built, peak}, o.found
		return errors.Join(solveErr, peakErr)
	})
	return figures, found, err
}
