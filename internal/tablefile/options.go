// Package tablefile reads CSV, TSV, xlsx and JSON Lines files as typed tables. It reads each file twice, as a
// stream: once to choose the types, and once for the rows.
package tablefile

import (
	"fmt"
	"slices"
	"strings"
)

const (
	maxColumns   = 1000
	maxCellBytes = 1 << 20
	maxRowBytes  = 16 << 20
)

// Kind is the type of a column, without its sizes.
type Kind string

// The kinds, as --type spells them.
const (
	Text     Kind = "text"
	Integer  Kind = "integer"
	Decimal  Kind = "decimal"
	Double   Kind = "double"
	Boolean  Kind = "boolean"
	Date     Kind = "date"
	Time     Kind = "time"
	DateTime Kind = "datetime"
)

// NoHeader is the [Options.HeaderRow] of a file that starts with data.
const NoHeader = -1

// Options settle what a file leaves open. What is zero is detected.
type Options struct {
	Format    string
	Sheet     string
	Encoding  string
	Delimiter string
	DateOrder string
	Decimal   string
	HeaderRow int
	Nulls     []string
	// Types are by column name. Each must name a column.
	Types map[string]Kind
	// Expected is like Types, but yields to it, and may name other columns.
	Expected map[string]Kind
}

// Check refuses a value that means nothing.
func (o Options) Check() error {
	type choice struct{ flag, value, allowed string }
	choices := []choice{
		{"--file-format", o.Format, "csv, tsv, xlsx, jsonl"},
		{"--date-order", o.DateOrder, "dmy, mdy, ymd"},
		{"--decimal", o.Decimal, "point, comma"},
	}
	for _, kind := range o.Types {
		choices = append(choices, choice{"--type", string(kind), "text, integer, decimal, double, boolean, date, time, datetime"})
	}
	for _, c := range choices {
		if c.value != "" && !slices.Contains(strings.Split(c.allowed, ", "), c.value) {
			return fmt.Errorf("%s does not know %q; use one of %s", c.flag, c.value, c.allowed)
		}
	}
	if _, ok := delimiterNamed(o.Delimiter); !ok && o.Delimiter != "" {
		return fmt.Errorf("--delimiter takes tab, or one ASCII character such as ';', not %q", o.Delimiter)
	}
	return nil
}

// Place is a line of a file, or a row of a sheet. Line 0 is the file as a whole.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// lineError is a fault of one line. The file's name is added later.
type lineError struct {
	line    int
	message string
}

func (e *lineError) Error() string { return e.message }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// excerpt quotes the start of a value for a message.
func excerpt(text string) string {
	if short := fmt.Sprintf("%.60s", text); short != text {
		text = short + "…"
	}
	return fmt.Sprintf("%q", text)
}
