package search

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

// drawModel mixes the shapes that the styles and moves look for, so that each also meets ones that it must leave alone.
func drawModel(t *rapid.T) *model.Model {
	rows := rapid.IntRange(8, 16).Draw(t, "rows")
	size := rapid.SampledFrom([]int{2, 5, rows, 2 * rows, 70, 5000}).Draw(t, "options")
	domain := model.Interval(0, 1, int64(size), rapid.IntRange(0, 5).Draw(t, "nullable") == 0)
	if size < 100 && rapid.Bool().Draw(t, "listed") {
		domain = list(size)
	}
	d := newDraft(rows, domain, size >= rows && rapid.Bool().Draw(t, "distinct"))
	random := newDice(rapid.Uint64().Draw(t, "data"), 0)
	number := func(int) int64 { return random.below64(20) }
	table := func() *model.Table {
		values := make([]int64, min(size, 70))
		for i := range values {
			values[i] = number(i)
		}
		return model.NewTable(values)
	}
	each := func(count int, term func(i int) model.Term) (terms []model.Term) {
		for i := range count {
			terms = append(terms, term(i))
		}
		return terms
	}
	pairs := func(term func(x, y model.Term) model.Term) []model.Term {
		return each(rows*rows/2, func(int) model.Term { return term(d.choices[random.below(rows)], d.choices[random.below(rows)]) })
	}
	loads := func() []model.Term { return each(min(size, 8), func(i int) model.Term { return d.load(i, number) }) }
	families := rapid.SampledFrom([]func() []model.Term{
		func() []model.Term {
			return each(rows, func(i int) model.Term { return d.Lookup(table(), d.choices[i]) })
		},
		func() []model.Term {
			return each(rows, func(i int) model.Term { return d.Is(d.choices[i], number(i)) })
		},
		func() []model.Term { return pairs(d.Equal) },
		func() []model.Term {
			return pairs(func(x, y model.Term) model.Term { return d.Equal(x.Plus(1), y).Times(number(0)) })
		},
		func() []model.Term {
			return pairs(func(x, y model.Term) model.Term { return d.Positive(d.Abs(d.Subtract(x, y)).Times(-1).Plus(number(0))) })
		},
		func() []model.Term {
			return each(rows-1, func(i int) model.Term {
				return d.Positive(d.Subtract(d.choices[i], d.choices[i+1]).Plus(number(i) - 5))
			})
		},
		func() []model.Term {
			all := loads()
			return each(len(all), func(i int) model.Term { return d.Positive(all[i].Plus(-4 * number(i))) })
		},
		func() []model.Term {
			all := each(min(size, 70), func(i int) model.Term { return d.load(i, func(int) int64 { return 1 }) })
			return each(len(all), func(i int) model.Term { return d.AtLeast(all[i], 1).Times(30) })
		},
		func() []model.Term { return []model.Term{d.greatest(d.choices)} },
		func() []model.Term { return []model.Term{d.greatest(loads())} },
	})
	for range rapid.IntRange(0, 2).Draw(t, "checks") {
		for _, cost := range families.Draw(t, "check")() {
			if !cost.IsConstant() {
				d.Require(0, cost)
			}
		}
	}
	return d.minimise(each(rapid.IntRange(0, 2).Draw(t, "levels"), func(int) model.Term {
		return d.sum(func(add func(model.Term)) {
			for range rapid.IntRange(1, 2).Draw(t, "parts") {
				sign := rapid.SampledFrom([]int64{1, 1, -1}).Draw(t, "sign")
				for _, cost := range families.Draw(t, "cost")() {
					add(cost.Times(sign))
				}
			}
		})
	})...)
}

func TestEveryShapeGivesATrueAndRepeatableAnswer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		r := request(rapid.Uint64().Draw(t, "seed"), rapid.SampledFrom([]int64{1, 300, 4000, 25_000}).Draw(t, "moves"))
		r.Threads = rapid.IntRange(1, 2).Draw(t, "threads")
		result, err := Run(context.Background(), m, r)
		if err != nil || result.Moves > r.MoveLimit {
			t.Fatalf("the search made %d moves, and gave %v", result.Moves, err)
		}
		options := result.Best.Options
		violations, objective := evaluate(t, m, options)
		for _, level := range result.Best.Levels {
			objective -= level
		}
		if violations != result.Best.Violations || objective != 0 {
			t.Fatalf("%+v has %d violations, and its levels are off by %d", result.Best, violations, objective)
		}
		taken := slices.DeleteFunc(slices.Sorted(slices.Values(options)), func(o int64) bool { return o == m.Variables[0].Domain.Null() })
		if m.Views[0].Distinct[0] && len(taken) > len(slices.Compact(taken)) {
			t.Fatalf("%v breaks DISTINCT", options)
		}
		if again, _ := Run(context.Background(), m, r); !slices.Equal(again.Best.Options, options) {
			t.Fatalf("the same request gave %v and %v", options, again.Best.Options)
		}
	})
}
