package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/internal/tablefile"
)

// readingFlags holds the values of each flag that says how to read a file.
type readingFlags map[string]*[]string

func (f *readingFlags) addTo(command *cobra.Command) {
	*f = readingFlags{}
	for name, usage := range map[string]string{
		"file-format": "read data files in this `FORMAT`: csv, tsv, xlsx or jsonl",
		"sheet":       "read the sheet of this `NAME`; here and in the other flags for data files, TABLE:VALUE is for one table",
		"encoding":    "read data files in this `ENCODING`, such as windows-1250",
		"delimiter":   "cells are separated by this `CHARACTER`, or by tab",
		"header-row":  "the headings are on line `N`; 0 if there are none",
		"date-order":  "read 03/04/2026 in this `ORDER`: dmy, mdy or ymd",
		"decimal":     "the decimal `MARK`: point or comma",
		"null":        "a cell with this `TEXT` is NULL (repeatable)",
		"type":        "set `COLUMN=TYPE`: text, integer, decimal, double, boolean, date, time or datetime (repeatable)",
	} {
		(*f)[name] = command.Flags().StringArray(name, nil, usage)
	}
}

// optionsFor takes the values that are for all tables, and then those that start with this one's name and a colon.
func (f readingFlags) optionsFor(table string, tables []string) (tablefile.Options, error) {
	all := func(flag string) []string {
		var common, own []string
		for _, value := range *f[flag] {
			prefix, rest, found := strings.Cut(value, ":")
			if !found || !slices.ContainsFunc(tables, func(t string) bool { return strings.EqualFold(t, prefix) }) {
				common = append(common, value)
			} else if strings.EqualFold(prefix, table) {
				own = append(own, rest)
			}
		}
		return append(common, own...)
	}
	last := func(flag string) string {
		if values := all(flag); len(values) > 0 {
			return values[len(values)-1]
		}
		return ""
	}
	o := tablefile.Options{
		Format: last("file-format"), Sheet: last("sheet"), Encoding: last("encoding"), Delimiter: last("delimiter"),
		DateOrder: last("date-order"), Decimal: last("decimal"), Nulls: all("null"), Types: map[string]tablefile.Kind{},
	}
	if row := last("header-row"); row != "" {
		var err error
		if o.HeaderRow, err = strconv.Atoi(row); err != nil || o.HeaderRow < 0 {
			return o, fmt.Errorf("--header-row takes the number of a line, or 0 for none, not %q", row)
		} else if o.HeaderRow == 0 {
			o.HeaderRow = tablefile.NoHeader
		}
	}
	for _, pair := range all("type") {
		column, kind, _ := strings.Cut(pair, "=")
		if column == "" || kind == "" {
			return o, fmt.Errorf("write --type COLUMN=TYPE, such as --type zip=text, not %q", pair)
		}
		o.Types[tablefile.Name(column)] = tablefile.Kind(strings.ToLower(kind))
	}
	return o, o.Check()
}
