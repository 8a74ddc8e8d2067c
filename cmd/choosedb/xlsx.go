package main

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/choosedb/choosedb/engine"
)

const (
	measuredRows   = 100 // set the widths of a sheet's columns
	widestColumn   = 60
	excelDigits    = 15
	secondsInADay  = 24 * 60 * 60
	textCellFormat = "@"
)

// Excel counts days from excelEpoch, but wrongly before firstExcelDay, since it takes 1900 for a leap year.
var (
	excelEpoch    = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	firstExcelDay = time.Date(1900, time.March, 1, 0, 0, 0, 0, time.UTC)
)

// workbook collects result sets, a sheet for each. A nil workbook does nothing.
type workbook struct {
	file   *excelize.File
	to     io.Writer
	sheets int
	styles map[string]int // by number format
}

func refuseWorkbook(out *output, _ *engine.Rows) {
	out.err = errors.New("a workbook cannot be shown here; use choosedb run --output FILE.xlsx")
}

// open has a workbook's format print into the workbook that it returns. For other formats it returns nil.
func (f *format) open(to io.Writer) (*workbook, error) {
	if !f.workbook {
		return nil, nil
	}
	if _, ok := terminalOf(to); ok {
		return nil, errors.New("a workbook cannot be shown on a terminal; add --output FILE.xlsx")
	}
	b := &workbook{file: excelize.NewFile(), to: to, styles: map[string]int{"": 0}}
	f.print = func(out *output, rows *engine.Rows) {
		if err := b.addSheet(out, rows); err != nil {
			out.err = fmt.Errorf("result %d: %w", b.sheets, err)
		}
	}
	return b, nil
}

func (b *workbook) finish() error {
	if b == nil {
		return nil
	}
	return b.file.Write(b.to)
}

func (b *workbook) discard() {
	if b != nil {
		_ = b.file.Close() // it only removes temporary files
	}
}

func (b *workbook) addSheet(out *output, rows *engine.Rows) error {
	columns := rows.Columns()
	var first [][]sql.NullString
	for len(first) < measuredRows && rows.Next() {
		first = append(first, slices.Clone(rows.Row()))
	}
	sheet, err := b.startSheet(columns, first)
	if err != nil {
		return err
	}
	cells, types := make([]any, len(columns)), make([]string, len(columns))
	for i, c := range columns {
		types[i] = c.Type()
	}
	for n := 0; out.err == nil && (n < len(first) || len(first) == measuredRows && rows.Next()); n++ {
		if n+1 == excelize.TotalRows {
			return fmt.Errorf("a sheet holds at most %d rows under its heading; use --format csv", n)
		}
		row := rows.Row()
		if n < len(first) {
			row = first[n]
		}
		for i, value := range row {
			if cells[i], err = b.cell(columns[i], types[i], value); err != nil {
				return fmt.Errorf("row %d, column %s: %w", n+1, columns[i].Name, err)
			}
		}
		if err := sheet.SetRow("A"+strconv.Itoa(n+2), cells); err != nil {
			return err
		}
		out.write("") // notices Ctrl-C
	}
	return sheet.Flush()
}

// startSheet adds a sheet with its heading, and columns wide enough for the first rows.
func (b *workbook) startSheet(columns []engine.Column, first [][]sql.NullString) (_ *excelize.StreamWriter, err error) {
	b.sheets++
	if len(columns) > excelize.MaxColumns {
		return nil, fmt.Errorf("a sheet holds at most %d columns; use --format csv", excelize.MaxColumns)
	}
	name := fmt.Sprintf("Result %d", b.sheets)
	if b.sheets == 1 {
		err = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		_, err = b.file.NewSheet(name)
	}
	if err != nil {
		return nil, err
	}
	sheet, err := b.file.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	bold, err := b.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, CustomNumFmt: new(textCellFormat)})
	if err != nil {
		return nil, err
	}
	heading := make([]any, len(columns))
	for i, c := range columns {
		width := utf8.RuneCountInString(c.Name)
		for _, row := range first {
			width = max(width, utf8.RuneCountInString(readable(c, row[i])))
		}
		text, err := cellText(c.Name)
		if err = errors.Join(err, sheet.SetColWidth(i+1, i+1, float64(min(max(width, 10), widestColumn)+2))); err != nil {
			return nil, err
		}
		heading[i] = excelize.Cell{StyleID: bold, Value: text}
	}
	if err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return nil, err
	}
	return sheet, sheet.SetRow("A1", heading)
}

func (b *workbook) cell(c engine.Column, typeName string, value sql.NullString) (_ any, err error) {
	if !value.Valid {
		return nil, nil
	}
	var cell excelize.Cell
	number, numberFormat, ok := cellNumber(c, typeName, value.String)
	if cell.Value = number; !ok {
		text := readable(c, value)
		if numberFormat = ""; noFormula(text) != text {
			numberFormat = textCellFormat // or editing the cell would make it a formula
		}
		if cell.Value, err = cellText(text); err != nil {
			return nil, err
		}
	}
	if cell.StyleID, ok = b.styles[numberFormat]; !ok {
		cell.StyleID, err = b.file.NewStyle(&excelize.Style{CustomNumFmt: &numberFormat})
		b.styles[numberFormat] = cell.StyleID
	}
	return cell, err
}

// cellText spells out the characters that XML cannot hold.
func cellText(text string) (string, error) {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }) {
		text = harmless(text)
	}
	if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
		return "", fmt.Errorf("a cell holds at most %d characters; use --format csv", excelize.TotalCellChars)
	}
	return text, nil
}

// cellNumber returns a number, date or time as Excel stores and shows it, if that loses no digit.
func cellNumber(c engine.Column, typeName, text string) (number float64, numberFormat string, ok bool) {
	whole, fraction, _ := strings.Cut(text, ".")
	decimals := ""
	if fraction != "" {
		decimals = "." + strings.Repeat("0", len(fraction))
	}
	fraction = strings.TrimRight(fraction, "0")
	if c.IsNumber() {
		number, err := strconv.ParseFloat(text, 64)
		if typeName == "DOUBLE" || typeName == "FLOAT" {
			return number, "", err == nil
		}
		return number, "0" + decimals, err == nil && len(strings.TrimLeft(whole+fraction, "-0")) <= excelDigits
	}
	if decimals = ""; fraction != "" {
		decimals = ".000"
	}
	layout := time.DateTime
	switch typeName {
	case "TIME":
		length, err := time.ParseDuration(strings.Replace(strings.Replace(text, ":", "h", 1), ":", "m", 1) + "s")
		return length.Seconds() / secondsInADay, "[hh]:mm:ss" + decimals, err == nil && length >= 0 && len(fraction) <= 3
	case "DATE":
		layout, numberFormat = time.DateOnly, "yyyy-mm-dd"
	case "DATETIME", "TIMESTAMP":
		numberFormat = "yyyy-mm-dd hh:mm:ss" + decimals
	default:
		return 0, "", false
	}
	moment, err := time.Parse(layout, text)
	days := float64(moment.UnixMilli()-excelEpoch.UnixMilli()) / (1000 * secondsInADay)
	return days, numberFormat, err == nil && !moment.Before(firstExcelDay) && len(fraction) <= 3
}
