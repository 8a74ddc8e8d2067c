package spectest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/choosedb/choosedb/engine"
)

// player runs the steps of one script.
type player struct {
	dir        string
	engine     *engine.Engine // nil while closed
	sessions   map[string]*engine.Session
	current    string
	omit, only []string
}

// play returns the lines of a step's output. An error is the script's own, not a statement's.
func (p *player) play(ctx context.Context, s *step) (lines []string, err error) {
	if s.directive != "" {
		return nil, p.obey(s.directive)
	}
	for _, text := range s.statements {
		session, err := p.session()
		if err != nil {
			return nil, err
		}
		lines = append(lines, p.execute(ctx, session, text)...)
		p.only = nil
	}
	for i, line := range lines {
		lines[i] = strings.TrimRightFunc(oneLine(line), unicode.IsSpace)
	}
	return lines, nil
}

var oneLine = strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace

func (p *player) obey(directive string) error {
	words := strings.FieldsFunc(directive, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	switch {
	case len(words) >= 1 && words[0] == "omit":
		p.omit = words[1:]
	case len(words) >= 2 && words[0] == "only":
		p.only = words[1:]
	case len(words) == 2 && words[0] == "session":
		p.current = words[1]
	case directive == "reopen":
		return p.close()
	default:
		return fmt.Errorf("unknown directive %q; use omit COLUMNS, only COLUMNS, session NAME or reopen", directive)
	}
	return nil
}

func (p *player) session() (s *engine.Session, err error) {
	if p.engine == nil {
		if p.engine, err = engine.Open(engine.Options{Dir: p.dir}); err != nil {
			return nil, err
		}
		p.sessions = map[string]*engine.Session{}
	}
	if p.sessions[p.current] == nil {
		p.sessions[p.current], err = p.engine.NewSession()
	}
	return p.sessions[p.current], err
}

func (p *player) close() error {
	e := p.engine
	if p.engine = nil; e == nil {
		return nil
	}
	return e.Close()
}

func (p *player) execute(ctx context.Context, session *engine.Session, text string) (lines []string) {
	rows, err := session.Execute(ctx, engine.Statement{SQL: text})
	if err != nil {
		return []string{"error: " + err.Error()}
	}
	var shown []int
	var cells []string
	for i, c := range rows.Columns() {
		if slices.Contains(p.only, c.Name) || p.only == nil && !slices.Contains(p.omit, c.Name) {
			shown, cells = append(shown, i), append(cells, c.Name)
		}
	}
	if len(rows.Columns()) > 0 {
		lines = append(lines, strings.Join(cells, " | "))
	}
	for rows.Next() {
		for i, column := range shown {
			if cells[i] = "NULL"; rows.Row()[column].Valid {
				cells[i] = rows.Row()[column].String
			}
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	if err := rows.Close(); err != nil {
		return []string{"error: " + err.Error()}
	}
	for _, w := range rows.Warnings() {
		lines = append(lines, strings.ToLower(w.Level)+": "+w.Message)
	}
	return lines
}
