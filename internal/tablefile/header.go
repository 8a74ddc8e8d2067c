package tablefile

import (
	"errors"
	"io"
	"slices"
	"strings"
)

const headerSample = 100 // rows

// isData reports whether a cell is a number or a date, which headings seldom are.
func isData(c cell) bool {
	_, point := parseNumber(c, "point")
	_, comma := parseNumber(c, "comma")
	_, dmy := parseDate(c, "dmy")
	_, mdy := parseDate(c, "mdy")
	return point || comma || dmy || mdy
}

// findHeader returns the header, which has no line if there is none, and the records after it.
func (f *file) findHeader(next records) (record, records, error) {
	var sample []record
	for size := 0; len(sample) < headerSample && size < maxRowBytes; {
		r, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return record{}, nil, err
		}
		if r.line >= f.options.HeaderRow {
			sample = append(sample, r)
			size += len(strings.Join(r.filled(), ""))
		}
	}
	rest := func() (record, error) {
		if len(sample) == 0 {
			return next()
		}
		r := sample[0]
		sample = sample[1:]
		return r, nil
	}
	at := 0
	switch wanted := f.options.HeaderRow; {
	case wanted > 0 && (len(sample) == 0 || sample[0].line != wanted):
		return record{}, nil, errorAt(wanted, "--header-row names a row that is empty or not there")
	case len(sample) == 0:
		return record{}, nil, errors.New("there is no header and no row")
	case wanted == NoHeader:
		return record{cells: make([]cell, len(sample[0].cells))}, rest, nil
	case wanted == 0:
		if at = countTitles(sample); at > 0 {
			f.note(sample[at].line, "took this for the header, and skipped the title above it, %s (--header-row says otherwise)",
				excerpt(sample[0].filled()[0]))
		}
		if err := f.checkHeader(sample[at]); err != nil {
			return record{}, nil, err
		}
	}
	header := sample[at]
	sample = sample[at+1:]
	return header, rest, nil
}

// countTitles counts the rows above the header: those that are much emptier than the table, or are set off from it.
func countTitles(sample []record) int {
	full := 0
	for _, r := range sample[len(sample)/2:] {
		full = max(full, len(r.filled()))
	}
	gapAfter := func(i int) bool { return i+1 < len(sample) && sample[i+1].line > sample[i].lastLine+1 }
	onlySingles := true
	for i, r := range sample {
		texts, hasData := r.filled(), slices.ContainsFunc(r.cells, isData)
		n := len(texts)
		setOff := gapAfter(i) && !gapAfter(i+1) && i+2 < len(sample) && !slices.ContainsFunc(sample[i+1].cells, isData)
		title := strings.HasPrefix(texts[0], "#") && n != full ||
			n < full && (setOff || i > 0 && hasData && 2*n <= full+1 || strings.HasSuffix(texts[0], ":")) ||
			2*n <= full && (full > 2 || !r.cells[0].empty()) || // but a first column may lack its heading
			n == 1 && setOff || n < full && n == 2 && hasData
		if !title {
			if hasData && !onlySingles {
				return 0
			}
			return i
		}
		onlySingles = onlySingles && n == 1
	}
	return 0
}

// checkHeader refuses to lose a first row of data. Headings may still be a run of years, days or numbers.
func (f *file) checkHeader(header record) error {
	var data []cell
	for _, c := range header.cells {
		if isData(c) {
			data = append(data, c)
		}
	}
	if len(data) == 0 {
		return nil
	}
	run := len(data) > 1
	for i := 1; i < len(data); i++ {
		a, aIsDate := parseDate(data[i-1], "dmy")
		b, bIsDate := parseDate(data[i], "dmy")
		run = run && (aIsDate && bIsDate && a.text < b.text && len(data) > 2 ||
			allDigits(data[i-1].text) && atoi(data[i].text) == atoi(data[i-1].text)+1)
	}
	if run {
		f.note(header.line, "took this for the header, though it holds %s (--header-row 0 reads it as data)", excerpt(data[0].text))
		return nil
	}
	return errorAt(header.line, "this row holds %s, and may be data; give --header-row %d if it is the header, or --header-row 0 if there is none",
		excerpt(data[0].text), header.line)
}
