package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

const (
	smallRuns = 11
	// smallBudget ends the repeats of a problem that is slow anyway.
	smallBudget = 2 * time.Second
	smallNotes  = `
Each run is the first SOLVE of a new process, with a limit of %g s, timed from sending it to reading its row.
`
)

// smallInstances have ten rows that choose.
func smallInstances() []*instance {
	const rows = 10
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(low, high int) (values []int) {
		for range rows {
			values = append(values, low+random.IntN(high-low+1))
		}
		return values
	}
	ring, cover, cities := &problem.Colouring{Nodes: rows, Colours: 3}, &problem.SetCover{Price: draw(1, 20)}, &problem.Tour{}
	for i := range rows {
		for j := i + 1; j < rows; j++ {
			if j-i == 1 || j-i == rows-1 || j-i == 4 {
				ring.Edges = append(ring.Edges, [2]int{i, j})
			}
		}
		cover.Servers = append(cover.Servers, random.Perm(rows)[:3])
		cities.Cities = append(cities.Cities, [2]float64{100 * random.Float64(), 100 * random.Float64()})
	}
	return []*instance{
		newKnapsack(&problem.Knapsack{Tenths: draw(10, 500), Amount: [][]int{draw(1, 20), draw(1, 20)}, Capacity: []int{50, 50}}).named("10 items"),
		newSetCover(cover).named("10 sites"),
		newColouring(ring).named("10 nodes, 3 colours"),
		newAssignment(&problem.Assignment{
			Jobs: rows, Price: [][]int{draw(10, 50), draw(10, 50), draw(10, 50)},
			Hours: [][]int{draw(5, 25), draw(5, 25), draw(5, 25)}, Capacity: []int{55, 55, 55},
		}).named("10 jobs, 3 agents"),
		newTour(cities).named("10 cities"),
	}
}

// small measures the time from SOLVE to its answer.
func small(ctx context.Context, binary string, instances []*instance, t terms) (string, error) {
	var rows [][]string
	for _, in := range instances {
		var milliseconds []float64
		var last solved
		var spent time.Duration
		for t.seed = 1; t.seed <= smallRuns && spent < smallBudget; t.seed++ {
			if _, err := withSession(ctx, binary, in, func(s *session) (err error) {
				last, _, err = s.solveAndJudge(in, t)
				return err
			}); err != nil {
				return "", fmt.Errorf("%s: %w", in.name, err)
			}
			milliseconds, spent = append(milliseconds, 1000*last.took.Seconds()), spent+last.took
		}
		took := spread(milliseconds, func(x float64) string { return fmt.Sprintf("%.1f", x) })
		rows = append(rows, []string{in.name, last.status, fmt.Sprint(len(milliseconds)), took})
	}
	return markdown([]string{"Problem", "Status", "Runs", "Milliseconds: median (range)"}, rows) + fmt.Sprintf(smallNotes, t.limit.Seconds()), nil
}
