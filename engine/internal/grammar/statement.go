// Package grammar reads what ChooseDB adds to MySQL's language, and cuts scripts into statements.
// The SQL inside a specification stays text. Every mistake is a *spec.Error.
package grammar

import (
	"github.com/choosedb/choosedb/internal/spec"
)

// Verb says which statement a Statement is.
type Verb string

// The statements.
const (
	Create             Verb = "CREATE SPECIFICATION"
	Drop               Verb = "DROP SPECIFICATION"
	ShowCreate         Verb = "SHOW CREATE SPECIFICATION"
	Solve              Verb = "SOLVE"
	SetSolution        Verb = "SET SOLUTION"
	ExplainSolve       Verb = "EXPLAIN SOLVE"
	ShowScore          Verb = "SHOW SCORE"
	ShowViolations     Verb = "SHOW VIOLATIONS"
	ShowSpecifications Verb = "SHOW SPECIFICATIONS"
	Start              Verb = "START SPECIFICATION"
	Await              Verb = "AWAIT SPECIFICATION"
	Stop               Verb = "STOP SPECIFICATION"
	ShowDependencies   Verb = "SHOW DEPENDENCIES"
	ShowReformulation  Verb = "SHOW REFORMULATION"
)

// Statement is one of ChooseDB's own statements.
type Statement struct {
	Verb     Verb
	Database string        // empty for the current one
	Name     string        // of the specification or table
	NameAt   spec.Position // where Database and Name stand

	OrReplace, IfNotExists, IfExists bool

	Specification *spec.Specification // of Create
	// Definition is the text of Create without OR REPLACE, IF NOT EXISTS and the database.
	Definition string

	Given []Given // of SetSolution

	Settings
	Parameters []Parameter // the options whose values are not known until the statement runs
}

// Parse reads one statement, which may end in semicolons. It returns nil for ordinary SQL.
func Parse(text string) (*Statement, error) {
	verb := Recognise(text)
	if verb == "" {
		return nil, nil
	}
	if err := checkSize(verb, text); err != nil {
		return nil, err
	}
	p, err := newParser(text)
	if err != nil {
		return nil, err
	}
	s := &Statement{Verb: verb}
	if err := p.statement(s); err != nil {
		return nil, err
	}
	for p.acceptSymbol(';') {
	}
	if !p.done() {
		return nil, p.expected("the end of the statement")
	}
	return s, nil
}

// ParseSpecification reads the text of one CREATE SPECIFICATION.
func ParseSpecification(text string) (*spec.Specification, error) {
	if Recognise(text) != Create {
		return nil, mistake(text, 0, "expected CREATE SPECIFICATION")
	}
	s, err := Parse(text)
	if err != nil {
		return nil, err
	}
	return s.Specification, nil
}

// Recognise tells a statement by its first words, and gives "" for ordinary SQL. Nothing that it claims is valid in MySQL.
func Recognise(text string) Verb {
	s := scanner{text: text}
	first := s.next()
	if first.is("SOLVE") {
		return Solve
	}
	if first.is("AWAIT") {
		return Await
	}
	second := s.next()
	switch {
	case first.is("CREATE"):
		if second.is("OR") && s.next().is("REPLACE") {
			second = s.next()
		}
		if second.is("SPECIFICATION") {
			return Create
		}
	case first.is("SET") && second.is("SOLUTION") && s.next().is("FOR"):
		return SetSolution
	case first.is("DROP") && second.is("SPECIFICATION"):
		return Drop
	case first.is("START") && second.is("SPECIFICATION"):
		return Start
	case first.is("STOP") && second.is("SPECIFICATION"):
		return Stop
	case first.isAny("EXPLAIN", "DESCRIBE", "DESC") && second.is("SOLVE") && s.next().isName():
		return ExplainSolve // without a name it describes a table called solve
	case !first.is("SHOW"):
	case second.is("CREATE") && s.next().is("SPECIFICATION"):
		return ShowCreate
	case second.is("SCORE"):
		return ShowScore
	case second.is("VIOLATIONS"):
		return ShowViolations
	case second.is("SPECIFICATIONS"):
		return ShowSpecifications
	case second.is("DEPENDENCIES"):
		return ShowDependencies
	case second.is("REFORMULATION"):
		return ShowReformulation
	}
	return ""
}

func (p *parser) statement(s *Statement) error {
	switch s.Verb {
	case Create:
		return p.create(s)
	case Drop:
		p.at += 2
		s.IfExists = p.accept("IF", "EXISTS")
	case ShowCreate:
		p.at += 3
	case Solve:
		p.at++
		return p.solve(s)
	case SetSolution:
		p.at += 3
		return p.solution(s)
	case Stop:
		p.at += 2
	case Await:
		p.at++
		if !p.accept("SPECIFICATION") {
			return p.expected("SPECIFICATION and its name")
		}
		return p.solve(s)
	case ExplainSolve, Start:
		p.at += 2
		return p.solve(s)
	case ShowScore, ShowViolations:
		p.at += 2
		if !p.accept("FOR") {
			return p.expected("FOR and the name of a specification")
		}
	case ShowDependencies, ShowReformulation:
		p.at += 2
		return p.aboutTable(s)
	case ShowSpecifications:
		p.at += 2
		return nil
	}
	return p.specificationName(s)
}

func (p *parser) specificationName(s *Statement) error {
	return p.qualifiedName(s, "the name of a specification")
}

func (p *parser) qualifiedName(s *Statement, what string) (err error) {
	s.NameAt = p.position(p.at)
	if s.Name, err = p.name(what); err == nil && p.acceptSymbol('.') {
		s.Database = s.Name
		s.Name, err = p.name(what)
	}
	return err
}
