package baseline

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

func subset(t *rapid.T, n int) []int {
	return rapid.SliceOfDistinct(rapid.IntRange(0, n-1), rapid.ID).Draw(t, "subset")
}

func drawTimetabling(t *rapid.T) *problem.Timetabling {
	upTo := func(low, high int) int { return rapid.IntRange(low, high).Draw(t, "number") }
	p := &problem.Timetabling{Days: upTo(2, 4), Hours: upTo(3, 5)}
	for range upTo(3, 4) {
		p.Rooms = append(p.Rooms, problem.Room{Seats: upTo(0, 9)})
	}
	for range upTo(1, 6) {
		p.Courses = append(p.Courses, problem.Course{
			Teacher: fmt.Sprint(upTo(0, 4)), Lectures: upTo(1, 3), MinDays: upTo(0, 3), Students: upTo(0, 9), Unavailable: subset(t, p.Slots()),
		})
	}
	for range upTo(0, 3) {
		p.Curricula = append(p.Curricula, problem.Curriculum{Courses: subset(t, len(p.Courses))})
	}
	return p
}

func TestEachTimetableDeltaEqualsTheFullScore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, random := drawTimetabling(t), random(rapid.Uint64().Draw(t, "seed"))
		table := newTimetable(p, &random)
		for range 100 {
			from := &table.cells[table.lectures[random.below(len(table.lectures))].cell]
			to := &table.cells[random.below(len(table.cells))]
			if from.course == to.course {
				continue
			}
			table.broken += table.brokenDelta(from, to)
			table.cost += table.costDelta(from, to)
			table.swap(from, to)
			if want := p.Score(picksOf(table.lectures)); want.Broken != int(table.broken) || want.Cost != float64(table.cost) {
				t.Fatalf("the totals are %d and %d, want %+v", table.broken, table.cost, want)
			}
		}
		if r := Anneal(p, Limits{Moves: 2 * batch}); r.Score != p.Score(r.Picks) {
			t.Fatalf("Anneal claims %+v for %+v", r.Score, p.Score(r.Picks))
		}
	})
}

func TestAnnealRefusesMoreLecturesThanCells(t *testing.T) {
	p := &problem.Timetabling{Days: 1, Hours: 1, Rooms: make([]problem.Room, 1), Courses: []problem.Course{{Lectures: 1}, {Lectures: 1}}}
	if r := Anneal(p, Limits{Moves: 1}); r.Score.Broken == 0 {
		t.Errorf("got a solution: %+v", r)
	}
}

func TestEachTabuStepIsTheBestByTheFullScore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := problem.Planted(rapid.IntRange(5, 14).Draw(t, "nodes"), 5)
		g.Colours = rapid.IntRange(2, 4).Draw(t, "colours")
		search := newTabuCol(g, rapid.Uint64().Draw(t, "seed"))
		conflictsAfter := func(move recolouring) int {
			var picks []problem.Pick
			for node, colour := range search.colour {
				picks = append(picks, problem.Pick{Who: node, What: int(colour)})
			}
			picks[move.node].What = int(move.colour)
			return g.Score(picks).Broken
		}
		for step := int64(0); step < 20 && search.conflicts > 0; step++ {
			least := len(g.Edges)
			for node, neighbours := range search.neighbours {
				inConflict := slices.ContainsFunc(neighbours, func(other int32) bool { return search.colour[other] == search.colour[node] })
				if inConflict != slices.Contains(search.conflicted, int32(node)) {
					t.Fatalf("node %d is wrongly listed", node)
				}
				for colour := range int32(g.Colours) {
					if inConflict && colour != search.colour[node] {
						least = min(least, conflictsAfter(recolouring{int32(node), colour}))
					}
				}
			}
			ties := search.bestMoves(step, 0)
			move := ties[search.random.below(len(ties))]
			want := conflictsAfter(move)
			if search.apply(move); int(search.conflicts) != want || want != least {
				t.Fatalf("the total is %d, the truth %d and the best %d", search.conflicts, want, least)
			}
		}
	})
}

func TestTabuColColoursAPlantedGraphAndStopsOnTooFewColours(t *testing.T) {
	g := problem.Planted(100, 5)
	if r := TabuCol(g, Limits{Moves: 1e8}); g.Score(r.Picks).Broken > 0 || r.Steps == 0 {
		t.Errorf("%d conflicts after %d steps", g.Score(r.Picks).Broken, r.Steps)
	}
	for g.Colours = 1; g.Colours < 4; g.Colours++ {
		if r := TabuCol(g, Limits{Moves: 1e5}); r.Score.Broken == 0 || r.Score != g.Score(r.Picks) {
			t.Errorf("%d colours: it claims %+v for %+v", g.Colours, r.Score, g.Score(r.Picks))
		}
	}
}
