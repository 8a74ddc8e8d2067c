package textfile

import (
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding is the way in which a file spells its text. The zero value is UTF-8 without a byte-order mark.
type Encoding struct {
	name  string
	codec encoding.Encoding // nil for UTF-8
	mark  string
}

var (
	utf16LE     = Encoding{"utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\xFF\xFE"}
	utf16BE     = Encoding{"utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\xFE\xFF"}
	utf32LE     = Encoding{"utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "\xFF\xFE\x00\x00"}
	utf32BE     = Encoding{"utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "\x00\x00\xFE\xFF"}
	windows1252 = Encoding{name: "windows-1252", codec: charmap.Windows1252}

	// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
	marked = []Encoding{{mark: "\xEF\xBB\xBF"}, utf32LE, utf32BE, utf16LE, utf16BE}
)

// String returns a name that [Options] accepts.
func (e Encoding) String() string {
	if e.codec == nil {
		return "utf-8"
	}
	return e.name
}

// Encode returns text as a file in this encoding, with a byte-order mark if the file that was read had one.
func (e Encoding) Encode(text string) ([]byte, error) {
	if e.codec != nil {
		var err error
		if text, err = e.codec.NewEncoder().String(text); err != nil {
			return nil, fmt.Errorf("the text cannot be written in %s: %w", e, err)
		}
	}
	return []byte(e.mark + text), nil
}

func (e Encoding) unmarked() Encoding {
	e.mark = ""
	return e
}

func named(name string) (Encoding, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	switch strings.NewReplacer("-", "", "_", "").Replace(name) {
	case "utf8", "utf8mb3", "utf8mb4":
		return Encoding{}, nil
	case "utf16", "utf16le":
		return utf16LE.unmarked(), nil
	case "utf16be":
		return utf16BE.unmarked(), nil
	case "utf32", "utf32le":
		return utf32LE.unmarked(), nil
	case "utf32be":
		return utf32BE.unmarked(), nil
	}
	codec, err := htmlindex.Get(name)
	if err != nil {
		codec, err = ianaindex.IANA.Encoding(name)
	}
	if err != nil || codec == nil || codec == encoding.Replacement {
		return Encoding{}, fmt.Errorf("there is no encoding %q; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return Encoding{name: name, codec: codec}, nil
}

// undecided reports whether more bytes could change what the start of a file is taken for.
func undecided(start []byte) bool {
	if len(start) < 2 || len(start) < 4 && bytes.IndexByte(start, 0) >= 0 {
		return true
	}
	for _, e := range marked {
		if len(start) < len(e.mark) && strings.HasPrefix(e.mark, string(start)) {
			return true
		}
	}
	return false
}

// guessWide knows UTF-16 and UTF-32 without a mark: most characters, or most line ends, are padded with zeros.
func guessWide(start []byte) Encoding {
	const plainStart = 8 // after this much of ASCII words, zeros are data
	if len(start) >= plainStart && bytes.Contains(start[:plainStart], []byte{' '}) &&
		!bytes.ContainsFunc(start[:plainStart], func(r rune) bool { return r < '\t' || r > '~' }) {
		return Encoding{}
	}
	for _, c := range []struct {
		encoding   Encoding
		width, low int
	}{{utf32LE, 4, 0}, {utf32BE, 4, 3}, {utf16LE, 2, 0}, {utf16BE, 2, 1}} {
		padded, lineEnds := 0, 0
		for rest := start; len(rest) >= c.width; rest = rest[c.width:] {
			if rest[c.low] != 0 && bytes.Count(rest[:c.width], []byte{0}) == c.width-1 {
				padded++
				if rest[c.low] == '\n' {
					lineEnds++
				}
			}
		}
		if 2*padded > len(start)/c.width || lineEnds > 1 && 2*lineEnds > bytes.Count(start, []byte{'\n'}) {
			return c.encoding.unmarked()
		}
	}
	return Encoding{}
}
