package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// Framed mends the frame that reaches from the start of the partition to the row's last peer, which is the default
// under ORDER BY. The library finds the peers by the first sort key alone, and misplaces NULLs.
func Framed(window *sql.WindowDefinition) *sql.WindowDefinition {
	if window == nil || len(window.OrderBy) == 0 {
		return window
	}
	switch window.Frame.(type) {
	case nil, *plan.RangeUnboundedPrecedingToCurrentRowFrame:
		framed := *window
		framed.Frame = runningFrame{plan.NewRangeUnboundedPrecedingToCurrentRowFrame()}
		return &framed
	}
	return window
}

type runningFrame struct{ sql.WindowFrame }

func (runningFrame) NewFramer(window *sql.WindowDefinition) (sql.WindowFramer, error) {
	return runningFramer{WindowFramer: aggregation.NewPeerGroupFramer(window.OrderBy.ToExpressions())}, nil
}

// runningFramer stretches each group of peers back to start.
type runningFramer struct {
	sql.WindowFramer
	start int
}

func (f runningFramer) FirstIdx() int { return f.start }

func (f runningFramer) NewFramer(partition sql.WindowInterval) (sql.WindowFramer, error) {
	peers, err := f.WindowFramer.NewFramer(partition)
	return runningFramer{peers, partition.Start}, err
}

func (f runningFramer) Next(ctx *sql.Context, rows sql.WindowBuffer) (sql.WindowInterval, error) {
	peers, err := f.WindowFramer.Next(ctx, rows)
	return sql.WindowInterval{Start: f.start, End: peers.End}, err
}

func (f runningFramer) Interval() (sql.WindowInterval, error) {
	peers, err := f.WindowFramer.Interval()
	return sql.WindowInterval{Start: f.start, End: peers.End}, err
}
