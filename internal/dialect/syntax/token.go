package syntax

import (
	"iter"
	"strings"
)

// token is a word, a quoted text or one other byte.
type token struct {
	text  string
	start int
}

func isWordByte(b byte) bool {
	return b == '_' || b == '$' || b >= 0x80 || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
}

// tokens skips spaces and comments. It reads any bytes, and what is unclosed runs to the end.
func tokens(text string) iter.Seq[token] {
	return func(yield func(token) bool) {
		for at := 0; at < len(text); {
			length, significant := measure(text[at:])
			if significant && !yield(token{text[at : at+length], at}) {
				return
			}
			at += length
		}
	}
}

func measure(rest string) (length int, significant bool) {
	through := func(from int, end string) int {
		if i := strings.Index(rest[from:], end); i >= 0 {
			return from + i + len(end)
		}
		return len(rest)
	}
	switch first := rest[0]; {
	case first <= ' ':
		return 1, false
	case first == '#', strings.HasPrefix(rest, "--") && (len(rest) == 2 || rest[2] <= ' '):
		return through(1, "\n"), false
	case strings.HasPrefix(rest, "/*"):
		return through(2, "*/"), false
	case first == '`':
		return through(1, "`"), true
	case first == '\'' || first == '"':
		for length = 1; length < len(rest) && rest[length] != first; length++ {
			if rest[length] == '\\' {
				length++
			}
		}
		return min(length+1, len(rest)), true
	}
	for length < len(rest) && isWordByte(rest[length]) {
		length++
	}
	return max(length, 1), true
}
