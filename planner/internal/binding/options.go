package binding

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// intervalLimit bounds an interval's values, counted in units of their last decimal place.
const intervalLimit = 500_000_000_000_000_000

// Options are what one row may choose from, for one CHOOSE. Rows with equal options share them.
type Options struct {
	Domain *model.Domain
	Rows   []sql.Row // by option; nil for an interval, whose keys are its scaled values
}

// catalogue holds the different sets of options of one CHOOSE.
type catalogue struct {
	choice *Choice
	charge func(bytes int) error
	sets   []*Options
	byKey  map[string]int
	keys   map[string]int64 // of options
	// The engine hands out the same slice each time for options that do not depend on the row.
	lastResult []sql.Row
	lastSet    int
}

// choiceCall is the expression that stands for a CHOOSE.
type choiceCall struct {
	choice    *Choice
	args      []sql.Expression
	catalogue *catalogue
}

func (c *choiceCall) Resolved() bool               { return true }
func (c *choiceCall) String() string               { return fmt.Sprintf("CHOOSE#%d", c.choice.Index+1) }
func (c *choiceCall) Type(*sql.Context) sql.Type   { return types.Int64 }
func (c *choiceCall) IsNullable(*sql.Context) bool { return false }
func (c *choiceCall) Children() []sql.Expression   { return c.args }

func (c *choiceCall) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	call := &choiceCall{c.choice, children, c.catalogue}
	// While the specification is bound, analysis hands in children whose types are the true ones.
	if c.catalogue == nil && c.choice.IsInterval() {
		return call, c.choice.typeInterval(ctx, children)
	}
	if rows, ok := children[0].(interface{ Columns() sql.Schema }); ok && c.catalogue == nil {
		return call, c.choice.typeQuery(rows.Columns())
	}
	return call, nil
}

func (c *choiceCall) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if c.catalogue == nil {
		return int64(0), nil
	}
	if c.catalogue.choice.IsInterval() {
		var bounds [3]*apd.Decimal
		for i, arg := range c.args {
			value, err := arg.Eval(ctx, row)
			if err != nil {
				return nil, err
			}
			if d, ok := sqlvalue.Decimal(value); ok {
				bounds[i] = d
			}
		}
		set, err := c.catalogue.interval(bounds[0], bounds[1], bounds[2])
		return int64(set), err
	}
	result, err := c.args[0].Eval(ctx, row)
	if err != nil {
		return nil, err
	}
	rows, _ := result.([]sql.Row)
	set, err := c.catalogue.list(ctx, rows)
	return int64(set), err
}

func (c *catalogue) intern(key string, bytes int, create func() *Options) (int, error) {
	set, known := c.byKey[key]
	if known {
		return set, nil
	}
	c.byKey[key] = len(c.sets)
	c.sets = append(c.sets, create())
	return len(c.sets) - 1, c.charge(bytes)
}

func (c *catalogue) interval(low, high, step *apd.Decimal) (int, error) {
	var first, count int64
	stride := int64(1)
	if step == nil || step.Sign() <= 0 {
		return 0, errors.New("the STEP of an interval must be more than 0")
	}
	if low != nil && high != nil && low.Cmp(high) <= 0 {
		scale := c.choice.Scale
		if sqlvalue.Places(low) > scale || sqlvalue.Places(step) > scale {
			return 0, fmt.Errorf("the start or the step of an interval has more than %d decimal places; CAST it to a DECIMAL with the places that you need", scale)
		}
		var scaled [3]int64
		for i, d := range []*apd.Decimal{low, high, step} {
			n, fits := sqlvalue.Scaled(d, scale, apd.RoundFloor)
			if !fits || n > intervalLimit || n < -intervalLimit {
				return 0, fmt.Errorf("%s is too large for an interval: the limit is %s", d.Text('f'), apd.New(intervalLimit, int32(-scale)).Text('f'))
			}
			scaled[i] = n
		}
		first, stride, count = scaled[0], scaled[2], (scaled[1]-scaled[0])/scaled[2]+1
	}
	return c.intern(fmt.Sprint(first, stride, count), 250, func() *Options {
		return &Options{Domain: model.Interval(first, stride, count, c.choice.Nullable)}
	})
}

func (c *catalogue) list(ctx *sql.Context, result []sql.Row) (int, error) {
	if len(result) > 0 && len(result) == len(c.lastResult) && &result[0] == &c.lastResult[0] {
		return c.lastSet, nil
	}
	var rows []sql.Row
	var keys []int64
	var text []byte
	seen := make(map[int64]bool, len(result))
	for _, row := range result {
		if isAllNull(row) {
			continue
		}
		var err error
		if text, err = sqlvalue.AppendRowKey(ctx, text[:0], row, c.choice.Schema); err != nil {
			return 0, err
		}
		key, known := c.keys[string(text)]
		if !known {
			key = int64(len(c.keys))
			c.keys[string(text)] = key
		}
		if !seen[key] {
			seen[key] = true
			rows, keys = append(rows, stored(row)), append(keys, key)
		}
	}
	set, err := c.intern(fmt.Sprint(keys), 250+len(rows)*(80+32*len(c.choice.Schema)), func() *Options {
		return &Options{Domain: model.List(keys, c.choice.Nullable), Rows: rows}
	})
	c.lastResult, c.lastSet = result, set
	return set, err
}

func isAllNull(row sql.Row) bool {
	return !slices.ContainsFunc(row, func(v any) bool { return v != nil })
}

// stored returns a row as a table would hold it.
func stored(row sql.Row) sql.Row {
	row = row.Copy()
	for i, v := range row {
		if _, isBool := v.(bool); isBool {
			n, _ := sqlvalue.Integer(v)
			row[i] = int8(n)
		}
	}
	return row
}
