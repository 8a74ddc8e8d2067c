package grammar

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/choosedb/choosedb/internal/spec"
)

var origin = spec.Position{Line: 1, Column: 1}

// parser is a cursor over the tokens of one statement.
type parser struct {
	text   string
	tokens []token // the last is endOfText
	closer []int   // for each "(", the index of its ")", or of the last token if it has none
	at     int

	element string // the label of the element that is being read, for messages

	// The last position worked out, since most are asked for in rising order.
	knownOffset   int
	knownPosition spec.Position
}

// checkSize refuses a statement before its tokens are listed.
func checkSize(verb Verb, text string) error {
	if verb == SetSolution { // it holds data
		return CheckLimits(text)
	}
	if len(text) > MaxSpecificationBytes {
		return mistake(text, 0, "the statement is longer than the limit of %d MiB for a specification; keep data in tables",
			MaxSpecificationBytes>>20)
	}
	return nil
}

func newParser(text string) (*parser, error) {
	p := &parser{text: text, knownPosition: origin}
	for s := (scanner{text: text}); ; {
		t := s.next()
		if t.kind == unclosed {
			return nil, unclosedMistake(text, t)
		}
		p.tokens = append(p.tokens, t)
		if t.kind == endOfText {
			break
		}
	}
	p.closer = make([]int, len(p.tokens))
	var open []int
	for i, t := range p.tokens {
		if t.isSymbol('(') {
			p.closer[i], open = len(p.tokens)-1, append(open, i)
		} else if t.isSymbol(')') && len(open) > 0 {
			p.closer[open[len(open)-1]], open = i, open[:len(open)-1]
		}
	}
	return p, nil
}

// token returns the token at an index, or the end of the text for any index beyond it.
func (p *parser) token(i int) token { return p.tokens[min(i, len(p.tokens)-1)] }

func (p *parser) peek() token { return p.token(p.at) }

func (p *parser) done() bool { return p.peek().kind == endOfText }

// after returns the index that follows a token, or the whole group if the token opens one.
func (p *parser) after(i int) int {
	if p.token(i).isSymbol('(') {
		return p.closer[i] + 1
	}
	return i + 1
}

// keywordAt is like token.isAny, but knows that any word after a dot is a name.
func (p *parser) keywordAt(i int, keywords ...string) bool {
	return p.token(i).isAny(keywords...) && (i == 0 || !p.token(i-1).isSymbol('.'))
}

// find returns the index of the first of the keywords in [from, to) outside parentheses, or else to.
func (p *parser) find(from, to int, keywords ...string) int {
	for i := from; i < to; i = p.after(i) {
		if p.keywordAt(i, keywords...) {
			return i
		}
	}
	return to
}

// accept takes the keywords if they all come next.
func (p *parser) accept(keywords ...string) bool {
	for i, keyword := range keywords {
		if !p.token(p.at + i).is(keyword) {
			return false
		}
	}
	p.at += len(keywords)
	return true
}

func (p *parser) acceptSymbol(c byte) bool {
	if !p.peek().isSymbol(c) {
		return false
	}
	p.at++
	return true
}

func (p *parser) name(what string) (string, error) {
	if !p.peek().isName() {
		return "", p.expected(what)
	}
	name := p.peek().unquoted()
	switch {
	case strings.TrimSpace(name) == "":
		return "", p.fail(p.at, "a name cannot be empty")
	case !utf8.ValidString(name) || strings.ContainsRune(name, 0):
		return "", p.fail(p.at, "a name must be UTF-8 text without a zero byte")
	case utf8.RuneCountInString(name) > maxNameLength:
		return "", p.fail(p.at, "the name is longer than the limit of %d characters", maxNameLength)
	}
	p.at++
	return name, nil
}

// signedNumber takes a number with its sign, if one comes next.
func (p *parser) signedNumber() (string, bool) {
	sign, i := "", p.at
	if t := p.peek(); t.isSymbol('-') || t.isSymbol('+') {
		sign, i = t.text, i+1
	}
	if p.token(i).kind != number {
		return "", false
	}
	p.at = i + 1
	return sign + p.token(i).text, true
}

// unwrap narrows [from, to) to the inside of any parentheses that hold all of it.
func (p *parser) unwrap(from, to int) (int, int) {
	for from < to && p.token(from).isSymbol('(') && p.closer[from] == to-1 {
		from, to = from+1, to-1
	}
	return from, to
}

// span returns the text of the tokens in [from, to), which must not be empty.
func (p *parser) span(from, to int) spec.Text {
	return spec.Text{SQL: p.text[p.token(from).start:p.token(to-1).end()], At: p.position(from)}
}

func (p *parser) position(i int) spec.Position {
	offset := p.token(i).start
	if offset < p.knownOffset {
		p.knownOffset, p.knownPosition = 0, origin
	}
	p.knownOffset, p.knownPosition = offset, p.knownPosition.After(p.text[p.knownOffset:offset])
	return p.knownPosition
}

func (p *parser) fail(i int, format string, args ...any) error {
	return &spec.Error{Element: p.element, At: p.position(i), Err: fmt.Errorf(format, args...)}
}

func (p *parser) expected(what string) error {
	return p.fail(p.at, "expected %s, but found %s", what, describe(p.peek()))
}

func describe(t token) string {
	if t.kind == endOfText {
		return "the end of the statement"
	}
	return shorten(t.text)
}

// shorten quotes the start of a user's text for a message.
func shorten(text string) string {
	const most = 40
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}

func mistake(text string, offset int, format string, args ...any) *spec.Error {
	return &spec.Error{At: origin.After(text[:offset]), Err: fmt.Errorf(format, args...)}
}

func unclosedMistake(text string, t token) *spec.Error {
	if t.text[0] == '/' {
		return mistake(text, t.start, "this comment is never closed; end it with */")
	}
	return mistake(text, t.start, "this quotation is never closed; end it with %c", t.text[0])
}
