package main

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/choosedb/choosedb/engine"
)

// format prints result sets.
type format struct {
	print     func(*output, *engine.Rows)
	separator string // between two of them
	workbook  bool   // they make one file together, which open starts
}

var formats = map[string]format{
	"table": {print: printTable, separator: "\n"},
	"csv":   {print: delimited(",", "", csvField), separator: "\n"},
	"tsv":   {print: delimited("\t", `\N`, tsvField), separator: "\n"},
	"json":  {print: printJSON},
	"xlsx":  {print: refuseWorkbook, workbook: true},
}

// output remembers the first error of a writer.
type output struct {
	w   io.Writer
	err error
}

func (o *output) write(texts ...string) {
	for _, text := range texts {
		if o.err == nil {
			_, o.err = io.WriteString(o.w, text)
		}
	}
}

// readable returns a value that is not NULL as text, with bytes in hexadecimal.
func readable(c engine.Column, value sql.NullString) string {
	if c.IsBinary() {
		return fmt.Sprintf("0x%X", value.String)
	}
	return value.String
}

func delimited(delimiter, null string, field func(string) string) func(*output, *engine.Rows) {
	return func(out *output, rows *engine.Rows) {
		columns := rows.Columns()
		fields := make([]string, len(columns))
		for i, c := range columns {
			fields[i] = field(noFormula(c.Name))
		}
		out.write(strings.Join(fields, delimiter), "\n")
		for out.err == nil && rows.Next() {
			for i, value := range rows.Row() {
				if fields[i] = null; value.Valid {
					fields[i] = field(noFormula(readable(columns[i], value)))
				}
			}
			out.write(strings.Join(fields, delimiter), "\n")
		}
	}
}

// noFormula puts an apostrophe before text that a spreadsheet would run as a formula.
func noFormula(text string) string {
	start := strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.In(r, unicode.Cc, unicode.Cf) })
	first, size := utf8.DecodeRuneInString(start)
	if len(start) == size || !strings.ContainsRune("=+-@＝＋－＠", first) || start[0] == '-' && strings.Trim(start[1:], "0123456789.:") == "" {
		return text
	}
	if _, err := strconv.ParseFloat(start, 64); err == nil && start[0] == '-' && '0' <= start[1] && start[1] <= '9' {
		return text
	}
	return "'" + text
}

// csvField quotes the empty text too, which encoding/csv cannot, to tell it from NULL.
func csvField(text string) string {
	if text == "" || strings.ContainsAny(text, ",;\t\"\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// tsvField also guards a formula in quotation marks, which a spreadsheet would take off.
func tsvField(text string) string {
	if inner := strings.ReplaceAll(text, `"`, ""); strings.HasPrefix(text, `"`) && noFormula(inner) != inner {
		text = "'" + text
	}
	return tsvEscape(text)
}

var tsvEscape = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`, "\x00", `\0`).Replace

func printJSON(out *output, rows *engine.Rows) {
	columns := rows.Columns()
	fields := make([]string, len(columns))
	for i, c := range columns {
		fields[i] = jsonString(c.Name)
	}
	out.write(`{"columns": [`, strings.Join(fields, ", "), `], "rows": [`)
	for separator := ""; out.err == nil && rows.Next(); separator = ", " {
		for i, value := range rows.Row() {
			switch {
			case !value.Valid:
				fields[i] = "null"
			case columns[i].IsNumber() && json.Valid([]byte(value.String)):
				fields[i] = value.String
			default:
				fields[i] = jsonString(readable(columns[i], value))
			}
		}
		out.write(separator, "[", strings.Join(fields, ", "), "]")
	}
	out.write("]}\n")
}

// jsonString also escapes the control characters that encoding/json lets through, and leaves < and > readable.
func jsonString(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\t' || r == '\u2028' || r == '\u2029' || steersTerminal(r):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}
