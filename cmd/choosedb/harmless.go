package main

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// steersTerminal reports whether a character could move the cursor, start an escape sequence or reorder a line.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r)
}

// harmless spells out the characters that steer a terminal, and bytes that are not UTF-8.
func harmless(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, steersTerminal) {
		return text
	}
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case size == 1 && (r == utf8.RuneError || steersTerminal(r)):
			fmt.Fprintf(&b, `\x%02x`, text[0])
		case steersTerminal(r):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}

// terminalWriter passes on only harmless text.
type terminalWriter struct {
	terminal io.Writer
	partial  string // the start of a character that the last Write cut in two
}

func (w *terminalWriter) Write(p []byte) (int, error) {
	text := w.partial + string(p)
	whole := len(text)
	for i := max(0, whole-utf8.UTFMax+1); i < whole; i++ {
		if !utf8.FullRuneInString(text[i:]) {
			whole = i
		}
	}
	w.partial = text[whole:]
	if _, err := io.WriteString(w.terminal, harmless(text[:whole])); err != nil {
		return 0, err
	}
	return len(p), nil
}
