package main

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/choosedb/choosedb/engine"
)

func workbookOf(t *testing.T, queries ...string) (*excelize.File, error) {
	t.Helper()
	e, err := engine.Open(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	session, err := e.NewSession()
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	f := formats["xlsx"]
	book, err := f.open(&file)
	if err != nil {
		t.Fatal(err)
	}
	defer book.discard()
	for _, query := range queries {
		rows, err := session.Execute(t.Context(), engine.Statement{SQL: query})
		if err != nil {
			t.Fatal(err)
		}
		out := &output{w: io.Discard}
		if f.print(out, rows); out.err != nil {
			return nil, out.err
		}
	}
	if err := book.finish(); err != nil {
		t.Fatal(err)
	}
	return excelize.OpenReader(&file)
}

func TestWorkbookCells(t *testing.T) {
	cases := []struct {
		sql, shown string
		isText     bool
	}{
		{"'=1+1'", "=1+1", true}, {"'007'", "007", true}, {"'_x0041_'", "_x0041_", true}, {"'a\x1bb'", `a\x1bb`, true},
		{"123456789012345", "123456789012345", false}, {"1234567890123456", "1234567890123456", true},
		{"-1.50", "-1.50", false}, {"0.1234567890123456", "0.1234567890123456", true}, {"25e-2", "0.25", false},
		{"CAST('2026-03-04' AS DATE)", "2026-03-04", false}, {"CAST('1900-02-28' AS DATE)", "1900-02-28", true},
		{"CAST('2026-03-04 05:06:07' AS DATETIME)", "2026-03-04 05:06:07", false},
		{"CAST('2026-03-04 05:06:07.000008' AS DATETIME(6))", "2026-03-04 05:06:07.000008", true},
		{"CAST('30:15:00' AS TIME)", "30:15:00", false}, {"NULL", "", false}, {"x'00ff'", "0x00FF", true},
	}
	var queries []string
	for _, c := range cases {
		queries = append(queries, "SELECT "+c.sql+" AS `=a`")
	}
	file, err := workbookOf(t, queries...)
	if err != nil || file.SheetCount != len(cases) {
		t.Fatal("no sheet for each result:", err)
	}
	for i, c := range cases {
		sheet := file.GetSheetName(i)
		heading, _ := file.GetCellValue(sheet, "A1")
		shown, _ := file.GetCellValue(sheet, "A2")
		kind, _ := file.GetCellType(sheet, "A2")
		if heading != "=a" || shown != c.shown || (kind == excelize.CellTypeInlineString) != c.isText {
			t.Errorf("%s: got %q of type %d under %q", c.sql, shown, kind, heading)
		}
	}
}

func TestWorkbookHoldsAllRows(t *testing.T) {
	file, err := workbookOf(t, "WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 150) SELECT n FROM c")
	if err != nil {
		t.Fatal(err)
	}
	if rows, err := file.GetRows("Result 1"); len(rows) != 151 || !slices.Equal(rows[101], []string{"101"}) {
		t.Errorf("got %v, %v", rows, err)
	}
}

func TestWorkbookCutsNoText(t *testing.T) {
	_, err := workbookOf(t, "SELECT REPEAT('😀', 16384) AS a")
	if err == nil || !strings.Contains(err.Error(), "row 1, column a: a cell holds at most 32767") {
		t.Errorf("got %v", err)
	}
}
