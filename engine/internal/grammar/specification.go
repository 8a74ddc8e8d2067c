package grammar

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/spec"
)

const elementKeywords = "CREATE VIEW, CHECK, MINIMIZE or MAXIMIZE"

func (p *parser) create(s *Statement) error {
	p.accept("CREATE")
	s.OrReplace = p.accept("OR", "REPLACE")
	p.accept("SPECIFICATION")
	if s.IfNotExists = p.accept("IF", "NOT", "EXISTS"); s.IfNotExists && s.OrReplace {
		return p.fail(p.at-3, "OR REPLACE and IF NOT EXISTS contradict each other; keep one")
	}
	if err := p.specificationName(s); err != nil {
		return err
	}
	name, open := p.at-1, p.at
	if !p.acceptSymbol('(') {
		return p.expected(`"(" and the specification's elements`)
	}
	s.Specification = &spec.Specification{Name: s.Name}
	if err := p.elements(s.Specification, open); err != nil {
		return err
	}
	s.Definition = string(Create) + " " + p.span(name, p.at).SQL
	for _, e := range s.Specification.Elements {
		if e.Kind == spec.ChooseView {
			return nil
		}
	}
	return p.fail(name, "the specification has nothing to choose; add a view such as "+
		"CREATE VIEW picked AS SELECT id, CHOOSE(BOOLEAN AS take) FROM item")
}

// elements reads up to and including the specification's closing parenthesis.
func (p *parser) elements(s *spec.Specification, open int) error {
	type scopedName struct {
		view bool
		name string
	}
	taken := map[scopedName]*spec.Element{}
	checks, objectives := 0, 0
	for {
		p.element = ""
		for p.acceptSymbol(';') {
		}
		if p.acceptSymbol(')') {
			return nil
		}
		if len(s.Elements) == maxElements {
			return p.fail(p.at, "the specification has more than the limit of %d elements", maxElements)
		}
		start, e := p.at, spec.Element{At: p.position(p.at)}
		var err error
		switch {
		case p.done():
			return p.fail(open, `this "(" is never closed. (The mysql client cuts a statement at any ";": `+
				"there, leave out the semicolons between elements.)")
		case p.accept("CREATE", "VIEW"):
			err = p.view(&e)
		case p.accept("CHECK"):
			checks++
			e.Kind, e.Name = spec.Check, fmt.Sprintf("check_%d", checks)
			err = p.rule(&e)
		case p.accept("MINIMIZE"), p.accept("MAXIMIZE"):
			objectives++
			e.Kind, e.Name = spec.Kind(strings.ToLower(p.token(start).text)), fmt.Sprintf("objective_%d", objectives)
			err = p.objective(&e)
		default:
			err = p.notAnElement()
		}
		if err != nil {
			return err
		}
		key := scopedName{e.IsView(), strings.ToLower(e.Name)}
		if first := taken[key]; first != nil {
			return p.fail(start, "the name is already taken by an earlier %s; rename one of them", first.Label())
		}
		taken[key] = &e
		s.Elements = append(s.Elements, e)
	}
}

func (p *parser) notAnElement() error {
	t := p.peek()
	switch {
	case t.isSymbol(','):
		return p.fail(p.at, "elements are not separated by commas; remove this one")
	case t.isAny("WEIGHT", "PRIORITY"):
		return p.fail(p.at, "only MINIMIZE and MAXIMIZE take a WEIGHT and a PRIORITY, once each; "+
			"write a soft constraint as a weighted MINIMIZE")
	case t.is("CREATE"):
		return p.fail(p.at, "a specification can create only views, with CREATE VIEW name AS SELECT")
	}
	if guess, near := nearest(t.text, []string{"CHECK", "MINIMIZE", "MAXIMIZE", "WEIGHT", "PRIORITY"}); near {
		return p.fail(p.at, "expected %s, but found %s; did you mean %s?", elementKeywords, describe(t), guess)
	}
	return p.expected(elementKeywords)
}

func (p *parser) view(e *spec.Element) (err error) {
	e.Kind = spec.HelperView
	if e.Name, err = p.name("the view's name"); err != nil {
		return err
	}
	p.element = e.Label()
	switch {
	case p.peek().isSymbol('.'):
		return p.fail(p.at, "a view belongs to its specification's database; leave the database out of its name")
	case p.peek().isSymbol('('):
		return p.fail(p.at, "name the view's columns in its select list, with AS")
	case !p.accept("AS"):
		return p.expected("AS and the view's query")
	case !p.startsQuery(p.at):
		return p.expected("SELECT")
	}
	from := p.at
	for ; !p.endsView(p.at); p.at = p.after(p.at) {
		if err := p.checkClosed(p.at); err != nil {
			return err
		}
	}
	if p.token(p.at - 1).isSymbol(',') {
		return p.fail(p.at-1, "elements are not separated by commas; remove this one")
	}
	end := p.at
	from, to := p.unwrap(from, end)
	if err := p.body(e, from, to); err != nil {
		return err
	}
	if err := p.choices(e, from, to); err != nil {
		return err
	}
	p.at = end
	return nil
}

func (p *parser) startsQuery(i int) bool {
	for p.token(i).isSymbol('(') {
		i++
	}
	return p.token(i).isAny("SELECT", "WITH", "VALUES", "TABLE")
}

// endsView reports whether a token, outside any parentheses of a view's query, is no longer part of it.
func (p *parser) endsView(i int) bool {
	t := p.token(i)
	if t.kind == endOfText || t.isSymbol(';') || t.isSymbol(')') || p.keywordAt(i, "CREATE", "CHECK") {
		return true
	}
	// MINIMIZE and MAXIMIZE are not reserved, so they start an element only where a name makes no sense.
	// The British spellings end the view too, so that they get the right advice.
	if !p.keywordAt(i, "MINIMIZE", "MAXIMIZE", "MINIMISE", "MAXIMISE") || p.keywordAt(i-1, "AS", "WITH", "RECURSIVE") {
		return false
	}
	next := i + 1
	if t := p.token(next); t.isName() && !t.is("SELECT") && !t.isAny(wordsAfterName...) {
		next++
	}
	return p.token(next).is("SELECT") || p.token(next).isSymbol('(') && !p.token(p.after(next)).is("AS")
}

// wordsAfterName are the reserved words that can stand between a name and a "(" or a SELECT in a query.
var wordsAfterName = []string{
	"AND", "AS", "BETWEEN", "DIV", "ELSE", "EXCEPT", "FROM", "HAVING", "IN", "INTERSECT", "JOIN", "LIKE", "MOD", "ON",
	"OR", "PARTITION", "REGEXP", "RLIKE", "STRAIGHT_JOIN", "THEN", "UNION", "USING", "WHEN", "WHERE", "XOR",
}

// wordsBeforeGroup are functions that a user may put before "(" by mistake, where they would pass for a name.
var wordsBeforeGroup = []string{
	"ABS", "AVG", "CEIL", "CEILING", "COALESCE", "COUNT", "EXP", "FLOOR", "GREATEST", "IF", "IFNULL", "ISNULL", "LEAST",
	"LN", "LOG", "MAX", "MIN", "POW", "POWER", "ROUND", "SIGN", "SQRT", "SUM",
}

// rule reads the optional name and the parenthesised body of a check or an objective.
func (p *parser) rule(e *spec.Element) (err error) {
	keyword := strings.ToUpper(string(e.Kind))
	p.element = e.Label()
	t, next := p.peek(), p.token(p.at+1)
	if t.isAny("NOT", "EXISTS", "SELECT") || t.isAny(wordsBeforeGroup...) && next.isSymbol('(') && next.start == t.end() {
		return p.fail(p.at, "put the whole expression in parentheses: %s (%s ...)", keyword, t.text)
	}
	if t.isName() {
		if e.Name, err = p.name("a name"); err != nil {
			return err
		}
		p.element = e.Label()
	}
	if !p.peek().isSymbol('(') {
		return p.expected(fmt.Sprintf(`"(", as in %s [name] (expression)`, keyword))
	}
	if err := p.checkClosed(p.at); err != nil {
		return err
	}
	from, to := p.at+1, p.closer[p.at]
	if from == to {
		return p.fail(p.at, "the parentheses are empty; put an expression or a query in them")
	}
	p.at = to + 1
	if t := p.peek(); t.isAny("AND", "OR", "IS", "IN", "NOT", "BETWEEN") || t.kind == symbol && strings.Contains("<>=!+-*/", t.text) {
		return p.fail(p.at, "the expression goes on after its closing parenthesis; put one more pair around all of it")
	}
	if i := p.findChoose(from, to); i < to {
		return p.fail(i, "CHOOSE can stand only in the select list of a view; choose there, and read that view here")
	}
	return p.body(e, from, to)
}

func (p *parser) objective(e *spec.Element) error {
	if err := p.rule(e); err != nil {
		return err
	}
	for hasPriority := false; ; {
		at := p.at + 1
		switch {
		case e.Weight == nil && p.accept("WEIGHT"):
			text, _ := p.signedNumber()
			weight, ok := parseDecimal(text)
			if !ok {
				return p.fail(at, "WEIGHT takes %s, such as 2.5", decimalRange)
			}
			if weight.Negative {
				return p.fail(at, "a WEIGHT cannot be negative; swap MINIMIZE and MAXIMIZE instead")
			}
			e.Weight = weight
		case !hasPriority && p.accept("PRIORITY"):
			text, _ := p.signedNumber()
			priority, err := strconv.ParseInt(text, 10, 32)
			if err != nil {
				return p.fail(at, "PRIORITY takes a whole number that fits an INT, such as 1")
			}
			e.Priority, hasPriority = int(priority), true
		default:
			if e.Weight == nil {
				e.Weight = apd.New(1, 0)
			}
			return nil
		}
	}
}

func (p *parser) body(e *spec.Element, from, to int) error {
	for i := from; i < to; i++ {
		switch {
		case p.token(i).isSymbol('?'):
			return p.fail(i, "a specification is stored, so it takes no placeholder; read a table or an @variable")
		case p.token(i).isSymbol(';'), p.keywordAt(i, "CREATE", "CHECK"):
			return p.fail(i, `found %s inside parentheses; a ")" is missing before it`, describe(p.token(i)))
		}
	}
	e.Body = p.span(from, to)
	if err := checkLimits(e.Body.SQL); err != nil {
		return relocate(err, e)
	}
	return nil
}

func (p *parser) checkClosed(i int) error {
	if p.token(i).isSymbol('(') && p.token(p.closer[i]).kind == endOfText {
		return p.fail(i, `this "(" is never closed`)
	}
	return nil
}

// relocate turns a mistake whose position counts from the start of an element's body into the element's.
func relocate(err *spec.Error, e *spec.Element) error {
	at := spec.Position{Line: e.Body.At.Line + err.At.Line - 1, Column: err.At.Column}
	if err.At.Line == 1 {
		at.Column += e.Body.At.Column - 1
	}
	return e.Mistake(at, err.Err)
}
