package execute

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
)

// shortcut answers the one aggregate of g over a whole table without reading it all: COUNT(*) from the table's
// count, MIN and MAX from an end of an index. It is nil for anything else.
func (c *compiler) shortcut(r relation, aggregate sql.Expression, g *grouping) operator {
	if len(r.inputs) != 1 || len(r.conditions) > 0 || r.inputs[0].table == nil {
		return nil
	}
	t, result := r.inputs[0].table, g.results[0]
	switch aggregate := aggregate.(type) {
	case *aggregation.Count:
		if literal, ok := aggregate.Child.(*expression.Literal); ok && literal.Value() != nil && t.counted {
			rows := int64(r.inputs[0].estimate)
			return func(_ *sql.Context, frame sql.Row, emit func() error) error {
				frame[result] = rows
				return emit()
			}
		}
	case *aggregation.Min:
		return t.indexEnd(c.ctx, aggregate.Child, false, result)
	case *aggregation.Max:
		return t.indexEnd(c.ctx, aggregate.Child, true, result)
	}
	return nil
}

func (t *table) indexEnd(ctx *sql.Context, e sql.Expression, last bool, result int) operator {
	for _, candidate := range t.indexes {
		ordered, ok := candidate.Index.(sql.OrderedIndex)
		if !ok || len(candidate.slots) == 0 || !searchable(ctx, e, candidate.slots[0], e) ||
			ordered.Order(ctx) != sql.IndexOrderAsc || last && !ordered.Reversible(ctx) {
			continue
		}
		search, err := sql.NewMySQLIndexBuilder(ctx, ordered).IsNotNull(ctx, ordered.Expressions()[0]).Build(ctx)
		if err != nil || !ordered.CanSupport(ctx, search.Ranges.ToRanges()...) {
			continue
		}
		search.IsReverse = last
		found := newStop()
		return func(ctx *sql.Context, frame sql.Row, emit func() error) error {
			frame[result] = nil
			err := t.search(ctx, search, frame, func() error {
				frame[result] = frame[candidate.slots[0]]
				return found
			})
			if err = except(err, found); err != nil {
				return err
			}
			return emit()
		}
	}
	return nil
}
