package grammar

import (
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
)

// Given is the rows that SET SOLUTION gives one view.
type Given struct {
	View    string
	At      spec.Position
	Columns []string  // nil for all of the view's
	Query   spec.Text // its SQL is empty for VALUES
	Values  [][]Cell
}

// Cell is a value in VALUES. The plainest literals are read here, since there may be a million.
type Cell struct {
	Kind CellKind
	Text string
}

// CellKind says what a cell's text is.
type CellKind uint8

// The kinds of cell.
const (
	ExpressionCell CellKind = iota // any SQL
	NullCell
	NumberCell // digits, perhaps with a sign and a point
	TextCell   // without its quotes
)

var solutionOptions = []option{
	timeLimit,
	{"prove", false, func(o *Settings, v string) string { return setFlag(&o.Prove, v) }},
	{"stale", false, func(o *Settings, v string) string { return setFlag(&o.Stale, v) }},
}

func (p *parser) solution(s *Statement) error {
	if err := p.specificationName(s); err != nil {
		return err
	}
	if !p.accept("TO") {
		return p.expected("TO view AS (query)")
	}
	for more := true; more; more = p.acceptSymbol(',') {
		at := p.at
		given, err := p.given()
		if err != nil {
			return err
		}
		if slices.ContainsFunc(s.Given, func(g Given) bool { return strings.EqualFold(g.View, given.View) }) {
			return p.fail(at, "view %s is given twice; keep one", given.View)
		}
		if s.Given = append(s.Given, given); len(s.Given) > maxElements {
			return p.fail(at, "there are more than the limit of %d views", maxElements)
		}
	}
	s.Options = solve.Defaults()
	return p.with(s, solutionOptions)
}

func (p *parser) given() (g Given, err error) {
	g.At = p.position(p.at)
	if g.View, err = p.name("the name of a choose view"); err != nil {
		return g, err
	}
	if p.acceptSymbol('(') {
		for more := true; more; more = p.acceptSymbol(',') {
			column, err := p.name("the name of a column")
			if err != nil {
				return g, err
			}
			g.Columns = append(g.Columns, column)
		}
		if !p.acceptSymbol(')') {
			return g, p.expected(`"," or ")"`)
		}
	}
	if !p.accept("AS") || !p.acceptSymbol('(') {
		return g, p.expected("AS (SELECT ...) or AS (VALUES ...)")
	}
	closer := p.closer[p.at-1]
	for i := p.at; i < closer; i++ {
		if p.token(i).isSymbol('?') {
			return g, p.fail(i, "the rows of SET SOLUTION take no placeholder; use an @variable or a table")
		}
		if p.keywordAt(i, "INTO") {
			return g, p.fail(i, "the query of SET SOLUTION cannot have INTO")
		}
	}
	switch {
	case p.accept("VALUES"):
		g.Values, err = p.values()
	case p.at < closer && (p.startsQuery(p.at) || p.peek().is("TABLE")):
		g.Query, p.at = p.span(p.at, closer), closer
	default:
		err = p.expected("SELECT or VALUES")
	}
	if err == nil && !p.acceptSymbol(')') {
		err = p.expected(`the ")" after the rows of ` + g.View)
	}
	return g, err
}

func (p *parser) values() (rows [][]Cell, err error) {
	for more := true; more; more = p.acceptSymbol(',') {
		if p.accept("ROW"); !p.acceptSymbol('(') {
			return nil, p.expected("a row in parentheses")
		}
		var row []Cell
		for more, closer := true, p.closer[p.at-1]; more; more = p.acceptSymbol(',') {
			from := p.at
			for p.at < closer && !p.peek().isSymbol(',') {
				p.at = min(closer, p.after(p.at))
			}
			if p.at == from {
				return nil, p.expected("a value")
			}
			row = append(row, p.cell(from, p.at))
		}
		if !p.acceptSymbol(')') {
			return nil, p.expected(`the ")" of a row`)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (p *parser) cell(from, to int) Cell {
	first, last := p.token(from), p.token(to-1)
	text, single := p.text[first.start:last.end()], to == from+1
	switch {
	case single && first.is("NULL"):
		return Cell{Kind: NullCell}
	case single && first.kind == singleQuoted && !strings.Contains(text, `\`):
		return Cell{TextCell, first.unquoted()}
	case last.kind == number && !strings.ContainsAny(text, "eE") && (single || text == "-"+last.text):
		return Cell{NumberCell, text}
	}
	return Cell{ExpressionCell, text}
}
