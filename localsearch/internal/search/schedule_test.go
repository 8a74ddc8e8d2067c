package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

type job struct {
	length, demand int64
	machine        int
	after          []int
}

// project returns a model of the least makespan. Jobs of one machine keep apart, and the demands of those that run
// together stay within a capacity.
func project(jobs []job, horizon int, capacity int64) *model.Model {
	d := newDraft(len(jobs), interval(horizon), false)
	var ends []model.Term
	// covers says whether b runs at a's start.
	covers := func(a, b int) model.Term {
		gap := d.Subtract(d.choices[a], d.choices[b])
		return d.And(d.AtLeast(gap, 0), d.AtLeast(gap, jobs[b].length).Not())
	}
	for a, j := range jobs {
		ends = append(ends, d.choices[a].Plus(j.length))
		for _, b := range j.after {
			d.Require(0, d.Subtract(ends[b], d.choices[a]))
		}
		for b := range a {
			if jobs[b].machine == j.machine {
				d.Require(0, d.Or(covers(a, b), covers(b, a)))
			}
		}
		d.Require(0, d.sum(func(add func(model.Term)) {
			for b := range jobs {
				add(covers(a, b).Times(jobs[b].demand))
			}
		}).Plus(-capacity))
	}
	return d.minimise(d.greatest(ends))
}

// The model is the slow twin: it finds no fault in a schedule, and finds one wherever a task starts just before.
func TestSchedulesAreSolutionsWithoutSlack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		jobs := make([]job, rapid.IntRange(3, 8).Draw(t, "jobs"))
		for i := range jobs {
			jobs[i] = job{length: rapid.Int64Range(1, 9).Draw(t, "length"), demand: rapid.Int64Range(0, 4).Draw(t, "demand")}
			if i > 1 {
				jobs[i].machine = rapid.IntRange(0, 3).Draw(t, "machine")
				jobs[i].after = rapid.SliceOfN(rapid.IntRange(0, i-1), 0, 2).Draw(t, "after")
			}
		}
		jobs[0].length++ // tasks that only must not start together are no timeline
		m := project(jobs, 100, rapid.Int64Range(4, 9).Draw(t, "capacity"))
		w := lone(t, m, rapid.Uint64().Draw(t, "seed"))
		s := w.scheduler()
		if s == nil {
			t.Fatalf("no timeline was found")
		}
		s.compact()
		starts := w.Options(nil)
		for i, start := range starts {
			earlier := slices.Clone(starts)
			earlier[i] = max(0, start-1)
			if violations, _ := evaluate(t, m, earlier); start > 0 && violations == 0 {
				t.Fatalf("task %d of %v can start earlier", i, starts)
			}
		}
		hood := newNeighbourhood(w, s.arms())
		for range 30 {
			if violations, _ := evaluate(t, m, w.Options(nil)); violations > 0 {
				t.Fatalf("the schedule %v is no solution", w.Options(nil))
			}
			hood.step(w, 1e9)
		}
	})
}

// Each machine's time is cut into jobs, and some jobs wait for one that ends before they start.
func TestLongHorizonsAreFilledWithoutGaps(t *testing.T) {
	const machines, each, makespan = 4, 6, 50_000
	random := rand.New(rand.NewPCG(1, 1))
	var jobs []job
	var ends []int64
	for machine := range machines {
		var start int64
		for _, length := range cutUp(random, makespan, each) {
			j := job{length: length, machine: machine}
			for b, end := range ends {
				if end <= start && random.IntN(3) == 0 {
					j.after = append(j.after, b)
				}
			}
			start += length
			jobs, ends = append(jobs, j), append(ends, start)
		}
	}
	if got := best(t, project(jobs, 4*makespan, 0), 200_000); got != makespan {
		t.Errorf("the makespan is %d, want %d", got, makespan)
	}
}
