package execute

import (
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation/window"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// window has the library compute window functions over copies of the frame.
func (c *compiler) window(n *plan.Window, outer *scope) (relation, error) {
	m := c.mark()
	r, err := c.relation(n.Child, outer)
	if err != nil {
		return r, err
	}
	s, own, source := r.scope(outer), r.slots(), r.operator()
	position, positionSlot := c.inSlot(column{name: "position"}, types.Int64, false)
	outputs, results := []sql.Expression{position.value}, slots{positionSlot}
	r.columns, err = c.selection(n.SelectExprs, s, func(f sql.WindowAdaptableExpression, slot int) {
		if _, aggregates := f.(sql.Aggregation); aggregates || isLastValue(f) {
			f = f.WithWindow(c.ctx, scalar.Framed(f.Window()))
		}
		outputs, results = append(outputs, f), append(results, slot)
	})
	if err != nil {
		return r, err
	}
	r.hidden = s.columns
	return c.seal(r, m, func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		var frames []sql.Row
		err := source(ctx, frame, func() error {
			frame[positionSlot] = int64(len(frames))
			frames = append(frames, slices.Clone(frame))
			return nil
		})
		if err != nil || len(frames) == 0 {
			return err
		}
		rows, err := c.library.Build(ctx, plan.NewWindow(outputs, &givenRows{rows: frames}), nil)
		if err != nil {
			return err
		}
		return drain(ctx, rows, frame, results, func() error {
			saved := frames[frame[positionSlot].(int64)]
			for _, slot := range own {
				frame[slot] = saved[slot]
			}
			return emit()
		})
	}, results...), nil
}

func isLastValue(f sql.Expression) bool {
	_, ok := f.(*window.LastValue)
	return ok
}

// givenRows is a plan node of rows that are already there.
type givenRows struct {
	plan.Nothing
	rows []sql.Row
}

func (g *givenRows) RowIter(*sql.Context, sql.Row) (sql.RowIter, error) {
	return sql.RowsToRowIter(g.rows...), nil
}
