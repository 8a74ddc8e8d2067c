package binding

import (
	"fmt"
	"slices"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// tickOf returns the unit of a gap between dates or times, in microseconds, or 0 if the sides are anything else.
// It is a day if they are, or are computed from, dates, and otherwise a minute.
func tickOf(ctx *sql.Context, sides []sql.Expression) int64 {
	if slices.ContainsFunc(sides, func(e sql.Expression) bool { return !types.IsTime(mendedType(ctx, e)) }) {
		return 0
	}
	var hasDate func(e sql.Expression) bool
	hasDate = func(e sql.Expression) bool {
		return types.IsDateType(e.Type(ctx)) || slices.ContainsFunc(e.Children(), hasDate)
	}
	if hasDate(sides[0]) && hasDate(sides[1]) {
		return (24 * time.Hour).Microseconds()
	}
	return time.Minute.Microseconds()
}

// TicksBetween computes a gap that has a Tick, between two values that are not NULL.
func (m *Measure) TicksBetween(ctx *sql.Context, left, right any) (int64, error) {
	var instants [2]int64
	for i, side := range []any{left, right} {
		converted, _, err := types.DatetimeMaxPrecision.Convert(ctx, side)
		instant, ok := converted.(time.Time)
		if err != nil || !ok {
			return 0, fmt.Errorf("%v is not a date or a time", side)
		}
		instants[i] = instant.UnixMicro()
	}
	gap := instants[0] - instants[1]
	if m.Kind == NotBelow {
		gap++
	}
	return (max(0, gap) + m.Tick - 1) / m.Tick, nil
}
