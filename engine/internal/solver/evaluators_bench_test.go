package solver

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/localsearch"
)

// BenchmarkEvaluators repeats the experiment of Mancini, Flener and Pearson, and prints a Markdown table.
// All evaluators descend from one random state. Run it with -benchtime 1x.
func BenchmarkEvaluators(b *testing.B) {
	lines := "| Problem | Moves | `recompute`, iterations/s | `joins` | `compiled` | `joins` over `recompute` | `joins`, s/iteration | " +
		"Filtered by `joins`: start, minimum | Filtered by `compiled`: start, minimum |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, problem := range []string{"colouring/myciel7:8", "colouring/le450_15a:15", "timetabling/comp01", "workshops/12"} {
		f := suite(b, problem)
		compiled, joined := f.plan(b, solve.Compiled).Model, f.plan(b, solve.Joins).Model
		random, start, moves := rand.New(rand.NewPCG(1, 2)), []int64{}, int64(0)
		for _, v := range compiled.Variables {
			start, moves = append(start, random.Int64N(v.Domain.Size())), moves+v.Domain.Size()-1
		}
		minimum, err := localsearch.Search(context.Background(), compiled, localsearch.Request{
			Algorithm: solve.Steepest, Threads: 1, Start: start, Deadline: time.Now().Add(time.Minute),
		})
		must(b, err)
		filtered := func(m *model.Model) string {
			share := func(options []int64) float64 {
				return 100 - 100*float64(len(movesOf(stateOf(b, m, options))))/float64(moves)
			}
			return fmt.Sprintf("%.0f%%, %.0f%%", share(start), share(minimum.Best.Options))
		}
		slow := sampledIteration(b, stateOf(b, f.plan(b, solve.Recompute).Model, start))
		joint, fast := meanIteration(b, stateOf(b, joined, start)), meanIteration(b, stateOf(b, compiled, start))
		lines += fmt.Sprintf("| %s | %d | %.3g | %.3g | %.0f | %.0f | %.3g | %s | %s |\n",
			problem, moves, 1/slow, 1/joint, 1/fast, slow/joint, joint, filtered(joined), filtered(compiled))
	}
	fmt.Printf("\n%s\n`recompute` is timed on a sample of the first iteration's moves, for %v. The others are the mean of the "+
		"iterations begun in that time, up to the local minimum.\n\n", lines, timeEach)
}

const timeEach = time.Second

func stateOf(b *testing.B, m *model.Model, options []int64) *circuit.State {
	c, err := circuit.New(context.Background(), m)
	must(b, err)
	s := c.NewState()
	s.Reset(options)
	s.Improvers() // lets `joins` make its groups, as the others have made their model
	must(b, s.Err())
	return s
}

// movesOf returns the moves that the causes and the objective point to.
func movesOf(s *circuit.State) (moves [][]circuit.Change) {
	for _, variable := range s.Improvers() {
		for option := range s.Model.Variables[variable].Domain.Size() {
			if option != s.Option(variable) {
				moves = append(moves, []circuit.Change{{Variable: variable, Option: option}})
			}
		}
	}
	return moves
}

// sampledIteration estimates the seconds that it takes to score all moves one by one.
func sampledIteration(b *testing.B, s *circuit.State) float64 {
	moves, began, tried := movesOf(s), time.Now(), 0
	for _, i := range rand.New(rand.NewPCG(3, 4)).Perm(len(moves)) {
		s.Try(moves[i])
		s.Finish()
		s.Undo()
		if tried++; time.Since(began) > timeEach {
			break
		}
	}
	must(b, s.Err())
	return time.Since(began).Seconds() * float64(len(moves)) / float64(tried)
}

// meanIteration returns the seconds that it takes to find the best move and make it.
func meanIteration(b *testing.B, s *circuit.State) float64 {
	began, iterations := time.Now(), 0
	for improves := true; improves && time.Since(began) < timeEach; iterations++ {
		best := bestMove(s)
		if improves = best != nil; improves {
			s.Try(best)
			s.Commit()
		}
	}
	must(b, s.Err())
	return time.Since(began).Seconds() / float64(iterations)
}

// bestMove is a step of steepest descent, for a model with at most one level.
func bestMove(s *circuit.State) (best []circuit.Change) {
	var leastPenalty float64
	var leastRise int64
	judge := func(change circuit.Change, penalty float64, rise int64) {
		if penalty < leastPenalty || penalty == leastPenalty && rise < leastRise {
			best, leastPenalty, leastRise = []circuit.Change{change}, penalty, rise
		}
	}
	hasObjective := len(s.Model.Levels) > 0
	if !s.Batches() {
		for _, variable := range slices.Clone(s.Improvers()) {
			scores := s.ScoreOptions(variable, hasObjective)
			for option, penalty := range scores.Penalty {
				var rise int64
				if hasObjective {
					rise = scores.Rises[0][option]
				}
				judge(circuit.Change{Variable: variable, Option: int64(option)}, penalty, rise)
			}
		}
		return best
	}
	moves := movesOf(s)
	s.Foresee(moves)
	for _, move := range moves {
		penalty, rise := s.Try(move), int64(0)
		if s.Finish(); hasObjective {
			rise = s.Rise(0)
		}
		s.Undo()
		judge(move[0], penalty, rise)
	}
	return best
}
