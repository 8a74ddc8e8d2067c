package tablefile

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// origin says how much a format knows of a cell's type.
type origin uint8

const (
	typed    origin = iota // by a person: it may spell anything
	machine                // a number or time that the format marks as one, in the notation of SQL
	quoted                 // a JSON string
	verbatim               // text, whatever it looks like
)

type cell struct {
	text   string
	origin origin
}

func (c cell) empty() bool { return c == cell{} }

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func typedCell(text string) cell {
	return cell{text: norm.NFC.String(strings.TrimFunc(text, isPadding))}
}

// record is a row of a file.
type record struct {
	line, lastLine int
	cells          []cell
}

// filled returns the cells that are not empty.
func (r record) filled() (texts []string) {
	for _, c := range r.cells {
		if !c.empty() {
			texts = append(texts, c.text)
		}
	}
	return texts
}

// width does not count empty cells at the end.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].empty() {
		n--
	}
	return n
}

// records returns the next record, or io.EOF.
type records func() (record, error)

// mark is something about a value's spelling that the column must know.
type mark uint16

const (
	doubtful   mark = 1 << iota // it is taken for this type only beside values that leave no doubt
	code                        // digits that are text unless --type says otherwise
	fractional                  // a number with a decimal part, or a date with a time of day
	inexact                     // it is beyond DECIMAL
	percent
	bracketed
	shortYear
	dotted
	zoned
	yesOrNo
)

// value is a cell as one reading understands it.
type value struct {
	text         string // in the notation of SQL
	marks        mark
	currency     string
	whole, scale int // digits before and after the point
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

func parseBoolean(c cell, _ string) (value, bool) {
	switch strings.ToLower(c.text) {
	case "true", "wahr", "vrai", "verdadero":
		return value{text: "1"}, true
	case "false", "falsch", "faux", "falso":
		return value{text: "0"}, true
	case "yes":
		return value{text: "1", marks: yesOrNo}, true
	case "no":
		if c.text == "NO" { // or Norway
			return value{text: "0", marks: yesOrNo | doubtful}, true
		}
		return value{text: "0", marks: yesOrNo}, true
	case "1", "y", "t", "on", "x", "ja", "oui", "sí":
		return value{text: "1", marks: code}, true
	case "0", "n", "f", "off", "nein", "non":
		return value{text: "0", marks: code}, true
	}
	return value{}, false
}

// meansMissing reports whether a text stands for NULL in a column of numbers, dates or booleans.
func meansMissing(text string) bool {
	if len(text) > len("null") {
		return false
	}
	switch strings.ToLower(text) {
	case "", "null", `\n`, "na", "n/a", "#n/a", "nan", "none", "-", "–", "—":
		return true
	}
	return false
}
