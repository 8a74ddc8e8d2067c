package tablefile

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// Source names the files of a table.
type Source struct {
	Paths   []string // "-" is Stdin
	Stdin   io.Reader
	Options Options
	// Progress, if set, is told often which share of a pass over a file is done.
	Progress func(file string, pass int, share float64)
}

// Table is the rows of one or more files that have the same columns.
type Table struct {
	Columns []Column
	Rows    int64
	files   []*file
	pass    int
}

// Open reads the files through and chooses the types. Cancelling ctx also ends Each. The table must be closed.
func Open(ctx context.Context, source Source) (_ *Table, err error) {
	if err := source.Options.Check(); err != nil {
		return nil, err
	}
	t := &Table{pass: 1}
	defer func() {
		if err != nil {
			t.Close()
		}
	}()
	for _, path := range source.Paths {
		f := &file{name: path, options: source.Options}
		f.watch = func(r io.Reader, size int64) io.Reader {
			return &watched{Reader: r, ctx: ctx, report: func(done int64) {
				if source.Progress != nil {
					source.Progress(f.name, t.pass, float64(done)/float64(max(size, done, 1)))
				}
			}}
		}
		t.files = append(t.files, f)
		if err := t.add(ctx, f, source.Stdin); err != nil {
			return nil, f.locate(err)
		}
		if err := f.chooseReadings(); err != nil {
			return nil, err
		}
	}
	return t, t.chooseColumns(source.Options)
}

func (t *Table) add(ctx context.Context, f *file, stdin io.Reader) (err error) {
	defer func() {
		if f.format != "xlsx" {
			return
		}
		if cause := recover(); cause != nil { // excelize trusts the indexes in a workbook
			err = fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	if err := f.open(ctx, stdin); err != nil {
		return err
	}
	if err := f.chooseFormat(ctx); err != nil {
		return err
	}
	rows, err := f.survey()
	t.Rows += rows
	return err
}

func (f *file) columnNames() (names []string) {
	for _, place := range f.places {
		names = append(names, f.profiles[place].name)
	}
	return names
}

func (t *Table) chooseColumns(options Options) error {
	first := t.files[0]
	names := first.columnNames()
	for _, name := range slices.Sorted(maps.Keys(options.Types)) {
		if !slices.Contains(names, name) {
			return fmt.Errorf("%s: --type names the column %s, but the columns are %s", first.name, name, strings.Join(names, ", "))
		}
	}
	for _, f := range t.files[1:] {
		own := f.columnNames()
		if !slices.Equal(slices.Sorted(slices.Values(own)), slices.Sorted(slices.Values(names))) {
			return fmt.Errorf("%s has the columns %s, but %s has %s", f.name, strings.Join(own, ", "), first.name, strings.Join(names, ", "))
		}
		places := slices.Clone(f.places)
		for i, name := range names {
			f.places[i] = places[slices.Index(own, name)]
		}
	}
	for i := range names {
		var profiles []*profile
		for _, f := range t.files {
			profiles = append(profiles, f.profiles[f.places[i]])
		}
		t.Columns = append(t.Columns, merge(profiles))
		for j, p := range profiles {
			if p.chosen != nil {
				t.files[j].explainReading(p)
			}
		}
	}
	return nil
}

// Notes tells of each guess, and of all that was skipped.
func (t *Table) Notes() (notes []string) {
	for _, f := range t.files {
		notes = append(notes, f.notes...)
	}
	return notes
}

// Each visits the rows, with their values in the notation of SQL. An error of visit is returned as it is.
func (t *Table) Each(visit func(Place, []sql.NullString) error) error {
	t.pass++
	for _, f := range t.files {
		var visitErr error
		err := f.pass(func(r record) error {
			values, err := f.values(r)
			if err != nil {
				return err
			}
			visitErr = visit(Place{f.name, r.line}, values)
			return visitErr
		})
		if visitErr != nil {
			return visitErr
		} else if err == nil {
			err = f.checkUnchanged()
		}
		if err != nil {
			return f.locate(err)
		}
	}
	return nil
}

func (f *file) values(r record) ([]sql.NullString, error) {
	values := make([]sql.NullString, len(f.places))
	for i, place := range f.places {
		if place >= len(r.cells) || r.cells[place].empty() {
			continue
		}
		c, reading := r.cells[place], f.profiles[place].chosen
		if reading == nil {
			values[i] = sql.NullString{String: c.text, Valid: true}
		} else if !meansMissing(c.text) {
			v, ok := reading.read(c)
			if !ok {
				return nil, errChanged
			}
			values[i] = sql.NullString{String: v.text, Valid: true}
		}
	}
	return values, nil
}

// Close releases the files.
func (t *Table) Close() {
	for _, f := range t.files {
		f.close()
	}
}
