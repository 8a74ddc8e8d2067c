package execute

import (
	"errors"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// table is a stored table whose rows fill consecutive slots.
type table struct {
	sql.Table
	slots   slots
	indexes []index
	counted bool // the input's estimate is exact
}

func (c *compiler) table(n *plan.ResolvedTable) (relation, error) {
	if plan.IsDualTable(n.Table) {
		return relation{columns: []column{{table: "dual", value: expression.NewLiteral(nil, types.Null)}}}, nil
	}
	_, virtual := n.Table.(*plan.VirtualColumnTable)
	if db := n.Database(); virtual || db != nil && strings.EqualFold(db.Name(), sql.InformationSchemaDatabaseName) {
		return c.foreign(n)
	}
	r, in := c.source(n)
	t := &table{Table: n.Table, slots: in.slots}
	in.table, in.run = t, t.scan
	if counted, ok := n.Table.(sql.StatisticsTable); ok {
		rows, exact, err := counted.RowCount(c.ctx)
		if err != nil {
			return r, err
		}
		in.estimate, t.counted = float64(rows), exact
	}
	return r, t.findIndexes(c.ctx)
}

func (t *table) scan(ctx *sql.Context, frame sql.Row, emit func() error) error {
	partitions, err := t.Partitions(ctx)
	if err != nil {
		return err
	}
	return drain(ctx, sql.NewTableRowIter(ctx, t.Table, partitions), frame, t.slots, emit)
}

// drain emits the iterator's rows and closes it.
func drain(ctx *sql.Context, rows sql.RowIter, frame sql.Row, into slots, emit func() error) (err error) {
	defer func() {
		if closeErr := rows.Close(ctx); closeErr != nil {
			err = closeErr
		}
	}()
	for {
		row, err := rows.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		into.restore(frame, row)
		if err := emit(); err != nil {
			return err
		}
	}
}

// foreign has the library read a source that refers to nothing outside itself.
func (c *compiler) foreign(n plan.TableIdNode) (relation, error) {
	if _, stored := n.(*plan.ResolvedTable); !stored && refersOutside(n) {
		return relation{}, ErrUnsupported
	}
	r, in := c.source(n)
	fields := make([]sql.Expression, len(r.columns))
	for i, col := range r.columns {
		fields[i] = expression.NewGetFieldWithTable(int(col.id), int(n.Id()), col.typ(c.ctx), "", col.table, col.name, true)
		if strings.Contains(col.name, sql.HiddenSystemColumnPrefix) { // belongs to an index on an expression
			fields[i] = expression.NewLiteral(nil, types.Null)
		}
	}
	optimised, err := c.library.Optimise(c.ctx, plan.NewProject(c.ctx, fields, n))
	if err != nil {
		return r, err
	}
	in.run = func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		rows, err := c.library.Build(ctx, optimised, nil)
		if err != nil {
			return err
		}
		return drain(ctx, rows, frame, in.slots, emit)
	}
	return r, nil
}

func refersOutside(n sql.Node) bool {
	if holder, ok := n.(sql.Expressioner); ok {
		for _, e := range holder.Expressions() {
			if e != nil && contains(e, isReference) {
				return true
			}
		}
	}
	for _, child := range n.Children() {
		if refersOutside(child) {
			return true
		}
	}
	return false
}

func isReference(e sql.Expression) bool {
	switch e.(type) {
	case *expression.GetField, *plan.Subquery:
		return true
	}
	return false
}
