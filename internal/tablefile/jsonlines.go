package tablefile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"golang.org/x/text/unicode/norm"
)

// splitLines cuts at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0 || data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// jsonLines returns a record for each object. The keys become the file's headings, in the order in which they come.
func (f *file) jsonLines(text io.Reader) records {
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxRowBytes)
	lines.Split(splitLines)
	places, line := map[string]int{}, 0
	f.headings = nil
	return func() (record, error) {
		for lines.Scan() {
			line++
			if object := bytes.TrimFunc(lines.Bytes(), func(r rune) bool { return isPadding(r) || r == 0x1A }); len(object) > 0 {
				if err := lines.Err(); err != nil && !json.Valid(object) {
					return record{}, err // it cut the line short
				}
				return f.jsonRecord(object, line, places)
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			return record{}, errorAt(line+1, "the row is longer than %d MiB", maxRowBytes>>20)
		} else if err != nil {
			return record{}, err
		}
		return record{}, io.EOF
	}
}

func (f *file) jsonRecord(object []byte, line int, places map[string]int) (record, error) {
	const form = "each line must be one JSON object"
	var compact bytes.Buffer
	if err := json.Compact(&compact, object); err != nil {
		return record{}, errorAt(line, "%s: %v", form, err)
	}
	decoder := json.NewDecoder(&compact)
	if start, err := decoder.Token(); err != nil || start != json.Delim('{') {
		return record{}, errorAt(line, "%s, not %s", form, excerpt(string(object)))
	}
	r, seen := record{line: line, lastLine: line}, map[string]bool{}
	for decoder.More() {
		token, err := decoder.Token()
		var raw json.RawMessage
		if err = errors.Join(err, decoder.Decode(&raw)); err != nil {
			return r, errorAt(line, "%s: %v", form, err)
		}
		key, _ := token.(string)
		if key = norm.NFC.String(key); seen[key] {
			return r, errorAt(line, "the key %s is there twice", excerpt(key))
		}
		seen[key] = true
		place, known := places[key]
		if !known {
			if place = len(places); place == maxColumns {
				return r, tooManyColumns(line)
			}
			places[key], f.headings = place, append(f.headings, key)
		}
		r.cells = append(r.cells, make([]cell, max(0, place+1-len(r.cells)))...)
		if r.cells[place], err = jsonCell(raw); err != nil {
			return r, errorAt(line, "%s: %v", form, err)
		}
	}
	return r, nil
}

func jsonCell(raw json.RawMessage) (cell, error) {
	switch raw[0] {
	case 'n':
		return cell{}, nil
	case '{', '[':
		return cell{string(raw), verbatim}, nil
	case '"':
		var text string
		err := json.Unmarshal(raw, &text)
		return cell{norm.NFC.String(text), quoted}, err
	}
	return cell{string(raw), machine}, nil
}
