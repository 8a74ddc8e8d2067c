package main

import (
	"context"
	"fmt"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
)

// The graphs get too few colours, so that no search ends early.
var ratesProblems = []string{"colouring/DSJC125.5:16", "colouring/DSJC250.5:27", "colouring/le450_15a:14", "timetabling/comp01", "timetabling/comp07"}

const ratesNotes = `
One thread each, in turn; medians, with the range of the ratio. Seeds: %d. Limit: %g s.
Colouring: a step applies one move after scoring all moves of the nodes in conflict. ChooseDB runs algorithm = 'tabu'.
SOLVE reports moves and not steps, so its steps are derived: its moves per second over the baseline's mean moves in a
step on the same graph. That overstates them if it has more nodes in conflict than the baseline.
Timetabling: ChooseDB runs engine = 'local', and its rate is SOLVE's moves over its seconds. The annealer gives up a
move as soon as the hard rules decide it, and counts it; the share that it scores in full is shown.
`

// rates compares the speed of ChooseDB's search with the baselines'.
func rates(ctx context.Context, binary string, instances []*instance, seeds int, t terms) (string, error) {
	var rows [][]string
	for _, in := range instances {
		if in.baseline == nil {
			return "", fmt.Errorf("%s: only colouring and timetabling have a baseline", in.name)
		}
	}
	for _, in := range instances {
		row, err := compareRates(ctx, binary, in, seeds, t)
		if err != nil {
			return "", fmt.Errorf("%s: %w", in.name, err)
		}
		rows = append(rows, row)
	}
	heading := []string{"Problem", "Per second", "Baseline", "ChooseDB", "Ratio", "The baseline"}
	return markdown(heading, rows) + fmt.Sprintf(ratesNotes, seeds, t.limit.Seconds()), nil
}

func compareRates(ctx context.Context, binary string, in *instance, seeds int, t terms) ([]string, error) {
	bySteps, option := in.sense == anySolution, "engine = 'local'"
	if bySteps {
		option = "algorithm = 'tabu'"
	}
	var theirs, ours, ratios, details []float64
	for t.seed, t.threads = 1, 1; t.seed <= seeds; t.seed++ {
		b := in.baseline(baseline.Limits{Time: t.limit, Seed: uint64(t.seed)})
		if score := in.Score(b.Picks); score != b.Score {
			return nil, fmt.Errorf("the baseline claims %+v for %+v", b.Score, score)
		}
		var result solved
		if _, err := withSession(ctx, binary, in, func(s *session) (err error) {
			result, err = s.solve(in, t, option)
			return err
		}); err != nil {
			return nil, err
		}
		if b.Elapsed < t.limit || b.Steps == 0 || result.stoppedBy != "time_limit" {
			return nil, fmt.Errorf("both searches must last until the limit, but the baseline made %d steps in %v, and ChooseDB was stopped by %s",
				b.Steps, b.Elapsed, result.stoppedBy)
		}
		movesInUnit, detail := 1.0, 100*float64(b.Costed)/float64(b.Moves)
		if bySteps {
			movesInUnit = float64(b.Moves) / float64(b.Steps)
			detail = movesInUnit
		}
		their, our := float64(b.Moves)/b.Elapsed.Seconds()/movesInUnit, result.moves/result.seconds/movesInUnit
		theirs, ours, ratios, details = append(theirs, their), append(ours, our), append(ratios, our/their), append(details, detail)
	}
	unit, detail := "moves", fmt.Sprintf("scores %.0f%% in full", median(details))
	if bySteps {
		unit, detail = "steps", fmt.Sprintf("scores %.0f moves in a step", median(details))
	}
	ratio := spread(ratios, func(x float64) string { return fmt.Sprintf("%.3f", x) })
	return []string{in.name, unit, thousands(median(theirs)), thousands(median(ours)), ratio, detail}, nil
}

func thousands(x float64) string {
	text := fmt.Sprintf("%.0f", x)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
