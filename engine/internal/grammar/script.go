package grammar

import (
	"errors"
	"io"
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

const (
	firstChunkBytes = 512
	chunkBytes      = 64 << 10
	controlZ        = 0x1A
	byteOrderMark   = "\uFEFF"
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

	delimiter string  // what DELIMITER has put in the semicolon's place, or empty
	batch     *Script // what is left of the text before the latest such delimiter
}

// NewScript returns a script that reads from r.
func NewScript(r io.Reader) *Script {
	return &Script{reader: r, chunk: make([]byte, firstChunkBytes), at: origin}
}

// Next returns the next statement from its first token to its last, without its semicolon, and where it stands
// in the script. Outside quotations its lines end in a line feed. After the last it returns io.EOF.
// A statement that is too long, or a faulty DELIMITER, is a *spec.Error.
func (s *Script) Next() (spec.Text, error) {
	for {
		if s.batch != nil {
			if statement, err := s.batch.Next(); !errors.Is(err, io.EOF) {
				return statement, err
			}
			s.batch = nil
		}
		first, err := s.skipToToken()
		switch {
		case err != nil:
		case first.kind == endOfText:
			err = io.EOF
		case first.is("DELIMITER") && s.reader != nil:
			err = s.readDelimiter()
		case s.delimiter != "":
			err = s.readBatch()
		default:
			return s.readStatement()
		}
		if err != nil {
			return spec.Text{}, err
		}
	}
}

func (s *Script) rest() string { return s.buffer.String()[s.used:] }

func (s *Script) use(n int) { s.used, s.at = s.used+n, advance(s.at, s.rest()[:n]) }

// token returns the scanner's next token, once no more input could change it.
func (s *Script) token(scan *scanner) (token, error) {
	for {
		scan.text = s.rest()
		resume := *scan
		t := scan.next()
		// More input could change a token that ends within three bytes of the buffer's end, as in 1e+5.
		after := scan.text[t.end():]
		if s.drained || t.isSymbol(';') || len(after) >= 3 || strings.ContainsAny(after, ";\r\n") {
			return t, nil
		}
		*scan = resume
		if err := s.fill(len(scan.text) - scan.offset); err != nil {
			return t, err
		}
	}
}

// skipToToken moves to the start of a statement. Files that were joined have byte-order marks between their
// statements, and some editors end a file with Ctrl-Z.
func (s *Script) skipToToken() (token, error) {
	for {
		t, err := s.token(&scanner{inFile: true})
		if err != nil {
			return t, err
		}
		s.use(t.start)
		switch {
		case strings.HasPrefix(t.text, byteOrderMark):
			s.used += len(byteOrderMark)
		case t.isSymbol(';'), t.isSymbol(controlZ):
			s.use(1)
		default:
			return t, nil
		}
	}
}

func (s *Script) readStatement() (spec.Text, error) {
	var b boundary
	for scan, end := (scanner{inFile: true}), 0; ; {
		t, err := s.token(&scan)
		if err != nil {
			return spec.Text{}, err
		}
		if t.kind == endOfText || b.ends(t) {
			statement := spec.Text{SQL: withLineFeeds(scan.text[:end]), At: s.at}
			s.use(t.end())
			return statement, nil
		}
		end = t.end()
	}
}

// fill reads more. A token that is still open gets scanned again, so a long one waits for as much again.
func (s *Script) fill(pending int) error {
	if len(s.rest()) > MaxStatementBytes+chunkBytes {
		err := tooLong()
		err.At = advance(s.at, s.rest()[:(&scanner{text: s.rest(), inFile: true}).next().start])
		return err
	}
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
		if n == len(s.chunk) && n < chunkBytes {
			s.chunk = make([]byte, chunkBytes)
		}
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

var lineFeeds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// withLineFeeds changes the line ends between a statement's tokens. Those in quotations are data.
func withLineFeeds(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	var b strings.Builder
	for scan := (scanner{text: text, inFile: true}); scan.offset < len(text); {
		from := scan.offset
		t := scan.next()
		b.WriteString(lineFeeds.Replace(text[from:t.start]))
		b.WriteString(t.text)
	}
	return b.String()
}

// advance is Position.After, but quick on long text, and for any kind of line end.
func advance(p spec.Position, text string) spec.Position {
	if strings.Contains(text, "\r") {
		text = lineFeeds.Replace(text)
	}
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p, text = spec.Position{Line: p.Line + strings.Count(text, "\n"), Column: 1}, text[last+1:]
	}
	return p.After(text)
}
