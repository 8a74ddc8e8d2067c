package rewrite

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// column is a name that the bound plan uses.
type column struct {
	id          sql.ColumnId
	table, name string
	// selected, if set, is the expression whose text is the name.
	selected sql.Expression
	value    value
}

func columnFor(e sql.Expression, v value) column {
	switch e := e.(type) {
	case *expression.GetField:
		return column{id: e.Id(), table: e.Table(), name: e.Name(), value: v}
	case *expression.Alias:
		return column{id: e.Id(), name: e.Name(), value: v}
	case sql.IdExpression:
		return column{id: e.Id(), selected: e, value: v}
	case *expression.Literal:
		if words, ok := e.Value().(string); ok {
			return column{name: words, value: v}
		}
	}
	return column{selected: e, value: v}
}

func (c column) isCalled(field *expression.GetField) bool {
	if c.selected != nil {
		return field.Table() == "" && strings.EqualFold(c.selected.String(), field.Name())
	}
	return strings.EqualFold(c.name, field.Name()) && (field.Table() == "" || strings.EqualFold(c.table, field.Table()))
}

// scope holds the columns that an expression can see. It finds them just as package execute does.
type scope struct {
	*rewriter
	columns []column
	blind   bool // it has further columns, which are not listed
	// byPosition is for a CHECK, whose fields count the columns of its table.
	byPosition bool
	outer      *scope
	inner      map[*plan.Subquery]*part
}

func (r *rewriter) scopeOf(outer *scope, parts ...*part) *scope {
	s := &scope{rewriter: r, outer: outer}
	for _, p := range parts {
		s.columns, s.blind = slices.Concat(s.columns, p.columns, p.hidden), s.blind || p.blind
	}
	return s
}

func (s *scope) find(field *expression.GetField) value {
	if s.byPosition && field.Index() >= 0 && field.Index() < len(s.columns) {
		return s.columns[field.Index()].value
	}
	for _, matches := range []func(column) bool{
		func(c column) bool { return c.id != 0 && c.id == field.Id() },
		func(c column) bool { return c.isCalled(field) },
	} {
		for at := s; at != nil; at = at.outer {
			if i := slices.IndexFunc(at.columns, matches); i >= 0 {
				return at.columns[i].value
			}
			if at.blind {
				return s.unknown()
			}
		}
	}
	return s.unknown()
}

// subquery returns what is known of a subquery's rows. Its node is already rewritten.
func (s *scope) subquery(query *plan.Subquery) *part {
	rows, known := s.inner[query]
	if !known {
		if s.inner == nil {
			s.inner = map[*plan.Subquery]*part{}
		}
		rows = s.whole(query.Query, s)
		s.inner[query] = rows
	}
	return rows
}

// visit notes which columns an expression uses, and returns it with its subqueries rewritten.
func (s *scope) visit(e sql.Expression) (_ sql.Expression, changed bool) {
	switch e := e.(type) {
	case nil:
		return nil, false
	case *expression.GetField:
		s.find(e).use()
	case *plan.Subquery:
		if node := s.subquery(e).rewritten; node != nil {
			return e.WithQuery(node), true
		}
	}
	if children, changed := s.visitAll(e.Children()); changed {
		if alias, ok := e.(*expression.Alias); ok {
			renewed := *alias // WithChildren forgets the id, by which ORDER BY and HAVING find it
			renewed.Child = children[0]
			return &renewed, true
		}
		if rebuilt, err := e.WithChildren(s.ctx, children...); err == nil {
			return rebuilt, true
		}
	}
	return e, false
}

func (s *scope) visitAll(exprs []sql.Expression) (_ []sql.Expression, changed bool) {
	for i, e := range exprs {
		if visited, differs := s.visit(e); differs {
			if !changed {
				exprs, changed = slices.Clone(exprs), true
			}
			exprs[i] = visited
		}
	}
	return exprs, changed
}

func (v value) use() {
	if v.term != nil {
		v.term.used = true
	}
}
