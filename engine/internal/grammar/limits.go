package grammar

import (
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

// The limits that docs/language.md states.
const (
	MaxStatementBytes     = 64 << 20
	MaxSpecificationBytes = 1 << 20
	maxNesting            = 100  // parentheses and CASE, one inside another
	maxChain              = 4000 // operators, joins and blocks on one path through a statement
	maxElements           = 1000
	maxChoices            = 1000
	maxNameLength         = 64
)

// CheckLimits refuses a statement that is too long or too deep, in one pass and before any parser recurses into it.
func CheckLimits(text string) error {
	if err := checkLimits(text); err != nil {
		return err
	}
	return nil
}

func checkLimits(text string) *spec.Error {
	if len(text) > MaxStatementBytes {
		return tooLong()
	}
	levels := make([]level, 1, 16)
	closeLevel := func() {
		inner := levels[len(levels)-1].height()
		levels = levels[:len(levels)-1]
		top := &levels[len(levels)-1]
		top.inner = max(top.inner, inner)
	}
	var before token
	for s := (scanner{text: text}); ; {
		t := s.next()
		switch top := &levels[len(levels)-1]; {
		case t.kind == endOfText:
			return nil
		case t.kind == unclosed:
			return unclosedMistake(text, t)
		case t.kind != word && t.kind != symbol, t.kind == word && before.isSymbol('.'):
		case t.isSymbol('('), t.is("CASE") && !before.is("END"):
			if len(levels) > maxNesting {
				return mistake(text, t.start, "the statement is nested deeper than the limit of %d levels", maxNesting)
			}
			levels = append(levels, level{isCase: t.kind == word})
		case t.is("END") && top.isCase:
			closeLevel()
		case t.isSymbol(')'):
			for levels[len(levels)-1].isCase {
				closeLevel()
			}
			if len(levels) > 1 {
				closeLevel()
			}
		default:
			top.read(t)
		}
		if levels[len(levels)-1].height() > maxChain {
			return mistake(text, t.start, "the statement chains more than the limit of %d operators or queries; "+
				"use IN (...) or a table", maxChain)
		}
		before = t
	}
}

func tooLong() *spec.Error {
	return mistake("", 0, "the statement is longer than the limit of %d MiB; split it", MaxStatementBytes>>20)
}

// level bounds from above the height of the syntax tree inside one pair of parentheses or one CASE.
// A chain such as 1 + 1 + ... has no parentheses, but is as deep as it is long.
type level struct {
	isCase, inFrom bool
	operators      int // in the current item of a list
	inner          int // the height of the highest group in the current item
	earlier        int // the height of the highest earlier item
	links          int // joins, set operators and blocks, which span items
}

func (l *level) height() int { return l.links + max(l.earlier, l.operators+l.inner) }

func (l *level) endItem() {
	l.earlier, l.operators, l.inner = max(l.earlier, l.operators+l.inner), 0, 0
}

func (l *level) read(t token) {
	switch {
	case t.isSymbol(','):
		if l.inFrom {
			l.links++
		}
		l.endItem()
	case t.isSymbol(';'), t.isAny("SELECT", "GROUP", "ORDER", "WINDOW", "UPDATE", "SET"):
		l.inFrom = false
		l.endItem()
	case t.kind == symbol:
		if strings.Contains("+-*/%&|^~!<>=", t.text) {
			l.operators++
		}
	case t.is("FROM"):
		l.inFrom = true
	case l.isCase && t.isAny("WHEN", "THEN", "ELSE"):
		l.endItem()
	case t.isAny("UNION", "INTERSECT", "EXCEPT", "JOIN", "STRAIGHT_JOIN", "BEGIN", "THEN", "LOOP", "WHILE", "UNTIL"):
		l.links++
	case t.isAny("AND", "OR", "XOR", "NOT", "IS", "DIV", "MOD", "LIKE", "REGEXP", "RLIKE", "IN", "COLLATE", "BINARY", "INTERVAL"):
		l.operators++
	}
}
