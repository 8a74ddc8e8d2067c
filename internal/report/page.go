package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"github.com/choosedb/choosedb/engine"
)

const maxTextRunes = 1000

//go:embed page.html
var pageTemplate string

var meanings = map[engine.Status]string{
	engine.Optimal:    "Every check holds, and it is proved that no answer is better.",
	engine.Feasible:   "Every check holds. A better answer may exist.",
	engine.Infeasible: "It is proved that the checks cannot all hold.",
	engine.Unknown:    "No solution was found, and none was proved impossible. Try a longer time_limit, or relax the checks that are broken below.",
}

type fact struct{ Name, Value string }

// Write writes the page. Harmless spells out control characters, which a browser would hide or obey.
func (p *Page) Write(w io.Writer, harmless func(string) string) error {
	shown := func(text string) string {
		if runes := []rune(text); len(runes) > maxTextRunes {
			text = string(runes[:maxTextRunes]) + "… (cut short)"
		}
		return harmless(text)
	}
	t, err := template.New("page").Funcs(template.FuncMap{"shown": shown}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	facts := []fact{
		{"objective", p.objective}, {"bound", p.bound}, {"violations", p.violations},
		{"stopped by", p.stoppedBy}, {"moves", p.moves}, {"seconds", p.seconds},
	}
	return t.Execute(w, struct {
		Name, Statement, Meaning, Conflict string
		Status                             engine.Status
		Solved                             bool
		Facts                              []fact
		Warnings                           []engine.Warning
		Charts                             []chart
		Levels                             []level
		Checks                             []engine.Score
		Broken, Views                      []table
	}{
		p.name, p.statement, meanings[p.status], p.conflict, p.status, p.solved(),
		slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" }),
		p.warnings, p.charts, p.levels, p.checks, p.broken, p.views,
	})
}
