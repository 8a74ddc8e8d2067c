package execute

import (
	"math"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// index is an ordered index on whole columns.
type index struct {
	sql.Index
	slots slots // of its columns
}

func (t *table) findIndexes(ctx *sql.Context) error {
	indexed, ok := t.Table.(sql.IndexAddressable)
	if !ok {
		return nil
	}
	all, err := indexed.GetIndexes(ctx)
	schema := t.Schema(ctx)
	for _, candidate := range all {
		if candidate.IsFullText() || candidate.IsSpatial() || candidate.IsVector() ||
			slices.ContainsFunc(candidate.PrefixLengths(), func(length uint16) bool { return length > 0 }) {
			continue
		}
		found := index{Index: candidate}
		for _, name := range candidate.Expressions() {
			position := schema.IndexOfColName(name[strings.Index(name, ".")+1:])
			if position < 0 {
				break
			}
			found.slots = append(found.slots, t.slots[position])
		}
		t.indexes = append(t.indexes, found)
	}
	return err
}

// lookup reads a part of an index that holds at least the wanted rows.
type lookup struct {
	table  *table
	index  index
	bounds []bound
	unique bool
}

// rowsPerKey is infinite unless the index can count them.
func (l *lookup) rowsPerKey(ctx *sql.Context) float64 {
	if counted, ok := l.index.Index.(interface{ RowsPerKey(*sql.Context) float64 }); ok {
		return counted.RowsPerKey(ctx)
	}
	return math.Inf(1)
}

// bound limits one column of an index by values that are known when the lookup runs.
type bound struct {
	column int
	values []sql.Expression
	apply  func(b *sql.MySQLIndexBuilder, ctx *sql.Context, column string, t sql.Type, value any) *sql.MySQLIndexBuilder
}

// lookupFor picks the index whose leading columns the keys and filters bound best, or returns nil.
func (t *table) lookupFor(ctx *sql.Context, keys []equality, filters []sql.Expression) (best *lookup) {
	bestScore := 0
	for _, candidate := range t.indexes {
		l, score, fixed := &lookup{table: t, index: candidate}, 0, 0
		for column, slot := range candidate.slots {
			i := slices.IndexFunc(keys, func(key equality) bool { return searchable(ctx, key.own, slot, key.known) })
			if i >= 0 {
				l.bounds = append(l.bounds, bound{column: column, values: []sql.Expression{keys[i].known}})
				score, fixed = score+2, fixed+1
				continue
			}
			for _, filter := range filters {
				l.bounds = append(l.bounds, boundsOf(ctx, filter, column, slot)...)
			}
			score += min(1, len(l.bounds)-fixed)
			break
		}
		if l.unique = candidate.IsUnique() && fixed == len(candidate.Expressions()); l.unique {
			return l
		}
		if score > bestScore || score == bestScore && score > 0 && l.rowsPerKey(ctx) < best.rowsPerKey(ctx) {
			best, bestScore = l, score
		}
	}
	return best
}

// searchable reports whether e is the column in slot, and the index orders it just as a comparison with value does.
func searchable(ctx *sql.Context, e sql.Expression, slot int, value sql.Expression) bool {
	if field, ok := e.(*expression.GetField); !ok || field.Index() != slot {
		return false
	}
	own, other := e.Type(ctx), scalar.TypeOf(ctx, value)
	constant := isConstant(value)
	switch {
	case types.IsInteger(own):
		return types.IsInteger(other)
	case types.IsTextOnly(own):
		return types.IsTextOnly(other) && (constant || own.(sql.StringType).Collation() == other.(sql.StringType).Collation())
	case types.IsTime(own):
		return own.Equals(other) || constant && types.IsTextOnly(other)
	}
	return own.Equals(other) && (types.IsDecimal(own) || types.IsBinaryType(own))
}

// boundsOf returns what a filter that compares the column with literals says about it. Ends are always included.
func boundsOf(ctx *sql.Context, filter sql.Expression, column, slot int) []bound {
	limit := func(e sql.Expression, b bound) []bound {
		for _, value := range b.values {
			if !isConstant(value) || !searchable(ctx, e, slot, value) {
				return nil
			}
		}
		return []bound{b}
	}
	atLeast := func(e, value sql.Expression) []bound {
		return limit(e, bound{column, []sql.Expression{value}, (*sql.MySQLIndexBuilder).GreaterOrEqual})
	}
	atMost := func(e, value sql.Expression) []bound {
		return limit(e, bound{column, []sql.Expression{value}, (*sql.MySQLIndexBuilder).LessOrEqual})
	}
	args := filter.Children()
	switch e := scalar.Original(filter).(type) {
	case *expression.GreaterThan, *expression.GreaterThanOrEqual:
		return append(atLeast(args[0], args[1]), atMost(args[1], args[0])...)
	case *expression.LessThan, *expression.LessThanOrEqual:
		return append(atMost(args[0], args[1]), atLeast(args[1], args[0])...)
	case *expression.Between:
		return append(atLeast(e.Val, e.Lower), atMost(e.Val, e.Upper)...)
	case *expression.Equals:
		return append(atLeast(args[0], args[1]), atMost(args[0], args[1])...)
	case *expression.InTuple:
		return limit(args[0], bound{column: column, values: args[1].Children()})
	case *expression.Or:
		if values := alternatives(ctx, e, slot); values != nil {
			return []bound{{column: column, values: values}}
		}
	}
	return nil
}

// alternatives returns the literals of column = a OR column = b ..., and nil for any other condition.
func alternatives(ctx *sql.Context, condition sql.Expression, slot int) []sql.Expression {
	switch e := scalar.Original(condition).(type) {
	case *expression.Equals:
		if isConstant(e.Right()) && searchable(ctx, e.Left(), slot, e.Right()) {
			return []sql.Expression{e.Right()}
		}
	case *expression.Or:
		if left, right := alternatives(ctx, e.LeftChild, slot), alternatives(ctx, e.RightChild, slot); left != nil && right != nil {
			return append(left, right...)
		}
	}
	return nil
}

// run reports false, having emitted nothing, if the index cannot be searched for the present values.
func (l *lookup) run(ctx *sql.Context, frame sql.Row, emit func() error) (done bool, err error) {
	builder, names := sql.NewMySQLIndexBuilder(ctx, l.index.Index), l.index.Expressions()
	for _, b := range l.bounds {
		values, err := evaluate(ctx, b.values, frame)
		if values = slices.DeleteFunc(values, func(value any) bool { return value == nil }); len(values) == 0 {
			return true, err
		}
		if t := b.values[0].Type(ctx); b.apply != nil {
			builder = b.apply(builder, ctx, names[b.column], t, values[0])
		} else {
			builder = builder.Equals(ctx, names[b.column], t, values...)
		}
	}
	search, refusal := builder.Build(ctx)
	if refusal != nil || search.IsEmpty() || !l.index.CanSupport(ctx, search.Ranges.ToRanges()...) {
		return false, nil
	}
	return true, l.table.search(ctx, search, frame, emit)
}

func (t *table) search(ctx *sql.Context, search sql.IndexLookup, frame sql.Row, emit func() error) error {
	part := t.Table.(sql.IndexAddressable).IndexedAccess(ctx, search)
	partitions, err := part.LookupPartitions(ctx, search)
	if err != nil {
		return err
	}
	return drain(ctx, sql.NewTableRowIter(ctx, part, partitions), frame, t.slots, emit)
}
