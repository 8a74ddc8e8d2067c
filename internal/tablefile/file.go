package tablefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// file is one source of a table's rows.
type file struct {
	name     string
	options  Options
	content  *os.File
	spooled  bool
	size     int64
	modified time.Time
	format   string
	book     *workbook
	// watch reports the progress of a pass, and ends it when the work is cancelled.
	watch func(r io.Reader, size int64) io.Reader

	delimiter byte
	headings  []string
	profiles  []*profile
	places    []int // of the table's columns among the profiles
	notes     []string
}

// note remembers something that the user should hear. The second pass says nothing new.
func (f *file) note(line int, format string, args ...any) {
	if text := fmt.Sprintf("%s: %s", Place{f.name, line}, fmt.Sprintf(format, args...)); !slices.Contains(f.notes, text) {
		f.notes = append(f.notes, text)
	}
}

func (f *file) locate(err error) error {
	if err == nil {
		return nil
	}
	place := Place{File: f.name}
	if fault, ok := errors.AsType[*lineError](err); ok {
		place.Line = fault.line
	}
	return fmt.Errorf("%s: %w", place, err)
}

func (f *file) open(ctx context.Context, stdin io.Reader) (err error) {
	if f.name == "-" {
		f.name = "<stdin>"
		return f.spool(ctx, stdin)
	}
	if f.content, err = os.Open(f.name); err != nil {
		return errors.Unwrap(err) // without the name, which is added later
	}
	info, err := f.content.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("this is a folder")
	case !info.Mode().IsRegular():
		pipe := f.content
		f.content = nil
		return errors.Join(f.spool(ctx, pipe), pipe.Close())
	}
	f.size, f.modified = info.Size(), info.ModTime()
	return nil
}

// spool copies a stream to a temporary file, so that it can be read twice.
func (f *file) spool(ctx context.Context, stream io.Reader) (err error) {
	if f.content, err = os.CreateTemp("", "choosedb-import-"); err != nil {
		return err
	}
	f.spooled = true
	_ = os.Remove(f.content.Name()) // where an open file can be removed, even a crash leaves nothing
	done := make(chan error, 1)
	go func() { // a read of a terminal or a pipe cannot be cancelled
		var err error
		f.size, err = io.Copy(f.content, stream)
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (f *file) close() {
	// Nothing of value was written to any of these.
	if f.book != nil {
		_ = f.book.Close()
	}
	if f.content != nil {
		_ = f.content.Close()
	}
	if f.spooled {
		_ = os.Remove(f.content.Name())
	}
}

// checkUnchanged makes sure that the second pass read what the first did.
func (f *file) checkUnchanged() error {
	info, err := f.content.Stat()
	if err == nil && !f.spooled && (info.Size() != f.size || !info.ModTime().Equal(f.modified)) {
		return errChanged
	}
	return err
}

var errChanged = errors.New("the file changed while it was read")

// chooseFormat trusts the content before the name.
func (f *file) chooseFormat(ctx context.Context) error {
	start := make([]byte, 256)
	n, err := f.content.ReadAt(start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	start = start[:n]
	ascii := strings.Join(strings.FieldsFunc(string(start), func(r rune) bool { return r <= ' ' || r > '~' }), "")
	switch ending := strings.ToLower(filepath.Ext(f.name)); {
	case bytes.HasPrefix(start, []byte("\xD0\xCF\x11\xE0")):
		return errors.New("this is an xls workbook, or one with a password; save it as xlsx without one, or as CSV")
	case bytes.HasPrefix(start, []byte("\x1F\x8B")):
		return errors.New("this file is compressed; unpack it, or pipe it in and name the file -")
	case f.options.Format != "":
		f.format = f.options.Format
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		f.format = "xlsx"
	case strings.HasPrefix(ascii, "<?xml") || strings.HasPrefix(strings.ToLower(ascii), "<html") || strings.HasPrefix(ascii, "<!"):
		return errors.New("this is HTML or XML; save it as xlsx or CSV")
	case strings.HasPrefix(ascii, `{"`) || strings.HasPrefix(ascii, `[{`) || ending == ".jsonl" || ending == ".ndjson" || ending == ".json":
		f.format = "jsonl"
	case ending == ".tsv" || ending == ".tab":
		f.format = "tsv"
	default:
		f.format = "csv"
	}
	if f.format == "xlsx" {
		return f.openWorkbook(ctx)
	}
	return nil
}

// watched is a stream that tells how far it has been read.
type watched struct {
	io.Reader
	ctx    context.Context
	done   int64
	report func(done int64)
}

func (w *watched) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.Reader.Read(p)
	w.done += int64(n)
	w.report(w.done)
	return n, err
}
