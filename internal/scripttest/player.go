package scripttest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/tablefile"
	"github.com/choosedb/choosedb/internal/tableload"
)

// player runs the steps of one script.
type player struct {
	options  engine.Options
	engine   *engine.Engine // nil while closed
	sessions map[string]*engine.Session
	current  string
	view
}

// play returns a step's output. An error is the script's own, not a statement's.
func (p *player) play(ctx context.Context, in *script, s *step) (lines []line, err error) {
	if s.verb != "" {
		return nil, p.obey(ctx, in, s)
	}
	for _, text := range s.statements {
		session, err := p.session()
		if err != nil {
			return nil, err
		}
		heading := ""
		if len(lines) < len(s.expected) {
			heading = s.expected[len(lines)]
		}
		lines = append(lines, p.execute(ctx, session, text, heading)...)
		p.only, p.unordered = nil, false
	}
	return lines, ctx.Err()
}

func (p *player) obey(ctx context.Context, in *script, s *step) error {
	words := strings.FieldsFunc(s.rest, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	table, file, _ := strings.Cut(s.rest, "=")
	switch {
	case s.verb == "omit":
		p.omit = words
	case s.verb == "only" && len(words) > 0:
		p.only = words
	case s.verb == "unordered" && len(words) == 0:
		p.unordered = true
	case s.verb == "session" && len(words) == 1:
		p.current = words[0]
	case s.verb == "reopen" && len(words) == 0:
		return p.close()
	case s.included != nil:
		return p.include(ctx, s.included)
	case s.verb == "table" && table != "" && file != "":
		return p.load(ctx, strings.TrimSpace(table), in.beside(strings.TrimSpace(file)))
	default:
		return fmt.Errorf("unknown directive %q; use include FILE, table NAME=FILE, unordered, only COLUMNS, omit COLUMNS, session NAME or reopen",
			strings.TrimSpace(s.verb+" "+s.rest))
	}
	return nil
}

// include runs a script for its effects. Only an error that it does not expect is a failure.
func (p *player) include(ctx context.Context, part *script) error {
	defer func(outer view) { p.view = outer }(p.view)
	p.view = view{}
	for _, s := range part.steps {
		got, err := p.play(ctx, part, s)
		if err != nil {
			return part.blame(s, err)
		}
		if len(got) > 0 && p.failure != nil && !slices.ContainsFunc(s.expected, func(e string) bool { return strings.HasPrefix(e, errorMark) }) {
			return part.blame(s, p.failure)
		}
		p.failure = nil
	}
	return nil
}

func (p *player) session() (s *engine.Session, err error) {
	if p.engine == nil {
		if p.engine, err = engine.Open(p.options); err != nil {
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

func (p *player) load(ctx context.Context, table, path string) error {
	if _, err := p.session(); err != nil {
		return err
	}
	job := tableload.Job{Table: table, Mode: tableload.Mirror, Source: tablefile.Source{Paths: []string{path}}}
	_, err := tableload.Run(ctx, backend.Of(p.engine), []tableload.Job{job})
	return err
}
