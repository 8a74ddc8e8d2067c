package tablefile

import (
	"errors"
	"io"
	"regexp"
	"slices"
)

var totalWord = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt)\b`)

// pass visits each row of data. When it does, the file has a heading for each cell that is not empty.
func (f *file) pass(visit func(record) error) (err error) {
	next, end, err := f.records()
	if err != nil {
		return err
	}
	defer end()
	var header record
	if next = bounded(next); f.format != "jsonl" {
		if header, next, err = f.findHeader(next); err != nil {
			return err
		}
		f.headings = nil
		for _, c := range header.cells[:min(len(header.cells), maxColumns)] {
			f.headings = append(f.headings, c.text)
		}
	}
	var last, beforeLast record
	repeats, needed := 0, header.width()
	for {
		r, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		switch width := r.width(); {
		case f.format == "jsonl":
		case needed > 1 && slices.Equal(r.cells[:width], header.cells[:needed]):
			if repeats++; repeats == 1 {
				f.note(r.line, "skipped the rows that repeat the header")
			}
			continue
		case f.format == "xlsx":
			f.headings = append(f.headings, make([]string, max(0, width-len(f.headings)))...)
		case width > len(f.headings) || len(r.cells) < needed || header.line == 0 && len(r.cells) < len(header.cells):
			return errorAt(r.line, "the row has %d cells, and the table %d columns, with the delimiter %q; it starts with %s",
				len(r.cells), len(f.headings), f.delimiter, excerpt(r.filled()[0]))
		}
		beforeLast, last = last, r
		if err := visit(f.withNulls(r)); err != nil {
			return err
		}
	}
	if texts := last.filled(); f.format != "jsonl" && beforeLast.line > 0 && len(texts) > 0 &&
		(totalWord.MatchString(texts[0]) || len(texts) == 1 && needed > 2 && last.line > beforeLast.lastLine+1) {
		f.note(last.line, "the last row, %s, looks like a total or a footnote, and was read as data", excerpt(texts[0]))
	}
	return nil
}

func (f *file) records() (next records, end func(), err error) {
	if f.format == "xlsx" {
		return f.sheetRecords()
	}
	text, end, err := f.decode(f.watch(io.NewSectionReader(f.content, 0, f.size), f.size))
	if err != nil {
		return nil, nil, err
	}
	if f.format == "jsonl" {
		return f.jsonLines(text), end, nil
	}
	next, err = f.delimited(text)
	return next, end, err
}

// bounded skips the empty rows, and refuses those past a limit.
func bounded(next records) records {
	return func() (record, error) {
		for {
			r, err := next()
			switch width := r.width(); {
			case err != nil:
				return r, err
			case width > maxColumns:
				return r, tooManyColumns(r.line)
			case slices.ContainsFunc(r.cells, func(c cell) bool { return len(c.text) > maxCellBytes }):
				return r, errorAt(r.line, "a cell is longer than %d MiB", maxCellBytes>>20)
			case width > 0:
				return r, nil
			}
		}
	}
}

func (f *file) withNulls(r record) record {
	for i, c := range r.cells {
		if slices.Contains(f.options.Nulls, c.text) {
			r.cells[i] = cell{}
		}
	}
	return r
}

// survey is the first pass. It returns the number of rows.
func (f *file) survey() (rows int64, err error) {
	grow := func() {
		if len(f.profiles) < len(f.headings) {
			// A heading that comes late must not take the name of an earlier column.
			headings := slices.Clone(f.headings)
			for i, p := range f.profiles {
				headings[i] = p.name
			}
			names := uniqueNames(headings)
			for i := len(f.profiles); i < len(names); i++ {
				f.profiles = append(f.profiles, newProfile(names[i], f.headings[i], f.options))
			}
		}
	}
	err = f.pass(func(r record) error {
		grow()
		rows++
		for i, c := range r.cells[:r.width()] {
			f.profiles[i].observe(c, r.line)
		}
		return nil
	})
	if grow(); err != nil {
		return 0, err
	}
	for i, p := range f.profiles {
		if p.heading != "" || p.cells > 0 {
			f.places = append(f.places, i)
		}
		if p.heading == "" && p.cells > 0 && f.options.HeaderRow != NoHeader {
			f.note(0, "column %d has values but no heading, and is called %s", i+1, p.name)
		}
	}
	if len(f.places) == 0 {
		return 0, errors.New("there are no columns")
	}
	return rows, nil
}
