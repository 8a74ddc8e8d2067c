package grammar

import (
	"encoding/hex"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/choosedb/choosedb/internal/spec"
)

// Loader gives a script's statements ready to run: each is UTF-8, and those of a MySQL dump are in our words.
type Loader struct {
	script *Script

	inDump    bool
	codePage  string                    // that the dump declares, unless it is UTF-8
	generated map[string]generatedTable // the dump's tables that have generated columns
}

// NewLoader returns a loader that reads from r.
func NewLoader(r io.Reader) *Loader { return &Loader{script: NewScript(r)} }

// Next is like [Script.Next].
func (l *Loader) Next() (spec.Text, error) {
	for {
		statement, err := l.script.Next()
		if err != nil {
			return spec.Text{}, err
		}
		statement.SQL = withPlainSpaces(statement.SQL)
		l.inDump = l.inDump || strings.HasPrefix(statement.SQL, "/*!") && dumpOpening.MatchString(statement.SQL)
		if statement.SQL, err = l.spellBytes(statement); err == nil && l.inDump {
			statement, err = l.translate(statement)
		}
		if err != nil {
			return spec.Text{}, err
		}
		if statement.SQL != "" {
			return statement, nil
		}
	}
}

// withPlainSpaces replaces the no-break spaces, outside quotations, that come with SQL copied from a page.
func withPlainSpaces(text string) string {
	const noBreakSpace = "\u00A0"
	if !strings.Contains(text, noBreakSpace) {
		return text
	}
	e, scan := editor{text: text}, scanner{text: text}
	for t := scan.next(); t.kind != endOfText; t = scan.next() {
		if t.kind == word || t.kind == variable {
			e.replace(t.start, t.end(), strings.ReplaceAll(t.text, noBreakSpace, " "))
		}
	}
	return e.result()
}

// spellBytes writes in hexadecimal the strings that hold raw bytes: those marked _binary, and a dump's values,
// which a column of text will refuse. Any other byte that is not UTF-8 is from a code page that we cannot know.
func (l *Loader) spellBytes(statement spec.Text) (string, error) {
	text := statement.SQL
	if utf8.ValidString(text) {
		return text, nil
	}
	scan := scanner{text: text}
	before := scan.next()
	rawValues := l.inDump && l.codePage == "" && before.isAny("INSERT", "REPLACE")
	e := editor{text: text}
	for t := scan.next(); ; before, t = t, scan.next() {
		quoted := t.kind == singleQuoted || t.kind == doubleQuoted
		isRaw := quoted && (before.is("_BINARY") || rawValues && (before.isSymbol('(') || before.isSymbol(',')))
		if t.kind != endOfText && (!isRaw || utf8.ValidString(t.text)) {
			continue
		}
		if bad := firstInvalid(text[e.done:t.start]); bad >= 0 {
			return "", l.notText(statement, e.done+bad)
		}
		if t.kind == endOfText {
			return e.result(), nil
		}
		e.replace(t.start, t.end(), " x'"+hex.EncodeToString(unescape(t.text))+"'")
	}
}

func (l *Loader) notText(statement spec.Text, offset int) error {
	fix := "save the script as UTF-8, or write _binary before a string of bytes"
	if l.codePage != "" {
		fix = "the dump is in " + l.codePage + "; make it again with --default-character-set=utf8mb4"
	}
	return &spec.Error{
		At:  advance(statement.At, statement.SQL[:offset]),
		Err: fmt.Errorf("the byte 0x%02X is not UTF-8: %s", statement.SQL[offset], fix),
	}
}

func firstInvalid(text string) int {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			return i
		}
	}
	return -1
}

// unescape returns the bytes that a closed quotation stands for.
func unescape(quoted string) []byte {
	value := make([]byte, 0, len(quoted))
	for i := 1; i < len(quoted)-1; i++ {
		c := quoted[i]
		switch c {
		case quoted[0]:
			i++
		case '\\':
			i++
			c = quoted[i]
			if n := strings.IndexByte("0bnrtZ", c); n >= 0 {
				c = "\x00\b\n\r\t\x1a"[n]
			} else if c == '%' || c == '_' {
				value = append(value, '\\')
			}
		}
		value = append(value, c)
	}
	return value
}

// editor replaces pieces of a text, from left to right.
type editor struct {
	text string
	done int
	out  strings.Builder
}

func (e *editor) replace(start, end int, with string) {
	e.out.WriteString(e.text[e.done:start])
	e.out.WriteString(with)
	e.done = end
}

func (e *editor) result() string { return e.out.String() + e.text[e.done:] }
