package linear

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/choosedb/choosedb/exact/internal/ilp"
	"github.com/choosedb/choosedb/internal/model"
)

var errUnfit = errors.New("the model has no linear form of a useful size")

// The ends of a row that has no limit there.
const (
	noFloor   = math.MinInt64
	noCeiling = math.MaxInt64
)

// expression is a linear function of columns. It is never changed once made.
type expression struct {
	entries  []entry
	constant int64
}

type entry struct {
	coefficient int64
	column      int32
}

func constant(k int64) expression { return expression{constant: k} }

// add adds k times other to e, which nothing else may hold yet.
func (e *expression) add(k int64, other expression) {
	for _, en := range other.entries {
		e.entries = append(e.entries, entry{model.Multiply(k, en.coefficient), en.column})
	}
	e.constant = model.Multiply(1, e.constant+model.Multiply(k, other.constant))
}

// combine returns a * x + b * y.
func combine(a int64, x expression, b int64, y expression) (sum expression) {
	sum.add(a, x)
	sum.add(b, y)
	return sum
}

// merged returns the entries with each column once.
func (e expression) merged() []entry {
	entries := slices.Clone(e.entries)
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	kept := entries[:0]
	for _, en := range entries {
		if n := len(kept) - 1; n >= 0 && kept[n].column == en.column {
			kept[n].coefficient = model.Multiply(1, kept[n].coefficient+en.coefficient)
		} else {
			kept = append(kept, en)
		}
	}
	return slices.DeleteFunc(kept, func(en entry) bool { return en.coefficient == 0 })
}

// column adds a column. One that follows from others has a function that computes it from the model's nodes.
func (t *Translation) column(low, high int64, implied bool, value func(nodes []int64) int64) expression {
	p := t.Program
	if len(p.Lower) >= t.limits.columns {
		model.Abort(errUnfit)
	}
	p.Lower, p.Upper, p.Cost, p.Implied = append(p.Lower, low), append(p.Upper, high), append(p.Cost, 0), append(p.Implied, implied)
	t.values = append(t.values, value)
	return expression{entries: []entry{{1, int32(len(p.Lower) - 1)}}}
}

// fitting returns the merged entries, and aborts if their sum could overflow within the columns' bounds.
func (t *Translation) fitting(e expression) []entry {
	p, entries, reach := t.Program, e.merged(), int64(0)
	for _, en := range entries {
		reach = model.Multiply(1, reach+model.Multiply(max(en.coefficient, -en.coefficient), max(p.Upper[en.column], -p.Lower[en.column])))
	}
	return entries
}

// require adds the row low <= e <= high.
func (t *Translation) require(low int64, e expression, high int64) {
	p, row := t.Program, ilp.Row{Low: low, High: high}
	if low != noFloor {
		row.Low -= e.constant
	}
	if high != noCeiling {
		row.High -= e.constant
	}
	for _, en := range t.fitting(e) {
		row.Columns, row.Coefficients = append(row.Columns, en.column), append(row.Coefficients, en.coefficient)
	}
	if t.entries += len(row.Columns); len(p.Rows) >= t.limits.rows || t.entries > t.limits.entries {
		model.Abort(errUnfit)
	}
	p.Rows = append(p.Rows, row)
}

func (t *Translation) atMost(x, y expression) { t.require(noFloor, combine(1, x, -1, y), 0) }
