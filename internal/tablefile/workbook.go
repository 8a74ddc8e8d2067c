package tablefile

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxUnpacked = 1 << 30
	maxPacking  = 200      // times, once the parts pass smallPart
	smallPart   = 16 << 20 // larger sheets are unpacked to temporary files
	maxMerges   = 100_000
)

// workbook is one sheet of an xlsx file. Excelize streams the values, but neither their types and styles nor a
// fault in the XML, so the sheet's part is read beside it.
type workbook struct {
	*excelize.File
	sheet    string
	part     *zip.File
	date1904 bool
	merges   map[int][]merged // by first row; only those of several rows
	formats  map[int]numberFormat
}

type merged struct{ column, lastRow int }

func (f *file) openWorkbook(ctx context.Context) error {
	archive, err := zip.NewReader(f.content, f.size)
	if err != nil {
		return fmt.Errorf("this is no xlsx workbook, or it is damaged: %w", err)
	}
	var unpacked uint64
	for _, part := range archive.File { // archive/zip holds each part to the size that it declares
		if unpacked += min(part.UncompressedSize64, maxUnpacked+1); unpacked > maxUnpacked || unpacked > smallPart+maxPacking*uint64(f.size) {
			return fmt.Errorf("the workbook unpacks to more than 1 GiB, or to more than %d times its size; save the sheet as CSV", maxPacking)
		}
	}
	b := &workbook{merges: map[int][]merged{}, formats: map[int]numberFormat{}}
	b.File, err = excelize.OpenReader(io.NewSectionReader(f.content, 0, f.size),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: smallPart})
	if b.File != nil {
		f.book = b
	}
	if err != nil {
		return fmt.Errorf("this is no xlsx workbook, or it is damaged: %w", err)
	}
	if err := f.chooseSheet(); err != nil {
		return err
	}
	properties, err := b.GetWorkbookProps()
	if err != nil {
		return err
	}
	b.date1904 = properties.Date1904 != nil && *properties.Date1904
	if err := b.findPart(archive); err != nil {
		return err
	}
	return b.findMerges(ctx)
}

// chooseSheet takes the sheet that is named, or else the only visible one that holds anything.
func (f *file) chooseSheet() error {
	b, wanted := f.book, f.options.Sheet
	sheets := b.GetSheetList()
	if len(sheets) == 0 {
		return errors.New("this is no xlsx workbook: it has no sheets; save it as xlsx or CSV")
	}
	if wanted != "" {
		at := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, wanted) })
		if at < 0 {
			return fmt.Errorf("there is no sheet %q; the sheets are %q", wanted, sheets)
		}
		b.sheet = sheets[at]
		return nil
	}
	used := sheets
	if len(sheets) > 1 {
		used = slices.DeleteFunc(slices.Clone(sheets), b.unused)
	}
	if len(used) != 1 {
		return fmt.Errorf("choose one of the sheets %q with --sheet", sheets)
	}
	if b.sheet = used[0]; len(sheets) > 1 {
		f.note(0, "read the sheet %q, since the others are empty or hidden (--sheet says otherwise)", b.sheet)
	}
	return nil
}

func (b *workbook) unused(sheet string) bool {
	if visible, err := b.GetSheetVisible(sheet); err == nil && !visible {
		return true
	}
	rows, err := b.Rows(sheet)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }() // it was only read
	for rows.Next() {
		if cells, err := rows.Columns(); len(cells) > 0 || err != nil {
			return false
		}
	}
	return true
}

func (b *workbook) findPart(archive *zip.Reader) error {
	id := ""
	for _, sheet := range b.WorkBook.Sheets.Sheet {
		if sheet.Name == b.sheet {
			id = sheet.ID
		}
	}
	named := func(name string) int {
		return slices.IndexFunc(archive.File, func(part *zip.File) bool {
			return strings.EqualFold(strings.ReplaceAll(part.Name, `\`, "/"), strings.TrimPrefix(name, "/"))
		})
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	if at := named("xl/_rels/workbook.xml.rels"); at >= 0 {
		part, err := archive.File[at].Open()
		if err != nil {
			return err
		}
		if err := errors.Join(xml.NewDecoder(part).Decode(&links), part.Close()); err != nil {
			return err
		}
	}
	for _, link := range links.Relationship {
		if at := max(named(link.Target), named(path.Join("xl", link.Target))); link.ID == id && at >= 0 {
			b.part = archive.File[at]
			return nil
		}
	}
	return fmt.Errorf("the workbook is damaged: the sheet %q is missing", b.sheet)
}

// findMerges reads the whole sheet, since they stand after the rows.
func (b *workbook) findMerges(ctx context.Context) error {
	part, err := b.part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }() // it was only read
	decoder := xml.NewDecoder(part)
	for count := 0; ctx.Err() == nil; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("the sheet %q is damaged: %w", b.sheet, err)
		}
		element, ok := token.(xml.StartElement)
		if !ok || element.Name.Local != "mergeCell" {
			continue
		}
		if count++; count > maxMerges {
			return fmt.Errorf("the sheet has more than %d merged cells", maxMerges)
		}
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		column, row, fromErr := excelize.CellNameToCoordinates(from)
		if _, lastRow, toErr := excelize.CellNameToCoordinates(to); fromErr == nil && toErr == nil && lastRow > row {
			b.merges[row] = append(b.merges[row], merged{column - 1, lastRow})
		}
	}
	return ctx.Err()
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
