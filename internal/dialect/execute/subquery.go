package execute

import (
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// mostRemembered bounds the answers that one subquery keeps.
const mostRemembered = 1 << 16

// subquery is a scalar subquery, EXISTS or IN, as an expression over the frame.
type subquery struct {
	bound    sql.Expression
	typ      sql.Type
	needs    slots
	volatile bool
	answer   func(ctx *sql.Context, frame sql.Row) (any, error)

	remembered map[string]any // by the values in needs
	key        []byte
}

func (q *subquery) Resolved() bool                 { return true }
func (q *subquery) String() string                 { return q.bound.String() }
func (q *subquery) Type(*sql.Context) sql.Type     { return q.typ }
func (q *subquery) IsNullable(c *sql.Context) bool { return q.bound.IsNullable(c) }
func (q *subquery) Children() []sql.Expression     { return nil }

func (q *subquery) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return q, nil
}

func (q *subquery) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return expression.NewGetField(0, q.typ, "", true).CollationCoercibility(ctx)
}

func (q *subquery) Eval(ctx *sql.Context, frame sql.Row) (any, error) {
	var identified bool
	if q.key, identified = appendIdentity(q.key[:0], q.needs, frame); q.volatile || !identified {
		return q.answer(ctx, frame)
	}
	if value, ok := q.remembered[string(q.key)]; ok {
		return value, nil
	}
	value, err := q.answer(ctx, frame)
	if err == nil && len(q.remembered) < mostRemembered {
		q.remembered[string(q.key)] = value
	}
	return value, err
}

// appendIdentity encodes the slots so that equal bytes mean the very same values, not just equal ones.
// It reports false for the rarer kinds of value.
func appendIdentity(key []byte, of slots, frame sql.Row) ([]byte, bool) {
	for _, slot := range of {
		switch value := frame[slot].(type) {
		case nil:
			key = append(key, 0)
		case int8:
			key = append(key, 1, byte(value))
		case int32:
			key = binary.AppendVarint(append(key, 2), int64(value))
		case int64:
			key = binary.AppendVarint(append(key, 3), value)
		case string:
			key = append(binary.AppendUvarint(append(key, 4), uint64(len(value))), value...)
		default:
			return key, false
		}
	}
	return key, true
}

func (c *compiler) newSubquery(bound sql.Expression, t sql.Type, m mark, volatileBefore int) *subquery {
	return &subquery{bound: bound, typ: t, needs: c.needsSince(m), volatile: c.volatile > volatileBefore, remembered: map[string]any{}}
}

func (c *compiler) scalarSubquery(e *plan.Subquery, s *scope) (sql.Expression, error) {
	m, volatile := c.mark(), c.volatile
	r, err := c.query(e.Query, s)
	if err != nil {
		return nil, err
	}
	run, value, t := r.operator(), r.columns[0].value, r.columns[0].typ(c.ctx)
	if len(r.columns) > 1 {
		value = expression.NewTuple(valuesOf(r.columns)...)
		t = value.Type(c.ctx)
	}
	q := c.newSubquery(e, t, m, volatile)
	q.answer = func(ctx *sql.Context, frame sql.Row) (result any, err error) {
		found := false
		err = run(ctx, frame, func() (err error) {
			if found {
				return sql.ErrExpectedSingleRow.New()
			}
			found = true
			result, err = value.Eval(ctx, frame)
			return err
		})
		return result, err
	}
	return q, nil
}

func (c *compiler) exists(e *plan.ExistsSubquery, s *scope) (sql.Expression, error) {
	m, volatile := c.mark(), c.volatile
	r, err := c.query(e.Query.Query, s)
	if err != nil {
		return nil, err
	}
	q, hasRow := c.newSubquery(e, types.Boolean, m, volatile), anyRow(r)
	q.answer = func(ctx *sql.Context, frame sql.Row) (any, error) { return hasRow(ctx, frame) }
	return q, nil
}

func anyRow(r relation) func(*sql.Context, sql.Row) (bool, error) {
	run, found := r.operator(), newStop()
	stop := func() error { return found }
	return func(ctx *sql.Context, frame sql.Row) (bool, error) {
		err := run(ctx, frame, stop)
		return err != nil, except(err, found)
	}
}

// membership is the two sides of an IN (subquery), compiled.
type membership struct {
	sought   []sql.Expression
	among    relation
	start    mark // before either side
	inner    mark // before the subquery
	volatile int  // the compiler's count at start
}

func (c *compiler) membership(e *plan.InSubquery, s *scope) (test membership, err error) {
	test = membership{start: c.mark(), volatile: c.volatile}
	right, ok := e.RightChild.(*plan.Subquery)
	if !ok {
		return test, ErrUnsupported
	}
	left, isRow := e.LeftChild.(expression.Tuple)
	if !isRow {
		left = expression.Tuple{e.LeftChild}
	}
	if test.sought, err = c.expressions(left, s); err != nil {
		return test, err
	}
	test.inner = c.mark()
	if test.among, err = c.query(right.Query, s); err == nil && len(test.sought) != len(test.among.columns) {
		err = ErrUnsupported
	}
	return test, err
}

// in is true if a row equals the sought one, else NULL if a row might, else false.
func (c *compiler) in(e *plan.InSubquery, test membership) sql.Expression {
	among := test.among
	if len(among.inputs) > 1 && len(c.needsSince(test.inner)) == 0 {
		among = c.seal(among, test.inner, among.operator())
	}
	var sought slots
	var equal, notUnequal []sql.Expression
	var hasNull sql.Expression
	for i, col := range among.columns {
		held, slot := c.inSlot(column{}, test.sought[i].Type(c.ctx), true)
		sought = append(sought, slot)
		equality := scalar.Equal(c.ctx, &standIn{Expression: test.sought[i], slot: held.value}, col.value)
		equal = append(equal, equality)
		notUnequal = append(notUnequal, expression.NewNot(expression.NewIsFalse(equality)))
		if among.neverNull(c.ctx, col) {
			continue
		}
		if isNull := expression.NewIsNull(col.value); hasNull == nil {
			hasNull = isNull
		} else {
			hasNull = expression.NewOr(hasNull, isNull)
		}
	}
	matches, mightMatch := anyRow(among.where(equal...)), anyRow(among.where(notUnequal...))
	nullMightMatch := func(*sql.Context, sql.Row) (bool, error) { return false, nil }
	if hasNull != nil {
		nullMightMatch = anyRow(among.where(hasNull).where(notUnequal...))
	}
	q := c.newSubquery(e, types.Boolean, test.start, test.volatile)
	q.answer = func(ctx *sql.Context, frame sql.Row) (any, error) {
		values, err := evaluate(ctx, test.sought, frame)
		if err != nil {
			return nil, err
		}
		sought.restore(frame, values)
		unknown := mightMatch
		if !slices.Contains(values, nil) {
			if found, err := matches(ctx, frame); found {
				return true, err
			}
			unknown = nullMightMatch
		}
		if found, err := unknown(ctx, frame); found {
			return nil, err
		}
		return false, nil
	}
	return q
}

// neverNull trusts only a stored table's own declaration: the library marks much else NOT NULL that is not.
func (r relation) neverNull(ctx *sql.Context, col column) bool {
	field, ok := col.value.(*expression.GetField)
	return ok && !field.IsNullable(ctx) && slices.ContainsFunc(r.inputs, func(in *input) bool {
		return in.table != nil && slices.Contains(in.slots, field.Index())
	})
}

// standIn reads a value that is already in a slot, with the type and collation of the expression that gave it.
type standIn struct {
	sql.Expression
	slot sql.Expression
}

func (s *standIn) Children() []sql.Expression { return []sql.Expression{s.slot} }

func (s *standIn) Eval(ctx *sql.Context, frame sql.Row) (any, error) { return s.slot.Eval(ctx, frame) }

func (s *standIn) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, s.Expression)
}

// semiJoin restricts r by an IN. A small, uncorrelated subquery joins the block as a set, and so can lead to r's rows
// through an index.
func (c *compiler) semiJoin(r relation, e *plan.InSubquery, s *scope) (relation, error) {
	test, err := c.membership(e, s)
	if err != nil {
		return r, err
	}
	joinable := len(c.needsSince(test.inner)) == 0 && c.volatile == test.volatile && test.among.estimate() < r.estimate()
	set := &keyer{}
	var equal []sql.Expression
	for i, col := range test.among.columns {
		domain, ok := scalar.CommonDomain(c.ctx, test.sought[i], col.value)
		joinable = joinable && ok
		set.add(col.value, domain)
		equal = append(equal, scalar.Equal(c.ctx, test.sought[i], col.value))
	}
	if !joinable {
		return r.where(c.in(e, test)), nil
	}
	r.inputs = slices.Concat(r.inputs, c.seal(test.among, test.inner, distinct(test.among.operator(), set)).inputs)
	return r.where(equal...), nil
}
