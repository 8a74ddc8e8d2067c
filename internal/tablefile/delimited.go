package tablefile

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"
)

const sampleBytes = 256 << 10

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([\t -~])"?[,;]*(?:\r|\n|$)`)

func delimiterNamed(name string) (byte, bool) {
	switch {
	case name == "tab" || name == `\t` || name == "\t":
		return '\t', true
	case len(name) == 1 && name[0] >= ' ' && name[0] <= '~' && name != `"`:
		return name[0], true
	}
	return 0, false
}

// delimited returns the records of CSV or TSV.
func (f *file) delimited(text io.Reader) (records, error) {
	in := bufio.NewReaderSize(text, sampleBytes)
	sample, err := in.Peek(sampleBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	declared := separatorLine.FindSubmatch(sample)
	delimiter, given := delimiterNamed(f.options.Delimiter)
	if !given && declared != nil {
		delimiter, given = delimiterNamed(string(declared[1]))
	}
	if !given {
		delimiter = f.guessDelimiter(sample)
	}
	f.delimiter = delimiter
	if declared != nil { // its line end stays, and is counted
		if _, err := in.Discard(len(bytes.TrimRight(declared[0], "\r\n"))); err != nil {
			return nil, err
		}
	}
	return splitRecords(in, delimiter), nil
}

func splitRecords(in io.ByteReader, delimiter byte) records {
	reader := csv.NewReader(&quoteGuard{in: in, delimiter: delimiter, line: 1, start: 1})
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = rune(delimiter), -1, true, true
	return func() (record, error) {
		fields, err := reader.Read()
		if err != nil {
			return record{}, err
		}
		r := record{cells: make([]cell, len(fields))}
		r.line, _ = reader.FieldPos(0)
		r.lastLine = r.line
		for i, field := range fields {
			r.lastLine += strings.Count(field, "\n")
			c := typedCell(field)
			switch {
			case delimiter == '\t' && c.text == `\N`:
			case len(c.text) > 3 && strings.HasPrefix(c.text, `="`) && strings.IndexByte(c.text[2:], '"') == len(c.text)-3:
				r.cells[i] = cell{c.text[2 : len(c.text)-1], verbatim} // how exports keep a spreadsheet from dropping zeros
			default:
				r.cells[i] = c
			}
		}
		return r, nil
	}
}

// guessDelimiter takes the one that cuts the most lines into the same number of cells. The comma loses a tie,
// since it also stands in numbers and prose.
func (f *file) guessDelimiter(sample []byte) byte {
	best, bestLines := byte(','), 0
	if f.format == "tsv" {
		best = '\t'
		if bytes.IndexByte(sample, '\t') >= 0 || f.options.Format == "tsv" {
			return best
		}
	}
	if isOneColumnOfNumbers(sample) {
		return '\t'
	}
	for _, delimiter := range []byte("\t;|,") {
		next, lines, usual := splitRecords(bytes.NewReader(sample), delimiter), map[int]int{}, 0
		for range headerSample {
			r, err := next()
			if err != nil {
				break
			}
			n := len(r.cells)
			if lines[n]++; lines[n] > lines[usual] || lines[n] == lines[usual] && n > usual {
				usual = n
			}
		}
		if usual > 1 && lines[usual] > bestLines {
			best, bestLines = delimiter, lines[usual]
		} else if usual > 1 && lines[usual] == bestLines {
			f.note(0, "took %q for the delimiter, though %q would do too (--delimiter says otherwise)", best, delimiter)
		}
	}
	return best
}

// isOneColumnOfNumbers recognises one heading above numbers with decimal commas, which are not two columns.
func isOneColumnOfNumbers(sample []byte) bool {
	lines := strings.FieldsFunc(string(sample), func(r rune) bool { return r == '\r' || r == '\n' })
	if len(lines) < 2 || strings.ContainsAny(lines[0], ",;|\t") || isData(typedCell(lines[0])) {
		return false
	}
	for _, line := range lines[1:min(len(lines), headerSample)] {
		if _, ok := parseNumber(typedCell(line), "comma"); !ok {
			return false
		}
	}
	return true
}

type quoteState uint8

const (
	beforeCell quoteState = iota
	inBareCell
	inQuotes
	afterQuote // which ends the cell, unless another follows at once
	afterCell
)

// quoteGuard stands before encoding/csv, whose lenient mode is needed for 5" in a bare cell but lets an unclosed
// quote swallow the file. It also makes every line end a line feed, drops spaces around quotes, and bounds a row.
type quoteGuard struct {
	in          io.ByteReader
	delimiter   byte
	state       quoteState
	afterCR     bool
	line, start int // the present line, and the row's first
	size, cells int // of the row so far
	err         error
}

func (g *quoteGuard) Read(p []byte) (n int, _ error) {
	for n < len(p) && g.err == nil {
		var b byte
		if b, g.err = g.in.ReadByte(); g.err != nil {
			if errors.Is(g.err, io.EOF) && g.state == inQuotes {
				g.err = errorAt(g.start, "a quote is opened and never closed")
			}
			break
		}
		secondHalf := g.afterCR && b == '\n'
		if g.afterCR = b == '\r'; g.afterCR {
			b = '\n'
		}
		if !secondHalf && g.step(b) {
			p[n] = b
			n++
		}
	}
	return n, g.err
}

// step reports whether a byte is passed on.
func (g *quoteGuard) step(b byte) bool {
	const endOfFileMark, sheetColumns = 0x1A, 16384
	if g.size++; b == '\n' {
		g.line++
	}
	switch {
	case b == 0:
		g.err = errorAt(g.line, "a zero byte: this is not text, or it needs --encoding")
	case g.size > maxRowBytes:
		g.err = errorAt(g.start, "the row is longer than %d MiB; is a quote left open?", maxRowBytes>>20)
	case g.cells > sheetColumns:
		g.err = tooManyColumns(g.start)
	case g.state == inQuotes:
		if b == '"' {
			g.state = afterQuote
		}
	case b == '\n':
		g.state, g.start, g.size, g.cells = beforeCell, g.line, 0, 0
	case b == g.delimiter:
		g.state = beforeCell
		g.cells++
	case b == endOfFileMark:
		return false
	case g.state == inBareCell:
	case b == '"' && g.state != afterCell:
		g.state = inQuotes
	case b == ' ' || b == '\t':
		if g.state == afterQuote {
			g.state = afterCell
		}
		return false
	case g.state == beforeCell:
		g.state = inBareCell
	default:
		g.err = errorAt(g.start, `text follows a closing quote on line %d; close each quoted cell, and write a quote inside it as ""`, g.line)
	}
	return g.err == nil
}

func tooManyColumns(line int) error {
	return errorAt(line, "there are more than %d columns", maxColumns)
}
