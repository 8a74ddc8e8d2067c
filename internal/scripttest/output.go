package scripttest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/choosedb/choosedb/engine"
)

const errorMark = "error:"

// solveColumns are those of SOLVE and AWAIT.
var solveColumns = []string{"status", "objective", "bound", "violations", "conflict", "stopped_by", "moves", "seconds"}

// view turns results into lines.
type view struct {
	omit, only []string
	unordered  bool
	failure    error // of the last statement that failed
}

// execute returns a statement's output. The heading that is expected of it may pick the columns of a solve.
func (v *view) execute(ctx context.Context, session *engine.Session, text, heading string) (lines []line) {
	rows, err := session.Execute(ctx, engine.Statement{SQL: text})
	if err == nil {
		lines = v.table(rows, heading)
		err = rows.Close()
	}
	if err != nil {
		v.failure = err
		return []line{{text: oneLine(errorMark + " " + err.Error())}}
	}
	for _, w := range rows.Warnings() {
		lines = append(lines, line{text: oneLine(strings.ToLower(w.Level) + ": " + w.Message)})
	}
	return lines
}

func (v *view) table(rows *engine.Rows, heading string) (lines []line) {
	var names []string
	for _, c := range rows.Columns() {
		names = append(names, c.Name)
	}
	solved := slices.Equal(names, solveColumns)
	shown := v.columns(names, solved, strings.Split(heading, separator))
	join := func(cells []string) string {
		picked := make([]string, len(shown))
		for i, column := range shown {
			picked[i] = cells[column]
		}
		return oneLine(strings.Join(picked, separator))
	}
	if names != nil {
		lines = append(lines, line{text: join(names)})
	}
	for cells := make([]string, len(names)); rows.Next(); {
		for i, value := range rows.Row() {
			if cells[i] = "NULL"; value.Valid {
				cells[i] = value.String
			}
		}
		l := line{text: join(cells), unordered: v.unordered, solved: solved}
		if solved {
			l.steady = join(steady(cells))
		}
		lines = append(lines, l)
	}
	return lines
}

func (v *view) columns(names []string, solved bool, heading []string) (shown []int) {
	if solved && v.only == nil {
		for _, name := range heading {
			shown = append(shown, slices.Index(names, name))
		}
		if !slices.Contains(shown, -1) {
			return shown
		}
		shown, names = nil, names[:2]
	}
	for i, name := range names {
		if slices.Contains(v.only, name) || v.only == nil && !slices.Contains(v.omit, name) {
			shown = append(shown, i)
		}
	}
	return shown
}

// steady returns the row of a solve with a wildcard for whatever may differ on another run or another machine.
func steady(row []string) []string {
	status, objective := row[0], row[1]
	kept := []string{"status"}
	switch {
	case status == "optimal":
		kept = append(kept, "objective", "bound", "violations", "conflict")
	case status == "infeasible" && objective == "NULL":
		kept = append(kept, "objective", "bound")
	case status == "feasible" && objective == "NULL":
		kept = append(kept, "objective", "bound", "violations", "conflict")
	case status == "feasible":
		kept = append(kept, "violations", "conflict")
	case objective == "NULL":
		kept = append(kept, "objective", "conflict")
	}
	row = slices.Clone(row)
	for i, name := range solveColumns {
		if !slices.Contains(kept, name) {
			row[i] = wildcard
		}
	}
	return row
}

// oneLine spells out what would end a line, reach a terminal or not be text, and drops the spaces at the end.
func oneLine(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\r':
			b.WriteString(`\r`)
		case r == utf8.RuneError && size == 1, unicode.IsControl(r) && r != '\t':
			for _, c := range []byte(text[:size]) {
				fmt.Fprintf(&b, `\x%02x`, c)
			}
		default:
			b.WriteRune(r)
		}
		text = text[size:]
	}
	return strings.TrimRightFunc(b.String(), unicode.IsSpace)
}
