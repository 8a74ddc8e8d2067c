package grammar

import (
	"errors"
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

const maxDelimiterBytes = 16

// readDelimiter obeys the line DELIMITER, with which the rest of the script starts.
func (s *Script) readDelimiter() error {
	end := strings.IndexAny(s.rest(), "\r\n")
	for ; end < 0; end = strings.IndexAny(s.rest(), "\r\n") {
		if s.drained {
			end = len(s.rest())
			break
		}
		if err := s.fill(len(s.rest())); err != nil {
			return err
		}
	}
	delimiter, after := strings.TrimSpace(s.rest()[len("DELIMITER"):end]), ""
	if space := strings.IndexAny(delimiter, " \t"); space >= 0 {
		delimiter, after = delimiter[:space], delimiter[space:]
	}
	if kind, length := measure(delimiter + " "); length == len(delimiter) && (kind == singleQuoted || kind == doubleQuoted || kind == backticked) {
		delimiter = delimiter[1 : length-1]
	}
	if delimiter == "" || len(delimiter) > maxDelimiterBytes || strings.ContainsAny(delimiter, "\\'\"`") || !IsBlank(after) {
		return &spec.Error{At: s.at, Err: errors.New("DELIMITER takes a short mark such as // or $$, on a line of its own")}
	}
	if s.delimiter = delimiter; delimiter == ";" {
		s.delimiter = ""
	}
	s.use(end)
	return nil
}

// readBatch takes the text up to the next delimiter. As in MySQL, that may be several statements.
func (s *Script) readBatch() error {
	for offset := 0; ; {
		rest := s.rest()[offset:]
		if found := strings.HasPrefix(rest, s.delimiter); found || rest == "" && s.drained {
			s.batch = &Script{at: s.at, drained: true}
			s.batch.buffer.WriteString(s.rest()[:offset])
			s.use(min(offset+len(s.delimiter), len(s.rest())))
			return nil
		}
		length := opaqueLength(rest)
		if s.drained || length < len(rest) && !strings.HasPrefix(s.delimiter, rest) {
			offset += length
		} else if err := s.fill(len(rest)); err != nil {
			return err
		}
	}
}

// opaqueLength measures the quotation or comment that text starts with, in which no delimiter counts, or else one byte.
func opaqueLength(text string) int {
	switch {
	case text == "":
		return 0
	case text[0] == '\'' || text[0] == '"' || text[0] == '`':
		_, length := measure(text)
		return length
	case text[0] == '#' || strings.HasPrefix(text, "--") || strings.HasPrefix(text, "//"):
		if n := strings.IndexAny(text, "\r\n"); n >= 0 {
			return n
		}
		return len(text)
	case strings.HasPrefix(text, "/*") && !strings.HasPrefix(text, "/*!"):
		if n := strings.Index(text[2:], "*/"); n >= 0 {
			return n + 4
		}
		return len(text)
	}
	return 1
}
