package ground

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// onInstants compares two dates or times, or counts the days between them, as numbers. That takes a table for each
// side, where the function itself would take one for their combinations. It reports false for anything else.
func (g *Grounder) onInstants(e *algebra.Expr, args []value) (value, bool) {
	if e.Order == algebra.Unordered && e.Op != algebra.Days {
		return value{}, false
	}
	sides, listed := g.asInstants(e, args[0], args[1])
	if !listed {
		return value{}, false
	}
	switch e.Order {
	case algebra.Before:
		return g.compare(algebra.Less, sides[0], sides[1]), true
	case algebra.NotAfter:
		return g.compare(algebra.LessOrEqual, sides[0], sides[1]), true
	case algebra.After:
		return g.compare(algebra.Less, sides[1], sides[0]), true
	case algebra.NotBefore:
		return g.compare(algebra.LessOrEqual, sides[1], sides[0]), true
	}
	return g.arithmetic(algebra.Subtract, sides[:]), true
}

// asInstants returns the two arguments of e as numbers, if they are dates or times that can be listed.
func (g *Grounder) asInstants(e *algebra.Expr, x, y value) (sides [2]value, listed bool) {
	for i, v := range [...]value{x, y} {
		if !types.IsTime(e.Args[i].Like.Type(g.ctx)) || v.kind != coded {
			return sides, false
		}
		if sides[i], listed = g.table(g.instants(e.Op == algebra.Days), []value{v}, caseLimit); !listed || sides[i].kind != exact {
			return sides, false
		}
	}
	return sides, true
}

// ticks computes a gap between dates or times.
func (g *Grounder) ticks(e *algebra.Expr, x, y value) model.Term {
	m, known := e.Measure, g.And(x.null.Not(), y.null.Not())
	if known == model.False {
		return model.False
	}
	sides, listed := g.asInstants(e, x, y)
	if !listed {
		d := g.dictionary
		f := &mapping{key: tableKey{expr: e}, kind: exact, apply: func(args []datum) datum {
			if args[0].kind == null || args[1].kind == null {
				return datum{kind: exact}
			}
			ticks, err := m.TicksBetween(d.ctx, d.box(args[0], nil), d.box(args[1], nil))
			check(err)
			return datum{n: ticks, kind: exact}
		}}
		v, ok := g.table(f, []value{x, y}, g.TableLimit())
		if !ok {
			v = g.call(f, []value{x, y})
		}
		return g.Positive(v.number)
	}
	gap := g.Subtract(sides[0].number, sides[1].number)
	if m.Kind == binding.NotBelow {
		gap = gap.Plus(1)
	}
	return g.weigh(known, g.Positive(g.Ceiling(gap, m.Tick)))
}

// instants maps a date or a time to microseconds or to days. It leaves alone any other value, and the zero date.
func (g *Grounder) instants(inDays bool) *mapping {
	const day = int64(24 * time.Hour / time.Microsecond)
	name := "microseconds"
	if inDays {
		name = "days"
	}
	return &mapping{key: tableKey{other: name}, apply: func(args []datum) datum {
		instant, ok := g.box(args[0], nil).(time.Time)
		if !ok || instant.Year() < 1000 || instant.UnixMicro() > model.Limit/4 {
			return args[0]
		}
		if inDays {
			return datum{n: instant.Truncate(24*time.Hour).UnixMicro() / day, kind: exact}
		}
		return datum{n: instant.UnixMicro(), kind: exact}
	}}
}
