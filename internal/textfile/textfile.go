// Package textfile reads text files, however they were saved, as UTF-8.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Invalid says what becomes of bytes that are not UTF-8, in a file that is taken for UTF-8.
type Invalid int

const (
	// Refuse ends the text with an [*InvalidError].
	Refuse Invalid = iota
	// Keep passes them on unchanged.
	Keep
	// Windows1252 reads the file in that code page, unless a mark, a name or earlier text showed it to be UTF-8.
	// Then they are refused.
	Windows1252
)

// Options say how to read a file.
type Options struct {
	// Encoding is a name such as windows-1250. A byte-order mark overrules it. Empty means to detect the encoding.
	Encoding string
	Invalid  Invalid
}

// InvalidError is a byte that is not UTF-8.
type InvalidError struct {
	Line int
	Byte byte
}

func (e *InvalidError) Error() string {
	return fmt.Sprintf("line %d: the byte 0x%02X is not UTF-8", e.Line, e.Byte)
}

// Reader gives a file's text as UTF-8, without its byte-order mark. Line ends stay as they are.
type Reader struct {
	source   io.Reader
	text     io.Reader // nil until the first Read
	options  Options
	encoding Encoding
}

// Decode returns a reader of r's text. It fails only for an unknown encoding's name. The reader waits for no more
// input than it needs to finish a character, so r may be a terminal or a pipe.
func Decode(r io.Reader, options Options) (*Reader, error) {
	d := &Reader{source: r, options: options}
	if options.Encoding == "" {
		return d, nil
	}
	var err error
	if d.encoding, err = named(options.Encoding); err != nil {
		return nil, err
	}
	return d, nil
}

// Encoding returns the encoding of what has been read. It is final at the end of the file.
func (d *Reader) Encoding() Encoding { return d.encoding }

func (d *Reader) Read(p []byte) (int, error) {
	if d.text == nil {
		d.text = d.open()
	}
	return d.text.Read(p)
}

func (d *Reader) open() io.Reader {
	start, rest := readStart(d.source)
	certain := d.options.Encoding != ""
	for _, e := range marked {
		if text, ok := bytes.CutPrefix(start, []byte(e.mark)); ok {
			start, d.encoding, certain = text, e, true
			break
		}
	}
	if !certain {
		d.encoding = guessWide(start)
	}
	raw := io.MultiReader(bytes.NewReader(start), rest)
	switch {
	case d.encoding.codec != nil:
		return transform.NewReader(raw, d.encoding.codec.NewDecoder())
	case d.options.Invalid == Keep:
		return raw
	}
	return transform.NewReader(bufio.NewReaderSize(raw, 64<<10),
		&checker{encoding: &d.encoding, mayFallBack: !certain && d.options.Invalid == Windows1252})
}

// readStart returns enough of a file to tell its encoding, and a reader of the rest.
func readStart(r io.Reader) (start []byte, rest io.Reader) {
	start = make([]byte, 0, 1024)
	for undecided(start) {
		n, err := r.Read(start[len(start):cap(start)])
		if start = start[:len(start)+n]; err != nil {
			return start, ended{err}
		}
	}
	return start, r
}

// ended repeats the error that ended a reader. A terminal would not.
type ended struct{ err error }

func (e ended) Read([]byte) (int, error) { return 0, e.err }

// checker passes UTF-8 on, and changes to Windows-1252 if it may.
type checker struct {
	transform.NopResetter
	encoding    *Encoding
	mayFallBack bool // only ASCII has been passed on
	fallback    transform.Transformer
	lineEnds    int
	last        byte
}

func (c *checker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if c.fallback != nil {
		return c.fallback.Transform(dst, src, atEOF)
	}
	ascii := true
	for read < len(src) {
		size := 1
		if b := src[read]; b >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				err = transform.ErrShortSrc
				break
			}
			if _, size = utf8.DecodeRune(src[read:]); size == 1 {
				if c.mayFallBack && ascii {
					*c.encoding, c.fallback = windows1252, windows1252.codec.NewDecoder()
					return c.fallback.Transform(dst, src, atEOF)
				}
				err = &InvalidError{Line: c.lineEnds + 1, Byte: b}
				break
			}
		}
		if read+size > len(dst) {
			err = transform.ErrShortDst
			break
		}
		if src[read] == '\r' || src[read] == '\n' && c.last != '\r' {
			c.lineEnds++
		}
		c.last, ascii, read = src[read], ascii && size == 1, read+size
	}
	c.mayFallBack = c.mayFallBack && ascii
	return copy(dst, src[:read]), read, err
}
