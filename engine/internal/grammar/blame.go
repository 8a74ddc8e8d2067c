package grammar

import (
	"regexp"
	"strconv"
	"strings"
)

// The messages of the SQL library that name a word of the statement.
var (
	syntaxMessage  = regexp.MustCompile(` at position (\d+)`)
	unknownMessage = regexp.MustCompile(`^(?:table not found: |database not found: |function: '|column "|` +
		`table "[^"]*" does not have column "|ambiguous column name ")([^"',]+)`)
)

// Blame returns the offset in a statement of the word that one of the SQL library's messages is about.
func Blame(text, message string) (offset int, found bool) {
	if m := syntaxMessage.FindStringSubmatch(message); m != nil {
		position, err := strconv.Atoi(m[1])
		// The library reports a place just past the token at which it gave up, give or take a byte.
		for s := (scanner{text: text}); err == nil; {
			t := s.next()
			if t.kind == endOfText || t.start >= position {
				break
			}
			if t.start < position-1 || !found {
				offset, found = t.start, true
			}
		}
		return offset, found
	}
	if m := unknownMessage.FindStringSubmatch(message); m != nil {
		for s := (scanner{text: text}); ; {
			t := s.next()
			if t.kind == endOfText {
				break
			}
			if t.isName() && strings.EqualFold(t.unquoted(), m[1]) {
				return t.start, true
			}
		}
	}
	return 0, false
}

// WithoutPosition takes the byte offset out of a syntax error's message, for a caller who gives line and column.
func WithoutPosition(message string) string {
	return syntaxMessage.ReplaceAllLiteralString(message, "")
}
