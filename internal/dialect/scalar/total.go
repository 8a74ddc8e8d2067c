package scalar

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// total is SUM or AVG: DECIMAL and exact over integers and decimals, DOUBLE over anything else.
type total struct {
	name   string
	arg    sql.Expression
	id     sql.ColumnId
	window *sql.WindowDefinition
}

var _ sql.Aggregation = (*total)(nil)

func (t *total) FunctionName() string          { return t.name }
func (t *total) Description() string           { return "returns the " + t.name + " of expr in all rows." }
func (t *total) Id() sql.ColumnId              { return t.id }
func (t *total) Window() *sql.WindowDefinition { return t.window }
func (t *total) Resolved() bool                { return t.arg.Resolved() }
func (t *total) IsNullable(*sql.Context) bool  { return true }

func (t *total) CollationCoercibility(*sql.Context) (sql.CollationID, byte) {
	return sql.Collation_binary, numberCoercibility
}

func (t *total) Type(ctx *sql.Context) sql.Type {
	if shape := t.shape(ctx); shape.exact {
		return decimalType(shape.scale)
	}
	return types.Float64
}

func (t *total) shape(ctx *sql.Context) *sumShape {
	average := t.name == "avg"
	scale := min(scaleOf(ctx, t.arg)+int32(quotientDigits*one(average)), maxScale)
	return &sumShape{average: average, exact: isExact(t.arg.Type(ctx)), scale: scale}
}

func (t *total) String() string {
	text := strings.ToUpper(t.name) + "(" + t.arg.String() + ")"
	if t.window != nil {
		text += " " + t.window.String()
	}
	return text
}

func (t *total) Eval(*sql.Context, sql.Row) (any, error) {
	return nil, aggregation.ErrEvalUnsupportedOnAggregation.New(t.name)
}

func (t *total) Children() []sql.Expression {
	if t.window == nil {
		return []sql.Expression{t.arg}
	}
	return append([]sql.Expression{t.arg}, t.window.ToExpressions()...)
}

func (t *total) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) == 0 {
		return nil, sql.ErrInvalidChildrenNumber.New(t, 0, 1)
	}
	changed := *t
	changed.arg = children[0]
	var err error
	if len(children) > 1 && t.window != nil {
		changed.window, err = t.window.FromExpressions(ctx, children[1:])
	}
	return &changed, err
}

func (t *total) WithId(id sql.ColumnId) sql.IdExpression {
	changed := *t
	changed.id = id
	return &changed
}

func (t *total) WithWindow(_ *sql.Context, window *sql.WindowDefinition) sql.WindowAdaptableExpression {
	changed := *t
	changed.window = window
	return &changed
}

func (t *total) NewBuffer(ctx *sql.Context) (sql.AggregationBuffer, error) {
	return Buffers(ctx, t)(ctx)
}

func (t *total) NewWindowFunction(ctx *sql.Context) (sql.WindowFunction, error) {
	w := &windowTotal{arg: t.arg, shape: t.shape(ctx), framer: aggregation.NewPartitionFramer()}
	var err error
	if window := Framed(t.window); window != nil && window.Frame != nil {
		w.framer, err = window.Frame.NewFramer(window)
	}
	return w, err
}

// windowTotal answers each frame as the difference of two running sums.
type windowTotal struct {
	arg    sql.Expression
	shape  *sumShape
	framer sql.WindowFramer
	start  int
	before []sum // before[i] covers the partition's first i rows
}

func (w *windowTotal) Dispose(*sql.Context)            {}
func (w *windowTotal) DefaultFramer() sql.WindowFramer { return w.framer }

func (w *windowTotal) StartPartition(ctx *sql.Context, partition sql.WindowInterval, rows sql.WindowBuffer) error {
	running := sum{shape: w.shape}
	w.start, w.before = partition.Start, append(w.before[:0], running)
	for _, row := range rows[partition.Start:partition.End] {
		value, err := w.arg.Eval(ctx, row)
		if value != nil && err == nil {
			err = running.add(ctx, value)
		}
		if err != nil {
			return err
		}
		w.before = append(w.before, running)
	}
	return nil
}

func (w *windowTotal) Compute(_ *sql.Context, frame sql.WindowInterval, _ sql.WindowBuffer) (any, error) {
	from, to := max(frame.Start-w.start, 0), min(frame.End-w.start, len(w.before)-1)
	if to <= from {
		return nil, nil
	}
	difference, err := w.before[to].without(w.before[from])
	if err != nil {
		return nil, err
	}
	return difference.result()
}
