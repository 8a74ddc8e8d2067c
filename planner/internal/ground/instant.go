package ground

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// onInstants compares two dates or times, or counts the days between them, as numbers. That takes a table for each
// side, where the function itself would take one for their combinations. It reports false for anything else.
func (g *Grounder) onInstants(e *algebra.Expr, args []value) (value, bool) {
	if e.Order == algebra.Unordered && e.Op != algebra.Days {
		return value{}, false
	}
	var sides [2]value
	for i := range sides {
		if !types.IsTime(e.Args[i].Like.Type(g.ctx)) || args[i].kind != coded {
			return value{}, false
		}
		var listed bool
		if sides[i], listed = g.table(g.instants(e.Op == algebra.Days), args[i:i+1], caseLimit); !listed || sides[i].kind != exact {
			return value{}, false
		}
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
