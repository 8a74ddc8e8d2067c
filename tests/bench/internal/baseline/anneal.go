package baseline

import (
	"math"
	"slices"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

const (
	hottest, coldest = 20.0, 0.1
	brokenRuleCost   = 100
	batch            = 1 << 12 // draws at one temperature
)

// Anneal is simulated annealing for timetabling. A move takes a lecture to another cell, and swaps it with the lecture
// that is there, if any. One that mends hard rules is always taken. One that breaks them is given up at once, unless
// the temperature pays for that. The curve has the cheapest solution so far.
func Anneal(p *problem.Timetabling, limits Limits) (r Result) {
	began, random := time.Now(), random(limits.Seed)
	t := newTimetable(p, &random)
	if t == nil {
		return Result{Score: p.Score(nil)}
	}
	var exponential [1 << 12]float32 // quantiles, which spare each move a logarithm
	for i := range exponential {
		exponential[i] = float32(-math.Log((float64(i) + 0.5) / float64(len(exponential))))
	}
	best, bestBroken, bestCost := slices.Clone(t.lectures), t.broken, t.cost
	lectures, cells := uint64(len(t.lectures)), uint64(len(t.cells))
	for draws := int64(0); bestBroken > 0 || bestCost > 0; draws += batch {
		spent := limits.spent(began, draws)
		if spent >= 1 {
			break
		}
		temperature := float32(hottest * math.Pow(coldest/hottest, spent))
		for range batch {
			bits := random.next() // 26 bits for the lecture, 26 for the cell, 12 for the threshold
			l, to := int32(bits>>38*lectures>>26), &t.cells[bits>>12&(1<<26-1)*cells>>26]
			a := t.lectures[l].course
			if to.course == a {
				continue
			}
			r.Moves++
			from := &t.cells[t.lectures[l].cell]
			broken := t.brokenDelta(from, to)
			allowance := int32(temperature*exponential[bits%uint64(len(exponential))]) - brokenRuleCost*broken
			if allowance < 0 {
				continue
			}
			r.Costed++
			cost := t.costDelta(from, to)
			if cost > allowance && broken >= 0 {
				continue
			}
			r.Steps++
			t.swap(from, to)
			t.broken, t.cost = t.broken+broken, t.cost+cost
			if t.broken < bestBroken || t.broken == bestBroken && t.cost < bestCost {
				copy(best, t.lectures)
				bestBroken, bestCost = t.broken, t.cost
			}
		}
		if bestBroken == 0 && (len(r.Curve) == 0 || float64(bestCost) < r.Curve[len(r.Curve)-1].Cost) {
			r.Curve = append(r.Curve, Point{time.Since(began).Seconds(), float64(bestCost)})
		}
	}
	r.Elapsed, r.Picks, r.Score = time.Since(began), picksOf(best), problem.Score{Broken: int(bestBroken), Cost: float64(bestCost)}
	return r
}
