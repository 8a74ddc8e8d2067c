package grammar

import "strings"

type tokenKind uint8

const (
	endOfText    tokenKind = iota
	word                   // a keyword or a bare name
	number                 // without its sign
	singleQuoted           // '...'
	doubleQuoted           // "..."
	backticked             // `...`
	variable               // @name or @@name
	symbol                 // any other single byte
	codeMarker             // /*!80000 or its */, around SQL that MySQL runs
	unclosed               // a quotation or a comment that reaches the end of the text
)

type token struct {
	kind  tokenKind
	start int
	text  string
}

func (t token) end() int { return t.start + len(t.text) }

// is reports whether the token is this keyword, which must be given in capitals.
func (t token) is(keyword string) bool {
	if t.kind != word || len(t.text) != len(keyword) {
		return false
	}
	for i := range len(keyword) {
		if c := t.text[i]; c != keyword[i] && (c < 'a' || c-'a'+'A' != keyword[i]) {
			return false
		}
	}
	return true
}

func (t token) isAny(keywords ...string) bool {
	if t.kind != word {
		return false
	}
	for _, keyword := range keywords {
		if t.is(keyword) {
			return true
		}
	}
	return false
}

func (t token) isSymbol(c byte) bool { return t.kind == symbol && t.text[0] == c }

func (t token) isName() bool { return t.kind == word || t.kind == backticked || t.kind == doubleQuoted }

// unquoted returns the token's text without its quotes.
func (t token) unquoted() string {
	if t.kind != singleQuoted && t.kind != doubleQuoted && t.kind != backticked {
		return t.text
	}
	quote := t.text[:1]
	return strings.ReplaceAll(t.text[1:len(t.text)-1], quote+quote, quote)
}

// scanner cuts SQL into tokens and skips comments. It is a value: a copy resumes from the same place.
type scanner struct {
	text   string
	offset int
	inCode bool // between /*! and */
	inFile bool // a lone carriage return ends a line too, which it does not for the SQL parser
}

func (s *scanner) next() token {
	for s.offset < len(s.text) {
		rest := s.text[s.offset:]
		switch c := rest[0]; {
		case c == ' ' || '\t' <= c && c <= '\r':
			s.offset++
		case c == '#' || strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "//"):
			// As in the SQL parser, no space need follow the dashes, and // is a comment too.
			lineEnds := "\n"
			if s.inFile {
				lineEnds = "\r\n"
			}
			if n := strings.IndexAny(rest, lineEnds); n >= 0 {
				s.offset += n
			} else {
				s.offset = len(s.text)
			}
		case strings.HasPrefix(rest, "/*!"):
			s.inCode = true
			return s.take(codeMarker, skipDigits(rest, 3))
		case s.inCode && strings.HasPrefix(rest, "*/"):
			s.inCode = false
			return s.take(codeMarker, 2)
		case strings.HasPrefix(rest, "/*"):
			n := strings.Index(rest[2:], "*/")
			if n < 0 {
				return s.take(unclosed, len(rest))
			}
			s.offset += n + 4
		default:
			return s.take(measure(rest))
		}
	}
	return token{kind: endOfText, start: len(s.text)}
}

func (s *scanner) take(kind tokenKind, length int) token {
	t := token{kind, s.offset, s.text[s.offset : s.offset+length]}
	s.offset += length
	return t
}

// measure returns the kind and the length of the token that text starts with.
func measure(text string) (tokenKind, int) {
	switch c := text[0]; {
	case c == '\'':
		return measureQuoted(text, singleQuoted)
	case c == '"':
		return measureQuoted(text, doubleQuoted)
	case c == '`':
		return measureQuoted(text, backticked)
	case c == '@':
		n := 1
		for n < len(text) && (isNameByte(text[n]) || text[n] == '.' || text[n] == '@') {
			n++
		}
		return variable, n
	case isDigit(c), c == '.' && len(text) > 1 && isDigit(text[1]):
		return measureNumber(text)
	case isNameByte(c):
		return word, skipName(text, 0)
	}
	return symbol, 1
}

func measureQuoted(text string, kind tokenKind) (tokenKind, int) {
	quote := text[0]
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == '\\' && kind != backticked:
			i++
		case text[i] != quote:
		case i+1 < len(text) && text[i+1] == quote:
			i++
		default:
			return kind, i + 1
		}
	}
	return unclosed, len(text)
}

func measureNumber(text string) (tokenKind, int) {
	n := skipDigits(text, 0)
	whole := n == len(text) || text[n] != '.'
	if !whole {
		n = skipDigits(text, n+1)
	}
	if n+1 < len(text) && (text[n] == 'e' || text[n] == 'E') {
		digits := n + 1
		if text[digits] == '+' || text[digits] == '-' {
			digits++
		}
		if end := skipDigits(text, digits); end > digits {
			return number, end
		}
	}
	if whole && n < len(text) && isNameByte(text[n]) {
		return word, skipName(text, n) // a name may start with digits
	}
	return number, n
}

func skipDigits(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func skipName(text string, i int) int {
	for i < len(text) && isNameByte(text[i]) {
		i++
	}
	return i
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c == '$' || c >= 0x80
}
