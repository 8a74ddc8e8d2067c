package docs

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

// A reader follows one page.
type reader struct {
	*testing.T
	folder  string // the working directory
	data    string // the database's folder, or empty for memory
	engine  *engine.Engine
	session *engine.Session
}

// A table is a heading and then rows.
type table [][]string

func TestSQL(t *testing.T) {
	for _, p := range pages(t) {
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			r := &reader{T: t, folder: t.TempDir()}
			defer r.disconnect()
			if p.runsCommands() {
				r.must(os.CopyFS(filepath.Join(r.folder, "examples"), os.DirFS(filepath.Join(root, "examples"))))
			}
			for _, b := range p.blocks {
				var got table
				var err error
				if b.saveAs != "" {
					r.must(os.WriteFile(filepath.Join(r.folder, b.saveAs), []byte(b.text), 0o600))
				}
				if b.fence == "sql" {
					got, err = r.runSQL(b.text)
				} else if b.fence == "sh" && p.runsCommands() {
					got, err = r.runCommands(b.text)
				}
				if err := compare(b.shown, got, err); err != nil {
					t.Fatalf("%s:%d: %v", p.path, b.line, err)
				}
			}
		})
	}
}

func (r *reader) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *reader) connect() {
	if r.engine != nil {
		return
	}
	var err error
	r.engine, err = engine.Open(engine.Options{Dir: r.data})
	r.must(err)
	r.session, err = r.engine.NewSession()
	r.must(err)
}

func (r *reader) disconnect() {
	if e := r.engine; e != nil {
		r.engine = nil
		r.must(e.Close())
	}
}

var statedOutcome = regexp.MustCompile(`;\s*-- (optimal|feasible|infeasible|unknown)\b(?:, (-?[\d.]+))?`)

// runSQL returns the result of the last statement.
func (r *reader) runSQL(text string) (last table, failure error) {
	r.connect()
	script, lines := engine.NewScript(strings.NewReader(text)), strings.Split(text, "\n")
	for {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return last, failure
		}
		if failure != nil {
			r.Fatalf("in the block\n%s%v", text, failure)
		}
		if err != nil {
			return nil, err
		}
		last, failure = r.execute(statement)
		if stated := statedOutcome.FindStringSubmatch(lines[statement.Line-1]); stated != nil && failure == nil {
			if len(last) != 2 || len(last[1]) < 2 || last[1][0] != stated[1] || stated[2] != "" && last[1][1] != stated[2] {
				r.Errorf("%s\ngave %q", lines[statement.Line-1], last)
			}
		}
	}
}

func (r *reader) execute(statement engine.Statement) (table, error) {
	rows, err := r.session.Execute(r.Context(), statement)
	if err != nil {
		return nil, err
	}
	result := table{nil}
	for _, column := range rows.Columns() {
		result[0] = append(result[0], column.Name)
	}
	for rows.Next() {
		var cells []string
		for _, value := range rows.Row() {
			if !value.Valid {
				value.String = "NULL"
			}
			cells = append(cells, value.String)
		}
		result = append(result, cells)
	}
	return result, rows.Close()
}

// lastTable reads the last of the boxes that the command draws.
func lastTable(text string) (last table) {
	boxes := strings.Split(strings.TrimSpace(text), "\n\n")
	for line := range strings.Lines(boxes[len(boxes)-1]) {
		if inner, ok := strings.CutPrefix(strings.TrimSpace(line), "| "); ok {
			cells := strings.Split(strings.TrimSuffix(inner, " |"), " | ")
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			last = append(last, cells)
		}
	}
	return last
}

func compare(shown *block, got table, failure error) error {
	if shown != nil && shown.fence == "error" {
		if want := strings.TrimSpace(shown.text); failure == nil || !strings.Contains(failure.Error(), want) {
			return fmt.Errorf("the page shows the error %q, but it is %v", want, failure)
		}
		return nil
	}
	if shown == nil || failure != nil {
		return failure
	}
	want := lastTable(shown.text)
	sameRow := func(want, got []string) bool {
		return slices.EqualFunc(want, got, func(want, got string) bool { return want == "..." || want == got })
	}
	if len(want) == 0 || !slices.EqualFunc(want, got, sameRow) {
		return fmt.Errorf("the page shows\n%q\nbut the answer is\n%q", want, got)
	}
	return nil
}

func TestCompareNoticesDifferences(t *testing.T) {
	output := &block{fence: "output", text: "+---+-----+\n| a | b   |\n+---+-----+\n| 1 | ... |\n+---+-----+\n"}
	refusal := &block{fence: "error", text: "not found\n"}
	for i, c := range []struct {
		shown   *block
		got     table
		failure error
		agrees  bool
	}{
		{output, table{{"a", "b"}, {"1", "7"}}, nil, true},
		{output, table{{"a", "b"}, {"2", "7"}}, nil, false},
		{output, table{{"a", "b"}, {"1", "7"}, {"1", "7"}}, nil, false},
		{output, nil, io.EOF, false},
		{nil, nil, io.EOF, false},
		{refusal, nil, errors.New("table not found"), true},
		{refusal, nil, io.EOF, false},
		{refusal, nil, nil, false},
	} {
		if err := compare(c.shown, c.got, c.failure); (err == nil) != c.agrees {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
