package shell

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"

	"github.com/choosedb/choosedb/engine"
)

const maxListed = 24 // candidates under the entry

// Prompt reads entries from a terminal.
type Prompt struct {
	Engine *engine.Engine
	// Database is the current one, which the prompt shows and names are completed from.
	Database string
	// Harmless spells out the characters that steer a terminal.
	Harmless func(string) string

	editor *readline.Shell // nil on a plain terminal
	names  *names          // nil until this entry's first Tab
	lines  *bufio.Reader
	echo   io.Writer
}

// UsePlainLines has the prompt read whole lines, for a terminal that cannot move its cursor.
func (p *Prompt) UsePlainLines(in io.Reader, echo io.Writer) {
	p.lines, p.echo = bufio.NewReader(in), echo
}

// UseEditor has the prompt edit on the process's own terminal. After an error it works, but saves no history.
func (p *Prompt) UseEditor() error {
	p.editor = readline.NewShell(inputrc.WithApp("choosedb"))
	p.editor.Prompt.Primary(p.label)
	p.editor.AcceptMultiline = func(text []rune) bool {
		_, complete := parse(string(text))
		return complete
	}
	p.editor.PasteTransformer = p.Harmless
	// The library's own insertion and completion misplace the cursor in text that is not ASCII.
	p.editor.Keymap.Register(map[string]func(){
		"self-insert": p.insertKey,
		"complete":    p.completeWord,
		"new-line":    func() { p.editor.Cursor().InsertAt('\n') },
	})
	var err error
	for name, on := range map[string]bool{
		"enable-bracketed-paste": true, "convert-meta": false, "input-meta": true, "output-meta": true,
		"cursor-position-probe": false, // a terminal that does not answer would hang the shell
	} {
		err = errors.Join(err, p.editor.Config.Set(name, on))
	}
	for keys, action := range map[string]string{
		`\M-[A`: "up-line-or-history", `\M-[B`: "down-line-or-history", `\M-OA`: "up-line-or-history", `\M-OB`: "down-line-or-history",
		`\e[A`: "up-line-or-history", `\e[B`: "down-line-or-history", `\eOA`: "up-line-or-history", `\eOB`: "down-line-or-history",
		`\C-i`: "complete", `\e\r`: "new-line", string(inputrc.Enmeta('\r')): "new-line",
	} {
		err = errors.Join(err, p.editor.Config.Bind("emacs", inputrc.Unescape(keys), action, false))
	}
	h := &history{}
	p.editor.History.Add("history", h)
	path, pathErr := historyPath()
	if err := errors.Join(err, pathErr); err != nil {
		return err
	}
	return h.load(path, p.Harmless)
}

func (p *Prompt) label() string {
	return runewidth.Truncate(strings.Join(strings.Fields(p.Harmless(p.Database)), " "), 20, "...") + "> "
}

// Read returns the next complete entry, or [io.EOF].
func (p *Prompt) Read() (Entry, error) {
	if p.editor == nil {
		return p.readLines()
	}
	for p.names = nil; ; {
		text, err := p.editor.Readline()
		if !errors.Is(err, readline.ErrInterrupt) {
			entry, _ := parse(text)
			return entry, err
		}
	}
}

func (p *Prompt) readLines() (Entry, error) {
	for text, label := "", p.label(); ; label = "-> " {
		if _, err := io.WriteString(p.echo, label); err != nil {
			return Entry{}, err
		}
		line, err := p.lines.ReadString('\n')
		if err != nil {
			return Entry{}, err
		}
		text += line
		if entry, complete := parse(text); complete {
			return entry, nil
		}
	}
}

func (p *Prompt) insertKey() {
	p.editor.History.SkipSave()
	if key := p.editor.Keys.Caller()[0]; string(key) == p.Harmless(string(key)) {
		p.editor.Cursor().InsertAt(key)
	}
}

// completeWord inserts what all candidates share, and lists them if there are several.
func (p *Prompt) completeWord() {
	line, cursor := p.editor.Line(), p.editor.Cursor()
	at := cursor.Pos()
	before, after := string((*line)[:at]), string((*line)[at:])
	if strings.HasSuffix(strings.TrimRight(before, " "), "\n") {
		cursor.InsertAt(' ', ' ') // at the start of a line, Tab indents
		return
	}
	if p.names == nil {
		p.names = lookUp(p.Engine, p.Database)
	}
	word, candidates := p.names.complete(before, after)
	candidates = slices.DeleteFunc(candidates, func(c string) bool { return c != p.Harmless(c) || strings.ContainsAny(c, "\n\t") })
	if len(candidates) == 0 {
		return
	}
	shared, typed := sharedStart(candidates), utf8.RuneCountInString(word)
	if len(candidates) == 1 || len(shared) > typed {
		line.Set(slices.Concat((*line)[:at-typed], shared, (*line)[at:])...)
		cursor.Set(at - typed + len(shared))
	}
	if more := len(candidates) - maxListed; more > 0 {
		candidates = append(candidates[:maxListed], fmt.Sprintf("and %d more", more))
	}
	if len(candidates) > 1 {
		p.editor.Hint.SetTemporary(strings.Join(candidates, "  "))
	}
}
