package main

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/choosedb/choosedb/engine"
)

// printTable draws the mysql client's box. It holds the whole result, to measure the columns.
func printTable(out *output, rows *engine.Rows) {
	columns := rows.Columns()
	widths := make([]int, len(columns))
	cell := func(i int, text string) string {
		text = printable(text)
		for line := range strings.SplitSeq(text, "\n") {
			widths[i] = max(widths[i], runewidth.StringWidth(line))
		}
		return text
	}
	heading := make([]string, len(columns))
	for i, c := range columns {
		heading[i] = cell(i, c.Name)
	}
	var body [][]string
	for rows.Next() {
		cells := make([]string, len(columns))
		for i, value := range rows.Row() {
			cells[i] = cell(i, valueOrNull(columns[i], value))
		}
		body = append(body, cells)
	}

	rule := "+"
	for _, width := range widths {
		rule += strings.Repeat("-", width+2) + "+"
	}
	out.write(rule, "\n")
	printCells(out, heading, widths, func(int) bool { return false })
	out.write(rule, "\n")
	for _, cells := range body {
		printCells(out, cells, widths, func(i int) bool { return columns[i].IsNumber() })
	}
	if len(body) > 0 {
		out.write(rule, "\n")
	}
}

// printCells prints one row on as many lines as its tallest cell has. It uses the cells up.
func printCells(out *output, cells []string, widths []int, alignRight func(column int) bool) {
	for more := true; more; {
		more = false
		for i := range cells {
			var line string
			line, cells[i], _ = strings.Cut(cells[i], "\n")
			more = more || cells[i] != ""
			padding := strings.Repeat(" ", widths[i]-runewidth.StringWidth(line))
			if alignRight(i) {
				out.write("| ", padding, line, " ")
			} else {
				out.write("| ", line, padding, " ")
			}
		}
		out.write("|\n")
	}
}

// printVertical gives each column of each row a line of its own.
func printVertical(out *output, rows *engine.Rows) {
	columns, width := rows.Columns(), 0
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = strings.ReplaceAll(printable(c.Name), "\n", " ")
		width = max(width, runewidth.StringWidth(names[i]))
	}
	stars, nextLine := strings.Repeat("*", 27), "\n"+strings.Repeat(" ", width+2)
	for n := 1; out.err == nil && rows.Next(); n++ {
		out.write(fmt.Sprintf("%s %d. row %s\n", stars, n, stars))
		for i, value := range rows.Row() {
			text := strings.ReplaceAll(printable(valueOrNull(columns[i], value)), "\n", nextLine)
			out.write(runewidth.FillLeft(names[i], width), ": ", text, "\n")
		}
	}
}

func valueOrNull(c engine.Column, value sql.NullString) string {
	if !value.Valid {
		return "NULL"
	}
	return readable(c, value)
}

// printable leaves no control character but the line feed.
func printable(text string) string {
	return strings.ReplaceAll(harmless(strings.ReplaceAll(text, "\r\n", "\n")), "\t", "    ")
}
