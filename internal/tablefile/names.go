package tablefile

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const maxName = 64

var spelledOut = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ı", "i", "%", " percent ", "'", "", "’", "")

// Name turns a heading into a name for SQL: lower case, Latin letters without accents, and _ between words.
// It is empty if the heading has no letter or digit.
func Name(heading string) string {
	var b strings.Builder
	var base rune
	for _, r := range spelledOut.Replace(strings.ToLower(norm.NFKD.String(heading))) {
		if !unicode.IsMark(r) {
			base = r
		} else if base < unicode.MaxASCII {
			continue
		}
		b.WriteRune(r)
	}
	name := strings.Join(strings.FieldsFunc(norm.NFC.String(b.String()), func(r rune) bool {
		return r > 0xFFFF || !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	}), "_")
	if name != "" && isDigit(name[0]) {
		name = "_" + name
	}
	return clip(name, maxName)
}

func clip(name string, bytes int) string {
	return strings.ToValidUTF8(name[:min(len(name), bytes)], "")
}

// uniqueNames numbers the repeats. A name that a heading has by itself is never given to a repeat.
func uniqueNames(headings []string) []string {
	names := make([]string, len(headings))
	first := map[string]int{}
	for i, heading := range headings {
		if names[i] = Name(heading); names[i] == "" {
			names[i] = fmt.Sprintf("column_%d", i+1)
		}
		if first[names[i]] == 0 {
			first[names[i]] = i + 1
		}
	}
	for i, name := range names {
		for n := 2; first[names[i]] != i+1; n++ {
			if names[i] = fmt.Sprintf("%s_%d", clip(name, maxName-5), n); first[names[i]] == 0 {
				first[names[i]] = i + 1
			}
		}
	}
	return names
}
