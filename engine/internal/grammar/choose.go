package grammar

import (
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

var (
	setOperators   = []string{"UNION", "INTERSECT", "EXCEPT"}
	selectListEnds = []string{"FROM", "WHERE", "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "INTO", "FOR"}
)

// findChoose returns the index of the first CHOOSE( in [from, to) at any depth, or else to.
func (p *parser) findChoose(from, to int) int {
	for i := from; i < to; i++ {
		if p.keywordAt(i, "CHOOSE") && p.token(i+1).isSymbol('(') {
			return i
		}
	}
	return to
}

// choices reads each CHOOSE in the query of a view, whose tokens are [from, to).
func (p *parser) choices(e *spec.Element, from, to int) error {
	first := p.findChoose(from, to)
	if first == to {
		return nil
	}
	if i := p.find(from, to, setOperators...); i < to {
		return p.fail(first, "CHOOSE cannot stand in a query with %s; put that in a subquery in FROM, "+
			"or combine choose views in a helper view", strings.ToUpper(p.token(i).text))
	}
	e.Kind = spec.ChooseView
	list := p.find(from, to, "SELECT") + 1
	for p.token(list).isAny("ALL", "DISTINCT", "DISTINCTROW", "STRAIGHT_JOIN") {
		list++
	}
	listEnd := p.find(list, to, selectListEnds...)
	startsItem := map[int]bool{list: true}
	for i := list; i < listEnd; i = p.after(i) {
		if p.token(i).isSymbol(',') {
			startsItem[i+1] = true
		}
	}
	named := map[string]bool{}
	for i := first; i < to; i = p.findChoose(i+1, to) {
		if !startsItem[i] {
			return p.misplacedChoose(i)
		}
		c, err := p.choice(i, listEnd)
		if err != nil {
			return err
		}
		name := strings.ToLower(c.Name)
		if name != "" && named[name] {
			return p.fail(i, "two chosen columns are called %s; rename one of them", c.Name)
		}
		if len(e.Choices) == maxChoices {
			return p.fail(i, "the view has more than the limit of %d CHOOSE items; choose in rows instead", maxChoices)
		}
		named[name] = true
		c.Start, c.End = p.token(i).start-p.token(from).start, p.token(p.at-1).end()-p.token(from).start
		e.Choices = append(e.Choices, c)
	}
	return nil
}

func (p *parser) misplacedChoose(i int) error {
	return p.fail(i, "CHOOSE must be a whole item of the view's outermost select list; "+
		"choose there, and compute with the chosen column in a helper view")
}

// choice reads the select item that starts at the given CHOOSE, and leaves the cursor after it.
func (p *parser) choice(start, listEnd int) (spec.Choice, error) {
	c := spec.Choice{At: p.position(start)}
	closer := p.closer[start+1]
	p.at = start + 2
	c.Distinct = p.accept("DISTINCT")
	notNull := p.accept("NOT", "NULL")
	null := !notNull && p.accept("NULL")
	c.Distinct = c.Distinct || p.accept("DISTINCT")
	boolean := p.accept("BOOLEAN") || p.accept("BOOL")

	var err error
	switch {
	case boolean:
		c.Low, c.High, c.Step = spec.Text{SQL: "0", At: c.At}, spec.Text{SQL: "1", At: c.At}, spec.Text{SQL: "1", At: c.At}
	case p.accept("BETWEEN"):
		err = p.interval(&c, closer)
	case p.startsQuery(p.at):
		c.Query = p.span(p.unwrap(p.at, closer))
		p.at = closer
	default:
		err = p.expected("the options of CHOOSE: SELECT ..., BETWEEN low TO high, or BOOLEAN")
	}
	if err == nil && p.accept("AS") {
		c.Name, err = p.name("the chosen column's name")
	}
	if err != nil {
		return c, err
	}
	if p.at != closer {
		return c, p.expected(`the ")" of CHOOSE`)
	}

	p.at++
	notNull = p.accept("NOT", "NULL") || notNull
	if p.accept("AS") || p.at < listEnd && p.peek().isName() && p.endsItem(p.at+1, listEnd) {
		if c.Name != "" {
			return c, p.fail(p.at, "the chosen column already has the name %s; keep one name", c.Name)
		}
		if c.Name, err = p.name("the chosen column's name"); err != nil {
			return c, err
		}
	}
	notNull = p.accept("NOT", "NULL") || notNull
	switch {
	case !p.endsItem(p.at, listEnd):
		return c, p.misplacedChoose(start)
	case null && notNull:
		return c, p.fail(start, "CHOOSE says both NULL and NOT NULL; keep one")
	case c.IsInterval() && c.Name == "":
		return c, p.fail(start, "the chosen column needs a name; write CHOOSE(...) AS name")
	}
	c.Nullable = null || !notNull && !c.Distinct && !boolean
	return c, nil
}

func (p *parser) endsItem(i, listEnd int) bool { return i == listEnd || p.token(i).isSymbol(',') }

// interval reads "low TO high [STEP step]", which ends at AS or at the given closing parenthesis.
func (p *parser) interval(c *spec.Choice, closer int) error {
	low, end := p.at, p.find(p.at, closer, "AS")
	to := p.find(low, end, "TO")
	if to == end {
		to = p.findAnd(low, end)
	}
	if to == end {
		return p.fail(low-1, "an interval needs two ends: BETWEEN low TO high")
	}
	step := p.findStep(to+1, end)
	switch {
	case to == low:
		return p.fail(to, "the interval's lower end is missing before %s", describe(p.token(to)))
	case step == to+1:
		return p.fail(to, "the interval's upper end is missing after %s", describe(p.token(to)))
	case step == end-1:
		return p.fail(step, "STEP needs a number, as in STEP 0.5")
	}
	c.Low, c.High, c.Step = p.span(low, to), p.span(to+1, step), spec.Text{SQL: "1", At: c.At}
	if step < end {
		c.Step = p.span(step+1, end)
	}
	p.at = end
	return nil
}

// findAnd returns the first AND in [from, to) outside parentheses and CASE, or else to.
func (p *parser) findAnd(from, to int) int {
	cases := 0
	for i := from; i < to; i = p.after(i) {
		switch {
		case p.keywordAt(i, "CASE"):
			cases++
		case p.keywordAt(i, "END") && cases > 0:
			cases--
		case p.keywordAt(i, "AND") && cases == 0:
			return i
		}
	}
	return to
}

// findStep returns the first STEP in [from, to) that follows an operand, or else to. Any other is a column.
func (p *parser) findStep(from, to int) int {
	for i := p.after(from); i < to; i = p.after(i) {
		before := p.token(i - 1)
		awaitsOperand := before.kind == symbol && !before.isSymbol(')') ||
			p.keywordAt(i-1, "DIV", "MOD", "CASE", "WHEN", "THEN", "ELSE", "AND", "OR", "NOT")
		if p.token(i).is("STEP") && !awaitsOperand {
			return i
		}
	}
	return to
}
