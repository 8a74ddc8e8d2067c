package grammar

import (
	"errors"
	"io"
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

const (
	chunkBytes    = 64 << 10
	byteOrderMark = "\uFEFF"
)

// Script cuts a stream into statements. It holds one statement at a time, and hands each over as soon as
// its semicolon has arrived.
type Script struct {
	reader  io.Reader
	chunk   []byte
	buffer  strings.Builder
	used    int           // bytes of buffer that were handed over or skipped
	at      spec.Position // of the first byte not used
	drained bool
}

// NewScript returns a script that reads from r.
func NewScript(r io.Reader) *Script {
	size := chunkBytes
	if text, ok := r.(*strings.Reader); ok {
		size = min(size, text.Len()+1)
	}
	return &Script{reader: r, chunk: make([]byte, size), at: origin}
}

// Next returns the next statement from its first token to its last, without its semicolon, and where it stands
// in the script. After the last it returns io.EOF. A statement that is too long is a *spec.Error.
func (s *Script) Next() (spec.Text, error) {
	var b boundary
	var scan scanner
	start, end := -1, 0
	for {
		scan.text = s.buffer.String()[s.used:]
		if s.at == origin && strings.HasPrefix(scan.text, byteOrderMark) && scan.offset == 0 {
			s.used += len(byteOrderMark)
			continue
		}
		for {
			resume := scan
			t := scan.next()
			// More input could change a token that ends within three bytes of the buffer's end, as in 1e+5.
			if !s.drained && !t.isSymbol(';') && len(scan.text)-t.end() < 3 && !strings.Contains(scan.text[t.end():], ";") {
				scan = resume
				break
			}
			if t.kind != endOfText && !b.ends(t) {
				if start < 0 {
					start = t.start
				}
				end = t.end()
				continue
			}
			if start >= 0 {
				statement := spec.Text{SQL: scan.text[start:end], At: s.at.After(scan.text[:start])}
				s.used, s.at = s.used+t.end(), advance(statement.At, scan.text[start:t.end()])
				return statement, nil
			}
			if t.kind == endOfText {
				return spec.Text{}, io.EOF
			}
		}
		if len(scan.text) > MaxStatementBytes+chunkBytes {
			err := tooLong()
			err.At = s.at.After(scan.text[:max(0, start)])
			return spec.Text{}, err
		}
		if err := s.fill(len(scan.text) - scan.offset); err != nil {
			return spec.Text{}, err
		}
	}
}

// fill reads more. A token that is still open gets scanned again, so a long one waits for as much again.
func (s *Script) fill(pending int) error {
	if s.used > 0 {
		rest := s.buffer.String()[s.used:]
		s.buffer, s.used = strings.Builder{}, 0
		s.buffer.WriteString(rest)
	}
	wanted := s.buffer.Len() + 1
	if pending > chunkBytes {
		wanted = min(wanted+pending, MaxStatementBytes+chunkBytes+1)
	}
	for s.buffer.Len() < wanted {
		n, err := s.reader.Read(s.chunk)
		s.buffer.Write(s.chunk[:n])
		if errors.Is(err, io.EOF) {
			s.drained = true
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// advance is Position.After, but quick on long text.
func advance(p spec.Position, text string) spec.Position {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p, text = spec.Position{Line: p.Line + strings.Count(text, "\n"), Column: 1}, text[last+1:]
	}
	return p.After(text)
}
