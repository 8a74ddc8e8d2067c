package execute

import (
	"errors"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// operator writes each of its rows to its slots of the frame and calls emit. It ends at emit's first error.
type operator func(ctx *sql.Context, frame sql.Row, emit func() error) error

// newStop returns an error with which one consumer ends its producer early.
func newStop() error { return errors.New("enough rows") }

func except(err, stop error) error {
	if errors.Is(err, stop) {
		return nil
	}
	return err
}

// slots lists places in the frame.
type slots []int

func (s slots) within(others slots) bool {
	return !slices.ContainsFunc(s, func(slot int) bool { return !slices.Contains(others, slot) })
}

func (s slots) meets(others slots) bool {
	return slices.ContainsFunc(s, func(slot int) bool { return slices.Contains(others, slot) })
}

// only returns each slot that passes the test, once.
func (s slots) only(test func(slot int) bool) slots {
	kept := slices.DeleteFunc(slices.Clone(s), func(slot int) bool { return !test(slot) })
	slices.Sort(kept)
	return slices.Compact(kept)
}

func (s slots) save(frame sql.Row) sql.Row {
	row := make(sql.Row, len(s))
	for i, slot := range s {
		row[i] = frame[slot]
	}
	return row
}

func (s slots) restore(frame, row sql.Row) {
	for i, slot := range s {
		frame[slot] = row[i]
	}
}

// slotsOf returns the slots that compiled expressions read.
func slotsOf(exprs ...sql.Expression) (read slots) {
	for _, e := range exprs {
		switch e := e.(type) {
		case *expression.GetField:
			read = append(read, e.Index())
		case *subquery:
			read = append(read, e.needs...)
		case *allRows:
			read = append(read, e.needs...)
		default:
			read = append(read, slotsOf(e.Children()...)...)
		}
	}
	return read
}

func evaluate(ctx *sql.Context, exprs []sql.Expression, frame sql.Row) (row sql.Row, err error) {
	row = make(sql.Row, len(exprs))
	for i, e := range exprs {
		if row[i], err = e.Eval(ctx, frame); err != nil {
			return nil, err
		}
	}
	return row, nil
}

// column is a name that the bound plan uses, and the expression over the frame that gives its value.
type column struct {
	id          sql.ColumnId
	table, name string
	value       sql.Expression
}

func (c column) typ(ctx *sql.Context) sql.Type { return scalar.TypeOf(ctx, c.value) }

func valuesOf(columns []column) []sql.Expression {
	values := make([]sql.Expression, len(columns))
	for i, col := range columns {
		values[i] = col.value
	}
	return values
}

// relation is the rows of the inputs' product for which all conditions hold. Without inputs it is one row.
type relation struct {
	inputs     []*input
	conditions []sql.Expression
	columns    []column
	// hidden columns are no longer selected, but the binder still refers to them, in ORDER BY and HAVING.
	hidden []column
}

func (r relation) slots() (all slots) {
	for _, in := range r.inputs {
		all = append(all, in.slots...)
	}
	return all
}

// estimate guesses the number of rows.
func (r relation) estimate() float64 {
	rows := 1.0
	for _, in := range r.inputs {
		rows = max(rows, in.estimate)
	}
	if len(r.conditions) > 0 {
		rows = max(1, rows*conditionSelectivity)
	}
	return rows
}

// where adds conditions, split at each AND.
func (r relation) where(conditions ...sql.Expression) relation {
	for _, condition := range conditions {
		if and, ok := condition.(*expression.And); ok {
			r = r.where(and.LeftChild, and.RightChild)
		} else {
			r.conditions = append(slices.Clip(r.conditions), condition)
		}
	}
	return r
}

func (r relation) operator() operator { return (&block{relation: r}).run }

func (r relation) scope(outer *scope) *scope {
	return &scope{columns: slices.Concat(r.columns, r.hidden), outer: outer}
}

// scope holds the columns that an expression can see.
type scope struct {
	columns []column
	outer   *scope
}

// find looks a field up by id, and failing that by name: the binder leaves some ids out, and renumbers others.
func (s *scope) find(field *expression.GetField) (column, bool) {
	if col, ok := s.first(func(c column) bool { return c.id != 0 && c.id == field.Id() }); ok {
		return col, true
	}
	return s.first(func(c column) bool {
		return strings.EqualFold(c.name, field.Name()) && (field.Table() == "" || strings.EqualFold(c.table, field.Table()))
	})
}

func (s *scope) first(matches func(column) bool) (column, bool) {
	for ; s != nil; s = s.outer {
		if i := slices.IndexFunc(s.columns, matches); i >= 0 {
			return s.columns[i], true
		}
	}
	return column{}, false
}

// input is one operand of a block's join.
type input struct {
	run   operator
	slots slots
	// needs are the slots, written elsewhere, on which its rows depend.
	needs    slots
	estimate float64
	table    *table // nil unless it is a stored table
	loaded   bool
	rows     []sql.Row
}

// load keeps the rows of an input that needs nothing, so that it runs only once.
func (in *input) load(ctx *sql.Context, frame sql.Row) error {
	if in.loaded {
		return nil
	}
	var rows []sql.Row
	err := in.run(ctx, frame, func() error {
		rows = append(rows, in.slots.save(frame))
		return nil
	})
	if err == nil {
		in.rows, in.loaded, in.estimate = rows, true, float64(len(rows))
	}
	return err
}

func (in *input) scan(ctx *sql.Context, frame sql.Row, emit func() error) error {
	if !in.loaded {
		return in.run(ctx, frame, emit)
	}
	return replay(ctx, frame, in.slots, in.rows, emit)
}

// cancellationStride is how many rows may pass between two looks at the context.
const cancellationStride = 1024

func replay(ctx *sql.Context, frame sql.Row, into slots, rows []sql.Row, emit func() error) error {
	for i, row := range rows {
		if i%cancellationStride == cancellationStride-1 && ctx.Err() != nil {
			return ctx.Err()
		}
		into.restore(frame, row)
		if err := emit(); err != nil {
			return err
		}
	}
	return nil
}

// keyer encodes the values of expressions so that equal rows get equal bytes.
type keyer struct {
	values  []sql.Expression
	domains []scalar.Domain
	scratch []byte
}

func newKeyer(ctx *sql.Context, values []sql.Expression) *keyer {
	k := &keyer{}
	for _, value := range values {
		k.add(value, scalar.DomainOf(ctx, value))
	}
	return k
}

func (k *keyer) add(value sql.Expression, domain scalar.Domain) {
	k.values, k.domains = append(k.values, value), append(k.domains, domain)
}

// key returns bytes that are valid until the next call, and whether any value was NULL.
func (k *keyer) key(ctx *sql.Context, frame sql.Row) (key []byte, null bool, err error) {
	key = k.scratch[:0]
	for i, e := range k.values {
		value, err := e.Eval(ctx, frame)
		if err != nil {
			return nil, false, err
		}
		null = null || value == nil
		if key, err = k.domains[i].AppendKey(ctx, key, value); err != nil {
			return nil, false, err
		}
	}
	k.scratch = key
	return key, null, nil
}
