package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/circuit"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/randomspec"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner"
)

// drawn is a random problem with its compiled model, in a random state.
type drawn struct {
	fixture
	plan   *planner.Plan
	random *rand.Rand
	state  *circuit.State
}

func drawFixture(t *rapid.T, size randomspec.Size) fixture {
	problem := randomspec.Draw(t, size)
	// These are large enough for the indexes that small problems do without.
	if size == randomspec.Medium && rapid.IntRange(0, 99).Draw(t, "large")%10 == 5 {
		problem.Setup, problem.Specification = rapid.SampledFrom([]func() ([]string, string){roundTrip, school}).Draw(t, "problem")()
	}
	t.Log(problem)
	return newFixture(t, problem.Setup, problem.Specification)
}

// skipIfTooLarge skips a problem that is refused for its numbers, as products of wide intervals are.
func skipIfTooLarge(t *rapid.T, err error) {
	t.Helper()
	if errors.Is(err, model.ErrOverflow) || err != nil && strings.Contains(err.Error(), "out of range") {
		t.Skip(err)
	}
	must(t, err)
}

func newRandom(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

func draw(t *rapid.T) drawn {
	d := drawn{fixture: drawFixture(t, randomspec.Medium), random: newRandom(t)}
	if d.plan = d.fixture.plan(t, solve.AutoEvaluator); d.plan == nil {
		t.Skip("a row has no option")
	}
	options := drawState(d.random, d.plan.Model)
	if len(options) == 0 {
		t.Skip("there is nothing to move")
	}
	c, err := circuit.New(context.Background(), d.plan.Model)
	must(t, err)
	d.state = c.NewState()
	d.state.Reset(options)
	skipIfTooLarge(t, d.state.Err())
	return d
}

// move draws up to three changes, or an exchange, and returns them with the state that they lead to.
func (d drawn) move() (move []circuit.Change, after []int64) {
	m := d.plan.Model
	for range 20 {
		before := d.state.Options(nil)
		after = slices.Clone(before)
		for range 1 + d.random.IntN(3) {
			x, y := d.random.IntN(len(after)), d.random.IntN(len(after))
			if m.Variables[x].Domain == m.Variables[y].Domain && d.random.IntN(2) == 0 {
				after[x], after[y] = after[y], after[x]
			} else {
				after[x] = drawOption(d.random, m.Variables[x].Domain)
			}
		}
		if keepsDistinct(m, after) {
			for i := range after {
				if after[i] != before[i] {
					move = append(move, circuit.Change{Variable: int32(i), Option: after[i]})
				}
			}
			return move, after
		}
	}
	return nil, d.state.Options(nil)
}

func (d drawn) point() *model.Point {
	point := &model.Point{Options: d.state.Options(nil), Violations: d.state.Violations()}
	for level := range d.plan.Model.Levels {
		point.Levels = append(point.Levels, d.state.Level(level))
	}
	return point
}

// penalty computes the weighted cost of a state from scratch.
func (d drawn) penalty(t *rapid.T, options []int64) (penalty float64) {
	values, err := d.plan.Model.Evaluate(options)
	skipIfTooLarge(t, err)
	for i, cause := range d.plan.Model.Causes {
		penalty += d.state.Weight(int32(i)) * float64(cause.Cost.In(values))
	}
	return penalty
}

func near(a, b, size float64) bool { return math.Abs(a-b) <= 1e-9*(1+size) }

// Each incremental score equals evaluation from scratch, by the model's slow twin and by ordinary SQL.
func TestIncrementalScoresAreRight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t)
		m := d.plan.Model
		for step := range 24 {
			if len(m.Causes) > 0 {
				d.state.SetWeight(d.random.Int32N(int32(len(m.Causes))), float64(1+d.random.IntN(5)))
			}
			before := d.point()
			move, after := d.move()
			want, err := pointOf(m, after)
			skipIfTooLarge(t, err)
			from, to := d.penalty(t, before.Options), d.penalty(t, after)
			if got := d.state.Try(move); !near(got, to-from, to+from) {
				t.Fatalf("move %v from %v has penalty %v, want %v", move, before.Options, got, to-from)
			}
			d.state.Finish()
			for level := range m.Levels {
				if got := before.Levels[level] + d.state.Rise(level); got != want.Levels[level] {
					t.Fatalf("move %v from %v leads to %d at level %d, want %d", move, before.Options, got, level, want.Levels[level])
				}
			}
			if d.random.IntN(3) == 0 {
				d.state.Undo()
				want = before
			} else {
				d.state.Commit()
			}
			got := d.point()
			if !slices.Equal(got.Options, want.Options) || got.Beats(want) || want.Beats(got) {
				t.Fatalf("after move %v the state is %+v, want %+v", move, got, want)
			}
			if step%3 == 0 {
				_, err = d.plan.Verify(d.ctx, got)
				skipIfTooLarge(t, err)
			}
		}
	})
}

// eachChange calls visit with what each option of a variable does, found one trial at a time.
func (d drawn) eachChange(t *rapid.T, variable int32, visit func(option int64, penalty float64, rises []int64)) {
	rises := make([]int64, len(d.plan.Model.Levels))
	for option := range min(d.plan.Model.Variables[variable].Domain.Size(), 20) {
		penalty := d.state.Try([]circuit.Change{{Variable: variable, Option: option}})
		d.state.Finish()
		for level := range rises {
			rises[level] = d.state.Rise(level)
		}
		d.state.Undo()
		skipIfTooLarge(t, d.state.Err())
		visit(option, penalty, rises)
	}
}

func (d drawn) wander() {
	move, _ := d.move()
	d.state.Try(move)
	d.state.Commit()
}

func TestJointScoresEqualSingleTrials(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t)
		for range 8 {
			d.wander()
			variable, objective := d.random.Int32N(int32(len(d.plan.Model.Variables))), d.random.IntN(3) > 0
			if d.plan.Model.Variables[variable].Domain.Size() > circuit.JointSize {
				continue
			}
			scores := d.state.ScoreOptions(variable, objective)
			d.eachChange(t, variable, func(option int64, penalty float64, rises []int64) {
				if !near(scores.Penalty[option], penalty, float64(d.state.Violations())+math.Abs(penalty)) {
					t.Fatalf("option %d of variable %d has the joint penalty %v, want %v", option, variable, scores.Penalty[option], penalty)
				}
				if kept := d.state.Pressures(variable); kept != nil && d.state.FinedAt(variable) == 0 {
					if got := kept[option] - kept[d.state.Option(variable)]; !near(got, penalty, math.Abs(penalty)) {
						t.Fatalf("option %d of variable %d has the pressure %v, want %v", option, variable, got, penalty)
					}
				}
				for level := 0; objective && level < len(rises); level++ {
					if got := scores.Rises[level][option]; got != rises[level] {
						t.Fatalf("option %d of variable %d adds %d to level %d jointly, want %d", option, variable, got, level, rises[level])
					}
				}
			})
		}
	})
}

// Proposition 1 of Mancini, Flener and Pearson: the moves drawn from a cause hold all that improve it.
func TestCausesPointToEveryImprovingMove(t *testing.T) {
	var improving, filtered int
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t)
		m := d.plan.Model
		if d.wander(); m.Costly {
			t.Skip("a recomputed rule points to every variable")
		}
		blamed := map[int32][]int32{}
		for _, cause := range d.state.Broken() {
			blamed[cause] = slices.Clone(d.state.Blame(cause))
			filtered += len(m.Variables) - len(blamed[cause])
		}
		improvers, options := slices.Clone(d.state.Improvers()), d.state.Options(nil)
		for variable := range int32(len(m.Variables)) {
			d.eachChange(t, variable, func(option int64, _ float64, rises []int64) {
				after := slices.Clone(options)
				after[variable] = option
				values, err := m.Evaluate(after)
				must(t, err)
				for cause, variables := range blamed {
					if m.Causes[cause].Cost.In(values) >= d.state.Cost(cause) {
						continue
					}
					if improving++; !slices.Contains(variables, variable) {
						t.Fatalf("option %d of variable %d improves cause %d, which blames only %v", option, variable, cause, variables)
					}
				}
				if slices.ContainsFunc(rises, func(rise int64) bool { return rise < 0 }) && !slices.Contains(improvers, variable) {
					t.Fatalf("option %d of variable %d improves the objective, but only %v are named", option, variable, improvers)
				}
			})
		}
	})
	if improving == 0 || filtered == 0 {
		t.Errorf("%d improving moves were seen and %d variables were filtered out; the test needs both", improving, filtered)
	}
}

// bruteForce tries every state of a model whose rules all run as SQL, and returns the best, or nil without any.
func bruteForce(t *rapid.T, m *model.Model) (best *model.Point) {
	options := make([]int64, len(m.Variables))
	for more := true; more; {
		if keepsDistinct(m, options) {
			point, err := pointOf(m, slices.Clone(options))
			if skipIfTooLarge(t, err); point.Beats(best) {
				best = point
			}
		}
		more = false
		for i := 0; i < len(options) && !more; i++ {
			options[i] = (options[i] + 1) % m.Variables[i].Domain.Size()
			more = options[i] > 0
		}
	}
	return best
}

func TestSmallOptimaEqualBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawFixture(t, randomspec.Tiny)
		var best *model.Point
		plan := f.plan(t, solve.Recompute)
		if plan != nil {
			best = bruteForce(t, plan.Model)
		}
		engine := rapid.SampledFrom([]solve.Engine{solve.AutoEngine, solve.Exact, solve.Exact}).Draw(t, "engine")
		answer := f.solve(t, func(r *Request) { r.Options.Engine = engine })
		want := solve.Infeasible
		if best.IsSolution() {
			if want = solve.Feasible; plan.HasObjective() {
				want = solve.Optimal
			}
		}
		if answer.Status != want {
			t.Fatalf("status is %s, want %s", answer.Status, want)
		}
		if want != solve.Optimal {
			return
		}
		snapshot, err := planner.Read(f.ctx, f.bound, f.memory)
		must(t, err)
		options, err := snapshot.Match(f.ctx, answer.Solution)
		must(t, err)
		got, err := pointOf(plan.Model, options)
		if must(t, err); best.Beats(got) {
			t.Fatalf("the answer costs %v, but %v costs %v", got.Levels, best.Options, best.Levels)
		}
	})
}
