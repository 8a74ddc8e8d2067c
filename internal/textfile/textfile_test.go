package textfile

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func read(t *testing.T, r io.Reader, options Options) (string, Encoding, error) {
	t.Helper()
	d, err := Decode(r, options)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(d)
	return string(text), d.Encoding(), err
}

func TestEncodingsAreFoundAndWrittenBack(t *testing.T) {
	text := strings.Repeat("name;cost\r\n", 900) + "Zoë;5 €\r\n"
	all := []Encoding{windows1252}
	for _, e := range marked {
		all = append(all, e, e.unmarked())
	}
	for _, e := range all {
		file, err := e.Encode(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range []io.Reader{strings.NewReader(string(file)), iotest.OneByteReader(strings.NewReader(string(file)))} {
			got, found, err := read(t, r, Options{Invalid: Windows1252})
			if err != nil || got != text || found != e {
				t.Errorf("%s, mark %q: found %s, mark %q; same text: %v; %v", e, e.mark, found, found.mark, got == text, err)
			}
		}
	}
}

func TestUnmarkedUTF16OfAnotherScript(t *testing.T) {
	const text = "名前住所,電話番号\n山田太郎,東京都港区\n"
	for _, e := range []Encoding{utf16LE.unmarked(), utf16BE.unmarked()} {
		file, _ := e.Encode(text)
		if got, _, err := read(t, strings.NewReader(string(file)), Options{}); got != text || err != nil {
			t.Errorf("%s: %q, %v", e, got, err)
		}
	}
}

func TestBytesThatAreNotUTF8(t *testing.T) {
	for _, c := range []struct {
		file    string
		options Options
		want    string
		line    int
	}{
		{"a\n\xe9", Options{Invalid: Keep}, "a\n\xe9", 0},
		{"a\n\xe9", Options{Invalid: Windows1252}, "a\né", 0},
		{"a\n\xb3", Options{Encoding: "Windows-1250"}, "a\nł", 0},
		{"a\r\nb\r\xe9", Options{}, "a\r\nb\r", 3},
		{"é\n\xe9", Options{Invalid: Windows1252}, "é\n", 2},
		{"\uFEFF\xe9", Options{Invalid: Windows1252}, "", 1},
		{"SELECT 'a\x00b\x00c\x00d\x00e\x00f\x00g\x00'", Options{}, "SELECT 'a\x00b\x00c\x00d\x00e\x00f\x00g\x00'", 0},
		{"", Options{}, "", 0},
	} {
		got, _, err := read(t, strings.NewReader(c.file), c.options)
		line := 0
		if invalid, ok := errors.AsType[*InvalidError](err); ok {
			line = invalid.Line
		}
		if got != c.want || line != c.line || (err == nil) != (c.line == 0) {
			t.Errorf("%q: got %q, %v", c.file, got, err)
		}
	}
	if _, err := Decode(nil, Options{Encoding: "morse"}); err == nil {
		t.Error("an unknown encoding was accepted")
	}
}
