package tablefile

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// sheetRow is what excelize's stream leaves out.
type sheetRow struct {
	Number int `xml:"r,attr"`
	Cells  []struct {
		Name    string    `xml:"r,attr"`
		Type    string    `xml:"t,attr"`
		Style   int       `xml:"s,attr"`
		Formula *struct{} `xml:"f"`
		Value   *string   `xml:"v"`
	} `xml:"c"`
}

type sheetReader struct {
	*workbook
	file    *file
	values  *excelize.Rows
	markup  *xml.Decoder
	line    int
	carried map[int]carriedCell // by column
}

// carriedCell is the value of a merged cell, which counts for each of its rows.
type carriedCell struct {
	cell
	lastRow int
}

func (f *file) sheetRecords() (next records, end func(), err error) {
	part, err := f.book.part.Open()
	if err != nil {
		return nil, nil, err
	}
	values, err := f.book.Rows(f.book.sheet)
	if err != nil {
		return nil, nil, errors.Join(err, part.Close())
	}
	markup := xml.NewDecoder(f.watch(part, int64(f.book.part.UncompressedSize64)))
	s := &sheetReader{workbook: f.book, file: f, values: values, markup: markup, carried: map[int]carriedCell{}}
	return s.next, func() { _, _ = part.Close(), values.Close() }, nil // they were only read
}

func (s *sheetReader) nextRow() (row sheetRow, err error) {
	for {
		token, err := s.markup.Token()
		if err != nil {
			return row, err
		}
		if element, ok := token.(xml.StartElement); ok && element.Name.Local == "row" {
			err = s.markup.DecodeElement(&row, &element)
			return row, err
		}
	}
}

func (s *sheetReader) next() (r record, _ error) {
	row, err := s.nextRow()
	if err != nil {
		return r, err
	}
	if row.Number == 0 {
		row.Number = s.line + 1
	}
	if row.Number <= s.line || row.Number > excelize.TotalRows {
		return r, errorAt(s.line, "the sheet is damaged: row %d comes next", row.Number)
	}
	var texts []string
	for ; s.line < row.Number; s.line++ {
		if !s.values.Next() {
			return r, errorAt(row.Number, "the sheet is damaged: %v", io.ErrUnexpectedEOF)
		}
		if texts, err = s.values.Columns(); err != nil {
			return r, errorAt(row.Number, "the sheet is damaged: %v", err)
		}
	}
	r = record{line: s.line, lastLine: s.line, cells: make([]cell, len(texts))}
	column := 0
	for _, c := range row.Cells {
		if column++; c.Name != "" {
			if column, _, err = excelize.CellNameToCoordinates(c.Name); err != nil {
				return r, errorAt(s.line, "the sheet is damaged: %v", err)
			}
		}
		if c.Formula != nil && (c.Value == nil || *c.Value == "" && c.Type != "str") {
			return r, errorAt(s.line, "the formula in cell %s has no saved value; open the workbook in a spreadsheet and save it", c.Name)
		}
		if column <= len(texts) && texts[column-1] != "" {
			r.cells[column-1] = s.cellOf(texts[column-1], c.Type, c.Style)
		}
	}
	s.fillMerged(&r)
	return r, nil
}

func (s *sheetReader) fillMerged(r *record) {
	for column, c := range s.carried {
		if c.lastRow < r.line {
			delete(s.carried, column)
		} else if r.width() > 0 {
			r.cells = append(r.cells, make([]cell, max(0, column+1-len(r.cells)))...)
			r.cells[column] = c.cell
			s.file.note(0, "repeated the value of each merged cell in all its rows")
		}
	}
	for _, m := range s.merges[r.line] {
		if m.column < len(r.cells) {
			s.carried[m.column] = carriedCell{r.cells[m.column], m.lastRow}
		}
	}
}

func (b *workbook) cellOf(text, cellType string, style int) cell {
	if cellType == "b" {
		return cell{strconv.FormatBool(text == "1" || text == "true"), machine}
	}
	number, err := strconv.ParseFloat(text, 64)
	if cellType != "" && cellType != "n" || err != nil {
		return typedCell(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"))
	}
	format := b.formatOf(style)
	if moment, ok := b.moment(number, format); ok {
		return cell{moment, machine}
	}
	if allDigits(strings.TrimPrefix(text, "-")) {
		return cell{strings.Repeat("0", max(0, format.zeros-len(text))) + text, machine}
	}
	// A spreadsheet shows 15 digits. Those beyond are the noise of binary fractions, as in 0.30000000000000004.
	return cell{strconv.FormatFloat(number, 'g', 15, 64), machine}
}

// moment spells a number of days as the date or time that its format shows.
func (b *workbook) moment(days float64, format numberFormat) (string, bool) {
	const dayAfter9999, falseLeapDay = 2958466, 60
	if !format.date && !format.clock || !(days >= 0 && days < dayAfter9999) {
		return "", false
	}
	whole, part := math.Modf(days)
	since := time.Duration(math.Round(part*24*3600*1000)) * time.Millisecond
	if !format.date && days*24 <= maxHours {
		return clockText(time.Duration(whole)*24*time.Hour + since), true
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if whole < falseLeapDay { // spreadsheets count 29 February 1900
		whole++
	}
	return strings.TrimSuffix(epoch.AddDate(0, 0, int(whole)).Add(since).Format("2006-01-02 15:04:05.999"), " 00:00:00"), true
}

// numberFormat is what a cell's style says of its meaning.
type numberFormat struct {
	date, clock bool
	zeros       int // the width to which 00000 pads a code
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm`)
	elapsedTime    = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

func (b *workbook) formatOf(styleID int) numberFormat {
	format, known := b.formats[styleID]
	if known {
		return format
	}
	style, err := b.GetStyle(styleID)
	switch {
	case err != nil: // a workbook need not have styles
		return format
	case style.CustomNumFmt != nil:
		written := strings.ToLower(*style.CustomNumFmt)
		letters := formatLiterals.ReplaceAllString(written, "")
		format.clock = strings.ContainsAny(letters, "hs") || elapsedTime.MatchString(written)
		format.date = strings.ContainsAny(letters, "yd") || !format.clock && strings.Contains(letters, "m")
		if strings.Trim(written, "0") == "" {
			format.zeros = len(written)
		}
	default: // the built-in formats of ECMA-376
		n := style.NumFmt
		format.clock = n >= 18 && n <= 21 || n >= 45 && n <= 47 || n == 32 || n == 33
		format.date = !format.clock && (n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58)
	}
	b.formats[styleID] = format
	return format
}
