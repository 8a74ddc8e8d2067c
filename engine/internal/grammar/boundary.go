package grammar

import (
	"slices"
	"strings"
)

// boundary is fed the tokens of a statement and tells which semicolon ends it. Those inside a specification,
// or inside the compound body of a procedure, trigger or event, do not.
type boundary struct {
	phase  phase
	parens int   // how many are open
	before token // the previous token

	// Of a routine:
	blocks       []block
	inHeading    bool // before the end of a procedure's parameters
	atStatement  bool // the next token starts a statement of the body
	awaitingBody bool // between a routine's or a handler's heading and its body
}

type phase uint8

const (
	starting phase = iota
	naming         // after CREATE or ALTER, until the kind of thing is known
	plain
	inSpecification
	inRoutine
)

type block uint8

const (
	statementBlock block = iota // BEGIN, IF, CASE, LOOP or WHILE
	repeatBlock
	caseExpression
)

// ends takes the next token, and reports whether it is the statement's final semicolon.
func (b *boundary) ends(t token) bool {
	if b.phase == plain {
		return t.isSymbol(';')
	}
	switch {
	case t.kind == codeMarker:
		return false
	case t.isSymbol(';') && len(b.blocks) == 0 && (b.phase != inSpecification || b.parens <= 0):
		return true
	case t.isSymbol('('):
		b.parens++
	case t.isSymbol(')'):
		b.parens--
	}
	switch b.phase {
	case starting:
		b.phase = plain
		if t.isAny("CREATE", "ALTER") {
			b.phase = naming
		}
	case naming:
		b.name(t)
	case inRoutine:
		b.routine(t)
	}
	b.before = t
	return false
}

func (b *boundary) name(t token) {
	switch {
	case b.before.isSymbol('='), t.kind != word, t.isAny("OR", "REPLACE", "DEFINER"):
	case t.is("SPECIFICATION"):
		b.phase = inSpecification
	case t.isAny("PROCEDURE", "FUNCTION", "TRIGGER", "EVENT"):
		b.phase, b.inHeading = inRoutine, t.isAny("PROCEDURE", "FUNCTION")
	default:
		b.phase = plain
	}
}

// routine follows the blocks of a body. BEGIN and END may be names, and IF and REPEAT functions,
// so each counts only where a statement can start.
func (b *boundary) routine(t token) {
	atStatement := b.atStatement || b.awaitingBody && b.parens == 0
	afterSemicolon := b.atStatement
	b.atStatement = false
	inside := func(kind block) bool { return len(b.blocks) > 0 && b.blocks[len(b.blocks)-1] == kind }
	open := func(kind block) { b.blocks, b.awaitingBody = append(b.blocks, kind), false }
	switch {
	case b.before.isSymbol('.'), b.before.is("END") && t.isAny("IF", "CASE", "LOOP", "WHILE") && !inside(caseExpression):
	case t.isSymbol(';'):
		b.atStatement, b.awaitingBody = true, false
	case t.isSymbol(':'):
		b.atStatement = true // after a label; the = of := takes it back
	case t.is("REPEAT") && b.before.is("END") && inside(repeatBlock),
		t.is("END") && (inside(caseExpression) || afterSemicolon && inside(statementBlock)):
		b.blocks = b.blocks[:len(b.blocks)-1]
	case atStatement && t.isAny("BEGIN", "LOOP"):
		open(statementBlock)
		b.atStatement = true
	case atStatement && t.is("REPEAT"):
		open(repeatBlock)
		b.atStatement = true
	case atStatement && t.isAny("IF", "CASE", "WHILE"):
		open(statementBlock)
	case t.is("CASE"):
		open(caseExpression)
	case t.isAny("THEN", "ELSE", "DO"):
		b.atStatement = !inside(caseExpression)
	case t.is("HANDLER"), t.is("ROW") && b.before.is("EACH"), t.isSymbol(')') && b.parens == 0 && b.inHeading:
		b.awaitingBody, b.inHeading = true, false
	case t.isAny("SELECT", "INSERT", "UPDATE", "DELETE", "REPLACE", "SET", "CALL", "RETURN", "WITH", "CREATE", "DROP", "ALTER"):
		b.awaitingBody = false
	}
}

// Cut returns the length of the first statement of text, and the offset of what follows its semicolon.
func Cut(text string) (length, next int) {
	var b boundary
	for s := (scanner{text: text}); ; {
		if t := s.next(); t.kind == endOfText || b.ends(t) {
			return t.start, t.end()
		}
	}
}

// IsBlank reports whether text holds nothing but spaces, comments and semicolons.
func IsBlank(text string) bool {
	for s := (scanner{text: text}); ; {
		if t := s.next(); !t.isSymbol(';') {
			return t.kind == endOfText
		}
	}
}

// CountPlaceholders returns the number of ? in text, outside quotations and comments.
func CountPlaceholders(text string) int {
	n := 0
	for s := (scanner{text: text}); ; {
		if t := s.next(); t.kind == endOfText {
			return n
		} else if t.isSymbol('?') {
			n++
		}
	}
}

// UserVariables returns the names of the @variables in text, in lower case and without the @.
func UserVariables(text string) (names []string) {
	for s := (scanner{text: text}); ; {
		t := s.next()
		if t.kind == endOfText {
			slices.Sort(names)
			return slices.Compact(names)
		}
		if t.kind != variable || strings.HasPrefix(t.text, "@@") {
			continue
		}
		name := t.text[1:]
		if name == "" {
			name = s.next().unquoted()
		}
		names = append(names, strings.ToLower(name))
	}
}

// IsDefinition reports whether text starts as a statement that creates, changes or drops something does.
func IsDefinition(text string) bool {
	for s := (scanner{text: text}); ; {
		if t := s.next(); t.kind != codeMarker {
			return t.isAny("CREATE", "ALTER", "DROP", "RENAME", "TRUNCATE")
		}
	}
}
