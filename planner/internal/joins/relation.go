package joins

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// relation has an entry for each key that a member has.
//
// Where it is grouped, keys compare as in SQL and an entry is one row. Otherwise keys are the very same values,
// an entry is one row for each member, and the aggregates are those of any one member. That is how an outer row
// keeps the value of its subquery, so that a move touches only the outer rows that it joins with.
type relation struct {
	grouped    bool
	keys       []*key
	aggregates []*aggregate
	feeds      []feed
	input      *input
}

// feed is rows that are members of entries, or are aggregated into them, or both.
type feed struct {
	block
	members, aggregated bool
}

type key struct {
	field  *expression.GetField // nil in a grouped relation
	values [2]sql.Expression    // by feed
	domain scalar.Domain
}

// keysOf keeps the fields of a block, so that whatever was said over those can be said over the relation.
func keysOf(b block) (keys []*key) {
	for _, field := range b.fields() {
		keys = append(keys, &key{field: field, values: [2]sql.Expression{field, field}})
	}
	slices.SortFunc(keys, func(x, y *key) int { return cmp.Compare(x.field.Id(), y.field.Id()) })
	return keys
}

func (r *relation) fields() (fields []*expression.GetField) {
	for _, k := range r.keys {
		if !r.grouped {
			fields = append(fields, k.field)
		}
	}
	for _, a := range r.aggregates {
		fields = append(fields, a.field)
	}
	return fields
}

// values returns what a feed's query selects: the keys, and then the arguments of the aggregates.
func (r *relation) values(feed int) (values []sql.Expression) {
	for _, k := range r.keys {
		values = append(values, k.values[feed])
	}
	for _, a := range r.aggregates {
		if r.feeds[feed].aggregated {
			values = append(values, a.argument)
		}
	}
	return values
}

func (l *lowering) add(r *relation) *input {
	r.input = l.newInput(r.fields())
	r.input.relation, l.relations = r, append(l.relations, r)
	return r.input
}

func (l *lowering) newAggregate(k kind, argument sql.Expression) *aggregate {
	t := argument.Type(l.ctx)
	if k == count {
		t = types.Int64
	}
	return &aggregate{kind: k, argument: argument, field: l.newField(t), key: -1}
}

// probe returns base, with aggregates over the rows that go with each of its own.
func (l *lowering) probe(base, rows block, aggregates ...*aggregate) block {
	return base.over(l.add(&relation{
		keys: keysOf(base), aggregates: aggregates,
		feeds: []feed{{block: base, members: true}, {block: rows, aggregated: true}},
	}))
}

func (l *lowering) group(rows block, keys []sql.Expression, aggregates []*aggregate) *input {
	r := &relation{grouped: true, aggregates: aggregates, feeds: []feed{{rows, true, true}}}
	for _, value := range keys {
		r.keys = append(r.keys, &key{values: [2]sql.Expression{value}})
	}
	return l.add(r)
}

// shared returns columns as a group has them.
func (l *lowering) shared(columns []column) (shared []column, aggregates []*aggregate) {
	for _, c := range columns {
		a := l.newAggregate(common, c.value)
		c.value = a.field
		shared, aggregates = append(shared, c), append(aggregates, a)
	}
	return shared, aggregates
}

func (l *lowering) distinct(rows block) block {
	var keys []sql.Expression
	for _, c := range rows.columns {
		keys = append(keys, c.value)
	}
	columns, aggregates := l.shared(rows.columns)
	return block{columns: columns}.over(l.group(rows, keys, aggregates))
}

func (l *lowering) groupBy(n *plan.GroupBy, base block, outer *scope) block {
	each, sees := base, outer
	if len(n.GroupByExprs) > 0 {
		each, sees = block{}, sealed(outer)
	}
	rows := l.lower(n.Child, each, sees)
	s := rows.scope(sees)
	var keys []sql.Expression
	visible := slices.Clone(s.columns)
	for _, e := range n.GroupByExprs {
		keys = append(keys, l.expression(e, &rows, s))
		if e = binding.Unaliased(e); len(e.Children()) > 0 && !contains(e, isSubquery) {
			visible = append(visible, column{text: e.String(), value: keys[len(keys)-1]})
		}
	}
	hidden, aggregates := l.shared(visible)
	columns := make([]column, len(n.SelectDeps))
	for i, e := range n.SelectDeps {
		if f, ok := binding.Unaliased(e).(sql.Aggregation); ok {
			a := l.aggregate(f, &rows, s)
			columns[i], aggregates = columnFor(e, a.field), append(aggregates, a)
		}
	}
	var b block
	if len(keys) > 0 {
		b = b.over(l.group(rows, keys, aggregates))
	} else {
		b = l.probe(base, rows, aggregates...)
	}
	above := &scope{columns: hidden, outer: sees}
	for i, e := range n.SelectDeps {
		if field, ok := e.(*expression.GetField); ok && len(keys) > 0 {
			// The binder lists outer columns too, which need not pass through the groups.
			columns[i] = columnFor(e, l.resolve(field, &scope{columns: hidden, outer: outer}))
		} else if columns[i].value == nil {
			columns[i] = columnFor(e, l.expression(e, &b, above))
		}
	}
	if b.columns, b.hidden = columns, hidden; len(keys) > 0 {
		return base.times(b)
	}
	return b
}

var kinds = map[string]kind{"count": count, "sum": sum, "avg": average, "min": least, "max": greatest}

func (l *lowering) aggregate(f sql.Aggregation, rows *block, s *scope) *aggregate {
	_, distinct := f.(*aggregation.CountDistinct)
	k, known := count, distinct
	if named, ok := f.(sql.FunctionExpression); ok && !known {
		k, known = kinds[strings.ToLower(named.FunctionName())]
	}
	if !known {
		unsupported("the aggregate %s cannot be revised from the rows that come and go", f)
	}
	if len(f.Children()) != 1 {
		unsupported("the aggregate %s has several arguments", f)
	}
	argument := f.Children()[0]
	switch e := argument.(type) {
	case *expression.DistinctExpression:
		argument, distinct = e.Child, true
	case *expression.Star:
		argument = zero()
	}
	a := l.newAggregate(k, l.expression(argument, rows, s))
	a.bound, a.distinct = f, distinct && k != least && k != greatest
	return a
}

// prune drops what is not needed of a relation. Those that read it have had their turn.
func (l *lowering) prune(r *relation) {
	r.aggregates = slices.DeleteFunc(r.aggregates, func(a *aggregate) bool { return !l.needed[a.field.Id()] })
	r.keys = slices.DeleteFunc(r.keys, func(k *key) bool { return !r.grouped && !l.needed[k.field.Id()] })
	r.input.fields = r.fields()
	for feed := range r.feeds {
		for _, e := range r.values(feed) {
			l.need(e)
		}
	}
}

func (l *lowering) settleTypes(r *relation) {
	var schemas []sql.Schema
	for i, f := range r.feeds {
		schemas = append(schemas, l.typesOf(f.block, r.values(i)))
	}
	var results []sql.Type
	for i, k := range r.keys {
		if k.domain = scalar.DomainOf(l.ctx, valueOf(schemas[0][i].Type)); !r.grouped {
			results = append(results, schemas[0][i].Type)
		}
	}
	for i, a := range r.aggregates {
		t := schemas[len(schemas)-1][len(r.keys)+i].Type
		if r.grouped && a.kind == common && types.IsInteger(t) {
			a.key = slices.IndexFunc(r.keys, func(k *key) bool { return isField(k.values[0]) && k.values[0] == a.argument })
		}
		results = append(results, l.resultType(a, t))
	}
	r.input.describe(results)
}

func isField(e sql.Expression) bool {
	_, ok := e.(*expression.GetField)
	return ok
}

func valueOf(t sql.Type) sql.Expression { return expression.NewGetField(0, t, "", true) }

func (l *lowering) resultType(a *aggregate, argument sql.Type) sql.Type {
	a.domain = scalar.DomainOf(l.ctx, valueOf(argument))
	switch a.kind {
	case count:
		return types.Int64
	case sum, average:
		if !sqlvalue.IsExact(argument) {
			unsupported("it adds up values of type %s, whose sum depends on their order", argument)
		}
		if a.bound == nil { // a total of costs
			return types.MustCreateDecimalType(types.DecimalTypeMaxPrecision, 0)
		}
		f, err := a.bound.WithChildren(l.ctx, valueOf(argument))
		check(err)
		t := scalar.Mend(l.ctx, f).Type(l.ctx)
		a.scale = int32(sqlvalue.Scale(t))
		return t
	case least, greatest:
		if types.IsEnum(argument) || types.IsSet(argument) {
			unsupported("it takes MIN or MAX of an ENUM or a SET")
		}
	}
	return argument
}
