package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

// tour returns the model of an order of things with a cost for each step.
func tour(size int, rowsArePlaces, isCyclic bool, step func(a, b int) int64) *model.Model {
	d := newDraft(size, interval(size), true)
	steps, next := make([]int64, size*size), append(count(size + 1)[1:size], 0)
	for i := range steps {
		steps[i] = step(i/size, i%size)
	}
	if !isCyclic {
		next[size-1] = int64(size)
	}
	table, following := model.NewTable(steps), model.NewTable(next)
	return d.minimise(d.sum(func(add func(model.Term)) {
		for a, x := range d.choices {
			for b, y := range d.choices {
				if rowsArePlaces && int64(b) == next[a] {
					add(d.Lookup(table, d.Add(x.Times(int64(size)), y)))
				} else if !rowsArePlaces && a != b {
					add(d.Equal(d.Lookup(following, x), y).Times(step(a, b)))
				}
			}
		}
	}))
}

func TestStepsForetellTheCostOfRerouting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size, isSymmetric := rapid.IntRange(8, 14).Draw(t, "size"), rapid.Bool().Draw(t, "symmetric")
		seed := rapid.Uint64().Draw(t, "seed")
		m := tour(size, rapid.Bool().Draw(t, "rows are places"), rapid.Bool().Draw(t, "cyclic"), func(a, b int) int64 {
			if isSymmetric {
				a, b = min(a, b), max(a, b)
			}
			return 1 + int64(scramble(seed+uint64(a*size+b))%99)
		})
		w := lone(t, m, seed)
		if len(w.routes()) != 1 {
			t.Fatalf("%d routes were found", len(w.routes()))
		}
		r, made := &rerouting{route: w.routes()[0], worker: w}, 0
		for i := range 90 {
			a, dice := r.arms()[i%3], w.random
			foretold, _ := a.run(w, math.Inf(-1))
			isAudited := w.random != dice && len(w.move) > 0
			w.random = dice
			if cost, accepted := a.run(w, math.Inf(1)); accepted && !isAudited {
				if made++; cost != foretold {
					t.Fatalf("a move of arm %d cost %v, and its steps %v", i%3, cost, foretold)
				}
			}
			w.clearMove()
		}
		if made < 10 {
			t.Fatalf("only %d moves were made", made)
		}
	})
}

func TestToursGoRoundACircle(t *testing.T) {
	const size = 60
	at := rand.New(rand.NewPCG(1, 1)).Perm(size)
	for _, rowsArePlaces := range []bool{false, true} {
		m := tour(size, rowsArePlaces, true, func(a, b int) int64 {
			return int64(min((at[a]-at[b]+size)%size, (at[b]-at[a]+size)%size))
		})
		if got := best(t, m, 100_000); got != size {
			t.Errorf("with rows as places %v, the tour is %d long, want %d", rowsArePlaces, got, size)
		}
	}
}

// Each of three queues has eight places, and four things belong one behind the other in each.
func TestQueuesKeepTheirRowsAtTheHead(t *testing.T) {
	const things, queues, places = 12, 3, 8
	d := newDraft(things, list(queues*places), true)
	next := count(queues*places + 1)[1:]
	for queue := range queues {
		next[queue*places+places-1] = -1
	}
	following := model.NewTable(next)
	m := d.minimise(d.sum(func(add func(model.Term)) {
		for thing := 1; thing < things; thing++ {
			add(d.Equal(d.Lookup(following, d.choices[thing-1]), d.choices[thing]).Not().Times(int64(min(1, thing%4))))
		}
	}))
	w := lone(t, m, 1)
	l := w.listsOf(&w.pools[0])
	if l == nil || len(l.places) != queues {
		t.Fatalf("the queues are %+v", l)
	}
	w.jump([]int64{0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13})
	hood := newNeighbourhood(w, (&queueing{lists: l}).arms())
	for range 20_000 {
		hood.step(w, 0.2*w.random.exponential())
		for _, option := range w.Options(nil) {
			if option%places > 0 && w.owners.of(0, option-1) < 0 {
				t.Fatalf("there is a gap in %v", w.Options(nil))
			}
		}
	}
	if w.best.Levels[0] != 0 {
		t.Errorf("%d things are out of line", w.best.Levels[0])
	}
}
